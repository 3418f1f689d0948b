import { linesIn, type Notation } from './statement.ts';

const LEAF = /^(\s*<[^<>]+>)([^<>]+)<\/[^<>]+>\s*$/;
const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
};

/** XML with one leaf a line. */
export const XML_NOTATION: Notation = {
  kind: 'leaf',
  *statements(text, matters) {
    for (const { line, start: offset } of linesIn(text)) {
      const [, tag, value] = (matters(line) && LEAF.exec(line)) || [];
      if (tag === undefined || value === undefined) continue;
      const span = { start: offset + tag.length, end: offset + tag.length + value.length };
      yield { ...span, text: line, words: [{ ...span, text: value, isQuoted: false }] };
    }
  },
  unescape: (text) =>
    text.replaceAll(/&(?:#(\d{1,3})|(\w+));/g, (entity, code?: string, name?: string) =>
      code === undefined ? (ENTITIES[name ?? ''] ?? entity) : String.fromCharCode(Number(code)),
    ),
};
