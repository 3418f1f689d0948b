import { sleep } from '../../shared/clock.ts';
import type { Context } from '../fleet/context.ts';
import { kindOf } from '../lifecycle/facts.ts';
import type { CheckQueue } from './check-queue.ts';

/** How long after the last answer the others wait for a late device, in milliseconds. */
const PATIENCE = { least: 300, most: 5000 };
const TICK = 100;

/** Checks devices together, so that what they need is one rollout and one commit. */
export class Batches {
  readonly #context: Context;
  readonly #queue: CheckQueue;
  /** How long the last check of each device took. */
  readonly #usualTimes = new Map<string, number>();

  constructor(context: Context, queue: CheckQueue) {
    this.#context = context;
    this.#queue = queue;
  }

  took(name: string, time: number): void {
    this.#usualTimes.set(name, time);
  }

  /**
   * Yields the devices that have answered: all at once, unless some are late. Returns how long it
   * took to the last answer, in seconds.
   */
  async *check(names: readonly string[]): AsyncGenerator<string[], number> {
    const { events, clock } = this.#context;
    const started = clock.elapsed();
    const down = names.filter((name) => this.#isDown(name));
    const pending = new Set([...names.filter((name) => !this.#isDown(name)), ...down]);
    let answered: string[] = [];
    let lastAnswer = started;
    // Counted in ticks, so that a busy moment of this process is not taken for a device's silence.
    let silence = 0;

    const ended = new AbortController();
    const all = Promise.all(
      [...pending].map(async (device) => {
        await this.#queue.add(device);
        pending.delete(device);
        answered.push(device);
        if (!this.#isDown(device)) lastAnswer = clock.elapsed();
        silence = 0;
        events.emit('checked', { device, done: names.length - pending.size, total: names.length });
      }),
    );
    const stopWaiting = (): void => ended.abort();
    all.then(stopWaiting, stopWaiting);

    let isFirst = true;
    do {
      await sleep(clock, TICK, ended.signal);
      if (ended.signal.aborted) await all;
      const isWaiting = [...pending].some((name) => silence < this.#patienceWith(name));
      silence += TICK;
      if (isWaiting || (answered.length === 0 && !isFirst)) continue;
      isFirst = false;
      const group = answered;
      answered = [];
      yield group;
    } while (pending.size > 0 || answered.length > 0);
    return (lastAnswer - started) / 1000;
  }

  /** A device that may have a change coming is worth a wait: it belongs in the same rollout. */
  #patienceWith(name: string): number {
    if (this.#isDown(name)) return PATIENCE.least;
    if (this.#queue.stateOf(name) !== 'reading') return Infinity;
    const { fleet } = this.#context;
    const read = fleet.read(name);
    const isQuiet = read && (kindOf(read) !== 'change' || fleet.device(name)?.mode !== 'enforce');
    const usual = (isQuiet && this.#usualTimes.get(name)) || PATIENCE.most;
    return Math.min(Math.max(2 * usual, PATIENCE.least), PATIENCE.most);
  }

  #isDown(name: string): boolean {
    return this.#context.store.get(name)?.state.status === 'unreachable';
  }
}
