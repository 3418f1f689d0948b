import type { Device } from '../../intent/inventory.ts';
import type { Reading, Session } from '../../platforms/platform.ts';
import { digest } from '../../shared/digest.ts';
import { secretNamesIn } from '../../shared/placeholder.ts';
import { Pacer } from '../../shared/steps.ts';
import { prepareChange } from './change.ts';
import { ask, SpareLogin } from './observe.ts';
import { Sessions, type SessionSettings } from './sessions.ts';
import { KeyedMutex } from '../../shared/keyed-mutex.ts';
import { DeviceInspector } from './inspector.ts';
import type {
  ChangeJob,
  DeviceWork,
  CheckResult,
  Hint,
  Job,
  NotRead,
  Observation,
  ObserveJob,
  OpenChange,
  Outcome,
  DeviceRead,
  SaveJob,
} from './work.ts';

const MOVED = 'Its configuration changed just before it was to be saved.';

/** Device work in this process, one job at a time on each device. */
export class LocalWork implements DeviceWork {
  readonly #settings: SessionSettings;
  readonly #sessions: Sessions;
  /** For each device that is being changed. */
  readonly #spares = new Map<string, SpareLogin>();
  readonly #mutex = new KeyedMutex();
  readonly #pacer = new Pacer();
  readonly #lastChecks = new Map<string, { inputs: string; check: DeviceRead }>();

  constructor(settings: SessionSettings) {
    this.#settings = settings;
    this.#sessions = new Sessions(settings);
  }

  check(job: Job): Promise<CheckResult> {
    return this.#mutex.take(job.device.name, async () => {
      const inspector = new DeviceInspector(job, this.#settings.secrets);
      try {
        return await this.#sessions.reading(job, (session) => this.#check(job, inspector, session));
      } catch (error) {
        return inspector.notRead(error);
      }
    });
  }

  prepare(job: ChangeJob): Promise<OpenChange | Outcome> {
    const { device } = job;
    const { name } = device;
    const inspector = new DeviceInspector(job, this.#settings.secrets);
    const spare = new SpareLogin(this.#sessions);
    this.#spares.set(name, spare);

    return new Promise((resolve, reject) => {
      // No other job gets the device until the change has ended.
      const untilEnded = async (): Promise<void> => {
        const change = await prepareChange(job, inspector, this.#sessions);
        if ('result' in change) return resolve(change);
        return new Promise((onEnd) =>
          resolve({
            apply: (deadline) => change.apply(deadline),
            prove() {
              spare.close(name);
              return change.prove();
            },
            confirm: () => change.confirm(),
            end: (fault) => change.end(fault).finally(onEnd),
          }),
        );
      };
      // One login writes, and a new one proves. A step's devices would wait for each other's room.
      const logins = job.isJoint ? [] : [device, device];
      this.#inRollout(name, logins, untilEnded)
        .catch(reject)
        .finally(() => {
          if (this.#spares.get(name) === spare) this.#spares.delete(name);
          spare.close(name);
        });
    });
  }

  async observe(job: ObserveJob): Promise<Observation | NotRead> {
    const { device, questions, isUrgent } = job;
    const { name } = device;
    const onUsualLogin = async (): Promise<Observation> => {
      if (questions.newLogin) await this.#sessions.drop(name);
      return this.#sessions.reading(job, (session) => ask(session, questions));
    };
    try {
      const spare = this.#spares.get(name);
      if (spare) return await spare.ask(job);
      if (questions.newLogin && !isUrgent) {
        return await this.#inRollout(name, [device], onUsualLogin);
      }
      return await this.#mutex.take(name, () =>
        isUrgent ? this.#sessions.urgently(name, onUsualLogin) : onUsualLogin(),
      );
    } catch (error) {
      return new DeviceInspector(job, this.#settings.secrets).notRead(error);
    }
  }

  save({ snapshot, ...job }: SaveJob): Promise<string | undefined> {
    const inspector = new DeviceInspector(job, this.#settings.secrets);
    const save = async (session: Session): Promise<string | undefined> => {
      // Saving under someone's timer would store what they have not confirmed.
      const { locked } = await session.readiness();
      if (locked) return inspector.safeMessage(locked);
      // It may have restarted since it was checked, and lost what is to be saved.
      if ((await inspector.inspect(session)).plan.snapshot !== snapshot) return MOVED;
      await session.save();
      return undefined;
    };
    return this.#mutex.take(job.device.name, () =>
      this.#sessions.reading(job, save).catch((error: unknown) => inspector.safeMessage(error)),
    );
  }

  watch(listener: (hint: Hint) => void): void {
    this.#sessions.onHint = listener;
  }

  retain(devices: ReadonlySet<string>): void {
    for (const name of new Set([...this.#sessions.names(), ...this.#lastChecks.keys()])) {
      if (devices.has(name)) continue;
      this.#lastChecks.delete(name);
      void this.#mutex.take(name, () => this.#sessions.drop(name));
    }
  }

  close(): Promise<void> {
    return this.#sessions.close();
  }

  #inRollout<Result>(name: string, logins: Device[], step: () => Promise<Result>): Promise<Result> {
    const marked = (): Promise<Result> => this.#sessions.changing(name, step);
    return this.#mutex.take(name, () => this.#sessions.withRoom(logins, marked));
  }

  /** The device is read every time; only the parsing and comparing of the same bytes is spared. */
  async #check(job: Job, inspector: DeviceInspector, session: Session): Promise<CheckResult> {
    const reading = await session.read();
    const asked = Object.values(job).map(gistOf);
    const values = [...new Set(asked.flatMap(({ secrets }) => secrets))].map(
      (name) => this.#settings.secrets.find(name) ?? '',
    );
    const { clientAddress, deviceAddress } = session.link;
    const inputs = digest(
      fingerprintOf(reading),
      Object.keys(job).join(),
      ...asked.map(({ fingerprint }) => fingerprint),
      clientAddress,
      deviceAddress,
      ...values,
    );

    const last = this.#lastChecks.get(job.device.name);
    if (last?.inputs !== inputs) await this.#pacer.pause();
    const check =
      last?.inputs === inputs
        ? inspector.found(session, reading, last.check)
        : (await inspector.inspect(session, { reading })).check;
    this.#lastChecks.set(job.device.name, { inputs, check });
    return inspector.withReadiness(session, check);
  }
}

/** A session may give the same reading again, while the device's reply stays the same. */
const fingerprints = new WeakMap<Reading, string>();

function fingerprintOf(reading: Reading): string {
  const fingerprint = fingerprints.get(reading) ?? digest(reading.text);
  fingerprints.set(reading, fingerprint);
  return fingerprint;
}

interface Gist {
  readonly fingerprint: string;
  readonly secrets: readonly string[];
}

/** Most parts of a job are the same objects from one check to the next. */
const gists = new WeakMap<object, Gist>();

function gistOf(part: unknown): Gist {
  const isObject = typeof part === 'object' && part !== null;
  const known = isObject && gists.get(part);
  if (known) return known;
  const text = JSON.stringify(part ?? null);
  // A name that a pattern cuts out of a text would keep all of that text in memory.
  const gist = { fingerprint: digest(text), secrets: structuredClone(secretNamesIn(text)) };
  if (isObject) gists.set(part, gist);
  return gist;
}
