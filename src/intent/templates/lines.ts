import type { NativePiece } from '../layer.ts';
import type { Source, Spot } from '../source.ts';

export function wholeText(source: Source): NativePiece {
  return { source, offset: 0, text: source.text, isTemplate: true, keepsLines: true };
}

/** Where a line of a piece's own text starts in its file. */
export function lineOf(piece: NativePiece, line: number): Spot {
  const { source } = piece;
  if (!piece.keepsLines) return piece;
  const inFile = source.position(piece.offset).line + line - 1;
  const indent = Math.max(0, source.line(inFile).search(/\S/));
  return { source, offset: source.startOfLine(inFile) + indent };
}

/**
 * Finds the place that made each line of output. The engine keeps no such record, so where
 * statements may have moved lines, it is the template's line that starts most like it.
 */
export function lineFinder(piece: NativePiece, output: string): (line: number) => Spot {
  if (output === piece.text) return (line) => lineOf(piece, line);
  const written = piece.text.split('\n');
  const made = output.split('\n');
  if (written.length === made.length && !piece.text.includes('{%')) {
    return (line) => lineOf(piece, line);
  }

  const fixed = new Map<string, number>();
  const openings = new Map<string, number>();
  for (const [index, text] of written.entries()) {
    const [start = '', expression] = text.trim().split('{{', 2);
    const lines = expression === undefined ? fixed : openings;
    if (!lines.has(start)) lines.set(start, index + 1);
  }
  return (line) => {
    const text = made[line - 1]?.trim() ?? '';
    let found = fixed.get(text);
    for (let length = Math.min(text.length, 200); !found && length >= 0; length--) {
      found = openings.get(text.slice(0, length));
    }
    return lineOf(piece, found ?? 1);
  };
}
