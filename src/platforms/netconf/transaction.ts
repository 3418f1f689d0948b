import ipaddr from 'ipaddr.js';
import { hasCode, messageOf, NetkeelError } from '../../shared/errors.ts';
import type { Reveal } from '../../shared/placeholder.ts';
import { describeRpcProblem, RpcError } from '../../transport/netconf/reply.ts';
import type { Edit, RunningTimer, Transaction } from '../platform.ts';
import { configOf, type Datastore, type Datastores } from './datastores.ts';
import { type Element, readConfig, writeConfig } from './document.ts';
import { reorderings, withoutInserts } from './reorder.ts';
import { type Client, perform } from './requests.ts';
import { revealIn } from './secrets.ts';

const BASE_1_1 = 'urn:ietf:params:netconf:base:1.1';
/** In ietf-ip. OpenConfig has the same two leaves, but inside `<config>`, and no netmask. */
const IPV4_LENGTH = /(<address>\s*<ip>[\d.]+<\/ip>\s*)<prefix-length>(\d+)<\/prefix-length>/g;
const INSERT = /^ *<[^<>\n]* yang:insert=/m;
const REMOVE = /^( *<[^<>\n]* nc:operation=)"remove"/gm;
const NOTHING_TO_CANCEL = ['operation-failed', 'invalid-value', 'data-missing'];

export class NetconfTransaction implements Transaction {
  readonly #stores: Datastores;
  readonly #client: Client;
  readonly #locks: Datastore[];
  /** Names the confirmed commit, on a device where it can outlive the session. */
  readonly #token: string | undefined;
  readonly #id: string;
  readonly #hangUp: () => Promise<void>;
  /** When the timer fires at the earliest, while one runs. */
  #deadline: number | undefined;
  /** What takes back a change that no timer guards. */
  #undo: (() => Promise<unknown>) | undefined;

  constructor(
    stores: Datastores,
    locks: readonly Datastore[],
    id: string,
    hangUp: () => Promise<void>,
  ) {
    this.#stores = stores;
    this.#client = stores.client;
    this.#locks = [...locks];
    const canPersist = ['confirmed-commit:1.1', BASE_1_1].every((it) => stores.client.supports(it));
    this.#token = canPersist ? `netkeel-${id}` : undefined;
    this.#id = id;
    this.#hangUp = hangUp;
  }

  /** A confirmation commits all that the candidate holds, so that must be clean. */
  static async takeOver(
    stores: Datastores,
    id: string,
    hangUp: () => Promise<void>,
  ): Promise<RunningTimer> {
    const locks = await stores.lockUnderTimer();
    const transaction = new NetconfTransaction(stores, locks, id, hangUp);
    transaction.#deadline = Infinity;
    return transaction;
  }

  timerName(): string | undefined {
    return this.#token === undefined || this.#deadline === undefined ? undefined : this.#id;
  }

  async apply(
    edit: Edit,
    options: { timerSeconds: number | undefined; reveal: Reveal },
  ): Promise<string[]> {
    const { timerSeconds, reveal } = options;
    const { noTimer } = this.#stores;
    if (timerSeconds !== undefined && noTimer !== undefined) {
      throw new NetkeelError('rejected', noTimer);
    }
    if (edit.commands.length === 0) return [];
    const undo =
      timerSeconds === undefined ? () => this.#send(edit.undo, reveal, undefined) : undefined;
    try {
      const warnings = await this.#send(edit.commands, reveal, timerSeconds);
      this.#undo = undo;
      return warnings;
    } catch (error) {
      if (error instanceof NetkeelError && error.deviceMayHaveChanged) this.#undo = undo;
      throw error;
    }
  }

  async confirm(): Promise<void> {
    this.#undo = undefined;
    if (this.#deadline === undefined) return;
    // With no token to tell them apart, a late commit would pass as a new one.
    if (this.#token === undefined && performance.now() >= this.#deadline) {
      throw new NetkeelError(
        'rejected',
        "the device's timer ran out before the change was confirmed",
      );
    }
    try {
      await perform(this.#client, `<commit>${this.#persistId()}</commit>`);
    } catch (error) {
      const harmless = this.#stores.quirks.confirmsDespite;
      if (harmless === undefined || !isRefusal(error, [harmless])) throw error;
    }
    this.#deadline = undefined;
  }

  async abort(): Promise<void> {
    const undo = this.#undo;
    this.#undo = undefined;
    await undo?.();
    if (this.#deadline === undefined) return;
    // Before confirmed-commit 1.1, the only way to cancel is to end the session.
    if (this.#token === undefined) await this.#hangUp();
    else await this.#cancel(this.#deadline);
    this.#deadline = undefined;
  }

  async release(): Promise<void> {
    await this.#discard();
    await this.#stores.unlock(this.#locks.splice(0));
  }

  async #cancel(deadline: number): Promise<void> {
    try {
      await perform(this.#client, `<cancel-commit>${this.#persistId()}</cancel-commit>`);
    } catch (error) {
      const hasFired = isRefusal(error, NOTHING_TO_CANCEL) && performance.now() >= deadline;
      if (!hasFired) throw error;
    }
  }

  #persistId(): string {
    return this.#token === undefined ? '' : `<persist-id>${this.#token}</persist-id>`;
  }

  /** Only under the lock is all that the candidate holds this transaction's own. */
  async #discard(): Promise<void> {
    if (!this.#locks.includes('candidate')) return;
    await this.#client.rpc('<discard-changes/>').catch(() => undefined);
  }

  async #send(
    lines: readonly string[],
    reveal: Reveal,
    timerSeconds: number | undefined,
  ): Promise<string[]> {
    const { target, quirks } = this.#stores;
    const rollsBack = target === 'running' && this.#client.supports('rollback-on-error');
    const warnings: string[] = [];
    const call = async (operation: string): Promise<void> => {
      const reply = await perform(this.#client, operation);
      for (const warning of reply.warnings) warnings.push(describeRpcProblem(warning));
    };

    const onError = rollsBack ? '<error-option>rollback-on-error</error-option>' : '';
    const config = revealIn(this.#adapt(lines.join('\n')), reveal);
    const edit = (xml: string): Promise<void> =>
      call(`<edit-config><target><${target}/></target>${onError}${xml}</edit-config>`);
    const takesSteps = quirks.inserts !== 'yes' && INSERT.test(config);
    let isLive = target === 'running';
    try {
      await (takesSteps ? this.#editInSteps(readConfig(config), edit) : edit(config));
      if (target === 'candidate') {
        if (quirks.validates && this.#client.supports('validate')) {
          await call('<validate><source><candidate/></source></validate>');
        }
        isLive = true;
        await this.#commit(call, timerSeconds);
      }
      return [...new Set(warnings)];
    } catch (cause) {
      await this.#discard();
      const wasUndone = target === 'candidate' || (rollsBack && !takesSteps);
      const deviceMayHaveChanged = isLive && !(wasUndone && cause instanceof RpcError);
      const code = cause instanceof NetkeelError ? cause.code : 'internal';
      throw new NetkeelError(code, messageOf(cause), { cause, deviceMayHaveChanged });
    }
  }

  async #editInSteps(config: Element, edit: (xml: string) => Promise<void>): Promise<void> {
    const isTaken =
      this.#stores.quirks.inserts === 'perhaps' && (await this.#tryInserts(config, edit));
    if (!isTaken) await edit(writeConfig(withoutInserts(config)));
    const stored = configOf(await this.#stores.get(this.#stores.target));
    for (const step of reorderings(config, stored)) await edit(writeConfig(step));
  }

  /** Tried first, since an entry that is deleted and appended loses what the account cannot read. */
  async #tryInserts(config: Element, edit: (xml: string) => Promise<void>): Promise<boolean> {
    try {
      await edit(writeConfig(config));
      return true;
    } catch (error) {
      if (!hasCode(error, 'rejected')) throw error;
      await this.#discard();
      return false;
    }
  }

  async #commit(
    call: (operation: string) => Promise<void>,
    timerSeconds: number | undefined,
  ): Promise<void> {
    if (timerSeconds === undefined) return call('<commit/>');
    if (this.#locks.includes('running')) {
      // A session that the change cuts off keeps its lock. On netopeer2 and netconfd that lock
      // refuses the timer too, and the change stays for good.
      await call('<unlock><target><running/></target></unlock>');
      this.#locks.splice(this.#locks.indexOf('running'), 1);
    }
    const persist = this.#token === undefined ? '' : `<persist>${this.#token}</persist>`;
    this.#deadline = performance.now() + timerSeconds * 1000;
    try {
      await call(
        `<commit><confirmed/><confirm-timeout>${timerSeconds}</confirm-timeout>${persist}</commit>`,
      );
    } catch (error) {
      if (error instanceof RpcError) this.#deadline = undefined;
      throw error;
    }
  }

  /** The edit as this device can take it. */
  #adapt(config: string): string {
    const hasRemove = this.#client.supports(BASE_1_1);
    const adapted = hasRemove ? config : config.replaceAll(REMOVE, '$1"delete"');
    if (!this.#stores.quirks.needsNetmask) return adapted;
    return adapted.replaceAll(IPV4_LENGTH, (_, address: string, length: string) => {
      const mask = ipaddr.IPv4.subnetMaskFromPrefixLength(Number(length)).toString();
      return `${address}<netmask>${mask}</netmask>`;
    });
  }
}

function isRefusal(error: unknown, tags: readonly string[]): boolean {
  return error instanceof RpcError && error.problems.every(({ tag = '' }) => tags.includes(tag));
}
