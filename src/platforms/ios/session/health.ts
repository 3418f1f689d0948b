import type { Check } from '../../cisco/session/health.ts';
import { text } from '../../cisco/session/tables.ts';

const OSPF_NEIGHBOR = /^(?<name>[\d.]+) +\d+ +(?<state>\w+)\/.* (?<interface>\S+) *$/gm;

/** The brief forms of the first two cut interface names short and leave out a neighbour's VRF. */
export const HEALTH: readonly Check[] = [
  {
    kind: 'link',
    ...text(
      'show interfaces | include line protocol',
      /line protocol is|^$/,
      [/^(?<name>\S+) is (?<status>[^,]+), line protocol is (?<protocol>\w+)/gm],
      ({ name, status, protocol }) => ({ name, state: status === 'up' ? protocol : status }),
    ),
  },
  {
    kind: 'bgp',
    ...text(
      'show bgp all neighbors | include BGP neighbor is|BGP state|Administratively shut|Prefixes Current',
      /BGP state = /,
      [
        /^BGP neighbor is \*?(?<name>[^\s,]+),(?: +vrf (?<vrf>[^\s,]+),)?.*(?<rest>(?:\n +.*)*)/gm,
        /(?:(?<shut>Administratively shut).*\n +)?BGP state = (?<state>\w+)(?<rest>[^]*)/g,
        /Prefixes Current: +\S+ +(?<prefixes>\d+)/g,
      ],
      (row) => ({ ...row, state: row['shut'] ?? row['state'] }),
    ),
  },
  { kind: 'ospf', ...text('show ip ospf neighbor', /^Neighbor ID| FULL\//m, [OSPF_NEIGHBOR]) },
  {
    kind: 'ospfv3',
    when: /^ipv6 router ospf /m,
    ...text('show ipv6 ospf neighbor', /^Neighbor ID|OSPFv3 Router/m, [OSPF_NEIGHBOR]),
  },
  {
    kind: 'ospfv3',
    when: /^router ospfv3 /m,
    ...text('show ospfv3 vrf * neighbor', /^Neighbor ID|OSPFv3 \d/m, [OSPF_NEIGHBOR]),
  },
  {
    kind: 'isis',
    when: /^router isis\b/m,
    ...text('show isis neighbors', /^(?:System Id|Tag \S+:)/m, [
      /^(?<name>\S+)\s+L[12L]+ +(?<interface>\S+) +(?:\S+ +)?(?<state>UP|INIT|DOWN) /gm,
    ]),
  },
  {
    kind: 'bfd',
    when: /\bbfd\b/,
    ...text('show bfd neighbors', /NeighAddr|Sessions$/m, [
      /^(?<name>[\dA-F]*[.:][\dA-F.:]+)\S*\s+\d+\/\d+ +\S+ +(?<state>\w+)(?: +(?<interface>\S+))?/gm,
    ]),
  },
  {
    kind: 'member',
    when: /^ *channel-group /m,
    ...text('show etherchannel summary', /^Group +Port-channel/m, [
      /^\d+\s+(?<name>Po\d+)\(\w+\)(?=.*\()(?<rest>.*(?:\n\s+.*)*)/gm,
      /(?<interface>[A-Z]\S+)\((?<state>\w+)\)/g,
    ]),
  },
  {
    kind: 'fhrp',
    when: /^ *standby /m,
    ...text('show standby brief', /^Interface +Grp/m, [
      /^(?<interface>\S+)\s+(?<name>\d+) +\d+ +(?:P +)?(?<state>\w+)/gm,
    ]),
  },
  {
    kind: 'fhrp',
    when: /^ *vrrp /m,
    ...text('show vrrp brief', /^ *Interface +Grp/m, [
      /^ *(?<interface>[A-Z]\S+)\s+(?<name>\d+) .*? (?<state>master|backup|init|disable)/gim,
    ]),
  },
];
