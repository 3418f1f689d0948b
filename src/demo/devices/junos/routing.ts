import type { Chassis } from '../chassis.ts';
import {
  adjacencyOn,
  fits,
  isCutOff,
  type Network,
  type Peer,
  type Port,
  type Source,
} from '../network.ts';
import { at, type Statement, under } from './statements.ts';

export const first = (node: Statement | undefined, word: string): string | undefined =>
  under(node, word)[0]?.word;

export function unitsOf(port: Statement, root: Statement): Port[] {
  return under(port, 'unit').map((unit) => {
    const name = `${port.word}.${unit.word}`;
    return {
      name,
      description: first(unit, 'description') ?? '',
      up: !at(port, 'disable') && !at(unit, 'disable'),
      addresses: under(unit, 'family').flatMap((it) =>
        under(it, 'address').map(({ word }) => word),
      ),
      vrf:
        under(root, 'routing-instances').find((it) => at(it, 'interface', name))?.word ?? 'default',
    };
  });
}

export function networkOf(root: Statement, chassis: Chassis): Network {
  const ports = under(root, 'interfaces').flatMap((port) => unitsOf(port, root));
  const instances = [root, ...under(root, 'routing-instances')];
  const vrfOf = (instance: Statement): string => (instance === root ? 'default' : instance.word);
  const localAs = first(at(root, 'routing-options'), 'autonomous-system');

  const peerOf = (instance: Statement, group: Statement, peer: Statement): Peer => {
    const levels = [peer, group, at(instance, 'protocols', 'bgp')];
    const chain = (word: string): Statement[] =>
      levels.map((level) => under(level, word)).find(({ length }) => length > 0) ?? [];
    const as = chain('peer-as')[0]?.word ?? localAs ?? '';
    const up = chassis.peers(peer.word, as) && !isCutOff(peer.word, ports);
    return {
      address: peer.word,
      as,
      vrf: vrfOf(instance),
      state: at(peer, 'shutdown') ? 'Idle' : up ? 'Established' : 'Active',
      imports: (prefix) => accepts(root, chain('import'), prefix, 'bgp'),
      exports: (prefix, source) => accepts(root, chain('export'), prefix, source),
    };
  };

  const speakers = under(root, 'protocols', 'ospf', 'area')
    .flatMap((area) => under(area, 'interface'))
    .flatMap((it) => (at(it, 'passive') ? [] : [it.word, `${it.word}.0`]));
  return {
    localAs,
    ports,
    peers: instances.flatMap((instance) =>
      under(instance, 'protocols', 'bgp', 'group').flatMap((group) =>
        under(group, 'neighbor').map((peer) => peerOf(instance, group, peer)),
      ),
    ),
    adjacencies: ports.filter(({ name }) => speakers.includes(name)).flatMap(adjacencyOn),
    statics: instances.flatMap((instance) =>
      [at(instance, 'routing-options'), ...under(instance, 'routing-options', 'rib')]
        .flatMap((table) => under(table, 'static', 'route'))
        .map((route) => ({
          prefix: route.word,
          nextHop: first(route, 'next-hop') ?? first(route, 'qualified-next-hop'),
          vrf: vrfOf(instance),
        })),
    ),
  };
}

/** Runs a chain of policies. What none of them decides is accepted if it came by BGP. */
function accepts(
  root: Statement,
  chain: readonly Statement[],
  prefix: string,
  source: Source,
): boolean {
  let byDefault = source === 'bgp';
  const matches = (from: Statement | undefined): boolean => {
    const isAny = (word: string, test: (it: Statement) => boolean): boolean =>
      under(from, word).length === 0 || under(from, word).some(test);
    return (
      isAny('protocol', ({ word }) => word.replace('direct', 'connected') === source) &&
      isAny(
        'prefix-list',
        ({ word }) => !!at(root, 'policy-options', 'prefix-list', word, prefix),
      ) &&
      isAny('policy', (policy) => accepts(root, [policy], prefix, source)) &&
      isAny('route-filter', (filter) => passesFilter(filter, prefix))
    );
  };
  for (const { word } of chain) {
    const policy = at(root, 'policy-options', 'policy-statement', word);
    for (const term of [...under(policy, 'term'), policy].filter((it) => matches(at(it, 'from')))) {
      const then = at(term, 'then');
      if (at(then, 'default-action')) byDefault = !!at(then, 'default-action', 'accept');
      if (at(then, 'accept') ?? at(then, 'reject')) return !!at(then, 'accept');
      if (at(then, 'next', 'policy')) break;
    }
  }
  return byDefault;
}

function passesFilter(filter: Statement, prefix: string): boolean {
  return under(filter).some((type) => {
    const [most, least] = (under(type)[0]?.word.match(/\d+/g) ?? []).toReversed();
    return fits(prefix, filter.word, least, type.word === 'orlonger' ? '128' : most);
  });
}
