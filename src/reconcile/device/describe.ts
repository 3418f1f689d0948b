import { digest } from '../../shared/digest.ts';
import { withoutMaskNumbers } from '../../shared/placeholder.ts';
import { listed } from '../../shared/wording.ts';
import { type Change, pathOf, subjectOf } from '../../tree/change.ts';
import { EMPTY, isVacant, type Node, nodesIn, textOf, type Tree } from '../../tree/node.ts';
import type { Difference } from '../report.ts';

export function differenceOf(change: Change): Difference {
  const show = (node: Node | undefined): string | undefined => {
    if (!node) return undefined;
    const text =
      change.action === 'change' ? (node.value ?? textOf(node)) : linesOf(node).join('\n');
    return withoutMaskNumbers(text);
  };
  return {
    action: change.action,
    path: pathOf(change).map(withoutMaskNumbers),
    from: show(change.from),
    to: show(change.to),
    cause: change.cause,
  };
}

/** The changes as an engineer reads a diff: each under the statements that hold it. */
export function diffText(changes: readonly Change[]): string {
  const lines: string[] = [];
  let shown: readonly Node[] = [];
  for (const change of changes) {
    const { parents } = change;
    const put = (mark: string, depth: number, texts: readonly string[]): void => {
      for (const text of texts) lines.push(`${mark} ${'  '.repeat(depth)}${text}`);
    };
    const firstNew = parents.findIndex((parent, depth) => parent.key !== shown[depth]?.key);
    for (const [depth, parent] of parents.entries()) {
      if (firstNew >= 0 && depth >= firstNew) put(' ', depth, textOf(parent).split('\n'));
    }
    shown = parents;

    const show =
      change.action === 'change' ? (node: Node): string[] => textOf(node).split('\n') : linesOf;
    if (change.action === 'move') put('~', parents.length, [`${textOf(change.to)}  (moved)`]);
    else {
      if (change.from) put('-', parents.length, show(change.from));
      if (change.to) put('+', parents.length, show(change.to));
    }
  }
  return withoutMaskNumbers(lines.map((line) => `${line}\n`).join(''));
}

/** A fingerprint for each statement set, moved or removed, however the changes group them. */
export function effectsOf(changes: readonly Change[]): string[] {
  return changes.flatMap((change) => {
    const removes =
      change.action === 'remove' || (change.action === 'change' && change.to.isDefault);
    const effects = (node: Node, above: string): string[] => {
      const path = withoutMaskNumbers(`${above}\n${node.key}`);
      const own = removes
        ? digest('-', path)
        : digest('+', path, withoutMaskNumbers(node.value ?? ''));
      if (change.action === 'change' || change.action === 'move') return [own];
      const beneath = present(node.children).flatMap((child) => effects(child, path));
      return node.kind === 'implied' ? beneath : [own, ...beneath];
    };
    return effects(subjectOf(change), change.parents.map(({ key }) => `\n${key}`).join(''));
  });
}

/** A note for each entry that was netkeel's, and takes lines that never were along when it goes. */
export function foreignLosses(changes: readonly Change[], owned: Tree): string[] {
  return changes.flatMap(({ action, parents, from }) => {
    if (action !== 'remove') return [];
    const siblings = parents.reduce((tree, { key }) => tree.get(key)?.children ?? EMPTY, owned);
    const declared = siblings.get(from.key);
    const lines = declared ? foreignLines(from, declared) : [];
    if (lines.length === 0) return [];
    const note = `Removing "${textOf(from)}" takes along what Git never declared: ${listed(lines)}.`;
    return withoutMaskNumbers(note);
  });
}

function foreignLines(live: Node, owned: Node): string[] {
  return present(live.children).flatMap((child) => {
    const declared = owned.children.get(child.key);
    if (declared) return foreignLines(child, declared);
    return child.generated ? [] : `"${textOf(child)}"`;
  });
}

export function countStatements(tree: Tree): number {
  let count = 0;
  for (const { kind, isDefault, generated } of nodesIn(tree)) {
    if (kind !== 'implied' && !isDefault && !generated) count++;
  }
  return count;
}

function linesOf(node: Node): string[] {
  const beneath = present(node.children).flatMap(linesOf);
  return [...textOf(node).split('\n'), ...beneath.map((line) => `  ${line}`)];
}

function present(tree: Tree): Node[] {
  return [...tree.values()].filter((node) => !isVacant(node));
}
