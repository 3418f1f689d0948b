import { type Node, nodeAt, type Tree, treeOf } from '../../tree/node.ts';

const GROUP = 'ip address';

/**
 * ospfd knows an interface by its address, so removing an address's old mask after adding the new one
 * takes both out of OSPF. This is `from` without the addresses that get another mask, if there are any.
 */
export function withOldMasksRemoved(from: Tree, to: Tree): Tree | undefined {
  const hostOf = ({ key }: Node): string => key.replace(/\/\d+$/, '');
  const ports = [...from.values()].flatMap((port): Node | [] => {
    const group = port.children.get(GROUP);
    const wanted = nodeAt(to, [port.key, GROUP])?.children;
    if (!group || !wanted) return [];
    const added = [...wanted.values()].filter(({ key }) => !group.children.has(key)).map(hostOf);
    const kept = [...group.children.values()].filter(
      (line) => wanted.has(line.key) || !added.includes(hostOf(line)),
    );
    if (kept.length === group.children.size) return [];
    const children = new Map(port.children).set(GROUP, { ...group, children: treeOf(kept) });
    return { ...port, children };
  });
  return ports.length === 0 ? undefined : treeOf([...from.values(), ...ports]);
}
