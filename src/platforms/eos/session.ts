import { CISCO_TERMINAL } from '../cisco/session/terminal.ts';
import { showRunning, textOf } from '../cisco/session/running.ts';
import { connector } from '../cisco/session/session.ts';
import type { Vendor } from '../cisco/session/vendor.ts';
import type { Platform } from '../platform.ts';
import { DIALECT } from './dialect.ts';
import { HEALTH } from './session/health.ts';
import { revertTimer, readiness, tidy } from './session/timer.ts';
import { WITNESS } from './session/witness.ts';

const LONGEST_TIMER = 24 * 3600 - 1;

export const EOS: Vendor = {
  dialect: {
    ...CISCO_TERMINAL,
    // `prompt` can add blanks, a clock and brackets, as in `sw1(s1)(vrf:M) 17:16:58(config)#`.
    prompt: /^[\w[](?:[\w.@/:+,[\] -]|\([^()]{1,255}\)){0,255}[>#]$/,
  },
  confirmations: [],
  isAtomic: true,
  save: { command: 'write memory', success: /Copy completed successfully/ },
  async read(cli) {
    const { lines } = await showRunning(
      cli,
      (running) => running.header.includes('! Command:') && running.lines.at(-1) === 'end',
    );
    return { text: textOf(lines) };
  },
  changeLog: {
    command: 'show logging 500 | include SYS-5-CONFIG_',
    user: /CONFIG_(?:I: Configured from \S+ by|SESSION_COMMIT_SUCCESS: User) (\S+)/g,
  },
  readiness,
  health: HEALTH,
  witness: WITNESS,
  interfaceName: DIALECT.arguments?.['interface'],
  revertTimer,
  tidy,
};

export const connect: Platform['connect'] = connector(EOS);

export function timerSeconds(wanted: number): number {
  return Math.min(Math.ceil(wanted), LONGEST_TIMER);
}
