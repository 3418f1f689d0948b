import { setTimeout as sleep } from 'node:timers/promises';
import type { Lag } from '../../platforms/delay.ts';
import type { Session } from '../../platforms/platform.ts';
import { SYSTEM_CLOCK } from '../../shared/clock.ts';
import { NetkeelError } from '../../shared/errors.ts';
import { listed } from '../../shared/wording.ts';
import { type Attempt, onNewLogin } from './attempt.ts';
import type { Countdown } from './countdown.ts';
import {
  awaitHealthy,
  expectedAfter,
  lookAtHealth,
  matches,
  type ServicePattern,
} from './health.ts';
import type { Inspection } from './inspector.ts';

const POLL_INTERVAL = 500;

/** How long the routes that a late policy withdraws are given to leave the neighbours' tables. */
const SPREAD = 2000;

/**
 * What to do about a session that is down and not on its way up. Where the network judges, that goes
 * first, since a dead path is undone at once. If all paths hold, there is time to wait for the session.
 */
type IfDown = 'give up' | 'go on' | 'wait';

/** Shows over new logins that the change took and, once it is in effect, broke nothing on the device. */
export async function prove(attempt: Attempt): Promise<void> {
  const { job, inspector, before, lag, countdown } = attempt;
  const appliedAt = countdown.elapsed;
  const actsAt = appliedAt + lag.seconds * 1000;
  const timeLeft = limitFrom(actsAt, attempt);
  const expected = expectedOf(attempt);
  // A routing session that a change breaks can look well for a moment.
  const sessions = [...expected, ...(before.plan.planned?.ends ?? [])];
  const settle = sessions.some(({ kind }) => kind !== 'link') ? job.timeouts.settle : 0;
  const mustWait = settle > 0 || lag.seconds > 0;
  const ifDown = job.isJudged ? 'go on' : 'give up';

  const hasWaited = await onNewLogin(attempt, timeLeft, async (session) => {
    checkConverged(await inspector.inspect(session, { justWritten: true }));
    return mustWait || awaitExpected(session, expected, timeLeft, ifDown);
  });
  await awaitEffect(lag, appliedAt, countdown);
  if (settle > 0) {
    await sleep(Math.max(0, Math.min(actsAt + settle - countdown.elapsed, countdown.leftToProve)));
  }
  if (hasWaited) await reprove(attempt, timeLeft, ifDown);
}

/** Looks at the device's health over a new login. Nothing is waited for after the last login. */
export async function reprove(
  attempt: Attempt,
  timeLeft = limitFrom(attempt.countdown.elapsed, attempt),
  ifDown: IfDown = attempt.job.isJudged ? 'wait' : 'give up',
): Promise<void> {
  const doubtful = ifDown === 'go on' ? (attempt.job.farEnds?.oneSided ?? []) : [];
  const expected = expectedOf(attempt).filter((it) => !doubtful.some((end) => matches(end, it)));
  const hasWaited = await onNewLogin(attempt, timeLeft, (session) =>
    awaitExpected(session, expected, timeLeft, ifDown),
  );
  if (hasWaited) await onNewLogin(attempt, timeLeft, async () => undefined);
}

export function expectedOf({ job, inspector, before, wasUp }: Attempt): ServicePattern[] {
  if (job.ignoresHealth) return [];
  if (before.plan.isHarmless) return [...wasUp];
  const { language } = inspector.subject;
  const [live, target] = [before.comparison.live, before.target];
  return expectedAfter(wasUp, language.topology(live), language.topology(target), job.farEnds);
}

/** How long health may still take, counted from a moment of the countdown. */
function limitFrom(start: number, { job, countdown }: Attempt): () => number {
  const end = start + job.timeouts.health_timeout;
  return () => Math.min(end - countdown.elapsed, countdown.leftToProve);
}

/** Says whether it had to wait. */
async function awaitExpected(
  session: Session,
  expected: readonly ServicePattern[],
  timeLeft: () => number,
  ifDown: IfDown,
): Promise<boolean> {
  if (expected.length === 0) return false;
  const { problems, hasWaited } = await awaitHealthy(
    async () => {
      const look = lookAtHealth(await session.health(), expected);
      if (look.isUnsettled || ifDown === 'give up') return look;
      return ifDown === 'wait'
        ? { ...look, isUnsettled: look.problems.length > 0 }
        : { ...look, problems: [] };
    },
    { clock: SYSTEM_CLOCK, timeLeft, interval: POLL_INTERVAL },
  );
  if (problems.length === 0) return hasWaited;
  const message = `With the change in place, netkeel found ${listed(problems)} down.`;
  throw new NetkeelError('health', message, { deviceMayHaveChanged: true });
}

/** Waits until the device has acted on what was applied at `appliedAt`. Never waits for less. */
export async function awaitEffect(
  lag: Lag,
  appliedAt: number,
  countdown: Countdown,
): Promise<void> {
  const obstacle = whyUnprovable(lag, countdown, appliedAt);
  if (obstacle !== undefined) {
    throw new NetkeelError('timeout', obstacle, { deviceMayHaveChanged: true });
  }
  const wait = effectAt(lag, appliedAt) - countdown.elapsed;
  if (wait > 0) await sleep(wait);
}

/** Why a change would take effect too late to be proved under its timer, with the remedy. */
export function whyUnprovable(lag: Lag, countdown: Countdown, appliedAt = 0): string | undefined {
  const needed = effectAt(lag, appliedAt);
  if (lag.seconds === 0 || needed - countdown.elapsed <= countdown.leftToProve) return undefined;
  const causes = lag.causes.map((cause) => `"${cause}"`).join(' and ');
  return (
    `The device acts on this change only after ${lag.seconds} s (${causes}), too late to prove it before the timer runs out. ` +
    `Set rollout.confirm_timeout to ${Math.ceil(needed / 1000) * 2}s or more, or shorten that delay first.`
  );
}

function effectAt({ seconds }: Lag, appliedAt: number): number {
  return seconds === 0 ? appliedAt : appliedAt + seconds * 1000 + SPREAD;
}

export function checkConverged(inspection: Inspection): Inspection {
  const places = inspection.plan.changes.map(({ path }) => `"${path.join(' > ')}"`);
  if (places.length === 0) return inspection;
  throw new NetkeelError(
    'not_converged',
    `The device took the change, yet still differs in ${listed(places)}.`,
    {
      deviceMayHaveChanged: true,
    },
  );
}
