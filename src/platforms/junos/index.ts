import type { Platform } from '../platform.ts';
import { DELAYS } from './delays.ts';
import { junosImporter } from './import/index.ts';
import { LANGUAGE, RULES } from './language.ts';
import { connect } from './session.ts';
import { CHANGE_MESSAGES } from './syslog.ts';

export const junos: Platform = {
  ...RULES,
  name: 'junos',
  snapshotFile: 'running.cfg',
  changeMessages: CHANGE_MESSAGES,
  delays: DELAYS,
  isWitness: true,
  harmless: [
    /^(?:snmp|system > (?:ntp|syslog|location|login > (?:message|announcement)))(?: >|$)/,
    /^(?:interfaces|protocols|routing-instances|vlans) .* > description$/,
  ],
  timerSeconds: (wanted) => Math.max(1, Math.ceil(wanted / 60)) * 60,
  language: () => LANGUAGE,
  importer: junosImporter,
  connect,
};
