import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, NetkeelError } from '../../shared/errors.ts';
import { type Reply, RpcError } from '../../transport/netconf/reply.ts';
import { child, childText, descendants } from '../../transport/netconf/xml.ts';
import type { Readiness } from '../platform.ts';
import { configIn, type Element } from './document.ts';
import { type Quirks, quirksOf } from './quirks.ts';
import {
  type Client,
  getState,
  isNotOffered,
  MONITORING,
  perform,
  unlessRefused,
} from './requests.ts';

export type Datastore = 'running' | 'candidate';

const LOCK_PAUSE_MS = 1000;
const IN_THE_WAY = new Set(['lock-denied', 'in-use', 'resource-denied']);
const UNCOMMITTED =
  "the candidate holds someone else's uncommitted edits; have them committed or discarded";

export function configOf(reply: Reply): Element {
  const data = child(reply.root(), 'data');
  if (!data || data.text.trim() !== '') {
    throw new NetkeelError('bad_reply', 'the reply to <get-config> holds no XML <data>');
  }
  return configIn(data);
}

/** A device's datastores: which one takes edits, and who is in the way. */
export class Datastores {
  readonly client: Client;
  readonly quirks: Quirks;
  readonly target: Datastore;

  constructor(client: Client) {
    this.client = client;
    this.quirks = quirksOf(client.capabilities);
    this.target = client.supports('candidate') ? 'candidate' : 'running';
  }

  get noTimer(): string | undefined {
    if (this.target === 'candidate' && this.client.supports('confirmed-commit')) return undefined;
    const remedies = [
      this.quirks.timerRemedy,
      'set require_timer: false to let netkeel undo a failed change itself',
    ];
    return `the device offers no confirmed commit; ${remedies.filter(Boolean).join(', or ')}`;
  }

  async get(source: Datastore): Promise<Reply> {
    try {
      return await this.client.rpc(`<get-config><source><${source}/></source></get-config>`);
    } catch (cause) {
      if (cause instanceof RpcError) throw new NetkeelError('bad_reply', cause.message, { cause });
      throw cause;
    }
  }

  async readiness(): Promise<Readiness> {
    const locked =
      (await this.#lockHolder()) ??
      ((await this.#isCandidateDirty()) ? UNCOMMITTED : await this.#pendingCommit());
    return { noTimer: this.noTimer, locked };
  }

  /** Takes every lock or none, and returns those taken. */
  async lock(): Promise<Datastore[]> {
    // A device may grant the lock all the same, and unlocking would then discard those edits.
    if (await this.#isCandidateDirty()) throw new NetkeelError('locked', UNCOMMITTED);
    const held: Datastore[] = [];
    try {
      if (this.target === 'candidate' && (await this.#lockRunningBeside())) held.push('running');
      await this.#lock(this.target);
      return [...held, this.target];
    } catch (error) {
      await this.unlock(held);
      // On some servers one lock covers both datastores.
      const isOwn = error instanceof Error && holderIn(error.cause) === this.client.sessionId;
      if (held.length === 0 || !isOwn) throw error;
      await this.#lock(this.target);
      return [this.target];
    }
  }

  /** While a confirmed commit is pending, netconfd grants no lock at all. */
  async lockUnderTimer(): Promise<Datastore[]> {
    if (await this.#isCandidateDirty()) throw new NetkeelError('locked', UNCOMMITTED);
    try {
      await this.#lock('candidate', 1);
      return ['candidate'];
    } catch (error) {
      if (hasCode(error, 'locked') && holderIn(error.cause) === undefined) return [];
      throw error;
    }
  }

  /** Never throws: a lock ends with its session anyway. */
  async unlock(held: readonly Datastore[]): Promise<void> {
    for (const datastore of held.toReversed()) {
      await this.client
        .rpc(`<unlock><target><${datastore}/></target></unlock>`)
        .catch(() => undefined);
    }
  }

  async #lock(datastore: Datastore, attempts = this.quirks.lockAttempts): Promise<void> {
    try {
      await perform(this.client, `<lock><target><${datastore}/></target></lock>`);
    } catch (cause) {
      const isInTheWay =
        cause instanceof RpcError && cause.problems.some(({ tag }) => IN_THE_WAY.has(tag ?? ''));
      if (!isInTheWay) throw cause;
      if (attempts > 1 && holderIn(cause) === undefined) {
        await sleep(LOCK_PAUSE_MS);
        return this.#lock(datastore, attempts - 1);
      }
      const other = datastore === 'running' ? 'a confirmed commit pending' : 'uncommitted edits';
      throw new NetkeelError('locked', `${datastore} is locked or has ${other}: ${cause.message}`, {
        cause,
      });
    }
  }

  /** False on a device that has no such lock. */
  async #lockRunningBeside(): Promise<boolean> {
    if (!this.quirks.locksRunning) return false;
    try {
      await this.#lock('running');
      return true;
    } catch (error) {
      if (isNotOffered(error)) return false;
      if (!hasCode(error, 'rejected')) throw error;
      throw new NetkeelError('locked', `running cannot be locked: ${error.message}`, {
        cause: error,
      });
    }
  }

  /** NETCONF shows a pending confirmed commit in one way only: it refuses the lock on running. */
  async #pendingCommit(): Promise<string | undefined> {
    if (this.noTimer !== undefined) return undefined;
    try {
      if (await this.#lockRunningBeside()) await this.unlock(['running']);
      return undefined;
    } catch (error) {
      if (hasCode(error, 'locked')) return error.message;
      throw error;
    }
  }

  async #lockHolder(): Promise<string | undefined> {
    if (!this.client.supports(MONITORING)) return undefined;
    const filter = `<netconf-state xmlns="${MONITORING}"><datastores/></netconf-state>`;
    // This only names a holder early. Taking the lock is what decides.
    const datastores = await unlessRefused(getState(this.client, filter, 'datastore'));
    for (const datastore of datastores ?? []) {
      const name = childText(datastore, 'name');
      const [holder] = descendants(datastore, 'locked-by-session');
      if (holder && name !== 'startup') {
        return `${name} is locked by NETCONF session ${holder.text.trim()}`;
      }
    }
    return undefined;
  }

  async #isCandidateDirty(): Promise<boolean> {
    if (this.target !== 'candidate' || !this.quirks.sharesCandidate) return false;
    const [candidate, running] = [await this.get('candidate'), await this.get('running')];
    if (candidate.body === running.body) return false;
    return contentOf(configOf(candidate)) !== contentOf(configOf(running));
  }
}

/** The session that a refusal names as the holder of a lock. Session 0 is the device itself. */
function holderIn(refusal: unknown): string | undefined {
  const problems = refusal instanceof RpcError ? refusal.problems : [];
  return problems.map(({ sessionId }) => sessionId).find((id) => id && id !== '0');
}

/** Two datastores that hold the same may list it in another order, and differ in empty containers. */
function contentOf({ name, text, children }: Element): string {
  const inner = children.map(contentOf).filter((content) => content !== '');
  return text === '' && inner.length === 0 ? '' : `${name}(${text}${inner.toSorted().join()})`;
}
