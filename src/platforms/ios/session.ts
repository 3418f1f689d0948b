import { CISCO_TERMINAL } from '../cisco/session/terminal.ts';
import { connector } from '../cisco/session/session.ts';
import { type Vendor, wholeMinutes } from '../cisco/session/vendor.ts';
import type { Platform } from '../platform.ts';
import { DIALECT } from './dialect.ts';
import { HEALTH } from './session/health.ts';
import { read } from './session/read.ts';
import { revertTimer, readiness } from './session/timer.ts';
import { WITNESS } from './session/witness.ts';

export const IOS: Vendor = {
  dialect: {
    ...CISCO_TERMINAL,
    errors: [
      ...CISCO_TERMINAL.errors,
      /^(?:Bad mask|Invalid |Cannot |Can't |Failed to |Incomplete |Configuration mode (?:is )?locked)/i,
      /^(?:BGP is already running|VTP VLAN configuration not allowed)/,
    ],
    warnings: [
      ...CISCO_TERMINAL.warnings,
      /^% ?(?:Interface|IPv[46]) .*\bremoved\b/,
      /^% ?(?:Access|Voice) VLAN does not exist\. Creating/,
      /^% ?(?:Applying VLAN changes|Portfast (?:has been|will be) configured)/,
      /^% ?(?:Not all config may be removed|Default route without gateway|Login disabled on line)/,
      /^% ?OSPF: Reference bandwidth is changed/,
    ],
  },
  confirmations: [
    { pattern: /^This operation will remove all username related.*\[confirm\]$/, answer: '' },
    // The first save after an upgrade asks this.
    { pattern: /^Overwrite the previous NVRAM configuration\? ?\[confirm\]$/, answer: '' },
  ],
  breaksTimer: /^no (?:archive|path(?: \w+:\S*)?)$/,
  isAtomic: false,
  save: { command: 'write memory', success: /\[OK\]/ },
  async isPrivileged({ terminal }) {
    const reply = await terminal.attempt('show privilege');
    return reply.kind === 'rejected' || !/level is (?!15\b)/.test(reply.output);
  },
  read,
  readiness,
  health: HEALTH,
  witness: WITNESS,
  interfaceName: DIALECT.arguments?.['interface'],
  revertTimer,
};

export const connect: Platform['connect'] = connector(IOS);

export function timerSeconds(wanted: number): number {
  return wholeMinutes(wanted, 120);
}
