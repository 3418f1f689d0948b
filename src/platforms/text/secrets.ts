import { type FoundSecret, type Hide, REDACTED, type Spelling } from '../../shared/placeholder.ts';
import { continuesPassword, isKeyword as isOption } from '../secret-net/vocabulary.ts';
import { abbreviates, wordsOf } from './words.ts';

/**
 * Where a line holds a secret. `after` is the words before it, from the start of the line: keywords
 * (`a|b` for a choice), `*` for any one word, `...` for any number, and `[a]` or `[a *]` for words
 * that are passed over if they are there. A line may match several rules.
 */
export interface SecretRule {
  readonly after: string;
  /** The words that may stand before the value to say how it is stored. */
  readonly forms?: readonly string[];
  /** It is a secret only behind one of the `forms`, and its keyword is written in full. */
  readonly formed?: boolean;
  /** What looks like a form may be the number of a key, with the command's options behind it. */
  readonly numbered?: boolean;
  /** Lines for which it does not hold. */
  readonly unless?: RegExp;
  /** The secret is part of a word from here on: the second of the two groups that start it. */
  readonly inside?: RegExp;
  /** Words that in this place are keywords, not the secret. */
  readonly except?: readonly string[];
  /** The secret is the rest of the line, spaces included. */
  readonly toEnd?: boolean;
  /** Double quotes around the value are not part of it. */
  readonly quoted?: boolean;
  /** Only beneath a top-level line that matches: a bare `key` under `tacacs server`. */
  readonly within?: RegExp;
}

/** Lines of free text, in which no word is a keyword. */
const PROSE = /^\s*(?:\d+ )?(?:description|remark) /;

interface Step {
  readonly choices: readonly string[];
  /** How many words it passes over, if it is optional. */
  readonly optional?: number;
  /** It is the keyword before the secret, whose first part may be another: `key` in `key-string`. */
  readonly isLast?: boolean;
}

interface Compiled extends SecretRule {
  readonly steps: readonly Step[];
}

interface Word {
  readonly text: string;
  readonly lower: string;
  readonly start: number;
}

interface Span {
  readonly start: number;
  readonly end: number;
  readonly value: string;
  readonly form: string | undefined;
  readonly hasZero?: boolean;
  readonly isQuoted?: boolean;
}

export class SecretFinder {
  readonly #rules: readonly Compiled[];
  /** Passes every line that a rule could match, and few others. */
  readonly #suspect: RegExp;
  readonly #byStart = new Map<string, readonly Compiled[]>();

  constructor(rules: readonly SecretRule[]) {
    this.#rules = rules.map((rule) => ({
      ...rule,
      steps: stepsOf(rule.after),
    }));
    const lastKeywords = this.#rules.flatMap(
      ({ steps }) => steps.findLast(isKeyword)?.choices ?? [],
    );
    const starts = new Set(lastKeywords.map((word) => word.slice(0, 2)));
    this.#suspect = new RegExp(`(?:^|[ \\t\\uFEFF])(?:${[...starts].join('|')})`, 'i');
  }

  /** `hide` also gets the number of the line. */
  conceal(
    text: string,
    hide: (secret: FoundSecret, line: number, spelling?: Spelling) => string,
  ): string {
    let sections: Compiled[] = [];
    let wasIndented = false;
    const scoped = this.#rules.filter(({ within }) => within);
    const parts = text.split(/(\r{0,2}\n|\r)/);
    return parts
      .map((line, index) => {
        if (index % 2 === 1) return line;
        // In text without indentation a section's end cannot be seen, so it lasts until a `!`.
        const opened = scoped.filter(({ within }) => within?.test(line.trimStart()));
        const ends = wasIndented ? /^\S/.test(line) : /^(?:!|exit\b)/.test(line);
        if (opened.length > 0 || ends) sections = opened;
        wasIndented = /^\s/.test(line);
        if (!this.#suspect.test(line) || PROSE.test(line)) return line;
        const words = wordsIn(line);
        const from = words[0]?.lower === 'no' ? 1 : 0;
        const spans = [...this.#startingWith(words[from]), ...sections].flatMap((rule) =>
          spansOf(rule, line, words, from),
        );
        return replaced(line, spans, (secret, spelling) => hide(secret, index / 2 + 1, spelling));
      })
      .join('');
  }

  /** The rules that hold in any section and that a line's first two letters leave possible. */
  #startingWith(word: Word | undefined): readonly Compiled[] {
    const start = word?.lower.slice(0, 2) ?? '';
    const mayFit = (step: Step | undefined): boolean =>
      !step || !isKeyword(step) || step.choices.some((one) => one.startsWith(start));
    const rules =
      this.#byStart.get(start) ??
      this.#rules.filter(({ within, steps }) => !within && mayFit(steps[0]));
    this.#byStart.set(start, rules);
    return rules;
  }

  /** For a line of any file, where a command may start at any word. */
  redactLine(line: string): string {
    const words = wordsIn(line).map((word) => ({
      ...word,
      lower: word.lower.replace(/^["']/, ''),
    }));
    const spans = this.#rules.flatMap((rule) =>
      spansOf({ ...rule, steps: [stepOf('...'), ...rule.steps] }, line, words, 0),
    );
    return replaced(line, spans, ({ value }) =>
      /^(?:\{|\(secret:)/.test(value) ? value : REDACTED,
    );
  }
}

function stepsOf(after: string): Step[] {
  const steps = (after.match(/\[.*?\]|\S+/g) ?? []).map(stepOf);
  const last = steps.findLast(isKeyword);
  return steps.map((step) => (step === last ? { ...step, isLast: true } : step));
}

function stepOf(written: string): Step {
  if (!written.startsWith('[')) return { choices: written.split('|') };
  const words = wordsOf(written.slice(1, -1));
  return { choices: words[0]?.split('|') ?? [], optional: words.length };
}

function isKeyword({ choices: [word], optional }: Step): boolean {
  return word !== '*' && word !== '...' && optional === undefined;
}

function wordsIn(line: string): Word[] {
  return [...line.matchAll(/[^ \t\uFEFF]+/g)].map(({ 0: text, index: start }) => ({
    text,
    lower: text.toLowerCase(),
    start,
  }));
}

function spansOf(rule: Compiled, line: string, words: readonly Word[], from: number): Span[] {
  // The places that the steps so far can reach, in rising order.
  let places = [from];
  for (const step of rule.steps) {
    const { choices, optional } = step;
    const [first] = places;
    if (first === undefined) return [];
    const fitting = (at: number): boolean => fits(words[at], step, rule.formed);
    if (choices[0] === '...') places = [...words.keys()].slice(first);
    else if (optional === undefined) places = places.filter(fitting).map((at) => at + 1);
    else places = places.map((at) => (fitting(at) && words[at + optional] ? at + optional : at));
  }
  const { inside, unless } = rule;
  if (places.length > 0 && unless?.test(line)) return [];
  if (inside) return words.slice(places[0] ?? Infinity).flatMap((word) => spanIn(word, inside));
  return places.flatMap((at) => spanAt(rule, line, words, at) ?? []);
}

function fits(word: Word | undefined, { choices, isLast }: Step, inFull = false): boolean {
  if (!word) return false;
  if (choices[0] === '*' || choices.includes(word.lower)) return true;
  const isLongEnough = (keyword: string): boolean =>
    word.lower.length > Math.max(1, isLast ? keyword.indexOf('-') : 0);
  return !inFull && choices.some((one) => abbreviates(word.lower, one) && isLongEnough(one));
}

function spanIn({ text, start }: Word, pattern: RegExp): Span[] {
  const [, before = '', value] = pattern.exec(text) ?? [];
  if (value === undefined) return [];
  const from = start + before.length;
  return [{ start: from, end: from + value.length, value, form: undefined }];
}

function spanAt(
  rule: Compiled,
  line: string,
  words: readonly Word[],
  at: number,
): Span | undefined {
  const first = words[at];
  if (!first || rule.except?.includes(first.lower)) return undefined;
  const formed = rule.forms?.includes(first.lower) ? words[at + 1] : undefined;
  if (rule.formed && !formed) return undefined;
  const { text, start } = formed ?? first;
  const isOptionOfKey = isOption(text) || rule.forms?.includes(text);
  if (rule.numbered && isOptionOfKey && words[at + 2]) return undefined;

  const hasZero = formed !== undefined && first.lower === '0';
  const found = { start: first.start, form: formed && !hasZero ? first.lower : undefined, hasZero };
  const closing = rule.quoted && text.startsWith('"') ? line.indexOf('"', start + 1) : -1;
  if (closing >= 0 && line.charAt(closing + 1).trim() === '') {
    return { ...found, end: closing + 1, value: line.slice(start + 1, closing), isQuoted: true };
  }
  const last = rule.formed && hasZero ? lastOfPassword(words, at + 1) : { text, start };
  const end = rule.toEnd ? line.trimEnd().length : last.start + last.text.length;
  return { ...found, end, value: line.slice(start, end) };
}

/** In a command that no rule describes, a password in the clear may have spaces in it. */
function lastOfPassword(words: readonly Word[], at: number): Pick<Word, 'text' | 'start'> {
  const next = words.findIndex(({ text }, index) => index > at && !continuesPassword(text));
  return words[(next < 0 ? words.length : next) - 1] ?? { text: '', start: 0 };
}

function replaced(line: string, spans: Span[], hide: Hide): string {
  let result = '';
  let done = 0;
  for (const span of spans.sort((one, other) => one.start - other.start)) {
    const { start, end, value, form, hasZero = false, isQuoted = false } = span;
    if (start < done) continue;
    result += line.slice(done, start);
    const spelling = { before: result, hasZero, isQuoted };
    result += hide(form === undefined ? { value } : { value, form }, spelling);
    done = end;
  }
  return result + line.slice(done);
}
