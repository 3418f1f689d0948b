import { hasCode } from '../../../shared/errors.ts';
import { type Cli, SLOW } from '../../cisco/session/cli.ts';
import { type RevertTimer, OWN } from '../../cisco/session/vendor.ts';
import type { Readiness } from '../../platform.ts';

// NX-OS has no timer for typed lines. A scheduler job that rolls back to a checkpoint is one: the
// job, its schedule and the checkpoint all have the same name.

const OWN_OBJECT = new RegExp(`^scheduler (job|schedule) name (${OWN}\\S+)`);
const OWN_CHECKPOINT = new RegExp(`^\\d+\\) (${OWN}\\S+):`, 'gm');

export async function readiness(cli: Cli): Promise<Readiness> {
  const lines = await schedulerLines(cli);
  for (const name of namesOf('schedule', lines)) {
    if (await isPending(cli, name)) {
      return { locked: `the timer of an earlier change (scheduler schedule ${name}) is running` };
    }
  }
  return { noTimer: whyNoTimer(lines, cli.user) };
}

function whyNoTimer(lines: readonly string[], user: string): string | undefined {
  const has = (start: string): boolean => lines.some((line) => line.startsWith(start));
  const otherwise = 'on the device, or set require_timer: false.';
  if (!has('feature scheduler')) {
    return `The timed rollback needs the scheduler. Add the line "feature scheduler" ${otherwise}`;
  }
  if (has(`username ${user} `) || has('scheduler aaa-authentication ')) return undefined;
  return (
    `The scheduler cannot run the timed rollback as ${user}, who is no local user. Add the line ` +
    `"scheduler aaa-authentication username ${user} password PASSWORD" ${otherwise}`
  );
}

export async function revertTimer(_cli: Cli, name: string): Promise<RevertTimer> {
  const rollback = `rollback running-config checkpoint ${name} atomic`;
  const disarm = (cli: Cli): Promise<void> => configure(cli, `no scheduler schedule name ${name}`);
  let isArmed = false;

  async function arm(cli: Cli, seconds: number): Promise<void> {
    // A job is accepted only if its checkpoint exists.
    await cli.terminal.send(`checkpoint ${name}`, SLOW);
    await configure(cli, `scheduler job name ${name}`, rollback, 'exit');
    await configure(
      cli,
      `scheduler schedule name ${name}`,
      `job name ${name}`,
      `time start +${delay(seconds)}`,
    );
    // Taken again to hold the job: a rollback that removes its own job jams the scheduler.
    await cli.terminal.send(`no checkpoint ${name}`, SLOW);
    await cli.terminal.send(`checkpoint ${name}`, SLOW);
    isArmed = (await checkpoints(cli)).includes(name) && (await isPending(cli, name));
    if (isArmed) return;
    const message = 'the timed rollback did not start, so nothing was changed.';
    throw cli.error('rejected', `${message} See "show scheduler schedule".`);
  }

  return {
    configure: 'configure terminal',
    async start(cli, seconds) {
      if (seconds !== undefined) await arm(cli, seconds);
    },
    finish: (cli) => cli.leaveConfiguration(),
    isRunning: (cli) => isPending(cli, name),
    confirm: disarm,
    async revert(cli) {
      if (isArmed) await rollBack(cli, rollback);
      await disarm(cli);
    },
  };
}

async function rollBack(cli: Cli, command: string): Promise<void> {
  const { output } = await cli.terminal.send(command, SLOW);
  if (/Rollback completed successfully|Rollback Patch is Empty/i.test(output)) return;
  throw cli.error('rejected', 'the rollback failed. See "show rollback log exec".', true);
}

/** A job cannot remove itself, so one that has run stays until netkeel is back. */
export async function tidy(cli: Cli): Promise<void> {
  const lines = await schedulerLines(cli);
  const schedules = namesOf('schedule', lines);
  for (const name of schedules) if (await isPending(cli, name)) return;

  const removals = [
    ...namesOf('job', lines).map((name) => `no scheduler job name ${name}`),
    ...schedules.map((name) => `no scheduler schedule name ${name}`),
  ];
  try {
    if (removals.length > 0) await configure(cli, ...removals);
  } catch (error) {
    if (!hasCode(error, 'rejected') || !/in progress/i.test(error.message)) throw error;
    await cli.leaveConfiguration();
    throw cli.error('locked', 'the timed rollback of an earlier change is still at work');
  }
  for (const name of await checkpoints(cli)) await cli.terminal.send(`no checkpoint ${name}`, SLOW);
}

/** netkeel's own timers are no part of the configuration that it compares and records. */
export function withoutTimers(lines: readonly string[]): string[] {
  let isOwn = false;
  return lines.filter((line) => {
    // A job's commands are printed with or without indentation, up to `end-job`.
    if (/^(?!end-job|rollback running-config )\S/.test(line)) isOwn = OWN_OBJECT.test(line);
    return !isOwn;
  });
}

async function schedulerLines(cli: Cli): Promise<string[]> {
  const command = 'show running-config | include "^username|scheduler"';
  return (await cli.show(command, /^username|scheduler|^$/m)).split('\n');
}

function namesOf(kind: 'job' | 'schedule', lines: readonly string[]): string[] {
  return lines.flatMap((line) => {
    const [, found, name = ''] = OWN_OBJECT.exec(line) ?? [];
    return found === kind ? name : [];
  });
}

async function checkpoints(cli: Cli): Promise<string[]> {
  const summary = await cli.showFeature('show checkpoint summary', /checkpoint|^\d+\) /im);
  return Array.from(summary.matchAll(OWN_CHECKPOINT), ([, name = '']) => name);
}

async function isPending(cli: Cli, name: string): Promise<boolean> {
  const command = `show scheduler schedule name ${name}`;
  const reply = await cli.terminal.attempt(command);
  const said = reply.kind === 'accepted' ? reply.output : reply.reason;
  if (/Last Execution Time/.test(said)) return /Run once on[^]*Yet to be executed/.test(said);
  // Whatever the words for it are, a schedule is gone only if the configuration lacks it.
  if (!namesOf('schedule', await schedulerLines(cli)).includes(name)) return false;
  // One whose making was cut off has no time, and never runs.
  if (/^Schedule Name/m.test(said) && !/Run once on/.test(said)) return false;
  throw cli.notUnderstood(command, said);
}

async function configure(cli: Cli, ...lines: string[]): Promise<void> {
  await cli.enterConfiguration('configure terminal');
  for (const line of lines) await cli.terminal.send(line);
  await cli.leaveConfiguration();
}

/** As `[HH:]MM`. The scheduler counts from the start of the present minute, so it gets one more. */
function delay(seconds: number): string {
  const minutes = Math.ceil(seconds / 60) + 1;
  return minutes < 60 ? String(minutes) : `${Math.floor(minutes / 60)}:${minutes % 60}`;
}
