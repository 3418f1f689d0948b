import { ciscoImporter } from '../cisco/import.ts';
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
  timerSeconds,
  importer: () => ciscoImporter(DIALECT),
  connect,
};
