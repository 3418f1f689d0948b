import type { Profile, Secret } from './bench.ts';

/** The simulators are told to refuse it. */
export const REFUSED_ADDRESS = '192.0.2.66';

export const STATIC_ROUTES = [
  { prefix: '203.0.113.128/25', next_hop: '198.51.100.2' },
  { prefix: '2001:db8:ff::/48', next_hop: 'blackhole' },
];
const SYSTEM = {
  hostname: 'leaf1',
  dns: { domain: 'example.net', servers: ['192.0.2.53'] },
  ntp: { servers: ['192.0.2.123'] },
};
const UPLINK = { description: 'Uplink', addresses: ['198.51.100.1/30', '2001:db8:1::1/64'] };

const SHOWN = {
  system: ['leaf1', 'example.net', '192.0.2.53', '192.0.2.123'],
  uplink: ['Uplink', '198.51.100.1', '203.0.113.128'],
  routing: ['OURS', 'EXPORT', 'area 0', '192.0.2.11', '65002', '65003', 'Transit'],
  switching: ['192.0.2.161', '192.0.2.200', 'Production', 'Storage', '65001:1', 'EDGE', '9000'],
};

function routing(password: Secret) {
  return {
    static_routes: STATIC_ROUTES,
    prefix_lists: { OURS: [{ action: 'permit', prefix: '203.0.113.0/24', le: 25 }] },
    route_maps: {
      EXPORT: [{ action: 'permit', match: { prefix_list: 'OURS' }, set: { metric: 10 } }],
    },
    ospf: { router_id: '192.0.2.11' },
    bgp: {
      local_as: 65001,
      router_id: '192.0.2.11',
      networks: ['203.0.113.0/24'],
      neighbors: [
        {
          peer: '198.51.100.2',
          remote_as: 65002,
          description: 'Transit',
          export: 'EXPORT',
          password,
        },
        { peer: '2001:db8:1::2', remote_as: 65003 },
      ],
    },
  };
}

/** A switch has every topic. */
function switchProfile(platform: string, ports: string[], rest: Partial<Profile>): Profile {
  const [uplink, access, trunk, member, tenant, management] = ports;
  return {
    platform,
    port: uplink,
    ports: ports.filter((name) => !name.startsWith('Loopback') && name !== 'mgmt0'),
    everything: ({ community, peer }) => ({
      ...SYSTEM,
      monitoring: {
        snmp: { community, version: '2c', targets: ['192.0.2.161'] },
        syslog: { server: '192.0.2.200', level: 'warnings' },
      },
      vlans: [
        { id: 100, name: 'Production' },
        { id: 200, name: 'Storage' },
      ],
      vrfs: { blue: { rd: '65001:1' } },
      interfaces: {
        [uplink]: { ...UPLINK, enabled: true, mtu: 9000, acl_in: 'EDGE', ospf: { area: 0 } },
        [access]: { access_vlan: 100, enabled: false },
        [trunk]: { trunk: { vlans: '100,200', native_vlan: 100 } },
        [member]: { lag: 1 },
        [tenant]: { vrf: 'blue', addresses: ['198.51.100.5/30'] },
      },
      acls: {
        EDGE: [
          {
            action: 'permit',
            protocol: 'tcp',
            destination: '203.0.113.0/24',
            destination_port: 80,
          },
          { action: 'permit', source: '198.51.100.2' },
        ],
      },
      ...routing(peer),
    }),
    shown: [...Object.values(SHOWN).flat(), '198.51.100.5'],
    drift: `interface ${uplink}\ndescription by-hand`,
    foreign: 'snmp-server location not-ours',
    refused: { ntp: { servers: [REFUSED_ADDRESS] } },
    management: { name: management, edit: `interface ${management}\nip address 127.0.0.1/8` },
    ...rest,
  };
}

const numbered = (prefix: string) => [1, 2, 3, 4, 5].map((number) => `${prefix}${number}`);

export const IOS = switchProfile('ios', [...numbered('GigabitEthernet1/0/'), 'Loopback0'], {
  management: { name: 'Loopback0', edit: 'interface Loopback0\nip address 127.0.0.1 255.0.0.0' },
});

export const EOS = switchProfile('eos', [...numbered('Ethernet'), 'Management1'], {});

export const NXOS = switchProfile('nxos', [...numbered('Ethernet1/'), 'mgmt0'], {});

export const JUNOS = switchProfile('junos', [...numbered('ge-0/0/'), 'fxp0'], {
  drift: 'set interfaces ge-0/0/1 description by-hand',
  foreign: 'set snmp location not-ours',
  management: { name: 'fxp0', edit: 'set interfaces fxp0 unit 0 family inet address 127.0.0.1/8' },
});

export const FRR: Profile = {
  platform: 'frr',
  port: 'eth1',
  everything: ({ peer }) => ({
    interfaces: { eth1: { ...UPLINK, ospf: { area: 0 } } },
    acls: { EDGE: [{ action: 'permit', source: '203.0.113.0/24' }] },
    vrfs: { blue: { rd: '65001:1' } },
    ...routing(peer),
  }),
  shown: [...SHOWN.uplink, ...SHOWN.routing, 'EDGE', '65001:1'],
  drift: 'interface eth1\ndescription by-hand',
  foreign: 'interface lo\ndescription not-ours',
  refused: { cli: 'router bgp 65001\n frobnicate widely' },
  management: { name: 'eth0' },
};

const IETF = 'urn:ietf:params:xml:ns:yang';
const interfaceXml = (name: string, inside: string) =>
  `<interfaces xmlns="${IETF}:ietf-interfaces"><interface><name>${name}</name>${inside}</interface></interfaces>`;

export const NETCONF: Profile = {
  platform: 'netconf',
  port: 'eth1',
  everything: ({ peer }) => ({
    ...SYSTEM,
    interfaces: { eth1: { ...UPLINK, mtu: 9000 } },
    static_routes: STATIC_ROUTES,
    yang: {
      'ietf-system:system': {
        radius: {
          server: [{ name: 'aaa1', udp: { address: '192.0.2.18', 'shared-secret': peer } }],
        },
      },
    },
  }),
  shown: [...SHOWN.system, ...SHOWN.uplink, '>9000<', 'aaa1'],
  drift: interfaceXml('eth1', '<description>by-hand</description>'),
  foreign: `<system xmlns="${IETF}:ietf-system"><contact>not-ours</contact></system>`,
  // The interface of a next hop must exist.
  refused: { static_routes: [{ prefix: '203.0.113.0/24', next_hop: 'eth9' }] },
  management: {
    name: 'eth0',
    edit: interfaceXml(
      'eth0',
      `<type xmlns:if="${IETF}:iana-if-type">if:ethernetCsmacd</type><ipv4 xmlns="${IETF}:ietf-ip">` +
        '<address><ip>127.0.0.1</ip><prefix-length>8</prefix-length></address></ipv4>',
    ),
  },
};
