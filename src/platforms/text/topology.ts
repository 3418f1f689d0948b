import { declaredFrom } from '../health.ts';
import { isVacant, type Node, textOf, type Tree } from '../../tree/node.ts';
import type { PacketFilter, StaticRoute, Topology, TopologyInterface } from '../topology.ts';
import { address, integer, networkOf, numberOf, subnetAt } from './arguments.ts';
import { isOn, RESET } from './draft.ts';
import { isPeerGroup, peerGroupOf } from './neighbors.ts';
import { wordsOf } from './words.ts';

/** What the lines that all Cisco-like platforms share do not tell. Each has a harmless default. */
export interface TopologyRules {
  /** Whether an interface without a `shutdown` line of either kind is down. */
  readonly shutByDefault?: (name: string, tree: Tree) => boolean;
  readonly filtersIn?: (port: Node, tree: Tree) => readonly PacketFilter[];
  readonly carriedBy?: (name: string, tree: Tree) => readonly string[] | undefined;
  readonly loginFilters?: (tree: Tree) => readonly PacketFilter[];
  readonly users?: (tree: Tree) => readonly string[];
  readonly acceptsLogins?: (tree: Tree) => boolean;
}

export function topologyOf(tree: Tree, rules: TopologyRules): Topology {
  const ports = sectionsIn(tree, /^interface /);
  const interfaces = ports.map((port) => interfaceOf(port, tree, rules));
  const services = [
    ...interfaces.map(({ name, enabled }) => ({ name: `link ${name}`, enabled })),
    ...sectionsIn(tree, /^router bgp\b/).flatMap((bgp) => peersIn(bgp, vrfIn(bgp.key))),
    ...ospfServices(tree, interfaces),
  ];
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
    services: services.map(declaredFrom),
  };
}

interface Service {
  readonly name: string;
  readonly enabled: boolean;
}

export function sectionsIn(tree: Tree, key: RegExp): Node[] {
  return [...tree.values()].filter((node) => key.test(node.key) && isOn(node));
}

/** The lines of a section, those in its groups included, that are not negated. */
export function linesIn(tree: Tree): string[] {
  return [...tree.values()].flatMap((node) => {
    const isGroup = node.kind === 'implied' && node.whole;
    if (isGroup) return linesIn(node.children);
    return isOn(node) ? [textOf(node)] : [];
  });
}

function vrfIn(text: string): string | undefined {
  const name = /\bvrf (\S+)/.exec(text)?.[1];
  return name === 'default' ? undefined : name;
}

function interfaceOf(port: Node, tree: Tree, rules: TopologyRules): TopologyInterface {
  const name = wordsOf(port.key)[1] ?? '';
  const lines = linesIn(port.children);
  const shutdown = port.children.get('shutdown');
  const vrfs = lines.map((line) => /^(?:ip )?vrf (?:forwarding |member )?(\S+)$/.exec(line)?.[1]);
  return {
    name,
    enabled:
      shutdown && shutdown.value !== RESET ? !isOn(shutdown) : !rules.shutByDefault?.(name, tree),
    addresses: lines.flatMap((line) => {
      const found = /^ip(?:v6)? address /.test(line) ? subnetAt(wordsOf(line), 2) : undefined;
      return found ? [`${found.host}/${found.length}`] : [];
    }),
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

/** Neighbours stand in the process itself, or in its sections for a VRF. */
function peersIn(bgp: Node, vrf: string | undefined): Service[] {
  const isShut = (node: Node | undefined): boolean =>
    node !== undefined &&
    ['shutdown', 'bgp shutdown', `${node.key} shutdown`].some((key) =>
      isOn(node.children.get(key)),
    );
  return [...bgp.children.values()].flatMap((node) => {
    if (isVacant(node)) return [];
    if (/^(?:address-family .*)?vrf /.test(node.key)) return peersIn(node, vrfIn(node.key));
    const peer = /^neighbor (\S+)$/.exec(node.key)?.[1];
    if (peer === undefined || node.kind === 'implied' || isPeerGroup(node)) return [];
    const group = bgp.children.get(`neighbor ${peerGroupOf(node)}`);
    return {
      name: vrf === undefined ? `bgp ${peer}` : `bgp ${peer} vrf ${vrf}`,
      enabled: ![bgp, group, node].some(isShut),
    };
  });
}

function ospfServices(tree: Tree, interfaces: readonly TopologyInterface[]): Service[] {
  const processes = sectionsIn(tree, /^(?:ipv6 )?router ospf/);
  const settings = processes.flatMap(({ children }) => [...children.values()]);
  const byKey = new Map(settings.map((node) => [node.key, node]));
  const networks = processes.flatMap(({ children }) => linesIn(children)).flatMap(networkMatcher);
  if (processes.length === 0) return [];

  return interfaces.flatMap(({ name, enabled, addresses }) => {
    const port = tree.get(`interface ${name}`)?.children ?? new Map<string, Node>();
    const joins = linesIn(port).some((line) => /^ip(?:v6)? (?:router )?ospf.* area /.test(line));
    const covered = addresses.some((own) => networks.some((covers) => covers(own)));
    // An address that only the kernel knows may lie in any of the networks.
    if (!joins && !covered && (addresses.length > 0 || networks.length === 0)) return [];
    const passive =
      port.get('ip ospf passive') ??
      port.get('ip ospf passive-interface') ??
      byKey.get(`passive-interface ${name}`) ??
      byKey.get('passive-interface default');
    return { name: `ospf ${name}`, enabled: enabled && !isOn(passive) };
  });
}

/** Reads `network PREFIX area N` and `network ADDRESS WILDCARD area N`. */
function networkMatcher(line: string): ((address: string) => boolean)[] {
  const [, base, length, wildcard] =
    /^network ([\d.]+)(?:\/(\d+)| ([\d.]+)) area /.exec(line) ?? [];
  if (base === undefined) return [];
  const ignored = wildcard === undefined ? 2 ** (32 - Number(length)) - 1 : numberOf(wildcard);
  return [
    (own) =>
      !own.includes(':') && ((numberOf(own.split('/')[0] ?? '') ^ numberOf(base)) & ~ignored) === 0,
  ];
}
