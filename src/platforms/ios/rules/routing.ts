import { nodeAt } from '../../../tree/node.ts';
import { enabled, numbers } from '../../cisco/rules/idioms.ts';
import {
  activeForIpv4,
  BGP_PROCESS,
  DISTANCE,
  EXCHANGE,
  neighborLines,
  NEXT_HOP,
  OSPF,
  REDISTRIBUTE,
  REDISTRIBUTE_INTO_OSPF,
  ROUTE,
  routeTargets,
  SESSION,
} from '../../cisco/rules/routing.ts';
import { rebuiltNeighbors } from '../../text/neighbors.ts';
import {
  asRule,
  behind,
  type Context,
  type Line,
  each,
  line,
  type Rule,
  type RuleOptions,
  type Rules,
  section,
} from '../../text/rule.ts';
import { isRouter } from './interfaces.ts';

const FAMILY = { exit: 'exit-address-family', weight: 70 } as const;
const IPV4_UNICAST = 'address-family ipv4';

const VRF_POLICY: Rules = [
  ...routeTargets('[stitching]'),
  '(import|export) map = <word>',
  'maximum routes = <text>',
];

const VRF: Rules = [
  'description = <text>',
  line('rd = <word>', {
    weight: 10,
    no: 'line',
    change: 'remove-first',
    clears: /^(?:route-target|address-family) /,
  }),
  ...VRF_POLICY,
  section('address-family (ipv4|ipv6) ~[unicast]', FAMILY, VRF_POLICY),
];

const VRF_OPTIONS: RuleOptions = {
  topic: 'vrfs',
  weight: 28,
  // The management VRF is built in.
  kind: ({ args: [name = ''] }) => (/^Mgmt-(?:intf|vrf)$/.test(name) ? 'implied' : 'entry'),
};

function session(options: RuleOptions = {}): Rules {
  return [
    ...each({ member: 'defines' }, [
      line('peer-group', { weight: 10 }),
      line('remote-as = <asn>', { weight: 20, ...options }),
      line('peer-group = <word>', { weight: 25, no: 'line' }),
      line('inherit peer-session = <word>', { weight: 25, no: 'line', change: 'remove-first' }),
    ]),
    ...SESSION,
    'ttl-security hops = <int>',
    'fall-over = [<text>]',
  ];
}

/** The kind that stays is never turned off, since routes without their targets leave every VRF. */
function changeCommunities(from: Line, to: Line): string[] {
  if (to.value === 'both') return [to.text];
  if (from.value !== 'both') return [`no ${from.text}`, to.text];
  return [`no ${to.key} ${to.value === 'extended' ? 'standard' : 'extended'}`];
}

const POLICY: Rules = [
  ...EXCHANGE,
  line('send-community = [~standard|extended|both]', {
    no: 'line',
    change: changeCommunities,
    // Activating a neighbour for a VPN family adds the line.
    generated: ({ value }, { path }) =>
      value === 'extended' && path.some((key) => key.startsWith('address-family vpnv')),
  }),
  line('inherit peer-policy = <word>', { no: 'line', change: 'remove-first' }),
  'remove-private-as = [<text>]',
];

const ROUTES: Rules = [
  line('network / <announced> = {route-map <word>|backdoor}', { weight: 60 }),
  'aggregate-address <network> = [<text>]',
  line('maximum-paths [ibgp|eibgp] = <int>', { default: '1' }),
  'distance bgp = <int> <int> <int>',
  '(default-information originate|auto-summary|synchronization)',
  ...REDISTRIBUTE,
];

/** Releases differ in whether an IPv6 peer starts active for IPv4, so a new one is told either way. */
function activeByDefault(written: Line, context: Context): boolean | undefined {
  const { live, path } = context;
  if (!written.args[0]?.includes(':')) return activeForIpv4(written, context);
  return live && !nodeAt(live, path.slice(0, 2)) ? undefined : false;
}

function family(pattern: string, activation: RuleOptions): Rule {
  return section(pattern, { ...FAMILY, kind: 'implied' }, [
    // Most of a neighbour's policy is refused until it is active.
    ...neighborLines('outer', [line('activate', { ...activation, weight: 10 }), ...POLICY]),
    ...ROUTES,
  ]);
}

/** Outside any address family these lines mean IPv4 unicast, and older releases print them so. */
const IN_IPV4_UNICAST: Rules = [
  ...behind('neighbor <host>', ['activate', ...POLICY]),
  ...ROUTES,
].map((rule) =>
  line(asRule(rule).pattern.replace(' / ', ' '), { rewrite: ({ text }) => [[IPV4_UNICAST, text]] }),
);

const BGP: Rules = [
  ...each({ weight: 5 }, [
    'bgp (router-id|cluster-id) = <text>',
    ...enabled(
      'bgp default ipv4-unicast',
      'bgp (fast-external-fallover|client-to-client reflection)',
    ),
    line('bgp log-neighbor-changes', { generated: true }),
    line('timers bgp = <int> <int> [<int>]', { default: '60 180' }),
    ...numbers({ 'bgp default local-preference': 100 }),
    'bgp (always-compare-med|deterministic-med|graceful-restart)',
  ]),
  line('bgp listen range <prefix> = peer-group <word>', {
    no: 'line',
    change: 'remove-first',
    weight: 60,
  }),
  section('template peer-session <word>', { kind: 'entry', exit: 'exit-peer-session', weight: 8 }, [
    'remote-as = <asn>',
    ...SESSION,
  ]),
  section(
    'template peer-policy <word>',
    { kind: 'entry', exit: 'exit-peer-policy', weight: 8 },
    POLICY,
  ),
  ...neighborLines('part', session()),
  ...IN_IPV4_UNICAST,
  family('address-family ipv4 ~[unicast]', { default: activeByDefault, no: 'default' }),
  family(
    'address-family ((ipv6|vpnv4|vpnv6) ~[unicast]|(ipv4|ipv6) (multicast|mdt|mvpn)|l2vpn (evpn|vpls))',
    {},
  ),
  section(
    'address-family (ipv4|ipv6) ~[unicast] vrf <word>',
    { ...FAMILY, rebuilds: rebuiltNeighbors },
    [
      ...neighborLines('part', [
        ...session({
          implies: ({ args: [peer = ''] }) =>
            /[.:]/.test(peer) ? [`neighbor ${peer} activate`] : [],
        }),
        line('activate', { weight: 45 }),
        ...POLICY,
      ]),
      'bgp router-id = <text>',
      ...ROUTES,
    ],
  ),
];

/** A new list takes the place of the old, so routes never pass unfiltered. */
const FILTERS: Rules = ['distribute-list =([prefix|route-map] <word>) (in|out) [<interface>]'];

export const ROUTING: Rules = [
  ...each({ weight: 5, neverRemoved: true }, [
    // A router routes unasked, and a switch does not.
    line('ip routing', {
      default: ({ negated }, { tree, live = tree }) => negated || isRouter(live),
    }),
    'ipv6 unicast-routing',
  ]),
  section('(vrf definition|ip vrf) <word>', VRF_OPTIONS, VRF),
  line(
    `(ip|ipv6) route [vrf <word>] <network> (${NEXT_HOP} [global]|dhcp) ={${DISTANCE}|tag <int>|permanent|name <word>|track <int>}`,
    ROUTE,
  ),
  'ip default-gateway = <ipv4>',
  section('router ospf <int> [vrf <word>]', { topic: 'ospf', weight: 55 }, [
    line('network <wildcarded> = area <area>', { no: 'line', change: 'remove-first', weight: 60 }),
    line('log-adjacency-changes = [detail]', { default: true }),
    ...numbers({ 'maximum-paths': 4, distance: 110 }),
    ...FILTERS,
    ...REDISTRIBUTE_INTO_OSPF,
    ...OSPF,
  ]),
  section('router eigrp <int>', { weight: 55 }, [
    'network <text>',
    'eigrp router-id = <ipv4>',
    ...FILTERS,
    ...OSPF,
  ]),
  section('router bgp =<asn>', { ...BGP_PROCESS, rebuilds: rebuiltNeighbors }, BGP),
];
