import { EMPTY, type Node, textOf, type Tree } from '../../tree/node.ts';
import type { DeclaredService } from '../health.ts';
import { isOn } from '../text/draft.ts';
import { packetFilter } from '../text/packet-filter.ts';
import { linesIn, sectionsIn } from '../text/sections.ts';
import type { TopologyRules } from '../text/topology.ts';
import { vlansIn } from '../text/vlans.ts';
import type { PacketFilter, TopologyInterface } from '../topology.ts';
import { once } from './rules/idioms.ts';
import { canSwitch } from './rules/interfaces.ts';

const INBOUND =
  /^(ipv6 |ip )?(?:port )?(?:access-group|access-class|traffic-filter) (\S+) (?:vrf \S+ )?in\b/;

/** The lists that a section binds to incoming packets. A missing or empty list permits them all. */
export function filtersIn(section: Node, tree: Tree): PacketFilter[] {
  return [...section.children.values()].flatMap((node) => {
    const [, family = 'ip ', name] = INBOUND.exec(textOf(node)) ?? [];
    const list = name === undefined ? undefined : tree.get(`${family}access-list ${name}`);
    const filters = list && [...list.children.keys()].some((key) => /^(?:permit|deny) /.test(key));
    return name !== undefined && filters ? [packetFilter(name, list)] : [];
  });
}

function valueOf(section: Node | undefined, key: string): string | undefined {
  const node = section?.children.get(key);
  return isOn(node) ? node?.value : undefined;
}

interface SwitchPort {
  readonly name: string;
  readonly vlans: ReadonlySet<number>;
}

/** The members of each bundle by its number, and the ports that switch for themselves. */
const portsOf = once((tree: Tree) => {
  const members = new Map<string, string[]>();
  const switching: SwitchPort[] = [];
  const sets = new Map<string, ReadonlySet<number>>();
  for (const port of sectionsIn(tree, /^interface /)) {
    const name = port.key.slice('interface '.length);
    const bundle = valueOf(port, 'channel-group')?.split(' ')[0];
    const mode = port.children.get('switchport');
    if (bundle !== undefined) members.set(bundle, [...(members.get(bundle) ?? []), name]);
    else if (canSwitch(name) && (mode ? isOn(mode) : !port.children.has('ip address'))) {
      const list = valueOf(port, 'switchport mode')?.startsWith('trunk')
        ? (valueOf(port, 'switchport trunk allowed vlan') ?? 'all')
        : (valueOf(port, 'switchport access vlan') ?? '1');
      const vlans = sets.get(list) ?? new Set(vlansIn(list));
      sets.set(list, vlans);
      switching.push({ name, vlans });
    }
  }
  return { members, switching, showsVlans: sectionsIn(tree, /^vlan \d+$/).length > 0 };
});

function carriedBy(name: string, tree: Tree): readonly string[] | undefined {
  const [, parent] = /^(.*)\.\d+$/.exec(name) ?? [];
  if (parent !== undefined) return [parent];
  const [, kind, id = ''] = /^(vlan|port-channel)(\d+)$/i.exec(name) ?? [];
  if (kind === undefined) return undefined;
  const { members, switching, showsVlans } = portsOf(tree);
  if (kind !== 'Vlan') return members.get(id) ?? [];
  // Without its VLAN an interface is down, but a VTP client or server does not show its VLANs.
  if (id !== '1' && showsVlans && !tree.has(`vlan ${id}`)) return [];
  return switching.filter(({ vlans }) => vlans.has(Number(id))).map((port) => port.name);
}

/** The members of each bundle, and the bundles that two switches share (MLAG and vPC). */
function bundleServices(tree: Tree, ports: readonly TopologyInterface[]): DeclaredService[] {
  const enabledPorts = new Set(ports.filter((port) => port.enabled).map((port) => port.name));
  const pair = tree.get('mlag configuration') ?? sectionsIn(tree, /^vpc domain/)[0];
  const isPaired = pair !== undefined && !isOn(pair.children.get('shutdown'));
  const settingOf = (port: string, key: string): string | undefined =>
    valueOf(tree.get(`interface ${port}`), key);

  return ports.flatMap(({ name, enabled, carriedBy: carriers = [] }): DeclaredService[] => {
    if (!/^port-channel\d+$/i.test(name)) return [];
    const members = carriers.map((port): DeclaredService => ({
      kind: 'member',
      name,
      interface: port,
      enabled: enabled && enabledPorts.has(port),
      terms: /active|passive/.test(settingOf(port, 'channel-group') ?? '') ? 'lacp' : 'static',
    }));
    const shared = settingOf(name, 'vpc') ?? settingOf(name, 'mlag');
    const id = shared === 'peer-link' || valueOf(pair, 'peer-link') === name ? 'peer' : shared;
    if (id === undefined) return members;
    const isWanted = isPaired && members.some((member) => member.enabled);
    return [...members, { kind: 'mlag', name: id, interface: name, enabled: isWanted }];
  });
}

/** Anycast, and what the two switches of a pair share or every pair reuses. */
function isShared(line: string, port: Node, tree: Tree): boolean {
  const names = (section: string, setting: string): boolean =>
    linesIn(tree.get(section)?.children ?? EMPTY).some(
      (each) => each.toLowerCase() === `${setting}${port.key}`.toLowerCase(),
    );
  return (
    / (?:anycast|eui-64)$/.test(line) ||
    linesIn(port.children).includes('fabric forwarding mode anycast-gateway') ||
    names('mlag configuration', 'local-') ||
    (tree.has('mlag configuration') && names('interface Vxlan1', 'vxlan source-')) ||
    (line.includes(' secondary') && names('interface nve1', 'source-'))
  );
}

/** `logins` matches the sections that filter SSH. */
export function topologyRules(logins: RegExp): TopologyRules {
  return {
    filtersIn,
    carriedBy,
    isShared,
    services: bundleServices,
    loginFilters(tree) {
      const filters = sectionsIn(tree, logins).flatMap((section) => filtersIn(section, tree));
      return [...new Map(filters.map((filter) => [filter.name, filter])).values()];
    },
    users: (tree) =>
      sectionsIn(tree, /^username \S+$/)
        .filter(({ kind }) => kind === 'entry')
        .map(({ key }) => key.slice('username '.length)),
  };
}
