import { keysInPlace } from './order.ts';

/** A line of a configuration's text, after the lines that it is indented beneath. */
export type Lineage = readonly string[];

export interface TextDifference {
  readonly removed: readonly Lineage[];
  readonly added: readonly Lineage[];
  /** The fewest lines that must move for the rest to be in the same order. */
  readonly moved: readonly Lineage[];
}

/** Lines that only separate or close others, and XML tags that have no text beside them. */
const PUNCTUATION = /^(?:|!|\}|end|exit|exit-[\w-]+|<[^>]*>)$/;

/** Compares two texts by their indentation alone, so that no platform's rule can hide a line. */
export function compareTexts(oldText: string, newText: string): TextDifference {
  const [before, after] = [outlineOf(oldText), outlineOf(newText)];
  const inPlace = keysInPlace(before.keys(), after.keys());
  const linesOf = (outline: Map<string, Lineage>, wanted: (key: string) => boolean): Lineage[] =>
    [...outline].filter(([key]) => wanted(key)).map(([, lineage]) => lineage);
  return {
    removed: linesOf(before, (key) => !after.has(key)),
    added: linesOf(after, (key) => !before.has(key)),
    moved: linesOf(after, (key) => before.has(key) && !inPlace.has(key)),
  };
}

function outlineOf(text: string): Map<string, Lineage> {
  const outline = new Map<string, Lineage>();
  const repeats = new Map<string, number>();
  let open: { indent: number; words: string }[] = [];
  for (const line of text.split('\n')) {
    const words = line.trim();
    if (words === '' || words === '!') continue;
    const indent = line.length - line.trimStart().length;
    open = [...open.filter((section) => section.indent < indent), { indent, words }];
    if (PUNCTUATION.test(words)) continue;

    const lineage = open.map((section) => section.words);
    const key = lineage.join('\n');
    const count = (repeats.get(key) ?? 0) + 1;
    repeats.set(key, count);
    outline.set(`${count}\n${key}`, lineage);
  }
  return outline;
}
