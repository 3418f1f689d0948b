import { hasCode, NetkeelError } from '../../shared/errors.ts';
import { NetconfClient } from '../../transport/netconf/client.ts';
import { descendants } from '../../transport/netconf/xml.ts';
import { connect as connectSsh, type SshConnection } from '../../transport/ssh.ts';
import type { Link, SshTarget } from '../../transport/target.ts';
import type { ServiceState } from '../health.ts';
import type { Readiness, Reading, RunningTimer, Session, Transaction } from '../platform.ts';
import { Survey } from '../survey.ts';
import type { Witness } from '../witness.ts';
import { type Client, repair } from './session/client.ts';
import { lastCommit, obstacle } from './session/commits.ts';
import { ask, HEALTH } from './session/health.ts';
import { JunosTransaction } from './session/transaction.ts';
import { witness } from './session/witness.ts';

/** A busy device is silent for minutes over a commit, which is far longer than over any read. */
const REPLIES_PER_COMMIT = 6;

const TEXT_ELEMENTS = new Set(['configuration-set', 'configuration-text', 'configuration-output']);
const VOLATILE = /^(?:## Last (?:commit|changed):|(?:set )?version ).*\n/gm;
const WITHHELD = /\/\* (?:ACCESS-DENIED|SECRET-DATA) \*\//;

type Connection = Link & Pick<SshConnection, 'close'>;

export async function connect(target: SshTarget): Promise<Session> {
  const connection = await connectSsh(target);
  try {
    const client = await NetconfClient.open(await connection.subsystem('netconf'), { repair });
    return new JunosSession(connection, client, target.timeouts.reply * REPLIES_PER_COMMIT);
  } catch (error) {
    await connection.close();
    throw error;
  }
}

export class JunosSession implements Session {
  readonly witness: Witness;
  readonly #connection: Connection;
  readonly #client: Client;
  readonly #commitTimeout: number;
  readonly #survey = new Survey(HEALTH);
  #last: Reading | undefined;

  constructor(connection: Connection, client: Client, commitTimeout: number) {
    this.#connection = connection;
    this.#client = client;
    this.#commitTimeout = commitTimeout;
    this.witness = witness(client);
  }

  get link(): Link {
    const { hostKey, viaHostKey, clientAddress, deviceAddress } = this.#connection;
    const isOpen = this.#connection.isOpen && this.#client.isOpen;
    return { hostKey, viaHostKey, clientAddress, deviceAddress, isOpen };
  }

  async read(): Promise<Reading> {
    // Older releases do not know the `set` format, and answer in XML instead.
    const whole = (await this.#configuration('set')) ?? (await this.#configuration('text'));
    const text = `${whole?.trim() ?? ''}\n`.replace(VOLATILE, '');
    if (text.trim() === '') {
      throw new NetkeelError(
        'bad_reply',
        'The device sent no Junos configuration. Check the platform.',
      );
    }
    if (WITHHELD.test(text)) {
      const message =
        'The device withholds part of its configuration. Give the login a class with all view and secret permissions.';
      throw new NetkeelError('bad_reply', message);
    }
    if (text !== this.#last?.text) {
      this.#survey.noteConfiguration(text);
      this.#last = { text, changedBy: await this.#lastAuthor() };
    }
    return this.#last;
  }

  /** A configuration is worth reading even where its author cannot be told. */
  async #lastAuthor(): Promise<string | undefined> {
    try {
      return (await lastCommit(this.#client))?.user;
    } catch (error) {
      if (hasCode(error, 'bad_reply') && this.#client.isOpen) return undefined;
      throw error;
    }
  }

  async #configuration(format: 'set' | 'text'): Promise<string | undefined> {
    const reply = await this.#client.rpc(
      `<get-configuration database="committed" format="${format}"/>`,
    );
    return descendants(reply.root(), ({ name }) => TEXT_ELEMENTS.has(name))[0]?.text;
  }

  async readiness(): Promise<Readiness> {
    return { locked: await obstacle(this.#client) };
  }

  health(): Promise<ServiceState[]> {
    return this.#survey.look((check) => ask(this.#client, check));
  }

  async begin(id: string): Promise<Transaction> {
    return this.#survey.watching(
      await JunosTransaction.begin(this.#client, id, this.#commitTimeout),
    );
  }

  takeOver(timerName: string): Promise<RunningTimer> {
    return JunosTransaction.takeOver(this.#client, timerName, this.#commitTimeout);
  }

  /** A commit is saved already. */
  save(): Promise<void> {
    return Promise.resolve();
  }

  async close(): Promise<void> {
    await this.#client.close();
    await this.#connection.close();
  }
}
