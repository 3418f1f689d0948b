import { linesIn, type Notation, type Statement, type Word } from '../secret-net/statement.ts';
import { pathText } from '../secret-net/user-patterns.ts';
import { verbOf } from './commands.ts';
import { MAX_DEPTH, statementsIn } from './scan.ts';
import { quote, unescape } from './words.ts';

const NOT_A_WHOLE_STATEMENT = /^(?!(?:set|deactivate|protect) |#|$)/m;

/** `set` lines and brace text, with each statement read as the `set` line that a device prints. */
export const JUNOS_NOTATION: Notation = {
  kind: 'path',
  *statements(text, matters) {
    if (NOT_A_WHOLE_STATEMENT.test(text)) {
      yield* statementsOf(text, 0);
      return;
    }
    for (const { line, start } of linesIn(text)) {
      if (matters(asSet(line))) yield* statementsOf(line, start);
    }
  },
  unescape,
};

function asSet(line: string): string {
  return line.startsWith('set ') ? line : line.replace(/^\w+/, 'set');
}

function* statementsOf(text: string, offset: number): Generator<Statement> {
  let level: readonly string[] = [];
  for (const { parents, words: written, ending } of statementsIn(text, () => undefined)) {
    const verb = parents.length === 0 ? verbOf(written[0]?.text ?? '') : undefined;
    const own = written.slice(verb ? 1 : 0).map(({ text: word, isQuoted, start, end }) => {
      const margin = Number(isQuoted);
      return wordOf(word, offset + start + margin, offset + end - margin);
    });
    const above = ['set', ...(verb === 'top' ? [] : level), ...parents];
    const words = [...above.map((word) => wordOf(word, -1, -1)), ...own];
    const opensBlock = ending === '{' || verb === 'edit';
    const [first, last] = [own[0], own.at(-1)];
    if (first && last) {
      yield { start: first.start, end: last.end, text: pathText(words), words, opensBlock };
    }
    const path = own.map((word) => word.text);
    if (verb === 'top') level = path.slice(1);
    if (verb === 'edit') level = [...level, ...path].slice(-MAX_DEPTH);
  }
}

/** A word counts as quoted if a device would quote it, however it was typed. */
function wordOf(text: string, start: number, end: number): Word {
  return { text, isQuoted: quote(text) !== text && !/^[[\]]$/.test(text), start, end };
}
