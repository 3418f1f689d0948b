import { z } from 'zod';
import { NetkeelError } from '../../shared/errors.ts';
import { withoutMaskNumbers } from '../../shared/placeholder.ts';
import type { Node, Tree } from '../../tree/node.ts';

/** A statement a line, as a JSON array: its depth, its key, and the flags that ownership needs. */
const Row = z.tuple([z.int().nonnegative(), z.string()], z.enum(['entry', 'implied', 'whole']));

export function writeFootprint(tree: Tree, depth = 0): string {
  let text = '';
  for (const { key, kind, whole, children } of tree.values()) {
    const flags = [kind ?? [], whole ? 'whole' : []].flat();
    text += `${JSON.stringify([depth, withoutMaskNumbers(key), ...flags])}\n`;
    text += writeFootprint(children, depth + 1);
  }
  return text;
}

export function readFootprint(text: string): Tree {
  const root = new Map<string, Node>();
  const levels = [root];
  for (const line of text.split('\n').filter(Boolean)) {
    const [depth, key, ...flags] = rowOf(line);
    const children = new Map<string, Node>();
    const kind = flags.find((flag) => flag !== 'whole');
    levels[depth]?.set(key, { key, kind, whole: flags.includes('whole'), children });
    levels[depth + 1] = children;
  }
  return root;
}

function rowOf(line: string): z.output<typeof Row> {
  try {
    return Row.parse(JSON.parse(line));
  } catch (cause) {
    const message = 'A footprint on the state branch is damaged. Roll back with --whole instead.';
    throw new NetkeelError('state_unusable', message, { cause });
  }
}
