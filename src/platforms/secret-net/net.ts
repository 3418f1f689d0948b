import type { SecretPatterns } from '../../intent/inventory.ts';
import {
  type FoundSecret,
  isPlaceholder,
  PLACEHOLDER,
  REDACTED,
} from '../../shared/placeholder.ts';
import { Echoes } from './echoes.ts';
import { MAY_HOLD_SHAPE, privateKeysIn, secretShapesIn } from './shapes.ts';
import type { Notation, Span, Statement } from './statement.ts';
import { type Catch, toldIn } from './telling-words.ts';
import { UserPatterns } from './user-patterns.ts';
import { ABOUT_SECRETS } from './vocabulary.ts';

const SUSPECT = new RegExp(
  `${ABOUT_SECRETS.source}|${MAY_HOLD_SHAPE.source}|\\bpw\\b| 7 [01]`,
  'i',
);

const EXPRESSION = /\{\{.*?\}\}|\{ ?secret: \w+ ?\}/g;
const MASK = '(redacted:0)';

const NO_PATTERNS: SecretPatterns = { hide: [], show: [] };

/** Where the net found a secret, and whether that was its own guess or the user's word. */
export interface Place {
  /** Where it stands in the text given. */
  readonly source: number;
  /** Where its placeholder will stand in the result. */
  readonly offset: number;
  readonly isGuess: boolean;
}

type Found = Catch & { readonly isGuess: boolean };

/**
 * The net behind a platform's rules. It reads text in which the rules have left placeholders, and
 * hides what may be a secret by its shape, by the words before it, or because a rule found the same
 * value elsewhere. Text that has been through it once passes it unchanged.
 */
export class SecretNet {
  readonly #notation: Notation;
  readonly #patterns: UserPatterns;
  readonly #echoes = new Echoes();

  constructor(notation: Notation, patterns: SecretPatterns = NO_PATTERNS) {
    this.#notation = notation;
    this.#patterns = new UserPatterns(patterns);
  }

  get kind(): Notation['kind'] {
    return this.#notation.kind;
  }

  /** Notes a value that a rule has found, as the configuration writes it. */
  remember(value: string): void {
    this.#echoes.add(value);
  }

  conceal(text: string, hide: (secret: FoundSecret, place: Place) => string): string {
    let result = '';
    let done = 0;
    for (const { start, end, form, isGuess } of merged(this.#find(text))) {
      const written = text.slice(start + (form?.length ?? 0), end);
      const value = this.#notation.unescape(form ? written.trimStart() : written);
      result += text.slice(done, start);
      result += hide({ value, form }, { source: start, offset: result.length, isGuess });
      done = end;
    }
    return result + text.slice(done);
  }

  /** The numbers of the lines that hold a literal secret, in text that the rules have been over. */
  linesWithLiterals(text: string): number[] {
    const lines: number[] = [];
    let [line, counted] = [1, 0];
    this.conceal(text, ({ value }, { source }) => {
      line += text.slice(counted, source).split(/\r{0,2}\n|\r/).length - 1;
      counted = source;
      if (!isPlaceholder(value)) lines.push(line);
      return REDACTED;
    });
    return [...new Set(lines)];
  }

  /** For one line of a user's file, in which a template's expression stands for a value. */
  redactLine(line: string): string {
    const expressions = line.match(EXPRESSION) ?? [];
    const masked = line.replace(EXPRESSION, () => MASK);
    const concealed = this.conceal(masked, ({ value, form }) =>
      isPlaceholder(value) ? [form, value].filter(Boolean).join(' ') : REDACTED,
    );
    return concealed.replaceAll(MASK, () => expressions.shift() ?? REDACTED);
  }

  #find(text: string): Found[] {
    // Most lines that speak of secrets hold none, and stand on every port.
    const cleared = new Set<string>();
    const matters = (line: string): boolean =>
      (SUSPECT.test(line) || this.#echoes.mayBeIn(line) || this.#patterns.hides(line)) &&
      !cleared.has(line);
    const found = privateKeysIn(text).map((span): Found => ({ ...span, isGuess: true }));
    for (const statement of this.#notation.statements(text, matters)) {
      const asked = this.#patterns.hiddenIn(statement, this.#notation.kind);
      const guessed = this.#guess(statement, text);
      if (asked.length + guessed.length === 0) {
        if (!statement.isProse) cleared.add(statement.text);
        continue;
      }
      const fit = (spans: readonly Catch[]): Catch[] => fitted(spans, statement, text);
      const guesses = this.#patterns.shows(statement) ? [] : fit(guessed);
      for (const span of guesses) found.push({ ...span, isGuess: true });
      for (const { start, end } of fit(asked)) found.push({ start, end, isGuess: false });
    }
    return found;
  }

  #guess(statement: Statement, text: string): Catch[] {
    const { start, end, words } = statement;
    // A shape must not reach from one word of a path into the next, nor take a quote along.
    const parts = this.#notation.kind === 'path' ? words : [{ start, end }];
    const shapes = parts.flatMap((part) =>
      secretShapesIn(text.slice(Math.max(part.start, 0), Math.max(part.end, 0))).map((span) =>
        shifted(span, part.start),
      ),
    );
    return [
      ...shapes,
      ...toldIn(statement, this.#notation.kind),
      ...this.#echoes.in(statement, text),
    ];
  }
}

function shifted({ start, end }: Span, by: number): Span {
  return { start: start + by, end: end + by };
}

/** The spans that lie in the statement, less the placeholders that stand there already. */
function fitted(spans: readonly Catch[], statement: Statement, text: string): Catch[] {
  const taken = Array.from(
    text.slice(statement.start, statement.end).matchAll(PLACEHOLDER),
    ({ 0: found, index }) => shifted({ start: index, end: index + found.length }, statement.start),
  );
  return spans.flatMap((span) => {
    if (span.start < statement.start || span.end <= span.start) return [];
    const inside = taken.filter(({ start, end }) => start < span.end && end > span.start);
    if (inside.length === 0 || span.form !== undefined) return span;
    const starts = [span.start, ...inside.map(({ end }) => end)];
    return starts.flatMap((start, at) => {
      const piece = text.slice(start, Math.max(start, inside[at]?.start ?? span.end));
      const from = start + piece.length - piece.trimStart().length;
      return /^(?:\W*|\$0\$)$/.test(piece) ? [] : { start: from, end: from + piece.trim().length };
    });
  });
}

/** In order, with those that overlap made one. */
function merged(found: readonly Found[]): Found[] {
  const result: Found[] = [];
  for (const span of found.toSorted((one, other) => one.start - other.start)) {
    const last = result.at(-1);
    if (!last || last.end <= span.start) result.push(span);
    else result[result.length - 1] = { ...last, end: Math.max(last.end, span.end) };
  }
  return result;
}
