import {
  PLACEHOLDER,
  placeholdersIn,
  REDACTED,
  withoutMaskNumbers,
} from '../../shared/placeholder.ts';
import { EMPTY, type Node, textOf, type Tree, treeOf } from '../../tree/node.ts';

/*
 * A device's secrets are read as nameless placeholders, while intent names them. These functions
 * make the trees agree on a placeholder wherever they agree on the secret, so that the diff needs
 * to know nothing of secrets.
 */

type Same = (live: string, declared: string) => boolean;
type Known = (text: string) => boolean;

/** The live tree with each secret named as `declared` names it, where it is the same secret. */
export function nameSecrets(
  live: Tree,
  declared: Tree,
  same: Same,
  names: Map<string, string>,
): Tree {
  const replaced = new Map<string, Node>();
  for (const wanted of declared.values()) {
    const node = holdsPlaceholder(wanted.key)
      ? (live.get(wanted.key) ??
        lookalikes(live, wanted).find(
          (candidate) =>
            !replaced.has(candidate.key) &&
            !declared.has(candidate.key) &&
            pairsOf(candidate.key, wanted.key).every((pair) => same(...pair)),
        ))
      : live.get(wanted.key);
    if (!node) continue;

    const pairs = [...pairsOf(node.key, wanted.key), ...pairsOf(node.value, wanted.value)].filter(
      ([from, to]) => from !== to && isNameless(from) && same(from, to),
    );
    for (const [from, to] of pairs) if (!names.has(from)) names.set(from, to);
    const children = nameSecrets(node.children, wanted.children, same, names);
    if (pairs.length > 0 || children !== node.children) {
      replaced.set(node.key, { ...renamed(node, new Map(pairs)), children });
    }
  }
  if (replaced.size === 0) return live;
  return treeOf([...live.values()].map((node) => replaced.get(node.key) ?? node));
}

/**
 * A stored tree in which each statement whose secret is no longer known (a literal, or a name that
 * is gone) takes the place of the one statement of that shape in the first tree that has one.
 */
export function recall(stored: Tree, candidates: readonly Tree[], known: Known): Tree {
  return treeOf(
    [...stored.values()].map((node) => {
      const twin = isKnown(node, known) ? undefined : twinOf(node, candidates);
      const { key, value } = twin ?? node;
      if (node.children.size === 0) return twin ? { ...node, key, value } : node;
      const beneath = candidates.map((tree) => tree.get(key)?.children ?? EMPTY);
      return { ...node, key, value, children: recall(node.children, beneath, known) };
    }),
  );
}

/**
 * A snapshot made fit to be sent: an unknown secret keeps what the device has now, and an entry
 * that would need one is not recreated. `left` gains the statements that are not put back.
 */
export function keepUnknownSecrets(snapshot: Tree, live: Tree, known: Known, left: string[]): Tree {
  return treeOf(
    [...snapshot.values()].flatMap((node): Node[] => {
      const present = live.get(node.key);
      if (!known(node.key)) {
        const kept = present
          ? [present]
          : lookalikes(live, node).filter(({ key }) => isNameless(key));
        if (kept.length === 0) left.push(textOf(node));
        return kept;
      }
      const statement = isKnown(node, known) ? node : present;
      if (!statement || spelling(statement) !== spelling(node)) left.push(textOf(node));
      if (!statement) return [];
      const leftBefore = left.length;
      const children = keepUnknownSecrets(node.children, present?.children ?? EMPTY, known, left);
      if (present || node.kind !== 'entry' || left.length === leftBefore) {
        return [{ ...statement, children }];
      }
      left.splice(leftBefore, Infinity, textOf(node));
      return [];
    }),
  );
}

function twinOf(node: Node, candidates: readonly Tree[]): Node | undefined {
  for (const tree of candidates) {
    const namesake = tree.get(node.key);
    if (namesake) {
      const isLiteral =
        node.value?.includes(REDACTED) && shapeOf(node.value) === shapeOf(namesake.value);
      return isLiteral && isNameless(namesake.value ?? '') ? namesake : undefined;
    }
    const twins = lookalikes(tree, node).filter(({ key }) => isNameless(key));
    if (twins.length > 0) return twins.length === 1 ? twins[0] : undefined;
  }
  return undefined;
}

function lookalikes(tree: Tree, node: Node): Node[] {
  const shape = shapeOf(node.key);
  return [...tree.values()].filter(({ key }) => holdsPlaceholder(key) && shapeOf(key) === shape);
}

function pairsOf(live = '', declared = ''): [string, string][] {
  if (!holdsPlaceholder(declared)) return [];
  const present = placeholdersIn(live);
  return placeholdersIn(declared).flatMap((to, index): [string, string][] => {
    const from = present[index];
    return from === undefined ? [] : [[from, to]];
  });
}

export function rename(text: string, names: ReadonlyMap<string, string>): string {
  return names.size === 0 ? text : text.replace(PLACEHOLDER, (found) => names.get(found) ?? found);
}

function renamed(node: Node, names: ReadonlyMap<string, string>): Node {
  return {
    ...node,
    key: rename(node.key, names),
    value: node.value && rename(node.value, names),
    text: node.text && rename(node.text, names),
  };
}

function isKnown(node: Node, known: Known): boolean {
  return [node.key, node.value ?? ''].every((text) => !holdsPlaceholder(text) || known(text));
}

function spelling({ value = '' }: Node): string {
  return withoutMaskNumbers(value);
}

function shapeOf(text = ''): string {
  return text.replace(PLACEHOLDER, REDACTED);
}

function holdsPlaceholder(text: string): boolean {
  return text.includes('(secret:') || isNameless(text);
}

function isNameless(text: string): boolean {
  return text.includes('(redacted');
}
