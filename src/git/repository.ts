/** What reaches a Git server, and which server to trust. Read anew at each use. */
export interface GitAccess {
  readonly token?: (() => string | undefined) | undefined;
  readonly key?: (() => string | undefined) | undefined;
  readonly caFile?: string | undefined;
  readonly knownHostsFile?: string | undefined;
}

export interface RemoteRefs {
  /** The branch that HEAD names, without `refs/heads/`. */
  readonly defaultBranch: string | undefined;
  /** Object ids by full ref name. An annotated tag maps to its tag object. */
  readonly refs: ReadonlyMap<string, string>;
}

export interface Commit {
  readonly id: string;
  readonly parents: readonly string[];
  /** `Name <email>`. */
  readonly author: string;
  readonly time: Date;
  readonly message: string;
}

export interface Tag {
  readonly commit: string;
  readonly message: string;
  readonly time: Date;
}

export interface TreeEntry {
  readonly name: string;
  readonly id: string;
  readonly type: 'file' | 'folder' | 'link' | 'submodule';
}

/** A file's new content by its path. `null` deletes a file or a whole folder. */
export type FileWrites = ReadonlyMap<string, string | Uint8Array | null>;

/** Moves a ref only if it stands at `from`. No `from` creates it; no `to` deletes it. */
export interface RefUpdate {
  readonly ref: string;
  readonly from: string | undefined;
  readonly to: string | undefined;
}

/**
 * A remote and the cache of its objects. Callers ask the remote where refs stand, and then read
 * by id. Failures are `git_*` errors. Calls may overlap.
 */
export interface Repository {
  /** The URL without credentials, for messages. */
  readonly displayUrl: string;
  /** Asks for refs only. */
  listRefs(): Promise<RemoteRefs>;
  /** The branches as they were last fetched or pushed, by any process. Asks the remote nothing. */
  cachedRefs(): RemoteRefs;
  /** Makes commits or tags readable, asking the remote only for what the cache lacks. */
  fetch(ids: readonly string[]): Promise<void>;
  readCommit(id: string): Promise<Commit>;
  /** The commit's exact bytes, which is what a signature covers. */
  readRawCommit(id: string): Promise<Uint8Array>;
  readTag(id: string): Promise<Tag>;
  /** The entries of a folder (`''` for the root) in a commit; undefined if there is none. */
  list(commit: string, folder: string): Promise<TreeEntry[] | undefined>;
  /** The entries of a folder by the id that `list` gave for it. */
  readFolder(id: string): Promise<TreeEntry[]>;
  readFile(id: string): Promise<Uint8Array>;
  /** First parents from a commit, newest first, fetching history as needed. */
  log(commit: string): AsyncIterable<Commit>;
  /** Writes only the trees that change. Returns the commit's id. */
  writeCommit(commit: {
    parent: string | undefined;
    message: string;
    writes: FileWrites;
  }): Promise<string>;
  writeTag(tag: { name: string; commit: string; message: string }): Promise<string>;
  /**
   * All updates land or none does. `raced` means that some ref no longer stood at its `from`. If
   * the reply is lost, asks the remote what happened before it throws.
   */
  push(updates: readonly RefUpdate[]): Promise<'pushed' | 'raced'>;
  close(): Promise<void>;
}
