import type { Check } from '../../cisco/session/health.ts';
import { json } from '../../cisco/session/tables.ts';
import { nested } from './tables.ts';

function ospf(kind: Check['kind'], command: string): Check {
  return {
    kind,
    ...json(command, nested('ctx', 'nbr'), ({ rid, intf, cname, state }) => ({
      name: rid,
      interface: intf,
      vrf: cname,
      state,
    })),
  };
}

function firstHop(command: string, table: string, when: RegExp): Check {
  return {
    kind: 'fhrp',
    when,
    ...json(command, nested(table), (row) => ({
      name: row['sh_group_num'] ?? row['sh_group_id'],
      interface: row['sh_if_index'],
      state: row['sh_group_state'],
    })),
  };
}

export const HEALTH: readonly Check[] = [
  {
    kind: 'link',
    ...json('show interface brief', nested('interface'), (row) => {
      // In the brief form this is a VLAN interface's working state, whatever its name says.
      const state = row['state'] ?? row['svi_admin_state'] ?? '';
      const reason = row['state_rsn_desc'] ?? row['svi_rsn_desc'];
      return { name: row['interface'], state: state === 'up' ? state : (reason ?? state) };
    }),
  },
  {
    kind: 'bgp',
    ...json(
      'show bgp sessions vrf all',
      nested('vrf', 'neighbor'),
      (row) => ({ name: row['neighbor-id'], vrf: row['vrf-name-out'], state: row['state'] }),
      ['totalpeers', 'localas'],
    ),
  },
  {
    kind: 'bgp',
    when: /^router bgp /m,
    ...json('show bgp vrf all all summary', nested('vrf', 'af', 'saf', 'neighbor'), (row) => ({
      name: row['neighborid'],
      vrf: row['vrf-name-out'],
      state: row['state'],
      prefixes: row['prefixreceived'],
    })),
  },
  ospf('ospf', 'show ip ospf neighbors vrf all'),
  { ...ospf('ospfv3', 'show ospfv3 neighbors vrf all'), when: /^router ospfv3 /m },
  {
    kind: 'isis',
    when: /^router isis /m,
    ...json('show isis adjacency vrf all', nested('process_tag', 'vrf', 'process_adj'), (row) => ({
      name: row['adj-sys-name-out'],
      interface: row['adj-intf-name-out'],
      vrf: row['vrf-name-out'],
      state: row['adj-state-out'],
    })),
  },
  {
    kind: 'bfd',
    when: /^feature bfd/m,
    ...json('show bfd neighbors vrf all', nested('bfdNeighbor'), (row) => {
      const { local_disc: id, dest_ip_addr: name, local_state: state, intf, vrf_name: vrf } = row;
      // A session can run on into a second row, and one over several hops has no interface.
      if (id && !(name && state)) return undefined;
      return {
        name,
        interface: /^[a-z]+-?[a-z]*\d/i.test(intf ?? '') ? intf : undefined,
        vrf,
        state,
      };
    }),
  },
  {
    kind: 'member',
    when: /^ *channel-group /m,
    ...json('show port-channel summary', nested('channel', 'member'), (row) => ({
      name: row['port-channel'],
      interface: row['port'],
      state: row['port-status'],
    })),
  },
  {
    kind: 'mlag',
    when: /^vpc domain /m,
    ...json(
      'show vpc',
      'TABLE_peerlink? ROW_peerlink',
      (row) => ({
        name: 'peer',
        interface: row['peerlink-ifindex'],
        state: row['vpc-peer-status'],
      }),
      ['vpc-peer-status'],
    ),
  },
  {
    kind: 'mlag',
    when: /^ *vpc \d/m,
    ...json(
      'show vpc',
      nested('vpc'),
      (row) => ({
        name: row['vpc-id'],
        interface: row['vpc-ifindex'],
        state: row['vpc-port-state'],
      }),
      ['vpc-peer-status'],
    ),
  },
  firstHop('show hsrp', 'grp_detail', /^ *hsrp \d/m),
  firstHop('show vrrp', 'vrrp_group', /^ *vrrp \d/m),
];
