import { subnetOf, versionOf } from '../../../shared/addresses.ts';
import type { Node } from '../../../tree/node.ts';
import type { DeclaredService } from '../../health.ts';
import { termsOf } from '../../text/sections.ts';
import type { TopologyInterface } from '../../topology.ts';
import { at } from '../nodes.ts';
import { BFD, type Instance, linesAfter, linesIn, nodesOf } from './statements.ts';

const OSPF_TERMS = /^(?:(?:hello|dead)-interval|interface-type|authentication|ipsec-sa)\b/;
const ISIS_TERMS =
  /^(?:point-to-point|level \d (?:disable|(?:hello-)?authentication|hello-interval|hold-time))/;

const IGPS = [
  { kind: 'ospf', keyword: 'ospf', family: 'family inet', agreed: OSPF_TERMS },
  { kind: 'ospfv3', keyword: 'ospf3', family: 'family inet6', agreed: OSPF_TERMS },
  { kind: 'isis', keyword: 'isis', family: 'family iso', agreed: ISIS_TERMS },
] as const;

/** The realm and area, if the protocol has them, and the interface. */
const TAKES_PART = /^((?:realm \S+ )?area \S+ )?interface (\S+)/;

/** OSPF, OSPFv3 and IS-IS on each interface that takes part, and BFD where it watches them. */
export function adjacenciesIn(
  [vrf, node]: Instance,
  root: Node,
  ports: readonly TopologyInterface[],
): DeclaredService[] {
  return IGPS.flatMap(({ kind, keyword, family, agreed }) => {
    const lines = linesIn(at(node, 'protocols', keyword));
    const places = new Map(
      lines.flatMap((line) => {
        const [place, area = '', name = ''] = TAKES_PART.exec(line) ?? [];
        return place ? [[place, { area, name: /\.|^all$/.test(name) ? name : `${name}.0` }]] : [];
      }),
    );
    const named = new Set([...places.values()].map(({ name }) => name));
    const others = ports
      .filter(
        (it) => it.vrf === vrf && !named.has(it.name) && at(nodesOf(it.name, root).unit, family),
      )
      .map(({ name }) => name);

    return [...places].flatMap(([place, { area, name: written }]) => {
      const own = linesAfter(place, lines);
      const isOff =
        lines.includes('disable') || own.some((it) => /^(?:disable|passive)\b/.test(it));
      const areaType = linesAfter(area.trim(), lines).flatMap(
        (it) => /^(?:stub|nssa)/.exec(it) ?? [],
      );
      const shared = [
        area.trim(),
        ...areaType,
        ...[...lines, ...own].filter((it) => agreed.test(it)),
      ];

      return (written === 'all' ? others : [written]).flatMap((name): DeclaredService[] => {
        const port = ports.find((it) => it.name === name);
        const subnets = port?.addresses.filter((it) => kind !== 'ospfv3' && versionOf(it) === 4);
        const where = { interface: name, vrf, enabled: !isOff && port?.enabled !== false };
        const terms = termsOf([...(subnets ?? []).map(subnetOf), ...shared.filter(Boolean)]);
        const adjacency = { kind, ...where, terms };
        return own.some((it) => BFD.test(it))
          ? [adjacency, { kind: 'bfd', ...where }]
          : [adjacency];
      });
    });
  });
}
