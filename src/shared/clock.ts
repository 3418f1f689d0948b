/** Time, as a value that is passed in, so that tests can move it. In milliseconds. */
export interface Clock {
  /** The time of day, which can jump. */
  now(): Date;
  /** Since an arbitrary start. It never jumps. */
  elapsed(): number;
  /** Calls back after a time. Returns what cancels that. */
  after(time: number, callback: () => void): () => void;
}

export const SYSTEM_CLOCK: Clock = {
  now: () => new Date(),
  elapsed: () => performance.now(),
  after(time, callback) {
    const timer = setTimeout(callback, time);
    return () => clearTimeout(timer);
  },
};

/** Waits for a time, or until the signal is aborted. */
export function sleep(clock: Clock, time: number, signal?: AbortSignal): Promise<void> {
  if (signal?.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const wake = (): void => {
      cancel();
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const cancel = clock.after(time, wake);
    signal?.addEventListener('abort', wake);
  });
}

/** Calls back again and again, first after one interval. Returns what ends that. */
export function every(clock: Clock, interval: number, callback: () => void): () => void {
  const tick = (): void => {
    cancel = clock.after(interval, tick);
    callback();
  };
  let cancel = clock.after(interval, tick);
  return () => cancel();
}
