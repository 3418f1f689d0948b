import { setTimeout as sleep } from 'node:timers/promises';
import type { Session } from '../../platforms/platform.ts';
import { hasCode } from '../../shared/errors.ts';
import { listed } from '../../shared/wording.ts';
import { apply } from '../../tree/apply.ts';
import type { Change } from '../../tree/change.ts';
import { footprintOf, restore } from '../../tree/footprint.ts';
import type { Tree } from '../../tree/node.ts';
import type { FailureReason } from '../report.ts';
import type { Attempt } from './change.ts';
import { differenceOf } from './describe.ts';
import type { ChangeJob, Finding, Outcome, Reached } from './work.ts';

/** Some servers run their timer only while idle, so they are not asked more often than this. */
const POLL_INTERVAL = 3000;

const TOO_LATE =
  "The device holds all or part of the change, and netkeel's claim on it has run out. Another instance may have made the change since, so no undo was sent. `netkeel plan` shows what still differs.";

interface Aftermath {
  readonly finding: Finding;
  /** What of the change is still there; undefined if that cannot be told. */
  readonly remains?: readonly Change[];
  /** Nothing more will happen by waiting. */
  readonly settled: boolean;
}

/** Takes a failed change back, at once or by the timer, and reads the device to see what happened. */
export async function undo(attempt: Attempt, failure: unknown): Promise<Outcome> {
  const { job, visit, sessions, transaction, countdown } = attempt;
  const hasTimer = job.timerSeconds !== undefined;
  let timerMayRun = hasTimer;
  if (hasTimer) {
    // If this fails, the timer does the same a little later.
    await transaction.abort().then(
      () => (timerMayRun = false),
      () => undefined,
    );
  }
  await transaction.release();
  // Without a timer, the login that made the change may be the only way left in.
  if (hasTimer) await sessions.drop(job.device.name);

  let aftermath = await lookAgain(attempt, timerMayRun);
  while (!aftermath.settled && countdown.leftToWait > 0) {
    await sleep((timerMayRun ? Math.max(countdown.left, 0) : 0) + POLL_INTERVAL);
    aftermath = await lookAgain(attempt, false);
  }
  return {
    result: 'failed',
    reason: reasonFor(failure),
    message: `${visit.say(failure)} ${stateOf(aftermath, hasTimer)}`,
    finding: aftermath.finding,
  };
}

async function lookAgain(attempt: Attempt, timerMayRun: boolean): Promise<Aftermath> {
  const { job, visit, sessions } = attempt;
  try {
    return await sessions.reading(job, async (session) => {
      const { locked } = await session.readiness();
      let seen = await remainsOf(attempt, session);
      if (locked) return { ...seen, settled: seen.remains.length === 0 && !timerMayRun };
      // What cannot be removed yet goes before the next change.
      await session.tidy?.().catch(() => undefined);
      if (seen.remains.length === 0) return { ...seen, settled: true };
      if (timerMayRun) return { ...seen, settled: false };
      if (hasOutlivedClaim(job)) {
        return { finding: { status: 'unknown', message: TOO_LATE }, settled: true };
      }

      await sendUndo(attempt, session, seen.live, seen.remains);
      seen = await remainsOf(attempt, session);
      return { ...seen, settled: true };
    });
  } catch (error) {
    return { finding: visit.notRead(error), settled: false };
  }
}

/** Without a timer, the commands are the only undo there is, and go however late. */
function hasOutlivedClaim({ deadline, timerSeconds }: ChangeJob): boolean {
  return timerSeconds !== undefined && Date.now() > deadline + timerSeconds * 1000;
}

async function remainsOf(
  { visit, before }: Attempt,
  session: Session,
): Promise<{ finding: Reached; live: Tree; remains: Change[] }> {
  const { finding, comparison } = await visit.inspect(session);
  const { live } = comparison;
  const remains = restore(live, before.comparison.live, footprintOf(before.comparison.changes));
  return { finding, live, remains };
}

/** For a device with no timer, or one whose timer left part of the change behind. */
async function sendUndo(
  { job, visit }: Attempt,
  session: Session,
  live: Tree,
  remains: readonly Change[],
): Promise<void> {
  const { language, vault } = visit.subject;
  const transaction = await session.begin(`${job.id}-u`);
  try {
    const edit = language.spell(live, apply(live, remains));
    await transaction.apply(edit, { timerSeconds: undefined, reveal: vault.reveal });
    await transaction.confirm();
  } catch (error) {
    // The read that follows says what is left.
    if (!hasCode(error, 'rejected')) throw error;
  } finally {
    await transaction.release();
  }
}

function reasonFor(failure: unknown): FailureReason {
  if (hasCode(failure, 'health')) return 'health';
  if (hasCode(failure, 'not_converged')) return 'not_converged';
  if (hasCode(failure, 'rejected', 'invalid_config', 'secret_missing')) return 'rejected';
  return 'lost_contact';
}

function stateOf({ remains, settled }: Aftermath, hasTimer: boolean): string {
  if (remains?.length === 0) return 'The change is undone: the device holds what it held before.';
  if (remains) {
    const places = remains.map((change) => `"${differenceOf(change).path.join(' > ')}"`);
    return `The undo left ${listed(places)} changed: put that right by hand.`;
  }
  if (settled) return TOO_LATE;
  const hope = hasTimer
    ? 'Its timer should have undone the change, but the'
    : 'It has no timer, and the';
  return `${hope} device has not answered since: check it over its console.`;
}
