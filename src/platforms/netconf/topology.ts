import { subnetOf } from '../../shared/addresses.ts';
import { EMPTY, type Node, nodeAt, type Path, type Tree } from '../../tree/node.ts';
import type { StaticRoute, Topology, TopologyInterface } from '../topology.ts';
import { FAMILIES, INTERFACES, ROUTING, SYSTEM } from './ietf.ts';

/** The IETF routing model has no distance; this is what devices give a static route. */
const DISTANCE = 1;

/** Read from the IETF models alone: what a vendor's own model says is not understood. */
export function topology(tree: Tree): Topology {
  const interfaces = entries(tree, [INTERFACES, 'interface']).map(interfaceOf);
  return {
    interfaces,
    routes: entries(tree, [ROUTING, 'control-plane-protocols', 'control-plane-protocol'])
      .flatMap((protocol) =>
        FAMILIES.flatMap(({ routes }) =>
          entries(protocol.children, ['static-routes', routes, 'route']),
        ),
      )
      .flatMap(routesOf),
    loginFilters: [],
    users: entries(tree, [SYSTEM, 'authentication', 'user']).map((user) => user.key),
    acceptsLogins: true,
    services: interfaces.map(({ name, enabled, addresses }) => ({
      kind: 'link',
      name,
      interface: name,
      enabled,
      terms: addresses.map(subnetOf).toSorted().join(', '),
    })),
  };
}

function entries(tree: Tree, path: Path): Node[] {
  return [...(nodeAt(tree, path)?.children ?? EMPTY).values()];
}

function valueAt(node: Node, ...path: string[]): string | undefined {
  return nodeAt(node.children, path)?.value;
}

function interfaceOf(port: Node): TopologyInterface {
  const addresses = FAMILIES.filter(
    (it) => valueAt(port, it.addresses, 'enabled') !== 'false',
  ).flatMap(({ bits, addresses: family }) =>
    entries(port.children, [family, 'address']).map(
      (address) => `${address.key}/${valueAt(address, 'prefix-length') ?? bits}`,
    ),
  );
  return {
    name: port.key,
    enabled: valueAt(port, 'enabled') !== 'false',
    addresses,
    filtersIn: [],
  };
}

function routesOf(route: Node): StaticRoute[] {
  const single = route.children.get('next-hop');
  const listed = entries(route.children, ['next-hop', 'next-hop-list', 'next-hop']);
  return (listed.length > 0 || !single ? listed : [single]).map((hop) => ({
    prefix: route.key,
    nextHop: valueAt(hop, 'next-hop-address') ?? valueAt(hop, 'outgoing-interface'),
    distance: DISTANCE,
  }));
}
