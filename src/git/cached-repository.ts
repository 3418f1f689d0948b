import pLimit from 'p-limit';
import { Pacer } from '../shared/steps.ts';
import type { ObjectCache } from './cache/cache.ts';
import { formatPack, packEntry } from './cache/pack-format.ts';
import { Downloader } from './download.ts';
import { formatCommit, formatTag, parseCommit, parseTag, treeOf } from './objects/commit.ts';
import { editTree } from './objects/edit-tree.ts';
import { checkRefName } from './objects/names.ts';
import { type GitObject, idOf } from './objects/object.ts';
import { entriesOf, FOLDER_MODE, rawName } from './objects/tree.ts';
import { push, type PushResult } from './push.ts';
import type { Server } from './remote/server.ts';
import type {
  Commit,
  FileWrites,
  RefUpdate,
  RemoteRefs,
  Repository,
  Tag,
  TreeEntry,
} from './repository.ts';

const HISTORY_STEP = 128;

export class CachedRepository implements Repository {
  readonly displayUrl: string;
  readonly #server: Server;
  readonly #cache: ObjectCache;
  readonly #downloader: Downloader;
  readonly #cacheWrites = pLimit(1);
  readonly #pushes = pLimit(1);
  /** As last listed, and moved by the pushes since. */
  #last: RemoteRefs | undefined;

  constructor(server: Server, cache: ObjectCache) {
    this.displayUrl = server.url;
    this.#server = server;
    this.#cache = cache;
    this.#downloader = new Downloader(server, cache);
  }

  async listRefs(): Promise<RemoteRefs> {
    const { defaultBranch, refs } = await this.#server.listRefs();
    this.#last = { defaultBranch, refs };
    this.#keepBranches();
    void this.#cacheWrites(() => this.#noteBranches());
    return this.#last;
  }

  cachedRefs(): RemoteRefs {
    return this.#cache.branches;
  }

  async fetch(ids: readonly string[]): Promise<void> {
    const missing = await this.#downloader.missing(ids);
    if (missing.length > 0) await this.#download(ids, 1);
  }

  async readCommit(id: string): Promise<Commit> {
    return parseCommit(id, await this.readRawCommit(id));
  }

  async readRawCommit(id: string): Promise<Buffer> {
    if (!this.#cache.has(id)) await this.fetch([id]);
    return this.#cache.read(id, 'commit');
  }

  async readTag(id: string): Promise<Tag> {
    await this.fetch([id]);
    return parseTag(await this.#cache.read(id, 'tag'));
  }

  async list(commit: string, folder: string): Promise<TreeEntry[] | undefined> {
    let id = await this.#rootOf(commit);
    for (const name of folder.split('/').filter((part) => part !== '' && part !== '.')) {
      const entry = (await this.#cache.readTree(id)).get(rawName(name));
      if (entry?.mode !== FOLDER_MODE) return undefined;
      id = entry.id;
    }
    return this.readFolder(id);
  }

  async readFolder(id: string): Promise<TreeEntry[]> {
    return entriesOf(await this.#cache.readTree(id));
  }

  readFile(id: string): Promise<Uint8Array> {
    return this.#cache.read(id, 'blob');
  }

  async *log(tip: string): AsyncIterable<Commit> {
    for (let id: string | undefined = tip; id !== undefined;) {
      if (!this.#cache.has(id)) await this.#download([id], HISTORY_STEP);
      const commit = await this.readCommit(id);
      yield commit;
      id = commit.parents[0];
    }
  }

  async writeCommit(commit: {
    parent: string | undefined;
    message: string;
    writes: FileWrites;
  }): Promise<string> {
    const root = commit.parent === undefined ? undefined : await this.#rootOf(commit.parent);
    const tree = await editTree(root, commit.writes, (id) => this.#cache.readTree(id));
    return this.#draft(formatCommit({ ...commit, tree: tree.id }, new Date()), tree.objects);
  }

  async writeTag(tag: { name: string; commit: string; message: string }): Promise<string> {
    checkRefName(`refs/tags/${tag.name}`);
    return this.#draft(formatTag(tag, new Date()), new Map());
  }

  async push(updates: readonly RefUpdate[]): Promise<PushResult> {
    if (updates.length === 0) return 'pushed';
    for (const { ref } of updates) checkRefName(ref);
    const tips = updates.flatMap(({ to }) => to ?? []);
    const objects = this.#cache.drafts.reachableFrom(tips);
    const pacer = new Pacer();
    const entries = new Map<string, Buffer>();
    for (const [id, object] of objects) {
      await pacer.pause();
      entries.set(id, packEntry(object));
    }
    const files = formatPack(entries);

    const result = await this.#pushes(() =>
      push({
        server: this.#server,
        updates,
        pack: files.pack,
        wentThrough: (tip, update) => this.#wentThrough(tip, update),
      }),
    );
    if (result === 'pushed' && objects.size > 0) {
      const moved = updates.flatMap(({ ref, to }) => (to ? [[ref, to] as const] : []));
      this.#last &&= { ...this.#last, refs: new Map([...this.#last.refs, ...moved]) };
      await this.#changeCache(() => this.#cache.add(files, tips));
      this.#cache.drafts.remove(objects.keys());
    }
    return result;
  }

  async close(): Promise<void> {
    this.#server.close();
    await this.#pushes(() => undefined);
    await this.#cacheWrites(() => undefined);
  }

  async #rootOf(commit: string): Promise<string> {
    this.#cache.keep(commit);
    await this.fetch([commit]);
    return treeOf(await this.#cache.read(commit, 'commit'));
  }

  #draft(tip: GitObject, objects: Map<string, GitObject>): string {
    const id = idOf(tip);
    this.#cache.addDrafts(objects.set(id, tip));
    return id;
  }

  #download(ids: readonly string[], depth: number): Promise<void> {
    return this.#changeCache(() => this.#downloader.download(ids, depth));
  }

  /** Compacts before the change, so that what the change brings is there to be read. */
  #changeCache(change: () => Promise<void>): Promise<void> {
    return this.#cacheWrites(async () => {
      this.#keepBranches();
      await this.#cache.compact(this.#last?.refs.values() ?? []);
      await change();
      await this.#noteBranches();
    });
  }

  async #noteBranches(): Promise<void> {
    if (this.#last) await this.#cache.noteBranches(this.#last);
  }

  #keepBranches(): void {
    for (const [ref, id] of this.#last?.refs ?? []) {
      if (ref.startsWith('refs/heads/')) this.#cache.keep(id);
    }
  }

  async #wentThrough(tip: string, { from, to }: RefUpdate): Promise<boolean> {
    for await (const { id } of this.log(tip)) {
      if (id === to || id === from) return id === to;
    }
    return false;
  }
}
