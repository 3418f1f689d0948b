import type { Backoff } from '../state/device-state.ts';

const TRIES_WITHOUT_WAIT = 3;
const LONGEST_WAIT_MINUTES = 30;

/**
 * Some locks show only once a change begins, which is after its tag. Tried at every check, a lock
 * left overnight would push every older rollback point out.
 */
export function afterLock(
  earlier: Backoff | undefined,
  { cause, intent }: Pick<Backoff, 'cause' | 'intent'>,
  now: Date,
): Backoff {
  const tries = (earlier?.tries ?? 0) + 1;
  if (tries < TRIES_WITHOUT_WAIT) return { tries, cause, intent };
  const minutes = Math.min(2 * 2 ** (tries - TRIES_WITHOUT_WAIT), LONGEST_WAIT_MINUTES);
  return { tries, cause, intent, until: new Date(now.getTime() + minutes * 60_000).toISOString() };
}

export function isWaiting(backoff: Backoff | undefined, now: Date): backoff is Backoff {
  if (backoff?.until === undefined) return false;
  const minutesLeft = (Date.parse(backoff.until) - now.getTime()) / 60_000;
  // A longer wait was set by a wrong clock.
  return minutesLeft > 0 && minutesLeft <= LONGEST_WAIT_MINUTES;
}
