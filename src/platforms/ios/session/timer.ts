import type { Accepted, Rejected } from '../../../transport/terminal/terminal.ts';
import { type Cli, SLOW } from '../../cisco/session/cli.ts';
import { lacksCommand } from '../../cisco/session/replies.ts';
import type { RevertTimer } from '../../cisco/session/vendor.ts';
import type { Readiness } from '../../platform.ts';

const SHOW_TIMER = 'show archive config rollback timer';
const NOT_PENDING = /No Rollback Confirmed Change pending|Archive feature not enabled/i;

const NO_ARCHIVE =
  'The revert timer needs a configuration archive. Add the lines "archive" and ' +
  '" path flash:archive" on the device, or set require_timer: false.';

const NO_REVERT =
  `The device does not know "${SHOW_TIMER}", so netkeel cannot use a revert timer. ` +
  'Upgrade to IOS 12.4(20)T or later, or set require_timer: false.';

/** The device's one timer has no name: it is known by who set it, and when. */
interface Timer {
  readonly user: string | undefined;
  readonly setAt: string | undefined;
}

export async function readiness(cli: Cli): Promise<Readiness> {
  const archive = await cli.showFeature('show archive', /\barchive (?:file|configurations)\b/i);
  if (archive === '') return { noTimer: NO_ARCHIVE };
  const timer = await pendingTimer(cli);
  if (timer === 'unsupported') return { noTimer: NO_REVERT };
  if (timer) return { locked: lockedBy(timer) };
  return /next archive file/i.test(archive) ? {} : { noTimer: NO_ARCHIVE };
}

export async function revertTimer(): Promise<RevertTimer> {
  let mayBeArmed = false;
  let own: Timer | undefined;
  return {
    configure: 'configure terminal',
    async start(cli, seconds) {
      if (seconds === undefined) return;
      const command = `configure terminal revert timer ${Math.ceil(seconds / 60)}`;
      mayBeArmed = true;
      const reply = await cli.terminal.attempt(command, SLOW);
      if (reply.kind === 'rejected' && lacksCommand(reply.reason)) mayBeArmed = false;
      own = await startedBy(cli, reply);
    },
    async finish(cli) {
      await cli.leaveConfiguration();
      if (!own) return;
      // A change of time zone changes how the same timer is shown.
      const timer = await armedTimer(cli);
      if (timer && timer.user === own.user) own = timer;
    },
    async isRunning(cli) {
      const timer = mayBeArmed && (await armedTimer(cli));
      if (!timer) return false;
      if (own) return timer.user === own.user && timer.setAt === own.setAt;
      // The answer to its start was lost, so it can be neither stopped nor taken for another's.
      throw cli.error('locked', `${lockedBy(timer)}, and may be netkeel's own`);
    },
    async confirm({ terminal }) {
      await terminal.send('configure confirm');
    },
    async revert({ terminal }) {
      await terminal.send('configure revert now', SLOW);
    },
  };
}

/** The timer that a reply to "configure terminal revert timer" has started. */
async function startedBy(cli: Cli, reply: Accepted | Rejected): Promise<Timer> {
  // Some releases start counting only on leaving configuration mode.
  await cli.leaveConfiguration();
  const said = reply.kind === 'rejected' ? reply.reason : reply.output.trim();
  if (/already activated|locked/i.test(said)) {
    throw cli.error('locked', `someone else is changing it (${said}). Try again later.`);
  }
  const timer = reply.kind === 'accepted' && (await armedTimer(cli));
  if (timer) return timer;
  throw cli.error(
    'rejected',
    `the revert timer did not start, so nothing was changed (${said}). ` +
      'Check that the archive path can be written.',
  );
}

async function pendingTimer(cli: Cli): Promise<Timer | 'unsupported' | undefined> {
  const reply = await cli.terminal.attempt(SHOW_TIMER);
  const said = reply.kind === 'rejected' ? reply.reason : reply.output;
  const setAt = /^\s*Time configured.*?: (.+)$/m.exec(said)?.[1];
  if (setAt) return { setAt, user: /^\s*User: (\S+)/m.exec(said)?.[1] };
  if (NOT_PENDING.test(said)) return undefined;
  if (lacksCommand(said)) return 'unsupported';
  throw cli.notUnderstood(SHOW_TIMER, said);
}

/** Once the device has taken the command that sets a timer, "Invalid input" does not mean that it has none. */
async function armedTimer(cli: Cli): Promise<Timer | undefined> {
  const timer = await pendingTimer(cli);
  if (timer !== 'unsupported') return timer;
  const message = `refused "${SHOW_TIMER}", so its timer may still run. Allow the account to run it.`;
  throw cli.error('bad_reply', message);
}

function lockedBy({ user = 'someone', setAt }: Timer): string {
  return `a revert timer that ${user} set at ${setAt} is running`;
}
