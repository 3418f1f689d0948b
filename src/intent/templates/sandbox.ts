import type * as Minijinja from 'minijinja-js';
import { messageOf } from '../../shared/errors.ts';
import { secretPlaceholder } from '../../shared/placeholder.ts';
import type { NativePiece } from '../layer.ts';
import { LIMITS } from '../limits.ts';
import { SECRET_NAME } from '../schema/scalars.ts';
import type { Source, Spot } from '../source.ts';
import { FILTERS, TESTS } from './answers.ts';
import { loadEngine } from './engine.ts';
import { lineFinder, lineOf, wholeText } from './lines.ts';
import { rewrite } from './rewrite.ts';
import type { Rewritten } from './rewrite.ts';
import { INSTEAD, MISSING, SEE } from './watch.ts';
import type { Site, Watch } from './watch.ts';

export type Context = ReadonlyMap<string, unknown>;

/** A piece made ready to run. Its mentions take in those of the files that it may include. */
export interface Script extends Rewritten {
  readonly piece: NativePiece;
}

export interface Failure {
  readonly at: Spot;
  readonly message: string;
  /** Set if a value was undefined: its name, or empty where the engine does not say. */
  readonly missing?: string;
  readonly isOverLimit?: boolean;
}

/** The engine's name for the piece in hand. No path in `templates/` can be the same. */
const PIECE = 'piece';

/** A function that throws makes the engine panic, so `secret` reports through its result. */
const BAD_SECRET = '\0secret';

function secret(name: unknown, form?: unknown): string {
  if (typeof name !== 'string' || !SECRET_NAME.test(name)) return BAD_SECRET;
  if (form === undefined) return secretPlaceholder(name);
  const word = typeof form === 'number' ? String(form) : form;
  return typeof word === 'string' && /^[\w-]+$/.test(word)
    ? secretPlaceholder(name, word)
    : BAD_SECRET;
}

interface Engines {
  readonly rewritten: Minijinja.Environment;
  /** Runs templates as they were written, so that an error is told in the user's own words. */
  readonly original: Minijinja.Environment;
  readonly syntaxErrors: readonly Failure[];
}

/** Runs templates within limits. They reach only their context and the files of `templates/`. */
export class Sandbox {
  readonly #includes: ReadonlyMap<string, Source>;
  readonly #included: ReadonlyMap<string, Rewritten>;
  readonly #sites: Site[] = [];
  /** By file and offset, so that a group's template is rewritten once. */
  readonly #scripts = new WeakMap<Source, Map<number, Script>>();
  /** Those that passed a limit, so that a group's template does not do so for every device. */
  readonly #runaways = new Map<Script, Failure>();
  /** Started on first use: that takes longer than loading most inventories. */
  #engines: Engines | undefined;
  #watch: Watch | undefined;

  constructor(includes: ReadonlyMap<string, Source>) {
    this.#includes = includes;
    this.#included = new Map(
      Array.from(includes, ([path, source]) => [path, this.#rewrite(wholeText(source), false)]),
    );
  }

  /** In the files of `templates/`. */
  syntaxErrors(): readonly Failure[] {
    return this.#includes.size > 0 ? (this.#engines ??= this.#start()).syntaxErrors : [];
  }

  prepare(piece: NativePiece, isVariable: boolean): Script {
    const inFile = this.#scripts.get(piece.source) ?? new Map<number, Script>();
    this.#scripts.set(piece.source, inFile);
    let script = inFile.get(piece.offset);
    if (script === undefined) {
      script = { ...this.#rewrite(piece, isVariable), piece };
      for (const { names, keyOrders } of script.includes ? this.#included.values() : []) {
        for (const name of names) script.names.add(name);
        for (const keys of keyOrders) script.keyOrders.push(keys);
      }
      inFile.set(piece.offset, script);
    }
    return script;
  }

  run(script: Script, context: Context, watch: Watch): string | Failure {
    const known = this.#runaways.get(script);
    if (known) return known;
    const { piece } = script;
    const engines = (this.#engines ??= this.#start());
    this.#watch = watch;
    const outcome = attempt(() => engines.rewritten.renderNamedStr(PIECE, script.text, context));

    let limit: string;
    if (typeof outcome === 'string') {
      if (outcome.includes(BAD_SECRET)) {
        const before = outcome.slice(0, outcome.indexOf(BAD_SECRET));
        const at = lineFinder(piece, outcome)(before.split('\n').length);
        return { at, message: 'secret() needs a name of lower-case letters, digits and _' };
      }
      if (outcome.length <= LIMITS.textBytes) return outcome;
      limit = `makes more than ${LIMITS.textBytes / 2 ** 20} MiB of text`;
    } else if (outcome.report.includes('ran out of fuel')) {
      limit = `takes more than ${LIMITS.fuel} steps`;
    } else if (PLACE.test(outcome.report)) {
      const report = this.#retry((engine) => engine.renderNamedStr(PIECE, piece.text, context));
      return this.#describe(this.#innermost(report ?? outcome.report, piece.text, context), piece);
    } else {
      this.#engines = undefined;
      limit = `needs more than ${LIMITS.engineBytes / 2 ** 20} MiB of memory`;
    }
    const message = `the template ${limit}; look for a runaway loop`;
    const failure = { at: lineOf(piece, 1), message, isOverLimit: true };
    this.#runaways.set(script, failure);
    return failure;
  }

  /** The value of a list or map that is written out; nothing if it is none after all. */
  evaluate(literal: string): unknown {
    let value: unknown;
    const failure = this.#retry((engine) => {
      value = engine.evalExpr(literal, {});
      return '';
    });
    return failure === undefined ? value : undefined;
  }

  #rewrite(piece: NativePiece, isVariable: boolean): Rewritten {
    return rewrite(
      piece.text,
      (line, purpose) => this.#sites.push({ ...purpose, at: () => lineOf(piece, line) }) - 1,
      isVariable,
    );
  }

  #start(): Engines {
    const Environment = loadEngine();
    const [rewritten, original] = [configured(new Environment()), configured(new Environment())];
    rewritten.addTest(SEE, (value: unknown, id: number, ...args: unknown[]) => {
      const site = this.#sites[id];
      if (site) this.#watch?.see(id, site, value, args);
      return true;
    });
    rewritten.addGlobal(INSTEAD, () => this.#watch?.instead());
    rewritten.addGlobal(MISSING, (id: number) => {
      const site = this.#sites[id];
      if (site) this.#watch?.missing(id, site);
      return [];
    });

    const syntaxErrors: Failure[] = [];
    for (const [path, source] of this.#includes) {
      try {
        original.addTemplate(path, source.text);
        rewritten.addTemplate(path, this.#included.get(path)?.text ?? '');
      } catch (error) {
        syntaxErrors.push(this.#describe(messageOf(error), wholeText(source)));
      }
    }
    return { rewritten, original, syntaxErrors };
  }

  /** The engine's report on a template as it was written, if that fails at a place. */
  #retry(render: (engine: Minijinja.Environment) => string): string | undefined {
    const { original } = (this.#engines ??= this.#start());
    const outcome = attempt(() => render(original));
    if (typeof outcome === 'string') return undefined;
    if (PLACE.test(outcome.report)) return outcome.report;
    this.#engines = undefined;
    return undefined;
  }

  /** The engine does not say what failed in an included file, so that file is run by itself. */
  #innermost(report: string, outer: string, context: Context, depth = 0): string {
    const [, path = ''] = /^could not render include: error in "(.+?)"/.exec(report) ?? [];
    const included = this.#includes.get(path);
    if (included === undefined || depth >= LIMITS.nesting) return report;
    const inner = this.#retry((engine) => engine.renderTemplate(path, context));
    if (inner === undefined) return report;
    // By itself it also lacks what the including template sets.
    const [variable] = undefinedName(inner)?.split('.') ?? [];
    const setOutside = new RegExp(`\\b(?:for|set|with) [\\w, ]{0,80}\\b${variable}\\b`);
    if (variable && setOutside.test(outer)) return report;
    return this.#innermost(inner, outer + included.text, context, depth + 1);
  }

  /** The engine's report also lists variables with their values, so only parts of it are shown. */
  #describe(report: string, piece: NativePiece): Failure {
    const [, reason = 'it cannot be read', name = '', line = '1'] = PLACE.exec(report) ?? [];
    const included = this.#includes.get(name);
    const at = lineOf(included ? wholeText(included) : piece, Number(line));
    const remedy = reason.startsWith('template not found') ? '; name it as "templates/FILE"' : '';
    return { at, message: `template: ${reason}${remedy}`, missing: undefinedName(report) };
  }
}

function configured(engine: Minijinja.Environment): Minijinja.Environment {
  engine.undefinedBehavior = 'strict';
  engine.fuel = LIMITS.fuel;
  engine.debug = true;
  engine.trimBlocks = true;
  engine.lstripBlocks = true;
  engine.keepTrailingNewline = true;
  engine.enablePyCompat();
  engine.addGlobal('secret', secret);
  for (const [name, filter] of Object.entries(FILTERS)) engine.addFilter(name, filter);
  for (const [name, test] of Object.entries(TESTS)) engine.addTest(name, test);
  return engine;
}

function attempt(render: () => string): string | { report: string } {
  try {
    return render();
  } catch (error) {
    return { report: messageOf(error) };
  }
}

const PLACE = /^(.*) \(in (.+):(\d+)\)$/m;

/** What the report underlines, if it is about an undefined value; empty if that is no name. */
function undefinedName(report: string): string | undefined {
  if (!report.startsWith('undefined value')) return undefined;
  const [, text = '', indent = '', marks = ''] = /^ *\d+ > (.*)\n +i ( *)(\^+)/m.exec(report) ?? [];
  const isFilter = /\|\s*$/.test(text.slice(0, indent.length));
  if (isFilter) return '';
  return /^\w[\w.]*$/.exec(text.slice(indent.length, indent.length + marks.length))?.[0] ?? '';
}
