import { z } from 'zod';
import { type Cli, SLOW } from '../../cisco/session/cli.ts';
import { type RevertTimer, OWN } from '../../cisco/session/vendor.ts';
import type { Readiness } from '../../platform.ts';

const DIGEST = /\b[\da-f]{32,}\b/;

const Sessions = z.object({
  sessions: z.record(z.string(), z.object({ state: z.string() })),
  maxOpenSessions: z.number().default(5),
  commitTimerSessionName: z.string().nullish(),
});

interface Overview {
  /** The session whose commit timer is running. */
  readonly timed: string | undefined;
  readonly uncommitted: readonly string[];
  readonly most: number;
}

export async function readiness(cli: Cli): Promise<Readiness> {
  const { timed, uncommitted, most } = await overview(cli);
  if (timed) return { locked: `the commit timer of configuration session ${timed} is running` };
  const foreign = uncommitted.filter((name) => !name.startsWith(OWN));
  if (foreign.length < most) return {};
  return { locked: `all ${most} configuration sessions are in use (${foreign.join(', ')})` };
}

/** A session that lost its login stays for a day, and there is room for only a few. */
export async function tidy(cli: Cli): Promise<void> {
  for (const name of (await overview(cli)).uncommitted) {
    if (name.startsWith(OWN)) await cli.terminal.send(`configure session ${name} abort`);
  }
}

export async function revertTimer(first: Cli, name: string): Promise<RevertTimer> {
  const configure = `configure session ${name}`;
  const before = await runningDigest(first);
  return {
    configure,
    start: (cli) => cli.enterConfiguration(configure),
    async finish(cli, seconds) {
      // A commit replaces the whole configuration, and would take back an edit made meanwhile.
      if ((await runningDigest(cli)) !== before) {
        throw cli.error('locked', 'someone else changed it meanwhile, so nothing was committed');
      }
      if (!cli.isConfiguring) await cli.enterConfiguration(configure);
      const commit = seconds === undefined ? 'commit' : `commit timer ${clock(seconds)}`;
      await cli.terminal.send(commit, SLOW);
      await cli.leaveConfiguration();
    },
    isRunning: async (cli) => (await overview(cli)).timed === name,
    async confirm({ terminal }) {
      await terminal.send(`${configure} commit`, SLOW);
    },
    async revert({ terminal }) {
      await terminal.send(`${configure} abort`, SLOW);
    },
  };
}

async function overview(cli: Cli): Promise<Overview> {
  const shown = await cli.showJson('show configuration sessions detail', Sessions);
  const inState = (wanted: RegExp): string[] =>
    Object.entries(shown.sessions).flatMap(([name, { state }]) => (wanted.test(state) ? name : []));
  return {
    // From 4.32 a timed session reads "committed", and only the heading tells of its timer.
    timed: shown.commitTimerSessionName || inState(/timer/i)[0],
    uncommitted: inState(/^pending$/),
    most: shown.maxOpenSessions,
  };
}

/** Undefined on a release that has no such command. */
async function runningDigest(cli: Cli): Promise<string | undefined> {
  return DIGEST.exec(await cli.showFeature('show running-config digest', DIGEST))?.[0];
}

function clock(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(11, 19);
}
