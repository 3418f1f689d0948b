import { unite } from './footprint.ts';
import { EMPTY, type Node, type Path, type Tree, treeOf } from './node.ts';

/** One statement by itself, in a form that can be stored. */
export interface Statement {
  readonly path: Path;
  readonly value?: string | undefined;
}

/** What a tree really says, parents first. */
export function statementsIn(tree: Tree, above: Path = []): Statement[] {
  return [...tree.values()].flatMap(({ key, value, kind, isDefault, children }) => {
    const path = [...above, key];
    const beneath = statementsIn(children, path);
    return kind === 'implied' || isDefault ? beneath : [{ path, value }, ...beneath];
  });
}

/** The tree of these statements, whose mere ancestors are `implied`. */
export function treeFrom(statements: readonly Statement[] = []): Tree {
  return unite(
    statements.map(({ path, value }) =>
      path.reduceRight((children, key, depth) => {
        const own = depth === path.length - 1 ? { value } : { kind: 'implied' as const };
        return treeOf([{ key, children, ...own }]);
      }, EMPTY),
    ),
  );
}

/** A tree less some statements, and all that they hold. */
export function without(tree: Tree, statements: Tree): Tree {
  if (statements.size === 0) return tree;
  return treeOf(
    [...tree.values()].flatMap((node): Node | [] => {
      const dropped = statements.get(node.key);
      if (!dropped) return node;
      if (dropped.kind !== 'implied') return [];
      return { ...node, children: without(node.children, dropped.children) };
    }),
  );
}
