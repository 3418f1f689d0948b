import { EventEmitter } from 'node:events';
import pLimit from 'p-limit';
import type { RemoteRefs } from '../git/repository.ts';
import type { Inventory } from '../intent/inventory.ts';
import { selectDevices } from '../intent/select.ts';
import { messageOf, NetkeelError } from '../shared/errors.ts';
import { InvalidInventory } from '../shared/problem.ts';
import { sentence } from '../shared/wording.ts';
import type { Hint } from './device/work.ts';
import type { Context } from './fleet/context.ts';
import { Fleet } from './fleet/fleet.ts';
import { type Drift, driftOf, type Proposer } from './loop/proposals.ts';
import { Scheduler } from './loop/scheduler.ts';
import { redactedHistory } from './offline/stored-text.ts';
import { approve } from './operator/approve.ts';
import { pause, type PauseRequest, unpause } from './operator/pause.ts';
import { resume, type Resumption } from './operator/resume.ts';
import type { DeviceReport, ReconcilerEvents, RevisionState } from './report.ts';
import type { Revert } from './rollback/revert.ts';
import { rollBack, type RollbackRequest, type RollbackResult } from './rollback/rollback.ts';
import type { Verification } from './operator/verify.ts';
import { type Preview, preview } from './rollout/preview.ts';
import type { Revision } from './source/source.ts';
import type { Pause } from './state/controls.ts';
import type { HistoryPage } from './state/history.ts';

export interface Parts extends Pick<
  Context,
  'source' | 'origin' | 'store' | 'work' | 'clock' | 'prometheus'
> {
  /** Whether the source is in the store's repository, so that one look at the refs serves both. */
  readonly sharesRemote: boolean;
  readonly propose?: Proposer | undefined;
  readonly concurrency: number;
  readonly mostWrites?: number | undefined;
  readonly close: () => Promise<void>;
}

/** Keeps the devices equal to the source. This is the front door; the folders do the work. */
export class Reconciler {
  readonly events = new EventEmitter<ReconcilerEvents>();
  /** For a service, which starts passes and does not wait for them. */
  readonly scheduler: Scheduler;
  readonly #fleet: Fleet;
  readonly #context: Context & Parts;
  readonly #stop = new AbortController();
  #state: RevisionState = { commit: undefined };
  #lastPoll: Promise<unknown> = Promise.resolve();
  #nextPoll: Promise<void> | undefined;
  #pushError: unknown;

  constructor(parts: Parts) {
    this.#fleet = new Fleet(parts.store, this.events, parts.clock);
    this.#context = {
      ...parts,
      fleet: this.#fleet,
      events: this.events,
      writeSlots: pLimit(Math.min(parts.concurrency, parts.mostWrites ?? Infinity)),
      judging: pLimit(1),
      stopping: this.#stop.signal,
      git: (operation, run) => this.#git(operation, run),
      poll: () => this.#tryPoll(),
      flush: () => this.#flush(),
    };
    this.scheduler = new Scheduler(this.#context, parts.propose);
  }

  get revision(): RevisionState {
    return this.#state;
  }

  /** The revision in force, with its files. */
  get source(): Revision | undefined {
    return this.#fleet.revision;
  }

  /** Throws until a valid revision has been read. */
  get inventory(): Inventory {
    return this.#fleet.inventory;
  }

  /** Why the records are not on the remote yet, if the last push failed. */
  get pushError(): unknown {
    return this.#pushError;
  }

  /** Whether a rollout of this instance holds any device, even one that has left the inventory. */
  get isRollingOut(): boolean {
    return this.#fleet.locks.isAnyHeld;
  }

  /** Catches up with Git. An invalid tip is no error here: see `revision`. */
  poll(): Promise<void> {
    // All who ask during one poll share the next.
    this.#nextPoll ??= this.#lastPoll.then(() => {
      this.#nextPoll = undefined;
      return this.#git('fetch', () => this.#follow());
    });
    this.#lastPoll = this.#nextPoll.catch(() => undefined);
    return this.#nextPoll;
  }

  /** For a service that starts while Git is down. Only a poll that works lets a write begin. */
  startFromCache(): Promise<void> {
    const { store, origin } = this.#context;
    const started = this.#lastPoll.then(async () => {
      if (!store.tip) await store.refresh(store.repository?.cachedRefs());
      // Without the records, no host key would be pinned.
      if (origin && store.tip && !this.source) await this.#follow(origin.cachedRefs());
    });
    this.#lastPoll = started.catch(() => undefined);
    return started;
  }

  /** Polls, and throws unless the tip is valid: for commands that run once. */
  async load(): Promise<void> {
    await this.poll();
    if (this.#state.refused) throw new InvalidInventory(this.#state.refused.problems);
  }

  /** The names of the devices that names, groups or globs pick; of all, without any. */
  select(patterns: readonly string[] = []): string[] {
    return selectDevices(this.inventory, patterns).map(({ name }) => name);
  }

  /** Checks devices, and writes nothing: neither to them nor to Git. */
  check(names: readonly string[]): Promise<void> {
    return this.scheduler.check(names);
  }

  /** How the plans that the last check found would go out, and what would guard them. */
  preview(names: readonly string[]): Preview {
    return preview(this.#context, names);
  }

  /** Runs these devices' paths and probes, and writes nothing. */
  async verify(names: readonly string[]): Promise<Verification> {
    return (await import('./operator/verify.ts')).verify(this.#context, names);
  }

  /** One full pass: check, correct, record. It outlives a Git failure: see `pushError`. */
  async pass(names: readonly string[] = this.#fleet.names()): Promise<void> {
    this.demandWritable();
    await this.scheduler.pass(names);
  }

  async rollBack(request: RollbackRequest): Promise<RollbackResult> {
    if (request.dryRun) return rollBack(this.#context, request);
    this.demandWritable();
    return this.scheduler.track(async () => {
      const result = await rollBack(this.#context, request);
      this.#context.store.queueCommit();
      await this.#flush();
      return result;
    });
  }

  /** The `git revert` that makes the rollback of these devices permanent. */
  async revertFor(names: readonly string[]): Promise<Revert> {
    return (await import('./rollback/revert.ts')).revertFor(this.#context, names);
  }

  resume(names: readonly string[], allow: readonly string[] = []): Promise<Resumption[]> {
    this.demandWritable();
    return resume(this.#context, names, allow);
  }

  approve(commit: string, names?: readonly string[]): ReturnType<typeof approve> {
    this.demandWritable();
    return approve(this.#context, commit, names);
  }

  pause(names: readonly string[] | undefined, request: PauseRequest = {}): Promise<Pause> {
    this.demandWritable();
    // Without one, there would be nothing to begin the state branch with.
    if (!this.#context.store.manifest && this.#state.refused && !this.source) {
      throw new InvalidInventory(this.#state.refused.problems);
    }
    return pause(this.#context, names, request);
  }

  unpause(names?: readonly string[]): Promise<string[]> {
    this.demandWritable();
    return unpause(this.#context, names);
  }

  /** What the device's last check found, to be adopted. */
  drift(name: string): Drift {
    return driftOf(this.#context, name);
  }

  reports(names: readonly string[] = this.#fleet.names()): DeviceReport[] {
    return names.flatMap((name) => {
      const device = this.#fleet.device(name);
      return device ? this.#fleet.report(device) : [];
    });
  }

  /** Every commit of the state branch, with what it says of one device. */
  history(device: string): AsyncGenerator<HistoryPage> {
    const patterns = this.#fleet.revision?.inventory.policy.secrets;
    return redactedHistory(this.#context.store, patterns, (name) => name === device);
  }

  /** Throws if this source and state branch allow no pass at all. */
  demandWritable(): void {
    const { store, sharesRemote } = this.#context;
    const revision = this.source;
    if (revision && !revision.commit) {
      throw new NetkeelError(
        'usage',
        'Only what is committed goes to a device. Name the repository with --repo, without --dir.',
      );
    }
    if (sharesRemote && revision?.branch === store.branch) {
      throw new NetkeelError(
        'usage',
        `netkeel never writes the branch that it reads. Give --state-branch another name than ${store.branch}.`,
      );
    }
    store.checkSource();
  }

  /** Passes on the changes that devices announce. Call it before the first check. */
  watch(listener: (hint: Hint) => void): void {
    this.#context.work.watch(listener);
  }

  /** Starts no more writes, waits until those in flight are finished or undone, and lets go. */
  async close(): Promise<void> {
    this.#stop.abort();
    await this.scheduler.close();
    await this.#context.work.close();
    await this.#lastPoll;
    await this.#context.close();
  }

  /** With `cached` refs of the source, Git is not asked, and nothing is recorded as in force. */
  async #follow(cached?: RemoteRefs): Promise<void> {
    const { fleet, source, store, work, clock, sharesRemote } = this.#context;
    // The state is read first: then it is never newer than the intent that is judged by it.
    const refs = cached ? undefined : await store.refresh();
    const recorded = store.manifest?.revision;
    const { revision, refused } = await source.read(recorded, sharesRemote && refs ? refs : cached);
    if (revision) await fleet.leases.load(source, revision, clock.now());
    store.follow(cached ? undefined : revision, recorded);
    if (revision) fleet.follow(revision);
    const commit = revision?.commit?.id;
    if (commit === this.#state.commit && refused?.commit === this.#state.refused?.commit) return;
    this.#state = { commit, refused };
    work.retain(new Set(fleet.names().filter((name) => fleet.device(name)?.mode !== 'off')));
    this.events.emit('revision', this.#state);
  }

  async #flush(): Promise<boolean> {
    const { store } = this.#context;
    try {
      if (store.hasBacklog) await this.#git('push', () => store.flush());
      this.#pushError = undefined;
      return true;
    } catch (error) {
      this.#pushError = error;
      return false;
    }
  }

  async #git<Result>(operation: 'fetch' | 'push', run: () => Promise<Result>): Promise<Result> {
    try {
      const result = await run();
      this.events.emit('git', { operation });
      return result;
    } catch (error) {
      this.events.emit('git', { operation, error: messageOf(error) });
      throw error;
    }
  }

  async #tryPoll(): Promise<boolean> {
    try {
      await this.poll();
      return true;
    } catch (error) {
      this.#fleet.gitTrouble = sentence(messageOf(error));
      return false;
    }
  }
}
