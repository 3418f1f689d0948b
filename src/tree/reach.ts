import { PLACEHOLDER, REDACTED } from '../shared/placeholder.ts';
import { type Change, pathOf, subjectOf } from './change.ts';
import { type Node, nodesIn, type Path, textOf, treeOf } from './node.ts';

/**
 * Of the repairs that lead back to the configuration before a change, those that the change may
 * have made necessary. They lie in a section that it touched, or in one that has lost a line which
 * names something that it added or removed: `ip router isis CORE` goes with `router isis CORE`.
 */
export function withinReach(planned: readonly Change[], repairs: readonly Change[]): Change[] {
  const names = [...new Set(planned.flatMap(nameOf))];
  const dependents = repairs.filter(({ to }) => mentions(to, names));
  const sections = new Set([...planned, ...dependents].map((change) => idOf(sectionOf(change))));
  const plannedPaths = new Set(planned.flatMap((change) => idsAlong(pathOf(change))));
  return repairs.filter((repair) => {
    const path = pathOf(repair);
    const isTouched = plannedPaths.has(idOf(path)) || idsAlong(path).some((id) => sections.has(id));
    return isTouched || isStray(repair, planned);
  });
}

/** A new top-level statement that a planned line became: shortened, or taken out of its section. */
function isStray({ action, parents, from }: Change, planned: readonly Change[]): boolean {
  if (action !== 'remove' || parents.length > 0) return false;
  const words = textOf(from).split(' ');
  return planned.some(({ to }) =>
    linesOf(to).some((line) => words.every((word) => line.includes(` ${word} `))),
  );
}

/** The process, entry, port or list that a changed statement belongs to, or that it is. */
function sectionOf(change: Change): Path {
  const { parents } = change;
  const path = pathOf(change);
  const outermost = parents.findIndex(({ kind, ordered }) => kind !== 'implied' || ordered);
  if (outermost >= 0) return path.slice(0, outermost + 1);
  if (subjectOf(change).children.size > 0) return path;
  const nearest = parents.findLastIndex(({ whole }) => !whole);
  return path.slice(0, Math.max(nearest, 0) + 1);
}

/** The words by which other lines refer to what a change adds or removes. */
function nameOf(change: Change): string[] {
  if (change.action !== 'add' && change.action !== 'remove') return [];
  const { key, children } = subjectOf(change);
  const words = key.split(' ');
  const last = words.at(-1) ?? '';
  // A number, or the last word of a single line, stands in too many lines that have no tie to it.
  const isName = children.size > 0 && !/^\d+$/.test(last);
  if (isName) return [last];
  return words.length > 1 ? [words.slice(-2).join(' ')] : [];
}

function mentions(statement: Node | undefined, names: readonly string[]): boolean {
  return linesOf(statement).some((line) => names.some((name) => line.includes(` ${name} `)));
}

/** A statement's lines, with a blank at each end so that whole words can be looked for. */
function linesOf(statement: Node | undefined): string[] {
  return statement ? Array.from(nodesIn(treeOf([statement])), (node) => ` ${textOf(node)} `) : [];
}

function idsAlong(path: Path): string[] {
  return path.map((_key, depth) => idOf(path.slice(0, depth + 1)));
}

/** A plan names the secrets in a key, and a repair only numbers them. */
function idOf(path: Path): string {
  return path.join('\n').replace(PLACEHOLDER, REDACTED);
}
