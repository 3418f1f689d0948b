import { expect, onTestFinished, test } from 'vitest';
import { Fabric, startDevice } from '../../../src/demo/devices/index.ts';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { LOGIN, routesInWords, targetAt } from '../../platforms/sessions/support.ts';

/** The far end: it offers its loopbacks in both families, over two links in IPv4. */
const FAR = `interface Ethernet1; no switchport; ip address 192.0.2.2/30; ipv6 address 2001:db8::2/64
interface Ethernet2; no switchport; ip address 192.0.2.6/30
interface Loopback0; ip address 203.0.113.2/32; ipv6 address 2001:db8:2::2/128
ip prefix-list OWN seq 10 permit 203.0.113.0/24 le 32
route-map OUT permit 10; match ip address prefix-list OWN
router bgp 2; network 203.0.113.2/32; network 2001:db8:2::2/128
neighbor 192.0.2.1 remote-as 1; neighbor 192.0.2.1 route-map OUT out
neighbor 192.0.2.5 remote-as 1; neighbor 2001:db8::1 remote-as 1`;

const PEERS = ['192.0.2.2', '192.0.2.6', '2001:db8::2'];
const BGP = `router bgp 1; ${PEERS.map((peer) => `neighbor ${peer} remote-as 2`).join('; ')}`;

const NEAR = {
  ios: {
    ports: ['GigabitEthernet1', 'GigabitEthernet2'],
    lines: `int gi1; ip address 192.0.2.1 255.255.255.252; ipv6 address 2001:db8::1/64
      int gi2; ip address 192.0.2.5 255.255.255.252
      int lo0; ip address 203.0.113.1 255.255.255.255
      vrf definition blue; int lo1; vrf forwarding blue; ip address 198.51.100.1 255.255.255.0
      ip route 10.0.0.0 255.0.0.0 Null0; ip route 0.0.0.0 0.0.0.0 192.0.2.2; ${BGP}`,
  },
  eos: {
    ports: ['Ethernet1', 'Ethernet2'],
    lines: `int et1; no switchport; ip address 192.0.2.1/30; ipv6 address 2001:db8::1/64
      int et2; no switchport; ip address 192.0.2.5/30; int lo0; ip address 203.0.113.1/32
      vrf instance blue; int lo1; vrf blue; ip address 198.51.100.1/24
      ip route 10.0.0.0/8 Null0; ip route 0.0.0.0/0 192.0.2.2; ${BGP}`,
  },
  nxos: {
    ports: ['Ethernet1/1', 'Ethernet1/2'],
    lines: `feature bgp; ip route 10.0.0.0/8 Null0; ip route 0.0.0.0/0 192.0.2.2
      int e1/1; no switchport; no shutdown; ip address 192.0.2.1/30; ipv6 address 2001:db8::1/64
      int e1/2; no switchport; no shutdown; ip address 192.0.2.5/30; int lo0; ip address 203.0.113.1/32
      vrf context blue; int lo1; vrf member blue; ip address 198.51.100.1/24; ${BGP}`,
  },
  junos: {
    ports: ['ge-0/0/1.0', 'ge-0/0/2.0'],
    lines: `set interfaces ge-0/0/1 unit 0 family inet address 192.0.2.1/30
      set interfaces ge-0/0/1 unit 0 family inet6 address 2001:db8::1/64
      set interfaces ge-0/0/2 unit 0 family inet address 192.0.2.5/30
      set interfaces lo0 unit 0 family inet address 203.0.113.1/32
      set interfaces lo0 unit 1 family inet address 198.51.100.1/24
      set routing-instances blue interface lo0.1
      set routing-options static route 10.0.0.0/8 discard
      set routing-options static route 0.0.0.0/0 next-hop 192.0.2.2
      set routing-options autonomous-system 1
      ${PEERS.map((peer) => `set protocols bgp group g neighbor ${peer} peer-as 2`).join('\n')}`,
  },
};

test.each(Object.keys(NEAR))('%s is a witness of the simulated network', async (platform) => {
  const fabric = new Fabric();
  const near = await startDevice({ platform, name: 'near', fabric, ...LOGIN });
  const far = await startDevice({ platform: 'eos', name: 'far', fabric, ...LOGIN });
  near.edit(NEAR[platform].lines.split('; '));
  far.edit(FAR.split('; '));
  const session = await platformNamed(platform).connect(targetAt(near.port), {});
  onTestFinished(() => session.close().then(() => Promise.all([near.stop(), far.stop()])));
  const { witness } = session;
  const routes = async (...queries) => (await witness.routes(queries)).flatMap(routesInWords);
  const [one, two] = NEAR[platform].ports;
  const loopback = { prefix: '203.0.113.2/32' };

  expect(
    await routes(
      loopback,
      { prefix: '2001:db8:2::/64' },
      { prefix: '10.1.0.0/16' },
      { prefix: '0.0.0.0/0' },
      { prefix: '198.51.100.0/25', vrf: 'blue' },
      { ...loopback, vrf: 'blue' },
    ),
  ).toEqual([
    `203.0.113.2/32: gateway 192.0.2.2 ${one}, gateway 192.0.2.6 ${two}`,
    `2001:db8:2::2/128: gateway 2001:db8::2 ${one}`,
    '10.0.0.0/8: discard',
    `0.0.0.0/0: gateway 192.0.2.2 ${one}`,
    expect.stringMatching(/^198.51.100.0\/24: connected lo/i),
  ]);

  // Nothing advertises the near loopback, so there is no way back to it.
  const to = '203.0.113.2';
  const pings = [{ to }, { to: '2001:db8:2::2' }, { to, from: '203.0.113.1' }, { to, vrf: 'blue' }];
  expect(await witness.ping(pings)).toEqual([true, true, false, false]);

  far.edit('route-map OUT deny 5');
  expect(await routes(loopback)).toEqual([`203.0.113.2/32: gateway 192.0.2.6 ${two}`]);
  far.edit(['router bgp 2', 'no network 203.0.113.2/32']);
  expect(await routes(loopback)).toEqual([`0.0.0.0/0: gateway 192.0.2.2 ${one}`]);
});
