import { PLACEHOLDER, REDACTED, withoutMaskNumbers } from '../../shared/placeholder.ts';
import { apply } from '../../tree/apply.ts';
import { type Change, pathOf } from '../../tree/change.ts';
import { footprintOf, unite } from '../../tree/footprint.ts';
import { EMPTY, isVacant, type Node, nodeAt, type Tree, treeOf } from '../../tree/node.ts';
import { type Statement, statementsIn, treeFrom } from '../../tree/statements.ts';
import { newestRemovals } from './ownership.ts';
import type { Former } from './work.ts';

/** The statements that have left Git: those that netkeel removed, and those that it kept. */

export interface Departure {
  readonly live: Tree;
  readonly wanted: Tree;
  readonly changes: readonly Change[];
  /** What was owned until now, if the intent has moved. */
  readonly owned: Tree;
  readonly keeps: boolean;
}

/** What is to be remembered once the changes are made. */
export function formerAfter({ removed = [], kept }: Former, departure: Departure): Former {
  const { live, wanted, changes, owned, keeps } = departure;
  if (removed.length === 0 && !kept && owned.size === 0) return {};
  const target = apply(live, changes);
  const staying = standing(target, unite([treeFrom(kept), keeps ? owned : EMPTY]), wanted);
  const stillKept = statementsIn(staying).map(storable);
  const former = stillKept.length > 0 ? { kept: stillKept } : {};
  if (keeps) return former;

  // An entry takes foreign lines along, and a restart brings those back with it.
  const removals = changes.filter((it) => it.action === 'remove' && nodeAt(owned, pathOf(it)));
  const gone = statementsIn(unite([owned, footprintOf(removals)]))
    .filter(({ path }) => isVacant(nodeAt(target, path)))
    .map(storable)
    // A secret without a name could be anyone's.
    .filter(({ path }) => !path.some((key) => key.includes(REDACTED)));
  const stillGone = removed.filter(({ path, value }) => {
    const node = nodeAt(target, path);
    return isVacant(node) || node?.value !== value;
  });
  return { ...former, removed: newestRemovals([...gone, ...stillGone]) };
}

/**
 * The removed statements that are back as they were, in the form of what is owned. One with another
 * value is someone else's, and so is all of an entry or a list that holds anything new.
 */
export function returned(live: Tree, removed: Tree): Tree {
  return treeOf(
    [...removed.values()].flatMap((old): Node | [] => {
      const node = live.get(old.key);
      if (!node) return [];
      const isBack =
        old.kind !== 'implied' && node.value === old.value && !old.value?.includes(REDACTED);
      if (old.kind !== 'implied' && (node.kind === 'entry' || node.whole)) {
        return isBack && holdsOnly(node, old) ? node : [];
      }
      const kind = isBack && !node.generated ? undefined : 'implied';
      return { key: node.key, kind, children: returned(node.children, old.children) };
    }),
  );
}

/** An entry is known by its other lines, so a secret in it need not be. */
function holdsOnly(live: Node, old: Node): boolean {
  const shapeOf = ({ value }: Node): string | undefined => value?.replace(PLACEHOLDER, REDACTED);
  return [...live.children.values()].every((child) => {
    const twin = old.children.get(child.key);
    if (isVacant(child) || child.generated) return true;
    return twin !== undefined && shapeOf(twin) === shapeOf(child) && holdsOnly(child, twin);
  });
}

/** The statements of `left` that the device holds and that are not wanted. */
function standing(live: Tree, left: Tree, wanted: Tree): Tree {
  return treeOf(
    [...live.values()].flatMap((node): Node | [] => {
      const old = left.get(node.key) ?? left.get(withoutMaskNumbers(node.key));
      if (!old) return [];
      const declared = wanted.get(node.key);
      const isLeft = !declared && old.kind !== 'implied' && !old.isDefault;
      const children = standing(node.children, old.children, declared?.children ?? EMPTY);
      return { ...node, kind: isLeft ? node.kind : 'implied', children };
    }),
  );
}

function storable({ path, value }: Statement): Statement {
  const stored = { path: path.map(withoutMaskNumbers) };
  return value === undefined ? stored : { ...stored, value: withoutMaskNumbers(value) };
}
