import type { Change } from './change.ts';
import { EMPTY, isVacant, type Node, type Tree } from './node.ts';
import { keysInPlace } from './order.ts';

/** Whether an undeclared statement, given with its ancestors, falls under `exclusive`. */
export type Covers = (lineage: readonly Node[]) => boolean;

export interface Declaration {
  readonly tree: Tree;
  readonly exclusive?: Covers | undefined;
}

export interface Comparison {
  readonly live: Tree;
  readonly wanted: Declaration;
  /** What was enforced before, and so goes once it is no longer wanted. */
  readonly owned?: Tree | undefined;
  /** The intent that the device last matched, which tells the cause of each difference. */
  readonly matched?: Declaration | undefined;
}

/** The three-way diff: what must change so that the device holds what is wanted. */
export function diff(comparison: Comparison): Change[] {
  const { live, wanted, owned = EMPTY, matched } = comparison;
  return new Differ(comparison, false).run({
    parents: [],
    live,
    wanted: wanted.tree,
    owned,
    matched: matched?.tree ?? EMPTY,
    whole: false,
    wasWhole: false,
  });
}

/** What turns one complete configuration into exactly another. Undo is the same, swapped. */
export function difference(from: Tree, to: Tree): Change[] {
  return new Differ({ live: from, wanted: { tree: to } }, true).run({
    parents: [],
    live: from,
    wanted: to,
    owned: EMPTY,
    matched: EMPTY,
    whole: true,
    wasWhole: false,
  });
}

export function sameMeaning(one: Tree, other: Tree): boolean {
  return difference(one, other).length === 0;
}

/** The siblings at one place in each of the trees. */
interface Level {
  readonly parents: readonly Node[];
  readonly live: Tree;
  readonly wanted: Tree;
  readonly owned: Tree;
  readonly matched: Tree;
  /** Whether all that stands here is netkeel's: now, and when the device last matched. */
  readonly whole: boolean;
  readonly wasWhole: boolean;
}

class Differ {
  readonly #comparison: Comparison;
  readonly #exact: boolean;
  readonly #changes: Change[] = [];

  constructor(comparison: Comparison, exact: boolean) {
    this.#comparison = comparison;
    this.#exact = exact;
  }

  run(level: Level): Change[] {
    if (isCopy(level.live, level.wanted)) return this.#changes;
    for (const live of level.live.values()) {
      if (!level.wanted.has(live.key)) this.#undeclared(level, live);
    }
    if (level.parents.at(-1)?.ordered) this.#declaredInOrder(level);
    else for (const wanted of level.wanted.values()) this.#declared(level, wanted);
    return this.#changes;
  }

  #declaredInOrder(level: Level): void {
    const inPlace = keysInPlace(presentKeys(level.live), presentKeys(level.wanted));
    const unmoved = keysInPlace(level.matched.keys(), level.wanted.keys());
    const cause = [...level.wanted.keys()].every((key) => unmoved.has(key)) ? 'device' : 'git';
    let after: string | undefined;
    for (const to of level.wanted.values()) {
      const from = level.live.get(to.key);
      if (from && !isVacant(from) && !isVacant(to) && !inPlace.has(to.key)) {
        this.#changes.push({ action: 'move', parents: level.parents, from, to, after, cause });
      }
      this.#declared(level, to, after);
      if (!isVacant(to)) after = to.key;
    }
  }

  #declared(level: Level, to: Node, after?: string): void {
    const { parents } = level;
    const from = level.live.get(to.key);
    const matched = level.matched.get(to.key);
    const needsPlace = parents.at(-1)?.ordered === true;
    if (!from || (needsPlace && isVacant(from))) {
      if (isVacant(to)) return;
      if (needsPlace || (to.kind !== 'implied' && !to.isDefault)) {
        const cause = matched && sameNode(matched, to) ? 'device' : 'git';
        this.#changes.push({ action: 'add', parents, to, after, cause });
        return;
      }
    } else if (!sameValue(from, to)) {
      const cause = matched && sameValue(matched, to) ? 'device' : 'git';
      this.#changes.push({ action: 'change', parents, from, to, cause });
    }
    if (to.children.size > 0 || from?.children.size) this.run(beneath(level, to));
  }

  #undeclared(level: Level, from: Node): void {
    if (isVacant(from)) return;
    const owned = level.owned.get(from.key);
    if (from.generated && !owned && !this.#exact) return;
    if (from.kind !== 'implied' && this.#goes(level, from)) {
      const cause = this.#wasUnwanted(level, from) ? 'device' : 'git';
      this.#changes.push({ action: 'remove', parents: level.parents, from, cause });
    } else if (
      from.children.size > 0 &&
      (owned || level.whole || this.#comparison.wanted.exclusive)
    ) {
      this.run(beneath(level, from));
    }
  }

  /** Whether an undeclared statement is netkeel's to remove, with all that it holds. */
  #goes(level: Level, live: Node): boolean {
    if (level.whole || this.#comparison.wanted.exclusive?.([...level.parents, live])) return true;
    return ownsAll(level.owned.get(live.key), live);
  }

  #wasUnwanted(level: Level, live: Node): boolean {
    const { matched } = this.#comparison;
    if (!matched || level.matched.has(live.key)) return false;
    if (level.wasWhole || level.owned.has(live.key)) return true;
    return matched.exclusive?.([...level.parents, live]) === true;
  }
}

/** A quick way past what is plainly unchanged: the same statements in the same order. */
function isCopy(one: Tree, other: Tree): boolean {
  if (one === other) return true;
  if (one.size !== other.size) return false;
  const twins = other.values();
  for (const { key, value, kind, isDefault, children } of one.values()) {
    const twin = twins.next().value;
    const isAlike =
      twin?.key === key &&
      twin.value === value &&
      twin.kind === kind &&
      twin.isDefault === isDefault;
    if (!isAlike || !isCopy(children, twin.children)) return false;
  }
  return true;
}

function beneath(level: Level, parent: Node): Level {
  const wanted = level.wanted.get(parent.key);
  const owned = level.owned.get(parent.key);
  const matched = level.matched.get(parent.key);
  return {
    parents: [...level.parents, parent],
    live: level.live.get(parent.key)?.children ?? EMPTY,
    wanted: wanted?.children ?? EMPTY,
    owned: owned?.children ?? EMPTY,
    matched: matched?.children ?? EMPTY,
    whole: level.whole || (wanted ?? owned)?.whole === true,
    wasWhole: level.wasWhole || matched?.whole === true,
  };
}

function ownsAll(owned: Node | undefined, live: Node): boolean {
  // Having declared a default gives no right to a value that someone set since.
  if (!owned || (owned.isDefault && !live.isDefault)) return false;
  if (owned.kind === 'entry' || owned.whole) return true;
  // Declaring a part of something that others defined does not make it netkeel's.
  if (owned.kind === 'implied' && live.kind !== 'implied') return false;
  return [...live.children.values()].every(
    (child) => isVacant(child) || child.generated || ownsAll(owned.children.get(child.key), child),
  );
}

function presentKeys(tree: Tree): string[] {
  return [...tree.values()].filter((node) => !isVacant(node)).map((node) => node.key);
}

function sameValue(one: Node, other: Node): boolean {
  if (one.isDefault || other.isDefault) {
    return (
      one.isDefault === other.isDefault || (one.value !== undefined && one.value === other.value)
    );
  }
  return one.value === other.value;
}

function sameNode(one: Node, other: Node): boolean {
  return sameMeaning(new Map([[one.key, one]]), new Map([[other.key, other]]));
}
