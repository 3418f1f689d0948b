export interface Token {
  readonly kind: 'name' | 'literal' | 'symbol';
  readonly text: string;
}

/** A `{{ … }}` or a `{% … %}`. Its delimiters include their `-` or `+`. */
export interface Tag {
  readonly start: number;
  readonly end: number;
  readonly opening: string;
  readonly tokens: readonly Token[];
  readonly closing: string;
}

const NAME = /[\p{L}_][\p{L}\p{N}_]*/u.source;
const NUMBER = /\d\w*(?:\.\d\w*)?(?:(?<=\d[eE])[-+]\d+)?/.source;
const STRING = /"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'/.source;
const TOKEN = new RegExp(
  String.raw`\s*(?:(${NAME})|(${NUMBER}|${STRING})|([=!<>]=|//|\*\*|\S))`,
  'uy',
);

const OPENING = /\{[{%#][-+]?/g;
const END_OF_OUTPUT = /\s*([-+]?\}\})/y;
const END_OF_STATEMENT = /\s*([-+]?%\})/y;
const END_OF_COMMENT = /#\}/g;
const END_OF_RAW = /\{%[-+]?\s*endraw\s*[-+]?%\}/g;

/** The engine refuses brackets long before they are this deep. */
const DEEPEST = 150;

function matchFrom(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function endOf(match: RegExpExecArray | null): number | undefined {
  return match ? match.index + match[0].length : undefined;
}

/** Whether a variable's text is meant as a template. A lone `{#` is taken for text. */
export function isTemplate(text: string): boolean {
  return /\{[{%]/.test(text) || (text.includes('{#') && text.includes('#}'));
}

/** The tags of a template, up to one that is not closed. The engine reports that one. */
export function* tagsIn(text: string): Generator<Tag> {
  let offset: number | undefined = 0;
  while (offset !== undefined) {
    const found = matchFrom(OPENING, text, offset);
    if (found === null) return;
    if (found[0].startsWith('{#')) {
      offset = endOf(matchFrom(END_OF_COMMENT, text, found.index + 2));
      continue;
    }
    const tag = readTag(text, found.index, found[0]);
    if (tag === undefined) return;
    if (keywordOf(tag) === 'raw') offset = endOf(matchFrom(END_OF_RAW, text, tag.end));
    else {
      yield tag;
      offset = tag.end;
    }
  }
}

/** The first word of a statement; nothing for `{{ … }}`. */
export function keywordOf({ opening, tokens }: Tag): string | undefined {
  return opening.startsWith('{%') ? (tokens[0]?.text ?? '') : undefined;
}

function readTag(text: string, start: number, opening: string): Tag | undefined {
  const end = opening.startsWith('{{') ? END_OF_OUTPUT : END_OF_STATEMENT;
  const tokens: Token[] = [];
  let offset = start + opening.length;
  for (let depth = 0; depth >= 0 && depth < DEEPEST;) {
    const [last, closing] = (depth === 0 && matchFrom(end, text, offset)) || [];
    if (last && closing) return { start, end: offset + last.length, opening, tokens, closing };

    const [whole, name, literal, symbol = ''] = matchFrom(TOKEN, text, offset) ?? [];
    if (whole === undefined) break;
    offset += whole.length;
    if (name) tokens.push({ kind: 'name', text: name });
    else if (literal) tokens.push({ kind: 'literal', text: literal });
    else tokens.push({ kind: 'symbol', text: symbol });
    if (/[([{]/.test(symbol)) depth++;
    if (/[)\]}]/.test(symbol)) depth--;
  }
  return undefined;
}
