import { expect, test } from 'vitest';
import { isHarmless } from '../../src/platforms/harmless.ts';
import { platformNamed } from '../../src/platforms/registry.ts';
import { difference } from '../../src/tree/diff.ts';

const BGP = 'router bgp 65001\n neighbor 192.0.2.2 remote-as 65002\n';
const system = (xml: string) =>
  `<system xmlns="urn:ietf:params:xml:ns:yang:ietf-system">${xml}</system>`;

test.each([
  ['ios', '', 'ntp server 192.0.2.1\nlogging host 192.0.2.2\nsnmp-server location here', true],
  ['ios', '', 'interface GigabitEthernet1\n description up', true],
  ['ios', '', 'interface GigabitEthernet1\n description up\n mtu 9000', false],
  ['ios', '', 'hostname other', false],
  ['ios', '', 'route-map OUT deny 5\n description nothing yet', false],
  ['ios', 'interface Port-channel1\n description up', '', false],
  ['nxos', '', 'snmp-server contact noc', true],
  ['nxos', '', 'snmp-server user admin network-operator', false],
  ['eos', 'vlan 10\n name a', 'vlan 10\n name b', true],
  ['eos', 'vlan 10\n name a', '', false],
  ['frr', BGP, `${BGP} neighbor 192.0.2.2 description spine`, true],
  ['frr', BGP, `${BGP} neighbor 192.0.2.2 shutdown`, false],
  ['frr', '', 'log syslog\ninterface eth1\n description up', true],
  ['junos', '', 'set snmp location here\nset interfaces ge-0/0/0 description up', true],
  ['junos', '', 'set interfaces ge-0/0/0 unit 5 description up', false],
  ['junos', '', 'set system login user ops class operator', false],
  ['netconf', '', system('<contact>noc</contact>'), true],
  ['netconf', '', system('<dns-resolver><search>example.net</search></dns-resolver>'), false],
])('%s: from %j to %j, harmless is %s', (name, before, after, expected) => {
  const platform = platformNamed(name);
  const language = platform.language();
  const changes = difference(language.parse(before), language.parse(after));
  expect(changes).not.toEqual([]);
  expect(isHarmless(changes, platform.harmless)).toBe(expected);
});
