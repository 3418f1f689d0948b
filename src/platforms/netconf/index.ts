import { hasCode } from '../../shared/errors.ts';
import { NetconfClient } from '../../transport/netconf/client.ts';
import { connect } from '../../transport/ssh.ts';
import type { Platform } from '../platform.ts';
import { netconfImporter } from './import.ts';
import { languageOf, validate } from './language.ts';
import { quirksOf } from './quirks.ts';
import { Schemas } from './schemas.ts';
import { redactLine } from './secrets.ts';
import { NetconfSession } from './session.ts';

/** The devices of one instance share their compiled schemas. */
export function createNetconf(): Platform {
  const schemas = new Schemas();
  return {
    name: 'netconf',
    snapshotFile: 'running.xml',
    changeMessages: 'of any vendor',
    harmless: [
      /^ietf-system:system > (?:contact|location|ntp)(?: >|$)/,
      /^\w+-interfaces:interfaces > .* > description$/,
    ],
    defaultPort: 830,
    interfaceName: (name) => name,
    redactLine,
    timerSeconds: (wanted) => Math.max(1, Math.ceil(wanted)),
    language: (schema, modules = {}) => languageOf(schemas.model(schema, modules)),
    importer: netconfImporter,

    validate(device, modules, see) {
      try {
        return validate(schemas.model(undefined, modules), device, see);
      } catch (error) {
        if (!hasCode(error, 'invalid_config')) throw error;
        return [{ severity: 'error', message: error.message, at: { path: ['yang'] } }];
      }
    },

    async connect(target) {
      const connection = await connect(target);
      try {
        const client = await NetconfClient.open(await connection.subsystem('netconf'));
        if (quirksOf(client.capabilities).needsWaking) await client.wake();
        return new NetconfSession(connection, client, schemas);
      } catch (error) {
        await connection.close();
        throw error;
      }
    },
  };
}

export const netconf: Platform = createNetconf();
