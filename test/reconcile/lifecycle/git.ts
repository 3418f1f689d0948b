import { createHash } from 'node:crypto';
import type { Commit, RefUpdate, Repository, TreeEntry } from '../../../src/git/repository.ts';
import { NetkeelError } from '../../../src/shared/errors.ts';

export const STATE_REF = 'refs/heads/netkeel/state';
export const MAIN_REF = 'refs/heads/main';

/** A Git server in memory. Equal content has an equal id, and a push moves all its refs or none. */
export class MemoryGit {
  readonly refs = new Map<string, string>();
  isDown = false;
  onPush = (_updates: readonly RefUpdate[]) => {};
  readonly #objects = new Map<string, unknown>();
  readonly #now: () => Date;

  constructor(now: () => Date) {
    this.#now = now;
  }

  merge(files: Record<string, string>, message: string) {
    const id = this.#commit(this.refs.get(MAIN_REF), message, Object.entries(files));
    this.refs.set(MAIN_REF, id);
    return id;
  }

  read(commit: string | undefined, path: string) {
    return commit === undefined ? undefined : this.#at<string>(commit, path);
  }

  message(id: string) {
    return this.#get<Commit>(id).message;
  }

  /** Oldest first. */
  tags() {
    return [...this.refs]
      .filter(([ref]) => ref.startsWith('refs/tags/'))
      .map(([, id]) => this.#get<{ name: string; commit: string; message: string }>(id));
  }

  /** `travel` is the way to the server or back. An outage can begin between the two. */
  connect(travel: () => Promise<void>, link = { isDown: false }): Repository {
    const cross = async () => {
      await travel();
      if (this.isDown || link.isDown) {
        throw new NetkeelError('git_unreachable', 'Git does not answer.');
      }
    };
    const ask = async <Answer>(serve: () => Answer) => {
      await cross();
      const answer = serve();
      await cross();
      return answer;
    };
    return {
      displayUrl: 'memory',
      listRefs: () => ask(() => ({ defaultBranch: 'main', refs: new Map(this.refs) })),
      cachedRefs: () => ({ defaultBranch: undefined, refs: new Map() }),
      push: (updates) => ask(() => this.receive(updates)),
      fetch: async () => {},
      readCommit: async (id) => ({ ...this.#get<Commit>(id), id }),
      readRawCommit: () => Promise.reject(new Error('No commit is signed.')),
      readTag: async (id) => this.#get(id),
      list: async (commit, folder) => this.#at(commit, folder),
      readFolder: async (id) => this.#get(id),
      readFile: async (id) => Buffer.from(this.#get<string>(id)),
      log: (commit) => this.#log(commit),
      writeCommit: async ({ parent, message, writes }) =>
        this.#commit(parent, message, [...writes]),
      writeTag: async (tag) => this.#put({ ...tag, time: this.#now() }),
      close: async () => {},
    };
  }

  receive(updates: readonly RefUpdate[]): 'pushed' | 'raced' {
    if (updates.some(({ ref, from }) => this.refs.get(ref) !== from)) return 'raced';
    for (const { ref, to } of updates) {
      if (to) this.refs.set(ref, to);
      else this.refs.delete(ref);
    }
    this.onPush(updates);
    return 'pushed';
  }

  async *#log(from: string) {
    for (let id = from; id; [id] = this.#get<Commit>(id).parents) {
      yield { ...this.#get<Commit>(id), id };
    }
  }

  #commit(parent: string | undefined, message: string, writes: [string, unknown][]) {
    let tree = parent && this.#get<{ tree: string }>(parent).tree;
    for (const [path, text] of writes) tree = this.#write(tree, path.split('/'), text);
    const parents = parent ? [parent] : [];
    return this.#put({
      tree,
      parents,
      message,
      author: 'ops <ops@example.com>',
      time: this.#now(),
    });
  }

  #write(tree: string | undefined, [name, ...rest]: string[], text: unknown): string | undefined {
    const before = tree ? this.#get<TreeEntry[]>(tree) : [];
    const old = before.find((entry) => entry.name === name)?.id;
    const isFolder = rest.length > 0;
    const id = isFolder ? this.#write(old, rest, text) : text !== null && this.#put(text);
    const entries = before.filter((entry) => entry.name !== name);
    if (id) entries.push({ name, id, type: isFolder ? 'folder' : 'file' });
    if (entries.length === 0) return undefined;
    return this.#put(entries.toSorted((one, other) => (one.name < other.name ? -1 : 1)));
  }

  #at<Content>(commit: string, path: string) {
    let id: string | undefined = this.#get<{ tree: string }>(commit).tree;
    for (const name of path.split('/').filter(Boolean)) {
      id = id && this.#get<TreeEntry[]>(id).find((entry) => entry.name === name)?.id;
    }
    return id ? this.#get<Content>(id) : undefined;
  }

  #put(content: unknown) {
    const id = createHash('sha1').update(JSON.stringify(content)).digest('hex');
    this.#objects.set(id, content);
    return id;
  }

  #get<Content>(id: string) {
    return this.#objects.get(id) as Content;
  }
}
