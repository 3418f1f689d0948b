import { describe, expect, test } from 'vitest';
import { loadInventory } from '../../../src/intent/load.ts';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { describeProblem, InvalidInventory } from '../../../src/shared/problem.ts';
import { inventoryFiles } from '../support.ts';

/** The devices a, b, c and so on, whose own lines start at line 2. */
function check(devices, more = {}) {
  const files = devices.map((yaml, n) => [`devices/${'abcd'[n]}.yaml`, `host: h${n}\n${yaml}`]);
  try {
    const inventory = inventoryFiles({ ...Object.fromEntries(files), ...more });
    return loadInventory(inventory, platformNamed).warnings.map(describeProblem);
  } catch (error) {
    if (error instanceof InvalidInventory) return error.problems.map(describeProblem);
    throw error;
  }
}

const on = (port, addresses, more = '') =>
  `interfaces: {${port}: {addresses: [${addresses}], ${more}}}\n`;
/** The text starts at line 4. */
const cli = (platform, ...lines) => `platform: ${platform}\ncli: |\n  ${lines.join('\n  ')}\n`;
const yang = (more = '') => `platform: netconf
yang:
  ietf-interfaces:interfaces:
    interface:
      - name: eth0
        ietf-ip:ipv4: {address: [{ip: 192.0.2.1, prefix-length: 24}]}
        ${more}
`;
const UNIT = 'set interfaces ge-0/0/0 unit 0';
const JUNOS = `${UNIT} family inet address 192.0.2.1/24`;
const ADDRESS = ' ip address 192.0.2.1/24';
const HOLDER = on('et1', '192.0.2.1/24, 2001:db8::1/64');
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe('an address in native text', () => {
  test.each([
    [5, cli('ios', 'int gi1', ' ip address 192.0.2.1 255.255.255.0')],
    [6, cli('ios', 'int gi1', ' ip address 10.0.0.1 255.0.0.0', `${ADDRESS} secondary`)],
    [5, cli('nxos', 'interface Vlan5', ADDRESS)],
    [5, cli('eos', 'interface et1', ' ipv6 address 2001:DB8:0::1/64')],
    [5, cli('eos', 'interface et1', ADDRESS, 'interface et2', ' shutdown', ADDRESS)],
    [5, cli('frr', 'interface eth0', ADDRESS)],
    [4, cli('junos', JUNOS)],
    [
      5,
      cli(
        'junos',
        'interfaces { irb { unit 5 {',
        'family inet6 { address 2001:DB8::1/64; }',
        '} } }',
      ),
    ],
    [4, cli('junos', JUNOS.replace('set', 'set groups G'), 'set apply-groups G')],
    [7, yang()],
  ])('is a warning at line %i when it repeats (%#)', (line, yaml) => {
    const message = `^devices/a.yaml:${line}:\\d+: warning: \\S+ is also on Ethernet1 of b`;
    expect(check([yaml, HOLDER])).toEqual(matching(message));
  });

  test.each([
    cli('ios', 'int gi1', ' vrf forwarding red', ' ip address 192.0.2.1 255.255.255.0'),
    cli('nxos', 'interface Vlan5', ' vrf member red', ADDRESS),
    cli('nxos', 'interface Vlan5', ADDRESS, ' fabric forwarding mode anycast-gateway'),
    cli(
      'nxos',
      'int lo1',
      ' ip address 192.0.2.1/32 secondary',
      'int nve1',
      ' source-interface loopback1',
    ),
    cli('eos', 'interface et1', ADDRESS, ' shutdown'),
    cli('eos', 'interface Vlan5', ' ip address virtual 192.0.2.1/24'),
    cli('eos', 'int Vlan4094', ADDRESS, 'mlag configuration', ' local-interface Vlan4094'),
    cli(
      'eos',
      'int lo1',
      ADDRESS,
      'int Vxlan1',
      ' vxlan source-interface Loopback1',
      'mlag configuration',
      ' domain-id A',
    ),
    cli('ios', 'int gi1', ' ipv6 address 2001:db8::1/64 anycast'),
    cli('frr', 'interface eth0 vrf red', ADDRESS),
    cli('junos', JUNOS, `${UNIT} disable`),
    cli('junos', JUNOS, 'deactivate interfaces ge-0/0/0'),
    cli('junos', JUNOS, 'set routing-instances red interface ge-0/0/0.0'),
    yang('enabled: false'),
    yang('ietf-network-instance:bind-ni-name: red'),
    `${cli('frr', 'interface eth0', ADDRESS)}validation: {anycast: [192.0.2.1]}`,
    `${cli('frr', 'interface eth0', ADDRESS)}validation: {skip: [duplicate_address]}`,
    cli('eos', 'interface et1', ADDRESS) + on('et1', '', 'enabled: false'),
    cli('eos', 'interface et1', ' shutdown') + HOLDER,
    cli('eos', 'interface et1', ' vrf red') + HOLDER,
  ])('may repeat (%#)', (yaml) => {
    expect(check([yaml, HOLDER])).toEqual([]);
  });

  test.each([
    cli('eos', 'interface et1', ADDRESS) + on('et1', '192.0.2.1/24'),
    cli('junos', JUNOS, `${UNIT} family inet address 192.0.2.2/24`) +
      on('ge-0/0/0', '192.0.2.1/24'),
    cli('frr', 'interface eth0', ' description x') + on('eth0', '192.0.2.1/24'),
    yang() + on('eth0', '192.0.2.1/24'),
  ])('leaves an error in the topics an error (%#)', (yaml) => {
    expect(check([yaml, HOLDER])).toEqual(matching(/b.yaml:2:\d+: error: 192.0.2.1 is also on/));
  });

  test('is named by file and line on both sides', () => {
    const files = {
      'devices/a/device.yaml': 'host: a',
      'devices/b/device.yaml': 'host: b',
      'devices/a/x.cfg': `!\r\ninterface et1\r\n${ADDRESS}\r\n`,
      'devices/b/x.cfg.j2': '{# a #}\n\ninterface et1\n ip address 192.0.2.{{ 1 }}/24\n',
    };
    expect(check([], files)).toEqual(
      matching(/^devices\/b\/x.cfg.j2:4:\d+: warning: .* of a; .* \(see devices\/a\/x.cfg:3\)$/),
    );
  });

  test('takes part in the other checks, as a warning', () => {
    const near = cli('eos', 'interface et1', ADDRESS);
    expect(check([near + on('et2', '192.0.2.129/25')])).toEqual(
      matching(/a.yaml:5:\d+: warning: 192.0.2.1\/24 overlaps 192.0.2.129\/25 on Ethernet2/),
    );
    const peer = 'bgp: {local_as: 1, neighbors: [{peer: 192.0.2.1, remote_as: 7}]}';
    expect(check([`${near}bgp: {local_as: 2}`, peer])).toEqual(
      matching(/warning: 192.0.2.1 is on a, which is in AS 2.*see devices\/a.yaml:5/),
    );
  });
});

describe("an address in another device's subnet", () => {
  const LEAF = on('Vlan5', '203.0.113.65/26');
  const UPLINK = on('et1', '198.51.100.0/31, 203.0.113.126/26');

  test.each([
    [[LEAF, on('lo0', '203.0.113.126/26')], /b.yaml.* inside 203.0.113.65\/26 on Vlan5 of a, but/],
    [[on('lo0', '203.0.113.65/26'), on('lo0', '203.0.113.126/26')], /b.yaml.* on a loopback/],
    [[UPLINK, LEAF], /a.yaml.* on a point-to-point link/],
    [[UPLINK, cli('frr', 'interface lo', ' ip address 203.0.113.65/26')], /a.yaml.*b.yaml:5/],
    [[LEAF, on('lo0', '203.0.113.126/32')], /b.yaml.* lies inside .* another mask/],
    [[on('et1', '10.0.0.1/30'), on('et1', '10.0.0.2/31')], /b.yaml.* another mask/],
    [[on('et1', '2001:db8::1/64'), on('lo0', '2001:db8::2/128')], /b.yaml.* lies inside/],
    [
      [on('et1', '10.0.0.1/8'), on('lo0', '10.1.0.1/32'), on('lo0', '10.2.0.1/32')],
      /a.yaml.* takes in/,
    ],
  ])('is a warning where it is likely a mistake (%#)', (devices, message) => {
    expect(check(devices)).toEqual(matching(message));
    expect(check(devices)[0]).toMatch(/warning: .* add foreign_subnet to validation.skip/);
  });

  test.each([
    [LEAF, on('Vlan5', '203.0.113.66/26'), on('et1', '203.0.113.67/26')],
    [on('ma1', '10.0.0.1/16'), on('ma1', '10.0.9.1/16')],
    [on('et1', '10.0.0.0/31, 2001:db8::1/64'), on('et1', '10.0.0.1/31, 2001:db8::2/64')],
    [UPLINK, on('et1', '198.51.100.1/31, 203.0.113.125/26'), LEAF],
    [on('lo0', '10.0.0.1/32'), on('lo0', '10.0.0.2/32')],
    [LEAF, `${on('lo0', '203.0.113.126/26', 'vrf: red')}vrfs: {red: {}}`],
    [LEAF, on('lo0', '203.0.113.126/26', 'enabled: false')],
    [LEAF, `${on('lo0', '203.0.113.126/32')}validation: {anycast: [203.0.113.126]}`],
    [`${LEAF}validation: {skip: [foreign_subnet]}`, UPLINK],
    [LEAF, on('Vlan5', '203.0.113.66/26') + cli('eos', 'int lo0', ' ip address 203.0.113.99/32')],
  ])('is sound (%#)', (...devices) => {
    expect(check(devices)).toEqual([]);
  });
});
