import { expect, onTestFinished } from 'vitest';
import { type DeviceOptions, startDevice } from '../../../src/demo/devices/index.ts';
import { ask } from '../../../src/platforms/cisco/session/health.ts';
import { openCli } from '../../../src/platforms/cisco/session/login.ts';
import type { Vendor } from '../../../src/platforms/cisco/session/vendor.ts';
import * as eos from '../../../src/platforms/eos/session.ts';
import * as ios from '../../../src/platforms/ios/session.ts';
import * as nxos from '../../../src/platforms/nxos/session.ts';
import type { Session } from '../../../src/platforms/platform.ts';
import { Survey } from '../../../src/platforms/survey.ts';
import { describeService } from '../../../src/reconcile/device/health.ts';
import { scriptedChannel } from '../../support/scripted-channel.ts';

export const SESSIONS = { ios, eos, nxos };
export const VENDORS = { ios: ios.IOS, eos: eos.EOS, nxos: nxos.NXOS };
export const PLATFORMS = ['ios', 'eos', 'nxos'] as const;
export const LOGIN = { username: 'netops', password: 'example-pass' };

export function targetAt(port: number) {
  const timeouts = { connect: 30_000, reply: 30_000 };
  return { host: '127.0.0.1', port, credentials: LOGIN, legacy: false, timeouts };
}

/** A simulated device, and a way to log in to it. */
export async function start(platform: keyof typeof SESSIONS, options: Partial<DeviceOptions> = {}) {
  const device = await startDevice({ platform, name: 'r1', ...LOGIN, ...options });
  onTestFinished(() => device.stop());
  async function login({ enable = options.enable, ...target } = {}) {
    const session = await SESSIONS[platform].connect(
      { ...targetAt(device.port), ...target },
      { enable },
    );
    onTestFinished(() => session.close());
    return session;
  }
  return { device, login };
}

let changes = 0;

/** Begins a change, and starts to apply it. */
export async function change(session: Session, commands: string[], options = {}) {
  const transaction = await session.begin(`t${++changes}`);
  const applied = transaction.apply(
    { commands, undo: [] },
    { timerSeconds: 120, reveal: (text) => text, ...options },
  );
  return Object.assign(transaction, { applied });
}

/** A whole change. Gives the device's remarks. */
export async function commit(session: Session, commands: string[], options = {}) {
  const transaction = await change(session, commands, options);
  const remarks = await transaction.applied;
  await transaction.confirm();
  await transaction.release();
  return remarks;
}

/** A command line that gives these replies, a byte at a time, and says nothing to any other line. */
export async function scripted(vendor: Vendor, replies: Record<string, string>) {
  const channel = scriptedChannel({
    greeting: 'r1#',
    respond(written) {
      const reply = replies[written.trim()];
      return `${written}${reply === undefined ? '' : `${reply}\n`}r1#`;
    },
  });
  return Object.assign(await openCli(vendor, channel, LOGIN), { channel });
}

/** What a device's health is, if it gives these replies. */
export async function healthOf(vendor: Vendor, replies: Record<string, string>) {
  const cli = await scripted(vendor, replies);
  return new Survey(vendor.health).look((check) => ask(vendor, cli, check));
}

export const failure = (code: string, text = '') => ({
  code,
  message: expect.stringContaining(text),
});

/** The command that lists links, and a reply with one that is up. */
export const LINKS = {
  ios: ['show interfaces | include line protocol', 'Gi1 is up, line protocol is up'],
  eos: [
    'show interfaces description | json',
    '{"interfaceDescriptions": {"Gi1": {"lineProtocolStatus": "up"}}}',
  ],
  nxos: [
    'show interface brief | json',
    '{"TABLE_interface": {"ROW_interface": {"interface": "Gi1", "state": "up"}}}',
  ],
};

export const nxosRows = (name: string, rows: object) => ({
  [`TABLE_${name}`]: { [`ROW_${name}`]: rows },
});

export const inWords = ({ state, prefixes, ...service }) =>
  `${describeService(service)}: ${state}${prefixes === undefined ? '' : `, ${prefixes}`}`;

export const routesInWords = (routes) =>
  routes?.map(({ prefix, hops }) => {
    const ways = hops.map((hop) =>
      [hop.kind, hop.address, hop.interface].filter(Boolean).join(' '),
    );
    return `${prefix}: ${ways.join(', ')}`;
  });
