import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { YangModules } from '../../intent/inventory.ts';
import { hasCode, NetkeelError } from '../../shared/errors.ts';
import type { Catalog, Listing } from './catalog.ts';
import { IETF_SCHEMA } from './ietf.ts';
import { Model } from './model.ts';
import { compile } from './yang/compile.ts';
import { expand } from './yang/expand.ts';
import { mergeSchemas, NO_SCHEMA, type Schema } from './yang/schema.ts';
import { readSchema } from './yang/stored.ts';
import { parseSource, type Source } from './yang/scope.ts';
import { secretLeaves } from './yang/secret-leaves.ts';
import { argumentOf } from './yang/statements.ts';

const MAX_MODULES = 5000;
const CACHED = 32;

/** The inventory's `yang/` folder, compiled. */
export interface Folder {
  readonly digest: string;
  /** By the name of the module or submodule. */
  readonly sources: ReadonlyMap<string, Source>;
  readonly schema: Schema;
}

/** The secret leaves of some modules. */
export interface Examination {
  /** Those that the device gave out, and that could be read. */
  readonly modules: ReadonlySet<string>;
  readonly paths: readonly string[];
}

/** Compiles each set of modules once, however many devices share it. */
export class Schemas {
  readonly #digests = new WeakMap<YangModules, string>();
  readonly #folders = new LRUCache<string, Folder>({ max: CACHED });
  readonly #stored = new LRUCache<string, Schema>({ max: CACHED });
  readonly #models = new LRUCache<string, Model>({ max: CACHED });
  readonly #fetched = new LRUCache<string, Promise<Schema>>({ max: CACHED });
  readonly #examined = new LRUCache<string, Promise<Examination>>({ max: CACHED });

  model(stored: string | undefined, modules: YangModules): Model {
    const folder = this.folder(modules);
    return cached(this.#models, digest([folder.digest, stored]), () => {
      return new Model([IETF_SCHEMA, this.stored(stored), folder.schema].reduce(mergeSchemas));
    });
  }

  stored(text: string | undefined): Schema {
    return text === undefined ? NO_SCHEMA : cached(this.#stored, text, () => readSchema(text));
  }

  folder(modules: YangModules): Folder {
    const key = cached(this.#digests, modules, () => digest(modules));
    return cached(this.#folders, key, (): Folder => {
      const parsed = Object.entries(modules).map(([file, text]) =>
        parseSource(`yang/${file}`, text),
      );
      const newestLast = parsed.toSorted((a, b) => a.revision.localeCompare(b.revision));
      const sources = new Map(newestLast.map((source) => [source.root.argument, source]));
      return {
        digest: key,
        sources,
        schema: compile([...sources.values()], new Set(sources.keys())),
      };
    });
  }

  /** Devices that list the same modules have the same schema, so only the first is asked. */
  async fetch(catalog: Catalog, wanted: ReadonlySet<string>, folder: Folder): Promise<Schema> {
    const listed = await catalog.list();
    const key = fetchKey(listed, wanted, folder);
    const earlier = this.#fetched.get(key);
    const shared = earlier && (await earlier.catch(() => undefined));
    // What one device refused to give, this one may give.
    if (shared && [...wanted].every((module) => Object.hasOwn(shared.complete, module))) {
      return shared;
    }
    const own = gather(catalog, wanted, folder, parseSource).then((sources) =>
      compile(sources, wanted),
    );
    this.#fetched.set(key, own);
    return own;
  }

  /** Shared as `fetch` is. Nobody asked for these modules, so a fault in one fails nothing. */
  async secrets(
    catalog: Catalog,
    wanted: ReadonlySet<string>,
    folder: Folder,
  ): Promise<Examination> {
    const key = fetchKey(await catalog.list(), wanted, folder);
    const earlier = this.#examined.get(key);
    const shared = earlier && (await earlier.catch(() => undefined));
    if (shared && [...wanted].every((module) => shared.modules.has(module))) return shared;
    const own = examineModules(catalog, wanted, folder);
    this.#examined.set(key, own);
    return own;
  }
}

function fetchKey(
  listed: ReadonlyMap<string, Listing>,
  wanted: ReadonlySet<string>,
  folder: Folder,
): string {
  return digest([
    folder.digest,
    [...wanted].toSorted(),
    [...listed].toSorted(([a], [b]) => (a < b ? -1 : 1)),
  ]);
}

async function examineModules(
  catalog: Catalog,
  wanted: ReadonlySet<string>,
  folder: Folder,
): Promise<Examination> {
  const sources = await gather(catalog, wanted, folder, (file, text) =>
    unlessBroken(() => parseSource(file, text)),
  );
  const root = unlessBroken(() => expand(sources, { inPart: true }));
  if (!root) return { modules: new Set(), paths: [] };
  return {
    modules: new Set(sources.map((source) => source.root.argument)),
    paths: secretLeaves(root, wanted),
  };
}

function unlessBroken<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (hasCode(error, 'invalid_config')) return undefined;
    throw error;
  }
}

/** The wanted modules with their deviations, and all that those import and include. */
async function gather(
  catalog: Catalog,
  wanted: ReadonlySet<string>,
  folder: Folder,
  parse: (file: string, text: string) => Source | undefined,
): Promise<Source[]> {
  const listed = await catalog.list();
  const names = [...wanted].flatMap((name) => [name, ...(listed.get(name)?.deviations ?? [])]);
  const queue = new Map(names.map((name) => [name, listed.get(name)?.revision]));
  const sources: Source[] = [];
  for (const [name, revision] of queue) {
    if (queue.size > MAX_MODULES) {
      throw new NetkeelError(
        'bad_reply',
        `the device's YANG modules import more than ${MAX_MODULES} others`,
      );
    }
    const text = folder.sources.has(name) ? undefined : await catalog.fetch(name, revision);
    const source =
      text === undefined ? folder.sources.get(name) : parse(`the device's ${name}.yang`, text);
    if (!source) continue;
    sources.push(source);
    for (const link of source.root.children) {
      if ((link.keyword !== 'import' && link.keyword !== 'include') || queue.has(link.argument)) {
        continue;
      }
      queue.set(
        link.argument,
        listed.get(link.argument)?.revision ?? argumentOf(link, 'revision-date'),
      );
    }
  }
  return sources;
}

function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

function cached<K, V>(
  cache: { get(key: K): NoInfer<V> | undefined; set(key: K, value: NoInfer<V>): unknown },
  key: K,
  make: () => V,
): V {
  const value = cache.get(key) ?? make();
  cache.set(key, value);
  return value;
}
