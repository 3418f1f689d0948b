import { subnetOf } from '../../../shared/addresses.ts';
import { type Node, textOf } from '../../../tree/node.ts';
import type { DeclaredService } from '../../health.ts';
import { termsOf } from '../../text/sections.ts';
import { type TopologyInterface, workingIn } from '../../topology.ts';
import { at, entriesIn } from '../nodes.ts';
import { adjacenciesIn } from './igp.ts';
import { BFD, type Instance, linesAfter, linesIn, nodesOf } from './statements.ts';

const FRAMING = /^(?:family \S+ )?mtu |^(?:vlan-id|vlan-tags|encapsulation) /;
const BGP_TERMS =
  'peer-as local-as authentication-key authentication-key-chain authentication-algorithm multihop ttl local-address';

export function servicesOf(
  root: Node,
  instances: readonly Instance[],
  interfaces: readonly TopologyInterface[],
): DeclaredService[] {
  const works = workingIn(interfaces);
  const ports = interfaces.map((port) => ({ ...port, enabled: works(port.name) }));
  return [
    ...ports.flatMap((port) => servicesOn(port, root, works)),
    ...instances.flatMap((instance) => [
      ...sessionsIn(instance, root),
      ...adjacenciesIn(instance, root, ports),
      ...watchedRoutesIn(instance),
    ]),
  ];
}

function servicesOn(
  { name, enabled, addresses, vrf, carriedBy = [] }: TopologyInterface,
  root: Node,
  works: (name: string) => boolean,
): DeclaredService[] {
  const { port, unit } = nodesOf(name, root);
  const lines = linesIn(unit ?? port);
  // A unit runs with its port's MTU.
  const framing = [...lines, `mtu ${at(port, 'mtu')?.value ?? 'default'}`];
  const terms = termsOf([...addresses.map(subnetOf), ...framing.filter((it) => FRAMING.test(it))]);
  const bundling = linesAfter('aggregated-ether-options', lines);
  const mode = bundling.some((line) => line.startsWith('lacp')) ? 'lacp' : 'static';
  const members = /^ae\d+$/.test(name) ? carriedBy : [];
  const groups = lines.flatMap(
    (line) => /^family .* vrrp-(?:inet6-)?group (\d+)/.exec(line)?.[1] ?? [],
  );
  return [
    { kind: 'link', name, interface: name, enabled, terms },
    ...members.map((member): DeclaredService => {
      return {
        kind: 'member',
        name,
        interface: member,
        enabled: enabled && works(member),
        terms: mode,
      };
    }),
    ...[...new Set(groups)].map((group): DeclaredService => {
      return { kind: 'fhrp', name: group, interface: name, vrf, enabled };
    }),
    ...linesAfter('bfd-liveness-detection neighbor', bundling).map((peer) =>
      bfdWith(peer, enabled),
    ),
  ];
}

/** Junos does not say in which instance a BFD session runs. */
function bfdWith(name: string, enabled: boolean): DeclaredService {
  return { kind: 'bfd', name, enabled };
}

function sessionsIn([vrf, node]: Instance, root: Node): DeclaredService[] {
  const bgp = at(node, 'protocols', 'bgp');
  const [as] = [node, root].flatMap((it) => at(it, 'routing-options', 'autonomous-system') ?? []);
  return entriesIn(bgp, 'group').flatMap(([, group]) =>
    entriesIn(group, 'neighbor').flatMap(([name, neighbor]): DeclaredService[] => {
      const setting = (key: string): Node | undefined =>
        at(neighbor, key) ?? at(group, key) ?? at(bgp, key);
      const enabled = !setting('shutdown') && !setting('disable');
      const agreed = BGP_TERMS.split(' ').flatMap((key) => setting(key) ?? []);
      const terms = termsOf([
        `as ${as?.value}`,
        ...(setting('type')?.value === 'internal' ? ['internal'] : []),
        ...agreed.map((it) => [textOf(it), ...linesIn(it)].join(' ')),
      ]);
      const session: DeclaredService = { kind: 'bgp', name, vrf, enabled, terms };
      return setting('bfd-liveness-detection') ? [session, bfdWith(name, enabled)] : [session];
    }),
  );
}

function watchedRoutesIn([, node]: Instance): DeclaredService[] {
  const options = at(node, 'routing-options');
  return [options, ...entriesIn(options, 'rib').map(([, rib]) => rib)]
    .flatMap((table) => entriesIn(at(table, 'static'), 'route'))
    .map(([, route]) => linesIn(route))
    .filter((lines) => lines.some((line) => BFD.test(line)))
    .flatMap((lines) => lines.flatMap((line) => /^\S*next-hop (\S+)/.exec(line)?.[1] ?? []))
    .map((peer) => bfdWith(peer, true));
}
