import { placeholdersIn, withoutMaskNumbers } from '../../shared/placeholder.ts';
import { type Change, pathOf } from '../../tree/change.ts';
import { difference } from '../../tree/diff.ts';
import { EMPTY, type Node, nodesIn, textOf, type Tree, treeOf } from '../../tree/node.ts';
import { compareTexts, type Lineage } from '../../tree/outline.ts';
import { withinReach } from '../../tree/reach.ts';
import type { CompareInput } from './compare.ts';
import { rename } from './secret-names.ts';
import type { SecretMasker } from './masker.ts';

/** How a device differs from what it held before a change. If every list is empty, it does not. */
export interface Leftovers {
  /** What the device holds now. */
  readonly live: Tree;
  /** What puts back all that the change disturbed. */
  readonly repairs: readonly Change[];
  /** The places of those repairs. */
  readonly disturbed: readonly string[];
  /** The places that differ beyond the change's reach. */
  readonly foreign: readonly string[];
  /** The lines that have gone or come though the rules see no difference, so none can be sent. */
  readonly gone: readonly string[];
  readonly come: readonly string[];
  /** The lines that only stand in another order, or head an empty section. */
  readonly rearranged: readonly string[];
}

const NOTHING: Leftovers = {
  live: EMPTY,
  repairs: [],
  disturbed: [],
  foreign: [],
  gone: [],
  come: [],
  rearranged: [],
};

export interface Baseline {
  /** The whole configuration as it was read, secrets included. */
  readonly text: string;
  /** The same as Git holds it, which names the secrets that netkeel knows. */
  readonly snapshot: string;
  /** What was then to be changed. */
  readonly planned: readonly Change[];
}

/** Compares two whole configurations: by the rules to repair, and by their text to be sure. */
export function leftoversOf(
  { language, masker }: Pick<CompareInput, 'language' | 'masker'>,
  baseline: Baseline,
  text: string,
): Leftovers {
  const oldText = masker.concealLive(baseline.text);
  const newText = withOldSalts(masker.concealLive(text), oldText, baseline.snapshot, masker);
  if (newText === oldText) return NOTHING;

  const before = asPrinted(language.parse(oldText));
  const live = asPrinted(language.parse(newText));
  const differences = difference(live, before);
  const repairs = withinReach(baseline.planned, differences);
  const ours = new Set(repairs);

  const { removed, added, moved } = compareTexts(oldText, newText);
  const headings = new Set([...headingsIn(before), ...headingsIn(live)]);
  const isHeading = (lineage: Lineage): boolean => headings.has(lineage.at(-1) ?? '');
  const unseen = (lines: readonly Lineage[]): string[] =>
    placesOf(unexplained(lines, differences).filter((lineage) => !isHeading(lineage)));
  const emptySections = [...removed, ...added].filter(isHeading);
  return {
    live,
    repairs,
    disturbed: placesOf(repairs.map(pathOf)),
    foreign: placesOf(differences.filter((change) => !ours.has(change)).map(pathOf)),
    gone: unseen(removed),
    come: unseen(added),
    rearranged: differences.length > 0 ? [] : placesOf([...moved, ...emptySections]),
  };
}

/** A secret that was sent again gets a new salt. Its two hashes count as one if both prove right. */
function withOldSalts(
  newText: string,
  oldText: string,
  snapshot: string,
  masker: SecretMasker,
): string {
  const [oldOnes, newOnes] = [new Set(placeholdersIn(oldText)), new Set(placeholdersIn(newText))];
  const gone = [...oldOnes].filter((hash) => !newOnes.has(hash));
  const come = [...newOnes].filter((hash) => !oldOnes.has(hash));
  const twins = new Map<string, string>();
  for (const secret of new Set(placeholdersIn(snapshot))) {
    const isIt = (hash: string): boolean => masker.same(hash, secret) === true;
    const olds = gone.filter(isIt);
    for (const [index, hash] of come.filter(isIt).entries()) twins.set(hash, olds[index] ?? hash);
  }
  return rename(newText, twins);
}

/** A line that a device prints is no default there, whatever the rules take it for. */
function asPrinted(tree: Tree): Tree {
  return treeOf(
    Array.from(tree.values(), (node) => ({
      ...node,
      isDefault: isInert(node),
      generated: isInert(node),
      children: asPrinted(node.children),
    })),
  );
}

/** It says nothing about the configuration, and cannot be sent (`version 15.2`). */
function isInert({ generated, isDefault }: Node): true | undefined {
  return (generated && isDefault) || undefined;
}

/** The sections that exist only through what they hold, and so say nothing by themselves. */
function headingsIn(tree: Tree): string[] {
  return [...nodesIn(tree)].filter(({ kind }) => kind === 'implied').map(textOf);
}

/** The lines that are none of these differences. A line is known by its last word. */
function unexplained(lines: readonly Lineage[], differences: readonly Change[]): Lineage[] {
  const statements = differences
    .flatMap(({ from, to }) => [from ?? [], to ?? []].flat())
    .flatMap((statement) => [...nodesIn(treeOf([statement]))]);
  const known = new Set(statements.flatMap((node) => wordsIn(`${node.key} ${textOf(node)}`)));
  return lines.filter((lineage) => !known.has(wordsIn(lineage.at(-1) ?? '').at(-1) ?? ''));
}

function wordsIn(line: string): string[] {
  return line.match(/[\p{L}\p{N}]+/gu) ?? [];
}

function placesOf(paths: readonly Lineage[]): string[] {
  return [...new Set(paths.map((path) => withoutMaskNumbers(path.join(' > '))))];
}
