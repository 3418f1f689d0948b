import { expect, it } from 'vitest';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { describeService } from '../../../src/reconcile/device/health.ts';
import { deviceWith } from '../../support/text.ts';
import type { Vendor } from './device.ts';
import { expand } from './notation.ts';
import { VENDORS } from './vendors.ts';

function topologyOf(vendor: Vendor, short: string) {
  const language = platformNamed(vendor).language();
  return language.topology(language.parse(expand(short)));
}

it.each(VENDORS)(
  '$name tells how it is reached and what it keeps up',
  ({ name, platform, topics }) => {
    const language = platform.language();
    const { interfaces, routes, services } = language.topology(
      language.parse(language.render(deviceWith(name, topics))),
    );
    const [uplink, access, member, inVrf, loopback] = Object.keys(topics.interfaces);
    const named = (port: string) =>
      interfaces.find((one) => one.name.toLowerCase() === port.toLowerCase());

    expect(named(uplink)).toMatchObject({
      enabled: true,
      addresses: ['198.51.100.1/31', '198.51.100.129/25', '2001:db8::1/64'],
      filtersIn: [
        {
          name: 'EDGE',
          rules: [{ permit: true, destination: '203.0.113.0/24', ports: [[80, 80]] }],
        },
      ],
    });
    expect(named(inVrf).vrf).toBe('blue');
    expect(named('port-channel1').carriedBy).toEqual([member]);
    expect(named('Vlan100').carriedBy).toEqual([named('port-channel1').name, access]);
    expect(routes).toContainEqual({
      prefix: '0.0.0.0/0',
      nextHop: '203.0.113.2',
      vrf: 'blue',
      distance: 1,
    });
    expect(routes).toContainEqual({ prefix: '203.0.113.0/24', distance: 250 });
    const those = (enabled) => services.filter((it) => it.enabled === enabled).map(describeService);
    expect(those(true)).toEqual(
      expect.arrayContaining(['bgp 198.51.100.0', 'bgp 203.0.113.2 vrf blue', `ospf on ${uplink}`]),
    );
    expect(those(false)).toEqual(
      expect.arrayContaining(['bgp 2001:db8::2', `link ${access}`, `ospf on ${loopback}`]),
    );
  },
);

it.each([
  ['ios', 'access-list 5 permit 192.0.2.0 0.0.0.255 | line vty 0 4 > access-class 5 in vrf-also'],
  [
    'eos',
    'ip access-list standard 5 > permit 192.0.2.0/24 | management ssh > ip access-group 5 in',
  ],
  [
    'eos',
    'ip access-list standard 5 > permit 192.0.2.0/24 | management ssh > ip access-group 5 vrf M in',
  ],
  ['nxos', 'ip access-list 5 > permit ip 192.0.2.0/24 any | line vty > access-class 5 in'],
] as const)('%s filters logins with %s', (vendor, config) => {
  expect(topologyOf(vendor, config).loginFilters).toMatchObject([
    { name: '5', rules: [{ permit: true, source: '192.0.2.0/24' }] },
  ]);
});

it('a switch that starts to route loses its default gateway', () => {
  const gateway = 'ip default-gateway 192.0.2.1';
  expect(topologyOf('ios', gateway).routes).toMatchObject([{ nextHop: '192.0.2.1' }]);
  expect(topologyOf('ios', `${gateway} | ip routing`).routes).toEqual([]);
});

it('NX-OS filters a switch port with a port ACL', () => {
  const language = platformNamed('nxos').language();
  const text = language.render(
    deviceWith('nxos', {
      acls: { A: [{ seq: 10, action: 'deny' }] },
      interfaces: { 'Ethernet1/1': { access_vlan: 5, acl_in: 'A' } },
    }),
  );
  expect(text).toContain('ip port access-group A in');
  expect(language.topology(language.parse(text)).interfaces[0].filtersIn).toMatchObject([
    { name: 'A' },
  ]);
});

it('a list that is missing or empty filters nothing', () => {
  expect(
    topologyOf('ios', 'access-list 5 remark soon | line vty 0 4 > access-class 5 in').loginFilters,
  ).toEqual([]);
});

it.each([
  ['ios', 'line vty 0 4 > transport input telnet'],
  ['eos', 'management ssh > shutdown'],
  ['nxos', 'no feature ssh'],
] as const)('%s takes no login with %s', (vendor, config) => {
  const users = `username a ${vendor === 'nxos' ? 'password' : 'secret'} 5 x`;
  expect(topologyOf(vendor, users)).toMatchObject({ acceptsLogins: true, users: ['a'] });
  expect(topologyOf(vendor, config).acceptsLogins).toBe(false);
});

it('a VLAN interface has nothing to carry it once its VLAN is gone', () => {
  const { interfaces } = topologyOf(
    'eos',
    'vlan 6 | interface Et1 > switchport access vlan 5 | interface Vlan5',
  );
  expect(interfaces.at(-1).carriedBy).toEqual([]);
});
