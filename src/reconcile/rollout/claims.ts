import type { Commit } from '../../git/repository.ts';
import type { Device } from '../../intent/inventory.ts';
import { platformNamed } from '../../platforms/registry.ts';
import { listed } from '../../shared/wording.ts';
import type { Job } from '../device/work.ts';
import type { Context } from '../fleet/context.ts';
import type { Claimed, DeviceEvent, Write } from '../lifecycle/events.ts';
import { next } from '../lifecycle/next.ts';
import type { RolloutKind } from '../report.ts';
import { type Lease, withLease } from '../state/controls.ts';
import type { CommitDetails, RollbackPoint } from '../state/store.ts';

/** Shorter than this, no timer leaves room to log in again and confirm. */
const SHORTEST_TIMER_SECONDS = 5;

/** A device with a plan that the guards have passed. */
export interface Candidate extends Write {
  readonly device: Device;
  readonly job: Job;
}

const SUBJECTS: Record<RolloutKind, (devices: string, commit: string) => string> = {
  change: (devices, commit) => `Rollback point before ${commit} goes to ${devices}`,
  correction: (devices) => `Rollback point before correcting ${devices}`,
  rollback: (devices) => `Rollback point before rolling back ${devices}`,
};

/**
 * One rollout's hold on its devices, kept in Git so that no other instance changes them. Each
 * device's record has a claim, and one lease renews them all.
 */
export class Claims {
  readonly #context: Context;
  readonly #kind: RolloutKind;
  readonly #source: Commit;
  readonly #candidates: readonly Candidate[];
  readonly #firstWave: ReadonlySet<Candidate>;
  /** How often others had written each record, and those of the partners, when the rollout began. */
  readonly #rivalWrites: ReadonlyMap<string, number>;
  readonly #longestTimer: number;
  #tag = '';
  /** When the remote is known to have had the claims renewed: all, and those of the present wave. */
  #renewedAt = 0;
  #waveAt = 0;
  #renewal: Promise<boolean> | undefined;
  #hasLease = true;

  constructor(
    context: Context,
    kind: RolloutKind,
    source: Commit,
    candidates: readonly Candidate[],
    firstWave: readonly Candidate[],
  ) {
    const { fleet, store } = context;
    this.#context = context;
    this.#kind = kind;
    this.#source = source;
    this.#candidates = candidates;
    this.#firstWave = new Set(firstWave);
    const watched = fleet.withPartners(candidates.map(({ device }) => device.name));
    this.#rivalWrites = new Map([...watched].map((name) => [name, store.rivalWrites(name)]));
    this.#longestTimer = candidates.reduce((most, it) => Math.max(most, this.timer(it.device)), 0);
  }

  get tag(): string {
    return this.#tag;
  }

  /** How often the claims are renewed, in milliseconds: at half of the shortest timer. */
  get interval(): number {
    const wanted = this.#context.fleet.inventory.policy.rollout.confirm_timeout;
    return Math.max(wanted, SHORTEST_TIMER_SECONDS * 1000) / 2;
  }

  /** The device's own timer, in seconds. A claim lasts twice as long. */
  timer({ platform }: Device): number {
    const wanted = Math.ceil((2 * this.interval) / 1000);
    return platformNamed(platform).timerSeconds(wanted);
  }

  /** Pushes the rollback point. False if another instance was quicker; throws if Git fails. */
  async take(): Promise<boolean> {
    const { fleet, store } = this.#context;
    for (const { device } of this.#candidates) fleet.locks.beginChange(device);
    this.#queueCommit();
    const tag = await this.#context.git('push', () => store.claim(() => this.#rollbackPoint()));
    if (tag === undefined) return false;

    this.#tag = tag;
    fleet.locks.tags.add(tag);
    fleet.gitTrouble = undefined;
    for (const [{ name }, event] of this.#claimEvents(tag)) fleet.apply(name, event);
    return true;
  }

  /** The last moment at which a write may start and its timer still end within the claim. */
  async deadlineFor(step: readonly Candidate[]): Promise<number | undefined> {
    const isAlive = await this.keepAlive();
    const isOurs = isAlive && !step.some(({ device }) => this.#isWrittenByRival(device.name));
    const timer = Math.min(...step.map(({ device }) => this.timer(device)));
    return isOurs ? Math.max(this.#renewedAt, this.#waveAt) + timer * 900 : undefined;
  }

  /** When a claim that is made now would end. */
  expiry(device: Device): string {
    return this.#expiry(this.timer(device), this.#now());
  }

  async keepAlive(): Promise<boolean> {
    if (!this.#hasLease || this.#now() - this.#renewedAt < this.interval) return true;
    this.#renewal ??= this.#renew().finally(() => (this.#renewal = undefined));
    return this.#renewal;
  }

  /** Commits the records so far, and marks the wave to come. False if Git fails. */
  async commit(nextWave: readonly Candidate[]): Promise<boolean> {
    const since = this.#now();
    for (const { device } of nextWave) {
      this.#applyIfOurs(device.name, { type: 'wave_began', until: this.expiry(device) });
    }
    const pushed = await this.#push({});
    if (pushed) this.#waveAt = since;
    return pushed;
  }

  /** Commits the records so far, and ends the lease. */
  async end(): Promise<void> {
    if (!this.#hasLease) return;
    this.#hasLease = false;
    this.#context.fleet.locks.tags.delete(this.#tag);
    await this.#push({ controls: (controls) => withLease(controls, this.#tag, undefined) });
  }

  /** Ends this instance's work on a device with the event that says how it went. */
  release({ device }: Candidate, event: DeviceEvent): void {
    this.#applyIfOurs(device.name, event);
    this.#context.fleet.locks.endChange(device.name);
  }

  /** If the claim ran out and another instance took the device, the record is theirs. */
  #applyIfOurs(name: string, event: DeviceEvent): void {
    const { fleet, store } = this.#context;
    if (store.get(name)?.state.claim?.tag === this.#tag) fleet.apply(name, event);
  }

  #rollbackPoint(): RollbackPoint | undefined {
    const { fleet, store, clock } = this.#context;
    const names = this.#candidates.map(({ device }) => device.name);
    if ([...this.#rivalWrites.keys()].some((name) => this.#isWrittenByRival(name))) {
      return undefined;
    }
    if (this.#candidates.some((candidate) => this.#mustWait(candidate))) return undefined;

    this.#renewedAt = clock.now().getTime();
    return {
      source: this.#source,
      subject: SUBJECTS[this.#kind](listed(names), this.#source.id.slice(0, 7)),
      lease: this.#lease(this.#renewedAt),
      records: (tag) =>
        new Map(
          this.#claimEvents(tag).map(([device, event]) => [
            device.name,
            next(store.get(device.name), event, fleet.facts(device)),
          ]),
        ),
    };
  }

  /** A pause, or another rollout of the same commit, can reach the remote just before this one. */
  #mustWait({ device }: Candidate): boolean {
    const { fleet } = this.#context;
    if (this.#kind === 'rollback') return false;
    const { pause, rolloutAhead } = fleet.facts(device);
    if (pause) return true;
    return this.#kind === 'change' && Boolean(rolloutAhead() ?? fleet.ownRolloutAhead(device.name));
  }

  #claimEvents(tag: string): [Device, Claimed][] {
    const { store } = this.#context;
    return this.#candidates.map((write) => {
      const timer = this.timer(write.device);
      const claim = {
        holder: store.holder,
        tag,
        kind: this.#kind,
        revision: this.#source.id,
        until: this.#expiry(timer, this.#renewedAt),
        seconds: 2 * timer,
        writing: this.#firstWave.has(write),
      };
      return [write.device, { type: 'claimed', claim, write }];
    });
  }

  /** Writes the lease alone, so it costs the same however many devices are claimed. */
  async #renew(): Promise<boolean> {
    const since = this.#now();
    const lease = { ...this.#lease(since), renewed: new Date(since).toISOString() };
    const details: CommitDetails = {
      subject: 'Renew the claims of a long rollout',
      rollout: { tag: this.#tag, kind: this.#kind },
      controls: (controls) => withLease(controls, this.#tag, lease),
    };
    const pushed = await this.#push(details);
    if (pushed) this.#renewedAt = since;
    return pushed;
  }

  #lease(since: number): Lease {
    const { holder } = this.#context.store;
    const until = this.#expiry(this.#longestTimer, since);
    return { holder, kind: this.#kind, revision: this.#source.id, until };
  }

  #push(details: CommitDetails): Promise<boolean> {
    this.#queueCommit({ ...details, rollout: { tag: this.#tag, kind: this.#kind } });
    return this.#context.flush();
  }

  /** The records that other rollouts hold go into their own commits. */
  #queueCommit(details: CommitDetails = {}): void {
    const { fleet, store } = this.#context;
    store.queueCommit(details, (name) => (fleet.locks.ownerOf(name) ?? this) === this);
  }

  #isWrittenByRival(name: string): boolean {
    return this.#context.store.rivalWrites(name) !== this.#rivalWrites.get(name);
  }

  #expiry(timerSeconds: number, since: number): string {
    return new Date(since + 2 * timerSeconds * 1000).toISOString();
  }

  #now(): number {
    return this.#context.clock.now().getTime();
  }
}
