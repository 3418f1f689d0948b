import { ANSWERS, WALKING_ANSWERS } from './answers.ts';
import type { Token } from './tags.ts';
import { INSTEAD, MISSING, SEE } from './watch.ts';
import type { Purpose, Use } from './watch.ts';

/** What a template says, whether or not it comes to run. */
export interface Mentions {
  readonly names: Set<string>;
  /** The names that it gives values to. */
  readonly assigned: Set<string>;
  /** The keys of each map that it writes out, in their order. */
  readonly keyOrders: string[][];
}

interface Term {
  readonly text: string;
  /** As it was written, if it only looks a value up, as `a.b[0]` does. */
  readonly lookup?: string;
  /** False where it cannot be a map. */
  readonly mayBeMap?: boolean;
  /** True where it is sure to be text. */
  readonly isText?: boolean;
}

const words = (list: string): ReadonlySet<string> => new Set(list.split(' '));

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const KEYWORDS = words('and or not if else in is');
const ARITHMETIC = words('+ - * / // % ** ~');
const ORDERINGS = words('< <= > >=');
const COMPARISONS = words('== != < <= > >= in');
const CONSTANTS = words('true false none True False None');

/** Arguments are written out twice, so brackets in brackets could double without end. */
const LONGEST = 100_000;

/** Filters by what they do with their input. */
const TAKES_UNDEFINED = words('default d');
const WALKS = words('batch chain first join last list map reject reverse select slice unique');
const GIVES_TEXT = words('capitalize indent join lower replace string title trim upper');
const PICKS = words('attr d default first last');
const USES: ReadonlyMap<string, Use> = new Map([
  ...['e', 'escape', 'indent', 'replace', 'split', 'string', 'trim'].map(
    (name) => [name, 'text'] as const,
  ),
  ...['groupby', 'rejectattr', 'selectattr', 'sort'].map((name) => [name, 'attribute'] as const),
  ['join', 'texts'],
  ['pprint', 'dump'],
  ['tojson', 'dump'],
]);

/**
 * Rewrites the inside of one tag. What it does not know, it passes on for the engine to judge.
 *
 * A value that goes through JavaScript loses its kind: 2.0 comes back as 2, and an undefined as
 * none. So `select` shows a copy to a test, and the value itself stays in the engine.
 */
export class Expressions {
  readonly #tokens: readonly Token[];
  readonly #mentions: Mentions;
  readonly #addSite: (purpose: Purpose) => number;
  #next = 0;

  constructor(tokens: readonly Token[], mentions: Mentions, addSite: (purpose: Purpose) => number) {
    this.#tokens = tokens;
    this.#mentions = mentions;
    this.#addSite = addSite;
  }

  output(isWhole: boolean): string {
    const term = this.#sequence();
    const { text, lookup } = term;
    if (text === '' || term.isText) return text;
    const site = this.#addSite(isWhole ? { use: 'value', subject: lookup } : { use: 'print' });
    if (isWhole) return `[(${text})]|select('${SEE}', ${site})|first`;
    // Ansible prints nothing for none.
    return unlessPlain(
      term,
      `([(${text})]|reject('none')|select('${SEE}', ${site}) or [''])|first`,
    );
  }

  statement(): string {
    const keyword = this.#take();
    if (keyword === 'for') {
      const targets = this.#targets('in');
      const items = this.#walked(this.#sequence(['if', 'recursive']));
      return `for ${targets} ${items} ${this.#take()} ${this.#sequence().text}`;
    }
    if (keyword === 'set') return `set ${this.#targets('=')} ${this.#sequence().text}`;
    if (['if', 'elif', 'with', 'do'].includes(keyword)) {
      return `${keyword} ${this.#sequence().text}`;
    }
    for (const { kind, text } of this.#tokens.slice(1)) {
      if (kind === 'name') this.#mentions.names.add(text);
    }
    return this.#tokens.map(({ text }) => text).join(' ');
  }

  #peek(ahead = 0): string {
    return this.#tokens[this.#next + ahead]?.text ?? '';
  }

  #take(): string {
    return this.#tokens[this.#next++]?.text ?? '';
  }

  #written(start: number): string[] {
    return this.#tokens.slice(start, this.#next).map(({ text }) => text);
  }

  /** The names before `end`, and `end` itself. A `set` with a body has filters there instead. */
  #targets(end: string): string {
    const taken: string[] = [];
    while (this.#peek() && taken.at(-1) !== end) {
      const isArgument = taken.includes('|');
      this.#mentions[isArgument ? 'names' : 'assigned'].add(this.#peek());
      taken.push(this.#take());
    }
    return taken.join(' ');
  }

  /** Comparisons, and the commas, colons and words between them. */
  #sequence(ends: readonly string[] = [], needsValues = false): Term {
    const terms: Term[] = [];
    while (this.#peek() && !ends.includes(this.#peek())) {
      if (this.#peek(1) === '=') terms.push({ text: `${this.#take()}${this.#take()}` });
      else if (!this.#startsOperand()) terms.push({ text: this.#take() });
      else if (needsValues || terms.at(-1)?.text === 'not') {
        terms.push({ text: this.#defined(this.#comparison()) });
      } else terms.push(this.#comparison());
    }
    const [only] = terms;
    if (only && terms.length === 1) return only;
    return { text: terms.map(({ text }) => text).join(' ') };
  }

  #startsOperand(): boolean {
    const token = this.#tokens[this.#next];
    if (token?.kind === 'symbol') return '([{-+'.includes(token.text);
    return token !== undefined && !KEYWORDS.has(token.text);
  }

  #comparison(): Term {
    let left = this.#arithmetic();
    const links: string[] = [];
    while (COMPARISONS.has(this.#peek()) || (this.#peek() === 'not' && this.#peek(1) === 'in')) {
      const operator = this.#peek() === 'not' ? `${this.#take()} ${this.#take()}` : this.#take();
      const right = this.#arithmetic();
      if (ORDERINGS.has(operator)) {
        const partner = this.#addSite({ use: 'keep', subject: left.lookup });
        const site = this.#addSite({ use: 'order', subject: right.lookup, partner });
        links.push(`${shown(left.text, partner)} ${operator} ${shown(right.text, site)}`);
      } else {
        const other = operator.endsWith('in') ? right.text : this.#defined(right);
        links.push(`${this.#defined(left)} ${operator} ${other}`);
      }
      left = right;
    }
    // `1 < x < 9` compares x twice in Jinja. MiniJinja would compare a truth value with 9.
    return links.length === 0 ? left : { text: `(${links.join(' and ')})`, mayBeMap: false };
  }

  #arithmetic(): Term {
    const first = this.#filtered();
    if (!ARITHMETIC.has(this.#peek())) return first;
    const joined = (term: Term, before?: string): string =>
      before === '~' || this.#peek() === '~' ? this.#used(term, 'text') : term.text;
    let text = joined(first);
    let isText = true;
    while (ARITHMETIC.has(this.#peek())) {
      const operator = this.#take();
      text += ` ${operator} ${joined(this.#filtered(), operator)}`;
      isText &&= operator === '~';
    }
    return { text, mayBeMap: false, isText };
  }

  /** An operand with its filters and tests. */
  #filtered(): Term {
    let term = this.#operand();
    while (this.#peek() === '|' || this.#peek() === 'is') {
      term = this.#take() === '|' ? this.#filter(term) : this.#test(term);
    }
    return term;
  }

  #filter(input: Term): Term {
    const name = this.#take();
    const args = this.#peek() === '(' ? this.#bracketed(!TAKES_UNDEFINED.has(name)).text : '';
    const use = USES.get(name);
    let text = input.text;
    if (use) text = this.#used(input, use, use === 'attribute' ? args : '');
    else if (!TAKES_UNDEFINED.has(name)) text = this.#defined(input);
    if (WALKS.has(name) && input.mayBeMap !== false) text = this.#swapped(text, { use: 'walk' });
    text = this.#called(text, `|${name}`, args);
    return { text, mayBeMap: PICKS.has(name), isText: GIVES_TEXT.has(name) };
  }

  #test(input: Term): Term {
    const name = this.#peek() === 'not' ? `${this.#take()} ${this.#take()}` : this.#take();
    const hasArgument = this.#startsOperand() && this.#peek() !== 'recursive';
    const argument = hasArgument ? this.#operand().text : '';
    return { text: `${input.text} is ${name} ${argument}`, mayBeMap: false };
  }

  #operand(): Term {
    const start = this.#next;
    let text = '';
    while (this.#peek() === '-' || this.#peek() === '+') text += this.#take();
    const head = this.#tokens[this.#next];
    const isName = head?.kind === 'name' && !CONSTANTS.has(head.text);
    if (isName) this.#mentions.names.add(head.text);
    let isLookup = isName && text === '';
    if (head?.text === '{' || (head?.text === 'dict' && this.#peek(1) === '(')) this.#noteKeys();
    text += Object.hasOwn(CLOSERS, this.#peek()) ? this.#bracketed().text : this.#take();
    // Strings side by side are one string.
    while (head?.kind === 'literal' && /^["']/.test(this.#peek())) text += ` ${this.#take()}`;

    let mayBeMap = true;
    while (['.', '[', '('].includes(this.#peek())) {
      const method = this.#peek() === '.' ? `${this.#take()}${this.#take()}` : '';
      const isCall = this.#peek() === '(';
      mayBeMap = !(isCall && (text === 'range' || WALKING_ANSWERS.has(method)));
      if (isCall) text = this.#called(text, method, this.#bracketed().text);
      else text += method || this.#bracketed().text;
      isLookup &&= !isCall;
    }
    const written = this.#written(start);
    if (written.length === 1 && /^["']/.test(text)) return { text, mayBeMap: false, isText: true };
    const lookup = isLookup && !written.includes('(') ? written.join('') : undefined;
    return { text, lookup, mayBeMap };
  }

  #bracketed(needsValues = false): Term {
    const start = this.#next;
    const opener = this.#take();
    const { text } = this.#sequence([CLOSERS[opener] ?? ''], needsValues);
    const whole = `${opener}${text}${this.#take()}`;
    return { text: whole.length > LONGEST ? this.#written(start).join(' ') : whole };
  }

  /** Notes the keys of the `{"a": 1}` or `dict(a=1)` that starts here. */
  #noteKeys(): void {
    const keys: string[] = [];
    let depth = 0;
    for (let at = this.#peek() === 'dict' ? 1 : 0; this.#peek(at); at++) {
      const text = this.#peek(at);
      if (/^[([{]$/.test(text)) depth++;
      else if (/^[)\]}]$/.test(text) && --depth === 0) break;
      else if (depth === 1 && /^[:=]$/.test(this.#peek(at + 1))) {
        keys.push(text.replace(/^["'](.*).$/s, '$1'));
      }
    }
    this.#mentions.keyOrders.push(keys);
  }

  /** A filter or a method. Where Ansible's answer is known to differ, it replaces the engine's. */
  #called(input: string, name: string, args: string): string {
    if (!ANSWERS.has(name)) return `${input}${name}${args}`;
    const partner = this.#addSite({ use: 'keep' });
    const call = `${shown(input, partner, args)}${name}${args}`;
    return this.#swapped(call, { use: 'answer', name, partner }, name === '|round');
  }

  /** A long list is not copied out only to learn that it is no map. */
  #walked({ text, lookup, mayBeMap }: Term): string {
    if (mayBeMap === false || text === '') return text;
    const swapped = this.#swapped(`(${text})`, { use: 'walk' });
    return lookup ? `(${swapped} if ${text} is mapping else ${text})` : swapped;
  }

  #swapped(text: string, purpose: Purpose, isFloat = false): string {
    const instead = `${INSTEAD}()${isFloat ? "|map('float')" : ''}`;
    return `([${text}]|select('${SEE}', ${this.#addSite(purpose)})|chain(${instead})|last)`;
  }

  #used(term: Term, use: Use, args = ''): string {
    if (term.isText) return term.text;
    return unlessPlain(term, shown(term.text, this.#addSite({ use, subject: term.lookup }), args));
  }

  #defined({ text, lookup }: Term): string {
    if (lookup === undefined) return text;
    const site = this.#addSite({ use: 'keep', subject: lookup });
    return `(([${text}]|select('defined') or ${MISSING}(${site}))|first)`;
  }
}

/** Shows a value to a site, with the arguments of its filter; or tells it that there is none. */
function shown(text: string, site: number, args = ''): string {
  const test = `select('${SEE}', ${site}, ${args.slice(1, -1)})`;
  return `(([${text}]|select('defined')|${test} or ${MISSING}(${site}))|first)`;
}

/** Showing a value takes long, and most are text or whole numbers, of which nothing is to be said. */
function unlessPlain({ text, lookup }: Term, watched: string): string {
  return lookup ? `(${text} if ${text} is string or ${text} is integer else ${watched})` : watched;
}
