import type { SecretPatterns } from '../../intent/inventory.ts';
import { type Pattern, patternOf } from '../../shared/pattern.ts';
import type { Notation, Span, Statement, Word } from './statement.ts';

/** `secrets.hide` and `secrets.show` of netkeel.yaml. */
export class UserPatterns {
  readonly #hide: readonly Pattern[];
  readonly #show: readonly Pattern[];

  constructor({ hide, show }: SecretPatterns) {
    this.#hide = hide.map(patternOf);
    this.#show = show.map(patternOf);
  }

  shows({ text }: Statement): boolean {
    return this.#show.some((pattern) => startOfMatch(pattern, text) !== undefined);
  }

  hides(line: string): boolean {
    return this.#hide.some((pattern) => startOfMatch(pattern, line) !== undefined);
  }

  hiddenIn(statement: Statement, kind: Notation['kind']): Span[] {
    return this.#hide.flatMap((pattern) => {
      const start = startOfMatch(pattern, statement.text);
      if (start === undefined) return [];
      if (kind === 'leaf') return statement;
      return kind === 'line' ? inLine(statement, pattern, start) : inPath(statement, pattern);
    });
  }
}

/** A pattern may have been written for the line with its indentation, or without. */
function startOfMatch(pattern: Pattern, line: string): number | undefined {
  const bare = line.trim();
  const indent = line.length - line.trimStart().length;
  const start = pattern.search(bare);
  if (start >= 0) return indent + start;
  return bare !== line && pattern.search(line) >= 0 ? pattern.search(line) : undefined;
}

/** A keyword that the pattern spells out is no secret, and keeps the statement readable. */
function isSpelledOut({ text }: Word, { source }: Pattern): boolean {
  const words = source
    .replaceAll(/\\[a-zA-Z]|\\/g, (it) => (it === '\\' ? '' : ' '))
    .split(/[^\w-]+/);
  return /^[a-z][a-z\d-]*$/.test(text) && words.includes(text);
}

/** The words from the match on; the whole line but its command, if the match has only keywords left. */
function inLine(statement: Statement, pattern: Pattern, match: number): Span[] {
  const { words, isProse, start } = statement;
  if (isProse && !/^\s*(?:[!#]|banner)/i.test(statement.text)) return runsOf(words, words);
  const command = words[0]?.text === 'no' ? 2 : 1;
  const values = words.slice(command).filter((word) => !isSpelledOut(word, pattern));
  const matched = values.filter(({ end }) => end > start + match);
  const hidden = [matched, values].find(({ length }) => length > 0) ?? words.slice(-1);
  return runsOf(hidden, words);
}

/** Words that stand side by side are one value. */
function runsOf(hidden: readonly Word[], words: readonly Word[]): Span[] {
  const runs: Span[] = [];
  const isHidden = new Set(hidden);
  for (const [at, word] of words.entries()) {
    if (!isHidden.has(word)) continue;
    const before = words[at - 1];
    const goesOn = before && isHidden.has(before) && !before.isQuoted && !word.isQuoted;
    runs.push({ start: (goesOn ? runs.pop() : word)?.start ?? 0, end: word.end });
  }
  return runs;
}

/**
 * The words from where the path first matches. Statements that share a path then share its hidden
 * words, so that they stay in one branch of the tree.
 */
function inPath({ words, opensBlock }: Statement, pattern: Pattern): Span[] {
  const first = words.findIndex((_, at) => pattern.search(pathText(words.slice(0, at + 1))) >= 0);
  const values = words.slice(first).filter((word) => !isSpelledOut(word, pattern));
  const hidden = values.length > 0 || opensBlock ? values : words.slice(-1);
  return hidden.filter(({ text }) => !/^[[\]]$/.test(text));
}

export function pathText(words: readonly Word[]): string {
  return words.map(({ text, isQuoted }) => (isQuoted ? `"${text}"` : text)).join(' ');
}
