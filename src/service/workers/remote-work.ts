import type { z } from 'zod';
import type { Device } from '../../intent/inventory.ts';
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
  SaveJob,
} from '../../reconcile/device/work.ts';
import { digest } from '../../shared/digest.ts';
import { KeyedMutex } from '../../shared/keyed-mutex.ts';
import { oneLine } from '../../shared/wording.ts';
import { Dispatcher, type Repeatable } from './dispatcher.ts';
import { type LinkSettings, stayLinked } from './link.ts';
import { unfitToSend } from './literal-secrets.ts';
import { VERSION } from './protocol.ts';
import { driveOnWorker, type Route } from './remote-change.ts';
import { noWorker, read, type Reply } from './replies.ts';
import * as shapes from './shapes.ts';

/** How many workers a job is offered to, when one after another is lost. */
const MOST_TRIES = 3;

/** Device work done by workers, through Redis. One job at a time on each device. */
export class RemoteWork implements DeviceWork {
  readonly #mutex = new KeyedMutex();
  /** The worker that keeps each device's login; none for a device that is waiting for a worker. */
  readonly #homes = new Map<string, { zone: string; worker: string | undefined }>();
  readonly #stop = new AbortController();
  readonly #firstTry: Promise<void>;
  #running: Promise<void> | undefined;
  #dispatcher: Dispatcher | undefined;
  #onHint: (hint: Hint) => void = () => undefined;

  constructor(settings: LinkSettings) {
    this.#firstTry = new Promise((tried) => {
      const follow = (dispatcher?: Dispatcher): void => {
        // Hints wait for quiet, so one at every failed try would put the checks off.
        if (dispatcher !== this.#dispatcher) {
          for (const device of this.#homes.keys()) this.#onHint({ device });
        }
        this.#dispatcher = dispatcher;
        tried();
      };
      this.#running = stayLinked(settings, this.#stop.signal, {
        use: (link, isUp) => {
          const dispatcher = new Dispatcher(link, {
            log: settings.log,
            onHint: (hint) => this.#homes.has(hint.device) && this.#onHint(hint),
            onRoster: () => this.#hintAtOrphans(),
          });
          return dispatcher.run(() => {
            isUp();
            follow(dispatcher);
          });
        },
        onDown: follow,
      });
    });
  }

  /** The zone of each worker that takes jobs; undefined while Redis is down. */
  workers(): string[] | undefined {
    return this.#dispatcher?.isUp ? this.#available().map(({ zone }) => zone) : undefined;
  }

  async check(job: Job): Promise<CheckResult> {
    const reply = await this.#repeatable({ kind: 'check', job }, shapes.check);
    return 'value' in reply ? reply.value : reply;
  }

  async observe(job: ObserveJob): Promise<Observation | NotRead> {
    // It does not wait its turn, since it is asked while a change holds the device.
    const reply = await this.#askAny({ kind: 'observe', job }, shapes.observation);
    return 'value' in reply ? reply.value : reply;
  }

  async save(job: SaveJob): Promise<string | undefined> {
    const reply = await this.#repeatable({ kind: 'save', job }, shapes.saveProblem);
    return 'value' in reply ? reply.value : reply.message;
  }

  prepare(job: ChangeJob): Promise<OpenChange | Outcome> {
    return new Promise((resolve, reject) => {
      const untilEnded = async (): Promise<void> => {
        const route = await this.#route(job);
        if ('status' in route) return resolve({ result: 'skipped', check: route });
        await driveOnWorker(route, job, resolve);
      };
      this.#mutex.take(job.device.name, untilEnded).catch(reject);
    });
  }

  watch(listener: (hint: Hint) => void): void {
    this.#onHint = listener;
  }

  retain(devices: ReadonlySet<string>): void {
    for (const name of this.#homes.keys()) {
      if (!devices.has(name)) void this.#mutex.take(name, async () => this.#release(name));
    }
  }

  async close(): Promise<void> {
    this.#homes.clear();
    this.#stop.abort();
    await this.#running;
  }

  #repeatable<Value>(task: Repeatable, shape: z.ZodType<Value>): Promise<Reply<Value>> {
    return this.#mutex.take(task.job.device.name, () => this.#askAny(task, shape));
  }

  async #askAny<Value>(task: Repeatable, shape: z.ZodType<Value>): Promise<Reply<Value>> {
    for (let tries = 1; ; tries++) {
      const route = await this.#route(task.job);
      if ('status' in route) return route;
      const answer = await route.dispatcher.ask(route.worker, task);
      if (answer.kind !== 'lost' || tries === MOST_TRIES) return read(answer, shape);
    }
  }

  /** The same device always picks the same worker, and few move when a worker comes or goes. */
  async #route(job: Job): Promise<Route | NotRead> {
    await this.#firstTry;
    const { name, zone = '' } = job.device;
    const unfit = unfitToSend(job);
    if (unfit) {
      this.#release(name);
      return unfit;
    }
    const [choice] = this.#available()
      .filter((member) => member.zone === zone)
      .map(({ id }) => ({ id, rank: digest(id, name) }))
      .toSorted((one, other) => (one.rank < other.rank ? -1 : 1));
    const worker = choice?.id;
    if (this.#homes.get(name)?.worker !== worker) this.#release(name);
    this.#homes.set(name, { zone, worker });
    const dispatcher = this.#dispatcher;
    return dispatcher && worker ? { dispatcher, worker } : this.#whyNoWorker(job.device);
  }

  #available(): { id: string; zone: string }[] {
    return [...(this.#dispatcher?.isUp ? this.#dispatcher.members : [])]
      .filter(([, { version, stopping }]) => version === VERSION && !stopping)
      .map(([id, { zone }]) => ({ id, zone }));
  }

  #whyNoWorker({ zone = '' }: Device): NotRead {
    if (!this.#dispatcher?.isUp) {
      return noWorker("Redis cannot be reached, and so no worker can. The service's log says why.");
    }
    const stranger = [...this.#dispatcher.members.values()].find(
      (member) => member.zone === zone && member.version !== VERSION,
    );
    const [devices, flag] = zone
      ? [`zone ${zone}`, ` --zone ${zone}`]
      : ['devices with no zone', ''];
    return noWorker(
      stranger
        ? `The worker for ${devices} runs netkeel ${oneLine(stranger.version, 32)}, and the service ${VERSION}. Run the same release on both.`
        : `There is no worker for ${devices}. Start one with \`netkeel worker${flag}\`.`,
    );
  }

  #release(device: string): void {
    const worker = this.#homes.get(device)?.worker;
    this.#homes.delete(device);
    if (worker) void this.#dispatcher?.ask(worker, { kind: 'release', device });
  }

  /** Asks for a check of the devices that have just lost their worker, or can have one at last. */
  #hintAtOrphans(): void {
    const available = this.#available();
    const ids = new Set(available.map(({ id }) => id));
    const zones = new Set(available.map(({ zone }) => zone));
    for (const [device, { zone, worker }] of this.#homes) {
      if (worker ? !ids.has(worker) : zones.has(zone)) this.#onHint({ device });
    }
  }
}
