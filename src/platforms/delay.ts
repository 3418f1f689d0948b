import { type Change, subjectOf } from '../tree/change.ts';
import { nodesIn, textOf, type Tree, treeOf } from '../tree/node.ts';
import type { Service } from './health.ts';

/** A time that a device lets pass before it acts on lines that it has already taken. */
export interface Delay {
  /** What a person would look up in the device's manual. */
  readonly name: string;
  /** The changed lines that it holds back. A line's sections count as changed too. */
  readonly holdsBack: RegExp;
  /** It applies only to a device that has such a line. */
  readonly onlyWith?: RegExp;
  /** It applies only while such a neighbour is up: for an interface's line, on that interface. */
  readonly whileUp?: readonly Service['kind'][];
  /** The lines that set it, in seconds, which the first group captures. */
  readonly setting?: RegExp;
  /** In seconds, where no line sets it. */
  readonly usual: number;
  /** What to tell the user, on a device where 0 means that it never acts by itself. */
  readonly ifZero?: string;
}

/** How long a device takes to act on one change. */
export interface Lag {
  readonly seconds: number;
  /** The names of the delays that add up to it. */
  readonly causes: readonly string[];
  /** What no wait would show. */
  readonly notes: readonly string[];
}

/** Route maps, the lists that they match, and every line that names one, on a Cisco-like CLI. */
export const POLICY =
  /\b(?:(?:route|table|advertise|unsuppress)-map|(?:prefix|access|filter|distribute|(?:ext)?community)-list|as-path|community alias)\b/;

/** `POLICY`, and the lines that give BGP a route or take one away. */
export const ANNOUNCEMENTS = new RegExp(
  `${POLICY.source}|^(?:no )?(?:network|redistribute|aggregate-address|ip(?:v6)? (?:route|address))\\b|\\bdefault-originate\\b`,
);

/** A neighbour whose hellos stop or no longer fit is dropped only when this has run out. */
export const OSPF_DEAD_INTERVAL: Delay = {
  name: 'OSPF dead-interval',
  holdsBack:
    /\bospf(?:6|v3)? (?:(?:hello|dead)-interval|authentication|message-digest-key|passive)\b|^area \S+ authentication\b|\bpassive-interface\b/,
  onlyWith: /^(?:ipv6 )?router ospf/,
  whileUp: ['ospf', 'ospfv3'],
  setting: /^(?:ip(?:v6)? )?ospf(?:6|v3)? dead-interval (\d+)$/,
  usual: 40,
};

/**
 * The delays are added up, since one may start when another ends. A change can itself set a delay,
 * in any place among its lines, so the longer of the old and the new value counts.
 */
export function lagOf(
  delays: readonly Delay[],
  changes: readonly Change[],
  before: Tree,
  after: Tree,
  up?: readonly Service[],
): Lag {
  const changed = changes.map((change) => ({
    port: /^interface (\S+)/.exec((change.parents[0] ?? subjectOf(change)).key)?.[1],
    lines: [...change.parents.map(textOf), ...linesIn(treeOf([subjectOf(change)]))],
  }));
  const isUp = (kinds: Delay['whileUp'], port: string | undefined): boolean =>
    !kinds ||
    !up ||
    up.some((it) => kinds.includes(it.kind) && it.interface === (port ?? it.interface));
  const started = delays.filter(({ holdsBack, whileUp }) =>
    changed.some(
      ({ port, lines }) => lines.some((line) => holdsBack.test(line)) && isUp(whileUp, port),
    ),
  );
  if (started.length === 0) return { seconds: 0, causes: [], notes: [] };

  const [oldLines, newLines] = [linesIn(before), linesIn(after)];
  let seconds = 0;
  const causes: string[] = [];
  const notes: string[] = [];
  for (const delay of started) {
    const [oldLength, newLength] = [lengthOf(delay, oldLines), lengthOf(delay, newLines)];
    const length = Math.max(oldLength ?? 0, newLength ?? 0);
    seconds += length;
    if (length > 0) causes.push(delay.name);
    if (newLength === 0 && delay.ifZero !== undefined) notes.push(delay.ifZero);
  }
  return { seconds, causes, notes };
}

/** Undefined if the delay does not apply to this configuration. */
function lengthOf(delay: Delay, lines: readonly string[]): number | undefined {
  const { onlyWith, setting, usual } = delay;
  if (onlyWith && !lines.some((line) => onlyWith.test(line))) return undefined;
  const values = lines.flatMap((line) => setting?.exec(line)?.[1] ?? []).map(Number);
  return values.length === 0 ? usual : values.reduce((one, other) => Math.max(one, other));
}

function linesIn(tree: Tree): string[] {
  return Array.from(nodesIn(tree), textOf);
}
