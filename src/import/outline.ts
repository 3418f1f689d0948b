import type { Section } from '../platforms/importer.ts';
import { PLACEHOLDER } from '../shared/placeholder.ts';

/** A line of native text as its author indented it. Only a hint: every edit is tried before it counts. */
interface Entry {
  readonly index: number;
  readonly indent: string;
  readonly words: readonly string[];
  readonly parent: Entry | undefined;
  readonly children: Entry[];
  /** The line behind all that it holds, and behind its closing line. */
  bodyEnd: number;
  end: number;
}

const FEWEST_TRIES = 4;
const CLOSER = /^(?:exit(?:-\S+)?|\})$/;
const NO_STATEMENT = /^(?:[!#]|\{[%#]|\/\*|$)/;

/** What Jinja would act on, and what a `|` block cannot hold. */
const NOT_LITERAL = /\{(?:[{%#]|(?=\(secret:))|[^\P{Cc}\t\n]|[\u00a0\u2028\u2029\ufeff]|\p{Cf}/gu;

/** A device's text as a template that gives it back, with its secrets by name. */
function asTemplate(text: string): string {
  const literal = text.replace(NOT_LITERAL, (found) => {
    const units = found.split('').map((unit) => unit.charCodeAt(0).toString(16).padStart(4, '0'));
    return `{{ "${found.startsWith('{') ? found : units.map((it) => `\\u${it}`).join('')}" }}`;
  });
  return literal.replace(PLACEHOLDER, (whole, name?: string, form?: string) => {
    const args = [name, form].filter(Boolean).map((arg) => `"${arg}"`);
    return name === undefined ? whole : `{{ secret(${args.join(', ')}) }}`;
  });
}

export function linesOf(sections: readonly Section[], indent = '', step = ' '): string[] {
  return sections.flatMap(({ text, children, closer }) => [
    ...(indent + text).split('\n'),
    ...linesOf(children, indent + step, step),
    ...(closer === undefined ? [] : [indent + closer]),
  ]);
}

/** Native text in any syntax, seen as indented lines. */
export class Outline {
  readonly #lines: readonly string[];
  readonly #entries: Entry[] = [];
  readonly #escape: (text: string) => string;

  constructor(text: string, isTemplate: boolean) {
    this.#lines = text === '' ? [] : text.replace(/\n$/, '').split('\n');
    this.#escape = isTemplate ? asTemplate : (plain) => plain;
    let last: Entry | undefined;
    for (const [index, line] of this.#lines.entries()) {
      if (NO_STATEMENT.test(line.trim())) continue;
      const indent = /^\s*/.exec(line)?.[0] ?? '';
      let [parent, sibling] = [last, last];
      while (parent && parent.indent.length >= indent.length) {
        [sibling, parent] = [parent, parent.parent];
      }
      const closes = CLOSER.test(line.trim());
      if (closes && sibling?.indent === indent) sibling.end = index + 1;
      for (let above = parent; above; above = above.parent) above.bodyEnd = above.end = index + 1;
      if (closes) continue;
      const end = index + 1;
      last = { index, indent, words: wordsOf(line), parent, children: [], bodyEnd: end, end };
      parent?.children.push(last);
      this.#entries.push(last);
    }
  }

  /**
   * The text without each of the lines that look most like a statement, best first. `lineage` is its
   * ancestors' text, then its own. With `replacements`, each of those is tried in the line's place.
   */
  *without(lineage: readonly string[], replacements: readonly string[] = []): Generator<string> {
    const [own = '', ...body] = lineage.at(-1)?.split('\n') ?? [];
    const wanted = new Set([...lineage.slice(0, -1), own].flatMap(wordsOf).map(stem));
    const ownWords = new Set(wordsOf(own).map(stem));
    const ranked = this.#entries
      .filter(({ words }) => words.some((word) => ownWords.has(stem(word))))
      .map((entry) => ({ entry, score: likeness(entry, wanted) }))
      .toSorted((one, other) => other.score - one.score);
    const ties = ranked.filter(({ score }) => score === ranked[0]?.score).length;

    for (const { entry } of ranked.slice(0, Math.max(ties, FEWEST_TRIES))) {
      const { index, indent } = entry;
      const ending = /(?:;| \{)$/.exec(this.#lines[index] ?? '')?.[0] ?? '';
      const variants = replacements.map((text) =>
        this.#written([{ text: text + ending, children: [] }], indent),
      );
      // A banner's lines are not indented, and may be wrapped otherwise than the device does.
      const lengths = body.length > 0 ? [1, 0, -1, 2, 3].map((more) => body.length + more) : [];
      for (const length of [...lengths, variants.length > 0 ? 1 : entry.end - index]) {
        for (const lines of variants.length > 0 ? variants : [[]]) {
          yield joined(this.#lines.toSpliced(index, length, ...lines));
        }
      }
    }
  }

  /** Those of the top-level sections for which it has a line. */
  among(sections: readonly Section[]): Section[] {
    return sections.filter(finder(this.#top));
  }

  appended(sections: readonly Section[]): string {
    const lines = [...this.#lines, ...this.#written(sections, this.#top[0]?.indent ?? '')];
    return joined(lines.at(-1) === '!' ? lines.slice(0, -1) : lines);
  }

  /** Puts each line into its section, beside the line that it follows in the `whole` configuration. */
  merged(sections: readonly Section[], whole: readonly Section[]): string {
    const additions = new Map<number, string[]>();
    const merge = (news: readonly Section[], all: readonly Section[], parent?: Entry): void => {
      const siblings = parent?.children ?? this.#top;
      const indent = siblings[0]?.indent ?? (parent ? parent.indent + this.#step : '');
      const find = finder(siblings);
      const positions = new Map(all.map(({ text }, position) => [text, position]));
      const present = all.map(find);
      for (const section of news) {
        const position = positions.get(section.text) ?? all.length;
        const home = section.children.length > 0 ? find(section) : undefined;
        if (home) {
          merge(section.children, all[position]?.children ?? [], home);
          continue;
        }
        const previous = present.findLast((entry, index) => entry && index < position);
        const next = present.find((entry, index) => entry && index > position);
        const isKin = next !== undefined && next.words[0] === wordsOf(section.text)[0];
        const at =
          previous?.end ??
          (next && (parent || isKin) ? next.index : (parent?.bodyEnd ?? this.#lines.length));
        additions.set(at, [...(additions.get(at) ?? []), ...this.#written([section], indent)]);
      }
    };
    merge(sections, whole);
    const lines = [...this.#lines, undefined].flatMap((line, index) => [
      ...(additions.get(index) ?? []),
      ...(line === undefined ? [] : [line]),
    ]);
    return joined(lines);
  }

  get #top(): Entry[] {
    return this.#entries.filter(({ parent }) => !parent);
  }

  get #step(): string {
    const nested = this.#entries.find(({ parent }) => parent);
    return nested?.indent.slice(nested.parent?.indent.length) ?? ' ';
  }

  #written(sections: readonly Section[], indent: string): string[] {
    // A `!` behind a section is only a habit, unless the section is empty.
    const isHabit = this.#lines.length === 0 || this.#lines.includes('!');
    const styled = sections.map((section) =>
      section.closer === '!' && section.children.length > 0 && !isHabit
        ? { ...section, closer: undefined }
        : section,
    );
    return linesOf(styled, indent, this.#step).map(this.#escape);
  }
}

function joined(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}

function wordsOf(line: string): string[] {
  return line.match(/[^\s;{}"]+/g) ?? [];
}

/** People abbreviate keywords. */
function stem(word: string): string {
  return (/^[a-z-]+$/i.test(word) ? word.slice(0, 3) : word).toLowerCase();
}

function finder(entries: readonly Entry[]): (section: Section) => Entry | undefined {
  const byWords = new Map(entries.map((entry) => [entry.words.join(' '), entry]));
  return ({ text }) => byWords.get(wordsOf(asTemplate(text.split('\n', 1).join())).join(' '));
}

function likeness(entry: Entry, wanted: ReadonlySet<string>): number {
  const words = new Set<string>();
  for (let at: Entry | undefined = entry; at; at = at.parent) {
    for (const word of at.words) words.add(stem(word));
  }
  const shared = [...words].filter((word) => wanted.has(word)).length;
  return shared / (words.size + wanted.size - shared);
}
