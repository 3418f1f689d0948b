import type {
  ChangeJob,
  DeviceWork,
  Fault,
  OpenChange,
  Outcome,
} from '../../reconcile/device/work.ts';
import { messageOf } from '../../shared/errors.ts';
import { KeyedMutex } from '../../shared/keyed-mutex.ts';
import type { Log } from '../../shared/log.ts';

interface Entry {
  readonly change: OpenChange;
  readonly device: string;
  readonly service: string;
  readonly expiry: NodeJS.Timeout;
  readonly ended: Promise<void>;
  readonly onEnd: () => void;
}

/** The changes that a worker holds open between their phases. One that nobody drives is undone. */
export class OpenChanges {
  readonly #work: DeviceWork;
  readonly #log: Log;
  readonly #entries = new Map<string, Entry>();
  readonly #abandoned = new WeakSet<Entry>();
  readonly #mutex = new KeyedMutex();

  constructor(work: DeviceWork, log: Log) {
    this.#work = work;
    this.#log = log;
  }

  /** One promise for each change, which is kept when it has ended. */
  get pending(): Promise<void>[] {
    return [...this.#entries.values()].map(({ ended }) => ended);
  }

  get services(): string[] {
    return [...this.#entries.values()].map(({ service }) => service);
  }

  async prepare(id: string, service: string, job: ChangeJob): Promise<'open' | Outcome> {
    const device = job.device.name;
    this.#log.info({ event: 'changing', device }, `Changing ${device}`);
    const change = await this.#work.prepare(job);
    if ('result' in change) return this.#logged(device, change);

    // By then its timer has run out, even if it began at its deadline.
    const timer = job.timerSeconds ? job.timerSeconds * 1000 : job.timeouts.confirm_timeout;
    const expiry = setTimeout(
      () => this.#abandon(id),
      Math.max(job.deadline - Date.now(), timer) + 3 * timer,
    );
    let onEnd = (): void => undefined;
    const ended = new Promise<void>((resolve) => (onEnd = resolve));
    this.#entries.set(id, { change, device, service, expiry, ended, onEnd });
    return 'open';
  }

  run(
    id: string,
    phase: keyof OpenChange,
    { fault, deadline }: { fault?: Fault | undefined; deadline?: number | undefined } = {},
  ): Promise<Fault | Outcome | undefined> {
    return this.#mutex.take(id, async () => {
      const entry = this.#entries.get(id);
      if (!entry) throw new Error('its change has already ended');
      if (phase === 'apply') return entry.change.apply(deadline);
      if (phase !== 'end') return entry.change[phase]();
      try {
        return this.#logged(entry.device, await entry.change.end(fault));
      } finally {
        clearTimeout(entry.expiry);
        this.#entries.delete(id);
        entry.onEnd();
      }
    });
  }

  /** Ends the changes of the services that are gone. */
  abandon(services: readonly string[]): void {
    for (const [id, { service }] of this.#entries) {
      if (services.includes(service)) this.#abandon(id);
    }
  }

  #abandon(id: string): void {
    const entry = this.#entries.get(id);
    if (!entry || this.#abandoned.has(entry)) return;
    this.#abandoned.add(entry);
    this.run(id, 'end').catch((error: unknown) =>
      this.#log.error({ event: 'refused', error: messageOf(error) }, 'Could not end a change'),
    );
  }

  #logged(device: string, outcome: Outcome): Outcome {
    const result = outcome.result === 'failed' ? outcome.reason : outcome.result;
    this.#log.info({ event: 'changed', device, result }, `The change of ${device} ended`);
    return outcome;
  }
}
