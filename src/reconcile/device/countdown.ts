import type { ChangeJob } from './work.ts';

/** The device's timer as netkeel reckons it, on a clock that never jumps. In milliseconds. */
export class Countdown {
  readonly #length: number;
  readonly #start = performance.now();

  /** A device without a timer is given as long as one would run. */
  static of({ timerSeconds, timeouts }: ChangeJob): Countdown {
    return new Countdown(timerSeconds ?? timeouts.confirm_timeout / 1000);
  }

  constructor(seconds: number) {
    this.#length = seconds * 1000;
  }

  get elapsed(): number {
    return performance.now() - this.#start;
  }

  /** Until the timer fires, at the earliest. Negative afterwards. */
  get left(): number {
    return this.#length - this.elapsed;
  }

  /** How long proving a change may still take, if there is to be time to confirm it. */
  get leftToProve(): number {
    return this.left - this.#length / 4;
  }

  /** Until a timer that has not restored the device is given up on. Some fire a minute late. */
  get leftToWait(): number {
    return this.left + Math.max(this.#length, 20_000);
  }
}
