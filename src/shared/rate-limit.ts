import { LRUCache } from 'lru-cache';
import { type Clock, SYSTEM_CLOCK } from './clock.ts';

const MOST_KEYS = 100_000;

/** Allows each key a burst, and after that one use in each interval. */
export class RateLimit {
  readonly #burst: number;
  readonly #interval: number;
  readonly #clock: Clock;
  /** When each key will have its whole burst again. */
  readonly #restoredAt = new LRUCache<string, number>({
    maxSize: MOST_KEYS,
    sizeCalculation: () => 1,
  });

  constructor({ burst, interval }: { burst: number; interval: number }, clock = SYSTEM_CLOCK) {
    this.#clock = clock;
    this.#burst = burst;
    this.#interval = interval;
  }

  allows(key: string): boolean {
    const debt = (this.#restoredAt.get(key) ?? 0) - this.#clock.elapsed();
    return debt <= (this.#burst - 1) * this.#interval;
  }

  /** Uses one, if one is left. */
  take(key: string): boolean {
    if (!this.allows(key)) return false;
    const from = Math.max(this.#restoredAt.get(key) ?? 0, this.#clock.elapsed());
    this.#restoredAt.set(key, from + this.#interval);
    return true;
  }
}
