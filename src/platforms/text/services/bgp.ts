import { EMPTY, isVacant, type Node, textOf, type Tree, treeOf } from '../../../tree/node.ts';
import type { DeclaredService } from '../../health.ts';
import { address } from '../arguments.ts';
import { isOn } from '../draft.ts';
import { isPeerGroup } from '../neighbors.ts';
import { sectionsIn, settingsIn, termsOf, vrfIn } from '../sections.ts';

const AGREED =
  /^(?:remote-as|local-as|password|ao|ttl|ttl-security|ebgp-multihop|update-source|bgp confederation identifier) |^ebgp-multihop$/;
const INHERITS = /^(?:peer[- ]group|inherit (peer|peer-session)) (\S+)$/;
const USES_BFD = /^(?:fall-over )?bfd\b/;

/** The sessions of every BGP process, and BFD where it watches one. */
export function bgpServices(tree: Tree): DeclaredService[] {
  return sectionsIn(tree, /^router bgp\b/).flatMap((bgp) => sessionsIn([bgp], tree, bgp.value));
}

/** Neighbours stand in the process itself, or in its sections for a VRF. Inner scopes come first. */
function sessionsIn(scopes: readonly [Node, ...Node[]], tree: Tree, as = ''): DeclaredService[] {
  const [scope] = scopes;
  const vrf = vrfIn(scope.key);
  const shared = scopes.flatMap(({ children }) => settingsIn(children.values()));
  const isShut = shared.some((line) => /^(?:bgp )?shutdown\b/.test(line));
  const ownTerms = [`as ${as}`, ...shared.filter((line) => AGREED.test(line))];

  const nodes = [...scope.children.values()].flatMap((node) => byPort(node, tree));
  return nodes.flatMap((node) => {
    if (isVacant(node) || !isOn(node)) return [];
    if (/^(?:address-family .*)?vrf /.test(node.key)) {
      return sessionsIn([node, ...scopes], tree, as);
    }
    const name = /^neighbor (\S+)$/.exec(node.key)?.[1];
    if (name === undefined || node.kind === 'implied' || isPeerGroup(node)) return [];
    // A prefix stands for whoever calls from it.
    if (address(name.replace(/\/\d+$/, '')) && !address(name)) return [];

    const settings = settingsIn(inherited(node, scopes).values());
    const enabled = !isShut && !settings.some((line) => /^shutdown\b/.test(line));
    const port = address(name) ? undefined : name;
    const terms = termsOf([...ownTerms, ...settings.filter((line) => AGREED.test(line))]);
    const session: DeclaredService = { kind: 'bgp', name, interface: port, vrf, enabled, terms };
    if (!settings.some((line) => USES_BFD.test(line))) return session;
    return [session, { kind: 'bfd', name: port ? undefined : name, interface: port, vrf, enabled }];
  });
}

/** Sessions over link-local addresses, however they are written, as neighbours named for their ports. */
function byPort(node: Node, tree: Tree): Node[] {
  const neighborsOn = (range: string, settings: readonly string[]): Node[] =>
    portsIn(range, tree).map((port) => ({
      key: `neighbor ${port}`,
      children: treeOf(settings.map((key) => ({ key, children: EMPTY }))),
    }));
  const zone = /^neighbor \S+%(\S+)$/.exec(node.key)?.[1];
  if (!zone && node.key !== 'neighbor interface') return [node];
  const lines = settingsIn(node.children.values()).map((line) => line.replace(`${node.key} `, ''));
  if (zone) return neighborsOn(zone, lines);
  return lines.flatMap((line) => {
    const [range = ''] = line.split(' ');
    return neighborsOn(range, line.match(/(?:peer-group|remote-as) \S+/g) ?? []);
  });
}

/** The configured interfaces in a range such as `Et1-2,4/1`. */
function portsIn(range: string, tree: Tree): string[] {
  const [kind = ''] = /^[a-z-]*/.exec(range.toLowerCase()) ?? [];
  const parts = [...range.matchAll(/((?:\d+[/.])*)(\d+)(?:-(?:\1)?(\d+))?/g)];
  return sectionsIn(tree, /^interface /).flatMap(({ key }) => {
    const [, name = '', slots, number] =
      /^interface ([a-z-]+((?:\d+[/.])*)(\d+))$/i.exec(key) ?? [];
    const isListed = parts.some(
      ([, stem, first, last = first]) =>
        stem === slots && Number(first) <= Number(number) && Number(number) <= Number(last),
    );
    return isListed && name.toLowerCase().startsWith(kind) ? name : [];
  });
}

/** A neighbour's lines without its name, over those of its peer group and templates. */
function inherited(peer: Node, scopes: readonly Node[], heirs: readonly Node[] = []): Tree {
  const unnamed = (text: string): string => text.replace(`${peer.key} `, '');
  const own = [...peer.children.values()].map((node): [string, Node] => [
    unnamed(node.key),
    { ...node, text: unnamed(textOf(node)) },
  ]);
  const parents = own.flatMap(([, node]) => {
    const [, template, name] = INHERITS.exec(textOf(node)) ?? [];
    if (name === undefined) return [];
    const key = template ? `template ${template} ${name}` : `neighbor ${name}`;
    const parent = scopes.map(({ children }) => children.get(key)).find(Boolean);
    return !parent || heirs.includes(parent)
      ? []
      : [...inherited(parent, scopes, [peer, ...heirs])];
  });
  // A line that says what holds anyway is not printed, so it cannot stand against an inherited one.
  return new Map([...parents, ...own.filter(([, node]) => !node.isDefault)]);
}
