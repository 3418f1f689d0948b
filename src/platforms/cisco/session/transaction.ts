import { hasCode, messageOf, NetkeelError } from '../../../shared/errors.ts';
import type { Transaction } from '../../platform.ts';
import type { Cli } from './cli.ts';
import { type Command, prepare, type } from './lines.ts';
import { type RevertTimer, OWN, type Vendor } from './vendor.ts';

/** A line that came after the timer had fired would stay, so typing stops at this share of it. */
const TIME_FOR_TYPING = 0.75;

export interface Connection {
  readonly cli: Cli;
  /** Runs a task on a second login. */
  aside(task: (cli: Cli) => Promise<void>): Promise<void>;
}

/** These devices have no lock: what keeps two changes apart is that each has only one timer. */
export async function begin(
  vendor: Vendor,
  connection: Connection,
  id: string,
): Promise<Transaction> {
  const { cli } = connection;
  const { locked } = await vendor.readiness(cli);
  if (locked) throw cli.error('locked', locked);
  await vendor.tidy?.(cli);
  const timer = await vendor.revertTimer(cli, OWN + id);
  let isTimed = false;

  const stopTimer = async (on: Cli, step: 'confirm' | 'revert'): Promise<void> => {
    await timer[step](on);
    if (!(await timer.isRunning(on))) return;
    throw on.error('rejected', `its timer still runs after the command to ${step}.`, true);
  };

  const revert = async (on: Cli): Promise<void> => {
    await on.leaveConfiguration();
    if (await timer.isRunning(on)) await stopTimer(on, 'revert');
    await vendor.tidy?.(on);
  };

  const confirm = async (on: Cli): Promise<void> => {
    if (!isTimed) return;
    if (await timer.isRunning(on)) return stopTimer(on, 'confirm');
    throw on.error(
      'timeout',
      'the timer ran out, or someone stopped it, before the change was confirmed. ' +
        'If the change was only slow, raise rollout.confirm_timeout.',
      true,
    );
  };

  // The connection can drop, or a question that netkeel would not answer close it, yet the device is there.
  const onAnyLogin = (task: (on: Cli) => Promise<void>) => async (): Promise<void> => {
    try {
      if (cli.terminal.isOpen) return await task(cli);
    } catch (error) {
      if (cli.terminal.isOpen) throw error;
    }
    return connection.aside(task);
  };

  return {
    async apply(edit, { timerSeconds, reveal }) {
      isTimed = timerSeconds !== undefined;
      const commands = edit.commands.map((command) => prepare(vendor, command, reveal));
      const breaker = isTimed && commands.find(({ text }) => vendor.breaksTimer?.test(text));
      if (breaker) {
        const message = `nothing was sent, since "${breaker.shown}" would disable the timer.`;
        throw cli.error('rejected', `${message} Declare what it removes under "cli".`);
      }
      return write(vendor, cli, timer, commands, timerSeconds);
    },
    confirm: onAnyLogin(confirm),
    abort: onAnyLogin(revert),
    async release() {
      try {
        await cli.leaveConfiguration();
        await vendor.tidy?.(cli);
      } catch {
        // The next change tidies up before it starts.
      }
    },
  };
}

/** Each line waits for its prompt, so that none follows a refusal or is typed into a question. */
async function write(
  vendor: Vendor,
  cli: Cli,
  timer: RevertTimer,
  commands: readonly Command[],
  timerSeconds: number | undefined,
): Promise<string[]> {
  const deadline = performance.now() + (timerSeconds ?? Infinity) * 1000 * TIME_FOR_TYPING;
  const remarks: string[] = [];
  let mayHaveChanged = false;
  try {
    await timer.start(cli, timerSeconds);
    for (const command of commands) {
      if (performance.now() > deadline) {
        const message = 'the change is too long for its timer. Raise rollout.confirm_timeout.';
        throw cli.error('rejected', message);
      }
      // Checked for each line, so that none is run as an operational command after a stray `exit`.
      if (!cli.isConfiguring) await cli.enterConfiguration(timer.configure);
      mayHaveChanged ||= !vendor.isAtomic;
      const remark = await type(vendor, cli, command);
      if (remark) remarks.push(remark);
    }
    mayHaveChanged = true;
    await timer.finish(cli, timerSeconds);
    return remarks;
  } catch (cause) {
    if (hasCode(cause, 'locked')) throw cause;
    const code = cause instanceof NetkeelError ? cause.code : 'internal';
    throw new NetkeelError(code, messageOf(cause), { cause, deviceMayHaveChanged: mayHaveChanged });
  }
}
