import { messageOf } from '../../shared/errors.ts';
import { Authors } from '../fleet/authors.ts';
import { checkDevice } from '../fleet/check.ts';
import type { Context } from '../fleet/context.ts';
import type { CheckResult, Hint } from '../device/work.ts';
import { checkTogether } from './batch.ts';
import { CheckQueue } from './check-queue.ts';
import { PendingWork } from './pending-work.ts';
import type { Proposer } from './proposals.ts';

/** A device whose intent or record keeps moving is left to the next pass after this many checks. */
const MOST_ROUNDS = 5;

/** Runs passes: checks devices through the queue, and acts on them as they answer. */
export class Scheduler {
  readonly #context: Context;
  readonly #queue: CheckQueue;
  readonly #pending: PendingWork;
  readonly #authors = new Authors();

  constructor(context: Context, propose: Proposer | undefined) {
    const { clock, concurrency, fleet } = context;
    this.#context = context;
    this.#queue = new CheckQueue({
      clock,
      concurrency,
      check: (name) => this.#read(name),
      isChanging: (name) => fleet.locks.changing(name) !== undefined,
      onRipe: (names) => this.start(names),
    });
    this.#pending = new PendingWork(context, propose);
  }

  /** Checks devices and their partners, and writes nothing. */
  async check(names: readonly string[]): Promise<void> {
    const { fleet } = this.#context;
    const all = [...fleet.withPartners(names)];
    await checkTogether(this.#context, this.#queue, all);
    fleet.findSteps();
    for (const name of all) fleet.review(name);
  }

  /** Checks, corrects and records these devices, and ends when nothing is left to do for them. */
  async pass(
    names: readonly string[],
    onRead?: (seconds: number) => void,
    round = 1,
  ): Promise<void> {
    const { fleet } = this.#context;
    const wanted = new Set(names);
    const unanswered = fleet.withPartners(names);
    const answered = new Set<string>();
    const work: Promise<void>[] = [];
    const again = (some: readonly string[]): void => {
      if (some.length === 0 || round >= MOST_ROUNDS || this.#context.stopping.aborted) return;
      work.push(watched(this.pass(some, undefined, round + 1)));
    };

    const hasNews = names.some((name) => fleet.isStale(name));
    const endCollecting = hasNews ? this.#pending.collect() : undefined;
    const act = (group: readonly string[]): void => {
      for (const name of group) {
        unanswered.delete(name);
        if (wanted.has(name)) answered.add(name);
      }
      // A partner that was well at its last check may be hanging now.
      const undecided = fleet.withPartners(unanswered);
      const ready = [...answered].filter((name) => !undecided.has(name));
      for (const name of ready) answered.delete(name);
      endCollecting?.();
      work.push(watched(this.#pending.apply(ready, again)));
    };
    const checked = checkTogether(this.#context, this.#queue, [...unanswered], act);
    const seconds = await checked.finally(endCollecting);
    this.#context.events.emit('answered', { seconds, devices: names.length });
    onRead?.(seconds);
    // Later rounds join the list while this waits.
    for (const each of work) await each;
  }

  /** Starts a pass that nobody waits for. The `passed` event tells how it ended. */
  start(names: readonly string[], onRead?: (seconds: number) => void): void {
    const { events, stopping } = this.#context;
    if (stopping.aborted) return;
    this.pass(names, onRead).then(
      () => events.emit('passed', {}),
      (error: unknown) => events.emit('passed', { error: messageOf(error) }),
    );
  }

  /** Starts a pass over all devices, but for those that are being looked at or left in peace. */
  sweep(): void {
    const { fleet, events, judging } = this.#context;
    const states = fleet.names().map((name) => ({ name, state: this.#queue.stateOf(name) }));
    const due = states.filter(({ state }) => state === 'idle').map(({ name }) => name);
    // The last sweep has not ended, and this one must not look like progress.
    if (due.length === 0 && states.some(({ state }) => state === 'reading')) return;
    this.start(due, (seconds) => events.emit('swept', { seconds, devices: due.length }));
    if (!fleet.wiring.recheck || judging.activeCount > 0) return;
    judging(async () => fleet.wiring.recheck?.()).catch((error: unknown) =>
      events.emit('passed', { error: messageOf(error) }),
    );
  }

  /** Starts a pass over what a poll has outdated or set free, and records a new revision. */
  catchUp({ isNewRevision }: { isNewRevision: boolean }): void {
    const { fleet, store } = this.#context;
    if (isNewRevision) this.#queue.retain(new Set(fleet.names()));
    fleet.findSteps();
    const due = fleet.names().filter((name) => {
      const isChecking = ['queued', 'reading'].includes(this.#queue.stateOf(name));
      if (isChecking && !isNewRevision) return false;
      if (!fleet.isStale(name)) return this.#pending.isFree(name);
      this.#queue.endBackoff(name);
      return true;
    });
    if (due.length > 0 || isNewRevision || store.hasBacklog) this.start(due);
  }

  /** A hint of netkeel's own write is taken like any other, since people may share its login. */
  hint({ device, changedBy, hasNewSecret }: Hint): void {
    const { fleet, clock, stopping } = this.#context;
    const known = fleet.device(device);
    if (!known || stopping.aborted) return;
    if (changedBy && changedBy !== known.login?.username) {
      this.#authors.note(device, changedBy, clock.now());
    }
    if (hasNewSecret) this.#queue.endBackoff(device);
    this.#queue.hint(device);
  }

  /** Whether a hint is the first of its burst, and not the echo of a write that is under way. */
  isNews(name: string): boolean {
    return this.#queue.stateOf(name) !== 'hinted' && !this.#context.fleet.locks.changing(name);
  }

  /** How long the slowest check or rollout has made no progress, in milliseconds. */
  stalledFor(): number {
    const since = Math.min(this.#queue.busySince(), this.#pending.stalledSince());
    return Math.max(0, this.#context.clock.elapsed() - since);
  }

  /** Runs a write that a stop must wait for. */
  track<Result>(write: () => Promise<Result>): Promise<Result> {
    return this.#pending.track(write);
  }

  /** Waits for the writes that are under way. */
  async close(): Promise<void> {
    this.#queue.close();
    await this.#pending.drain();
  }

  async #read(name: string): Promise<CheckResult> {
    const { stopping } = this.#context;
    if (stopping.aborted) return { status: 'unknown', message: 'netkeel is stopping.' };
    // A check that the stop itself cut short says nothing of the device.
    const counts = (): boolean => !stopping.aborted;
    return checkDevice(this.#context, name, { authors: this.#authors, counts });
  }
}

/** Marks work whose error is thrown later, when its turn to be awaited comes. */
function watched(work: Promise<void>): Promise<void> {
  work.catch(() => undefined);
  return work;
}
