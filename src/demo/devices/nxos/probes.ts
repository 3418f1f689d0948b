import { json } from '../cli/health.ts';
import { pingStatistics, type ProbeFormats } from '../cli/probes.ts';
import type { Route } from '../fabric.ts';
import { rows } from './status.ts';

export const PROBES: ProbeFormats = {
  ping: (to, isAnswered) => pingStatistics(to, isAnswered, 'packets received'),
  routes(routes, { vrf, isIpv6 }) {
    const family = { addrf: isIpv6 ? 'ipv6' : 'ipv4', ...rows('prefix', routes.map(prefixRow)) };
    return json(rows('vrf', [{ 'vrf-name-out': vrf, ...rows('addrf', [family]) }]));
  },
};

/** A gateway comes without its port. */
function prefixRow({ prefix, source, hops }: Route): object {
  const paths = (hops.length > 0 ? hops : [{ port: 'Null0' }]).map(
    (hop: Route['hops'][number]) => ({
      ...(hop.address
        ? { ipnexthop: hop.address }
        : { ifname: hop.port.replace('Ethernet', 'Eth') }),
      clientname: source === 'connected' ? 'direct' : source,
      ubest: 'true',
    }),
  );
  return { ipprefix: prefix, attached: String(source === 'connected'), ...rows('path', paths) };
}
