import type { Reconciler } from '../../reconcile/reconciler.ts';
import { type Clock, sleep } from '../../shared/clock.ts';

/** The least time between two polls that a burst of webhooks causes. */
const GAP = 250;
/** After Git fails it is tried again, whatever the schedule says; each wait is twice the last. */
const RETRY = { first: 2000, longest: 60_000 };
/** How long a check waits for Git. */
const BRIEFLY = 2000;

/** Asks Git for news without piling up requests. The reconciler's `git` event tells of failures. */
export class Polls {
  readonly #reconciler: Reconciler;
  readonly #clock: Clock;
  readonly #stop = new AbortController();
  readonly #onPolled: () => void;
  #since: number | undefined;
  #isWanted = false;
  #brief: Promise<void> | undefined;
  #cancelRetry: (() => void) | undefined;
  #retries = 0;
  #lastFailure = -Infinity;

  constructor(reconciler: Reconciler, clock: Clock, onPolled: () => void) {
    this.#reconciler = reconciler;
    this.#clock = clock;
    this.#onPolled = onPolled;
    reconciler.events.on('git', ({ error }) => {
      if (error !== undefined) this.#retryLater();
    });
  }

  /** The one poll whose error is thrown. */
  async first(): Promise<void> {
    this.#since = this.#clock.elapsed();
    await this.#reconciler.poll().finally(() => this.#end());
  }

  /** However often this is called during a poll, one more follows. */
  request(): void {
    if (this.#stop.signal.aborted) return;
    this.#isWanted = this.#since !== undefined;
    if (this.#isWanted) return;
    this.#since = this.#clock.elapsed();
    void this.#reconciler
      .poll()
      .then(this.#onPolled, () => undefined)
      .then(() => sleep(this.#clock, GAP, this.#stop.signal))
      .finally(() => this.#end());
  }

  /** Goes before a check, so that what another instance wrote to a device is not taken for drift. */
  pollBriefly(): Promise<void> {
    this.#brief ??= new Promise((resolve) => {
      const cancel = this.#clock.after(BRIEFLY, resolve);
      const end = (): void => {
        cancel();
        this.#brief = undefined;
        resolve();
      };
      this.#reconciler.poll().then(end, end);
    });
    return this.#brief;
  }

  /** How long the poll under way has taken, in milliseconds. */
  stalledFor(): number {
    return this.#since === undefined ? 0 : this.#clock.elapsed() - this.#since;
  }

  sinceLastFailure(): number {
    return this.#clock.elapsed() - this.#lastFailure;
  }

  stop(): void {
    this.#stop.abort();
    this.#cancelRetry?.();
  }

  #end(): void {
    this.#since = undefined;
    if (this.#isWanted) this.request();
  }

  #retryLater(): void {
    // One success proves little: a server can serve every fetch and refuse every tag.
    if (this.sinceLastFailure() > 3 * RETRY.longest) this.#retries = 0;
    this.#lastFailure = this.#clock.elapsed();
    if (this.#cancelRetry || this.#stop.signal.aborted) return;
    const wait = Math.min(RETRY.first * 2 ** this.#retries++, RETRY.longest);
    this.#cancelRetry = this.#clock.after(wait, () => {
      this.#cancelRetry = undefined;
      this.request();
    });
  }
}
