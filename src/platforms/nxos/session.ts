import { CISCO_TERMINAL } from '../cisco/session/terminal.ts';
import { showRunning, textOf } from '../cisco/session/running.ts';
import { connector } from '../cisco/session/session.ts';
import { type Vendor, wholeMinutes } from '../cisco/session/vendor.ts';
import type { Platform } from '../platform.ts';
import { DIALECT } from './dialect.ts';
import { HEALTH } from './session/health.ts';
import { revertTimer, readiness, tidy, withoutTimers } from './session/timer.ts';
import { WITNESS } from './session/witness.ts';

export const NXOS: Vendor = {
  dialect: {
    ...CISCO_TERMINAL,
    errors: [
      ...CISCO_TERMINAL.errors,
      /^(?:Invalid |Syntax error|Cannot |Failed to |Duplicate sequence number|Wrong Password)/i,
    ],
  },
  confirmations: [],
  hazards: [
    {
      pattern: /\s;/,
      cause: 'holds " ;", which NX-OS takes for the end of a command: remove the blank',
    },
  ],
  breaksTimer: /^no (?:feature scheduler|scheduler aaa-authentication)\b/,
  isAtomic: false,
  save: { command: 'copy running-config startup-config', success: /Copy complete/ },
  async read(cli) {
    // NX-OS prints no end mark, but every configuration has its terminal lines, and late.
    const { lines } = await showRunning(
      cli,
      (running) =>
        running.header.includes('!Command:') &&
        running.lines.includes('line vty') &&
        !/^(?:%|error\b)/i.test(running.lines.at(-1) ?? ''),
    );
    return { text: textOf(withoutTimers(lines)) };
  },
  changeLog: {
    command: 'show logging last 500 | include CONFIG_I',
    user: /CONFIG_I: Configured from \S+ by (\S+)/g,
  },
  readiness,
  health: HEALTH,
  witness: WITNESS,
  interfaceName: DIALECT.arguments?.['interface'],
  revertTimer,
  tidy,
};

export const connect: Platform['connect'] = connector(NXOS);

export function timerSeconds(wanted: number): number {
  return wholeMinutes(wanted, 23 * 60);
}
