import { PLACEHOLDER, REDACTED } from '../../shared/placeholder.ts';
import { escapeRegExp } from '../../shared/redact.ts';
import { unite } from '../../tree/footprint.ts';
import { EMPTY, type Node, nodeAt, textOf, type Tree, treeOf } from '../../tree/node.ts';

/*
 * Two trees may hide different words of one statement: one was stored by an earlier version, or
 * under other patterns, or spells the statement in a way that a pattern does not match. That must
 * not be taken for a difference.
 */

export interface Alignment {
  /** A statement with the values of those placeholders that are known. */
  reveal(text: string): string;
  /** Told of each statement that is taken to be another although part of it is not known. */
  onGuess?(hidden: string): void;
  /** For a footprint, which holds no values. */
  readonly byKey?: boolean;
}

/** A statement, under the groups that gather it with its siblings. */
interface Line {
  readonly groups: readonly Node[];
  readonly node: Node;
  readonly text: string;
}

/** The tree with each statement that the model only hides differently written as the model has it. */
export function align(tree: Tree, model: Tree, alignment: Alignment): Tree {
  if (tree === model || tree.size === 0 || model.size === 0) return tree;
  const twins = twinsOf(straysIn(tree, model, alignment), model, tree, alignment);
  const moved: Tree[] = [];

  const rewritten = (level: Tree, beside: Tree, groups: readonly Node[]): Tree => {
    const nodes = [...level.values()].flatMap((node): Node | [] => {
      const twin = twins.get(node);
      const like = twin?.node ?? beside.get(node.key);
      const children = isGroup(node)
        ? rewritten(node.children, like?.children ?? EMPTY, [...groups, node])
        : align(node.children, like?.children ?? EMPTY, alignment);
      if (!twin) return children === node.children ? node : { ...node, children };
      const aligned = { ...twin.node, ...(alignment.byKey && { kind: node.kind }), children };
      if (pathOf(twin.groups) === pathOf(groups)) return aligned;
      moved.push(treeOf([twin.groups.reduceRight(holding, aligned)]));
      return [];
    });
    const isSame = nodes.length === level.size && nodes.every((it) => level.get(it.key) === it);
    return isSame ? level : treeOf(nodes);
  };
  return unite([rewritten(tree, model, []), ...moved]);
}

/** The statements at the top of a tree that the other does not have. */
function straysIn(tree: Tree, other: Tree, alignment: Alignment, groups: Node[] = []): Line[] {
  return [...tree.values()].flatMap((node): Line | Line[] => {
    if (isGroup(node)) return straysIn(node.children, other, alignment, [...groups, node]);
    const namesake = nodeAt(other, [...groups.map(({ key }) => key), node.key]);
    if (namesake && (alignment.byKey || namesake.value === node.value)) return [];
    const text = (alignment.byKey ? node.key : textOf(node)).replaceAll('"', '');
    return { groups, node, text };
  });
}

function twinsOf(own: Line[], model: Tree, tree: Tree, alignment: Alignment): Map<Node, Line> {
  const twins = new Map<Node, Line>();
  const others = own.length > 0 ? straysIn(model, tree, alignment) : [];
  if (![...own, ...others].some(({ text }) => text.includes('(redacted'))) return twins;

  const revealed = ({ text }: Line): string => alignment.reveal(text).replaceAll('"', '');
  const byText = new Map(others.map((line) => [revealed(line), line]));
  for (const line of own) {
    const twin = byText.get(revealed(line));
    if (twin && shapeOf(twin) !== shapeOf(line)) twins.set(line.node, twin);
  }

  // Statements of one shape are the business of `nameSecrets` and `recall`.
  const taken = new Set(twins.values());
  const [ownShapes, otherShapes] = [new Set(own.map(shapeOf)), new Set(others.map(shapeOf))];
  const left = own.filter((line) => !twins.has(line.node) && !otherShapes.has(shapeOf(line)));
  const right = others.filter((line) => !taken.has(line) && !ownShapes.has(shapeOf(line)));
  for (const [line, twin] of fillingsOf(left, right, alignment)) twins.set(line.node, twin);
  for (const [twin, line] of fillingsOf(right, left, alignment)) twins.set(line.node, twin);
  return twins;
}

/** Each statement with an unknown part, and the one statement in the clear that it could be. */
function fillingsOf(lines: Line[], others: Line[], alignment: Alignment): [Line, Line][] {
  const clear = others.filter(({ text }) => !text.includes('(redacted'));
  return lines.flatMap((line): [Line, Line][] => {
    if (!line.text.includes(REDACTED)) return [];
    const parts = line.text.split(REDACTED).map(escapeRegExp);
    const pattern = new RegExp(`^${parts.join(String.raw`(?:(?!\(secret:).)+`)}$`, 's');
    const [only, second] = clear.filter(({ text, node }) =>
      [text, textOf(node)].some((it) => pattern.test(it)),
    );
    if (!only || second) return [];
    alignment.onGuess?.(textOf(line.node));
    return [[line, only]];
  });
}

/** A group is no line itself: each of its members repeats its words. */
function isGroup({ kind, key, children }: Node): boolean {
  const member = children.values().next().value;
  return kind !== undefined && member !== undefined && textOf(member).startsWith(`${key} `);
}

function holding(child: Node, group: Node): Node {
  return { ...group, kind: 'implied', children: treeOf([child]) };
}

function pathOf(groups: readonly Node[]): string {
  return JSON.stringify(groups.map(({ key }) => key));
}

function shapeOf({ text }: Line): string {
  return text.replace(PLACEHOLDER, REDACTED);
}
