import { hasCode, NetkeelError } from '../../shared/errors.ts';
import type { FailureReason } from '../report.ts';
import { type Attempt, onNewLogin } from './attempt.ts';
import { awaitEffect, checkConverged } from './prove.ts';
import type { Fault } from './work.ts';

const TIMER_RAN_OUT =
  "The device's timer ran out before the change was confirmed. If the change was only slow, raise rollout.confirm_timeout.";

type Phase = 'sending' | 'proving' | 'confirming';

/** What an error in a phase means for the change, and whether evidence clears the change of it. */
export async function faultOf(attempt: Attempt, error: unknown, phase: Phase): Promise<Fault> {
  const { job, inspector, countdown } = attempt;
  // Once the timer has fired, the change looks as if it never took, and its confirmation is refused.
  const hasFired = job.timerSeconds !== undefined && countdown.left <= 0 && phase !== 'sending';
  const cause =
    hasFired && hasCode(error, 'not_converged', 'rejected')
      ? new NetkeelError('timeout', TIMER_RAN_OUT, { cause: error, deviceMayHaveChanged: true })
      : error;
  return {
    reason: reasonFor(cause),
    message: inspector.safeMessage(cause),
    isCleared: (await isCleared(attempt, cause, phase)) || undefined,
  };
}

export function isLostConnection(error: unknown): error is NetkeelError {
  return hasCode(error, 'timeout', 'refused', 'bad_reply');
}

function reasonFor(error: unknown): FailureReason {
  if (hasCode(error, 'health', 'not_converged')) {
    return error.code === 'health' ? 'health' : 'not_converged';
  }
  return hasCode(error, 'rejected', 'invalid_config', 'secret_missing')
    ? 'rejected'
    : 'lost_contact';
}

/** In doubt the change is to blame, since another try could repeat an outage. */
async function isCleared(attempt: Attempt, error: unknown, phase: Phase): Promise<boolean> {
  // A restart or a hand edit can make any change look as if it had not taken. A refusal is final.
  if (attempt.before.plan.isHarmless) return reasonFor(error) !== 'rejected';
  if (!isLostConnection(error)) return false;
  if (phase === 'sending' && !error.deviceMayHaveChanged) return true;
  // A proof has already tried new logins for as long as it could.
  return phase !== 'proving' && letsInWhileChanged(attempt);
}

/** Whether a new login works while the whole change is in place and in effect. */
async function letsInWhileChanged(attempt: Attempt): Promise<boolean> {
  const { inspector, job, lag, countdown } = attempt;
  const end = countdown.elapsed + job.timeouts.health_timeout;
  try {
    await awaitEffect(lag, countdown.elapsed, countdown);
    await onNewLogin(
      attempt,
      () => Math.min(end - countdown.elapsed, countdown.left),
      async (session) => checkConverged(await inspector.inspect(session, { justWritten: true })),
    );
    return true;
  } catch {
    return false;
  }
}
