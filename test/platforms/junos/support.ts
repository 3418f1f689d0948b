import { expect, onTestFinished } from 'vitest';
import {
  type DeviceOptions,
  type SimulatedDevice,
  startDevice,
} from '../../../src/demo/devices/index.ts';
import { topics } from '../../../src/intent/schema/topics.ts';
import { LANGUAGE } from '../../../src/platforms/junos/language.ts';
import { apply } from '../../../src/tree/apply.ts';
import { diff } from '../../../src/tree/diff.ts';

export const LOGIN = { username: 'netops', password: 'lab-password' };

export async function startJunos(options: Partial<DeviceOptions> = {}) {
  const device = await startDevice({ platform: 'junos', name: 'j1', ...LOGIN, ...options });
  onTestFinished(() => device.stop());
  return device;
}

export function deviceWith({ cli, ...declared }: Record<string, unknown>) {
  return { name: 'j1', topics: topics.parse(declared), native: [cli ?? []].flat() } as never;
}

/** The commands that turn one complete configuration into another. */
export function between(running: string, intended: string) {
  const live = LANGUAGE.parse(running);
  return LANGUAGE.commandsFor(live, LANGUAGE.parse(intended, live));
}

/** The edit for an intent, given what was enforced before. */
export function plan(running: string, intent: object, before?: object, exclusive: string[] = []) {
  const live = LANGUAGE.parse(running);
  const treeOf = (declared: object) =>
    LANGUAGE.parse(LANGUAGE.render(deviceWith({ ...declared })), live);
  const changes = diff({
    live,
    wanted: { tree: treeOf(intent), exclusive: LANGUAGE.covers(exclusive) },
    owned: before && treeOf(before),
  });
  const target = apply(live, changes);
  return { ...LANGUAGE.commandsFor(live, target), changes, live, target };
}

export const EVERY_TOPIC = {
  hostname: 'edge1',
  dns: { domain: 'example.net', servers: ['192.0.2.54', '192.0.2.53'] },
  ntp: { servers: ['192.0.2.123', '2001:db8::123'] },
  monitoring: {
    snmp: { community: { secret: 'snmp_ro' }, targets: ['192.0.2.161'] },
    syslog: { server: '192.0.2.200', port: 1514, level: 'warnings' },
  },
  vlans: [{ id: 100, name: 'Production', description: 'Zürich → 東京' }, { id: 200 }, { id: 201 }],
  vrfs: { blue: {} },
  interfaces: {
    'ge-0/0/1': {
      description: 'To "spine" <1>; a & b \\ c # d',
      mtu: 9000,
      enabled: true,
      addresses: ['198.51.100.1/31', '192.0.2.65/26', '2001:db8:1::1/64'],
      acl_in: 'EDGE',
      acl_out: 'EDGE6',
      ospf: { area: 0, cost: 5, network: 'point-to-point', passive: false },
    },
    'ge-0/0/2': { access_vlan: 100, enabled: false },
    'ge-0/0/3': { trunk: { vlans: '100,200-201', native_vlan: 100 }, lag: 1 },
    'ge-0/0/4': { vrf: 'blue', addresses: ['198.51.100.5/30'] },
    'irb.100': { description: 'gateway', mtu: 1500, addresses: ['203.0.113.1/25'] },
    lo0: { addresses: ['192.0.2.11/32'], ospf: { area: 0, passive: true } },
  },
  static_routes: [
    { prefix: '203.0.113.0/24', next_hop: 'blackhole', distance: 250 },
    { prefix: '198.18.0.0/15', next_hop: '198.51.100.0' },
    { prefix: '198.18.0.0/15', next_hop: '192.0.2.66', distance: 200 },
    { prefix: '2001:db8:9::/48', next_hop: '2001:db8:1::2' },
    { prefix: '0.0.0.0/0', next_hop: '198.51.100.6', vrf: 'blue' },
  ],
  acls: {
    EDGE: [
      { action: 'permit', protocol: 'tcp', destination: '203.0.113.0/24', destination_port: 443 },
      { action: 'permit', protocol: 'tcp', source_port: '1024-65535', established: true },
      { action: 'deny', source: '192.0.2.128/25', log: true },
      { action: 'permit' },
    ],
    EDGE6: [{ action: 'permit', protocol: 'icmp', source: '2001:db8::/32' }],
  },
  prefix_lists: {
    OURS: [{ action: 'permit', prefix: '203.0.113.0/24', le: 25 }],
    PLAIN: [{ action: 'permit', prefix: '198.18.0.0/15' }],
  },
  route_maps: {
    EXPORT: [
      {
        action: 'permit',
        match: { prefix_list: 'OURS' },
        set: { metric: 10, community: ['65001:1', 'no-export'], as_path_prepend: [65001, 65001] },
      },
    ],
    IMPORT: [{ action: 'permit', match: { prefix_list: 'PLAIN' }, set: { local_preference: 200 } }],
  },
  ospf: { router_id: '192.0.2.11' },
  bgp: {
    local_as: 65001,
    networks: ['203.0.113.0/24'],
    neighbors: [
      {
        peer: '198.51.100.0',
        remote_as: 65002,
        description: 'ISP uplink',
        password: { secret: 'bgp_key' },
        import: 'IMPORT',
        export: 'EXPORT',
      },
      { peer: '192.0.2.12', remote_as: 65001, update_source: 'lo0', enabled: false },
      { peer: '2001:db8:1::2', remote_as: '1.10' },
      { peer: '198.51.100.6', remote_as: 65003, vrf: 'blue', export: 'EXPORT' },
    ],
  },
};

export function seeded(seed: number) {
  let state = seed * 2_654_435_761;
  return (below: number) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** Another complete configuration: lines dropped, changed, copied, moved and deactivated. */
export function randomEdits(original: readonly string[], seed: number): string {
  const random = seeded(seed);
  let lines = original.filter((line) => line.startsWith('set '));
  const deactivations = [];
  for (let count = 1 + random(8); count > 0; count--) {
    const at = random(lines.length);
    const line = lines[at];
    const entry = /^set (.*? (?:term|unit|user|group|filter|security-zone) [\w-]+) /.exec(
      line,
    )?.[1];
    const action = random(6);
    if (action === 0) lines.splice(at, 1);
    if (action === 1 && entry && lines.length > 20) {
      lines = lines.filter((it) => !it.includes(entry));
    }
    if (action === 2) {
      lines[at] = line.replace(/ (\d{1,3})$/, (_, digits) => ` ${Number(digits) + 1}`);
    }
    if (action === 3) {
      lines.splice(
        random(lines.length),
        0,
        line.replace(/ (term|user|policy) ([\w-]+) /, ' $1 $2x '),
      );
    }
    if (action === 4) lines.unshift(...lines.splice(at, 1));
    if (action === 5 && entry) deactivations.push(entry);
  }
  const standing = deactivations.filter((entry) =>
    lines.some((line) => line.includes(`${entry} `)),
  );
  return [...lines, ...standing.map((entry) => `deactivate ${entry}`)].join('\n');
}

/** The fix gives exactly the intended tree and the undo the original, by netkeel's reading and the device's. */
export function expectRoundTrip(device: SimulatedDevice, intended: string) {
  const original = device.running();
  const { commands, undo } = between(original, intended);
  const loaded = (...lines: string[]) => lines.join('\n');
  expect(between(loaded(original, ...commands), intended).commands).toEqual([]);

  device.edit(commands);
  expect(between(device.running(), intended).commands, loaded(...commands)).toEqual([]);
  device.edit(undo);
  expect(between(device.running(), original).commands, loaded(...undo)).toEqual([]);
  expect(device.running().split('\n').toSorted()).toEqual(original.split('\n').toSorted());
}
