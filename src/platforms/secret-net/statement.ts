/** A stretch of a text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A word of a statement. Its span leaves out its quotes. */
export interface Word extends Span {
  readonly text: string;
  readonly isQuoted: boolean;
}

/** A line of a configuration, as the net reads it. Its span holds all that may be hidden. */
export interface Statement extends Span {
  /** What a user's pattern is tried on. */
  readonly text: string;
  /** Those that begin before the statement's span belong to the blocks around it. */
  readonly words: readonly Word[];
  /** A comment or a banner, in which no word is a keyword. */
  readonly isProse?: boolean;
  /** More words follow, inside the block that it opens. */
  readonly opensBlock?: boolean;
}

/** How a platform writes its statements. */
export interface Notation {
  /**
   * - `line`: a value may run over several words, and may stand behind a form such as `7`.
   * - `path`: each word is a step down a tree, and a value is one word.
   * - `leaf`: a statement is one value, and the platform's rules judge its name.
   */
  readonly kind: 'line' | 'path' | 'leaf';
  /** It may leave out the statements of any line that `matters` turns down. */
  statements(text: string, matters: (line: string) => boolean): Iterable<Statement>;
  /** The value that a stretch of the text stands for. */
  unescape(text: string): string;
}

/** The lines of a text, each with its place. */
export function* linesIn(text: string): Generator<{ line: string; start: number }> {
  let start = 0;
  for (const line of text.split(/[\r\n]/)) {
    if (line !== '') yield { line, start };
    start += line.length + 1;
  }
}
