import { messageOf, NetkeelError } from '../../../shared/errors.ts';
import type { Reveal } from '../../../shared/placeholder.ts';
import { describeRpcProblem, type Reply, RpcError } from '../../../transport/netconf/reply.ts';
import { descendants, escapeXml } from '../../../transport/netconf/xml.ts';
import type { Edit, RunningTimer, Transaction } from '../../platform.ts';
import { revealIn } from '../secrets.ts';
import type { Client } from './client.ts';
import { lastCommit, obstacle, uncommittedEdits } from './commits.ts';

const CANDIDATE = '<target><candidate/></target>';

/** Holds the lock on the shared candidate, so all that is in it, and every commit, is its own. */
export class JunosTransaction implements Transaction {
  readonly #client: Client;
  readonly #comment: string;
  readonly #commitTimeout: number;
  #state: 'unchanged' | 'committed' | 'unconfirmed' = 'unchanged';
  #isLocked = true;
  #hasEdits = false;

  static async begin(client: Client, id: string, commitTimeout: number): Promise<Transaction> {
    await lock(client, obstacle);
    return new JunosTransaction(client, `netkeel ${id}`, commitTimeout);
  }

  static async takeOver(
    client: Client,
    comment: string,
    commitTimeout: number,
  ): Promise<RunningTimer> {
    await lock(client, uncommittedEdits);
    const transaction = new JunosTransaction(client, comment, commitTimeout);
    transaction.#state = 'unconfirmed';
    return transaction;
  }

  private constructor(client: Client, comment: string, commitTimeout: number) {
    this.#client = client;
    this.#comment = comment;
    this.#commitTimeout = commitTimeout;
  }

  async apply(
    { commands }: Edit,
    options: { timerSeconds: number | undefined; reveal: Reveal },
  ): Promise<string[]> {
    if (commands.length === 0) return [];
    const { timerSeconds, reveal } = options;
    const loaded = await this.#load(commands, reveal);
    const timer =
      timerSeconds === undefined
        ? ''
        : `<confirmed/><confirm-timeout>${Math.ceil(timerSeconds / 60)}</confirm-timeout>`;
    this.#state = timerSeconds === undefined ? 'committed' : 'unconfirmed';
    try {
      const committed = await this.#commit(this.#comment, timer);
      return [...new Set([...loaded.warnings, ...committed.warnings].map(describeRpcProblem))];
    } catch (cause) {
      // Even after a refusal, `abort` looks in the history for a commit that took effect.
      const code = cause instanceof NetkeelError ? cause.code : 'internal';
      throw new NetkeelError(code, messageOf(cause), {
        cause,
        deviceMayHaveChanged: !(cause instanceof RpcError),
      });
    }
  }

  async confirm(): Promise<void> {
    if (this.#state === 'unconfirmed') {
      // Any commit confirms whatever is pending.
      if (!(await this.#isNewest())) {
        throw new NetkeelError(
          'rejected',
          "the device's timer ran out before the change was confirmed",
        );
      }
      await this.#commit(`${this.#comment} confirmed`);
    }
    this.#state = 'unchanged';
  }

  async abort(): Promise<void> {
    // `rollback 1` is the state before this change only while no other commit has followed it.
    if (this.#state !== 'unchanged' && (await this.#isNewest())) {
      await this.#edit('<load-configuration rollback="1"/>');
      await this.#commit(`${this.#comment} undone`);
    }
    this.#state = 'unchanged';
  }

  async release(): Promise<void> {
    if (!this.#isLocked) return;
    this.#isLocked = false;
    // Once a commit is through there is nothing to discard, and a timer may have taken the lock away.
    if (this.#hasEdits) await this.#client.rpc('<discard-changes/>').catch(() => undefined);
    await unlock(this.#client);
  }

  timerName(): string | undefined {
    return this.#state === 'unconfirmed' ? this.#comment : undefined;
  }

  async #isNewest(): Promise<boolean> {
    return (await lastCommit(this.#client))?.comment === this.#comment;
  }

  #edit(request: string): Promise<Reply> {
    this.#hasEdits = true;
    return this.#client.rpc(request, { timeout: this.#commitTimeout });
  }

  async #load(commands: readonly string[], reveal: Reveal): Promise<Reply> {
    const text = escapeXml(commands.map((command) => revealIn(command, reveal)).join('\n'));
    try {
      return await this.#edit(
        `<load-configuration action="set" format="text"><configuration-set>${text}</configuration-set></load-configuration>`,
      );
    } catch (cause) {
      if (!(cause instanceof RpcError)) throw cause;
      // The device names only the word that it stumbled over.
      const word = cause.problems[0]?.badElement;
      const line = word && commands.find((command) => `${command} `.includes(` ${word} `));
      throw new NetkeelError(cause.code, line ? `${cause.message}, in "${line}"` : cause.message, {
        cause,
      });
    }
  }

  async #commit(comment: string, timer = ''): Promise<Reply> {
    const reply = await this.#client.rpc(
      `<commit-configuration>${timer}<log>${comment}</log></commit-configuration>`,
      {
        timeout: this.#commitTimeout,
      },
    );
    // Junos can decline a commit with no more than a warning.
    const isDone =
      descendants(reply.root(), ({ name }) => name === 'ok' || name === 'commit-success').length >
      0;
    this.#hasEdits &&= !isDone;
    if (isDone) return reply;
    const reasons = reply.warnings.map(describeRpcProblem).join('; ') || 'it gave no reason';
    throw new NetkeelError('rejected', `The device did not report the commit as done: ${reasons}`);
  }
}

async function lock(client: Client, inTheWay: typeof obstacle): Promise<void> {
  const refuseIfBusy = async (): Promise<void> => {
    const reason = await inTheWay(client);
    if (reason) throw new NetkeelError('locked', reason);
  };
  // Asked first, since giving up a lock would discard someone's edits.
  await refuseIfBusy();
  await client.rpc(`<lock>${CANDIDATE}</lock>`).catch((error: unknown) => {
    const isBusy = error instanceof RpcError && !/permission denied/i.test(error.message);
    throw isBusy ? new NetkeelError('locked', error.message, { cause: error }) : error;
  });
  try {
    await refuseIfBusy();
  } catch (error) {
    await unlock(client);
    throw error;
  }
}

async function unlock(client: Client): Promise<void> {
  await client.rpc(`<unlock>${CANDIDATE}</unlock>`).catch(() => undefined);
}
