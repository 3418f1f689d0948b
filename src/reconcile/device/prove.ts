import { setTimeout as sleep } from 'node:timers/promises';
import type { Lag } from '../../platforms/delay.ts';
import type { Language, Session } from '../../platforms/platform.ts';
import type { Service } from '../../platforms/health.ts';
import { expectedAfter, lookAtHealth, type ServicePattern } from './health.ts';
import { NetkeelError } from '../../shared/errors.ts';
import { listed } from '../../shared/wording.ts';
import type { Attempt } from './change.ts';
import type { Countdown } from './countdown.ts';
import type { Inspection } from './inspector.ts';

const POLL_INTERVAL = 500;

/** How long the routes that a late policy withdraws are given to leave the neighbours' tables. */
const SPREAD = 2000;

/**
 * Shows that the change took and broke nothing, once it is in effect. Nothing is waited for after
 * the last new login. Returns what has to stay up.
 */
export async function prove(
  attempt: Attempt,
  wasUp: readonly Service[],
): Promise<ServicePattern[]> {
  const { job, inspector, before, lag, countdown } = attempt;
  const { settle, health_timeout: healthTimeout } = job.timeouts;
  const appliedAt = countdown.elapsed;
  const sinceEffect = (): number => countdown.elapsed - appliedAt - lag.seconds * 1000;
  const expected = expectedOf(wasUp, inspector.subject.language, before);
  // A routing session that a change breaks can look well for a moment.
  const mustSettle = settle > 0 && expected.some((service) => service.kind !== 'link');

  let session = await logInAnew(attempt);
  const renewLogin = async (): Promise<void> => {
    await session.close();
    session = await logInAnew(attempt);
  };
  try {
    checkConverged(await inspector.inspect(session, { justWritten: true }));
    await awaitEffect(lag, appliedAt, countdown);
    if (mustSettle) {
      await sleep(Math.max(0, Math.min(settle - sinceEffect(), countdown.leftToProve)));
    }
    if (mustSettle || lag.seconds > 0) await renewLogin();

    const { hasWaited } = await awaitHealth(session, expected, () =>
      Math.min(healthTimeout - sinceEffect(), countdown.leftToProve),
    );
    if (hasWaited) await renewLogin();
    return expected;
  } finally {
    await session.close();
  }
}

/** An open connection can outlive a change that lets no one new in. The caller closes this one. */
export function logInAnew({ job, sessions, session }: Attempt): Promise<Session> {
  const { hostKey, viaHostKey } = session.link;
  return sessions.fresh({ ...job, hostKey, viaHostKey });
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

function expectedOf(
  wasUp: readonly Service[],
  language: Language,
  plan: Inspection,
): ServicePattern[] {
  if (wasUp.length === 0) return [];
  return expectedAfter(
    wasUp,
    language.topology(plan.comparison.live),
    language.topology(plan.target),
  );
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

async function awaitHealth(
  session: Session,
  expected: readonly ServicePattern[],
  timeLeft: () => number,
): Promise<{ hasWaited: boolean }> {
  if (expected.length === 0) return { hasWaited: false };
  for (let hasWaited = false; ; hasWaited = true) {
    const down = lookAtHealth(await session.health(), expected).problems;
    if (down.length === 0) return { hasWaited };
    if (timeLeft() <= 0) {
      throw new NetkeelError('health', `The change took down ${listed(down)}.`, {
        deviceMayHaveChanged: true,
      });
    }
    await sleep(Math.min(POLL_INTERVAL, timeLeft()));
  }
}
