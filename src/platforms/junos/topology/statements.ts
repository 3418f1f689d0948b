import { type Node, textOf } from '../../../tree/node.ts';
import { at, childrenOf } from '../nodes.ts';

/** The routing tables: the main one, which has no name, and each instance. */
export type Instance = readonly [vrf: string | undefined, node: Node];

/** The statements beneath a node as `set` lines, which reads those that have no rule as well. */
export function linesIn(node: Node | undefined): string[] {
  return childrenOf(node).flatMap((child) => {
    const inner = linesIn(child);
    return inner.length > 0 ? inner.map((line) => `${textOf(child)} ${line}`) : textOf(child);
  });
}

/** What follows `words` in each line that starts with them. */
export function linesAfter(words: string, lines: readonly string[]): string[] {
  return lines.flatMap((it) =>
    `${it} `.startsWith(`${words} `) ? it.slice(words.length + 1) : [],
  );
}

export function nodesOf(
  name: string,
  root: Node,
): { port: Node | undefined; unit: Node | undefined } {
  const [physical = '', number] = name.split('.');
  const port = at(root, 'interfaces', physical);
  return { port, unit: at(port, `unit ${number}`) };
}

export const BFD = /\bbfd-liveness-detection\b/;
