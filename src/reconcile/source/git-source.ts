import { readFile } from 'node:fs/promises';
import { LRUCache } from 'lru-cache';
import type { Commit, RemoteRefs, Repository, TreeEntry } from '../../git/repository.ts';
import { isInventoryFile } from '../../intent/layout.ts';
import { hasCode, messageOf, NetkeelError } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { InvalidInventory, type Problem } from '../../shared/problem.ts';
import { withPauses } from '../../shared/steps.ts';
import { decodeText } from '../../shared/text.ts';
import { listed } from '../../shared/wording.ts';
import type { RevisionState } from '../report.ts';
import { linkProblem, mayHoldInventoryFiles, renamedFolderProblems } from './paths.ts';
import {
  foldersToTry,
  loadingRevision,
  noInventoryMessage,
  POLICY_FILE,
  type Revision,
  type Source,
} from './source.ts';

export interface GitSourceSettings {
  readonly branch?: string | undefined;
  readonly path?: string | undefined;
  /** A file of the keys whose signatures are accepted. */
  readonly allowedSigners?: string | undefined;
  readonly log: Log;
}

const REVISIONS_KEPT = { max: 3, ttl: 60_000, ttlAutopurge: true };

/** Follows a branch, and stays on the last valid revision while its tip is refused. */
export class GitSource implements Source {
  readonly #repository: Repository;
  readonly #settings: GitSourceSettings;
  #revision: Revision | undefined;
  #refused: RevisionState['refused'];
  #recorded: string | undefined;
  #signers: string | undefined;
  /** The files and folders of the last load by their ids, so that a commit costs what it changes. */
  #files = new Map<string, Uint8Array>();
  #folders = new Map<string, TreeEntry[]>();
  readonly #others = new LRUCache<string, Promise<Revision | undefined>>(REVISIONS_KEPT);

  constructor(repository: Repository, settings: GitSourceSettings) {
    this.#repository = repository;
    this.#settings = settings;
  }

  async read(
    recorded: string | undefined,
    refs: RemoteRefs | undefined,
  ): ReturnType<Source['read']> {
    const { branch, tip } = this.#tipOf(refs ?? (await this.#repository.listRefs()));
    const signersChanged = await this.#readSigners();
    if (signersChanged || tip !== (this.#refused?.commit ?? this.#revision?.commit?.id)) {
      const problems = await this.#take(tip, branch);
      this.#refused = problems && { commit: tip, problems };
    }
    // Another instance may have seen a valid commit that this one never did.
    const isNews = !this.#revision || recorded !== this.#recorded;
    if (
      this.#refused &&
      recorded !== undefined &&
      recorded !== this.#revision?.commit?.id &&
      isNews
    ) {
      await this.#take(recorded, branch).catch((error: unknown) => {
        if (!hasCode(error, 'git_not_found')) throw error;
      });
    }
    this.#recorded = recorded;
    return { revision: this.#revision, refused: this.#refused };
  }

  async at(id: string): Promise<Revision | undefined> {
    if (id === this.#revision?.commit?.id) return this.#revision;
    const revision = this.#others.get(id) ?? unlessUnusable(this.#load(id));
    this.#others.set(id, revision);
    revision.catch(() => this.#others.delete(id));
    return revision;
  }

  async filesAt(id: string): ReturnType<Source['filesAt']> {
    return (await unlessUnusable(this.#filesOf(id)))?.files;
  }

  async *log(from = this.#revision?.commit?.id): AsyncIterable<Commit> {
    if (from !== undefined) yield* this.#repository.log(from);
  }

  #tipOf({ defaultBranch, refs }: RemoteRefs): { branch: string; tip: string } {
    const branches = [...refs.keys()].flatMap((ref) => /^refs\/heads\/(.+)/.exec(ref)?.[1] ?? []);
    const usual = [defaultBranch, 'main', 'master'].find(
      (name) => name !== undefined && branches.includes(name),
    );
    const branch = this.#settings.branch ?? usual;
    const tip = refs.get(`refs/heads/${branch}`);
    if (branch !== undefined && tip !== undefined) return { branch, tip };
    const { displayUrl } = this.#repository;
    throw new NetkeelError(
      'git_not_found',
      branches.length === 0
        ? `${displayUrl} is empty. Start an inventory with \`netkeel init\`, then commit and push it.`
        : `${displayUrl} has no ${branch === undefined ? 'default branch' : `branch "${branch}"`}. Name one of ${listed(branches, 10)} with --branch.`,
    );
  }

  async #readSigners(): Promise<boolean> {
    const file = this.#settings.allowedSigners;
    if (file === undefined) return false;
    const before = this.#signers;
    this.#signers = await readFile(file).then(decodeText, (cause: unknown) => {
      throw new NetkeelError('usage', `--allowed-signers cannot be read: ${messageOf(cause)}`, {
        cause,
      });
    });
    return this.#signers !== before;
  }

  /** Makes a commit the revision in force, or says why it is refused. */
  async #take(id: string, branch: string): Promise<readonly Problem[] | undefined> {
    const previous = this.#revision?.commit?.id;
    try {
      this.#revision = { ...(await this.#load(id)), branch };
    } catch (error) {
      if (error instanceof InvalidInventory) return error.problems;
      if (!hasCode(error, 'git_untrusted', 'invalid_inventory')) throw error;
      return [
        { file: 'netkeel.yaml', line: 1, column: 1, severity: 'error', message: error.message },
      ];
    }
    const parents = this.#revision.commit?.parents ?? [];
    if (previous !== undefined && previous !== id && !parents.includes(previous)) {
      this.#settings.log.info(
        { from: previous, to: id },
        `${branch} moved by several commits or was rewritten; following its tip`,
      );
    }
    return undefined;
  }

  async #load(id: string): Promise<Revision> {
    await this.#repository.fetch([id]);
    const commit = await this.#repository.readCommit(id);
    if (this.#signers !== undefined) {
      const { verifyCommit } = await import('../../git/signature/verify.ts');
      await verifyCommit(this.#repository, id, this.#signers);
    }
    const { folder, files } = await this.#filesOf(id);
    return { ...(await withPauses(loadingRevision(folder, files, this.#revision))), commit };
  }

  async #filesOf(commit: string): Promise<{ folder: string; files: Map<string, Uint8Array> }> {
    const candidates = foldersToTry(this.#settings.path);
    for (const folder of candidates) {
      const entries = await this.#repository.list(commit, folder);
      if (entries?.some(({ name }) => POLICY_FILE.test(name))) {
        return { folder, files: await this.#readFiles(folder, entries) };
      }
    }
    throw new NetkeelError(
      'invalid_inventory',
      noInventoryMessage(`commit ${commit.slice(0, 7)}`, candidates),
    );
  }

  async #readFiles(inventory: string, top: readonly TreeEntry[]): Promise<Map<string, Uint8Array>> {
    const contents = new Map<string, Uint8Array>();
    const files = new Map<string, Uint8Array>();
    const folders = new Map<string, TreeEntry[]>();
    const topFolders = top.filter(({ type }) => type === 'folder').map(({ name }) => name);
    const problems = renamedFolderProblems(inventory, topFolders);
    const walk = async (inside: string, entries: readonly TreeEntry[]): Promise<void> => {
      for (const { name, id, type } of entries) {
        const path = inside + name;
        if (type === 'link' || type === 'submodule') problems.push(...linkProblem(inventory, path));
        if (type === 'folder' && mayHoldInventoryFiles(path)) {
          const beneath = this.#folders.get(id) ?? (await this.#repository.readFolder(id));
          folders.set(id, beneath);
          await walk(`${path}/`, beneath);
        }
        if (type === 'file' && isInventoryFile(path)) {
          const bytes =
            this.#files.get(id) ?? files.get(id) ?? (await this.#repository.readFile(id));
          files.set(id, bytes);
          contents.set(path, bytes);
        }
      }
    };
    await walk('', top);
    if (problems.length > 0) throw new InvalidInventory(problems);
    this.#files = files;
    this.#folders = folders;
    return contents;
  }
}

function unlessUnusable<Value>(loading: Promise<Value>): Promise<Value | undefined> {
  return loading.catch((error: unknown) => {
    const isInvalid = error instanceof InvalidInventory || hasCode(error, 'invalid_inventory');
    if (isInvalid || hasCode(error, 'git_not_found', 'git_untrusted')) return undefined;
    throw error;
  });
}
