import { ciscoImporter } from '../cisco/import.ts';
import { HARMLESS_LINES } from '../harmless.ts';
import type { Platform } from '../platform.ts';
import { DELAYS } from './delays.ts';
import { DIALECT } from './dialect.ts';
import { RULES } from './language.ts';
import { connect, timerSeconds } from './session.ts';
import { CHANGE_MESSAGES } from './syslog.ts';

export const eos: Platform = {
  ...RULES,
  name: 'eos',
  snapshotFile: 'running.cfg',
  changeMessages: CHANGE_MESSAGES,
  delays: DELAYS,
  isWitness: true,
  harmless: [...HARMLESS_LINES, /^(?:no )?snmp-server\b/],
  timerSeconds,
  importer: () => ciscoImporter(DIALECT),
  connect,
};
