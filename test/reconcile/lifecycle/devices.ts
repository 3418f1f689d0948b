import { onceWritten } from '../../../src/reconcile/device/ownership.ts';
import type {
  ChangeJob,
  CheckResult,
  DeviceWork,
  Job,
  OpenChange,
  Outcome,
} from '../../../src/reconcile/device/work.ts';
import type { Clock } from '../../../src/shared/clock.ts';

/** A configuration is a few settings. `bad` values are rejected; `sick` ones take a link down later. */
export type Config = Record<string, string>;

export const print = (config: Config) =>
  Object.entries(config)
    .map(([key, value]) => `${key} ${value}\n`)
    .join('');
export const parse = (text = ''): Config =>
  Object.fromEntries([...text.matchAll(/^(\S+) (\S+)$/gm)].map(([, key, value]) => [key, value]));
export const holds = (config: Config, word: string) =>
  Object.values(config).some((value) => value.startsWith(word));

/** It has no lock, so nothing but netkeel's claims keeps two writers apart. */
export class ToyDevice {
  isDown = false;
  refusesSave = false;
  running: Config;
  startup: Config;
  #timer: { undo: Config; cancel: () => void } | undefined;
  readonly #clock: Clock;

  constructor(config: Config, clock: Clock) {
    this.running = this.startup = config;
    this.#clock = clock;
  }

  get isUnderTimer() {
    return this.#timer !== undefined;
  }

  apply(settings: Config, time: number) {
    this.#timer?.cancel();
    const cancel = this.#clock.after(time, () => this.undo());
    this.#timer = { undo: this.running, cancel };
    this.running = { ...this.running, ...settings };
  }

  confirm() {
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  reboot() {
    this.confirm();
    this.running = this.startup;
  }

  undo() {
    this.running = this.#timer?.undo ?? this.running;
    this.confirm();
  }
}

export interface Write {
  readonly name: string;
  readonly settings: Config;
  readonly isRollback: boolean;
  /** When netkeel asked for it. */
  readonly askedAt: number;
}

export interface Witness {
  /** Called just before the first line is sent. */
  writing(write: Write): void;
  confirmed(write: Write): void;
  saving(name: string): void;
}

const REJECTED = { reason: 'rejected', message: 'It said no.' } as const;
const LOST = { reason: 'lost_contact', message: 'It was lost.', isCleared: true } as const;
const NO_WORKER = { status: 'unknown', reason: 'no_worker', message: 'No worker.' } as const;
const LINK = { kind: 'link', name: 'uplink' } as const;
const UNREACHABLE = { status: 'unreachable', reason: 'timeout', message: 'No answer.' } as const;

export function readOf(job: Job, running: Config) {
  const intent = { text: job.device.native.join(''), exclusive: [] };
  const differing = (goal: Config) => Object.keys(goal).filter((key) => goal[key] !== running[key]);
  const landed = job.interrupted && differing(parse(job.interrupted.text)).length === 0;
  const ownership = landed ? onceWritten(job.ownership, job.interrupted) : job.ownership;
  const [wanted, matched] = [parse(intent.text), parse(ownership.matched?.text)];
  const isFromGit = (key: string) => wanted[key] !== matched[key];

  let goal = wanted;
  if (job.rollback) {
    const { snapshot, footprints, thenIntent } = job.rollback;
    const touched = Object.entries(parse(snapshot)).filter(
      ([key]) => footprints?.join().includes(key) ?? true,
    );
    const onward = Object.entries(wanted).filter(([key]) => thenIntent && isFromGit(key));
    goal = Object.fromEntries([...touched, ...onward]);
  }
  const keys = differing(goal);
  return {
    status: 'reached',
    snapshot: print(running),
    intent,
    ownership,
    interruptedLanded: Boolean(landed),
    changes: keys.map((key) => {
      const cause = isFromGit(key) ? 'git' : 'device';
      return { action: 'change', path: [key], from: running[key], to: goal[key], cause } as const;
    }),
    diff: keys.map((key) => `-${key} ${running[key]}\n+${key} ${goal[key]}\n`).join(''),
    commands: keys.map((key) => `${key} ${goal[key]}`),
    footprint: keys.join('\n'),
    effects: keys.map((key) => `${key} ${(job.rollback ? running : goal)[key]}`),
    removedStatements: 0,
    ownedStatements: Object.keys(wanted).length,
    notes: [],
  } as const;
}

/** `wait` takes up to so many milliseconds, and never ends once its instance is dead. */
export function toyWork(
  devices: Record<string, ToyDevice>,
  witness: Witness,
  clock: Clock,
  wait: (most: number, least?: number) => Promise<void>,
  worker: { isDown: boolean },
): DeviceWork {
  const look = (job: Job): CheckResult => {
    const { isDown, running } = devices[job.device.name];
    if (worker.isDown) return NO_WORKER;
    return isDown ? UNREACHABLE : readOf(job, running);
  };
  const save = (name: string) => {
    const device = devices[name];
    if (device.isDown || device.refusesSave) return 'The flash is full.';
    device.startup = device.running;
    return undefined;
  };

  async function prepare(job: ChangeJob): Promise<OpenChange | Outcome> {
    const { name } = job.device;
    const device = devices[name];
    const askedAt = clock.elapsed();
    await wait(1000);
    const before = look(job);
    const isAsApproved = before.status === 'reached' && before.snapshot === job.approved.snapshot;
    if (!isAsApproved || clock.now().getTime() > job.deadline) {
      return { result: 'skipped', check: before };
    }

    const settings = parse(job.approved.commands.join('\n'));
    const write = { name, settings, askedAt, isRollback: job.rollback !== undefined };
    const timer = (job.timerSeconds ?? 0) * 1000;
    let isConfirmed = false;
    let isOrphaned = false;
    // A worker that is lost in the middle of a change never takes it up again.
    const onWorker = async (most: number) => {
      if (!isOrphaned) await wait(most);
      isOrphaned ||= worker.isDown;
      if (isOrphaned) throw new Error('The worker is gone.');
    };
    return {
      async apply() {
        witness.writing(write);
        device.apply(settings, timer);
        await onWorker(3000);
        return holds(settings, 'bad') ? REJECTED : undefined;
      },
      async prove() {
        await onWorker(5000);
        return device.isDown ? LOST : undefined;
      },
      async confirm() {
        if (device.isDown || !device.isUnderTimer) return LOST;
        device.confirm();
        isConfirmed = true;
        witness.confirmed(write);
        return undefined;
      },
      async end(fault) {
        if (isConfirmed && !fault) {
          const outcome = { result: 'applied', check: look(job), up: [LINK] } as const;
          await onWorker(1000);
          return { ...outcome, saved: save(name) === undefined };
        }
        await onWorker(500);
        if (device.isDown) await wait(timer, timer);
        else device.undo();
        return fault
          ? { result: 'failed', ...fault, check: look(job) }
          : { result: 'skipped', check: look(job) };
      },
    };
  }

  return {
    prepare,
    async check(job) {
      await wait(devices[job.device.name].isDown ? 10_000 : 500);
      const result = look(job);
      await wait(500);
      return result;
    },
    async observe({ device: { name } }) {
      await wait(500);
      if (worker.isDown) return NO_WORKER;
      if (devices[name].isDown) return UNREACHABLE;
      const state = holds(devices[name].running, 'sick') ? 'down' : 'up';
      return { status: 'reached', health: [{ ...LINK, state }], routes: [], pings: [], shows: [] };
    },
    async save({ device: { name }, snapshot }) {
      witness.saving(name);
      await wait(500);
      return print(devices[name].running) === snapshot ? save(name) : 'It has moved.';
    },
    watch() {},
    retain() {},
    async close() {},
  };
}
