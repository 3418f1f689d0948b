import type { Device } from '../../../src/intent/inventory.ts';
import type { Language } from '../../../src/platforms/platform.ts';
import { apply } from '../../../src/tree/apply.ts';
import { pathOf } from '../../../src/tree/change.ts';
import { diff } from '../../../src/tree/diff.ts';
import { deviceWith } from '../../support/text.ts';

export const IETF = 'urn:ietf:params:xml:ns:yang';

export function device(declared: object, more: Partial<Device> = {}): Device {
  return { ...deviceWith('netconf', declared), name: 'edge1', port: 830, ...more };
}

/** What it takes to bring a configuration to `declared`, when `before` was enforced until now. */
export function plan(
  language: Language,
  running: string,
  declared: object,
  before: object = {},
  exclusive: Device['exclusive'] = [],
) {
  const live = language.parse(running);
  const treeOf = (intent: object) => language.parse(language.render(device(intent)), live);
  const wanted = { tree: treeOf(declared), exclusive: language.covers(exclusive) };
  const changes = diff({ live, wanted, owned: treeOf(before) });
  return {
    changes: changes.map((change) => `${change.action} ${pathOf(change).slice(1).join(' ')}`),
    edit: language.commandsFor(live, apply(live, changes)),
  };
}

export const system = (xml: string) => `<system xmlns="${IETF}:ietf-system">${xml}</system>`;

export const port = (name: string, xml = '', type = 'ethernetCsmacd') =>
  `<interfaces xmlns="${IETF}:ietf-interfaces"><interface><name>${name}</name>` +
  `<type xmlns:a="${IETF}:iana-if-type">a:${type}</type>${xml}</interface></interfaces>`;

export const EVERY_TOPIC = {
  hostname: 'edge1',
  dns: { domain: 'example.net', servers: ['192.0.2.53', '2001:DB8::53'] },
  ntp: { servers: ['192.0.2.123', 'time.example.net'] },
  interfaces: {
    eth0: {
      description: `Zürich → 東京 "a" <&> $(reboot) ]]>]]> and so long that a server may wrap the line`,
      mtu: 9000,
      enabled: true,
      addresses: ['198.51.100.1/31', '2001:db8:0:0::1/64'],
    },
    eth1: { description: '0042', enabled: false },
    lo0: { addresses: ['192.0.2.1/32'] },
  },
  static_routes: [
    { prefix: '203.0.113.0/24', next_hop: '198.51.100.0' },
    { prefix: '0.0.0.0/0', next_hop: '198.51.100.0' },
    { prefix: '0.0.0.0/0', next_hop: 'eth1' },
    { prefix: '2001:db8:1::/48', next_hop: 'blackhole' },
  ],
};
