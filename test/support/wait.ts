import { setTimeout } from 'node:timers/promises';

/** Waits until `probe` gives something truthy without throwing, and returns that. */
export async function until<T>(what: string, probe: () => T | Promise<T>, timeout = 60_000) {
  const deadline = performance.now() + timeout;
  let cause: unknown;
  do {
    const start = performance.now();
    try {
      const found = await probe();
      if (found) return found;
    } catch (error) {
      cause = error;
    }
    // A probe that starts a program must not take the processor from what it waits for.
    await setTimeout(Math.min(100 + performance.now() - start, 500));
  } while (performance.now() < deadline);
  throw new Error(`Gave up waiting for ${what}`, { cause });
}
