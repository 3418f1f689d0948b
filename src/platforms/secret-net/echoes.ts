import { escapeRegExp } from '../../shared/redact.ts';
import type { Span, Statement } from './statement.ts';
import { isOdd, PROSE } from './vocabulary.ts';

/** Where SNMP repeats a community under another keyword. */
const BEFORE_COMMUNITY =
  /^(?:group|user|security-name|securityname|snmp-community|community(?:-\w+)?)$/;
const LONG_WORD = 8;

/**
 * Finds the values that a rule has found, wherever else they stand. An odd value counts anywhere.
 * One such as `public` or `cisco` may be a keyword, and to hide that would both break the statement
 * and give the value away. So it counts only where SNMP repeats it and, if it is long, in free text.
 */
export class Echoes {
  readonly #odd = new Set<string>();
  readonly #plain = new Set<string>();
  #anywhere: RegExp | undefined;

  /** Takes a value as the configuration writes it. */
  add(value: string): void {
    const values = isOdd(value) ? this.#odd : this.#plain;
    // A hash is found by its shape.
    if (values.has(value) || /^\$\w+\$|^$|[\r\n]/.test(value)) return;
    values.add(value);
    this.#anywhere = undefined;
  }

  mayBeIn(line: string): boolean {
    if (this.#odd.size > 0 && line.search(this.#pattern()) >= 0) return true;
    if (this.#plain.size === 0 || !/snmp|security-?name|description|remark/i.test(line)) {
      return false;
    }
    return line.split(/[\s"<>;]+/).some((word) => this.#plain.has(word));
  }

  /** `source` is the text that holds the statement. */
  in({ words, start, end, text }: Statement, source: string): Span[] {
    const matches = this.#odd.size > 0 ? source.slice(start, end).matchAll(this.#pattern()) : [];
    const odd = Array.from(matches, ({ 0: value, index }) => ({
      start: start + index,
      end: start + index + value.length,
    })).filter((span) => !/[A-Za-z\d]/.test(source.charAt(span.start - 1)));
    const prose = words.findIndex((word) => PROSE.has(word.text));
    const plain = words.filter((word, at) => {
      if (!this.#plain.has(word.text)) return false;
      if (prose >= 0 && at > prose) return word.text.length >= LONG_WORD;
      const keyword = words[at - 1]?.text ?? /[\w-]+/.exec(text)?.[0] ?? '';
      return /snmp|security-?name/i.test(text) && BEFORE_COMMUNITY.test(keyword.toLowerCase());
    });
    return [...odd, ...plain];
  }

  #pattern(): RegExp {
    if (this.#anywhere) return this.#anywhere;
    const values = [...this.#odd].sort((one, other) => other.length - one.length).map(escapeRegExp);
    this.#anywhere = new RegExp(`(?:${values.join('|')})(?![A-Za-z\\d])`, 'g');
    return this.#anywhere;
  }
}
