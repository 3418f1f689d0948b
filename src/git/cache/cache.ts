import { isDeepStrictEqual } from 'node:util';
import { LRUCache } from 'lru-cache';
import { NetkeelError } from '../../shared/errors.ts';
import { Pacer } from '../../shared/steps.ts';
import { linksOf, treeOf } from '../objects/commit.ts';
import type { GitObject, ObjectType } from '../objects/object.ts';
import { parseTree, type Tree, typeOf } from '../objects/tree.ts';
import type { RemoteRefs } from '../repository.ts';
import { Drafts } from './drafts.ts';
import { CacheFolder } from './folder.ts';
import { formatPack, type PackFiles, typeOfEntry } from './pack-format.ts';
import { PackedObject } from './pack.ts';

const RECENT_COMMITS = 32;
const RECENT_TAGS = 32;
const MAX_PACKS = 128;
const SLACK_BYTES = 16 * 2 ** 20;
const PARSED_ENTRIES = 100_000;

/** The objects of one remote. All are in memory, compressed; the folder only outlives restarts. */
export class ObjectCache {
  readonly drafts = new Drafts();
  readonly #folder: CacheFolder;
  readonly #packed = new Map<string, PackedObject>();
  /** Trees of which every file and folder is known to be here. */
  readonly #wholeTrees = new Set<string>();
  readonly #recent = new LRUCache<string, true>({ max: RECENT_COMMITS });
  readonly #trees = new LRUCache<string, Tree>({
    maxSize: PARSED_ENTRIES,
    sizeCalculation: (tree) => tree.size + 1,
  });
  readonly #pacer = new Pacer();
  #packSizes: number[] = [];
  #branches: RemoteRefs = { defaultBranch: undefined, refs: new Map() };

  private constructor(folder: CacheFolder) {
    this.#folder = folder;
  }

  static async open(path: string): Promise<ObjectCache> {
    const cache = new ObjectCache(new CacheFolder(path));
    const { packs, recent, branches } = await cache.#folder.load();
    cache.#branches = branches;
    for (const files of packs) cache.#mount(files);
    for (const id of recent) cache.keep(id);
    return cache;
  }

  get branches(): RemoteRefs {
    return this.#branches;
  }

  /** Remembers of each branch the last tip whose commit is here. */
  async noteBranches({ defaultBranch, refs }: RemoteRefs): Promise<void> {
    const tips = new Map<string, string>();
    for (const [ref, id] of refs) {
      const tip = this.#packed.has(id) ? id : this.#branches.refs.get(ref);
      if (tip !== undefined && ref.startsWith('refs/heads/')) tips.set(ref, tip);
    }
    if (isDeepStrictEqual(this.#branches, { defaultBranch, refs: tips })) return;
    this.#branches = { defaultBranch, refs: tips };
    await this.#folder.saveBranches(this.#branches);
  }

  has(id: string): boolean {
    return this.#packed.has(id) || this.drafts.get(id) !== undefined;
  }

  async find(id: string): Promise<GitObject | undefined> {
    // Reads never wait for I/O, so a long run of them would starve timers and sockets.
    await this.#pacer.pause();
    return this.drafts.get(id) ?? this.#packed.get(id)?.read();
  }

  async read(id: string, type: ObjectType): Promise<Buffer> {
    const object = await this.find(id);
    if (object?.type === type) return object.content;
    const cause = object ? `is a ${object.type}, not a ${type}` : 'has not been fetched';
    throw new NetkeelError('git_not_found', `Git object ${id} ${cause}.`);
  }

  async readTree(id: string): Promise<Tree> {
    const tree = this.#trees.get(id) ?? parseTree(await this.read(id, 'tree'));
    this.#trees.set(id, tree);
    return tree;
  }

  /** Whether the object is here; a commit counts only together with all of its files. */
  async hasWhole(id: string): Promise<boolean> {
    const object = await this.find(id);
    if (object?.type !== 'commit') return object !== undefined;
    return this.#hasWholeTree(treeOf(object.content));
  }

  /** Marks a commit as in use, so that compaction spares its files. */
  keep(id: string): void {
    if (this.has(id)) this.#recent.set(id, true);
  }

  /** Recent commits whose files a server need not send again. */
  async wholeCommits(): Promise<string[]> {
    const whole: string[] = [];
    for (const id of this.#recentIds()) {
      const isCommit = (await this.find(id))?.type === 'commit';
      if (isCommit && (await this.hasWhole(id))) whole.push(id);
    }
    return whole;
  }

  addDrafts(objects: ReadonlyMap<string, GitObject>): void {
    if (this.drafts.isFull) {
      this.drafts.dropAbandoned();
      this.#wholeTrees.clear();
    }
    this.drafts.add(objects);
  }

  /** Takes in a pack that was fetched or pushed for the sake of `tips`. */
  async add(files: PackFiles, tips: readonly string[]): Promise<void> {
    this.#mount(files);
    for (const id of tips) {
      if ((await this.find(id))?.type === 'commit') this.keep(id);
    }
    await this.#folder.save(files, this.#recentIds());
  }

  /** Once the cache has grown, keeps only the recent commits with their files, and the last `tags`. */
  async compact(tags: Iterable<string>): Promise<void> {
    const total = this.#packSizes.reduce((sum, size) => sum + size, 0);
    const largest = Math.max(0, ...this.#packSizes);
    if (this.#packSizes.length < MAX_PACKS && total < 2 * largest + SLACK_BYTES) return;

    const entries = new Map<string, Buffer>();
    const seen = new Set<string>();
    const copy = async (id: string): Promise<void> => {
      seen.add(id);
      const entry = await this.#packed.get(id)?.entry();
      if (entry) entries.set(id, entry);
      if (entry && typeOfEntry(entry) === 'blob') return;
      const object = await this.find(id);
      if (!object || object.type === 'tag') return;
      for (const link of object.type === 'commit' ? [treeOf(object.content)] : linksOf(object)) {
        if (!seen.has(link)) await copy(link);
      }
    };
    for (const id of [...tags].slice(-RECENT_TAGS)) {
      if ((await this.find(id))?.type === 'tag') await copy(id);
    }
    // Readers go on meanwhile, and may take up more commits.
    const nextRecent = (): string | undefined => this.#recentIds().find((id) => !seen.has(id));
    for (let id = nextRecent(); id !== undefined; id = nextRecent()) await copy(id);

    const files = formatPack(entries);
    this.#packed.clear();
    this.#wholeTrees.clear();
    this.#packSizes = [];
    this.#mount(files);
    await this.#folder.clearPacks();
    await this.#folder.save(files, this.#recentIds());
  }

  #recentIds(): string[] {
    return [...this.#recent.rkeys()];
  }

  #mount(files: PackFiles): void {
    for (const [id, object] of PackedObject.allIn(files)) this.#packed.set(id, object);
    this.#packSizes.push(files.pack.length);
  }

  async #hasWholeTree(id: string): Promise<boolean> {
    if (this.#wholeTrees.has(id)) return true;
    if (!this.has(id)) return false;
    for (const entry of (await this.readTree(id)).values()) {
      const type = typeOf(entry);
      if (type === 'submodule' || this.#wholeTrees.has(entry.id)) continue;
      const isHere = type === 'folder' ? await this.#hasWholeTree(entry.id) : this.has(entry.id);
      if (!isHere) return false;
    }
    this.#wholeTrees.add(id);
    return true;
  }
}
