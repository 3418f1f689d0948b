import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Device } from '../intent/inventory.ts';
import { readFolder } from '../reconcile/source/folder-source.ts';
import { messageOf, NetkeelError } from '../shared/errors.ts';
import { PACKAGE } from '../shared/package.ts';
import { Fabric, type SimulatedDevice, startDevice } from './devices/index.ts';

export const LOGIN = { username: 'netops', password: 'keel' };
const SECRETS = { netops_password: LOGIN.password, snmp_ro: 'n0t-in-git' };

/** The user's own Git settings, such as signing or hooks, must not stop the tour. */
const OWN_GIT = {
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
};

/** A temporary folder with a repository made from `inventory/`, and a simulator for each device. */
export class Sandbox {
  readonly #root = mkdtempSync(join(tmpdir(), 'netkeel-demo-'));
  readonly repo = join(this.#root, 'network');
  readonly secrets = join(this.#root, 'secrets');
  readonly dataDir = join(this.#root, 'cache');
  readonly devices = new Map<string, SimulatedDevice>();

  async start(): Promise<void> {
    cpSync(new URL('inventory', PACKAGE), this.repo, { recursive: true });
    cpSync(new URL('schemas', PACKAGE), join(this.#root, 'schemas'), { recursive: true });
    mkdirSync(this.secrets);
    for (const [name, value] of Object.entries(SECRETS)) {
      writeFileSync(join(this.secrets, name), `${value}\n`);
    }

    const { inventory } = readFolder(this.repo, undefined);
    const fabric = new Fabric();
    for (const device of inventory.devices.values()) {
      const simulator = await simulate(device, fabric);
      this.devices.set(device.name, simulator);
      const { file } = inventory.locate(device.name, { path: ['port'] });
      this.replace(file, `port: ${device.port}`, `port: ${simulator.port}`);
    }

    this.git('init', '--quiet', '--initial-branch', 'main');
    this.git('config', 'user.name', 'netkeel demo');
    this.git('config', 'user.email', 'demo@example.net');
    this.git('add', '--all');
    this.git('commit', '--quiet', '--message', 'Describe the network');
  }

  git(...args: string[]): string {
    const env = { ...process.env, ...OWN_GIT };
    try {
      return execFileSync('git', args, { cwd: this.repo, env, encoding: 'utf8', stdio: 'pipe' });
    } catch (cause) {
      const message = `The demo needs Git 2.32 or later on the PATH: ${messageOf(cause)}`;
      throw new NetkeelError('usage', message, { cause });
    }
  }

  replace(file: string, old: string, replacement: string): void {
    const path = join(this.repo, file);
    const text = readFileSync(path, 'utf8');
    if (!text.includes(old)) {
      throw new NetkeelError(
        'usage',
        `The tour expects "${old}" in inventory/${file}. Put it back.`,
      );
    }
    writeFileSync(path, text.replace(old, replacement));
  }

  async remove(): Promise<void> {
    await Promise.all([...this.devices.values()].map((device) => device.stop()));
    rmSync(this.#root, { recursive: true, force: true });
  }
}

/** On the port that the inventory names or, if that is taken, on any. */
function simulate(
  { name, platform, port, topics }: Device,
  fabric: Fabric,
): Promise<SimulatedDevice> {
  if (platform === 'frr') {
    throw new NetkeelError('usage', `The demo cannot simulate ${name}: it has no FRR.`);
  }
  // The far ends stay as the first commit describes them, so a wrong AS really drops a session.
  const peers = topics.bgp?.neighbors?.map(({ peer, remote_as }) => [peer, remote_as] as const);
  const options = { name, platform, fabric, ...LOGIN, bgpPeers: Object.fromEntries(peers ?? []) };
  return startDevice({ ...options, port }).catch(() => startDevice(options));
}
