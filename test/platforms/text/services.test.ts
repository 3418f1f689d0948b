import { expect, test } from 'vitest';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { describeService, expectedAfter } from '../../../src/reconcile/device/health.ts';

function topologyOf(platform, text: string) {
  const language = platformNamed(platform).language();
  return language.topology(language.parse(text));
}

/** Each service of these kinds as `name (off): terms`. */
function declared(platform, text: string, ...kinds: string[]): string[] {
  return topologyOf(platform, text)
    .services.filter(({ kind }) => kinds.includes(kind))
    .map(
      (it) =>
        describeService(it) + (it.enabled ? '' : ' (off)') + (it.terms ? `: ${it.terms}` : ''),
    );
}

test.each([
  [
    'frr',
    `router bgp 1
 neighbor G peer-group
 neighbor G remote-as external
 neighbor G password old
 neighbor G bfd
 neighbor eth1 interface peer-group G
 neighbor eth1 description uplink
 neighbor 2001:DB8::1 peer-group G
 neighbor 2001:DB8::1 password new
 neighbor 2001:DB8::1 shutdown message soon
 address-family ipv4 unicast
  neighbor G route-map IN in`,
    [
      'bgp eth1: as 1, password old, remote-as external',
      'bfd on eth1',
      'bgp 2001:db8::1 (off): as 1, password new, remote-as external',
      'bfd 2001:db8::1 (off)',
    ],
  ],
  [
    'ios',
    `router bgp 1
 template peer-session BASE
  ttl-security hops 1
  inherit peer-session T
 exit-peer-session
 template peer-session T
  remote-as 5
  inherit peer-session BASE
 exit-peer-session
 neighbor 192.0.2.1 inherit peer-session T
 neighbor 192.0.2.1 fall-over bfd
 neighbor G peer-group
 neighbor G local-as 7
 address-family ipv4 vrf a
  neighbor 192.0.2.2 remote-as 2
  neighbor 192.0.2.2 peer-group G`,
    [
      'bgp 192.0.2.1: as 1, remote-as 5, ttl-security hops 1',
      'bfd 192.0.2.1',
      'bgp 192.0.2.2 vrf a: as 1, local-as 7, remote-as 2',
    ],
  ],
  [
    'nxos',
    `router bgp 1
 template peer T
  remote-as 5
  update-source loopback0
 neighbor 192.0.2.0/24
 neighbor Ethernet1/2
  inherit peer T
 vrf a
  local-as 9
  neighbor 192.0.2.2
   inherit peer T
   shutdown`,
    [
      'bgp Ethernet1/2: as 1, remote-as 5, update-source loopback0',
      'bgp 192.0.2.2 vrf a (off): as 1, local-as 9, remote-as 5, update-source loopback0',
    ],
  ],
  [
    'eos',
    `router bgp 1
 shutdown
 neighbor G peer group
 neighbor G remote-as 4
 neighbor G ttl maximum-hops 2
 vrf a
  neighbor 192.0.2.2 peer group G`,
    ['bgp 192.0.2.2 vrf a (off): as 1, remote-as 4, ttl maximum-hops 2'],
  ],
])('a BGP session on %s has the terms that it inherits', (platform, text, expected) => {
  expect(declared(platform, text, 'bgp', 'bfd')).toEqual(expected);
});

test.each([
  [
    'frr',
    `interface eth1
 ip address 192.0.2.1/31
 ip ospf hello-interval 10
 ip ospf dead-interval 4
 ip ospf cost 5
 ip ospf bfd
 ipv6 ospf6 area 1
 ipv6 ospf6 passive
interface eth2
 ip address 198.51.100.1/31
 ip router isis A
 isis network point-to-point
router ospf
 network 192.0.2.0/24 area 1
 area 1 stub no-summary
 area 2 authentication
router ospf6
router isis A
 net 49.0001.0000.0000.0001.00`,
    [
      'ospf on eth1: 192.0.2.0/31, area 0.0.0.1, area 0.0.0.1 stub, dead-interval 4',
      'bfd on eth1',
      'ospfv3 on eth1 (off): area 0.0.0.1',
      'isis on eth2: 198.51.100.0/31, net 49.0001, network point-to-point',
    ],
  ],
  [
    'ios',
    `interface Gi1.5
 ip address 192.0.2.1 255.255.255.252
 ip ospf 2 area 0
interface Gi2
 ip address 198.51.100.1 255.255.255.252
 ip ospf bfd disable
router ospf 1
 passive-interface default
 network 198.51.100.0 0.0.0.255 area 3
 bfd all-interfaces
router ospf 2
 area 0 authentication message-digest
 bfd all-interfaces`,
    [
      'ospf on GigabitEthernet1.5: 192.0.2.0/30, area 0, area 0 authentication message-digest',
      'bfd on GigabitEthernet1.5',
      'ospf on GigabitEthernet2 (off): 198.51.100.0/30, area 3',
    ],
  ],
  [
    'nxos',
    `interface Vlan5
 no shutdown
 vrf member a
 ip router ospf 1 area 0
 ipv6 router ospfv3 1 area 0
 ospfv3 hello-interval 2
router ospf 1
 vrf a
  passive-interface default
router ospfv3 1`,
    ['ospf on Vlan5 (off): area 0.0.0.0', 'ospfv3 on Vlan5: area 0.0.0.0, hello-interval 2'],
  ],
  [
    'eos',
    'interface Et1\n isis enable A\n isis metric 5\nrouter isis A\n is-type level-2',
    ['isis on Ethernet1: is-type level-2'],
  ],
])('an interface on %s has the terms of its process', (platform, text, expected) => {
  expect(declared(platform, text, 'ospf', 'ospfv3', 'isis', 'bfd')).toEqual(expected);
});

test('a port that is shut takes along what it carries', () => {
  const text = `interface Gi1
 shutdown
interface Gi1.5
 description tenant
 encapsulation dot1Q 5
 ipv6 address 2001:DB8::1/64
 standby 1 ip 192.0.2.1
 standby 1 priority 110
interface Gi2
 mtu 9000
 vrrp 2 ip 192.0.2.9`;
  expect(declared('ios', text, 'link', 'fhrp')).toEqual([
    'link GigabitEthernet1 (off)',
    'link GigabitEthernet1.5 (off): 2001:db8::/64, encapsulation dot1Q 5',
    'fhrp 1 on GigabitEthernet1.5 (off)',
    'link GigabitEthernet2: mtu 9000',
    'fhrp 2 on GigabitEthernet2',
  ]);
});

test('bundles have members, and may be shared with a peer', () => {
  const text = `interface Et1
 channel-group 1 mode active
interface Et2
 channel-group 2 mode on
 shutdown
interface Po1
interface Po2
 mlag 2
mlag configuration
 peer-link Port-Channel1`;
  expect(declared('eos', text, 'member', 'mlag').toSorted()).toEqual([
    'member Port-Channel1 on Ethernet1: lacp',
    'member Port-Channel2 on Ethernet2 (off): static',
    'mlag 2 on Port-Channel2 (off)',
    'mlag peer on Port-Channel1',
  ]);
});

test.each([
  ['frr', 'no ip forwarding\nipv6 forwarding', [4]],
  ['frr', 'no ipv6 forwarding', [6]],
  ['ios', 'hostname r1', []],
  ['ios', 'no ip routing', [4]],
  ['eos', 'no ip routing\nip routing vrf a', []],
])('%s with %j does not forward %j', (platform, text, versions) => {
  expect(topologyOf(platform, text).notForwarded).toEqual(versions);
});

test('a router is known by its name and its ids', () => {
  const text =
    'hostname r1\nrouter bgp 1\n bgp router-id 192.0.2.1\nrouter ospf\n router-id 192.0.2.2';
  expect(topologyOf('frr', text)).toMatchObject({
    hostname: 'r1',
    routerIds: ['192.0.2.1', '192.0.2.2'],
  });
});

test('sessions over link-local addresses are named for their ports', () => {
  const ports = ['1', '2', '3', '4', '5/1'].map((it) => `interface Ethernet${it}\n no switchport`);
  const text = `${ports.join('\n')}
router bgp 1
 neighbor G peer group
 neighbor G ebgp-multihop 2
 neighbor interface Et1-2,5/1 peer-group G remote-as 2
 neighbor fe80::1%Et3 remote-as 3
 neighbor fe80::1%Et3 shutdown`;
  expect(declared('eos', text, 'bgp')).toEqual([
    ...['1', '2', '5/1'].map((it) => `bgp Ethernet${it}: as 1, ebgp-multihop 2, remote-as 2`),
    'bgp Ethernet3 (off): as 1, remote-as 3',
  ]);
});

test('a BFD session that nothing known asks for need not stay', () => {
  const before = topologyOf('ios', 'ip route static bfd GigabitEthernet1 192.0.2.2');
  const session = { kind: 'bfd', name: '192.0.2.2', interface: 'GigabitEthernet1' };
  expect(expectedAfter([session], before, topologyOf('ios', ''))).toEqual([]);
});
