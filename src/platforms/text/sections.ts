import { type Node, textOf, type Tree } from '../../tree/node.ts';
import { isOn } from './draft.ts';

export function sectionsIn(tree: Tree, key: RegExp): Node[] {
  return [...tree.values()].filter((node) => key.test(node.key) && isOn(node));
}

/** The lines of a section, those in its groups included, that are not negated. */
export function linesIn(tree: Tree): string[] {
  return [...tree.values()].flatMap((node) => {
    const isGroup = node.kind === 'implied' && node.whole;
    if (isGroup) return linesIn(node.children);
    return isOn(node) ? [textOf(node)] : [];
  });
}

/** Those of these lines that differ from the device's default, and so change something. */
export function settingsIn(nodes: Iterable<Node>): string[] {
  return [...nodes].filter((node) => isOn(node) && !node.isDefault).map(textOf);
}

export function vrfIn(text: string): string | undefined {
  const name = /\bvrf (\S+)/.exec(text)?.[1];
  return name === 'default' ? undefined : name;
}

/** `DeclaredService.terms`: the order in which they were written means nothing. */
export function termsOf(settings: readonly string[]): string {
  return [...new Set(settings)].toSorted().join(', ');
}
