import type { EventEmitter } from 'node:events';
import type { Device, Inventory } from '../../intent/inventory.ts';
import type { Clock } from '../../shared/clock.ts';
import { NetkeelError } from '../../shared/errors.ts';
import { withRecentRemovals } from '../device/ownership.ts';
import type { Job, DeviceRead } from '../device/work.ts';
import { type Action, decide } from '../lifecycle/decide.ts';
import { recordFor } from '../lifecycle/edit.ts';
import type { DeviceEvent } from '../lifecycle/events.ts';
import { currentRead, type Facts, kindOf, type StepFacts } from '../lifecycle/facts.ts';
import { next } from '../lifecycle/next.ts';
import { mustNotBeLost, stillApplies } from '../lifecycle/races.ts';
import type { DeviceReport, Hold, ReconcilerEvents, RolloutKind } from '../report.ts';
import type { Revision } from '../source/source.ts';
import { pauseOf } from '../state/controls.ts';
import type { DeviceRecord } from '../state/record.ts';
import type { Redo, StateStore } from '../state/store.ts';
import { forgetAbsent } from './absent.ts';
import { Announcer } from './announcer.ts';
import { Leases } from './leases.ts';
import { Locks } from './locks.ts';
import { liveReport } from './reports.ts';
import { jointSteps } from './step-holds.ts';
import { Wiring } from './wiring.ts';

/** Joins the revision in force with the records: gathers each device's facts, and applies its events. */
export class Fleet {
  /** Why the last rollback point could not be pushed, while that may still be so. */
  gitTrouble: string | undefined;
  readonly locks = new Locks();
  readonly leases: Leases;
  readonly wiring = new Wiring(this);
  /** The last successful read of each device by this instance. */
  readonly checkedAt = new Map<string, Date>();
  readonly #store: StateStore;
  readonly #clock: Clock;
  readonly #announcer: Announcer;
  #revision: Revision | undefined;
  /** The members of each `one_at_a_time` group. */
  #partners = new Map<string, Device[]>();
  #steps = new Map<string, StepFacts>();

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

  stored(name: string): DeviceRecord | undefined {
    return this.#store.get(name);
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
      this.#partners = partnersIn(revision.inventory);
      this.#revision = revision;
    }
    const isClaimed = (name: string): boolean =>
      this.leases.claimEnd(name) > this.#clock.now().getTime();
    forgetAbsent(this.#store, revision.inventory, isClaimed);
  }

  /** Gives a device the record that follows from an event, and announces what is new in it. */
  apply(name: string, event: DeviceEvent): void {
    const device = this.device(name) ?? this.locks.changing(name);
    if (!device) return;
    const before = this.#store.get(name);
    const after = next(before, event, this.facts(device));
    this.#store.put(name, after, this.#redo(device, event));
    this.#announcer.tell(before, after, this.report(device));
    const hasFailed = after.state.failure?.kind === 'change' && !before?.state.failure;
    // A rollout tells of its own failures, once for all of them.
    if (hasFailed && event.type === 'read') this.stopRollout([name]);
    for (const other of after.state.failure ? [] : (before?.state.failure?.with ?? [])) {
      const isSame = this.#store.get(other)?.state.failure?.with?.includes(name);
      if (isSame && !this.foreignClaim(other)) this.apply(other, { type: 'suspect_cleared' });
    }
  }

  /** Works out which of the waiting plans must go out together. Call it before they are reviewed. */
  findSteps(): void {
    const devices = this.#revision?.inventory.devices.values() ?? [];
    this.#steps = jointSteps({
      devices: [...devices].filter(({ mode }) => mode === 'enforce'),
      map: () => this.wiring.map(),
      unreadPlan: (device) => this.wiring.unreadPlan(device),
      read: (name) => this.read(name),
      record: (device) => this.record(device),
      facts: (device) => this.facts(device),
    });
  }

  /** These devices, and those that change in one step with them. */
  withStepMates(names: readonly string[]): string[] {
    return [...new Set(names.flatMap((name) => this.#steps.get(name)?.members ?? name))];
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
      now,
      claimEnd: this.leases.claimEnd(name),
      pause: pauseOf(this.#store.controls, name, now),
      gitTrouble: this.gitTrouble,
      step: this.#steps.get(name),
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
      ownership: withRecentRemovals(ownership, this.#clock.now()),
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
      const { name } = device;
      const by = failed.filter((other) => other !== name);
      if (by.length === 0 || device.mode !== 'enforce') continue;
      const event = { type: 'rollout_stopped', by } as const;
      if (!this.foreignClaim(name)) this.apply(name, event);
      // The record is the claimant's. If the push finds that claim ended, the stop goes with it.
      else this.#store.put(name, this.#store.get(name), this.#redo(device, event));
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
    const devices = [...names].flatMap((name) => this.device(name) ?? []);
    const groups = new Set(devices.flatMap((device) => device.groups));
    const partners = [...groups].flatMap((group) => this.#partners.get(group) ?? []);
    return new Set([...devices, ...partners].map(({ name }) => name));
  }

  /** Another instance's claim on a device, or one that a lost worker left, as a hold. */
  foreignClaim(name: string): Hold | undefined {
    const claim = this.#store.get(name)?.state.claim;
    const end = this.leases.claimEnd(name);
    if (!claim || end === Infinity || end <= this.#clock.now().getTime()) return undefined;
    const message = `Another instance (${claim.holder}) is changing the device under ${claim.tag}. If that one has died, the device's timer undoes its work, and netkeel takes over at ${new Date(end).toISOString()}.`;
    return { reason: 'locked', message };
  }

  report(device: Device): DeviceReport {
    const { name } = device;
    const report = liveReport(this.record(device), this.facts(device), this.foreignClaim(name));
    return { ...report, checkedAt: this.checkedAt.get(name) };
  }

  #redo(device: Device, event: DeviceEvent): Redo | undefined {
    if (!mustNotBeLost(event)) return undefined;
    const ours = this.#store.get(device.name);
    return (theirs) =>
      stillApplies(event, ours, theirs) ? next(theirs, event, this.facts(device)) : theirs;
  }

  #inForce(): Revision {
    if (this.#revision) return this.#revision;
    throw new NetkeelError('invalid_inventory', 'No valid revision has been read yet.');
  }

  #stopOf(name: string): RolloutKind | undefined {
    const { in_doubt, failure, retry, status } = this.#store.get(name)?.state ?? {};
    if (this.device(name)?.mode !== 'enforce') return undefined;
    // Evidence clears a change only once the device that lost it answers again.
    return in_doubt ?? failure?.kind ?? (status === 'unreachable' ? retry?.kind : undefined);
  }

  #absentPartner(device: Device): ReturnType<Facts['absentPartner']> {
    for (const group of device.groups) {
      for (const { name } of this.#partners.get(group) ?? []) {
        if (name === device.name || this.locks.changing(name)) continue;
        const claimed = this.foreignClaim(name) !== undefined;
        const { check, isSetAside } = this.#store.get(name) ?? {};
        const isSilent = isSetAside || (check?.result && check.result.status !== 'reached');
        if (claimed || isSilent) return { name, group, claimed };
      }
    }
    return undefined;
  }

  #mayAwaitChange(name: string): boolean {
    const read = this.read(name);
    return !read || kindOf(read) === 'change' || this.locks.changing(name) !== undefined;
  }
}

function partnersIn({ devices, policy }: Inventory): Map<string, Device[]> {
  const active = [...devices.values()].filter(({ mode }) => mode !== 'off');
  const membersOf = (group: string): Device[] => active.filter((it) => it.groups.includes(group));
  return new Map(policy.rollout.one_at_a_time.map((group) => [group, membersOf(group)]));
}
