import type { Hint } from '../../reconcile/device/work.ts';
import type { Reconciler } from '../../reconcile/reconciler.ts';
import type { Clock } from '../../shared/clock.ts';
import { hasCode, messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { Polls } from './polls.ts';
import { repeat, type Schedule } from './schedule.ts';

/** Longer than any time-out of Git or of a device. */
const STUCK_AFTER = 20 * 60_000;

export interface LoopSettings {
  readonly poll: Schedule;
  readonly check: Schedule;
  readonly log: Log;
  readonly clock: Clock;
}

/** Wires the schedules, the webhook and the hints to the reconciler's scheduler. */
export class Loop {
  readonly #reconciler: Reconciler;
  readonly #settings: LoopSettings;
  readonly #polls: Polls;
  #schedules: (() => void)[] = [];
  #hasSwept = false;
  #isStopped = false;

  constructor(reconciler: Reconciler, settings: LoopSettings) {
    this.#reconciler = reconciler;
    this.#settings = settings;
    this.#polls = new Polls(reconciler, settings.clock, () => this.#catchUp(false));
    reconciler.watch((hint) => this.hint(hint));
  }

  /** Makes the first poll. It throws only what no later poll can cure. */
  async start(): Promise<void> {
    await this.#polls.first().catch((error: unknown) => {
      if (hasCode(error, 'state_unusable', 'usage')) throw error;
      return this.#startFromCache();
    });
    this.#reconciler.demandWritable();
    if (this.#isStopped) return;

    // A pass polls too, so a revision can arrive at any time.
    this.#reconciler.events.on('revision', () => this.#catchUp(true));
    const { clock, poll, check } = this.#settings;
    this.#schedules = [
      repeat(clock, poll, () => this.poll()),
      repeat(clock, check, () => void this.#polls.pollBriefly().then(() => this.#sweep())),
    ];
    this.#sweep();
  }

  poll(): void {
    this.#polls.request();
  }

  hint(hint: Hint): void {
    const { device, changedBy } = hint;
    const { scheduler } = this.#reconciler;
    if (this.#isStopped) return;
    this.#settings.log.debug({ event: 'hint', device, changed_by: changedBy }, 'Told of a change');
    // Git has the quiet period in which to answer.
    if (scheduler.isNews(device)) void this.#polls.pollBriefly();
    scheduler.hint(hint);
  }

  /** What is stuck, if anything is. */
  stuck(): string | undefined {
    // Polls and passes queue for Git, so while it is timing out they can all take long.
    if (this.#polls.sinceLastFailure() < STUCK_AFTER) return undefined;
    if (this.#polls.stalledFor() > STUCK_AFTER) return 'a poll of Git does not end';
    const { source, scheduler } = this.#reconciler;
    const rollout = source?.inventory.policy.rollout;
    const allowance = rollout ? rollout.soak + 2 * rollout.confirm_timeout : 0;
    return scheduler.stalledFor() > STUCK_AFTER + allowance
      ? 'a pass makes no progress'
      : undefined;
  }

  stop(): void {
    this.#isStopped = true;
    this.#polls.stop();
    for (const cancel of this.#schedules) cancel();
  }

  async #startFromCache(): Promise<void> {
    const { log } = this.#settings;
    await this.#reconciler.startFromCache().catch((error: unknown) => {
      log.warn({ event: 'cache', error: messageOf(error) }, 'The cache holds no usable revision');
    });
    const { commit } = this.#reconciler.revision;
    if (commit) log.warn({ event: 'cache', commit }, 'Checking from the cache until Git is back');
  }

  #catchUp(isNewRevision: boolean): void {
    if (this.#hasSwept) this.#reconciler.scheduler.catchUp({ isNewRevision });
    else this.#sweep();
  }

  #sweep(): void {
    if (!this.#reconciler.source) return;
    this.#hasSwept = true;
    this.#reconciler.scheduler.sweep();
  }
}
