import { expect, test } from 'vitest';
import { lagOf } from '../../src/platforms/delay.ts';
import { platformNamed } from '../../src/platforms/registry.ts';
import { difference } from '../../src/tree/diff.ts';

function lag(name: string, held: string, from: string, to: string) {
  const platform = platformNamed(name);
  const [before, after] = [from, to].map((text) => platform.language().parse(`${held}\n${text}\n`));
  return lagOf(platform.delays ?? [], difference(before, after), before, after);
}

const PERMIT = 'route-map OUT permit 10';
const DENY = 'route-map OUT deny 10';
const bgp = (...lines: string[]) =>
  ['router bgp 65001', 'neighbor 192.0.2.2 remote-as 65002', ...lines].join('\n ');

test.each([
  DENY,
  'ip prefix-list P permit 192.0.2.0/24',
  'ipv6 prefix-list P permit 2001:db8::/32',
  'access-list A permit any',
  'bgp community-list standard C permit 65001:1',
  'bgp large-community-list standard C permit 65001:1:1',
  'bgp extcommunity-list standard C permit rt 65001:1',
  'bgp as-path access-list A permit ^$',
  bgp('neighbor 192.0.2.2 route-map OUT out'),
])('FRR takes 5 s to act on the coming or going of %j', (line) => {
  expect([lag('frr', '', '', line).seconds, lag('frr', '', line, '').seconds]).toEqual([5, 5]);
});

const INTERVAL = bgp('neighbor 192.0.2.2 advertisement-interval 20');
const NX_INTERVAL =
  'router bgp 65001\n neighbor 192.0.2.2\n  address-family ipv4 unicast\n   advertisement-interval 20';
const JUNOS_POLICY = 'set policy-options policy-statement OUT then reject';

test.each([
  ['frr', PERMIT, '', ' set metric 5', 5],
  ['frr', PERMIT, '', 'interface lo\n description a', 0],
  ['frr', PERMIT, bgp(), bgp('neighbor 192.0.2.2 description a'), 0],
  ['frr', 'bgp route-map delay-timer 30', PERMIT, DENY, 30],
  ['frr', 'bgp route-map delay-timer 1', PERMIT, DENY, 1],
  ['frr', '', PERMIT, `${DENY}\nbgp route-map delay-timer 30`, 30],
  ['frr', '', `${PERMIT}\nbgp route-map delay-timer 30`, DENY, 30],
  ['frr', 'zebra route-map delay-timer 30', PERMIT, DENY, 5],
  ['frr', 'zebra route-map delay-timer 30\nip protocol bgp route-map OUT', PERMIT, DENY, 35],
  ['frr', bgp('neighbor 192.0.2.2 advertise-map OUT exist-map UP'), PERMIT, DENY, 65],
  ['frr', INTERVAL, PERMIT, DENY, 25],
  ['frr', INTERVAL, ' network 203.0.113.0/24', '', 20],
  ['frr', 'router ospf\ninterface a', '', ' ip ospf authentication', 40],
  ['frr', 'router ospf\ninterface a\n ip ospf dead-interval 8', '', ' ip ospf hello-interval 3', 8],
  ['frr', 'router ospf\ninterface a', '', ' ip ospf cost 5', 0],
  ['ios', 'router ospf 1\ninterface Gi1', '', ' ip ospf authentication message-digest', 40],
  [
    'eos',
    'router ospf 1\ninterface Et1\n ip ospf dead-interval 12',
    '',
    ' ip ospf hello-interval 3',
    12,
  ],
  ['nxos', 'router ospf 1\ninterface Ethernet1/1', '', ' ip ospf hello-interval 3', 40],
  [
    'junos',
    'set protocols ospf area 0 interface lo0.0',
    '',
    'set protocols ospf area 0 interface lo0.0 hello-interval 3',
    40,
  ],
  ['ios', INTERVAL, PERMIT, DENY, 20],
  ['ios', INTERVAL, '', 'ntp server 192.0.2.123', 0],
  ['eos', bgp('neighbor 192.0.2.2 out-delay 20'), PERMIT, DENY, 20],
  ['eos', bgp(), PERMIT, DENY, 0],
  ['nxos', NX_INTERVAL, PERMIT, DENY, 20],
  ['junos', 'set protocols bgp group G out-delay 20', '', JUNOS_POLICY, 20],
  ['junos', 'set protocols bgp out-delay 20', '', 'set system host-name a', 0],
])('%s with %j, from %j to %j, takes %i s', (platform, held, from, to, seconds) => {
  expect(lag(platform, held, from, to)).toMatchObject({ seconds, notes: [] });
});

test.each([
  ['frr', 'bgp route-map delay-timer 0'],
  ['ios', bgp('neighbor 192.0.2.2 route-map OUT out')],
])('%s with %j says that it waits for a soft reset', (platform, held) => {
  expect(lag(platform, held, PERMIT, DENY)).toMatchObject({
    seconds: 0,
    notes: [expect.stringContaining('bgp * soft')],
  });
});

test.each([
  ['a', 40],
  ['b', 0],
])('a port that goes passive, with a neighbour on port %s, takes %i s', (port, seconds) => {
  const { delays, language } = platformNamed('frr');
  const held = 'router ospf\ninterface a\n ip ospf area 0\n';
  const [before, after] = [held, `${held} ip ospf passive`].map((text) => language().parse(text));
  const up = [{ kind: 'ospf', name: '192.0.2.2', interface: port }] as const;
  expect(lagOf(delays, difference(before, after), before, after, up).seconds).toBe(seconds);
});
