import { hasTooManyLines, TOO_MANY_LINES } from '../../shared/limits.ts';
import { EMPTY, type Tree } from '../../tree/node.ts';
import { Builder, type Scope } from './builder.ts';
import type { Dialect } from './dialect.ts';
import { controlCharacterIn, whyForbidden } from './forbidden.ts';
import type { Grammar, Match } from './grammar.ts';
import type { Block } from './rule.ts';
import { wordsOf } from './words.ts';

/** Separates texts that were written apart: each starts at the top, with its own indentation. */
export const PIECE_MARK = '! native text';

/** A comment that declares a list, named by its group, without giving it an entry. */
export const NO_OTHER = '! netkeel: no other ';

const MAX_DEPTH = 64;
/** How many statements the ranges of ports and VLANs in one text may add to its own lines. */
const MAX_EXPANSION = 250_000;
const EXIT = /^(?:exi?|exit|quit|exit-[\w-]+)$/;

export type Report = (line: number, message: string, severity: 'error' | 'warning') => void;

export interface Source {
  readonly dialect: Dialect;
  readonly grammar: Grammar;
  readonly live?: Tree | undefined;
  readonly report: Report;
  /** Hears of each statement, once for each section that it goes into. */
  readonly trace?: (line: number, section: string, words: readonly string[]) => void;
}

/** An open section. */
interface Frame {
  readonly scopes: readonly Scope[];
  readonly indent: number;
  readonly exit: string | undefined;
  /** Whether a line that is not indented beneath it may still belong to it. */
  flat: boolean;
  /** A `!` has followed, so only lines that its rules know still belong to it. */
  paused: boolean;
}

export function parse(text: string, source: Source): Tree {
  if (!hasTooManyLines(text)) return new Parser(text, source).run();
  source.report(1, TOO_MANY_LINES, 'error');
  return EMPTY;
}

/** Decides which section each line belongs to: by indentation where there is any, else by rule. */
class Parser {
  readonly #lines: readonly string[];
  readonly #source: Source;
  readonly #builder: Builder;
  readonly #top: Frame;
  /** The open sections, outermost first. */
  #frames: Frame[] = [];
  #next = 0;
  #indented = false;
  #expansion = 0;
  /** The line that left configuration mode, which is an error if more follows. */
  #left: number | undefined;

  constructor(text: string, source: Source) {
    this.#lines = text.replace(/^\uFEFF/, '').split(/\r{0,2}\n|\r/);
    this.#source = source;
    this.#builder = new Builder(source.grammar, source.live);
    this.#top = frameOf([this.#builder.top], -1, undefined);
  }

  run(): Tree {
    this.#startPiece();
    for (let line = this.#take(); line !== undefined; line = this.#take()) this.#read(line);
    return this.#builder.finish(this.#source.dialect.unwritten);
  }

  #take(): string | undefined {
    return this.#lines[this.#next++];
  }

  #startPiece(): void {
    this.#frames = [];
    this.#left = undefined;
    this.#indented = false;
    let first: number | undefined;
    for (let at = this.#next; at < this.#lines.length && !this.#indented; at++) {
      const line = this.#lines[at] ?? '';
      if (line === PIECE_MARK) return;
      if (/^[ \t]*(?:[!#]|$)/.test(line)) continue;
      first ??= indentOf(line);
      this.#indented = indentOf(line) !== first;
    }
  }

  #read(line: string): void {
    if (line === PIECE_MARK) return this.#startPiece();
    const words = wordsOf(line);
    const first = words[0]?.toLowerCase();
    if (first === undefined || this.#source.dialect.noise?.test(line)) return;
    const indent = indentOf(line);
    if (first === '!' && line.trimStart().startsWith(NO_OTHER)) {
      return this.#declareList(line.trim(), indent);
    }
    if (first.startsWith('!') || first.startsWith('#')) {
      for (const frame of this.#frames) frame.paused ||= frame.indent >= indent;
      return;
    }
    if (words.length === 1 && first === 'end') {
      this.#left ??= this.#next;
      return;
    }
    if (this.#left !== undefined) {
      const message = 'This line leaves configuration mode, and more follows. Remove it.';
      this.#source.report(this.#left, message, 'error');
      this.#left = undefined;
    }
    if (words.length === 1 && EXIT.test(first)) this.#exit(first, indent);
    else this.#statement(line, words, indent);
  }

  #declareList(comment: string, indent: number): void {
    const key = comment.slice(NO_OTHER.length);
    const frame = this.#frames.findLast((one) => one.indent < indent) ?? this.#top;
    for (const { draft, grammar } of frame.scopes) {
      if (grammar?.groupRule(wordsOf(key))) draft.open({ key, kind: 'implied', whole: true });
    }
  }

  #exit(word: string, indent: number): void {
    const frames = this.#frames;
    const named = frames.findLastIndex((frame) => frame.exit === word);
    const aligned = this.#indented ? frames.findLastIndex((frame) => frame.indent === indent) : -1;
    const known = frames.findLastIndex(({ scopes }) => scopes[0]?.grammar !== undefined);
    if (named >= 0) frames.length = named;
    else if (aligned >= 0 && frames[aligned]?.indent !== frames[known]?.indent) {
      frames.length = aligned;
    } else if (word.startsWith('exit-')) return;
    else if (frames.length === 0) this.#left = this.#next;
    else frames.length = Math.max(known, 0);
  }

  #statement(line: string, words: readonly string[], indent: number): void {
    const { frame, match } = this.#place(words, indent);
    const known = match !== undefined && !match.rule.asText;
    const atTop = frame === this.#top || indent <= frame.indent;
    const problem =
      controlCharacterIn(match?.rule.block ? line.replaceAll('\x03', '') : line) ??
      this.#source.dialect.refuses?.(line) ??
      (known ? match.rule.refusal : whyForbidden(words, atTop, this.#source.dialect.commands));
    if (problem) return this.#source.report(this.#next, problem, 'error');

    while (this.#frames.length > 0 && this.#frames.at(-1) !== frame) this.#frames.pop();
    if (indent > frame.indent) frame.flat = false;
    if (match?.rule.block && !match.negated) {
      return this.#block(frame, match, match.rule.block, line);
    }
    if (match) this.#check(frame, match);

    const scopes: Scope[] = [];
    for (const scope of frame.scopes) {
      this.#source.trace?.(this.#next, scope.draft.node.key, words);
      scopes.push(...this.#builder.put(scope, words, match));
    }
    if (scopes.length > 0) this.#frames.push(frameOf(scopes, indent, match?.rule.exit));
    if (this.#frames.length > MAX_DEPTH) {
      const message = `Sections are nested more than ${MAX_DEPTH} deep. Check the indentation.`;
      this.#source.report(this.#next, message, 'error');
      this.#frames = [];
    }
    this.#expansion += Math.max(scopes.length, frame.scopes.length, 1) - 1;
    if (this.#expansion > MAX_EXPANSION) {
      const message = `The ranges up to here stand for more than ${MAX_EXPANSION} statements. Check their ends.`;
      this.#source.report(this.#next, message, 'error');
      this.#next = this.#lines.length;
    }
  }

  #place(words: readonly string[], indent: number): { frame: Frame; match: Match | undefined } {
    const depth = this.#frames.findLastIndex((frame) => frame.indent < indent);
    const home = this.#frames[depth] ?? this.#top;
    if (depth === this.#frames.length - 1) {
      return { frame: home, match: home.scopes[0]?.grammar?.match(words) };
    }
    const flat = this.#frames
      .slice(depth + 1)
      .filter((frame) => frame.flat && frame.scopes[0]?.grammar)
      .reverse();
    // In indented text, a line at the margin is global if it can be.
    const candidates = this.#indented && home === this.#top ? [home, ...flat] : [...flat, home];
    for (const frame of candidates) {
      const match = frame.scopes[0]?.grammar?.match(words);
      if (match && !match.rule.asText) return { frame, match };
    }
    const frame = (this.#indented ? undefined : flat.find(({ paused }) => !paused)) ?? home;
    return { frame, match: frame.scopes[0]?.grammar?.match(words) };
  }

  #check(frame: Frame, match: Match): void {
    if (match.rule.warning) this.#source.report(this.#next, match.rule.warning, 'warning');
    if (!match.inner && !match.numbered) return;
    const earlier = frame.scopes[0]?.draft.node.children.get(match.key);
    if (match.negated) {
      const message = `"no ${match.key}" only cancels earlier lines. To remove it from the device, use "exclusive".`;
      this.#source.report(this.#next, message, 'warning');
    } else if (earlier && match.rule.change === 'remove-first' && earlier.value !== match.value) {
      const message = `"${match.key}" is ${earlier.value} already, and there can be only one. Make them agree.`;
      this.#source.report(this.#next, message, 'error');
    }
  }

  #block(frame: Frame, { key, value }: Match, block: Block, line: string): void {
    const start = this.#next;
    // The opening is taken from the line itself, since a banner keeps its runs of spaces.
    const keyWords = new RegExp(String.raw`^(?:[ \t]*[^ \t]+){${wordsOf(key).length}}[ \t]*`);
    const body = block.read(value ? line.replace(keyWords, '') : '', () => this.#take());
    const problem =
      body === undefined
        ? `"${key}" never ends. Add its closing delimiter.`
        : controlCharacterIn(body.replaceAll('\n', ''));
    if (problem || body === undefined) return this.#source.report(start, problem ?? '', 'error');
    for (const { draft } of frame.scopes) {
      draft.set({ key, value: body, text: block.write(key, body) });
    }
  }
}

function frameOf(scopes: readonly Scope[], indent: number, exit: string | undefined): Frame {
  return { scopes, indent, exit, flat: true, paused: false };
}

function indentOf(line: string): number {
  let width = 0;
  for (let at = 0; line[at] === ' ' || line[at] === '\t'; at++) {
    width += line[at] === ' ' ? 1 : 8 - (width % 8);
  }
  return width;
}
