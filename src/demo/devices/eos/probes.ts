import { json } from '../cli/health.ts';
import { pingStatistics, type ProbeFormats } from '../cli/probes.ts';

export const PROBES: ProbeFormats = {
  ping: (to, isAnswered) => pingStatistics(to, isAnswered, 'received'),
  routes(routes, { vrf }) {
    const entries = routes.map(({ prefix, source, hops }): [string, object] => [
      prefix,
      {
        routeAction: hops.length > 0 ? 'forward' : 'drop',
        routeType: source === 'bgp' ? 'eBGP' : source,
        vias: hops.map(({ address, port }) => ({ interface: port, nexthopAddr: address })),
      },
    ]);
    return json({ vrfs: { [vrf]: { routes: Object.fromEntries(entries) } } });
  },
};
