import { EventEmitter } from 'node:events';
import type { RemoteRefs, Repository } from '../git/repository.ts';
import type { Inventory } from '../intent/inventory.ts';
import { selectDevices } from '../intent/select.ts';
import { messageOf, NetkeelError } from '../shared/errors.ts';
import { InvalidInventory } from '../shared/problem.ts';
import { Turns } from '../shared/turns.ts';
import { sentence } from '../shared/wording.ts';
import { Checker } from './checker.ts';
import type { Context } from './context.ts';
import { correct } from './correct.ts';
import type { DeviceWork, Hint } from './device/work.ts';
import { Fleet } from './fleet.ts';
import type { AdoptResult } from './intake/propose.ts';
import { pass, type PassParts } from './pass.ts';
import type { DeviceReport, ReconcilerEvents, RevisionState } from './report.ts';
import { resume, type Resumption } from './resume.ts';
import { rollBack, type RollbackRequest, type RollbackResult } from './rollback.ts';
import type { Revision, Source } from './source/source.ts';
import { history, type HistoryPage } from './state/history.ts';
import type { Ledger } from './state/ledger.ts';

export interface Parts {
  readonly source: Source;
  readonly origin?: Repository | undefined;
  readonly ledger: Ledger;
  /** Whether the source is in the ledger's repository, so that one look at the refs serves both. */
  readonly sharesRemote: boolean;
  readonly work: DeviceWork;
  readonly concurrency: number;
  readonly close: () => Promise<void>;
}

/** Keeps the devices equal to the source. Checks may overlap; changes take turns. */
export class Reconciler {
  readonly events = new EventEmitter<ReconcilerEvents>();
  readonly #parts: Parts;
  readonly #fleet: Fleet;
  readonly #context: Context;
  readonly #checker: Checker;
  readonly #turns = new Turns();
  readonly #owners: PassParts['owners'] = new Map();
  readonly #stop = new AbortController();
  #state: RevisionState = { commit: undefined };
  #pushError: unknown;

  constructor(parts: Parts) {
    const { ledger, work, concurrency } = parts;
    this.#parts = parts;
    this.#fleet = new Fleet(ledger, this.events);
    this.#context = {
      fleet: this.#fleet,
      ledger,
      origin: parts.origin,
      work,
      events: this.events,
      concurrency,
      stopping: this.#stop.signal,
      git: (operation, run) => this.#git(operation, run),
      poll: () => this.#tolerate(this.poll()),
      flush: () => this.#flush(),
    };
    this.#checker = new Checker(this.#context);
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

  /** Catches up with Git. An invalid tip is no error here: see `revision`. */
  poll(): Promise<void> {
    const { ledger, sharesRemote } = this.#parts;
    return this.#turns.take('poll', () =>
      this.#git('fetch', async () => {
        // The state is read first: then it is never newer than the intent that is judged by it.
        const refs = await ledger.refresh();
        await this.#follow(sharesRemote ? refs : undefined);
      }),
    );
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

  /** The devices whose intent or record has moved since their last check, or that have had none. */
  stale(): string[] {
    const fleet = this.#fleet;
    return fleet.names().filter((name) => !fleet.current(name) && !fleet.isChanging(name));
  }

  /** Checks devices, and writes nothing: neither to them nor to Git. */
  async check(names: readonly string[]): Promise<void> {
    const answered: string[][] = [];
    for await (const batch of this.#checker.check([...this.#fleet.withPartners(names)])) {
      answered.push(batch);
    }
    for (const name of answered.flat()) this.#fleet.review(name);
  }

  /** One full pass: check, correct, record. It outlives a Git failure: see `pushError`. */
  async pass(names: readonly string[] = this.#fleet.names()): Promise<void> {
    this.demandWritable();
    const context = this.#context;
    const inTurn: PassParts['inTurn'] = (write) => this.#turns.take('write', write);
    if (names.length === 0) await inTurn(() => correct(context, [], { isLastRound: true }));
    else await pass({ context, checker: this.#checker, owners: this.#owners, inTurn }, names);
  }

  async rollBack(request: RollbackRequest): Promise<RollbackResult> {
    if (!request.dryRun) this.demandWritable();
    return this.#turns.take('write', async () => {
      const result = await rollBack(this.#context, request);
      if (result.tag === undefined) return result;
      await this.check(
        result.devices.flatMap(({ name }) => (this.#fleet.current(name) ? [] : name)),
      );
      this.#parts.ledger.seal();
      await this.#flush();
      return result;
    });
  }

  resume(names: readonly string[], allow: readonly string[] = []): Promise<Resumption[]> {
    this.demandWritable();
    const devices = names.flatMap((name) => this.#fleet.device(name) ?? []);
    return this.#turns.take('write', () => resume(this.#context, devices, allow));
  }

  /** Pushes the branch that accepts the drift which the device's last check found. */
  async adopt(name: string): Promise<AdoptResult> {
    return (await import('./intake/propose.ts')).adopt(this.#context, name);
  }

  reports(names: readonly string[] = this.#fleet.names()): DeviceReport[] {
    return names.flatMap((name) => {
      const device = this.#fleet.device(name);
      return device ? this.#fleet.report(device) : [];
    });
  }

  history(device?: string): AsyncGenerator<HistoryPage> {
    return history(this.#parts.ledger, device);
  }

  /** Throws if this source and state branch allow no pass at all. */
  demandWritable(): void {
    const { ledger, sharesRemote } = this.#parts;
    const { revision } = this.#fleet;
    if (revision && !revision.commit) {
      throw new NetkeelError(
        'usage',
        'Only what is committed goes to a device. Name the repository with --repo, without --dir.',
      );
    }
    if (sharesRemote && revision?.branch === ledger.branch) {
      throw new NetkeelError(
        'usage',
        `netkeel never writes the branch that it reads. Give --state-branch another name than ${ledger.branch}.`,
      );
    }
    ledger.checkSource();
  }

  /** Passes on the changes that devices announce. Call it before the first check. */
  watch(listener: (hint: Hint) => void): void {
    this.#parts.work.watch(listener);
  }

  /** Whether a rollout of this instance holds the device, so that a check of it would not count. */
  isChanging(device: string): boolean {
    return this.#fleet.isChanging(device);
  }

  /** Whether a rollout of this instance holds any device, even one that has left the inventory. */
  get isRollingOut(): boolean {
    return this.#fleet.isAnyChanging();
  }

  /** Names who changed a device, for its next finding, in case the device itself names no one. */
  attribute(device: string, user: string): void {
    this.#fleet.attribute(device, user);
  }

  /** Starts no more writes, waits until those in flight are finished or undone, and lets go. */
  async close(): Promise<void> {
    this.#stop.abort();
    await this.#turns.take('write', () => this.#parts.work.close());
    await this.#turns.take('poll', this.#parts.close);
  }

  async #follow(refs: RemoteRefs | undefined): Promise<void> {
    const { source, ledger, work } = this.#parts;
    const { revision, refused } = await source.read(ledger.heading?.revision, refs);
    if (revision) this.#fleet.follow(revision);
    if (revision?.commit && revision.branch !== undefined) {
      const { commit, branch, path, fingerprint } = revision;
      ledger.follow({ source: { branch, path }, revision: commit.id, inventory: fingerprint });
    }
    const commit = revision?.commit?.id;
    if (commit === this.#state.commit && refused?.commit === this.#state.refused?.commit) return;
    this.#state = { commit, refused };
    work.retain(
      new Set(this.#fleet.names().filter((name) => this.#fleet.device(name)?.mode !== 'off')),
    );
    this.events.emit('revision', this.#state);
  }

  async #flush(): Promise<boolean> {
    const { ledger } = this.#parts;
    this.#pushError = undefined;
    if (!ledger.hasBacklog) return true;
    await this.#git('push', () => ledger.flush()).catch(
      (error: unknown) => (this.#pushError = error),
    );
    return this.#pushError === undefined;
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

  #tolerate(poll: Promise<void>): Promise<boolean> {
    return poll.then(
      () => true,
      (error: unknown) => {
        this.#fleet.gitTrouble = sentence(messageOf(error));
        return false;
      },
    );
  }
}
