import type { Commit } from '../../git/repository.ts';
import type { Policy } from '../../intent/inventory.ts';
import { sleep } from '../../shared/clock.ts';
import { messageOf } from '../../shared/errors.ts';
import { sentence } from '../../shared/wording.ts';
import type { ServicePattern } from '../device/health.ts';
import type { Outcome } from '../device/work.ts';
import type { Context } from '../fleet/context.ts';
import { obstaclesTo } from '../lifecycle/decide.ts';
import type { WriteEnded } from '../lifecycle/events.ts';
import { type Step, stepsOf } from '../network/steps.ts';
import type { RolloutKind, RolloutProgress } from '../report.ts';
import type { Revision } from '../source/source.ts';
import { type Candidate, Claims } from './claims.ts';
import type { Judge } from './judge.ts';
import { type Conductor, runSteps, type StepEnding } from './round.ts';
import { lookAfterSoak } from './soak.ts';
import { membersOf, nextWave, rounds } from './waves.ts';

/** Within a wave, a look for a pause serves the steps that begin this soon after it. In milliseconds. */
const LOOK_SERVES = 1000;
const JUDGED_AFTER_SOAK = 4;

/** An outcome without its copy of the configuration, which a long rollout would keep for each device. */
type Ending<Of = Outcome> = Of extends Outcome
  ? Omit<Of, 'check'> & { readonly notes?: readonly string[] }
  : never;

export type RolloutResult =
  | { readonly tag: string; readonly outcomes: ReadonlyMap<string, Ending> }
  /** Nothing began: another rollout was in the way, or Git failed with this error. */
  | { readonly tag?: undefined; readonly outcomes?: undefined; readonly gitError?: unknown };

/** Changes devices wave by wave under one rollback point. It locks only them and their partners. */
export async function rollOut(
  context: Context,
  kind: RolloutKind,
  candidates: readonly Candidate[],
): Promise<RolloutResult> {
  const { fleet } = context;
  const { revision } = fleet;
  const source = revision?.commit;
  if (!source || candidates.length === 0 || context.stopping.aborted) return {};
  const { policy } = revision.inventory;
  const steps = stepsOf(candidates, () => fleet.wiring.map(candidates), policy);
  const firstWave = membersOf(nextWave(policy.rollout.waves, 0, steps));
  const claims = new Claims(context, kind, source, candidates, firstWave);
  const names = fleet.withPartners(candidates.map(({ device }) => device.name));
  const unlock = fleet.locks.take(names, claims);
  if (!unlock) return {};

  try {
    try {
      if (!(await claims.take())) return {};
    } catch (gitError) {
      fleet.gitTrouble = sentence(messageOf(gitError));
      return { gitError };
    }
    return await new Rollout(context, { kind, revision, source, claims, candidates, steps }).run();
  } finally {
    unlock();
  }
}

interface Setup {
  readonly kind: RolloutKind;
  readonly revision: Revision;
  readonly source: Commit;
  readonly claims: Claims;
  readonly candidates: readonly Candidate[];
  readonly steps: readonly Step<Candidate>[];
}

class Rollout implements Conductor {
  readonly kind: RolloutKind;
  readonly claims: Claims;
  readonly #context: Context;
  readonly #setup: Setup;
  readonly #policy: Policy['rollout'];
  readonly #names: readonly string[];
  readonly #waiting: Set<Step<Candidate>>;
  readonly #outcomes = new Map<string, Ending>();
  readonly #verified: string[] = [];
  /** A few of this wave's, which are asked again after its soak. */
  #judges: Judge[] = [];
  #wave = 0;
  #isStopped = false;
  #look: { at: number; gitWorks: Promise<boolean> };

  constructor(context: Context, setup: Setup) {
    const { fleet, clock } = context;
    this.#context = context;
    this.#setup = setup;
    this.#policy = fleet.inventory.policy.rollout;
    this.#names = setup.candidates.map(({ device }) => device.name);
    this.#waiting = new Set(setup.steps);
    this.kind = setup.kind;
    this.claims = setup.claims;
    // The rollback point was pushed on top of the newest state, so there was no pause then.
    this.#look = { at: clock.elapsed(), gitWorks: Promise.resolve(true) };
  }

  async run(): Promise<RolloutResult> {
    const { claims } = this.#setup;
    const stopHeartbeat = this.#keepClaimsAlive();
    try {
      while (this.#goesOn()) await this.#runWave();
    } finally {
      stopHeartbeat();
      this.#releaseWaiting();
      await claims.end();
      this.#context.events.emit('rollout_ended', this.#progress());
    }
    // A server that protects its tags refuses this, and nothing is the worse for it.
    await this.#context.store.pruneTags().catch(() => undefined);
    return { tag: claims.tag, outcomes: this.#outcomes };
  }

  waiting(): Candidate[] {
    return membersOf([...this.#waiting]);
  }

  mayWrite(): boolean {
    return !this.#isStopped && !this.#context.stopping.aborted;
  }

  async admit(step: Step<Candidate>): Promise<number | undefined> {
    if (!this.mayWrite()) return undefined;
    const isFresh = this.#context.clock.elapsed() - this.#look.at < LOOK_SERVES;
    const gitWorks = await (isFresh ? this.#look.gitWorks : this.#lookAtGit());
    const deadline = gitWorks ? await this.claims.deadlineFor(step.members) : undefined;
    if (deadline === undefined) this.#stop();
    if (!this.mayWrite()) return undefined;

    this.#waiting.delete(step);
    if (!step.members.some((member) => this.#isHeldNow(member))) return deadline;
    for (const member of step.members) this.claims.release(member, { type: 'released' });
    return undefined;
  }

  record({ members }: Step<Candidate>, ending: StepEnding): void {
    const { outcomes, deadline, judge, suspects: beside = [] } = ending;
    const isLate = this.#context.clock.now().getTime() > deadline;
    if (judge && this.#judges.length < JUDGED_AFTER_SOAK) this.#judges.push(judge);
    const own = [...outcomes.keys()];
    const suspects = own.some((name) => beside.includes(name))
      ? [...new Set([...own, ...beside])]
      : own;
    for (const member of members) {
      const outcome = outcomes.get(member.device.name);
      if (outcome) this.#record(member, { outcome, isLate, suspects });
      else this.claims.release(member, { type: 'released' });
    }
  }

  async #runWave(): Promise<void> {
    const { kind, claims } = this.#setup;
    const { events, clock, stopping } = this.#context;
    const wave = this.#nextWave();
    this.#wave++;
    this.#judges = [];
    events.emit('rollout', this.#progress());
    for (const [index, round] of rounds(wave, this.#policy.one_at_a_time).entries()) {
      if (index > 0) void this.#lookAtGit();
      await runSteps(this.#context, this, round);
      events.emit('rollout', this.#progress());
    }

    if (!this.#goesOn()) this.#releaseWaiting();
    const soak = kind === 'rollback' ? 0 : this.#policy.soak;
    if (!this.mayWrite() || (soak === 0 && this.#waiting.size === 0)) return;
    if (!(await claims.commit(membersOf(this.#nextWave())))) return this.#stop();

    const changed = wave.filter(({ members }) => members.every((it) => this.#upAfter(it)));
    if (changed.length > 0) await sleep(clock, soak, stopping);
    await this.#lookAgain(changed, soak > 0 ? this.#judges : []);
    if (this.#goesOn() && !(await this.#lookAtGit())) this.#stop();
  }

  #goesOn(): boolean {
    return this.#waiting.size > 0 && this.mayWrite() && !this.#isSuperseded();
  }

  #stop(): void {
    this.#isStopped = true;
  }

  #isSuperseded(): boolean {
    const { kind, revision: then } = this.#setup;
    const now = this.#context.fleet.revision;
    if (kind === 'rollback' || now === then) return false;
    return this.#names.some((name) => now?.declarationOf(name) !== then.declarationOf(name));
  }

  /** Only verified devices fill a wave, so one that fell short is made up first. */
  #nextWave(): Step<Candidate>[] {
    return nextWave(this.#policy.waves, this.#verified.length, [...this.#waiting]);
  }

  #lookAtGit(): Promise<boolean> {
    this.#look = { at: this.#context.clock.elapsed(), gitWorks: this.#context.poll() };
    return this.#look.gitWorks;
  }

  /** A pause can begin, a window close and a partner be lost while a device waits for its turn. */
  #isHeldNow({ device, read }: Candidate): boolean {
    if (this.#setup.kind === 'rollback') return false;
    const { fleet } = this.#context;
    const facts = { ...fleet.facts(device), rolloutAhead: () => undefined, step: undefined };
    return obstaclesTo(read, fleet.record(device), facts).length > 0;
  }

  #record(candidate: Candidate, how: Pick<WriteEnded, 'outcome' | 'isLate' | 'suspects'>): void {
    const { outcome } = how;
    const { kind, source, claims } = this.#setup;
    const { fleet, events } = this.#context;
    const { device, read } = candidate;
    const timerEnds = claims.expiry(device);
    claims.release(candidate, { type: 'write_ended', write: candidate, timerEnds, ...how });

    // A change that has failed to begin too often is a failure too.
    const { failure } = fleet.record(device).state;
    const { check, ...told } = outcome;
    const hasFailed = told.result === 'skipped' && kind !== 'rollback' && failure;
    const ending: Ending = hasFailed
      ? { ...failure, result: 'failed' }
      : { ...told, notes: check.status === 'reached' ? check.notes : [] };
    this.#outcomes.set(device.name, ending);
    if (ending.result === 'skipped') return;
    if (ending.result === 'applied') this.#verified.push(device.name);
    else this.#stopAt([device.name]);
    if (ending.result === 'unknown') return;

    events.emit('changed', {
      device: device.name,
      kind,
      tag: claims.tag,
      result: ending.result === 'applied' ? ending.result : ending.reason,
      changes: read.changes,
      committedAt: source.time,
    });
  }

  /** What has to stay up on a device, if it took its change. */
  #upAfter({ device }: Candidate): readonly ServicePattern[] | undefined {
    const ending = this.#outcomes.get(device.name);
    return ending?.result === 'applied' ? ending.up : undefined;
  }

  async #lookAgain(steps: readonly Step<Candidate>[], judges: readonly Judge[]): Promise<void> {
    const { kind, claims } = this.#setup;
    const upAfter = (member: Candidate): readonly ServicePattern[] => this.#upAfter(member) ?? [];
    const unwell = await lookAfterSoak(this.#context, {
      kind,
      tag: claims.tag,
      steps,
      judges,
      upAfter,
    });
    // Many can relapse together, and stopping the fleet once for each would take minutes.
    if (unwell.length > 0) this.#stopAt(unwell);
  }

  #stopAt(names: readonly string[]): void {
    const { kind } = this.#setup;
    this.#stop();
    if (kind === 'rollback') return;
    const waiting = this.waiting().map(({ device }) => device.name);
    this.#context.fleet.stopRollout(names, kind === 'change' ? undefined : waiting);
  }

  /** Releases the devices that never had their turn. With a failure, the policy may undo the rest. */
  #releaseWaiting(): void {
    const { kind, claims, candidates } = this.#setup;
    const { fleet } = this.#context;
    for (const candidate of this.waiting()) claims.release(candidate, { type: 'released' });
    this.#waiting.clear();

    if (kind !== 'change' || this.#policy.on_failure !== 'rollback' || !this.#isStopped) return;
    if (!candidates.some(({ device }) => fleet.record(device).state.failure)) return;
    for (const name of this.#verified) {
      fleet.apply(name, { type: 'rollback_delayed', target: { to: claims.tag } });
    }
  }

  #keepClaimsAlive(): () => void {
    const { claims } = this.#setup;
    let cancel: () => void;
    const beat = (): void => {
      void claims.keepAlive();
      cancel = this.#context.clock.after(claims.interval / 2, beat);
    };
    beat();
    return () => cancel();
  }

  #progress(): RolloutProgress {
    const { kind, claims } = this.#setup;
    const devices = this.#names;
    return { kind, tag: claims.tag, wave: this.#wave, devices, done: [...this.#verified] };
  }
}
