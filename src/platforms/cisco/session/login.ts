import { hasCode } from '../../../shared/errors.ts';
import { Terminal } from '../../../transport/terminal/terminal.ts';
import type { Channel } from '../../../transport/channel.ts';
import type { Admission, Verdict } from '../../../transport/target.ts';
import { Cli } from './cli.ts';
import type { Vendor } from './vendor.ts';

export interface Account {
  readonly username: string;
  readonly enable?: string | undefined;
  readonly admitEnable?: Admission | undefined;
}

/** Takes a new shell to a privileged prompt without paging. */
export async function openCli(vendor: Vendor, channel: Channel, account: Account): Promise<Cli> {
  const terminal = await Terminal.open(channel, vendor.dialect);
  // Only the prompt after a command is sure to be one: a line of the banner can look the same.
  const width = await terminal.attempt('terminal width 511');
  const cli = new Cli(channel.peer, account.username, terminal);

  const isPrivileged = async (): Promise<boolean> =>
    terminal.prompt.endsWith('#') && ((await vendor.isPrivileged?.(cli)) ?? true);
  if (!(await isPrivileged())) {
    if (!(await enable(cli, account, isPrivileged))) {
      throw cli.error(
        'auth',
        `${account.username} is not fully privileged, and would see only part of the ` +
          'configuration. Give the account privilege 15, or check login.enable.',
      );
    }
    if (width.kind === 'rejected') await terminal.attempt('terminal width 511');
  }
  // If this is refused, the terminal turns the pages.
  await terminal.attempt('terminal length 0');
  return cli;
}

/** Returns whether the login is privileged afterwards. */
async function enable(
  cli: Cli,
  { enable: password, admitEnable }: Account,
  isPrivileged: () => Promise<boolean>,
): Promise<boolean> {
  let report: ((verdict: Verdict) => void) | undefined;
  try {
    report = await admitEnable?.();
  } catch (notTried) {
    // This device may ask for no password. If it does ask, it gets no answer.
    await cli.terminal.attempt('enable').catch(() => Promise.reject(notTried));
    return isPrivileged();
  }

  let wasAsked = false;
  let verdict: Verdict = 'unanswered';
  const question = {
    pattern: /^password:$/i,
    answer: password ?? '',
    onAsked: () => (wasAsked = true),
  };
  try {
    await cli.terminal.attempt('enable', { answers: [question] });
    const hasWorked = await isPrivileged();
    if (wasAsked) verdict = hasWorked ? 'accepted' : 'refused';
    return hasWorked;
  } catch (error) {
    if (!hasCode(error, 'auth')) throw error;
    verdict = 'refused';
    const remedy = password === undefined ? 'Add' : 'Check';
    throw cli.error('auth', `"enable" wants another password. ${remedy} login.enable.`);
  } finally {
    report?.(verdict);
  }
}
