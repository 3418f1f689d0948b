import { describe, expect, test } from 'vitest';
import { isInventoryFile } from '../../src/intent/layout.ts';
import { loadInventory } from '../../src/intent/load.ts';
import { selectDevices } from '../../src/intent/select.ts';
import { ALL, deviceOf, inventoryFiles, load, messagesOf, rules } from './support.ts';

describe('layers', () => {
  test('merge maps, merge keyed lists by key, and replace other lists', () => {
    const device = deviceOf(
      `groups: [one, two]
ntp: {servers: [192.0.2.9]}
dns: null
vlans: [{id: "10", name: mine}, {id: 20, absent: yes}]
interfaces: {et1: {mtu: 9000}, Ethernet2: {absent: true}}
bgp: {neighbors: [{peer: "2001:DB8:0::1", description: up}]}
cli: third`,
      {
        'groups/one.yml': `ntp: {servers: [192.0.2.1]}
dns: {domain: example.net}
hostname: one
vlans: [{id: 10, name: ten, description: kept}, {id: 20}, {id: 30}]
interfaces: {Ethernet1: {mtu: 1500, description: x}, Ethernet2: {}}
bgp: {local_as: 1, neighbors: [{peer: "2001:db8::1", remote_as: 2}]}
cli: first`,
        'groups/two/name.yaml': 'hostname: two',
        'groups/two/extra.cfg': 'second {{ as it is }}',
      },
    );
    expect(device.topics).toEqual({
      hostname: 'two',
      ntp: { servers: ['192.0.2.9'] },
      vlans: [{ id: 10, name: 'mine', description: 'kept' }, { id: 30 }],
      interfaces: { Ethernet1: { mtu: 9000, description: 'x' } },
      bgp: {
        local_as: '1',
        neighbors: [{ peer: '2001:db8::1', remote_as: '2', description: 'up' }],
      },
    });
    expect(device.native).toEqual(['first', 'second {{ as it is }}', 'third']);
    expect(device).toMatchObject({ port: 22, mode: 'observe', groups: ['all', 'one', 'two'] });
    expect(device.login.key).toBe('(secret:netops_key)');
  });

  test('a folder is one device', () => {
    const { devices } = load({
      'devices/ams/core1/device.yaml': 'host: core1',
      'devices/ams/core1/vlans.yaml': 'vlans: [{id: 5}]',
      'devices/ams/core1/x.cfg.j2': 'hostname {{ name }}-{{ vlans[0].id }}\n',
    });
    expect([...devices.keys()]).toEqual(['core1']);
    expect(devices.get('core1').native).toEqual(['hostname core1-5\n']);
  });

  test.each([
    [
      { 'devices/a/device.yaml': 'host: a', 'devices/a/b.yaml': 'host: b' },
      /b.yaml:1:1.*disagrees/,
    ],
    [{ 'devices/a.yaml': '# nothing\n---\n' }, /a.yaml:1:1: error: the device file is empty/],
    [{ 'devices/a.yaml': 'host: a', 'groups/a.yaml': '' }, /also the name of the group/],
    [{ 'devices/a.yaml': 'host: a', 'devices/x/A.yml': 'host: b' }, /also the name of the device/],
    [{ 'devices/a b.yaml': 'host: a' }, /error: this name cannot be used/],
    [{ 'devices/a/vlans.yaml': 'vlans: []' }, /error: this is part of a device/],
    [{ 'devices/a.yaml.txt': 'host: a' }, /error: this file would not be read/],
    [{ 'netkeel.yaml': undefined }, /netkeel.yaml:1:1: error: the file is missing/],
    [{ 'devices/a.yaml': 'groups: [leafs]', 'groups/leaves.yaml': '' }, /1:10.*mean "leaves"/],
    [{ 'groups/idle.yaml': 'vlnas: []' }, /idle.yaml:1:1: error: unknown key.*"vlans"/],
    [
      { 'devices/a.yaml': 'host: a\nvlans: [{id: 1}, {id: 01}]' },
      /2:18: error: vlans: the same id/,
    ],
    [{ 'devices/a.yaml': 'host: a\nvlnas: null' }, /2:1: warning: nothing of this name/],
    [{ 'devices/a.yaml': 'host: a\nvlans:\n' }, /2:1: warning: a key with no value/],
    [{ 'devices/a.yaml': 'mode: enforce' }, /error: netkeel cannot reach a; add host/],
    [{ 'devices/a.yaml': 'mode: observe' }, /warning: netkeel cannot reach a; add host/],
  ])('%j is reported', (files, message) => {
    expect(messagesOf(files)).toContainEqual(expect.stringMatching(message));
  });
});

describe('policy', () => {
  test('has the documented defaults', () => {
    expect(load({}).policy).toEqual({
      rollout: {
        waves: [{ count: 1 }, { percent: 10 }, { percent: 100 }],
        soak: 0,
        one_at_a_time: [],
        approval: [],
        confirm_timeout: 120_000,
        settle: 3000,
        health_timeout: 30_000,
        paths: 'enforce',
        max_step: 8,
        on_failure: 'stop',
      },
      probes: [],
      guards: { lockout: true, max_removals: { percent: 30 }, max_corrections: 3 },
      windows: [],
      host_keys: 'first_use',
    });
  });

  test('a group that the policy names needs no file', () => {
    const policy = 'version: 1\nwindows: [{start: 0 2 * * sat, duration: 1h30m, groups: [pair]}]';
    const files = { 'netkeel.yaml': policy, 'devices/a.yaml': 'host: a\ngroups: pair' };
    expect(load(files).policy.windows).toEqual([
      { start: '0 2 * * sat', duration: 5_400_000, timezone: 'UTC', groups: ['pair'] },
    ]);
  });

  test.each([
    ['windows: [{start: 61 * * * *, duration: 1h}]', /cron expression/],
    ['windows: [{start: 0 2 * * *, duration: 1h, timezone: Mars}]', /time zone/],
    ['rollout: {soak: 30}', /duration with its unit/],
    ['rollout: {waves: [0]}', /at least one device/],
    ['rollout: {one_at_a_time: [spines]}', /2:27: error: no device is in the group/],
    ['host_keys: strict', /a.yaml:1:7: error: host_key is missing/],
  ])('%s is refused', (line, message) => {
    const files = { 'netkeel.yaml': `version: 1\n${line}`, 'devices/a.yaml': 'host: a' };
    expect(messagesOf(files)).toEqual([expect.stringMatching(message)]);
  });
});

const NETWORK = {
  'groups/all.yaml': `${ALL}ntp: {servers: [192.0.2.1]}\n`,
  'groups/spines.yaml': 'monitoring: {snmp: {community: hunter2}}',
  'devices/leaf1.yaml': 'host: leaf1',
  'devices/leaf2.yaml': 'host: leaf2',
  'devices/spine1.yaml': 'host: spine1\ngroups: [spines]\ncli: |\n  one\n  two\n',
};

test('only devices whose files changed are built again', () => {
  const { files } = inventoryFiles(NETWORK);
  const before = loadInventory({ prefix: '', files }, rules);
  const changed = new Map(files)
    .set('devices/leaf2.yaml', Buffer.from('host: moved'))
    .set('groups/spines.yaml', Buffer.from('hostname: s'));
  const { devices } = loadInventory({ prefix: '', files: changed }, rules, before);
  expect(devices.get('leaf1')).toBe(before.devices.get('leaf1'));
  expect(devices.get('leaf2').host).toBe('moved');
  expect(devices.get('spine1').topics.hostname).toBe('s');
  expect(loadInventory({ prefix: '', files }, rules, before).warnings).toEqual(before.warnings);
});

test('each value is explained by its own file', () => {
  const inventory = load(NETWORK);
  const origins = inventory.explain('spine1').map((o) => `${o.file}:${o.line} ${o.key} ${o.value}`);
  expect(origins).toContain('groups/all.yaml:3 ntp.servers[0] 192.0.2.1');
  expect(origins).toContain('groups/spines.yaml:1 monitoring.snmp.community (redacted)');
  expect(origins).toContain('devices/spine1.yaml:5 cli two');
  expect(inventory.locate('leaf1', { path: ['ntp', 'servers', 0] })).toEqual({
    file: 'groups/all.yaml',
    line: 3,
    column: 17,
  });
});

test('devices are selected by name, group or glob', () => {
  const names = (...patterns) => selectDevices(load(NETWORK), patterns).map(({ name }) => name);
  expect(names('spines', 'leaf2')).toEqual(['leaf2', 'spine1']);
  expect(names('leaf*', 'leaf1')).toEqual(['leaf1', 'leaf2']);
  expect(names('all')).toEqual(names());
  expect(() => names('leaf1', 'spien1')).toThrow('did you mean "spine1"?');
});

test('only some paths are read', () => {
  const read = ['netkeel.yml', 'devices/a/B.CFG', 'templates/x.j2', 'yang/m.yang'];
  const others = ['README.md', 'devices/notes.md', 'devices/._a.yaml', 'secrets/a.yaml'];
  expect([...read, ...others].filter(isInventoryFile)).toEqual(read);
});
