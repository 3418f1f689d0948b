import { setTimeout as sleep } from 'node:timers/promises';
import type { Reconciler } from '../../reconcile/reconciler.ts';

/** The least time between two polls that a burst of webhooks causes. */
const GAP = 250;
/** After Git fails it is tried again, whatever the schedule says; each wait is twice the last. */
const RETRY = { first: 2000, longest: 60_000 };
/** How long a check waits for Git. */
const BRIEFLY = 2000;

/** Asks Git for news without piling up requests. The reconciler's `git` event tells of failures. */
export class Polls {
  readonly #reconciler: Reconciler;
  readonly #onPolled: () => void;
  #since: number | undefined;
  #isWanted = false;
  #brief: Promise<void> | undefined;
  #retry: NodeJS.Timeout | undefined;
  #retries = 0;
  #lastFailure = -Infinity;
  #isStopped = false;

  constructor(reconciler: Reconciler, onPolled: () => void) {
    this.#reconciler = reconciler;
    this.#onPolled = onPolled;
    reconciler.events.on('git', ({ error }) => {
      if (error !== undefined) this.#retryLater();
    });
  }

  /** The one poll whose error is thrown. */
  async first(): Promise<void> {
    this.#since = performance.now();
    await this.#reconciler.poll().finally(() => this.#end());
  }

  /** However often this is called during a poll, one more follows. */
  request(): void {
    if (this.#isStopped) return;
    this.#isWanted = this.#since !== undefined;
    if (this.#isWanted) return;
    this.#since = performance.now();
    void this.#reconciler
      .poll()
      .then(this.#onPolled, () => undefined)
      .finally(() => setTimeout(() => this.#end(), GAP).unref());
  }

  /** Goes before a check, so that what another instance wrote to a device is not taken for drift. */
  pollBriefly(): Promise<void> {
    this.#brief ??= this.#reconciler
      .poll()
      .catch(() => undefined)
      .finally(() => (this.#brief = undefined));
    return Promise.race([this.#brief, sleep(BRIEFLY, undefined, { ref: false })]);
  }

  /** How long the poll under way has taken, in milliseconds. */
  stalledFor(): number {
    return this.#since === undefined ? 0 : performance.now() - this.#since;
  }

  sinceLastFailure(): number {
    return performance.now() - this.#lastFailure;
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#retry);
  }

  #end(): void {
    this.#since = undefined;
    if (this.#isWanted) this.request();
  }

  #retryLater(): void {
    // One success proves little: a server can serve every fetch and refuse every tag.
    if (this.sinceLastFailure() > 3 * RETRY.longest) this.#retries = 0;
    this.#lastFailure = performance.now();
    if (this.#retry || this.#isStopped) return;
    const wait = Math.min(RETRY.first * 2 ** this.#retries++, RETRY.longest);
    this.#retry = setTimeout(() => {
      this.#retry = undefined;
      this.request();
    }, wait);
  }
}
