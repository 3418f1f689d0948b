import { NetkeelError } from '../../../shared/errors.ts';
import { oneLine } from '../../../shared/wording.ts';
import { Terminal } from '../../../transport/terminal/terminal.ts';
import type { Router } from './login.ts';
import { shellCommand } from './shell.ts';
import { START_VTYSH, VTYSH } from './vtysh.ts';

// Both locks are `flock`s on things that FRR's installation already has. So they leave no file,
// work between accounts, and end with the process that holds them.
const CHANGE_LOCK = '/var/run/frr';
export const TIMER_LOCK = '"$(command -v vtysh)"';

const OBSTACLES = new Map([
  ['timer', 'the timer of an earlier change by netkeel is still running'],
  ['change', 'another netkeel is changing this router'],
]);

/** Tries twice, since whoever only looks at a lock holds it for an instant. */
export function takeLock(descriptor: number): string {
  return `{ flock -n ${descriptor} || { sleep 1; flock -n ${descriptor}; }; }`;
}

/** Prints `PID-START`, which unlike a bare process id never comes to mean another process. */
export const IDENTIFY = 'identify() { echo "$1-$(cut -d" " -f22 /proc/$1/stat)"; }';

export async function whatHoldsLock({ name, ssh }: Router): Promise<string | undefined> {
  const { stdout, stderr } = await ssh.exec(
    shellCommand(
      `flock -n -s 8 8<${TIMER_LOCK} || { echo timer; exit; }`,
      `flock -n -s 9 9<${CHANGE_LOCK} || { echo change; exit; }`,
      'echo free',
    ),
  );
  // A login script may print something first.
  const answer = stdout.trim().split(/\s*\n/).at(-1) ?? '';
  if (answer === 'free' || OBSTACLES.has(answer)) return OBSTACLES.get(answer);
  const said = oneLine(`${stdout} ${stderr}`, 200) || 'no answer';
  throw new NetkeelError(
    'bad_reply',
    `${name}: cannot tell whether it is being changed (${said}). Check that the account can run sh and flock.`,
  );
}

export interface Lock {
  /** Its process holds the lock, and becomes vtysh at the first newline. Closing it unlocks. */
  readonly terminal: Terminal;
  /** That process, as `identify` names it. */
  readonly holder: string;
}

export async function lock({ name, ssh }: Router): Promise<Lock> {
  const command = shellCommand(
    IDENTIFY,
    'answer() { printf "%s(%s)# " "$(uname -n)" "$1"; read -r line; }',
    `exec 9<${CHANGE_LOCK}`,
    `${takeLock(9)} || { answer change; exit; }`,
    `flock -n -s 8 8<${TIMER_LOCK} || { exec 9<&-; answer timer; exit; }`,
    `answer "$(identify $$)" && ${START_VTYSH}`,
  );
  const terminal = await Terminal.open(await ssh.shell(command), VTYSH);
  const answer = /\((.+)\)/.exec(terminal.prompt)?.[1] ?? '';
  if (/^\d+-\d+$/.test(answer)) return { terminal, holder: answer };

  terminal.close();
  const obstacle = OBSTACLES.get(answer) ?? 'it could not be locked';
  throw new NetkeelError('locked', `${name}: ${obstacle}. Try again later.`);
}
