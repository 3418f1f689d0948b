import { linesIn, type Notation, type Word } from '../secret-net/statement.ts';

const WORD = /"([^"]*)"(?!\S)|[^ \t\uFEFF]+/g;
const BANNER = /^\s*banner +\S+ *(\^C|\S)?(.*)/i;
const COMMENT = /^\s*[!#]/;

/** Indented, Cisco-like text. */
export const TEXT_NOTATION: Notation = {
  kind: 'line',
  *statements(text, matters) {
    /** What ends the banner that is open: its delimiter, or `EOF` where it has none. */
    let bannerEnd: string | undefined;
    for (const { line, start } of linesIn(text)) {
      const opening = bannerEnd === undefined ? BANNER.exec(line) : undefined;
      const isBanner = bannerEnd !== undefined || Boolean(opening);
      const delimiter = opening ? (opening[1] ?? 'EOF') : bannerEnd;
      const from = opening ? line.length - (opening[2]?.length ?? 0) : 0;
      const closing = delimiter === undefined ? -1 : line.indexOf(delimiter, from);
      bannerEnd = closing < 0 ? delimiter : undefined;
      if (!matters(line)) continue;

      // The delimiters of a banner are never hidden, or its end would be lost.
      const end = start + (closing < 0 ? line.length : closing);
      const words = wordsIn(text.slice(start + from, end), start + from);
      const isProse = isBanner || COMMENT.test(line);
      yield { start: start + from, end, text: line.slice(from), words, isProse };
    }
  },
  unescape: (text) => text,
};

function wordsIn(line: string, offset: number): Word[] {
  return Array.from(line.matchAll(WORD), ({ 0: whole, 1: quoted, index }) => {
    const isQuoted = quoted !== undefined;
    const text = quoted ?? whole;
    const start = offset + index + Number(isQuoted);
    return { text, isQuoted, start, end: start + text.length };
  });
}
