import { ciscoImporter } from '../cisco/import.ts';
import { HARMLESS_LINES } from '../harmless.ts';
import type { Platform } from '../platform.ts';
import { DELAYS } from './delays.ts';
import { DIALECT } from './dialect.ts';
import { RULES } from './language.ts';
import { connect, timerSeconds } from './session.ts';
import { CHANGE_MESSAGES } from './syslog.ts';

export const nxos: Platform = {
  ...RULES,
  name: 'nxos',
  snapshotFile: 'running.cfg',
  changeMessages: CHANGE_MESSAGES,
  delays: DELAYS,
  isWitness: true,
  // An SNMP user is also an account that can log in.
  harmless: [...HARMLESS_LINES, /^(?:no )?snmp-server\b(?! user)/],
  timerSeconds,
  importer: () => ciscoImporter(DIALECT),
  connect,
};
