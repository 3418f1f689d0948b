import { isDeepStrictEqual } from 'node:util';
import { type Lag, lagOf } from '../../platforms/delay.ts';
import type { Session, Transaction } from '../../platforms/platform.ts';
import { platformNamed } from '../../platforms/registry.ts';
import { hasCode, NetkeelError } from '../../shared/errors.ts';
import type { Service } from '../../platforms/health.ts';
import { type ServicePattern, upIn } from './health.ts';
import { Countdown } from './countdown.ts';
import type { Baseline } from './leftovers.ts';
import { checkConverged, prove, whyUnprovable } from './prove.ts';
import type { Sessions } from './sessions.ts';
import { undo } from './undo.ts';
import type { Inspection, DeviceInspector } from './inspector.ts';
import type { ChangeJob, Outcome } from './work.ts';

const TIMER_RAN_OUT =
  "The device's timer ran out before the change was confirmed. If the change was only slow, raise rollout.confirm_timeout.";
const NOT_ALLOWED =
  "Nothing was written. Check that netkeel's account on the device may change its configuration.";

export interface Attempt {
  readonly job: ChangeJob;
  readonly inspector: DeviceInspector;
  readonly sessions: Sessions;
  readonly session: Session;
  readonly transaction: Transaction;
  readonly before: Inspection;
  readonly baseline: Baseline;
  readonly lag: Lag;
  readonly countdown: Countdown;
}

/** One change of one device, whose rollback point is already pushed. */
export async function changeDevice(
  job: ChangeJob,
  inspector: DeviceInspector,
  sessions: Sessions,
): Promise<Outcome> {
  let session: Session;
  let transaction: Transaction;
  try {
    [session, transaction] = await sessions.reading(
      job,
      async (kept) => [kept, await kept.begin(job.id)] as const,
    );
  } catch (error) {
    return notBegun(job, inspector, sessions, error);
  }

  try {
    const reading = await session.read();
    const before = await inspector.inspect(session, { reading });
    const wasUp = upIn(await session.health());
    const { snapshot, commands } = before.plan;
    if (!isDeepStrictEqual({ snapshot, commands }, job.approved) || Date.now() > job.deadline) {
      await transaction.release();
      return { result: 'skipped', check: await inspector.withReadiness(session, before.check) };
    }

    const { changes, live } = before.comparison;
    const { delays = [] } = platformNamed(job.device.platform);
    const lag = lagOf(delays, changes, live, before.target);
    const countdown = Countdown.of(job);
    const obstacle = whyUnprovable(lag, countdown);
    if (obstacle !== undefined) {
      await transaction.release();
      const message = `Nothing was written. ${obstacle}`;
      return { result: 'failed', reason: 'rejected', message, check: before.check };
    }

    const baseline = { text: reading.text, snapshot, planned: changes };
    return await write(
      { job, inspector, sessions, session, transaction, before, baseline, lag, countdown },
      wasUp,
    );
  } catch (error) {
    await transaction.release();
    await sessions.drop(job.device.name);
    return notBegun(job, inspector, sessions, error);
  }
}

async function write(attempt: Attempt, wasUp: readonly Service[]): Promise<Outcome> {
  const { job, inspector, session, transaction, before, lag } = attempt;
  const { timerSeconds } = job;
  let notes: string[] | undefined;
  let up: ServicePattern[];
  let after: Inspection;
  try {
    notes = await transaction.apply(before.edit, {
      timerSeconds,
      reveal: inspector.subject.masker.reveal,
    });
    up = await prove(attempt, wasUp);
    await transaction.confirm();
    // A confirmation that came too late can answer "ok" all the same.
    after = checkConverged(await inspector.inspect(session, { justWritten: true }));
  } catch (error) {
    if (hasCode(error, 'locked') && !error.deviceMayHaveChanged) throw error;
    return undo(attempt, notes ? causeOf(attempt, error) : error);
  }
  await transaction.release();

  let saved = true;
  await session.save().catch((error: unknown) => {
    saved = false;
    notes.push(
      `It could not be saved to startup, and netkeel will try again: ${inspector.safeMessage(error)}`,
    );
  });
  const allNotes = new Set([
    ...before.plan.notes,
    ...lag.notes,
    ...notes.map((note) => inspector.safeMessage(note)),
  ]);
  return { result: 'applied', saved, up, check: { ...after.check, notes: [...allNotes] } };
}

/** Once the timer has fired, the change looks as if it never took, and its confirmation is refused. */
function causeOf({ job, countdown }: Attempt, error: unknown): unknown {
  const hasFired = job.timerSeconds !== undefined && countdown.left <= 0;
  if (!hasFired || !hasCode(error, 'not_converged', 'rejected')) return error;
  return new NetkeelError('timeout', TIMER_RAN_OUT, { cause: error, deviceMayHaveChanged: true });
}

async function notBegun(
  job: ChangeJob,
  inspector: DeviceInspector,
  sessions: Sessions,
  error: unknown,
): Promise<Outcome> {
  if (!hasCode(error, 'locked', 'rejected')) {
    return { result: 'skipped', check: inspector.notRead(error) };
  }
  try {
    const { check } = await sessions.reading(job, (session) => inspector.inspect(session));
    const said = inspector.safeMessage(error);
    return error.code === 'locked'
      ? { result: 'skipped', check: { ...check, locked: said } }
      : { result: 'failed', reason: 'rejected', message: `${said} ${NOT_ALLOWED}`, check };
  } catch (readError) {
    return { result: 'skipped', check: inspector.notRead(readError) };
  }
}
