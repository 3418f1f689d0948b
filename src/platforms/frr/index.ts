import { HARMLESS_LINES } from '../harmless.ts';
import type { Platform } from '../platform.ts';
import { DELAYS } from './delays.ts';
import { frrImporter } from './import.ts';
import { RULES } from './language.ts';
import { connect } from './session.ts';
import { CHANGE_MESSAGES } from './syslog.ts';

export const frr: Platform = {
  ...RULES,
  name: 'frr',
  snapshotFile: 'running.cfg',
  changeMessages: CHANGE_MESSAGES,
  delays: DELAYS,
  isWitness: true,
  harmless: [...HARMLESS_LINES, /^(?:no )?log\b/],
  timerSeconds: (wanted) => Math.ceil(wanted),
  importer: frrImporter,
  connect,
};
