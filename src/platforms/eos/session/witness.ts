import { versionOf } from '../../../shared/addresses.ts';
import { json } from '../../cisco/session/tables.ts';
import { type WitnessCommands, words } from '../../cisco/session/witness.ts';
import type { Row } from '../../survey.ts';

export const WITNESS: WitnessCommands = {
  ping: ({ to, from, vrf }) =>
    words('ping', vrf && `vrf ${vrf}`, to, from && `source ${from}`, 'repeat 1 timeout 1'),
  routes({ prefix, vrf, match }) {
    const command = words(
      versionOf(prefix) === 4 ? 'show ip route' : 'show ipv6 route',
      vrf && `vrf ${vrf}`,
      prefix,
      match === 'inside' && 'longer-prefixes',
    );
    // IPv6 routes may come without the VRF around them.
    const inVrfs = json(command, 'vrfs * routes prefix=* vias?', hopIn);
    const bare = json(command, 'routes prefix=* vias?', hopIn);
    return { ...inVrfs, rows: (output) => inVrfs.rows(output) ?? bare.rows(output) };
  },
  lldp: json('show lldp neighbors', 'lldpNeighbors', ({ port, neighborDevice }) => ({
    interface: port,
    hostname: neighborDevice,
  })),
};

function hopIn(row: Row): Row {
  const { prefix, nexthopAddr, vtepAddr, interface: port } = row;
  return { prefix, kind: kindOf(row), address: vtepAddr ?? nexthopAddr, interface: port };
}

/** `directlyConnected` is no guide: it is also true of a route over an unnumbered link. */
function kindOf({
  routeAction,
  routeType = '',
  routeLeaked,
  vtepAddr,
  interface: port,
}: Row): string | undefined {
  if (routeAction === 'drop') return 'discard';
  if (routeLeaked === 'true') return 'tunnel';
  if (/^(?:connected|attached)/i.test(routeType)) return 'connected';
  // EOS resolves every next hop to an interface, unless it lies in a tunnel or a next-hop group.
  return vtepAddr !== undefined || (routeAction && !port) ? 'tunnel' : undefined;
}
