import { randomUUID } from 'node:crypto';
import { Queue } from 'bullmq';
import type {
  Fault,
  Hint,
  Job,
  ObserveJob,
  OpenChange,
  SaveJob,
} from '../../reconcile/device/work.ts';
import type { Log } from '../../shared/log.ts';
import type { Link } from './link.ts';
import {
  KEYS,
  LONGEST_SILENCE,
  Member,
  Message,
  QUEUE_PREFIX,
  readJson,
  VERSION,
} from './protocol.ts';
import type { UndatedChange } from './shapes.ts';

/** For an answer that went missing although its worker lives. In milliseconds. */
const LONGEST_WAIT = 15 * 60_000;

/** What does no harm if it is done twice. */
export type Repeatable =
  | { readonly kind: 'check'; readonly job: Job }
  | { readonly kind: 'observe'; readonly job: ObserveJob }
  | { readonly kind: 'save'; readonly job: SaveJob };

export type Request =
  | Repeatable
  | { readonly kind: 'prepare'; readonly job: UndatedChange }
  | { readonly kind: keyof OpenChange; readonly change: string; readonly fault?: Fault | undefined }
  | { readonly kind: 'release'; readonly device: string };

export type Answer =
  | { readonly kind: 'result'; readonly value?: unknown }
  | { readonly kind: 'refusal'; readonly why: string }
  | { readonly kind: 'lost' };

const LOST: Answer = { kind: 'lost' };

export interface Listeners {
  readonly log: Log;
  readonly onHint: (hint: Hint) => void;
  /** A worker came, began to stop, or went. */
  readonly onRoster: () => void;
}

/** The service's side of one link: knows the workers, hands them jobs, and collects the answers. */
export class Dispatcher {
  readonly #link: Link;
  readonly #listeners: Listeners;
  readonly #queues = new Map<string, Queue>();
  readonly #waiting = new Map<string, { worker: string; settle: (answer: Answer) => void }>();
  #members = new Map<string, Member>();

  constructor(link: Link, listeners: Listeners) {
    this.#link = link;
    this.#listeners = listeners;
    link.ended.addEventListener('abort', () => {
      for (const { settle } of this.#waiting.values()) settle(LOST);
    });
  }

  get members(): ReadonlyMap<string, Member> {
    return this.#members;
  }

  get isUp(): boolean {
    return !this.#link.ended.aborted;
  }

  /** Runs until the link fails. Calls `onReady` once the workers are known. */
  async run(onReady: () => void): Promise<void> {
    await this.#callRoll();
    onReady();
    await Promise.all([this.#readInbox(), this.#link.everyBeat(() => this.#callRoll())]);
  }

  /** `allowance` is the time that the job may take besides the usual, in milliseconds. */
  ask(
    worker: string,
    task: Request,
    { id = randomUUID(), allowance = 0 }: { id?: string | undefined; allowance?: number } = {},
  ): Promise<Answer> {
    if (!this.isUp || !this.#members.has(worker)) return Promise.resolve(LOST);
    return new Promise((resolve) => {
      const settle = (answer: Answer): void => {
        clearTimeout(timer);
        this.#waiting.delete(id);
        resolve(answer);
      };
      const timer = setTimeout(settle, LONGEST_WAIT + allowance, LOST);
      this.#waiting.set(id, { worker, settle });
      const order = { version: VERSION, id, service: this.#link.id, task };
      this.#queueOf(worker)
        .add(task.kind, order, { attempts: 1, removeOnComplete: true, removeOnFail: true })
        .catch((error: unknown) => this.#link.end(error));
    });
  }

  /** Lets one change begin, once, until the deadline. Gives the id for its order, if Redis took it. */
  async permit(deadline: number): Promise<string | undefined> {
    const id = randomUUID();
    try {
      // Redis's clock is read first, so that any delay shortens the permit.
      const expiry = (await this.#link.now()) + Math.floor(deadline - Date.now());
      await this.#link.redis.set(KEYS.permit(id), '', 'PXAT', expiry);
      return id;
    } catch (error) {
      this.#link.end(error);
      return undefined;
    }
  }

  /** True only if the change has not begun, and now never will. */
  async withdraw(id: string): Promise<boolean> {
    return (await this.#link.redis.del(KEYS.permit(id)).catch(() => 0)) > 0;
  }

  async #readInbox(): Promise<void> {
    const reader = this.#link.connection();
    await reader.connect();
    while (this.isUp) {
      const [, text] = (await reader.blpop(KEYS.inbox(this.#link.id), 5)) ?? [];
      if (text !== undefined) this.#receive(readJson(Message, text));
    }
  }

  #receive(message: Message | undefined): void {
    if (!message) {
      this.#listeners.log.warn({ event: 'refused' }, 'Ignored a malformed message in Redis');
    } else if (message.kind === 'hint') {
      const { device, changedBy, hasNewSecret } = message;
      this.#listeners.onHint({ device, changedBy, hasNewSecret });
    } else if (message.kind === 'gone') {
      for (const { worker, settle } of this.#waiting.values()) {
        if (worker === message.worker) settle(LOST);
      }
    } else {
      this.#waiting.get(message.id)?.settle(message);
    }
  }

  async #callRoll(): Promise<void> {
    const link = this.#link;
    const [roster, now] = await Promise.all([link.redis.hgetall(KEYS.roster), link.now()]);
    const present = await link.present(Object.keys(roster));
    const before = this.#members;
    this.#members = new Map();
    for (const [id, text] of Object.entries(roster)) {
      const member = readJson(Member, text);
      if (member && present.has(id) && now - member.seen < LONGEST_SILENCE) {
        this.#members.set(id, member);
      }
    }

    const known = [...new Set([...before.keys(), ...Object.keys(roster)])];
    const moved = known.filter(
      (id) => before.get(id)?.stopping !== this.#members.get(id)?.stopping,
    );
    for (const id of moved) this.#announce(id, before.get(id), this.#members.get(id));
    if (moved.length > 0) this.#listeners.onRoster();
    for (const id of known) if (!this.#members.has(id)) await this.#strikeOff(id);
  }

  #announce(worker: string, before: Member | undefined, now: Member | undefined): void {
    const { log } = this.#listeners;
    const { zone, version } = now ?? before ?? {};
    if (!before) log.info({ event: 'worker_joined', worker, zone, version }, 'A worker joined');
    if (!now) log.info({ event: 'worker_left', worker, zone }, 'A worker left');
  }

  async #strikeOff(worker: string): Promise<void> {
    await this.#link.tell(this.#link.id, { kind: 'gone', version: VERSION, worker });
    const queue = this.#queueOf(worker);
    this.#queues.delete(worker);
    // This fails if another service is doing the same.
    await queue.obliterate({ force: true }).catch(() => undefined);
    await queue.close();
    await this.#link.redis.hdel(KEYS.roster, worker);
  }

  #queueOf(worker: string): Queue {
    const known = this.#queues.get(worker);
    if (known) return known;
    const queue = new Queue(worker, {
      connection: this.#link.redis,
      prefix: QUEUE_PREFIX,
      streams: { events: { maxLen: 10 } },
    });
    queue.on('error', (error) => this.#link.end(error));
    this.#queues.set(worker, queue);
    return queue;
  }
}
