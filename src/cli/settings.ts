import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { SessionSettings } from '../reconcile/device/sessions.ts';
import type { StateSettings } from '../reconcile/open.ts';
import { NetkeelError } from '../shared/errors.ts';
import { Secrets } from '../shared/secrets.ts';
import { credential } from './environment.ts';
import type { DeviceOptions, GitOptions } from './options.ts';
import { hideSecretsOf } from './terminal.ts';

/** From parsed flags to what the core takes. */

export function stateSettings(options: GitOptions): StateSettings {
  const { repo, stateRepo, stateBranch, dataDir = defaultDataDir() } = options;
  const access = {
    token: credential('NETKEEL_GIT_TOKEN'),
    key: credential('NETKEEL_GIT_KEY'),
    caFile: options.gitCa,
    knownHostsFile: options.gitKnownHosts,
  };
  return { repo, stateRepo, stateBranch, dataDir, access };
}

export function sessionSettings(options: Omit<DeviceOptions, 'concurrency'>): SessionSettings {
  const timeouts = { connect: options.connectTimeout, reply: options.replyTimeout };
  const { loginRate, maxConnections, maxJumpConnections } = options;
  const secrets = openSecrets(options.secrets);
  return { secrets, timeouts, loginRate, maxConnections, maxJumpConnections };
}

/** The devices' secrets. Each one that is read is hidden from all later output. */
export function openSecrets(folder: string | undefined): Secrets {
  if (folder !== undefined && statSync(folder, { throwIfNoEntry: false })?.isFile()) {
    throw new NetkeelError(
      'usage',
      `--secrets names the file ${folder}. Name a folder that has a file for each secret.`,
    );
  }
  const secrets = new Secrets(folder, process.env);
  hideSecretsOf(secrets);
  return secrets;
}

function defaultDataDir(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'netkeel');
}
