import { isDeepStrictEqual } from 'node:util';
import { lagOf } from '../../platforms/delay.ts';
import type { Session, Transaction } from '../../platforms/platform.ts';
import { platformNamed } from '../../platforms/registry.ts';
import { hasCode } from '../../shared/errors.ts';
import type { Attempt } from './attempt.ts';
import { Countdown } from './countdown.ts';
import { faultOf, isLostConnection } from './faults.ts';
import { upIn } from './health.ts';
import type { DeviceInspector } from './inspector.ts';
import { checkConverged, expectedOf, prove, reprove, whyUnprovable } from './prove.ts';
import { outlastTimer, readAfterConfirming, stopTimer } from './recover.ts';
import type { Sessions } from './sessions.ts';
import { undo } from './undo.ts';
import type { ChangeJob, CheckResult, Fault, OpenChange, Outcome } from './work.ts';

const NOT_ALLOWED =
  "Nothing was written. Check that netkeel's account on the device may change its configuration.";
const TOO_LATE = 'It was too late for the change to begin within its claim.';
const ABANDONED: Fault = {
  reason: 'lost_contact',
  message: 'The rollout that drove the change was lost before it confirmed it.',
  isCleared: true,
};

/** Locks a device whose rollback point is pushed, reads it again, and notes what is up. */
export async function prepareChange(
  job: ChangeJob,
  inspector: DeviceInspector,
  sessions: Sessions,
): Promise<OpenChange | Outcome> {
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
    if (!isDeepStrictEqual({ snapshot, commands }, job.approved)) {
      await transaction.release();
      return { result: 'skipped', check: await inspector.withReadiness(session, before.check) };
    }

    const { changes, live } = before.comparison;
    const { delays = [] } = platformNamed(job.device.platform);
    const lag = lagOf(delays, changes, live, before.target, wasUp);
    const obstacle = whyUnprovable(lag, Countdown.of(job));
    if (obstacle !== undefined) {
      await transaction.release();
      const message = `Nothing was written. ${obstacle}`;
      return { result: 'failed', reason: 'rejected', message, check: before.check };
    }

    const baseline = { text: reading.text, snapshot, planned: changes };
    const prepared = { job, inspector, sessions, session, transaction, before, baseline, lag };
    return new DeviceChange({ ...prepared, wasUp, countdown: Countdown.of(job) });
  } catch (error) {
    await transaction.release();
    await sessions.drop(job.device.name);
    return notBegun(job, inspector, sessions, error);
  }
}

/** One change of one device, from its lock to its save or its undo. */
class DeviceChange implements OpenChange {
  #attempt: Attempt;
  #stage: 'prepared' | 'written' | 'proved' = 'prepared';
  #notes: string[] = [];
  /** The lock that showed only as the first line was to be sent. */
  #lock: unknown;
  /** The device as it was read once the change was confirmed. */
  #after: CheckResult | undefined;

  constructor(attempt: Attempt) {
    this.#attempt = attempt;
  }

  async apply(deadline = this.#attempt.job.deadline): Promise<Fault | undefined> {
    const { inspector, transaction, before } = this.#attempt;
    const job = { ...this.#attempt.job, deadline };
    if (Date.now() > deadline) return { ...ABANDONED, message: TOO_LATE };
    // The wait for the other devices of the step is no part of the timer.
    this.#attempt = { ...this.#attempt, job, countdown: Countdown.of(job) };
    this.#stage = 'written';
    try {
      const { reveal } = inspector.subject.masker;
      this.#notes = await transaction.apply(before.edit, {
        timerSeconds: job.timerSeconds,
        reveal,
      });
      return undefined;
    } catch (error) {
      if (!hasCode(error, 'locked') || error.deviceMayHaveChanged) {
        return faultOf(this.#attempt, error, 'sending');
      }
      [this.#stage, this.#lock] = ['prepared', error];
      return { ...ABANDONED, message: inspector.safeMessage(error) };
    }
  }

  async prove(): Promise<Fault | undefined> {
    try {
      await (this.#stage === 'proved' ? reprove : prove)(this.#attempt);
      this.#stage = 'proved';
      return undefined;
    } catch (error) {
      return faultOf(this.#attempt, error, 'proving');
    }
  }

  async confirm(): Promise<Fault | undefined> {
    try {
      await stopTimer(this.#attempt, 'confirm');
    } catch (error) {
      const fault = await faultOf(this.#attempt, error, 'confirming');
      // Only the device can tell whether a confirmation arrived whose answer was lost.
      this.#after = isLostConnection(error)
        ? (await outlastTimer(this.#attempt))?.check
        : undefined;
      return this.#after ? undefined : fault;
    }
    try {
      // A confirmation that came too late can answer "ok" all the same.
      this.#after = checkConverged(await readAfterConfirming(this.#attempt)).check;
    } catch (error) {
      if (hasCode(error, 'not_converged')) return faultOf(this.#attempt, error, 'confirming');
      this.#after = this.#attempt.inspector.notRead(error);
    }
    return undefined;
  }

  async end(fault?: Fault): Promise<Outcome> {
    const { job, inspector, sessions, transaction, before } = this.#attempt;
    if (this.#stage === 'prepared') {
      await transaction.release();
      if (this.#lock === undefined) return { result: 'skipped', check: before.check };
      await sessions.drop(job.device.name);
      return notBegun(job, inspector, sessions, this.#lock);
    }
    const after = this.#after;
    if (fault || !after) {
      return undo(this.#attempt, fault ?? ABANDONED, { isConfirmed: after !== undefined });
    }
    await transaction.release();
    return this.#save(after);
  }

  async #save(after: CheckResult): Promise<Outcome> {
    const { job, inspector, sessions, before, lag } = this.#attempt;
    const up = expectedOf(this.#attempt);
    if (after.status !== 'reached') return { result: 'applied', saved: false, up, check: after };

    let saved = true;
    await sessions
      .reading(job, (session) => session.save())
      .catch((error: unknown) => {
        saved = false;
        const why = inspector.safeMessage(error);
        this.#notes.push(`It could not be saved to startup, and netkeel will try again: ${why}`);
      });
    const said = this.#notes.map((note) => inspector.safeMessage(note));
    const notes = [...new Set([...before.plan.notes, ...lag.notes, ...said])];
    return { result: 'applied', saved, up, check: { ...after, notes } };
  }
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
