import { setTimeout as sleep } from 'node:timers/promises';
import type { Session } from '../../platforms/platform.ts';
import { SYSTEM_CLOCK } from '../../shared/clock.ts';
import { listed } from '../../shared/wording.ts';
import { apply } from '../../tree/apply.ts';
import type { Change } from '../../tree/change.ts';
import type { Attempt } from './attempt.ts';
import type { Countdown } from './countdown.ts';
import { type Leftovers, leftoversOf } from './leftovers.ts';
import { awaitHealthy, lookAtHealth } from './health.ts';
import { stopTimer, TIMER_POLL } from './recover.ts';
import { sendRepair } from './repair.ts';
import type { ChangeJob, CheckResult, Fault, Outcome } from './work.ts';

/** A repair can disturb other lines in turn, so the device is read and repaired this often. */
const MAX_ROUNDS = 3;

/** Into how many parts a refused repair is split, so that one line does not hold up the rest. */
const MAX_PARTS = 8;

const MAX_NAMED = 10;

const TOO_LATE =
  "The device holds all or part of the change, and netkeel's claim on it has run out. Another instance may have made the change since, so no undo was sent. `netkeel plan` shows what still differs.";

interface Aftermath {
  readonly check: CheckResult;
  /** Undefined if the device could not be compared with what it held before. */
  readonly leftovers?: Leftovers;
  /** Nothing more will happen by waiting. */
  readonly settled: boolean;
}

/** Takes a failed change back, at once or by the timer, and reads the device to see what happened. */
export async function undo(
  attempt: Attempt,
  { reason, message, isCleared }: Fault,
  { isConfirmed }: { isConfirmed: boolean },
): Promise<Outcome> {
  const run = new Undo(attempt);
  const aftermath = await run.toTheEnd(isConfirmed);
  const state = stateOf(aftermath, attempt.job.timerSeconds !== undefined);
  const health = aftermath.leftovers ? await healthAfterUndo(attempt) : [];
  return {
    result: 'failed',
    reason,
    message: [message, state, ...run.troubles, ...health].join(' '),
    // What an undo left behind needs a person, whatever was to blame.
    isCleared: aftermath.leftovers?.disturbed.length ? undefined : isCleared,
    check: aftermath.check,
  };
}

/** An undo restores configuration only: a neighbour may keep shut what the change made it shut. */
async function healthAfterUndo(attempt: Attempt): Promise<string[]> {
  const { job, inspector, sessions, before, wasUp, countdown } = attempt;
  if (wasUp.length === 0) return [];
  const end = countdown.elapsed + (before.plan.isHarmless ? 0 : job.timeouts.health_timeout);
  try {
    const { problems } = await awaitHealthy(
      async () => lookAtHealth(await sessions.reading(job, (it) => it.health()), wasUp),
      { clock: SYSTEM_CLOCK, timeLeft: () => end - countdown.elapsed, interval: 500 },
    );
    return problems.length > 0 ? [`Still down after the undo: ${listed(problems)}.`] : [];
  } catch (error) {
    return [`Its health after the undo could not be read: ${inspector.safeMessage(error)}`];
  }
}

class Undo {
  /** What went wrong on the way, as sentences. */
  readonly troubles = new Set<string>();
  readonly #attempt: Attempt;
  /** The latest timer: the change's, or that of a repair which lost contact. */
  #countdown: Countdown;
  #timerMayRun = false;
  #roundsLeft = MAX_ROUNDS;
  #repairsSent = 0;
  #wasRefused = false;

  constructor(attempt: Attempt) {
    this.#attempt = attempt;
    this.#countdown = attempt.countdown;
  }

  async toTheEnd(isConfirmed: boolean): Promise<Aftermath> {
    const { job, sessions, transaction } = this.#attempt;
    const hasTimer = job.timerSeconds !== undefined;
    if (hasTimer && !isConfirmed) {
      await stopTimer(this.#attempt, 'abort').catch((error: unknown) => {
        this.#timerMayRun = true;
        this.#note('The undo had to be left to the timer', error);
      });
    }
    await transaction.release();
    // Without a timer, the login that made the change may be the only way left in.
    if (hasTimer) await sessions.drop(job.device.name);

    let aftermath = await this.#look();
    while (!aftermath.settled && this.#countdown.leftToWait > 0) {
      await sleep((this.#timerMayRun ? Math.max(this.#countdown.left, 0) : 0) + TIMER_POLL);
      this.#timerMayRun = false;
      aftermath = await this.#look();
    }
    return aftermath;
  }

  async #look(): Promise<Aftermath> {
    const { job, inspector, sessions } = this.#attempt;
    try {
      return await sessions.reading(job, (session) => this.#putBack(session));
    } catch (error) {
      return { check: inspector.notRead(error), settled: false };
    }
  }

  async #putBack(session: Session): Promise<Aftermath> {
    const { job, sessions } = this.#attempt;
    const { locked } = await session.readiness();
    let seen = await this.#compare(session);
    const isBack = (): boolean => seen.leftovers.repairs.length === 0;
    if (locked) return { ...seen, settled: isBack() && !this.#timerMayRun };
    await session.tidy?.().catch((error: unknown) => {
      this.#note('What the timer left on the device goes before the next change', error);
    });
    if (this.#timerMayRun) return { ...seen, settled: isBack() };

    while (!isBack() && this.#roundsLeft > 0) {
      if (hasOutlivedClaim(job)) {
        if (this.#repairsSent > 0) break;
        return { check: { status: 'unknown', message: TOO_LATE }, settled: true };
      }
      this.#roundsLeft--;
      await this.#repair(session, seen.leftovers);
      if (this.#timerMayRun) {
        await sessions.drop(job.device.name);
        return {
          check: { status: 'unknown', message: 'A repair lost contact.' },
          settled: false,
        };
      }
      seen = await this.#compare(session);
    }
    return { ...seen, settled: true };
  }

  async #compare(session: Session): Promise<{ check: CheckResult; leftovers: Leftovers }> {
    const { inspector, baseline } = this.#attempt;
    const reading = await session.read();
    const { check } = await inspector.inspect(session, { reading });
    return { check, leftovers: leftoversOf(inspector.subject, baseline, reading.text) };
  }

  async #repair(session: Session, leftovers: Leftovers): Promise<void> {
    const { job } = this.#attempt;
    let { live } = leftovers;
    for (const changes of this.#wasRefused ? split(leftovers.repairs) : [leftovers.repairs]) {
      if (hasOutlivedClaim(job)) return;
      const id = `${job.id}-u${++this.#repairsSent}`;
      const outcome = await sendRepair(this.#attempt, session, { id, live, changes });
      if (outcome.result === 'sent') {
        live = apply(live, changes);
        continue;
      }
      this.#note('A repair failed', outcome.error);
      if (outcome.result === 'refused') {
        this.#wasRefused = true;
        continue;
      }
      // A repair that cut netkeel off would do so again.
      this.#roundsLeft = 0;
      if (outcome.timer) [this.#countdown, this.#timerMayRun] = [outcome.timer, true];
      return;
    }
  }

  #note(what: string, error: unknown): void {
    this.troubles.add(`${what}: ${this.#attempt.inspector.safeMessage(error)}`);
  }
}

function split(repairs: readonly Change[]): Change[][] {
  const size = Math.ceil(repairs.length / MAX_PARTS);
  return Array.from({ length: Math.ceil(repairs.length / size) }, (_part, index) =>
    repairs.slice(index * size, (index + 1) * size),
  );
}

/** Without a timer, the commands are the only undo there is, and go however late. */
function hasOutlivedClaim({ deadline, timerSeconds }: ChangeJob): boolean {
  return timerSeconds !== undefined && Date.now() > deadline + timerSeconds * 1000;
}

function stateOf({ check, leftovers, settled }: Aftermath, hasTimer: boolean): string {
  if (leftovers) return verdictOn(leftovers);
  if (settled) return TOO_LATE;
  if (check.status === 'unknown') {
    return `Whether the change was taken back could not be checked: ${check.message} Check the device by hand.`;
  }
  const hope = hasTimer
    ? 'Its timer should have undone the change, but the'
    : 'It has no timer, and the';
  return `${hope} device has not answered since: check it over its console.`;
}

function verdictOn({ disturbed, foreign, gone, come, rearranged }: Leftovers): string {
  const sentences: string[] = [];
  if (disturbed.length > 0) {
    sentences.push(`The undo left ${named(disturbed)} changed: put that right by hand.`);
  }
  const prints = [
    ...(gone.length > 0 ? [`no longer prints ${named(gone)}`] : []),
    ...(come.length > 0 ? [`now prints ${named(come)}`] : []),
  ];
  if (prints.length > 0) {
    sentences.push(
      `After the undo the device ${prints.join(', and ')}. netkeel's rules see no difference in that: check it by hand.`,
    );
  }
  if (foreign.length > 0) {
    if (sentences.length === 0) sentences.push('What the change touched is put back.');
    sentences.push(
      `The device also differs from before in ${named(foreign)}. That may be someone else's edit, so it was left.`,
    );
  }
  if (sentences.length > 0) return sentences.join(' ');
  return rearranged.length > 0
    ? `The change is undone, but the device now prints ${named(rearranged)} in another order or as an empty section.`
    : 'The change is undone: the device holds what it held before.';
}

function named(places: readonly string[]): string {
  return listed(
    places.map((place) => `"${place}"`),
    MAX_NAMED,
  );
}
