import type { DeviceFiles } from '../intent/edit/device-files.ts';
import type { Device } from '../intent/inventory.ts';
import type { Importer } from '../platforms/importer.ts';
import { hasCode } from '../shared/errors.ts';
import type { Change } from '../tree/change.ts';
import { unite } from '../tree/footprint.ts';
import { EMPTY, type Node, type Tree, treeOf } from '../tree/node.ts';

/** A configuration that a device's files are to agree with. */
export interface Goal {
  readonly tree: Tree;
  readonly importer: Importer;
  /** What an intent wants, with its secrets named as in `tree`. Throws `invalid_config`. */
  wanted(device: Device): Tree;
  /**
   * What would be done to the configuration under that intent. So `remove` names what the intent
   * lacks, and `add` what it has too much.
   */
  gap(wanted: Tree): Change[];
  commands(from: Tree, to: Tree): readonly string[];
}

export function gapOf(goal: Goal, files: DeviceFiles): Change[] {
  return goal.gap(goal.wanted(files.member.device));
}

/** For trying an edit: nothing, if the result is no valid intent. */
export function ifValid<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (hasCode(error, 'invalid_config')) return undefined;
    throw error;
  }
}

/** A tree of these statements alone, each given with its ancestors. */
export function treeOfLineages(lineages: readonly (readonly Node[])[]): Tree {
  return unite(
    lineages.map((lineage) =>
      treeOf([lineage.reduceRight((child, parent) => ({ ...parent, children: treeOf([child]) }))]),
    ),
  );
}

/** Every statement of a tree with its ancestors, parents first. */
export function* lineagesIn(nodes: Iterable<Node>, above: readonly Node[] = []): Generator<Node[]> {
  for (const node of nodes) {
    yield [...above, node];
    yield* lineagesIn(node.children.values(), [...above, node]);
  }
}

/** The tree with the children of some parents, or of all, in the order that the model has them. */
export function inOrderOf(
  model: Tree,
  tree: Tree,
  matters: (parent: Node | undefined) => boolean = () => true,
  parent?: Node,
): Tree {
  const keys = new Set([...(matters(parent) ? model.keys() : []), ...tree.keys()]);
  return treeOf(
    [...keys].flatMap((key) => {
      const node = tree.get(key);
      const beneath = model.get(key)?.children ?? EMPTY;
      return node ? { ...node, children: inOrderOf(beneath, node.children, matters, node) } : [];
    }),
  );
}
