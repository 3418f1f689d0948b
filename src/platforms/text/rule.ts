import type { Node, Path, Tree } from '../../tree/node.ts';

/**
 * What a platform knows of one kind of line. The pattern reads like a command reference:
 *
 *   word        a keyword; any letter case and any unambiguous abbreviation match
 *   <type>      an argument, rewritten to its canonical form (see `arguments.ts`)
 *   (a|b)  [a]  a choice; something optional
 *   {a|b}       options in any order, written back in this one
 *   =           what follows is the value, which a later line replaces; what precedes is the key
 *   =x          only x is value: `route-map =<word> (in|out)`
 *   ~x          accepted and left out, as the device does: `~[1]`
 *   ^x          sent, but not compared, since the device does not show it back: `^[force]`
 *   +[x]        optional, and always written: `address-family ipv4 +[unicast]`
 *   /           what precedes names a group of sibling lines that form one thing
 *   #  #seq     an optional sequence number, bare or behind a keyword: the entries are ordered
 *
 * Each pattern also matches behind `no`, with or without its value, and behind `default`.
 */
export interface Rule {
  readonly pattern: string;
  /** The topic under which `exclusive` covers this line and all beneath it. */
  readonly topic?: string;

  // Reading.
  /** What holds when the line is absent: a value, `true` for "on" or `false` for "off" (the usual). */
  readonly default?: Setting | ((line: Line, context: Context) => Setting | undefined);
  /**
   * Its state outlives a change of its default, so the tree always holds it (see `Dialect.unwritten`).
   * `default` then only says when a new entry needs no such line.
   */
  readonly alwaysInTree?: boolean;
  /** The device prints it unasked, so it is never removed. */
  readonly generated?: boolean | ((line: Line, context: Context) => boolean);
  /** Foreign lines may depend on it (`feature bgp`), so it stays once it is no longer declared. */
  readonly neverRemoved?: boolean;
  /** Why the line is an error, or deserves a warning, with the remedy. */
  readonly refusal?: string;
  readonly warning?: string;
  /** Says nothing about the configuration (`version 15.2`): kept, never compared or sent. */
  readonly ignored?: boolean;
  /** A catch-all, which only files a line under its group. It is treated as if it had no rule. */
  readonly asText?: boolean;
  /** The lines that the device stores instead of this one. A `no` is passed on to each. */
  readonly rewrite?: (line: Line) => readonly Rewritten[];
  /** The lines that the device adds beside this one. */
  readonly implies?: (line: Line) => readonly Rewritten[];
  /** The value when a line builds on an earlier one (`allowed vlan add`). */
  readonly merge?: (earlier: string | undefined, value: string) => string;
  /** The value runs over several lines. */
  readonly block?: Block;
  /** The same entry may stand twice in an ordered list (a remark). */
  readonly repeats?: boolean;

  // Ownership: see `Node`.
  readonly kind?: Node['kind'] | ((line: Line) => Node['kind']);
  readonly whole?: boolean;
  /**
   * A group is a list that is owned whole, unless its lines are parts of an entry (a neighbour):
   * - `defines`: this line creates the entry, which then goes by `no GROUP`.
   * - `part`: this line belongs to the entry.
   * - `outer`: likewise, but the entry stands one section further out (address-family lines).
   */
  readonly member?: 'defines' | 'part' | 'outer';

  // Changing.
  /** Lighter lines are sent first and removed last. The usual weight is 50. */
  readonly weight?: number;
  /**
   * How it goes: `no KEY` (the usual), `no LINE`, by restating the `default`, by `default KEY`
   * (`reset`), or as computed.
   */
  readonly no?: 'key' | 'line' | 'default' | 'reset' | ((line: Line) => readonly string[]);
  /** It goes before its siblings are added, since it would be in their way. */
  readonly removeFirst?: boolean;
  /** How it is added, where the line itself may be too long. */
  readonly add?: (line: Line) => readonly string[];
  /** How its value changes, where sending the new line is not enough. */
  readonly change?: 'remove-first' | ((from: Line, to: Line) => readonly string[]);
  /** The keys of siblings that the device drops when this line is set, changed or removed. */
  readonly clears?: RegExp;
  /** The step between sequence numbers (10 unless said), and whether a used one may be overwritten. */
  readonly sequence?: { readonly step: number; readonly overwrites?: boolean };

  // Sections.
  /** The rules of the sub-mode that this line opens. */
  readonly rules?: Rules;
  /** What closes the sub-mode, if not `exit`. */
  readonly exit?: string;
  readonly rebuilds?: Rebuilds;
  /** The keys of the children that need no command, since the device sets them from elsewhere. */
  readonly inherits?: (from: Tree, to: Tree, context: Context) => Iterable<string>;
  /** Its children, or the lines of its group, have an order but no numbers, so the device puts each new one last. */
  readonly ordered?: boolean;
  /** Gives a list the order that it has on the device, as far as that means the same. */
  readonly arrange?: (wanted: readonly Node[], live: readonly Node[]) => readonly Node[];
  /** Makes a list's hidden sequence numbers 10, 20, 30, so that it can be edited by number. */
  readonly renumber?: (line: Line) => string;
  /** Its last word is a number, and a run of sections is opened by the first and the last. */
  readonly runs?: boolean;
}

export type Rules = readonly (Rule | string)[];
export type RuleOptions = Omit<Rule, 'pattern'>;
export type Setting = string | boolean;

/** The keys of the children that cannot be changed in place, and so go and come back whole. */
export type Rebuilds = (from: Tree, to: Tree) => Iterable<string>;

/** A line here; a line beneath sections, outermost first; or the same from the top level. */
export type Rewritten = string | readonly string[] | { readonly top: readonly string[] };

/** A line that matched a rule, in canonical form and without its `no`. */
export interface Line {
  readonly text: string;
  readonly key: string;
  readonly value: string | undefined;
  readonly negated: boolean;
  /** The `<arguments>` and `{options}`, in order. */
  readonly args: readonly string[];
  readonly sequence: number | undefined;
}

/** Where a line stands, for defaults that depend on other lines. */
export interface Context {
  /** The keys of the sections and groups around the line. */
  readonly path: Path;
  /** A node of the text being read or, failing that, of the live configuration. */
  readonly find: (path: Path) => Node | undefined;
  /** The text being read, whole. */
  readonly tree: Tree;
  /** The device's configuration, when the text being read is what is wanted of it. */
  readonly live: Tree | undefined;
}

export interface Block {
  /** The body, given the value on the opening line; undefined if it never ends. */
  read(opening: string, nextLine: () => string | undefined): string | undefined;
  /** The whole statement, with line breaks. */
  write(key: string, body: string): string;
}

export function line(pattern: string, options: RuleOptions = {}): Rule {
  return { pattern, ...options };
}

export function section(pattern: string, options: RuleOptions, rules: Rules): Rule {
  return { pattern, ...options, rules };
}

/** Gives several rules the same options. A rule's own options win. */
export function each(options: RuleOptions, rules: Rules): Rule[] {
  return rules.map((rule) => ({ ...options, ...asRule(rule) }));
}

/** Starts several patterns with the same words. */
export function behind(start: string, rules: Rules): Rule[] {
  return rules.map(asRule).map((rule) => ({ ...rule, pattern: `${start} ${rule.pattern}` }));
}

export function asRule(rule: Rule | string): Rule {
  return typeof rule === 'string' ? { pattern: rule } : rule;
}
