import { versionOf } from '../../../shared/addresses.ts';
import { json } from '../../cisco/session/tables.ts';
import { type WitnessCommands, words } from '../../cisco/session/witness.ts';
import type { Row } from '../../survey.ts';
import { nested } from './tables.ts';

export const WITNESS: WitnessCommands = {
  ping: ({ to, from, vrf }) =>
    words(
      versionOf(to) === 4 ? 'ping' : 'ping6',
      `${to} timeout 1 count 1`,
      from && `source ${from}`,
      vrf && `vrf ${vrf}`,
    ),
  routes({ prefix, vrf, match }) {
    const command = words(
      versionOf(prefix) === 4 ? 'show ip route' : 'show ipv6 route',
      prefix,
      match === 'inside' && 'longer-prefixes',
      vrf && `vrf ${vrf}`,
    );
    return json(command, nested('vrf', 'addrf', 'prefix', 'path'), (row) =>
      row['ubest']?.toLowerCase() === 'false' ? undefined : hopIn(row),
    );
  },
  lldp: json('show lldp neighbors detail', nested('nbor_detail'), (row) => ({
    interface: row['l_port_id'],
    hostname: row['sys_name'],
  })),
};

function hopIn(row: Row): Row {
  const { ipprefix, ipv6prefix, ipnexthop, ipv6nexthop, ifname, attached, clientname } = row;
  // A next hop in another VRF is how VXLAN, a label and a leak all show.
  const isCarried = (row['nexthop-vrf-name'] ?? row['vrf-name-out']) !== row['vrf-name-out'];
  const isConnected = attached?.toLowerCase() === 'true' && clientname !== 'static';
  return {
    prefix: ipprefix ?? ipv6prefix,
    kind: (isCarried && 'tunnel') || (isConnected && 'connected') || undefined,
    address: ipnexthop ?? ipv6nexthop,
    interface: ifname,
  };
}
