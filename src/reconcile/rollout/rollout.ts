import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { Commit } from '../../git/repository.ts';
import type { Policy } from '../../intent/inventory.ts';
import { listed } from '../../shared/wording.ts';
import type { Context } from '../context.ts';
import type { DeviceWork, Outcome } from '../device/work.ts';
import { holdsOn } from '../guards/holds.ts';
import type { FailureReason, RolloutKind } from '../report.ts';
import { type DeviceRecord, intentFingerprint } from '../state/record.ts';
import { withState } from '../verdict.ts';
import { type Candidate, Claims, timerSeconds } from './claims.ts';
import { afterWrite, withoutWrite } from './records.ts';
import { limitSkips } from './skips.ts';
import { rounds, waveSize } from './waves.ts';

/** An outcome without its copy of the configuration, which a long rollout would keep for each device. */
type Ending<Of = Outcome> = Of extends Outcome ? Omit<Of, 'finding'> : never;

export interface RolloutResult {
  readonly tag: string;
  /** For each device that was tried. */
  readonly outcomes: ReadonlyMap<string, Ending>;
  /** Devices that were verified, and then lost or unwell after the soak. */
  readonly relapsed: readonly string[];
}

/** Changes devices wave by wave under one rollback point. Nothing, if another instance was quicker. */
export async function rollOut(
  context: Context,
  kind: RolloutKind,
  source: Commit,
  candidates: readonly Candidate[],
): Promise<RolloutResult | undefined> {
  const firstWave = waveSize(context.fleet.inventory.policy.rollout.waves, 0, candidates.length);
  const priors = new Map(
    candidates.map((candidate) => [candidate, context.fleet.record(candidate.device)]),
  );
  const claims = await Claims.take(context, { kind, source, candidates, firstWave });
  return claims && new Rollout(context, { kind, source, claims, priors }).run();
}

interface Setup {
  readonly kind: RolloutKind;
  readonly source: Commit;
  readonly claims: Claims;
  /** Each candidate's record from before the claim. */
  readonly priors: ReadonlyMap<Candidate, DeviceRecord>;
}

class Rollout {
  readonly #context: Context;
  readonly #setup: Setup;
  readonly #policy: Policy['rollout'];
  readonly #inventory: string | undefined;
  readonly #waiting: Set<Candidate>;
  readonly #outcomes = new Map<string, Ending>();
  readonly #verified: string[] = [];
  readonly #failed: string[] = [];
  readonly #relapsed: string[] = [];
  #gitWorks = true;

  constructor(context: Context, setup: Setup) {
    this.#context = context;
    this.#setup = setup;
    this.#policy = context.fleet.inventory.policy.rollout;
    this.#inventory = context.fleet.revision?.fingerprint;
    this.#waiting = new Set(setup.priors.keys());
  }

  async run(): Promise<RolloutResult> {
    const { claims } = this.#setup;
    const heartbeat = setInterval(() => void claims.keepAlive(), claims.interval / 2);
    try {
      for (let number = 1; this.#goesOn(); number++) {
        const wave = this.#nextWave();
        await this.#change(wave, number);
        if (!this.#goesOn()) this.#releaseWaiting();
        this.#gitWorks &&= await claims.commit(this.#nextWave());
        await this.#soak(wave);
        if (this.#goesOn()) this.#gitWorks = await this.#context.poll();
      }
    } finally {
      clearInterval(heartbeat);
      this.#releaseWaiting();
      this.#context.events.emit('rollout', undefined);
    }
    await claims.commit([]);
    // A server that protects its tags refuses this, and nothing is the worse for it.
    await this.#context.ledger.pruneTags().catch(() => undefined);
    return { tag: claims.tag, outcomes: this.#outcomes, relapsed: this.#relapsed };
  }

  #goesOn(): boolean {
    const isSuperseded =
      this.#setup.kind !== 'rollback' &&
      this.#context.fleet.revision?.fingerprint !== this.#inventory;
    return this.#waiting.size > 0 && this.#mayWrite() && !isSuperseded;
  }

  #mayWrite(): boolean {
    return this.#failed.length === 0 && this.#gitWorks && !this.#context.stopping.aborted;
  }

  /** Only verified devices fill a wave, so one that fell short is made up first. */
  #nextWave(): Candidate[] {
    const done = this.#verified.length;
    return [...this.#waiting].slice(
      0,
      waveSize(this.#policy.waves, done, done + this.#waiting.size),
    );
  }

  async #change(wave: readonly Candidate[], number: number): Promise<void> {
    const { kind, claims, priors } = this.#setup;
    const devices = [...priors.keys()].map(({ device }) => device.name);
    const announce = (): boolean =>
      this.#context.events.emit('rollout', {
        kind,
        tag: claims.tag,
        wave: number,
        devices,
        done: [...this.#verified],
      });
    const limit = pLimit(this.#context.concurrency);
    announce();
    for (const round of rounds(wave, this.#policy.one_at_a_time)) {
      await limit.map(round, (candidate) => this.#changeOne(candidate));
      announce();
    }
  }

  async #changeOne(candidate: Candidate): Promise<void> {
    const { device, job, finding } = candidate;
    const { claims } = this.#setup;
    if (!this.#mayWrite()) return;
    const deadline = await claims.deadlineFor(candidate);
    if (deadline === undefined) this.#gitWorks = false;
    if (deadline === undefined || !this.#mayWrite()) return;

    this.#waiting.delete(candidate);
    if (this.#isHeldNow(candidate)) return claims.release(candidate, finding);
    const outcome = await this.#context.work.change({
      ...job,
      schema: finding.schema,
      hostKey: finding.hostKey,
      viaHostKey: finding.viaHostKey,
      id: `nk-${randomUUID().slice(0, 8)}`,
      approved: { snapshot: finding.snapshot, commands: finding.commands },
      deadline,
      timerSeconds: finding.noTimer ? undefined : timerSeconds(this.#context, device),
      patience: this.#policy,
    });
    this.#record(candidate, limitSkips(this.#context.fleet, candidate, outcome, deadline));
  }

  /** A window can close, and a partner be lost, while a device waits for its wave. */
  #isHeldNow({ device, finding }: Candidate): boolean {
    if (this.#setup.kind === 'rollback') return false;
    const { fleet } = this.#context;
    const { state } = fleet.record(device);
    const absentPartner = fleet.absentPartner(device);
    return (
      holdsOn({
        device,
        finding,
        state,
        policy: fleet.inventory.policy,
        now: new Date(),
        stoppedBy: [],
        absentPartner,
      }).length > 0
    );
  }

  #record(candidate: Candidate, outcome: Outcome): void {
    const { kind, source, claims, priors } = this.#setup;
    const { name } = candidate.device;
    const { finding: _dropped, ...ending } = outcome;
    this.#outcomes.set(name, ending);
    if (outcome.result === 'unknown') {
      claims.abandon(candidate, outcome.finding);
      return this.#stopAt([name]);
    }
    if (outcome.result === 'applied') this.#verified.push(name);
    if (outcome.result === 'failed') {
      this.#fail(candidate, outcome.reason, outcome.message);
      this.#stopAt([name]);
    }
    if (outcome.result === 'failed' && outcome.finding.status !== 'reached') {
      claims.lapse(candidate, outcome.finding);
    } else {
      claims.release(candidate, outcome.finding, (record) =>
        outcome.result === 'applied'
          ? afterWrite(candidate, record, { kind, tag: claims.tag, commit: source.id, outcome })
          : withoutWrite(record, priors.get(candidate)),
      );
    }
    if (outcome.result === 'skipped') return;
    const result = outcome.result === 'applied' ? outcome.result : outcome.reason;
    const { changes } = candidate.finding;
    this.#context.events.emit('changed', {
      device: name,
      kind,
      tag: claims.tag,
      result,
      changes,
      committedAt: source.time,
    });
  }

  #fail({ device, finding }: Candidate, reason: FailureReason, message: string): void {
    const { kind } = this.#setup;
    const failure = { reason, kind, message, intent: intentFingerprint(finding.intent) };
    if (kind !== 'rollback') {
      this.#context.fleet.update(device.name, (record) => withState(record, { failure }));
    }
  }

  #stopAt(names: readonly string[]): void {
    const { kind } = this.#setup;
    this.#failed.push(...names);
    if (kind === 'rollback' || names.length === 0) return;
    const waiting = [...this.#waiting].map((candidate) => candidate.device.name);
    this.#context.fleet.stopRollout(names, kind === 'change' ? undefined : waiting);
  }

  /** Waits, and looks at the wave again: some faults show only when a hold timer runs out. */
  async #soak(wave: readonly Candidate[]): Promise<void> {
    const { fleet, work, stopping, concurrency } = this.#context;
    const changed = wave.filter(
      ({ device }) => this.#outcomes.get(device.name)?.result === 'applied',
    );
    const soak = this.#setup.kind === 'rollback' ? 0 : this.#policy.soak;
    if (changed.length === 0 || !this.#mayWrite() || (soak === 0 && this.#waiting.size === 0)) {
      return;
    }
    await sleep(soak, undefined, { signal: stopping }).catch(() => undefined);
    if (stopping.aborted) return;

    const looks = await pLimit(concurrency).map(changed, async (candidate) => {
      return { candidate, up: await work.health(fleet.jobFor(candidate.device)) };
    });
    // Many can relapse together, and stopping the fleet once for each would take minutes.
    this.#stopAt(
      looks.flatMap(({ candidate, up }) =>
        this.#isWell(candidate, up) ? [] : candidate.device.name,
      ),
    );
  }

  /** Records what is wrong with a device after its soak, if anything is. */
  #isWell(candidate: Candidate, up: Awaited<ReturnType<DeviceWork['health']>>): boolean {
    const { name } = candidate.device;
    if (up === 'unknown') {
      this.#context.fleet.update(name, (record) =>
        withState(record, { in_doubt: this.#setup.kind }),
      );
      return false;
    }
    const outcome = this.#outcomes.get(name);
    const down =
      outcome?.result === 'applied' ? outcome.up.filter((service) => !up?.includes(service)) : [];
    if (up && down.length === 0) return true;
    this.#relapsed.push(name);
    const trouble = up ? `${listed(down)} went down` : 'the device stopped answering';
    this.#fail(
      candidate,
      up ? 'health' : 'lost_contact',
      `After the change was confirmed, ${trouble}.`,
    );
    return false;
  }

  #releaseWaiting(): void {
    for (const candidate of this.#waiting) {
      this.#setup.claims.release(candidate, candidate.finding, (record) =>
        withoutWrite(record, this.#setup.priors.get(candidate)),
      );
    }
    this.#waiting.clear();
  }
}
