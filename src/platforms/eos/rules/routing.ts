import { alias, enabled, printedUnasked } from '../../cisco/rules/idioms.ts';
import {
  activeForIpv4,
  BGP_PROCESS,
  bothWays,
  DISTANCE,
  EXCHANGE,
  neighborLines,
  NEXT_HOP,
  OSPF,
  REDISTRIBUTE,
  ROUTE,
  SESSION,
} from '../../cisco/rules/routing.ts';
import { isOn } from '../../text/draft.ts';
import { peerGroupOf } from '../../text/neighbors.ts';
import {
  type Context,
  each,
  type Line,
  line,
  type Rule,
  type Rules,
  section,
  type Setting,
} from '../../text/rule.ts';

const NEIGHBOR: Rules = [
  ...each({ member: 'defines' }, [
    line('peer group', { weight: 10 }),
    line('peer group = <word>', { weight: 20 }),
    line('remote-as = <asn>', { weight: 25 }),
  ]),
  line('maximum-routes = <text>', printedUnasked('12000')),
  line('send-community = [<text>]', { change: 'remove-first' }),
  '(bfd|passive)',
  ...SESSION,
  ...EXCHANGE,
];

/** A neighbour follows its peer group, and failing that the process. */
function activeByDefault(written: Line, context: Context): Setting | undefined {
  const { path, find } = context;
  const [neighbor = '', family = ''] = path.slice(-2);
  const process = path.slice(0, -2);
  const group = peerGroupOf(find([...process, neighbor]));
  const inherited =
    group && find([...process, `neighbor ${group}`, family, `neighbor ${group} activate`]);
  if (inherited) return isOn(inherited);
  return family === 'address-family ipv4' && activeForIpv4(written, context);
}

const NETWORKS: Rules = [
  line('network / <network> = [route-map <word>]', { weight: 60 }),
  'aggregate-address <network> = [<text>]',
  ...REDISTRIBUTE,
];

const FAMILY: Rule = section(
  'address-family ((ipv4|ipv6) ~[unicast]|(ipv4|ipv6) (multicast|labeled-unicast)|evpn|vpn-ipv4|vpn-ipv6|rt-membership)',
  { kind: 'implied', weight: 70 },
  [
    // EOS prints the line as it was entered, even where it only repeats the default.
    ...neighborLines('outer', [
      line('activate', { default: activeByDefault, no: 'reset', weight: 60 }),
      ...EXCHANGE,
    ]),
    ...NETWORKS,
  ],
);

const INSTANCE: Rules = [
  ...each({ weight: 5 }, [
    'router-id = <ipv4>',
    'bgp cluster-id = <ipv4>',
    ...enabled('bgp default ipv4-unicast', 'bgp log-neighbor-changes'),
    line('timers bgp = <int> <int>', { default: '60 180' }),
    'maximum-paths = <int> [ecmp <int>]',
    'distance bgp = <text>',
  ]),
  alias('bgp router-id <ipv4>', 'bgp ', ''),
  alias('neighbor <host> peer-group [<word>]', ' peer-group', ' peer group'),
  line('bgp listen range <prefix> = <text>', { no: 'line', change: 'remove-first', weight: 60 }),
  ...neighborLines('part', NEIGHBOR),
  ...NETWORKS,
  FAMILY,
];

const VPN: Rules = [
  line('rd = <word>', { weight: 5 }),
  'route-target (import|export) [evpn|vpn-ipv4|vpn-ipv6] <word>',
  line('route-target both [evpn|vpn-ipv4|vpn-ipv6] <word>', { rewrite: bothWays }),
];

const MAC_VRF: Rules = [...VPN, 'redistribute (learned|static|igmp|router-mac|host-route)'];

const BGP: Rules = [
  ...INSTANCE,
  section('vlan <int>', { kind: 'entry', weight: 65 }, MAC_VRF),
  section('vlan-aware-bundle <word>', { kind: 'entry', weight: 65, removeFirst: true }, [
    ...MAC_VRF,
    'vlan = <vlanList>',
  ]),
  section('vrf <word>', { weight: 75 }, [...VPN, ...INSTANCE]),
];

export const ROUTING: Rules = [
  line('(ip routing|ipv6 unicast-routing) [vrf <word>]', { weight: 29, neverRemoved: true }),
  section('vrf instance <word>', { topic: 'vrfs', kind: 'entry', weight: 28 }, [
    'description = <text>',
    'rd = <word>',
  ]),
  alias('vrf definition <word>', 'definition', 'instance'),
  // A session takes effect all at once, so no route is missing in between.
  line(
    `(ip|ipv6) route [vrf <word>] <network> ${NEXT_HOP} ={track bfd|${DISTANCE}|tag <int>|name <word>|metric <int>}`,
    { ...ROUTE, change: 'remove-first' },
  ),
  section('router ospf <int> [vrf <word>]', { topic: 'ospf', weight: 55 }, [
    line('network <wildcarded> = area <area>', { no: 'line', change: 'remove-first', weight: 60 }),
    line('max-lsa = <text>', { default: '12000', no: 'default' }),
    line('log-adjacency-changes = [detail]', { default: true }),
    ...OSPF,
  ]),
  section('router bgp =<asn>', BGP_PROCESS, BGP),
  section('router bfd', { kind: 'implied' }, ['[multihop] interval = <text>']),
];
