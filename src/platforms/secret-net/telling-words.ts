import { isPlaceholder } from '../../shared/placeholder.ts';
import { isDistinctive } from '../../shared/redact.ts';
import type { Notation, Span, Statement, Word } from './statement.ts';
import {
  ABOUT_SECRETS,
  ALGORITHM,
  BEFORE_KEY,
  BEFORE_ODD_KEY,
  BEFORE_PASSWORD,
  continuesPassword,
  FILE,
  FORMS,
  HARMLESS,
  isKeyword,
  isNaming,
  isOdd,
  NO_SECRET,
  NO_VALUE,
  NUMERIC,
  PROSE,
  QUALIFIERS,
} from './vocabulary.ts';

/** A secret's place, and the word before it that says how it is stored, if the span takes that in. */
export interface Catch extends Span {
  readonly form?: string | undefined;
}

/**
 * What the words so far announce. A `password` or a `key` is the next word that is no keyword. An
 * `odd key` is the next word only if that is odd. A `late key` is any odd word further on.
 */
type Expected = 'password' | 'key' | 'odd key' | 'late key';

/** Cisco's type 7: two digits, then pairs in hex. */
const TYPE_7 = /^[01]\d(?:[\dA-F]{2}){3,}$/;
const ENCODED =
  /^(?:(?:0x)?[\dA-Fa-f]{16,}|(?=.*\d)(?=.*[A-Z])(?=.*[a-z])[A-Za-z\d+/]{24,}={0,2})$/;
const PUBLIC_KEY = /^(?:ssh-(?:rsa|dss|ed25519|ecdsa)|ecdsa-sha2-nistp\d+)(?: |$)/;
/** A password such as `my-secret`, as against a keyword such as `key-string`. */
const OWN_COMPOUND = /^(?!key-|password-)[a-z]+-/;
const IN_PROSE =
  /(?<!\((?=secret:))\b(?:pass(?:wor)?d|pwd?|pass(?:phrase)?|secret|psk|token|key|community)(?: is| \d)?[ :]+["']?([^\s"']+)/dgi;

/** The words of a statement that its other words give away as secrets. */
export function toldIn(statement: Statement, kind: Notation['kind']): Catch[] {
  const { words, isProse, text } = statement;
  if (isProse || kind === 'leaf') return inProse(words);
  const prose = words.findIndex((word, at) => PROSE.has(word.text) && at < words.length - 1);
  const own = prose < 0 ? words : words.slice(0, prose);
  const isWhole = prose < 0 && !statement.opensBlock;
  const found = HARMLESS.test(text) ? [] : new Reader(own, kind, isWhole).catches();
  const quoted = own.filter((word) => word.isQuoted && /\s/.test(word.text));
  const inQuotes = quoted.flatMap((word) => {
    const isCommand = kind === 'line' && own[own.indexOf(word) - 1]?.text === 'command';
    const isRead = isCommand && !/^(?:do )?show /.test(word.text) && !HARMLESS.test(word.text);
    return [...(isRead ? new Reader(wordsOf(word), kind, true).catches() : []), ...inProse([word])];
  });
  return [...found, ...inProse(words.slice(own.length)), ...inQuotes];
}

/** The words of a command that another one quotes, as an event manager's applet does. */
function wordsOf({ text, start }: Word): Word[] {
  return Array.from(text.matchAll(/\S+/g), ({ 0: word, index }) => ({
    text: word,
    isQuoted: false,
    start: start + index,
    end: start + index + word.length,
  }));
}

/** In free text "password" announces nothing, so only a word that is no language counts. */
function inProse(words: readonly Word[]): Span[] {
  const own = words.filter(({ start }) => start >= 0);
  const offset = own[0]?.start ?? 0;
  const text = own.reduce((all, word) => all.padEnd(word.start - offset) + word.text, '');
  return Array.from(text.matchAll(IN_PROSE)).flatMap(({ 1: value = '', indices }) => {
    const [start = 0, end = 0] = indices?.[1] ?? [];
    const isSecret = isOdd(value) && /\d|[!#$%*+@^_]\w|[a-z][A-Z]/.test(value);
    return isSecret ? { start: offset + start, end: offset + end } : [];
  });
}

/** Reads one statement from left to right. */
class Reader {
  readonly #words: readonly Word[];
  readonly #isLine: boolean;
  readonly #last: number;
  /** The first word that shows the statement to be about secrets. */
  readonly #topic: number;
  /** Where a list of names opens, in a path. */
  readonly #list: number;
  readonly #isSnmp: boolean;
  readonly #hasKey: boolean;

  /** `isWhole` says that nothing follows the words. */
  constructor(words: readonly Word[], kind: Notation['kind'], isWhole: boolean) {
    this.#words = words;
    this.#isLine = kind === 'line';
    this.#last = isWhole ? words.length - 1 : Infinity;
    const list = this.#isLine ? -1 : words.findIndex(({ text }) => text === '[');
    this.#list = list < 0 ? Infinity : list;
    const topic = words.findIndex(({ text }, at) => ABOUT_SECRETS.test(text) && !this.#isName(at));
    this.#topic = topic < 0 ? Infinity : topic;
    this.#isSnmp = words.some(({ text }) =>
      /^(?:snmp(?:-server)?|rmon)$|snmp-(?:community|object)/.test(text),
    );
    this.#hasKey = words.some(({ text }) => text.endsWith('key'));
  }

  catches(): Catch[] {
    const catches: Catch[] = [];
    let expected: Expected | undefined;
    for (let at = 0; at < this.#words.length && !PUBLIC_KEY.test(this.#text(at)); at++) {
      const isHidden = isPlaceholder(this.#text(at));
      if (!isHidden && !this.#isSecret(at, expected)) {
        expected = this.#expectedBehind(at, expected);
        continue;
      }
      const last = expected === 'password' && !isHidden ? this.#endOfPassword(at) : at;
      if (!isHidden || this.#formAt(at - 1)) catches.push(this.#catch(at, last));
      // What is hidden may have been a keyword, with the secret behind it. SNMP has a list's name there.
      expected = expected && !this.#isSnmp ? 'odd key' : undefined;
      at = last;
    }
    return catches;
  }

  #expectedBehind(at: number, before: Expected | undefined): Expected | undefined {
    const text = this.#text(at);
    const announced = this.#announcedBy(at);
    if (announced === 'odd key' && before && before !== 'odd key') return 'late key';
    if (announced || !before) return announced;
    if (QUALIFIERS.has(text) || ALGORITHM.test(text) || this.#isNameOfKey(at)) return before;
    if (!this.#isLine || /(?:chain|list|profile)$/.test(text)) return undefined;
    if (NUMERIC.test(text) || FORMS.has(text)) return before;
    return before === 'odd key' ? undefined : 'late key';
  }

  #announcedBy(at: number): Expected | undefined {
    const before = this.#text(at - 1);
    // Keywords are in lower case, but the name of a variable says as much.
    const isVariable = /^(?:environment|option|env|set)$/.test(before) && at > 1;
    const text = isVariable ? this.#text(at).toLowerCase() : this.#text(at);
    if (this.#words[at]?.isQuoted || NO_SECRET.test(text) || this.#isName(at)) return undefined;
    if (BEFORE_PASSWORD.test(text)) return 'password';
    if (BEFORE_KEY.test(text)) return 'key';
    if (/^auth(?:entication)?$/.test(before) && /^(?:text|string|simple|plain)/.test(text)) {
      return 'key';
    }
    if (/^(?:cipher|authenticator)$/.test(text) && this.#hasKey) return 'key';
    if (/(?:^|-)community(?:-string|-map)?$/.test(text) && this.#isSnmp) {
      return 'key';
    }
    return BEFORE_ODD_KEY.test(text) ? 'odd key' : undefined;
  }

  #isSecret(at: number, expected: Expected | undefined): boolean {
    const [before, text] = [this.#text(at - 1), this.#text(at)];
    if (before === '7' && TYPE_7.test(text) && (at > this.#topic || /[A-F]/.test(text))) {
      return true;
    }
    if (
      at <= this.#topic ||
      /^--[a-z-]+$/.test(text) ||
      /^[[\]]?$/.test(text) ||
      ALGORITHM.test(text)
    ) {
      return false;
    }
    if (FORMS.has(text) || NUMERIC.test(text)) {
      return expected === 'password' && at === this.#last && /^\d{4,}$/.test(text);
    }
    if (expected !== 'password' && FILE.test(text)) return false;

    const isDue = expected === 'password' || expected === 'key';
    if (isDue && this.#words[at]?.isQuoted) return true;
    if (isDue && at === this.#last) return !NO_VALUE.has(text) && !this.#isLastOption(at, expected);
    if (isKeyword(text) || this.#isNameOfKey(at)) return false;
    if (this.#isLine && FORMS.has(before) && expected && !this.#announcedBy(at)) return true;
    if (this.#announcedBy(at) && !(isDue && OWN_COMPOUND.test(text))) return false;
    if (isNaming(before) && !this.#announcedBy(at - 1)) return false;
    if (ENCODED.test(text) || (FORMS.has(before) && this.#isLine && isOdd(text))) return true;

    const isOption = /^[a-z]+(?:-[a-z]+)+$/.test(text) && NUMERIC.test(this.#text(at + 1));
    return isDue && this.#isLine && !isOption ? true : expected !== undefined && isOdd(text);
  }

  /** As `prefer` is in `key 5 prefer`, and `level-2` in `md5 level-2`. */
  #isLastOption(at: number, expected: Expected): boolean {
    const before = this.#text(at - 1);
    const isAfterChoice = NUMERIC.test(before) || ALGORITHM.test(before);
    return expected === 'key' && isAfterChoice && isKeyword(this.#text(at));
  }

  /** As `top-secret` is in `route-map top-secret`, though `shared-secret` is a keyword anywhere. */
  #isName(at: number): boolean {
    const text = this.#text(at);
    const isCompound = /^[a-z]+-/.test(text) && !isKeyword(text);
    return at > this.#list || (isCompound && isNaming(this.#text(at - 1)));
  }

  /** As `S1` is in `secret S1 7 VALUE`. */
  #isNameOfKey(at: number): boolean {
    const [text, next, value] = [this.#text(at), this.#text(at + 1), this.#text(at + 2)];
    const isFormed = FORMS.has(next) && value !== '' && !isKeyword(value) && !NUMERIC.test(value);
    if (FORMS.has(this.#text(at - 1))) return false;
    if (this.#announcedBy(at + 2) && at + 2 !== this.#last) return false;
    const isPlain = !isDistinctive(text) || /^[\da-f]+$|^[a-z-]*\d{1,3}$/i.test(text);
    return this.#isLine && isPlain && (isFormed || isPlaceholder(next));
  }

  #endOfPassword(at: number): number {
    if (!this.#isLine || this.#words[at]?.isQuoted || this.#formAt(at - 1)) return at;
    let last = at;
    while (this.#words[last + 1]?.isQuoted === false && continuesPassword(this.#text(last + 1))) {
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
    return this.#isLine && at > this.#topic && text !== '0' && FORMS.has(text) ? text : undefined;
  }

  #text(at: number): string {
    return this.#words[at]?.text ?? '';
  }
}
