import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import pLimit from 'p-limit';
import type { Commit, RefUpdate, RemoteRefs, Repository } from '../../git/repository.ts';
import { type Clock, sleep } from '../../shared/clock.ts';
import { NetkeelError } from '../../shared/errors.ts';
import { RULES } from '../../shared/package.ts';
import type { Revision } from '../source/source.ts';
import {
  NO_STATE,
  readState,
  type State,
  type StateManifest,
  type Update,
  writeState,
} from './branch.ts';
import { type Controls, type Lease, withLease } from './controls.ts';
import { type DeviceRecord, looksSame } from './record.ts';
import { expiredTags, TAG_PREFIX, tagMessage, tagName } from './tags.ts';

const PUSH_ATTEMPTS = 8;
/** While Git is down, this many commits wait for it. Later findings are folded into one. */
const BACKLOG = 100;

/** The commit and the tag that go before a rollout, and that claim its devices. */
export interface RollbackPoint {
  readonly source: Commit;
  readonly subject: string;
  readonly lease: Lease;
  /** The claimed devices' records, given the tag's name. */
  records(tag: string): Map<string, DeviceRecord>;
}

/** Makes an edit again, on the record that another instance pushed first. */
export type Redo = (theirs: DeviceRecord | undefined) => DeviceRecord | undefined;

export type CommitDetails = Omit<Update, 'records' | 'manifest'>;

/**
 * Holds one current record for each device. Commits to the state branch only trail behind that.
 * Where another instance wrote a device's record first, theirs stands, and ours is dropped or redone.
 */
export class StateStore {
  readonly repository: Repository | undefined;
  readonly branch: string;
  /** This instance's name in its claims. */
  readonly holder = `${hostname()}/${randomUUID().slice(0, 8)}`;
  readonly #clock: Clock;
  readonly #oneAtATime = pLimit(1);
  readonly #records = new Map<string, DeviceRecord | undefined>();
  readonly #rivalWrites = new Map<string, number>();
  /** The devices whose current record is in no commit yet. */
  readonly #dirty = new Map<string, Redo[]>();
  readonly #queued: (Update & { redos: Map<string, Redo[]> })[] = [];
  #remote: State = NO_STATE;
  #refs: ReadonlyMap<string, string> = new Map();
  /** A source commit that another instance has recorded since this one last read the source. */
  #unfollowed: string | undefined;
  #inForce: Pick<StateManifest, 'source' | 'revision' | 'inventory'> | undefined;

  /** Without a repository the store starts empty and is never written. */
  constructor(repository: Repository | undefined, branch: string, clock: Clock) {
    this.repository = repository;
    this.branch = branch;
    this.#clock = clock;
  }

  get tip(): string | undefined {
    return this.#remote.commit;
  }

  get refs(): ReadonlyMap<string, string> {
    return this.#refs;
  }

  get manifest(): StateManifest | undefined {
    return this.#remote.manifest;
  }

  get controls(): Controls {
    return this.#remote.controls;
  }

  /** The last source commit that a version with other rules saw. */
  get upgradedFrom(): string | undefined {
    const { manifest } = this;
    return manifest?.rules === RULES ? manifest.upgraded_from : manifest?.revision;
  }

  get hasBacklog(): boolean {
    return this.#queued.length > 0 || this.#newManifest() !== undefined;
  }

  /** Whether the records may be of a newer intent than the one in force, which must not judge them. */
  get isAheadOfSource(): boolean {
    return this.#unfollowed !== undefined && this.#unfollowed !== this.#inForce?.revision;
  }

  get(name: string): DeviceRecord | undefined {
    return this.#records.get(name);
  }

  names(): string[] {
    return [...this.#records.keys()].filter((name) => this.get(name)).toSorted();
  }

  /** Rises whenever someone else writes the device's record. */
  rivalWrites(name: string): number {
    return this.#rivalWrites.get(name) ?? 0;
  }

  /** Only the fleet calls this, with what the life cycle made of an event. */
  put(name: string, record: DeviceRecord | undefined, redo?: Redo): void {
    const known = this.get(name);
    this.#records.set(name, record);
    const redos = [this.#dirty.get(name) ?? [], redo ?? []].flat();
    if (redo || !looksSame(known, record)) this.#dirty.set(name, redos);
    // One copy of a configuration is enough to keep in memory.
    else if (record && this.#remote.records.get(name) === known) {
      this.#remote.records.set(name, record);
    }
  }

  /** Takes the revision in force, for the next commit. `recorded` was known when that was read. */
  follow(revision: Revision | undefined, recorded: string | undefined): void {
    if (recorded === this.#unfollowed) this.#unfollowed = undefined;
    if (!revision?.commit || revision.branch === undefined) return;
    const { commit, branch, path, fingerprint } = revision;
    this.#inForce = { source: { branch, path }, revision: commit.id, inventory: fingerprint };
  }

  /** Makes a commit of the records that have changed, to be pushed by `flush` or `claim`. */
  queueCommit(details?: CommitDetails, includes = (_name: string): boolean => true): void {
    // What must not be lost must not be late either, so it goes with any commit.
    const redos = new Map([...this.#dirty].filter(([name, it]) => it.length > 0 || includes(name)));
    const names = [...redos.keys()];
    if (names.length === 0 && !details?.controls) return;
    if (this.#queued.length >= BACKLOG && !details) return;
    for (const name of names) this.#dirty.delete(name);
    this.#queued.push({
      ...details,
      redos,
      records: new Map(names.map((it) => [it, this.get(it)])),
    });
  }

  /** Catches up with the remote, or with `cached` refs of it, and returns its refs. */
  refresh(cached?: RemoteRefs): Promise<RemoteRefs | undefined> {
    return this.#oneAtATime(() => this.repository && this.#takeUp(this.repository, cached));
  }

  /** Pushes the commits that are queued. */
  async flush(): Promise<void> {
    await this.claim(() => undefined);
  }

  /**
   * Pushes the queued commits, a rollback point and its tag together. `point` is asked anew at each
   * attempt, and gives nothing once another instance is in the way. Returns the tag, if one was pushed.
   */
  claim(point: () => RollbackPoint | undefined): Promise<string | undefined> {
    return this.#oneAtATime(async () => {
      const { repository } = this;
      if (!repository) {
        throw new NetkeelError('usage', 'There is no state branch to write. Name one with --repo.');
      }
      for (let attempt = 1; attempt <= PUSH_ATTEMPTS; attempt++) {
        this.checkSource();
        const updates = [...this.#queued];
        const caughtUp = await this.#write(repository, updates);
        const { state, tag } = await this.#writePoint(repository, caughtUp, point());
        const branch = { ref: `refs/heads/${this.branch}`, from: this.tip, to: state.commit };
        const refs = tag ? [branch, tag] : [branch];
        if (branch.from === branch.to || (await repository.push(refs)) === 'pushed') {
          this.#remote = state;
          this.#queued.splice(0, updates.length);
          if (tag?.to) this.#refs = new Map(this.#refs).set(tag.ref, tag.to);
          return tag?.ref.slice(TAG_PREFIX.length);
        }
        await sleep(this.#clock, Math.random() * 50 * attempt);
        await this.#takeUp(repository);
      }
      throw new NetkeelError(
        'git_unreachable',
        `Others keep pushing to ${this.branch} first. netkeel will try again.`,
      );
    });
  }

  pruneTags(): Promise<void> {
    return this.#oneAtATime(async () => {
      const expired = expiredTags(this.#refs.keys(), this.#clock.now());
      if (expired.length === 0) return;
      await this.repository?.push(
        expired.map((ref) => ({ ref, from: this.#refs.get(ref), to: undefined })),
      );
    });
  }

  /** Throws if the branch keeps the records of another inventory. */
  checkSource(): void {
    const theirs = this.manifest?.source;
    const ours = this.#inForce?.source;
    if (!theirs || !ours || (theirs.branch === ours.branch && theirs.path === ours.path)) return;
    throw new NetkeelError(
      'state_unusable',
      `${this.branch} keeps the records of branch ${theirs.branch}, path "${theirs.path}", not of branch ${ours.branch}, path "${ours.path}". Give this inventory its own --state-branch. If the inventory has only moved, change "source" in state.yaml there.`,
    );
  }

  async #write(repository: Repository, updates: readonly Update[]): Promise<State> {
    let state = this.#remote;
    if (state.commit !== undefined) await repository.fetch([state.commit]);
    const [first = { records: new Map() }, ...rest] = updates;
    for (const update of [{ ...first, manifest: this.#newManifest() }, ...rest]) {
      state = await writeState(repository, state, update, this.#clock.now());
    }
    return state;
  }

  async #writePoint(
    repository: Repository,
    before: State,
    point: RollbackPoint | undefined,
  ): Promise<{ state: State; tag?: RefUpdate }> {
    if (!point) return { state: before };
    const { source, subject, lease } = point;
    const now = this.#clock.now();
    const tag = tagName(now, source.id, this.#refs);
    const records = point.records(tag);
    const controls = (old: Controls): Controls => withLease(old, tag, lease);
    const update = { subject, rollout: { tag, kind: lease.kind }, records, controls };
    const state = await writeState(repository, before, update, now);
    const message = tagMessage(lease.kind, source, [...records.keys()]);
    const id = await repository.writeTag({ name: tag, commit: state.commit ?? '', message });
    return { state, tag: { ref: TAG_PREFIX + tag, from: undefined, to: id } };
  }

  /** A commit that leaves the inventory as it was is not worth a record, and nor is an upgrade. */
  #newManifest(): Update['manifest'] {
    const ours = this.#inForce;
    const theirs = this.manifest;
    const isSame = ours?.inventory === theirs?.inventory || ours?.revision === theirs?.revision;
    if (!ours || isSame || this.isAheadOfSource) return undefined;
    return { ...ours, rules: RULES, upgraded_from: this.upgradedFrom };
  }

  async #takeUp(repository: Repository, cached?: RemoteRefs): Promise<RemoteRefs> {
    const remote = cached ?? (await repository.listRefs());
    this.#refs = remote.refs;
    const tip = remote.refs.get(`refs/heads/${this.branch}`);
    if (tip === this.tip) return remote;

    const before = this.#remote;
    const after = tip === undefined ? NO_STATE : await readState(repository, tip, before);
    this.#remote = after;
    const recorded = after.manifest?.revision;
    if (recorded !== before.manifest?.revision) this.#unfollowed = recorded;
    for (const name of new Set([...before.folders.keys(), ...after.folders.keys()])) {
      const isWritten = before.folders.get(name) !== after.folders.get(name);
      if (isWritten || this.#isTooHasty(name, before)) this.#giveWay(name);
    }
    return remote;
  }

  /** Takes the remote's record, and redoes on it the edits that must not be lost. */
  #giveWay(name: string): void {
    let record = this.#remote.records.get(name);
    const redone = (all: ReadonlyMap<string, Redo[]>): boolean => {
      const redos = all.get(name) ?? [];
      for (const redo of redos) record = redo(record);
      return redos.length > 0;
    };
    for (const { records, redos } of this.#queued) {
      if (redone(redos)) records.set(name, record);
      else records.delete(name);
    }
    if (!redone(this.#dirty)) this.#dirty.delete(name);
    this.#records.set(name, record);
    this.#rivalWrites.set(name, this.rivalWrites(name) + 1);
  }

  /** Whether this instance ended a claim that has been renewed after all, or a stop that has new grounds. */
  #isTooHasty(name: string, before: State): boolean {
    const { records, folders } = this.#remote;
    const { claim, stopped_by = [] } = records.get(name)?.state ?? {};
    const ours = this.get(name)?.state;
    const lifted = stopped_by.filter((other) => !ours?.stopped_by?.includes(other));
    if (lifted.some((other) => folders.get(other) !== before.folders.get(other))) return true;

    if (!claim || claim.holder === this.holder || ours?.claim) return false;
    const renewed = this.controls.leases.get(claim.tag)?.renewed;
    return renewed !== before.controls.leases.get(claim.tag)?.renewed;
  }
}
