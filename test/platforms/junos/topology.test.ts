import { expect, test } from 'vitest';
import { LANGUAGE } from '../../../src/platforms/junos/language.ts';
import { describeService, expectedAfter } from '../../../src/reconcile/device/health.ts';
import { predictLockout } from '../../../src/reconcile/guards/lockout.ts';

const BASE = `set system login user netops class super-user
set system services ssh
set system services netconf ssh
set interfaces irb unit 10 family inet address 192.0.2.1/24
set vlans mgmt vlan-id 10
set vlans mgmt l3-interface irb.10
set interfaces ae0 unit 0 family ethernet-switching vlan members 5-20
set interfaces ge-0/0/0 ether-options 802.3ad ae0
set interfaces ge-0/0/1 ether-options 802.3ad ae0
set routing-options static route 0.0.0.0/0 next-hop 192.0.2.254
set policy-options prefix-list OPS 198.51.100.0/24
set protocols bgp group g neighbor 192.0.2.2 peer-as 2
set protocols ospf area 0 interface irb.10`;

const topologyOf = (...lines: string[]) =>
  LANGUAGE.topology(LANGUAGE.parse([BASE, ...lines].join('\n')));
const guarded = (...conditions: string[]) =>
  `set interfaces lo0 unit 0 family inet filter input RE\n${conditions.map((it) => `set firewall filter RE term ${it}`).join('\n')}`;

function lockout(change: string, port = 830, before = '') {
  const link = { clientAddress: '198.51.100.7', deviceAddress: '192.0.2.1' };
  return predictLockout({
    before: topologyOf(before),
    after: topologyOf(before, change),
    link,
    port,
    username: 'netops',
  });
}

test.each([
  ['set interfaces irb disable', 'shuts down irb.10'],
  ['deactivate interfaces irb unit 10', 'takes 192.0.2.1'],
  ['set interfaces ge-0/0/0 disable\nset interfaces ge-0/0/1 disable', 'no port'],
  ['delete interfaces ae0 unit 0 family ethernet-switching vlan members', 'no port'],
  ['set routing-instances red interface irb.10', 'VRF red'],
  ['delete routing-options static route 0/0', 'removes 0.0.0.0/0'],
  ['set routing-options static route 198.51.100.0/24 discard', 'discards'],
  ['deactivate system services netconf', 'turns off'],
  ['delete system login user netops', 'removes the user'],
  [guarded('a from port ssh', 'a then accept'), 'RE then denies'],
  [guarded('a from tcp-established', 'a then accept'), 'RE then denies'],
  [guarded('a from source-prefix-list OPS', 'a then discard', 'b then accept'), 'RE then denies'],
  [guarded('a from ttl 1', 'a then discard', 'b then accept'), 'RE then may deny'],
  ['set groups off interfaces <ge-*> disable\nset interfaces apply-groups off', 'no port'],
])('%s is a lock-out', (change, reason) => {
  expect(lockout(change)).toContain(reason);
});

test.each([
  'set interfaces ge-0/0/0 disable',
  'delete system services ssh',
  'set groups off interfaces <ge-*> disable',
  guarded(
    'a from source-prefix-list OPS',
    'a from protocol tcp destination-port [ ssh 830 ]',
    'a then accept',
  ),
  guarded('a from protocol udp', 'a then discard', 'b then count all'),
  guarded('a then accept').replace('family inet ', 'family inet6 '),
])('%s is none', (change) => {
  expect(lockout(change)).toBeUndefined();
});

test('on port 22 netkeel needs the SSH service', () => {
  expect(lockout('delete system services ssh', 22)).toContain('denies');
});

test('an address that comes from a group counts', () => {
  const grouped = `delete interfaces irb
    set groups re0 interfaces fxp0 unit 0 family inet address 192.0.2.1/24
    set apply-groups re0`;
  expect(lockout('delete apply-groups', 830, grouped)).toContain('off fxp0.0');
});

const WATCHED = `set routing-options autonomous-system 1
set interfaces ae0 aggregated-ether-options lacp active
set interfaces irb unit 10 family inet address 192.0.2.1/24 vrrp-group 7 virtual-address 192.0.2.9
set interfaces irb unit 10 family iso
set protocols bgp group g bfd-liveness-detection minimum-interval 300
set protocols ospf3 area 0 interface irb.10
set protocols isis interface all`;

const UP = [
  { kind: 'link', name: 'ae0', interface: 'ae0' },
  { kind: 'member', name: 'ae0', interface: 'ge-0/0/0' },
  { kind: 'bgp', name: '192.0.2.2' },
  { kind: 'bfd', name: '192.0.2.2', interface: 'irb.10' },
  { kind: 'ospf', name: '192.0.2.2', interface: 'irb.10' },
  { kind: 'ospfv3', name: '192.0.2.2', interface: 'irb.10' },
  { kind: 'isis', name: 'r2', interface: 'irb.10' },
  { kind: 'fhrp', name: '7', interface: 'irb.10' },
];

test.each([
  ['set snmp contact a', ''],
  ['deactivate protocols bgp group g', 'bgp bfd'],
  ['set protocols bgp shutdown', 'bgp bfd'],
  ['delete protocols bgp group g bfd-liveness-detection', 'bfd'],
  ['set protocols ospf area 0 interface irb.10 passive', 'ospf'],
  ['delete protocols ospf3', 'ospfv3'],
  ['set protocols isis interface irb.10 disable', 'isis'],
  ['delete interfaces irb unit 10 family inet address 192.0.2.1/24 vrrp-group 7', 'fhrp'],
  ['set interfaces ge-0/0/0 disable', 'member'],
  [
    'set interfaces ge-0/0/0 disable\nset interfaces ge-0/0/1 disable',
    'link member bgp bfd ospf ospfv3 isis fhrp',
  ],
])('%j is meant to take down: %s', (change, kinds) => {
  const expected = expectedAfter(UP, topologyOf(WATCHED), topologyOf(WATCHED, change));
  const excused = UP.filter((service) => !expected.includes(service));
  expect(excused.map(({ kind }) => kind).join(' ')).toBe(kinds);
});

test.each([
  ['set protocols bgp group g description a\nset protocols bgp export OUT', []],
  ['set protocols ospf area 0 interface irb.10 metric 5\nset interfaces irb description a', []],
  ['set interfaces irb unit 10 family inet address 192.0.2.3/24', []],
  ['set protocols bgp peer-as 9', []],
  ['set protocols bgp authentication-key a', ['bgp 192.0.2.2']],
  ['set protocols bgp group g multihop ttl 2', ['bgp 192.0.2.2']],
  ['set routing-options autonomous-system 5', ['bgp 192.0.2.2']],
  ['set interfaces irb mtu 9000', ['link irb', 'link irb.10']],
  ['set interfaces ae0 unit 0 vlan-id 5', ['link ae0.0']],
  ['set protocols ospf area 0 interface irb.10 dead-interval 4', ['ospf on irb.10']],
  ['set protocols ospf area 0 nssa', ['ospf on irb.10']],
  ['set protocols ospf3 area 0 interface irb.10 interface-type p2p', ['ospfv3 on irb.10']],
  ['set protocols isis level 2 authentication-key a', ['isis on irb.10']],
  [
    'set interfaces irb unit 10 family inet address 198.51.100.1/24',
    ['link irb.10', 'ospf on irb.10', 'isis on irb.10'],
  ],
  [
    'delete interfaces ae0 aggregated-ether-options',
    ['member ae0 on ge-0/0/0', 'member ae0 on ge-0/0/1'],
  ],
])('%j changes the terms of %j', (change, services) => {
  const terms = new Map(topologyOf(WATCHED).services.map((it) => [describeService(it), it.terms]));
  const changed = topologyOf(WATCHED, change).services.filter(
    (it) => terms.get(describeService(it)) !== it.terms,
  );
  expect(changed.map(describeService)).toEqual(services);
});

test('neighbours know it by its name and router ids', () => {
  const named = `set system host-name j1
    set routing-options router-id 192.0.2.1
    set routing-instances red routing-options router-id 192.0.2.5`;
  expect(topologyOf(named)).toMatchObject({
    hostname: 'j1',
    routerIds: ['192.0.2.1', '192.0.2.5'],
  });
});
