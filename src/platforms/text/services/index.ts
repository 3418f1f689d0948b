import { subnetOf } from '../../../shared/addresses.ts';
import { EMPTY, textOf, type Tree } from '../../../tree/node.ts';
import type { DeclaredService } from '../../health.ts';
import { type TopologyInterface, workingIn } from '../../topology.ts';
import { isOn } from '../draft.ts';
import { sectionsIn, settingsIn, termsOf, vrfIn } from '../sections.ts';
import { bgpServices } from './bgp.ts';
import { igpServices } from './igp.ts';

/** What the lines that all Cisco-like platforms share ask to be up. */
export function servicesOf(
  tree: Tree,
  interfaces: readonly TopologyInterface[],
): DeclaredService[] {
  const works = workingIn(interfaces);
  const ports = interfaces.map((port) => ({ ...port, enabled: works(port.name) }));
  return [
    ...ports.flatMap((port) => {
      const lines = tree.get(`interface ${port.name}`)?.children ?? EMPTY;
      return [link(port, lines), ...firstHopGroups(port, lines)];
    }),
    ...bgpServices(tree),
    ...igpServices(tree, ports),
    ...bfdPeers(tree),
  ];
}

function link({ name, enabled, addresses }: TopologyInterface, lines: Tree): DeclaredService {
  const framing = settingsIn(lines.values()).filter((line) =>
    /^(?:(?:ip |ipv6 |l2 )?mtu|encapsulation) /.test(line),
  );
  const terms = termsOf([...addresses.map(subnetOf), ...framing]);
  return { kind: 'link', name, interface: name, enabled, terms };
}

/** A group is a section on some platforms, and a run of lines on others. */
function firstHopGroups(port: TopologyInterface, lines: Tree): DeclaredService[] {
  const groups = new Map<string, boolean>();
  for (const node of sectionsIn(lines, /^(?:standby|hsrp|vrrp) \d/)) {
    const [, name = '', setting = ''] = textOf(node).split(' ');
    const isShut = /^(?:shutdown|disabled)$/.test(setting) || isOn(node.children.get('shutdown'));
    groups.set(name, (groups.get(name) ?? port.enabled) && !isShut);
  }
  const { vrf } = port;
  return [...groups].map(([name, enabled]) => ({
    kind: 'fhrp',
    name,
    interface: port.name,
    vrf,
    enabled,
  }));
}

function bfdPeers(tree: Tree): DeclaredService[] {
  return sectionsIn(tree.get('bfd')?.children ?? EMPTY, /^peer /).map(({ key, children }) => ({
    kind: 'bfd',
    name: key.split(' ')[1],
    interface: / interface (\S+)/.exec(key)?.[1],
    vrf: vrfIn(key),
    enabled: !isOn(children.get('shutdown')),
  }));
}
