import type { Check } from '../../cisco/session/health.ts';
import { json } from '../../cisco/session/tables.ts';

function bgp(command: string): Check {
  return {
    kind: 'bgp',
    ...json(command, 'vrfs vrf=* peers name=*', (row) => ({
      name: row['name'],
      vrf: row['vrf'],
      state: row['peerStateIdleReason'] ?? row['peerState'],
      prefixes: row['prefixAccepted'] ?? row['prefixReceived'],
    })),
  };
}

function ospf(kind: Check['kind'], command: string): Check {
  const path = 'vrfs vrf=* instList|addressFamily * ospfNeighborEntries|ospf3NeighborEntries';
  return {
    kind,
    ...json(command, path, ({ routerId, interfaceName, vrf, adjacencyState }) => ({
      name: routerId,
      interface: interfaceName,
      vrf,
      state: adjacencyState,
    })),
  };
}

export const HEALTH: readonly Check[] = [
  {
    kind: 'link',
    ...json(
      'show interfaces description',
      'interfaceDescriptions name=*',
      ({ name, interfaceStatus, lineProtocolStatus }) => ({
        name,
        state: interfaceStatus === 'adminDown' ? interfaceStatus : lineProtocolStatus,
      }),
    ),
  },
  bgp('show ip bgp summary vrf all'),
  bgp('show ipv6 bgp summary vrf all'),
  bgp('show bgp evpn summary'),
  ospf('ospf', 'show ip ospf neighbor vrf all'),
  { ...ospf('ospfv3', 'show ipv6 ospf neighbor vrf all'), when: /^ipv6 router ospf /m },
  { ...ospf('ospfv3', 'show ospfv3 neighbor vrf all'), when: /^router ospfv3\b/m },
  {
    kind: 'isis',
    when: /^router isis /m,
    ...json(
      'show isis neighbors vrf all',
      'vrfs vrf=* isisInstances * neighbors name=* adjacencies',
      ({ name, interfaceName, vrf, state }) => ({ name, interface: interfaceName, vrf, state }),
    ),
  },
  {
    kind: 'bfd',
    when: /\bbfd\b/,
    // Later releases put `peers`, the interface and `types` before `peerStats`, and the source after.
    ...json(
      'show bfd peers',
      'vrfs vrf=* ipv4Neighbors|ipv6Neighbors name=* peerStats|peers interface=* types? * peerStats *',
      ({ name, interface: port, vrf, status }) => ({ name, interface: port, vrf, state: status }),
    ),
  },
  {
    kind: 'member',
    when: /^ *channel-group /m,
    ...json(
      'show port-channel',
      'portChannels name=* state=activePorts|inactivePorts interface=*',
      // An MLAG also lists the members on its peer, which are that switch's to keep up.
      (row) => (row['interface']?.startsWith('Peer') ? undefined : row),
    ),
  },
  {
    kind: 'mlag',
    when: /^mlag configuration/m,
    ...json(
      'show mlag',
      '',
      ({ peerLink, state, negStatus }) => ({
        name: 'peer',
        interface: peerLink,
        state: state === 'active' ? negStatus : state,
      }),
      ['state'],
    ),
  },
  {
    kind: 'mlag',
    when: /^ *mlag \d/m,
    ...json('show mlag interfaces', 'interfaces name=*', (row) => ({
      name: row['name'],
      interface: row['localInterface'],
      state: row['localInterfaceStatus'],
    })),
  },
  {
    kind: 'fhrp',
    when: /^ *vrrp /m,
    ...json('show vrrp all', 'virtualRouters', ({ groupId, interface: port, vrfName, state }) => ({
      name: groupId,
      interface: port,
      vrf: vrfName,
      state,
    })),
  },
];
