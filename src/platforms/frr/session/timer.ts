import { NetkeelError } from '../../../shared/errors.ts';
import { IDENTIFY, TIMER_LOCK, takeLock } from './lock.ts';
import type { Router } from './login.ts';
import { quote, wholeScript } from './shell.ts';
import { START_VTYSH } from './vtysh.ts';

/** Tenths of a second that an undo may take before netkeel stops waiting for it. */
const UNDO_PATIENCE = 3000;

const FUNCTIONS = `${IDENTIFY}
finish() { [ "$(identify "\${1%-*}")" = "$1" ] && kill -KILL "\${1%-*}"; }`;

export interface TimerOrder {
  readonly id: string;
  readonly seconds: number;
  /** As it is typed, with its secrets. */
  readonly undo: readonly string[];
  /** The process that makes the change. It is ended first, so that no line can follow the undo. */
  readonly writer: string;
}

export interface Timer {
  /** Its token's id and its sleeping process. */
  readonly name: string;
  /** False if it is too late. */
  cancel(): Promise<boolean>;
  /** Resolves once the undo has run. */
  fire(): Promise<void>;
}

/**
 * FRR has no confirm timer, so a background shell on the router is one. It keeps the undo in its
 * memory, never in a file or on a command line. Its token is an empty folder: cancelling and firing
 * both begin by removing that, which only one of them can do.
 */
export async function armTimer(router: Router, order: TimerOrder): Promise<Timer> {
  const { stdout, stderr } = await run(router, timerScript(order));
  const sleeper = /^armed (\d+-\d+)$/m.exec(stdout)?.[1];
  if (sleeper === undefined) {
    throw new NetkeelError(
      'rejected',
      `${router.name}: the timer did not start, so nothing was changed (${stderr.trim()}). ` +
        'Check that the account can write to /tmp.',
    );
  }
  return timerNamed(router, `${order.id} ${sleeper}`);
}

export function timerNamed(router: Router, name: string): Timer {
  const [id = '', sleeper = ''] = name.split(' ');
  const token = tokenOf(id);
  // The empty lines show that the wait is alive.
  const wakeAndWait = `
    finish ${sleeper}
    waited=0
    until flock -n -s 8 8<${TIMER_LOCK}; do
      [ $((waited += 1)) -le ${UNDO_PATIENCE} ] || exit 1
      echo
      sleep 0.1
    done`;

  return {
    name,
    async cancel() {
      const result = await run(router, `rmdir ${token} && echo cancelled\n${wakeAndWait}`);
      return result.stdout.includes('cancelled');
    },
    async fire() {
      // A token that is left means that the timer died without undoing anything.
      const { exitCode } = await run(router, `${wakeAndWait}\n! rmdir ${token}`);
      if (exitCode === 0) return;
      const message = `${router.name}: the undo did not run to its end. Check the router by hand.`;
      throw new NetkeelError('bad_reply', message, { deviceMayHaveChanged: true });
    },
  };
}

/**
 * The undo is typed into vtysh, as the change was. `vtysh -f` would take it as one batch, in which
 * `no set metric +5` also cancels the `set metric 10` after it, and one refused line drops others.
 */
function timerScript({ id, seconds, undo, writer }: TimerOrder): string {
  const token = tokenOf(id);
  // The undo may meet a change that was only half made, so it goes on past any error. Where a block
  // could not be entered its `exit` leaves configuration mode, and `configure` goes back in.
  const lines = undo.flatMap((line) => (line === 'exit' ? [line, 'configure'] : line));
  return `
    exec 8<${TIMER_LOCK}
    ${takeLock(8)} || { echo 'another timer is running' >&2; exit 1; }
    mkdir -m 700 ${token} || exit
    trap '' HUP PIPE
    (
      sleep ${Math.ceil(seconds)} 8<&- >/dev/null 2>&1 &
      echo "armed $(identify $!)"
      exec >/dev/null 2>&1
      wait
      rmdir ${token} || exit
      finish ${writer}
      printf '%s\\n' ${quote(['configure', ...lines].join('\n'))} | (${START_VTYSH})
    ) </dev/null &`;
}

function tokenOf(id: string): string {
  return quote(`/tmp/netkeel-${id}`);
}

function run({ ssh }: Router, script: string): ReturnType<Router['ssh']['exec']> {
  return ssh.exec('exec sh', wholeScript(`${FUNCTIONS}\n${script}`));
}
