import { EMPTY, type Node, nodeAt, type Path, type Tree } from '../../tree/node.ts';
import type { Match } from './grammar.ts';
import type { Context, Rule, Setting } from './rule.ts';

/** The value of a line that starts with `no`. It shares its key with the line that it negates. */
export const NEGATED = 'no';
/** Likewise for a line that starts with `default`. */
export const RESET = 'default';

type Mutable<T> = { -readonly [K in keyof T]: T[K] };
type Fields = Omit<Node, 'children'>;

/** A node that is still being written, with the way back to the top. */
export class Draft {
  readonly node: Mutable<Node>;
  readonly parent: Draft | undefined;
  arrange: Rule['arrange'];
  readonly #children = new Map<string, Node>();
  #opened: Map<string, Draft> | undefined;
  /** The sequence number of each child, where they have any. */
  #numbers: Map<string, number> | undefined;
  #repeats: Map<string, number> | undefined;
  #highest = 0;
  /** Whether the entries came in rising order, as a device prints them, and all have stayed. */
  #isSorted = true;

  constructor(node: Fields, parent?: Draft) {
    this.node = nodeOf(node, this.#children);
    this.parent = parent;
  }

  get path(): Path {
    return this.parent ? [...this.parent.path, this.node.key] : [];
  }

  /** The child that can hold others. One that is there already keeps what it holds. */
  open(node: Fields): Draft {
    this.#opened ??= new Map();
    const known = this.#opened.get(node.key);
    if (known) return known;
    const draft = new Draft(node, this);
    this.#opened.set(node.key, draft);
    this.#children.set(node.key, draft.node);
    return draft;
  }

  set(node: Fields): Mutable<Node> {
    const leaf = nodeOf(node, EMPTY);
    this.#opened?.delete(node.key);
    this.#children.set(node.key, leaf);
    return leaf;
  }

  delete(key: string): void {
    this.#isSorted = false;
    this.#opened?.delete(key);
    this.#children.delete(key);
  }

  /** Adds to an ordered list. An entry without a number follows the highest so far. */
  append(match: Match, live: Tree | undefined): void {
    const isRepeat = this.#children.has(match.key);
    const key = isRepeat ? this.#repeated(match.key) : match.key;
    // A device skips an entry that it holds already, so one stands twice only where it shows so.
    if (isRepeat && !match.rule.repeats && live && !nodeAt(live, [...this.path, key])) return;
    const step = match.numbered ? (match.rule.sequence?.step ?? 10) : 2 ** -16;
    const number =
      match.sequence ?? (match.numbered ? Math.floor(this.#highest) : this.#highest) + step;
    this.#isSorted &&= number > this.#highest;
    this.#highest = Math.max(this.#highest, number);
    (this.#numbers ??= new Map()).set(key, number);
    this.node.ordered = true;
    this.set({ key, text: key === match.text ? undefined : match.text });
  }

  /** Sorts every ordered list. Of two entries with one number, the later stays. */
  finish(live: Tree | undefined): Tree {
    this.#opened?.forEach((draft, key) => draft.finish(live?.get(key)?.children));
    if (this.#numbers) this.#sort(this.#numbers);
    if (this.arrange && live) {
      const arranged = this.arrange([...this.#children.values()], [...live.values()]);
      this.#children.clear();
      for (const node of arranged) this.#children.set(node.key, node);
    }
    return this.#children;
  }

  #sort(numbers: ReadonlyMap<string, number>): void {
    if (this.#isSorted && numbers.size === this.#children.size) return;
    const keys = new Map<number, string>();
    const entries = new Map<string, Node>();
    for (const [key, number] of numbers) {
      const node = this.#children.get(key);
      if (!node) continue;
      keys.set(number, key);
      entries.set(key, node);
      this.#children.delete(key);
    }
    for (const [, key] of [...keys].sort(([one], [other]) => one - other)) {
      const node = entries.get(key);
      if (node) this.#children.set(key, node);
    }
  }

  #repeated(key: string): string {
    const count = ((this.#repeats ??= new Map<string, number>()).get(key) ?? 1) + 1;
    this.#repeats.set(key, count);
    return `${key} (${count})`;
  }
}

/** Every node has all fields, since V8 reads objects of one shape several times faster. */
function nodeOf(fields: Fields, children: Tree): Mutable<Node> {
  const { key, value, text, kind, whole, ordered, isDefault, generated } = fields;
  return { key, value, text, children, kind, whole, ordered, isDefault, generated };
}

/** The fields of the node for a line, but for a default that depends on other lines. */
export function fieldsOf(match: Match): Fields {
  const { rule, key, negated } = match;
  const value = comparedValue(match);
  const text = negated ? `no ${match.text}` : match.text;
  const kind = typeof rule.kind === 'function' ? rule.kind(match) : rule.kind;
  const isUsual =
    !rule.asText && typeof rule.default !== 'function' && restates(match, rule.default ?? false);
  return {
    key,
    value,
    text: text === (value === undefined ? key : `${key} ${value}`) ? undefined : text,
    kind: negated ? undefined : kind,
    whole: (rule.whole && !negated) || undefined,
    ordered: rule.ordered || undefined,
    isDefault: rule.ignored || isUsual || undefined,
    generated: rule.generated === true || rule.ignored || undefined,
  };
}

function comparedValue({ negated, value }: Match): string | undefined {
  if (negated) return NEGATED;
  // `description no` negates nothing.
  return value === NEGATED || value === RESET ? `"${value}"` : value;
}

/** Whether a line says what holds anyway. Negating a value brings its default back. */
export function restates(line: Match, setting: Setting | undefined): boolean {
  if (setting === undefined) return false;
  if (line.negated) return setting !== true;
  return setting === true ? line.value === undefined : setting === line.value;
}

export function contextOf(tree: Tree, live?: Tree): Context {
  const find = (path: Path): Node | undefined => nodeAt(tree, path) ?? (live && nodeAt(live, path));
  return { path: [], find, tree, live };
}

/** Whether a node is there and not negated. */
export function isOn(node: Node | undefined): boolean {
  return node !== undefined && node.value !== NEGATED && node.value !== RESET;
}
