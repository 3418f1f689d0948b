import { placeholdersIn } from '../../shared/placeholder.ts';
import { isDistinctive } from '../../shared/redact.ts';
import type { Notation, Span, Statement, Word } from './statement.ts';
import {
  ABOUT_SECRETS,
  ALGORITHM,
  BEFORE_KEY,
  BEFORE_ODD_KEY,
  BEFORE_PASSWORD,
  continuesPassword,
  FORMS,
  HARMLESS,
  isKeyword,
  isOdd,
  NAMING,
  NO_SECRET,
  NUMERIC,
  PROSE,
  QUALIFIERS,
} from './vocabulary.ts';

/** A secret's place, and the word before it that says how it is stored, if the span takes that in. */
export interface Catch extends Span {
  readonly form?: string | undefined;
}

/** How sure it is that a secret follows a keyword. */
type Expected = 'password' | 'key' | 'odd key';

/** Cisco's type 7: two digits, then pairs in hex. */
const TYPE_7 = /^[01]\d(?:[\dA-F]{2}){3,}$/;
const ENCODED = /^(?:(?:0x)?[\da-f]{16,}|(?=.*\d)(?=.*[A-Z])[\w+/]{24,}={0,2})$/i;
const PUBLIC_KEY = /^(?:ssh-(?:rsa|dss|ed25519|ecdsa)|ecdsa-sha2-\w+)$/;
const IN_PROSE =
  /\b(?:pass(?:wor)?d|pwd?|pass(?:phrase)?|secret|psk|token|key|community)(?: is)?[ :]+["']?([^\s"']+)/dgi;

/** The words of a statement that its other words give away as secrets. */
export function toldIn(statement: Statement, kind: Notation['kind']): Catch[] {
  const { words, isProse, text } = statement;
  if (isProse || kind === 'leaf') return inProse(words);
  const prose = words.findIndex(
    (word, at) => PROSE.has(word.text) && !expectedBehind(words, at - 1),
  );
  const own = prose < 0 ? words : words.slice(0, prose);
  const found = HARMLESS.test(text) ? [] : new Reader(statement, own, kind).catches();
  const quoted = own.filter((word) => word.isQuoted && /\s/.test(word.text));
  return [...found, ...inProse(words.slice(own.length)), ...quoted.flatMap((it) => inProse([it]))];
}

/** In free text a word such as "password" promises nothing, so only an odd word behind it counts. */
function inProse(words: readonly Word[]): Span[] {
  const offset = words[0]?.start ?? 0;
  const text = words.reduce((all, word) => all.padEnd(word.start - offset) + word.text, '');
  return Array.from(text.matchAll(IN_PROSE)).flatMap(({ 1: value = '', indices }) => {
    const [start = 0, end = 0] = indices?.[1] ?? [];
    const isSecret = isOdd(value) && /[a-z]/i.test(value) && /[\d!#$%*+@^]./.test(`${value}.`);
    return isSecret && /\d|\W\w/.test(value) ? { start: offset + start, end: offset + end } : [];
  });
}

function expectedBehind(words: readonly Word[], at: number): Expected | undefined {
  const { text = '', isQuoted = false } = words[at] ?? {};
  const before = words[at - 1]?.text ?? '';
  if (isQuoted || NO_SECRET.test(text)) return undefined;
  // `route-map top-secret` names something, while `neighbor password` may not.
  if (NAMING.has(before) && /-/.test(text) && !/^(?:pre-)?shared-|^auth/.test(text)) {
    return undefined;
  }
  const keyword = /^[A-Z\d_]+$/.test(text) && before === 'environment' ? text.toLowerCase() : text;
  if (BEFORE_PASSWORD.test(keyword)) return 'password';
  if (BEFORE_KEY.test(keyword)) return 'key';
  if (/^auth(?:entication)?$/.test(before) && /^(?:text|string|simple|plain)/.test(text)) {
    return 'key';
  }
  if (/(?:^|-)community(?:-string|-name)?$/.test(text)) {
    return words.slice(0, at + 1).some((word) => /snmp|rmon/.test(word.text)) ? 'key' : undefined;
  }
  return BEFORE_ODD_KEY.test(text) ? 'odd key' : undefined;
}

/** Reads one statement from left to right. */
class Reader {
  readonly #statement: Statement;
  readonly #words: readonly Word[];
  readonly #kind: Notation['kind'];

  constructor(statement: Statement, words: readonly Word[], kind: Notation['kind']) {
    this.#statement = statement;
    this.#words = words;
    this.#kind = kind;
  }

  catches(): Catch[] {
    const catches: Catch[] = [];
    let isAboutSecrets = false;
    /** What the last keyword announced, until its value is found. */
    let expected: Expected | undefined;
    for (let at = 0; at < this.#words.length; at++) {
      const text = this.#text(at);
      if (PUBLIC_KEY.test(text)) break;
      const next = expectedBehind(this.#words, at);
      const isValue = expected === 'password' && this.#isLast(at) && !isKeyword(text);
      if (next && !isValue) {
        expected = next === 'odd key' ? (expected ?? next) : next;
        if (next === 'odd key' && expected === 'password') expected = 'key';
      } else if (isPlaceholder(text)) {
        if (this.#formAt(at - 1)) catches.push(this.#catch(at, at));
        expected = undefined;
      } else if (this.#isSecret(at, expected, isAboutSecrets)) {
        const last = expected === 'password' ? this.#endOfPassword(at) : at;
        catches.push(this.#catch(at, last));
        [at, expected] = [last, undefined];
      } else if (expected && !this.#isPassedOver(at)) {
        expected = 'odd key';
      }
      isAboutSecrets ||= ABOUT_SECRETS.test(text) && !NAMING.has(this.#text(at - 1));
    }
    return catches;
  }

  #isSecret(at: number, expected: Expected | undefined, isAboutSecrets: boolean): boolean {
    const text = this.#text(at);
    const before = this.#text(at - 1);
    if (before === '7' && TYPE_7.test(text) && (isAboutSecrets || /[A-F]/.test(text))) return true;
    if (this.#words[at]?.isQuoted && expected && expected !== 'odd key') return text !== '';
    if (isKeyword(text) || /^[[\]]$/.test(text)) return false;
    if (NUMERIC.test(text)) {
      return expected === 'password' && /^\d{4,}$/.test(text) && this.#isLast(at);
    }
    if (!isAboutSecrets || this.#isNameOfKey(at) || FORMS.has(text)) return false;
    if (this.#kind === 'line' && FORMS.has(before) && expected && this.#isLast(at)) return true;
    if (NAMING.has(before) && !expectedBehind(this.#words, at - 1)) return false;
    if (ENCODED.test(text) || (FORMS.has(before) && isOdd(text))) return true;
    if (expected === undefined) return false;
    const mayBeKeyword =
      expected === 'odd key' ||
      (this.#kind === 'path' && !this.#isLast(at)) ||
      (/^[a-z]+(?:-[a-z]+)+$/.test(text) && NUMERIC.test(this.#text(at + 1)));
    return mayBeKeyword ? isOdd(text) : true;
  }

  /** As `S1` is in `secret S1 7 VALUE`. */
  #isNameOfKey(at: number): boolean {
    const [text, next, value] = [this.#text(at), this.#text(at + 1), this.#text(at + 2)];
    const isFormed = FORMS.has(next) && value !== '' && !isKeyword(value) && !NUMERIC.test(value);
    const isPlain = !isDistinctive(text) || text.length < 10 || /^[\da-f]+$/i.test(text);
    return this.#kind === 'line' && isPlain && (isFormed || isPlaceholder(next));
  }

  #isPassedOver(at: number): boolean {
    const text = this.#text(at);
    const isPassed = QUALIFIERS.has(text) || FORMS.has(text) || ALGORITHM.test(text);
    // Behind the number of a key come options as often as the key.
    return isPassed && !(/^\d+$/.test(text) && this.#kind === 'path');
  }

  #endOfPassword(at: number): number {
    if (this.#kind !== 'line' || this.#words[at]?.isQuoted || this.#formAt(at - 1)) return at;
    let last = at;
    while (!this.#isLast(last) && !this.#words[last + 1]?.isQuoted) {
      if (!continuesPassword(this.#text(last + 1))) break;
      last++;
    }
    return last;
  }

  #catch(first: number, last: number): Catch {
    const form = this.#words[first]?.isQuoted ? undefined : this.#formAt(first - 1);
    const start = this.#words[form ? first - 1 : first]?.start ?? 0;
    return { start, end: this.#words[last]?.end ?? 0, form };
  }

  /** A `0` stays in the line, since some commands need it. */
  #formAt(at: number): string | undefined {
    const text = this.#text(at);
    const isAbout = this.#words.slice(0, at).some((word) => ABOUT_SECRETS.test(word.text));
    return this.#kind === 'line' && text !== '0' && FORMS.has(text) && isAbout ? text : undefined;
  }

  #isLast(at: number): boolean {
    return at === this.#words.length - 1 && !this.#statement.opensBlock;
  }

  #text(at: number): string {
    return this.#words[at]?.text ?? '';
  }
}

function isPlaceholder(text: string): boolean {
  return text.startsWith('(') && placeholdersIn(text)[0] === text;
}
