import type { Node, Tree } from '../../tree/node.ts';
import type { DeclaredService } from '../health.ts';
import type { PacketFilter, StaticRoute, Topology, TopologyInterface } from '../topology.ts';
import { address, integer, networkOf, subnetAt } from './arguments.ts';
import { isOn, NEGATED, RESET } from './draft.ts';
import { linesIn, sectionsIn, vrfIn } from './sections.ts';
import { servicesOf } from './services/index.ts';
import { wordsOf } from './words.ts';

/** What the lines that all Cisco-like platforms share do not tell. Each has a harmless default. */
export interface TopologyRules {
  /** Whether an interface without a `shutdown` line of either kind is down. */
  readonly shutByDefault?: (name: string, tree: Tree) => boolean;
  readonly filtersIn?: (port: Node, tree: Tree) => readonly PacketFilter[];
  readonly carriedBy?: (name: string, tree: Tree) => readonly string[] | undefined;
  /** Whether other devices are meant to have this address line too. */
  readonly isShared?: ((line: string, port: Node, tree: Tree) => boolean) | undefined;
  readonly loginFilters?: (tree: Tree) => readonly PacketFilter[];
  readonly users?: (tree: Tree) => readonly string[];
  readonly acceptsLogins?: (tree: Tree) => boolean;
  readonly services?: (tree: Tree, ports: readonly TopologyInterface[]) => DeclaredService[];
}

export function topologyOf(tree: Tree, rules: TopologyRules): Topology {
  const interfaces = interfacesOf(tree, rules);
  return {
    interfaces,
    routes: [
      ...routesIn(tree, undefined),
      ...sectionsIn(tree, /^vrf /).flatMap((vrf) =>
        routesIn(vrf.children, wordsOf(vrf.key).at(-1)),
      ),
    ],
    loginFilters: rules.loginFilters?.(tree) ?? [],
    users: rules.users?.(tree) ?? [],
    acceptsLogins: rules.acceptsLogins?.(tree) ?? true,
    services: [...servicesOf(tree, interfaces), ...(rules.services?.(tree, interfaces) ?? [])],
    hostname: (tree.get('hostname') ?? tree.get('switchname'))?.value,
    routerIds: [...new Set(routerIdsIn(tree))],
    notForwarded: notForwarded(tree),
  };
}

/** Only a line says so: what a device does without one depends on its model. */
function notForwarded(tree: Tree): (4 | 6)[] {
  const isOff = (family: string): boolean =>
    ['forwarding', 'routing', 'unicast-routing'].some((word) => {
      const key = `${family} ${word}`;
      return (
        tree.get(key)?.value === NEGATED && sectionsIn(tree, RegExp(`^${key} vrf `)).length === 0
      );
    });
  return ([4, 6] as const).filter((version) => isOff(version === 4 ? 'ip' : 'ipv6'));
}

function routerIdsIn(tree: Tree): string[] {
  return [
    ...linesIn(tree).flatMap((line) => /^(?:\S+ )?router-id ([\d.]+)$/.exec(line)?.[1] ?? []),
    ...sectionsIn(tree, /^(?:(?:ipv6 )?router|vrf|address-family) /).flatMap(({ children }) =>
      routerIdsIn(children),
    ),
  ];
}

export function interfacesOf(tree: Tree, rules: TopologyRules): TopologyInterface[] {
  return sectionsIn(tree, /^interface /).map((port) => interfaceOf(port, tree, rules));
}

function addressIn(line: string): string | [] {
  const found = subnetAt(wordsOf(line), 2);
  return found ? `${found.host}/${found.length}` : [];
}

function interfaceOf(port: Node, tree: Tree, rules: TopologyRules): TopologyInterface {
  const name = wordsOf(port.key)[1] ?? '';
  const lines = linesIn(port.children);
  const addressLines = lines.filter((line) => /^ip(?:v6)? address /.test(line));
  const shutdown = port.children.get('shutdown');
  const vrfs = lines.map((line) => /^(?:ip )?vrf (?:forwarding |member )?(\S+)$/.exec(line)?.[1]);
  return {
    name,
    enabled:
      shutdown && shutdown.value !== RESET ? !isOn(shutdown) : !rules.shutByDefault?.(name, tree),
    addresses: addressLines.flatMap(addressIn),
    shared: addressLines.filter((line) => rules.isShared?.(line, port, tree)).flatMap(addressIn),
    vrf: vrfs.find(Boolean),
    filtersIn: rules.filtersIn?.(port, tree) ?? [],
    carriedBy: rules.carriedBy?.(name, tree),
  };
}

const DISCARDS = /^(?:null0|blackhole|reject)$/i;
/** The options of a route whose argument could be taken for its distance or next hop. */
const ROUTE_OPTIONS = / (?:tag|name|track|label|metric|color|vrf|nexthop-vrf|egress-vrf) \S+/g;

function routesIn(tree: Tree, sectionVrf: string | undefined): StaticRoute[] {
  return linesIn(tree).flatMap((line): StaticRoute | [] => {
    const gateway = /^ip default-gateway (\S+)$/.exec(line)?.[1];
    // It serves only where no default route does, and only while the device does not route.
    if (gateway && isOn(tree.get('ip routing'))) return [];
    if (gateway) return { prefix: '0.0.0.0/0', nextHop: gateway, vrf: undefined, distance: 254 };
    // A route in a table of its own carries no ordinary traffic.
    if (!/^ip(?:v6)? route /.test(line) || / (?:table|from) /.test(line)) return [];
    const words = wordsOf(line.replace(ROUTE_OPTIONS, ''));
    const found = subnetAt(words, 2);
    if (!found) return [];
    const rest = words.slice(2 + found.used);
    const hop = rest.find((word) => address(word)) ?? rest[0];
    return {
      prefix: `${networkOf(found)}/${found.length}`,
      nextHop: rest.some((word) => DISCARDS.test(word)) ? undefined : hop,
      vrf: vrfIn(line) ?? sectionVrf,
      distance: Number(rest.find((word) => integer(word)) ?? 1),
    };
  });
}
