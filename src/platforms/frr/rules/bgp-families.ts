import {
  asRule,
  behind,
  each,
  type Line,
  line,
  type Rule,
  type Rules,
  section,
} from '../../text/rule.ts';
import { activeByDefault, IPV4_UNICAST } from './activation.ts';

const L2VPN_EVPN = 'address-family l2vpn evpn';

const NEIGHBOR: Rules = [
  '(route-map|prefix-list|filter-list|distribute-list) =<word> (in|out)',
  line('send-community ~[both|all]', { default: true }),
  line('send-community (standard|extended|large)', { default: true }),
  'allowas-in = [~3|<int>|origin]',
  'maximum-prefix = <int> [~75|<int>] [warning-only|restart <int>] [force]',
  line('(maximum-prefix-out|weight) = <int>'),
  'default-originate = [route-map <word>]',
  line('unsuppress-map = <word>', { no: 'line' }),
  'next-hop-self [force]',
  line('next-hop-self all', {
    rewrite: ({ args: [peer] }) => [`neighbor ${peer} next-hop-self force`],
  }),
  line('capability orf prefix-list = (both|send|receive)', { no: 'line', change: 'remove-first' }),
  line('advertise-map = <word> (exist-map|non-exist-map) <word>', { no: 'line' }),
  'soft-reconfiguration inbound',
  line('remove-private-AS = [all] [replace-AS]', { no: 'line', change: 'remove-first' }),
  line('attribute-unchanged', { rewrite: ({ text }) => [`${text} as-path next-hop med`] }),
  line('attribute-unchanged = {as-path|next-hop|med}', {
    change: 'remove-first',
    default: (_line, { path }) => path.at(-1) === L2VPN_EVPN && 'next-hop',
  }),
  '(route-reflector-client|route-server-client|as-override|addpath-tx-all-paths)',
];

function neighbors(rules: Rules): Rule[] {
  return behind('neighbor <host> /', each({ member: 'outer' }, rules));
}

function neighborLines(activation: Pick<Rule, 'alwaysInTree'>): Rules {
  return neighbors([
    line('activate', { ...activation, default: activeByDefault, weight: 60 }),
    ...NEIGHBOR,
  ]);
}

const ROUTING: Rules = [
  'network / (<prefix>|<classful>) = {route-map <word>|backdoor}',
  line(
    'aggregate-address <prefix> = {as-set|summary-only|route-map <word>|origin <word>|matching-MED-only|suppress-map <word>}',
    { change: 'remove-first' },
  ),
  line('redistribute (ospf|table) <int> = {metric <int>|route-map <word>}', {
    change: 'remove-first',
  }),
  line('redistribute <word> = {metric <int>|route-map <word>}', { change: 'remove-first' }),
  line('maximum-paths [ibgp] = <int>', { default: '256' }),
  line('distance =<int> <prefix>', { no: 'line' }),
  line('table-map = <word>', { no: 'line' }),
  line('distance bgp = <int> <int> <int>', { default: '20 200 200' }),
  'bgp dampening = [~15 ~750 ~2000 ~60|<text>]',
];

const VPN: Rules = [
  '(rd|label|nexthop) vpn export = <word>',
  'rt vpn (import|export) = <targets>',
  // FRR prints equal import and export lists as one line.
  line('(rt|route-target) vpn (import|export|both) <targets>', {
    rewrite: ({ text, args: [targets] }) =>
      directionsOf(text.split(' ')[2]).map((one) => `rt vpn ${one} ${targets}`),
  }),
  'route-map vpn (import|export) = <word>',
  '(import|export) vpn',
  'import vrf route-map = <word>',
  'import vrf <word>',
];

const ROUTE_TARGETS: Rules = [
  line('rd = <word>', { no: 'line' }),
  'route-target (import|export) <word>',
  line('route-target (import|export|both) <text>', { rewrite: oneTargetEach }),
];

function directionsOf(word = ''): string[] {
  return word === 'both' ? ['import', 'export'] : [word];
}

function oneTargetEach({ text }: Line): string[] {
  const [, direction, ...targets] = text.split(' ');
  return directionsOf(direction).flatMap((one) =>
    targets.map((target) => `route-target ${one} ${target}`),
  );
}

const EVPN: Rules = [
  line('advertise-all-vni', { weight: 10 }),
  '(advertise-svi-ip|advertise-default-gw)',
  'advertise (ipv4|ipv6) unicast = [route-map <word>]',
  'default-originate (ipv4|ipv6)',
  line('flooding = (disable|head-end-replication)', {
    default: 'head-end-replication',
    no: 'line',
  }),
  ...ROUTE_TARGETS,
  section('vni <int>', { kind: 'entry', exit: 'exit-vni' }, [
    ...ROUTE_TARGETS,
    '(advertise-svi-ip|advertise-default-gw|advertise-subnet)',
  ]),
];

function family(pattern: string, rules: Rules): Rule {
  const options = { kind: 'implied', exit: 'exit-address-family', weight: 70 } as const;
  return section(pattern, options, [...rules, ...neighbors([line('<text>', { asText: true })])]);
}

export const FAMILIES: Rules = [
  family('address-family ipv4 +[unicast]', [
    ...neighborLines({ alwaysInTree: true }),
    ...ROUTING,
    ...VPN,
  ]),
  family('address-family ipv6 +[unicast]', [...neighborLines({}), ...ROUTING, ...VPN]),
  family('address-family (ipv4|ipv6) (multicast|vpn|labeled-unicast|flowspec)', [
    ...neighborLines({}),
    ...ROUTING,
  ]),
  family(L2VPN_EVPN, [...neighborLines({}), ...EVPN]),
];

/** Outside any address family, these lines mean IPv4 unicast. */
export const IN_IPV4_UNICAST: Rules = [...neighborLines({}), ...ROUTING].map((rule) =>
  line(asRule(rule).pattern.replace(' / ', ' '), { rewrite: ({ text }) => [[IPV4_UNICAST, text]] }),
);
