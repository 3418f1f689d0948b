import type { Commit } from '../../git/repository.ts';
import type { Policy } from '../../intent/inventory.ts';
import { sleep } from '../../shared/clock.ts';
import { messageOf } from '../../shared/errors.ts';
import { sentence } from '../../shared/wording.ts';
import type { Outcome } from '../device/work.ts';
import type { Context } from '../fleet/context.ts';
import { obstaclesTo } from '../lifecycle/decide.ts';
import type { RolloutKind, RolloutProgress } from '../report.ts';
import type { Revision } from '../source/source.ts';
import { type Candidate, Claims } from './claims.ts';
import { lookAfterSoak } from './soak.ts';
import { changeJobFor, runStep } from './step.ts';
import { rounds, waveSize } from './waves.ts';

/** Within a wave, a look for a pause serves the steps that begin this soon after it. In milliseconds. */
const LOOK_SERVES = 1000;

/** An outcome without its copy of the configuration, which a long rollout would keep for each device. */
type Ending<Of = Outcome> = Of extends Outcome ? Omit<Of, 'check'> : never;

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
  const claims = new Claims(context, kind, source, candidates);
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
    return await new Rollout(context, { kind, revision, source, claims, candidates }).run();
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
}

class Rollout {
  readonly #context: Context;
  readonly #setup: Setup;
  readonly #policy: Policy['rollout'];
  readonly #names: readonly string[];
  readonly #waiting: Set<Candidate>;
  readonly #outcomes = new Map<string, Ending>();
  readonly #verified: string[] = [];
  #wave = 0;
  #isStopped = false;
  #look: { at: number; gitWorks: Promise<boolean> };

  constructor(context: Context, setup: Setup) {
    const { fleet, clock } = context;
    this.#context = context;
    this.#setup = setup;
    this.#policy = fleet.inventory.policy.rollout;
    this.#names = setup.candidates.map(({ device }) => device.name);
    this.#waiting = new Set(setup.candidates);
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

  async #runWave(): Promise<void> {
    const { kind, claims } = this.#setup;
    const { events, writeSlots, clock, stopping } = this.#context;
    const wave = this.#nextWave();
    this.#wave++;
    events.emit('rollout', this.#progress());
    for (const [index, round] of rounds(wave, this.#policy.one_at_a_time).entries()) {
      if (index > 0) void this.#lookAtGit();
      await writeSlots.map(round, (candidate) => this.#change(candidate));
      events.emit('rollout', this.#progress());
    }

    if (!this.#goesOn()) this.#releaseWaiting();
    const soak = kind === 'rollback' ? 0 : this.#policy.soak;
    if (!this.#mayWrite() || (soak === 0 && this.#waiting.size === 0)) return;
    if (!(await claims.commit(this.#nextWave()))) return this.#stop();

    const changed = wave.filter(
      ({ device }) => this.#outcomes.get(device.name)?.result === 'applied',
    );
    if (changed.length > 0) await sleep(clock, soak, stopping);
    await this.#lookAgain(changed);
    if (this.#goesOn() && !(await this.#lookAtGit())) this.#stop();
  }

  #goesOn(): boolean {
    return this.#waiting.size > 0 && this.#mayWrite() && !this.#isSuperseded();
  }

  #mayWrite(): boolean {
    return !this.#isStopped && !this.#context.stopping.aborted;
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
  #nextWave(): Candidate[] {
    const done = this.#verified.length;
    const size = waveSize(this.#policy.waves, done, done + this.#waiting.size);
    return [...this.#waiting].slice(0, size);
  }

  #lookAtGit(): Promise<boolean> {
    this.#look = { at: this.#context.clock.elapsed(), gitWorks: this.#context.poll() };
    return this.#look.gitWorks;
  }

  async #change(candidate: Candidate): Promise<void> {
    const { claims } = this.#setup;
    const { clock } = this.#context;
    if (!this.#mayWrite()) return;
    const isFresh = clock.elapsed() - this.#look.at < LOOK_SERVES;
    const gitWorks = await (isFresh ? this.#look.gitWorks : this.#lookAtGit());
    const deadline = gitWorks ? await claims.deadlineFor(candidate) : undefined;
    if (deadline === undefined) return this.#stop();
    if (!this.#mayWrite()) return;

    this.#waiting.delete(candidate);
    if (this.#isHeldNow(candidate)) return claims.release(candidate, { type: 'released' });
    const timerSeconds = claims.timer(candidate.device);
    const job = changeJobFor(candidate, { deadline, timerSeconds, timeouts: this.#policy });
    const [outcome] = (await runStep(this.#context.work, [job])).values();
    if (outcome) this.#record(candidate, outcome, clock.now().getTime() > deadline);
  }

  /** A pause can begin, a window close and a partner be lost while a device waits for its turn. */
  #isHeldNow({ device, read }: Candidate): boolean {
    if (this.#setup.kind === 'rollback') return false;
    const { fleet } = this.#context;
    const facts = { ...fleet.facts(device), rolloutAhead: () => undefined };
    return obstaclesTo(read, fleet.record(device), facts).length > 0;
  }

  #record(candidate: Candidate, outcome: Outcome, isLate: boolean): void {
    const { kind, source, claims } = this.#setup;
    const { fleet, events } = this.#context;
    const { device, read } = candidate;
    const timerEnds = claims.expiry(device);
    claims.release(candidate, {
      type: 'write_ended',
      write: candidate,
      outcome,
      isLate,
      timerEnds,
    });

    // A change that has failed to begin too often is a failure too.
    const { failure } = fleet.record(device).state;
    const { check: _dropped, ...told } = outcome;
    const hasFailed = told.result === 'skipped' && kind !== 'rollback' && failure;
    const ending: Ending = hasFailed ? { ...failure, result: 'failed' } : told;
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

  /** Looks at a wave once more: some faults show only when a hold timer runs out. */
  async #lookAgain(changed: readonly Candidate[]): Promise<void> {
    const { kind, claims } = this.#setup;
    const { fleet, writeSlots, stopping } = this.#context;
    const troubles = await writeSlots.map(changed, (candidate) => {
      const ending = this.#outcomes.get(candidate.device.name);
      const up = ending?.result === 'applied' ? ending.up : [];
      return lookAfterSoak(this.#context, candidate, up);
    });
    if (stopping.aborted) return;

    const unwell = changed.flatMap((write, index) => {
      const trouble = troubles[index];
      if (!trouble) return [];
      const { name } = write.device;
      if (trouble === 'unknown') fleet.apply(name, { type: 'doubted', kind });
      else if (kind !== 'rollback') {
        fleet.apply(name, { type: 'relapsed', write, tag: claims.tag, ...trouble });
      }
      return name;
    });
    // Many can relapse together, and stopping the fleet once for each would take minutes.
    if (unwell.length > 0) this.#stopAt(unwell);
  }

  #stopAt(names: readonly string[]): void {
    const { kind } = this.#setup;
    this.#stop();
    if (kind === 'rollback') return;
    const waiting = [...this.#waiting].map(({ device }) => device.name);
    this.#context.fleet.stopRollout(names, kind === 'change' ? undefined : waiting);
  }

  /** Releases the devices that never had their turn. With a failure, the policy may undo the rest. */
  #releaseWaiting(): void {
    const { kind, claims, candidates } = this.#setup;
    const { fleet } = this.#context;
    for (const candidate of this.#waiting) claims.release(candidate, { type: 'released' });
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
