import { performance } from 'node:perf_hooks';
import pLimit, { type LimitFunction } from 'p-limit';
import { type Clock, sleep } from '../../shared/clock.ts';

/** How long a task keeps its slot: a little over the usual time, within these milliseconds. */
const KEPT = { timesUsual: 1.25, least: 100, most: 1000 };
const TIMES_REMEMBERED = 31;
/** Above this share of busy time the delay is this process's own, and more tasks would add to it. */
const SATURATED = 0.9;

/** Runs so many tasks at once. A slow one gives its slot to the next, and goes on by itself. */
export class ReadSlots {
  readonly #clock: Clock;
  readonly #limit: LimitFunction;
  readonly #recentTimes: number[] = [];

  constructor(count: number, clock: Clock) {
    this.#clock = clock;
    this.#limit = pLimit(count);
  }

  async run(task: () => Promise<void>): Promise<void> {
    const { result } = await this.#limit(async () => {
      const result = task();
      await this.#settledOrLate(result);
      return { result };
    });
    await result;
  }

  /** Learns what is usual from a task that went well. */
  took(time: number): void {
    if (this.#recentTimes.push(time) > TIMES_REMEMBERED) this.#recentTimes.shift();
  }

  async #settledOrLate(task: Promise<void>): Promise<void> {
    const times = this.#recentTimes.toSorted((one, other) => one - other);
    const usual = times[Math.floor(times.length / 2)] ?? Infinity;
    const time = Math.min(Math.max(usual * KEPT.timesUsual, KEPT.least), KEPT.most);
    const ended = new AbortController();
    const end = (): void => ended.abort('settled');
    task.then(end, end);
    while (!ended.signal.aborted) {
      const since = performance.eventLoopUtilization();
      await sleep(this.#clock, time, ended.signal);
      if (performance.eventLoopUtilization(since).utilization <= SATURATED) return;
    }
  }
}
