import type { EventEmitter } from 'node:events';
import type { Device, Inventory } from '../../intent/inventory.ts';
import type { Clock } from '../../shared/clock.ts';
import { NetkeelError } from '../../shared/errors.ts';
import { RULES } from '../../shared/package.ts';
import type { Job, DeviceRead } from '../device/work.ts';
import { type Action, decide } from '../lifecycle/decide.ts';
import { recordFor } from '../lifecycle/edit.ts';
import type { DeviceEvent } from '../lifecycle/events.ts';
import { currentRead, type Facts, kindOf } from '../lifecycle/facts.ts';
import { claimMessage } from '../lifecycle/messages.ts';
import { next } from '../lifecycle/next.ts';
import type { DeviceReport, Hold, ReconcilerEvents, RolloutKind } from '../report.ts';
import type { Revision } from '../source/source.ts';
import { pauseOf } from '../state/controls.ts';
import type { DeviceRecord } from '../state/record.ts';
import type { StateStore } from '../state/store.ts';
import { movesOfAbsent } from './absent.ts';
import { Announcer } from './announcer.ts';
import { Leases } from './leases.ts';
import { Locks } from './locks.ts';
import { Partners } from './partners.ts';
import { liveReport } from './reports.ts';

/** Joins the revision in force with the records: gathers each device's facts, and applies its events. */
export class Fleet {
  /** Why the last rollback point could not be pushed, while that may still be so. */
  gitTrouble: string | undefined;
  readonly locks = new Locks();
  readonly leases: Leases;
  /** The last successful read of each device by this instance. */
  readonly checkedAt = new Map<string, Date>();
  readonly #store: StateStore;
  readonly #clock: Clock;
  readonly #announcer: Announcer;
  #revision: Revision | undefined;
  #partners = new Partners();

  constructor(store: StateStore, events: EventEmitter<ReconcilerEvents>, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
    this.#announcer = new Announcer(events);
    this.leases = new Leases(store, this.locks);
  }

  get revision(): Revision | undefined {
    return this.#revision;
  }

  get inventory(): Inventory {
    return this.#inForce().inventory;
  }

  names(): string[] {
    return [...(this.#revision?.inventory.devices.keys() ?? [])];
  }

  device(name: string): Device | undefined {
    return this.#revision?.inventory.devices.get(name);
  }

  record(device: Device): DeviceRecord {
    return recordFor(device, this.#store.get(device.name));
  }

  /** Takes up a revision: a renamed device keeps its record, and a deleted one is forgotten. */
  follow(revision: Revision): void {
    if (revision !== this.#revision) {
      for (const name of this.names().filter((it) => !revision.inventory.devices.has(it))) {
        this.checkedAt.delete(name);
        this.#announcer.forget(name);
      }
      this.#partners = new Partners(revision.inventory);
      this.#revision = revision;
    }
    const isClaimed = (name: string): boolean => this.#claimEnd(name) > this.#clock.now().getTime();
    for (const [name, record] of movesOfAbsent(this.#store, revision.inventory, isClaimed)) {
      this.#store.put(name, record);
    }
  }

  /** Gives a device the record that follows from an event, and announces what is new in it. */
  apply(name: string, event: DeviceEvent): void {
    const device = this.device(name) ?? this.locks.changing(name);
    if (!device) return;
    const before = this.#store.get(name);
    const after = next(before, event, this.facts(device));
    this.#store.put(name, after);
    this.#announcer.tell(before, after, this.report(device));
    const hasFailed = after.state.failure?.kind === 'change' && !before?.state.failure;
    // A rollout tells of its own failures, once for all of them.
    if (hasFailed && event.type === 'read') this.stopRollout([name]);
  }

  /** Judges the last plan again, and says what is to be done about it now. */
  review(name: string): Action | undefined {
    const { state, changes } = this.#store.get(name) ?? {};
    const isQuiet = changes?.length === 0 && !state?.unsaved && !state?.rollback;
    if (isQuiet || !this.read(name) || this.locks.changing(name)) return undefined;
    this.apply(name, { type: 'reviewed' });
    return this.decide(name);
  }

  decide(name: string): Action | undefined {
    const device = this.locks.changing(name) ? undefined : this.device(name);
    return device && decide(this.record(device), this.facts(device));
  }

  facts(device: Device): Facts {
    const revision = this.#inForce();
    const { name } = device;
    const now = this.#clock.now();
    return {
      device,
      policy: revision.inventory.policy,
      declaration: revision.declarationOf(name),
      revision: revision.commit?.id,
      rules: RULES,
      now,
      claimEnd: this.#claimEnd(name),
      pause: pauseOf(this.#store.controls, name, now),
      gitTrouble: this.gitTrouble,
      stopOf: (other) => this.#stopOf(other),
      absentPartner: () => this.#absentPartner(device),
      rolloutAhead: () => this.leases.ahead(name, revision, now, 'theirs'),
    };
  }

  jobFor(device: Device): Job {
    const { state, ownership, pending, schema } = this.record(device);
    const { modules } = this.inventory;
    return {
      device,
      modules,
      ownership,
      // What this instance is changing now has not been interrupted.
      interrupted: this.locks.changing(device.name) ? undefined : pending,
      schema,
      hostKey: state.host_key,
      viaHostKey: state.via_host_key,
    };
  }

  /** What a check or a plan is made from. It counts only while this stays the same. */
  version(name: string): string {
    const moves = this.#store.rivalWrites(name) + this.locks.turnovers(name);
    return `${moves} ${this.#revision?.declarationOf(name)}`;
  }

  /** Whether the device's intent or record has moved since its last check, or it has had none. */
  isStale(name: string): boolean {
    const checked = this.#store.get(name)?.check?.declaration;
    const isChecked = checked === this.#revision?.declarationOf(name);
    return !isChecked && this.device(name) !== undefined && !this.locks.changing(name);
  }

  /** What the last check read, unless it failed or is stale. */
  read(name: string): DeviceRead | undefined {
    const record = this.#store.get(name);
    return record && currentRead(record, { declaration: this.#inForce().declarationOf(name) });
  }

  /** Holds these devices, or else every one that may still be waiting for a change, behind a failure. */
  stopRollout(
    failed: readonly string[],
    names = this.names().filter((name) => this.#mayAwaitChange(name)),
  ): void {
    for (const device of names.flatMap((name) => this.device(name) ?? [])) {
      const by = failed.filter((name) => name !== device.name);
      if (by.length === 0 || device.mode !== 'enforce' || this.foreignClaim(device.name)) continue;
      this.apply(device.name, { type: 'rollout_stopped', by });
    }
  }

  /** Whether a rollout of this instance holds the device or one of its partners. */
  isLocked(name: string): boolean {
    if (!this.locks.isAnyHeld) return false;
    return [...this.withPartners([name])].some((it) => this.locks.ownerOf(it) !== undefined);
  }

  /** The tag of this instance's rollout that a change to the device must wait for. */
  ownRolloutAhead(name: string): string | undefined {
    return this.leases.ahead(name, this.#inForce(), this.#clock.now(), 'ours');
  }

  withPartners(names: Iterable<string>): Set<string> {
    return this.#partners.around([...names].flatMap((name) => this.device(name) ?? []));
  }

  /** Another instance's claim on a device, or one that a lost worker left, as a hold. */
  foreignClaim(name: string): Hold | undefined {
    const claim = this.#store.get(name)?.state.claim;
    const end = this.#claimEnd(name);
    if (!claim || end === Infinity || end <= this.#clock.now().getTime()) return undefined;
    return { reason: 'locked', message: claimMessage(claim.holder, claim.tag, new Date(end)) };
  }

  report(device: Device): DeviceReport {
    const { name } = device;
    return liveReport(device, this.record(device), {
      policy: this.inventory.policy,
      pause: pauseOf(this.#store.controls, name, this.#clock.now()),
      claim: this.foreignClaim(name),
      checkedAt: this.checkedAt.get(name),
    });
  }

  #inForce(): Revision {
    if (this.#revision) return this.#revision;
    throw new NetkeelError('invalid_inventory', 'No valid revision has been read yet.');
  }

  #claimEnd(name: string): number {
    const { claim, in_doubt } = this.#store.get(name)?.state ?? {};
    return this.leases.claimEnd(name, claim, in_doubt !== undefined);
  }

  #stopOf(name: string): RolloutKind | undefined {
    const { in_doubt, failure, retry, status } = this.#store.get(name)?.state ?? {};
    if (this.device(name)?.mode !== 'enforce') return undefined;
    // Evidence clears a change only once the device that lost it answers again.
    return in_doubt ?? failure?.kind ?? (status === 'unreachable' ? retry?.kind : undefined);
  }

  #absentPartner(device: Device): ReturnType<Facts['absentPartner']> {
    for (const { group, partner } of this.#partners.of(device)) {
      const { name } = partner;
      if (this.locks.changing(name)) continue;
      const claimed = this.foreignClaim(name) !== undefined;
      const { check, isSetAside } = this.#store.get(name) ?? {};
      const isSilent = isSetAside || (check?.result && check.result.status !== 'reached');
      if (claimed || isSilent) return { name, group, claimed };
    }
    return undefined;
  }

  #mayAwaitChange(name: string): boolean {
    const read = this.read(name);
    return !read || kindOf(read) === 'change' || this.locks.changing(name) !== undefined;
  }
}
