import { bgpSession } from '../../cisco/session/health.ts';
import type { Cli } from '../../cisco/session/cli.ts';

/** The brief forms of these commands cut interface names short and leave out a neighbour's VRF. */
export async function health(cli: Cli): Promise<string[]> {
  const links = await cli.show('show interfaces | include line protocol', /line protocol is|^$/);
  const peers = await cli.showFeature(
    'show bgp all neighbors | include BGP neighbor is|BGP state',
    /BGP state = /,
  );
  const adjacencies = await cli.showFeature('show ip ospf neighbor', /^Neighbor ID| FULL\//m);
  return [
    ...Array.from(
      links.matchAll(/^(\S+) is up, line protocol is up/gm),
      ([, name]) => `link ${name}`,
    ),
    ...Array.from(
      peers.matchAll(
        /^BGP neighbor is \*?([^\s,]+),(?: +vrf ([^\s,]+),)?.*\n +BGP state = Established/gm,
      ),
      ([, peer = '', vrf]) => bgpSession(peer, vrf),
    ),
    ...Array.from(adjacencies.matchAll(/ FULL\/.* (\S+) *$/gm), ([, name]) => `ospf ${name}`),
  ];
}
