import type { Node, Tree } from '../../../tree/node.ts';
import type { PacketFilter, StaticRoute, Topology, TopologyInterface } from '../../topology.ts';
import { rangeOf } from '../arguments.ts';
import { at, childrenOf, entriesIn, membersOf } from '../nodes.ts';
import { effective } from './effective.ts';
import { filtersOn } from './filters.ts';
import { servicesOf } from './services.ts';
import type { Instance } from './statements.ts';

const STATIC_PREFERENCE = 5;
const MANAGEMENT_INSTANCE = 'mgmt_junos';
const MANAGEMENT_PORT = /^(?:fxp0|em0|me0|vme|re\d:mgmt-\d)$/;
const BUNDLE_OPTIONS = ['ether-options', 'gigether-options', 'fastether-options'];

export function topologyOf(tree: Tree): Topology {
  const root = effective(tree);
  const instances = instancesOf(root);
  const interfaces = interfacesOf(root);
  const system = at(root, 'system');
  return {
    interfaces,
    routes: instances.flatMap(routesIn),
    loginFilters: [
      ...entriesIn(at(root, 'interfaces', 'lo0'), 'unit').flatMap(([unit, node]) =>
        unit === '0' ? filtersOn(node, root) : [],
      ),
      ...(at(system, 'services', 'ssh') ? [] : [NO_SSH]),
    ],
    users: entriesIn(at(system, 'login'), 'user').map(([name]) => name),
    acceptsLogins: at(system, 'services', 'netconf', 'ssh') !== undefined,
    services: servicesOf(root, instances, interfaces),
    hostname: at(system, 'host-name')?.value,
    routerIds: instances.flatMap(([, it]) => at(it, 'routing-options', 'router-id')?.value ?? []),
  };
}

/** NETCONF is also served on port 22, but only while `system services ssh` is. */
const NO_SSH: PacketFilter = {
  name: 'of system services',
  rules: [{ permit: false, ports: [[22, 22]] }, { permit: true }],
};

function instancesOf(root: Node): Instance[] {
  return [
    [undefined, root],
    ...childrenOf(at(root, 'routing-instances')).map((node): Instance => [node.key, node]),
  ];
}

/** `root` is what `effective` gives. */
export function interfacesOf(root: Node): TopologyInterface[] {
  const all = childrenOf(at(root, 'interfaces'));
  const ports = all.filter(({ key }) => !key.startsWith('interface-range '));
  // A range configures ports that are not listed here, so what carries an interface is not known.
  const carriers =
    ports.length === all.length ? carriersOf(ports, root) : new Map<string, string[]>();
  const vrfs = new Map(
    instancesOf(root).flatMap(([vrf, node]) =>
      entriesIn(node, 'interface').map(([name]) => [name, vrf] as const),
    ),
  );
  const isApart = at(root, 'system', 'management-instance') !== undefined;

  return ports.flatMap((port): TopologyInterface[] => {
    const enabled = !at(port, 'disable');
    const units = entriesIn(port, 'unit').map(([number, unit]) => {
      const name = `${port.key}.${number}`;
      return {
        name,
        enabled: enabled && !at(unit, 'disable'),
        addresses: ['family inet', 'family inet6'].flatMap((family) =>
          childrenOf(at(unit, family, 'address')).map(({ key }) => key),
        ),
        vrf: isApart && MANAGEMENT_PORT.test(port.key) ? MANAGEMENT_INSTANCE : vrfs.get(name),
        filtersIn: filtersOn(unit, root),
        carriedBy: carriers.get(name) ?? carriers.get(port.key),
      };
    });
    return [
      { name: port.key, enabled, addresses: [], filtersIn: [], carriedBy: carriers.get(port.key) },
      ...units,
    ];
  });
}

/** The members of each bundle, and the ports of the VLAN behind each `irb` unit. */
function carriersOf(ports: readonly Node[], root: Node): Map<string, string[]> {
  const carriers = new Map(
    ports.filter(({ key }) => /^ae\d+$/.test(key)).map(({ key }): [string, string[]] => [key, []]),
  );
  for (const port of ports) {
    for (const options of BUNDLE_OPTIONS) {
      carriers.get(at(port, options, '802.3ad')?.value ?? '')?.push(port.key);
    }
  }

  const switched = ports.flatMap((port) =>
    entriesIn(port, 'unit').flatMap(([, unit]) => {
      const family = at(unit, 'family ethernet-switching');
      if (!family || at(unit, 'disable')) return [];
      const members = membersOf(at(family, 'vlan', 'members')?.value ?? 'default');
      return { name: port.key, names: new Set(members), ranges: members.map(rangeOf) };
    }),
  );
  for (const vlan of childrenOf(at(root, 'vlans'))) {
    const routed = at(vlan, 'l3-interface')?.value;
    // A VLAN that names its own ports, or reaches over VXLAN, may be up without any of these.
    if (routed === undefined || at(vlan, 'vxlan') || entriesIn(vlan, 'interface').length > 0) {
      continue;
    }
    const id = Number(at(vlan, 'vlan-id')?.value);
    const carrying = switched.filter(
      ({ names, ranges }) =>
        names.has('all') ||
        names.has(vlan.key) ||
        ranges.some((range) => range && range[0] <= id && id <= range[1]),
    );
    carriers.set(
      routed,
      carrying.map(({ name }) => name),
    );
  }
  return carriers;
}

function routesIn([vrf, node]: Instance): StaticRoute[] {
  const options = at(node, 'routing-options');
  const unicast = entriesIn(options, 'rib').filter(([name]) => /(?:^|\.)inet6?\.0$/.test(name));
  return [options, ...unicast.map(([, rib]) => rib)]
    .flatMap((table) => entriesIn(at(table, 'static'), 'route'))
    .flatMap(([prefix, route]) => {
      const distance = Number(at(route, 'preference')?.value ?? STATIC_PREFERENCE);
      const hops = [
        ...childrenOf(at(route, 'next-hop')).map((hop) => [hop.key, hop] as const),
        ...entriesIn(route, 'qualified-next-hop'),
      ];
      if (at(route, 'discard') ?? at(route, 'reject')) return { prefix, vrf, distance };
      return hops.map(([nextHop, hop]) => ({
        prefix,
        vrf,
        nextHop,
        distance: Number(at(hop, 'preference')?.value ?? distance),
      }));
    });
}
