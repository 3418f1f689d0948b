import { NetkeelError, messageOf } from '../../../shared/errors.ts';
import type { Terminal } from '../../../transport/terminal/terminal.ts';
import type { RunningTimer, Transaction } from '../../platform.ts';
import { keystrokes, prepareLine } from './lines.ts';
import type { Line } from './lines.ts';
import { lock } from './lock.ts';
import type { Router } from './login.ts';
import { armTimer, timerNamed } from './timer.ts';
import type { Timer } from './timer.ts';
import { openVtysh } from './vtysh.ts';

/** Refusals by vtysh itself, of which no daemon has heard. */
const NOT_UNDERSTOOD = /^% (?:Unknown command|Command incomplete|Ambiguous command)/;

export async function begin(router: Router, id: string): Promise<Transaction> {
  // What a timer needs, the lock needs too.
  const held = router.noTimer === undefined ? await lock(router) : undefined;
  let vtysh: Terminal | undefined;
  // Kept even if it fails: a timer whose answer was lost may be running, and `abort` must say so.
  let arming: Promise<Timer> | undefined;
  let timer: Timer | undefined;

  async function startVtysh(): Promise<Terminal> {
    if (held === undefined) return openVtysh(router);
    await held.terminal.attempt('', { shownAs: 'vtysh' });
    return held.terminal;
  }

  return {
    async apply(edit, { timerSeconds: seconds, reveal }) {
      const lines = edit.commands.map((line) => prepareLine(line, reveal));
      vtysh ??= await startVtysh();
      if (seconds !== undefined) {
        if (held === undefined) {
          throw new NetkeelError('rejected', `${router.name}: ${router.noTimer}`);
        }
        const undo = edit.undo.map((line) => keystrokes(prepareLine(line, reveal)));
        arming = armTimer(router, { id, seconds, undo, writer: held.holder });
        timer = await arming;
      }

      try {
        return await configure(router, vtysh, lines);
      } catch (error) {
        if (error instanceof NetkeelError && !error.deviceMayHaveChanged) await timer?.cancel();
        throw error;
      }
    },
    confirm: () => confirm(router, timer),
    abort: async () => (await arming)?.fire(),
    async release() {
      (vtysh ?? held?.terminal)?.close();
    },
    timerName: () => timer?.name,
  };
}

/** A running timer keeps other changes out by itself, so no lock is taken. */
export async function takeOver(router: Router, timerName: string): Promise<RunningTimer> {
  const timer = timerNamed(router, timerName);
  return {
    confirm: () => confirm(router, timer),
    abort: () => timer.fire(),
    release: async () => undefined,
  };
}

async function confirm(router: Router, timer: Timer | undefined): Promise<void> {
  if (timer === undefined || (await timer.cancel())) return;
  throw new NetkeelError(
    'timeout',
    `${router.name}: the timer undid the change before it was confirmed. ` +
      'If the change was only slow, raise rollout.confirm_timeout.',
    { deviceMayHaveChanged: true },
  );
}

/** Types the lines one by one, as each takes effect at once, and stops at the first that is refused. */
async function configure(
  router: Router,
  vtysh: Terminal,
  lines: readonly Line[],
): Promise<string[]> {
  const warnings: string[] = [];
  for (const [index, line] of lines.entries()) {
    const shown = line.shown.trim();
    const masked = (said: string): string => said.trim().replaceAll(line.text.trim(), () => shown);

    const reply = await type(vtysh, line).catch((cause: unknown) => {
      const code = cause instanceof NetkeelError ? cause.code : 'internal';
      throw new NetkeelError(code, messageOf(cause), { cause, deviceMayHaveChanged: true });
    });
    if (reply.kind === 'rejected') {
      throw new NetkeelError(
        'rejected',
        `${router.name}: refused "${shown}": ${masked(reply.reason)}`,
        {
          deviceMayHaveChanged: index > 0 || !NOT_UNDERSTOOD.test(reply.reason),
        },
      );
    }
    if (reply.output.trim() !== '') warnings.push(masked(reply.output));
  }

  if (!router.hasShell && lines.some(({ shown, text }) => shown !== text)) {
    warnings.push(
      "vtysh keeps typed secrets in the account's ~/.history_frr: link that to /dev/null.",
    );
  }
  return warnings;
}

async function type(vtysh: Terminal, line: Line): ReturnType<Terminal['attempt']> {
  // Checked for each line, so that none is ever run as an operational command after a stray `exit`.
  if (!vtysh.prompt.endsWith(')#')) await vtysh.send('configure terminal');
  return vtysh.attempt(keystrokes(line), { shownAs: line.shown.trim() });
}
