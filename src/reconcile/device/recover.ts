import { setTimeout as sleep } from 'node:timers/promises';
import { type Attempt, onNewLogin } from './attempt.ts';
import { isLostConnection } from './faults.ts';
import type { Inspection } from './inspector.ts';

/** How a change goes on when its connection ends. */

/** Some servers run their timer only while idle, so they are not asked more often than this. */
export const TIMER_POLL = 3000;

/** Confirms or aborts on the change's own login, or on a new one if that has ended. */
export async function stopTimer(attempt: Attempt, how: 'confirm' | 'abort'): Promise<void> {
  const { job, sessions, transaction, countdown } = attempt;
  try {
    await transaction[how]();
  } catch (error) {
    const name = transaction.timerName?.();
    if (!isLostConnection(error) || name === undefined || countdown.left <= 0) throw error;
    // The old login may still hold the device's lock.
    await sessions.drop(job.device.name);
    // The timer does what an abort would, so only a confirmation is worth waiting for.
    const timeLeft = (): number => (how === 'confirm' ? countdown.left : 0);
    const isStopped = await onNewLogin(attempt, timeLeft, async (session) => {
      const timer = await session.takeOver?.(name);
      try {
        await timer?.[how]();
        return timer !== undefined;
      } catch (refusal) {
        if (session.link.isOpen) return false;
        throw refusal;
      } finally {
        await timer?.release();
      }
    }).catch(() => false);
    // The first try may have arrived, so a refusal of the second says nothing.
    if (!isStopped) throw error;
  }
}

/** Reads the device on the change's own login, or on a new one if that has ended. */
export async function readAfterConfirming(attempt: Attempt): Promise<Inspection> {
  const { job, inspector, sessions, session, countdown } = attempt;
  try {
    return await inspector.inspect(session, { justWritten: true });
  } catch (error) {
    if (!isLostConnection(error)) throw error;
    await sessions.drop(job.device.name);
    const end = countdown.elapsed + job.timeouts.health_timeout;
    return onNewLogin(
      attempt,
      () => end - countdown.elapsed,
      (fresh) => inspector.inspect(fresh, { justWritten: true }),
    );
  }
}

/** The device, if it holds the change once its timer would have fired: then it was confirmed. */
export async function outlastTimer(attempt: Attempt): Promise<Inspection | undefined> {
  const { job, inspector, sessions, transaction, countdown } = attempt;
  const look = (): Promise<Inspection | 'busy' | 'undone' | undefined> =>
    sessions
      .reading(job, async (session) => {
        const { locked } = await session.readiness();
        const inspection = await inspector.inspect(session, { justWritten: true });
        if (inspection.plan.changes.length > 0) return 'undone';
        return locked ? 'busy' : inspection;
      })
      .catch(() => undefined);
  await transaction.release();
  await sessions.drop(job.device.name);

  let seen = await look();
  // A lock may be the lost connection's own, and not every device shows a timer that is running.
  if (seen !== 'undone' && job.timerSeconds !== undefined) {
    await sleep(Math.max(countdown.left, 0) + TIMER_POLL);
    seen = await look();
  }
  while ((seen === undefined || seen === 'busy') && countdown.leftToWait > 0) {
    await sleep(TIMER_POLL);
    seen = await look();
  }
  return typeof seen === 'object' ? seen : undefined;
}
