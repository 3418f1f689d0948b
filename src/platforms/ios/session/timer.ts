import { type Cli, SLOW } from '../../cisco/session/cli.ts';
import type { Guard } from '../../cisco/session/vendor.ts';
import type { Readiness } from '../../platform.ts';

const SHOW_TIMER = 'show archive config rollback timer';

const NO_ARCHIVE =
  'The revert timer needs a configuration archive. Add the lines "archive" and ' +
  '" path flash:archive" on the device, or set require_timer: false.';

/** The device's one timer has no name: it is known by who set it, and when. */
interface Timer {
  readonly user: string | undefined;
  readonly setAt: string | undefined;
}

export async function readiness(cli: Cli): Promise<Readiness> {
  if (!/next archive file/i.test(await cli.show('show archive'))) return { noTimer: NO_ARCHIVE };
  const timer = await pendingTimer(cli);
  return timer ? { locked: lockedBy(timer) } : {};
}

export async function guard(): Promise<Guard> {
  let wasAskedFor = false;
  let own: Timer | undefined;
  return {
    configure: 'configure terminal',
    async start(cli, seconds) {
      if (seconds === undefined) return;
      wasAskedFor = true;
      own = await arm(cli, Math.ceil(seconds / 60));
    },
    async finish(cli) {
      await cli.leaveConfiguration();
      if (!own) return;
      // A change of time zone changes how the same timer is shown.
      const timer = await pendingTimer(cli);
      if (timer && timer.user === own.user) own = timer;
    },
    async isRunning(cli) {
      const timer = wasAskedFor && (await pendingTimer(cli));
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

async function arm(cli: Cli, minutes: number): Promise<Timer> {
  const reply = await cli.terminal.attempt(`configure terminal revert timer ${minutes}`, SLOW);
  // Some releases start counting only on leaving configuration mode.
  await cli.leaveConfiguration();
  const said = reply.kind === 'rejected' ? reply.reason : reply.output.trim();
  if (/already activated|locked/i.test(said)) {
    throw cli.error('locked', `someone else is changing it (${said}). Try again later.`);
  }
  const timer = reply.kind === 'accepted' && (await pendingTimer(cli));
  if (timer) return timer;
  throw cli.error(
    'rejected',
    `the revert timer did not start, so nothing was changed (${said}). ` +
      'Check that the archive path can be written.',
  );
}

async function pendingTimer(cli: Cli): Promise<Timer | undefined> {
  const reply = await cli.terminal.attempt(SHOW_TIMER);
  const said = reply.kind === 'rejected' ? reply.reason : reply.output;
  if (/No Rollback Confirmed Change pending|Invalid input/i.test(said)) return undefined;
  const setAt = /^\s*Time configured.*?: (.+)$/m.exec(said)?.[1];
  if (setAt) return { setAt, user: /^\s*User: (\S+)/m.exec(said)?.[1] };
  throw cli.error('bad_reply', `"${SHOW_TIMER}" answered "${said.trim()}". Try it by hand.`);
}

function lockedBy({ user = 'someone', setAt }: Timer): string {
  return `a revert timer that ${user} set at ${setAt} is running`;
}
