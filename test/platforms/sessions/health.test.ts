/**
 * The replies are written for these tests, in the shapes of public captures and parsers:
 * networktocode/ntc-templates and CiscoTestAutomation/genieparser (IOS), netenglabs/suzieq (NX-OS,
 * EOS) and aristanetworks/anta (EOS), all Apache-2.0, and device output quoted in public notes.
 */
import { describe, expect, test } from 'vitest';
import { Survey } from '../../../src/platforms/survey.ts';
import { failure, healthOf, inWords, LINKS, nxosRows, VENDORS } from './support.ts';

const inVrf = (name: string, content: object) => ({ vrfs: { [name]: content } });
const VPC = {
  'vpc-peer-status': 'peer-ok',
  ...nxosRows('peerlink', { 'peerlink-ifindex': 'Po1', 'peer-link-port-state': 1 }),
  ...nxosRows('vpc', [
    { 'vpc-id': 3, 'vpc-ifindex': 'Po3', 'vpc-port-state': 1 },
    { 'vpc-id': '4', 'vpc-ifindex': 'Po4', 'vpc-port-state': '0' },
  ]),
};
const OSPFV3 = `
          OSPFv3 1 address-family ipv6 (router-id 192.0.2.1)

Neighbor ID     Pri   State           Dead Time   Interface ID    Interface
192.0.2.2         0   FULL/  -        00:00:31    6               Ethernet0/1`;
const OSPF3_ENTRIES = {
  ospf3NeighborEntries: [{ routerId: '192.0.2.2', interfaceName: 'Vlan5', adjacencyState: 'full' }],
};

/** The platform, the start of a command, its reply, and what that means. */
const REPLIES = [
  [
    'ios',
    'show interfaces',
    `Gi1 is up, line protocol is up (connected)
Gi2 is down, line protocol is down (notconnect)
Gi3 is administratively down, line protocol is down (disabled)`,
    ['link Gi1: up', 'link Gi2: coming', 'link Gi3: down'],
  ],
  [
    'ios',
    'show bgp',
    `BGP neighbor is 192.0.2.2,  remote AS 2, external link
  BGP state = Established, up for 04:48:02
    Prefixes Current:               1          6 (Consumes 720 bytes)
    Prefixes Current:               5          3 (Consumes 384 bytes)
BGP neighbor is 2001:DB8::A,  vrf blue,  remote AS 2, external link
 Administratively shut down
  BGP state = Idle
BGP neighbor is *192.0.2.9,  remote AS 2, external link
  BGP state = Active`,
    ['bgp 192.0.2.2: up, 9', 'bgp 2001:db8::a vrf blue: down', 'bgp 192.0.2.9: coming'],
  ],
  [
    'ios',
    'show ip ospf',
    `Neighbor ID     Pri   State           Dead Time   Address         Interface
192.0.2.2         1   FULL/DR         00:00:35    198.51.100.2    Vlan10
192.0.2.3         1   EXSTART/BDR     00:00:35    198.51.100.3    Vlan10`,
    ['ospf 192.0.2.2 on Vlan10: up', 'ospf 192.0.2.3 on Vlan10: coming'],
  ],
  ['ios', 'show ipv6 ospf', OSPFV3, ['ospfv3 192.0.2.2 on Ethernet0/1: up']],
  ['ios', 'show ospfv3', OSPFV3, ['ospfv3 192.0.2.2 on Ethernet0/1: up']],
  [
    'ios',
    'show isis',
    `System Id       Type Interface     IP Address      State Holdtime Circuit Id
r2              L1   Gi2           192.0.2.2       UP    19       r3.03
r2              L2   Gi2           192.0.2.2       UP    24       r3.03
r4              L2   Te0/1/0                       INIT  23       0F`,
    ['isis r2 on GigabitEthernet2: up', 'isis r4 on TenGigabitEthernet0/1/0: coming'],
  ],
  [
    'ios',
    'show bfd',
    `IPv4 Sessions
NeighAddr                              LD/RD         RH/RS     State     Int
192.0.2.2                            4097/2807522020 Up        Up        Gi2.12
192.0.2.6                               1/0          Down      Down      Tu100`,
    ['bfd 192.0.2.2 on GigabitEthernet2.12: up', 'bfd 192.0.2.6 on Tunnel100: coming'],
  ],
  [
    'ios',
    'show etherchannel',
    `Group  Port-channel  Protocol    Ports
------+-------------+-----------+-----------------------------------------------
1      Po1(SU)         LACP      Gi0/1(P)       Gi0/2(s)
                                 Gi0/3(P)
2      Po2(SD)          -
3      Po3(RU)          -        Gi0/4(P)`,
    [
      'member Port-channel1 on GigabitEthernet0/1: up',
      'member Port-channel1 on GigabitEthernet0/2: coming',
      'member Port-channel1 on GigabitEthernet0/3: up',
      'member Port-channel3 on GigabitEthernet0/4: up',
    ],
  ],
  [
    'ios',
    'show standby',
    `                     P indicates configured to preempt.
                     |
Interface   Grp  Pri P State   Active          Standby         Virtual IP
Vl1         1    120 P Active  local           192.0.2.3       192.0.2.1
Vl51        6    100   Init    unknown         unknown         FE80::DEF
Vl4010 
     1    120 P Standby 198.51.100.3    local           198.51.100.1`,
    ['fhrp 1 on Vlan1: up', 'fhrp 6 on Vlan51: coming', 'fhrp 1 on Vlan4010: up'],
  ],
  [
    'ios',
    'show vrrp',
    `Interface          Grp Pri Time  Own Pre State   Master addr     Group addr
Fa0/1.3            3   110 3570       Y  Backup  192.0.2.3       192.0.2.1`,
    ['fhrp 3 on FastEthernet0/1.3: up'],
  ],
  [
    'eos',
    'show ipv6 bgp',
    inVrf('blue', {
      peers: {
        'fe80::1%Et1': { peerState: 'Established', prefixReceived: 9, prefixAccepted: 4 },
        '2001:db8::2': { peerState: 'Idle', peerStateIdleReason: 'Admin', prefixAccepted: 0 },
        '2001:db8::3': { peerState: 'Idle', peerStateIdleReason: 'NoInterface' },
      },
    }),
    [
      'bgp Ethernet1: up, 4',
      'bgp 2001:db8::2 vrf blue: down, 0',
      'bgp 2001:db8::3 vrf blue: coming',
    ],
  ],
  [
    'eos',
    'show ipv6 ospf',
    inVrf('default', { instList: { 10: OSPF3_ENTRIES } }),
    ['ospfv3 192.0.2.2 on Vlan5: up'],
  ],
  [
    'eos',
    'show ospfv3',
    inVrf('default', { addressFamily: { ipv6: OSPF3_ENTRIES } }),
    ['ospfv3 192.0.2.2 on Vlan5: up'],
  ],
  [
    'eos',
    'show isis',
    inVrf('default', {
      isisInstances: {
        CORE: {
          neighbors: {
            '0000.0000.0008': { adjacencies: [{ interfaceName: 'Ethernet2', state: 'up' }] },
          },
        },
      },
    }),
    ['isis 0000.0000.0008 on Ethernet2: up'],
  ],
  [
    'eos',
    'show bfd',
    inVrf('default', {
      ipv4Neighbors: {
        '192.0.2.2': { peerStats: { Ethernet1: { status: 'up', peerStatsDetail: {} } } },
        '192.0.2.7': {
          peers: {
            '': { types: { multihop: { peerStats: { '192.0.2.1': { status: 'down' } } } } },
          },
        },
      },
      ipv6Neighbors: {},
    }),
    ['bfd 192.0.2.2 on Ethernet1: up', 'bfd 192.0.2.7: coming'],
  ],
  [
    'eos',
    'show port-channel',
    {
      portChannels: {
        'Port-Channel1': {
          recircFeature: [],
          rxPorts: {},
          activePorts: { Ethernet6: { protocol: 'lacp' }, PeerEthernet6: { protocol: 'lacp' } },
          inactivePorts: { Ethernet5: { reasonUnconfigured: 'waiting for LACP response' } },
        },
      },
    },
    ['member Port-Channel1 on Ethernet6: up', 'member Port-Channel1 on Ethernet5: coming'],
  ],
  [
    'eos',
    'show mlag |',
    { state: 'active', negStatus: 'connected', peerLink: 'Port-Channel10' },
    ['mlag peer on Port-Channel10: up'],
  ],
  ['eos', 'show mlag |', { state: 'disabled' }, ['mlag peer: down']],
  [
    'eos',
    'show mlag interfaces',
    { interfaces: { 3: { localInterface: 'Port-Channel3', localInterfaceStatus: 'up' } } },
    ['mlag 3 on Port-Channel3: up'],
  ],
  [
    'eos',
    'show vrrp',
    { virtualRouters: [{ groupId: 7, interface: 'Vlan7', vrfName: 'default', state: 'backup' }] },
    ['fhrp 7 on Vlan7: up'],
  ],
  [
    'nxos',
    'show interface',
    nxosRows('interface', [
      { interface: 'Ethernet1/1', state: 'down', state_rsn_desc: 'Administratively down' },
      { interface: 'Ethernet1/2', state: 'down', state_rsn_desc: 'Link not connected' },
      { interface: 'Vlan5', svi_admin_state: 'up' },
    ]),
    ['link Ethernet1/1: down', 'link Ethernet1/2: coming', 'link Vlan5: up'],
  ],
  [
    'nxos',
    'show bgp vrf',
    nxosRows('vrf', {
      'vrf-name-out': 'blue',
      ...nxosRows(
        'af',
        ['10', 4].map((prefixreceived) =>
          nxosRows(
            'saf',
            nxosRows('neighbor', { neighborid: '192.0.2.2', state: 'Established', prefixreceived }),
          ),
        ),
      ),
    }),
    ['bgp 192.0.2.2 vrf blue: up, 14'],
  ],
  [
    'nxos',
    'show ospfv3',
    nxosRows('ctx', {
      cname: 'default',
      ...nxosRows('nbr', { rid: '192.0.2.2', state: 'FULL', intf: 'Po5' }),
    }),
    ['ospfv3 192.0.2.2 on port-channel5: up'],
  ],
  [
    'nxos',
    'show isis',
    nxosRows(
      'process_tag',
      nxosRows(
        'vrf',
        nxosRows('process_adj', {
          'adj-sys-name-out': 'n2',
          'adj-state-out': 'UP',
          'adj-intf-name-out': 'Ethernet1/1',
        }),
      ),
    ),
    ['isis n2 on Ethernet1/1: up'],
  ],
  [
    'nxos',
    'show bfd',
    nxosRows('bfdNeighbor', [
      { local_disc: '1', dest_ip_addr: '192.0.2.2', local_state: 'Up', intf: 'Eth1/50' },
      { local_disc: '1', vrf_name: 'default' },
      { local_disc: '2', dest_ip_addr: '192.0.2.7', local_state: 'AdminDown', intf: '0' },
    ]),
    ['bfd 192.0.2.2 on Ethernet1/50: up', 'bfd 192.0.2.7: down'],
  ],
  [
    'nxos',
    'show port-channel',
    nxosRows('channel', [
      {
        'port-channel': 'port-channel1',
        ...nxosRows('member', { port: 'Ethernet1/5', 'port-status': 'P' }),
      },
      { 'port-channel': 'port-channel2' },
    ]),
    ['member port-channel1 on Ethernet1/5: up'],
  ],
  [
    'nxos',
    'show vpc',
    VPC,
    [
      'mlag peer on port-channel1: up',
      'mlag 3 on port-channel3: up',
      'mlag 4 on port-channel4: coming',
    ],
  ],
  [
    'nxos',
    'show hsrp',
    nxosRows('grp_detail', { sh_if_index: 'Vlan10', sh_group_num: 1, sh_group_state: 'Standby' }),
    ['fhrp 1 on Vlan10: up'],
  ],
  [
    'nxos',
    'show vrrp',
    {
      TABLE_vrrp_group: [
        { ROW_vrrp_group: { sh_if_index: 'Vlan5', sh_group_id: '5', sh_group_state: 'Master' } },
      ],
    },
    ['fhrp 5 on Vlan5: up'],
  ],
] as const;

test.each(REPLIES)('%s: "%s" is understood', async (platform, start, reply, expected) => {
  const vendor = VENDORS[platform];
  const { command } = vendor.health.find((check) => check.command.startsWith(start));
  const text = typeof reply === 'string' ? reply : JSON.stringify(reply);
  const states = await healthOf(vendor, Object.fromEntries([LINKS[platform], [command, text]]));
  const isAsked = ({ kind }) => kind !== 'link' || start.startsWith('show interface');
  expect(states.filter(isAsked).map(inWords)).toEqual(expected);
});

describe.each(Object.entries(VENDORS))('%s', (platform, vendor) => {
  const optional = vendor.health.filter(({ when }) => when).map(({ command }) => command);
  const healthWith = (commands: string[], reply: string) =>
    healthOf(vendor, Object.fromEntries([LINKS[platform], ...commands.map((it) => [it, reply])]));

  test.each([
    'Command authorization failed.',
    "% Authorization denied for command 'show'",
    '% Permission denied for the role',
    "% Invalid input detected at '^' marker.",
  ])('%j leaves out what need not be shown', async (reply) => {
    expect((await healthWith(optional, reply)).map(inWords)).toEqual(['link Gi1: up']);
  });

  test('a reply that is not understood is never "nothing is up"', async () => {
    for (const command of optional) {
      const looking = healthWith([command], '{"busy": true}');
      await expect(looking).rejects.toMatchObject(failure('bad_reply', command));
    }
  });
});

test('a table with other columns is not an empty one', async () => {
  const table = 'NeighAddr   State\n192.0.2.2   Up';
  const replies = Object.fromEntries([LINKS.ios, ['show bfd neighbors', table]]);
  await expect(healthOf(VENDORS.ios, replies)).rejects.toMatchObject(failure('bad_reply'));
});

test('a session asks only about what it has seen configured, or has sent', async () => {
  const survey = new Survey(VENDORS.ios.health);
  async function asked() {
    const kinds = new Set();
    await survey.look(async ({ kind }) => (kinds.add(kind), []));
    return [...kinds].join(' ');
  }
  expect(await asked()).toBe('link bgp ospf ospfv3 isis bfd member fhrp');
  survey.noteConfiguration('hostname r1\nrouter isis\n');
  expect(await asked()).toBe('link bgp ospf isis');
  const commands = ['interface Vlan1', ' standby 1 ip 192.0.2.1'];
  await survey.watching({ apply: async () => [] }).apply({ commands });
  survey.noteConfiguration('hostname r1\n');
  expect(await asked()).toBe('link bgp ospf isis fhrp');
});
