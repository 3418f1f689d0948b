import { decide } from '../../../src/reconcile/lifecycle/decide.ts';
import type { DeviceEvent } from '../../../src/reconcile/lifecycle/events.ts';
import { type Facts, kindOf } from '../../../src/reconcile/lifecycle/facts.ts';
import { next } from '../../../src/reconcile/lifecycle/next.ts';
import { revisionOf } from '../../../src/reconcile/source/source.ts';
import { type DeviceRecord, intentFingerprint } from '../../../src/reconcile/state/record.ts';
import { type Config, print, readOf } from './devices.ts';

const TAG = 'rollback/20270104T000000Z-abcdef0';
const FILES = {
  'netkeel.yaml': 'version: 1',
  'devices/a.yaml':
    '{platform: eos, host: a, mode: enforce, login: {username: u, password: {secret: s}}}',
};
const { inventory } = revisionOf(
  '',
  new Map(Object.entries(FILES).map(([path, text]) => [path, Buffer.from(text)])),
);

/** One device that starts in sync, and whose record goes through `next` alone. */
export class Life {
  record: DeviceRecord | undefined;
  running: Config = { x: 'v0' };
  facts = {
    device: inventory.devices.get('a'),
    policy: inventory.policy,
    now: new Date('2027-01-04T00:00:00Z'),
    claimEnd: 0,
    stopOf: () => undefined,
    absentPartner: () => undefined,
    rolloutAhead: () => undefined,
  } as unknown as Facts;
  #write;

  constructor() {
    this.commit('v0');
  }

  get standing() {
    const { status, reason } = this.record?.state ?? {};
    return reason ? `${status}: ${reason}` : status;
  }

  get action() {
    return this.record && decide(this.record, this.facts);
  }

  on(event: object) {
    const before = structuredClone(this.record);
    // The record that goes in is frozen, so that any edit in place throws.
    this.record = next(deepFreeze(before), event as DeviceEvent, this.facts);
    return this;
  }

  given(facts: Partial<Facts>) {
    this.facts = { ...this.facts, ...facts };
    return this.record ? this.on({ type: 'reviewed' }) : this;
  }

  declare(settings: object) {
    return this.given({ device: { ...this.facts.device, ...settings } });
  }

  gate() {
    const { policy } = this.facts;
    return this.given({ policy: { ...policy, rollout: { ...policy.rollout, approval: ['all'] } } });
  }

  wait(minutes: number) {
    return this.given({ now: new Date(this.facts.now.getTime() + minutes * 60_000) });
  }

  commit(value: string) {
    const device = { ...this.facts.device, native: [print({ x: value })] };
    return this.given({ device, declaration: value, revision: value }).check();
  }

  edit(value: string) {
    this.running = { x: value };
    return this.check();
  }

  check(more: object = {}) {
    return this.on({
      type: 'read',
      result: { ...this.#read(), ...more },
      startedAt: this.facts.now,
    });
  }

  lose() {
    return this.check({ status: 'unreachable', reason: 'timeout', message: 'No answer.' });
  }

  claim(goal?: Config) {
    const { declaration, revision, now } = this.facts;
    const read = this.#read(goal);
    const intent = intentFingerprint(read.intent);
    const restores = { ownership: { matched: { text: print(goal ?? {}), exclusive: [] } } };
    this.#write = goal
      ? { kind: 'rollback', read, intent, rollback: { target: { to: TAG }, restores } }
      : { kind: kindOf(read), read, intent, declaration };
    const until = now.toISOString();
    const claim = {
      holder: 'me',
      tag: TAG,
      kind: this.#write.kind,
      revision,
      until,
      writing: true,
    };
    return this.on({ type: 'claimed', claim, write: this.#write });
  }

  /** Claims the device and ends the write so. `goal` makes it a rollback. */
  write(outcome: object = { result: 'applied', saved: true }, goal?: Config) {
    this.claim(goal);
    if ('saved' in outcome) this.running = { x: this.#write.read.changes[0].to };
    const timerEnds = this.facts.now.toISOString();
    const ended = { check: this.#read(), ...outcome };
    return this.on({ type: 'write_ended', write: this.#write, outcome: ended, timerEnds });
  }

  fail(reason: string, isCleared?: true, goal?: Config) {
    return this.write({ result: 'failed', reason, message: 'It failed.', isCleared }, goal);
  }

  skip(found: object = {}) {
    return this.write({ result: 'skipped', check: { ...this.#read(), ...found } });
  }

  rollBack() {
    return this.write(undefined, { x: 'v0' }).check();
  }

  relapse(intent = this.#write.intent) {
    const trouble = { reason: 'health', message: 'A link went down.' };
    return this.on({ type: 'relapsed', write: { ...this.#write, intent }, tag: TAG, ...trouble });
  }

  resume(...allow: string[]) {
    return this.on({ type: 'resumed', allow });
  }

  approve() {
    return this.on({ type: 'approved', commit: this.facts.revision, leavesGate: false });
  }

  repeat(times: number, step: (life: this) => unknown) {
    for (let count = 0; count < times; count++) step(this);
    return this;
  }

  #read(goal?: Config) {
    const { ownership = {}, pending } = this.record ?? {};
    const rollback = goal && { snapshot: print(goal) };
    const job = {
      device: this.facts.device,
      modules: {},
      ownership,
      interrupted: pending,
      rollback,
    };
    return readOf(job as never, this.running);
  }
}

function deepFreeze<Value>(value: Value): Value {
  if (typeof value === 'object' && value !== null) Object.values(value).forEach(deepFreeze);
  return Object.freeze(value);
}
