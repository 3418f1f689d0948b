import { type Job as Delivery, Worker } from 'bullmq';
import type { z } from 'zod';
import type { DeviceWork } from '../../reconcile/device/work.ts';
import { messageOf } from '../../shared/errors.ts';
import { type Link, type LinkSettings, stayLinked } from './link.ts';
import { OpenChanges } from './open-changes.ts';
import { Envelope, faultIn, KEYS, type Member, Order, QUEUE_PREFIX, VERSION } from './protocol.ts';
import type { UndatedChange } from './shapes.ts';

/** The service's `--concurrency` sets the pace. Here, no job is to wait behind silent devices. */
const MOST_JOBS = 10_000;

export interface WorkerSettings extends LinkSettings {
  /** Empty for the devices that have no zone. */
  readonly zone: string;
}

/** Does the device work that services put in its queue, until it is stopped. */
export class DeviceWorker {
  readonly #work: DeviceWork;
  readonly #settings: WorkerSettings;
  /** The service that last asked about each device. A login is kept only while there is one. */
  readonly #askers = new Map<string, string>();
  readonly #changes: OpenChanges;
  readonly #writes = new Set<Promise<void>>();
  readonly #stop = new AbortController();
  readonly #running: Promise<void>;
  #link: Link | undefined;
  #isStopping = false;

  constructor(work: DeviceWork, settings: WorkerSettings) {
    this.#work = work;
    this.#settings = settings;
    this.#changes = new OpenChanges(work, settings.log);
    work.watch((hint) => {
      const service = this.#askers.get(hint.device);
      if (service === undefined) return;
      this.#link?.tell(service, { kind: 'hint', version: VERSION, ...hint }).catch(() => undefined);
    });
    this.#running = stayLinked(settings, this.#stop.signal, {
      use: (link, isUp) => this.#attend(link, isUp),
      onDown: () => {
        // Other workers may be given these devices now.
        this.#askers.clear();
        this.#changes.abandon(this.#changes.services);
        this.#letGo();
      },
    });
  }

  /** Finishes the changes in flight. The service takes unfinished checks to another worker. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    const inFlight = (): Promise<void>[] => [...this.#writes, ...this.#changes.pending];
    while (inFlight().length > 0) await Promise.all(inFlight());
    this.#stop.abort();
    await this.#running;
    await this.#work.close();
  }

  async #attend(link: Link, isUp: () => void): Promise<void> {
    const { zone, log } = this.#settings;
    this.#link = link;
    const queue = new Worker(link.id, (delivery: Delivery<unknown>) => this.#take(link, delivery), {
      connection: link.redis,
      prefix: QUEUE_PREFIX,
      concurrency: MOST_JOBS,
      // Only the service may decide that a job is tried again.
      skipStalledCheck: true,
      maxStalledCount: 0,
    });
    queue.on('error', (error) => link.end(error));
    try {
      await queue.waitUntilReady();
      await this.#enrol(link);
      isUp();
      log.info({ event: 'ready', zone, worker: link.id }, 'Ready for work');
      await link.everyBeat(() => this.#beat(link));
    } finally {
      void queue.close(true);
    }
  }

  /** Says whether the roster lacked this worker. */
  async #enrol(link: Link): Promise<boolean> {
    const member: Member = {
      version: VERSION,
      zone: this.#settings.zone,
      seen: await link.now(),
      stopping: this.#isStopping,
    };
    return (await link.redis.hset(KEYS.roster, link.id, JSON.stringify(member))) > 0;
  }

  async #beat(link: Link): Promise<void> {
    if (await this.#enrol(link)) {
      throw new Error('Redis was emptied, or this worker was silent for too long.');
    }
    const services = [...new Set([...this.#askers.values(), ...this.#changes.services])];
    const present = await link.present(services);
    this.#changes.abandon(services.filter((service) => !present.has(service)));
    for (const [device, service] of this.#askers) {
      if (services.includes(service) && !present.has(service)) this.#askers.delete(device);
    }
    this.#letGo();
  }

  #letGo(): void {
    this.#work.retain(new Set(this.#askers.keys()));
  }

  async #take(link: Link, { name, data }: Delivery<unknown>): Promise<void> {
    const answered = this.#answer(link, data).catch((error: unknown) => link.end(error));
    if (name !== 'check' && name !== 'observe') this.#writes.add(answered);
    await answered;
    this.#writes.delete(answered);
  }

  async #answer(link: Link, data: unknown): Promise<void> {
    const envelope = Envelope.safeParse(data).data;
    try {
      const { data: order, error } = Order.safeParse(data);
      if (!order) throw new Error(`it is malformed at ${faultIn(error)}`);
      const value = await this.#carryOut(link, order);
      await link.tell(order.service, { kind: 'result', version: VERSION, id: order.id, value });
    } catch (error) {
      if (link.ended.aborted) return;
      const why = messageOf(error);
      this.#settings.log.error({ event: 'refused', error: why }, 'Refused a job');
      if (!envelope) return;
      await link.tell(envelope.service, {
        kind: 'refusal',
        version: VERSION,
        id: envelope.id,
        why,
      });
    }
  }

  async #carryOut(link: Link, { id, service, task }: z.output<typeof Order>): Promise<unknown> {
    link.ended.throwIfAborted();
    if (task.kind === 'release') {
      if (this.#askers.get(task.device) === service) this.#askers.delete(task.device);
      return this.#letGo();
    }
    if ('change' in task) {
      const deadline = task.kind === 'apply' ? await takePermit(link, id) : undefined;
      return this.#changes.run(task.change, task.kind, { fault: task.fault, deadline });
    }
    const { name, zone = '' } = task.job.device;
    if (zone !== this.#settings.zone) throw new Error(`${name} is in another zone`);
    this.#askers.set(name, service);
    if (task.kind === 'prepare') return this.#prepare(link, id, service, task.job);
    if (task.kind === 'save') return this.#work.save(task.job);
    return task.kind === 'check' ? this.#work.check(task.job) : this.#work.observe(task.job);
  }

  async #prepare(link: Link, id: string, service: string, job: UndatedChange): Promise<unknown> {
    const deadline = await takePermit(link, id);
    if (deadline === 0) throw new Error('it is late, withdrawn or already begun');

    const prepared = await this.#changes.prepare(id, service, { ...job, deadline });
    if (link.ended.aborted) this.#changes.abandon([service]);
    return prepared;
  }
}

/** When an order's permit ends, by this machine's clock. 0 if it has ended or was taken already. */
async function takePermit({ redis }: Link, id: string): Promise<number> {
  const permit = KEYS.permit(id);
  const asked = Date.now();
  const [left, taken] = await Promise.all([redis.pttl(permit), redis.del(permit)]);
  return taken === 0 || left <= 0 ? 0 : asked + left;
}
