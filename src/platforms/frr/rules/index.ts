import { each, line, type Rules, section } from '../../text/rule.ts';
import { BFD } from './bfd.ts';
import { BGP } from './bgp.ts';
import { INTERFACE } from './interfaces.ts';
import { OSPF } from './ospf.ts';
import { POLICY } from './policy.ts';
import { clashingRoutes, ROUTES } from './routes.ts';

const LEVEL =
  '(~debugging|emergencies|alerts|critical|errors|warnings|notifications|informational)';

const SYSTEM: Rules = [
  // vtysh prints these by itself. It takes the names from Linux, and forgets others when it ends.
  ...each({ ignored: true }, [
    'frr version = <text>',
    'hostname = <word>',
    'domainname = <word>',
    'service integrated-vtysh-config',
  ]),
  line('frr defaults = (traditional|datacenter)', {
    default: 'traditional',
    no: 'default',
    weight: 0,
  }),
  line('(ip|ipv6) forwarding', { default: true, generated: true }),
  `log (syslog|stdout) = [${LEVEL}]`,
  `log (file|filtered-file) = <word> [${LEVEL}]`,
  line('log facility = <word>', { default: 'daemon' }),
  line('log timestamp precision = <int>', { default: '0' }),
  'log (record-priority|commands|immediate-mode)',
  line('log unique-id', { default: true }),
  'log <text>',
  line('debug bgp updates', { rewrite: ({ text }) => [`${text} in`, `${text} out`] }),
  line('bgp route-map delay-timer = <int>', { default: '5', no: 'line' }),
  'service (password-encryption|advanced-vty)',
  '[enable] password = <text>',
  line('router-id = <ipv4>', { rewrite: ({ text }) => [`ip ${text}`] }),
  section('line vty', { kind: 'implied' }, [
    ...each({ default: '10 0', no: 'default' }, [
      'exec-timeout = <int> +[0]',
      'exec-timeout = <int> <int>',
    ]),
    '[ipv6] access-class = <word>',
    line('login', { default: true }),
  ]),
  section('key chain <word>', { kind: 'entry', weight: 10 }, [
    section('key <int>', { kind: 'entry' }, [
      line('key-string = <text>', { no: 'line' }),
      '(accept-lifetime|send-lifetime|cryptographic-algorithm) = <text>',
    ]),
  ]),
];

const PER_VRF: Rules = [
  ...ROUTES,
  line('(ip|ipv6) router-id = <ip>', { no: 'line' }),
  '(ip|ipv6) nht resolve-via-default',
  '(ip|ipv6) (protocol|nht) <word> = route-map <word>',
  line('vni = <int> [prefix-routes-only]', { no: 'line', change: 'remove-first' }),
];

export const RULES: Rules = [
  ...SYSTEM,
  ...PER_VRF,
  'ip import-table <int> = {~distance ~15|distance <int>|route-map <word>}',
  // Linux makes the VRF; FRR shows it only while it has settings.
  section(
    'vrf <word>',
    { kind: 'implied', exit: 'exit-vrf', topic: 'vrfs', weight: 30, rebuilds: clashingRoutes },
    PER_VRF,
  ),
  ...POLICY,
  INTERFACE,
  BFD,
  ...OSPF,
  ...BGP,
];
