import { setImmediate } from 'node:timers/promises';
import type { Clock } from '../../src/shared/clock.ts';

/** A clock that moves only when it is told to. */
export class FakeClock implements Clock {
  #elapsed = 0;
  readonly #timers = new Set<{ at: number; callback: () => void }>();

  now = () => new Date(Date.UTC(2027, 0, 4) + this.#elapsed);
  elapsed = () => this.#elapsed;

  after(time: number, callback: () => void) {
    const timer = { at: this.#elapsed + time, callback };
    this.#timers.add(timer);
    return () => void this.#timers.delete(timer);
  }

  /** Fires the timers in order, and lets what each has started run until it waits again. */
  async advance(time: number) {
    const end = this.#elapsed + time;
    for (;;) {
      await setImmediate();
      const [first] = [...this.#timers].toSorted((one, other) => one.at - other.at);
      if (!first || first.at > end) break;
      this.#timers.delete(first);
      this.#elapsed = Math.max(this.#elapsed, first.at);
      first.callback();
    }
    this.#elapsed = end;
  }
}
