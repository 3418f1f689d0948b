import type { Tree } from '../../../tree/node.ts';
import { alias, enabled, numbers, oneByOne, onWith } from '../../cisco/rules/idioms.ts';
import { EXACTLY, SERVER_GROUP, spanningTree } from '../../cisco/rules/system.ts';
import { DELIMITED, until } from '../../text/blocks.ts';
import { isOn } from '../../text/draft.ts';
import {
  behind,
  each,
  type Line,
  line,
  type RuleOptions,
  type Rules,
  section,
} from '../../text/rule.ts';

const CERTIFICATES: Rules = [
  line('certificate [ca|self-signed|rollover] <word>', { block: until('quit', { trim: true }) }),
];

const GENERATED: Rules = [
  ...each({ ignored: true }, [
    'version = <word>',
    '(boot-start-marker|boot-end-marker)',
    'ntp clock-period = <int>',
  ]),
  ...each({ generated: true }, [
    'license udi = <text>',
    'memory free low-watermark processor = <int>',
    'diagnostic bootup level = <word>',
    'multilink bundle-name = <word>',
    'switch <int> provision = <word>',
    '(spanning-tree extend system-id|ip forward-protocol nd|aaa session-id common)',
    section('crypto pki trustpoint <ownTrustpoint>', {}, []),
    section('crypto pki certificate chain <ownTrustpoint>', {}, CERTIFICATES),
  ]),
  ...each({ kind: 'implied' }, [
    section('control-plane', {}, [
      line('service-policy (input|output) = <word>', { no: 'line', change: 'remove-first' }),
    ]),
    section('redundancy', {}, ['mode = <word>']),
  ]),
];

/** An account keeps its privilege unless told, and cannot swap a password for a secret. */
function changeUser(from: Line, to: Line): string[] {
  const kindOf = ({ text }: Line): string | undefined => / (secret|password) /.exec(text)?.[1];
  if (kindOf(from) !== kindOf(to)) return [`no ${from.key}`, to.text];
  const demoted = from.value?.startsWith('privilege') && !to.value?.startsWith('privilege');
  return [demoted ? `${to.key} privilege 1${to.text.slice(to.key.length)}` : to.text];
}

const SERVER: Rules = [
  'address = (ipv4|ipv6) <text>',
  '[pac] key = ~[0] <text>',
  '(timeout|port|retransmit) = <int>',
  'single-connection',
];

const AAA: Rules = [
  line('aaa new-model', { weight: 5 }),
  line('enable ^[algorithm-type <word>] (secret|password) [level <int>] = ~[0] <text>', {
    no: 'key',
    weight: 15,
  }),
  ...behind('username <word> /', [
    line(
      '= [~(privilege 1)|privilege <int>] [view <word>] (^[algorithm-type <word>] (secret|password) ~[0] <text>|nopassword)',
      { member: 'defines', weight: 15, change: changeUser },
    ),
    line('<text>', { member: 'part', asText: true }),
  ]),
  section('(tacacs|radius) server <word>', { kind: 'entry', weight: 20 }, SERVER),
  line('(tacacs-server|radius-server) host <host> = [<text>]', { weight: 21 }),
  section('aaa group server (tacacs+|radius) <word>', SERVER_GROUP, [
    'server [name] <host>',
    'server-private <host> = [<text>]',
    'ip vrf forwarding = <word>',
    'ip (tacacs|radius) source-interface = <interface>',
  ]),
  'ip (tacacs|radius|ssh|ftp|tftp) source-interface = <interface>',
  ...enabled('aaa authorization config-commands'),
];

const SNMP_TRAPS = ['authentication', 'linkdown', 'linkup', 'coldstart', 'warmstart'];

function eachTrap({ args: [named] }: Line): string[] {
  const traps = named ? named.split(' ') : SNMP_TRAPS;
  return traps.map((trap) => `snmp-server enable traps snmp ${trap}`);
}

const MONITORING: Rules = [
  ...behind('logging', [
    line('host [ipv6] <host> [vrf <word>] = [~(transport udp [port 514])|<text>]', {
      change: 'remove-first',
      no: 'line',
    }),
    line('<ip>', { rewrite: ({ args }) => [`logging host ${args[0]}`] }),
    line('trap = <level>', onWith('informational')),
    line('(console|monitor) = <level>', onWith('debugging')),
    line('buffered = [<int>] [~debugging|<level>]', { default: () => undefined, no: 'reset' }),
    line('facility = <word>', { default: 'local7' }),
    'source-interface =<interface> [vrf <word>]',
    ...enabled('on'),
  ]),
  ...behind('snmp-server', [
    'community <secret> = [view <word>] (+[RO]|RW) [ipv6 <word>] [<word>]',
    line(
      'host / <host> [vrf <word>] [~traps|informs] [~(version 1)|version (2c|3)] <text>',
      EXACTLY,
    ),
    // The device gathers these on one line, in an order of its own.
    `enable traps snmp (${SNMP_TRAPS.join('|')})`,
    line(`enable traps snmp {${SNMP_TRAPS.join('|')}}`, { rewrite: eachTrap }),
    '(trap-source|source-interface (traps|informs)) = <interface>',
    line('user <word> <word> v3 = [<text>]', {
      warning:
        'IOS never shows an SNMPv3 user, so netkeel cannot verify this line and will undo the change. Set the user on the device.',
    }),
  ]),
];

/** `aaa new-model` drops `login` and `login local`, and refuses them from then on. */
function usesAaa(tree: Tree): boolean {
  return isOn(tree.get('aaa new-model'));
}

const TERMINAL: RuleOptions = {
  kind: 'implied',
  weight: 88,
  inherits: (_from, _to, { tree }) => (usesAaa(tree) ? ['login'] : []),
};

const LINE: Rules = [
  line('exec-timeout = <int> +[0]', onWith('10 0')),
  line('exec-timeout = <int> <int>', onWith('10 0')),
  '[ipv6] access-class =<word> (in|out) =[vrf-also]',
  line('password = ~[0] <text>', { weight: 20 }),
  line('login authentication = <word>', { default: 'default', no: 'default' }),
  line('login = [local]', {
    default: ({ value, negated }, { tree, path: [name = ''] }) =>
      usesAaa(tree) ? (value ?? !negated) : name.includes('vty'),
    no: 'default',
  }),
  line('transport (input|output|preferred) = <transports>', { no: 'reset' }),
  ...numbers({ 'privilege level': 1, length: 24, width: 80, 'history size': 10 }),
  '(stopbits|speed|session-timeout|rotary) = <text>',
  '(authorization|accounting) (exec|commands <int>) = <word>',
  'logging synchronous',
  ...enabled('exec'),
];

const MAX_LINE = 2047;

/** The device joins and splits ranges of lines as their settings agree, so each stands alone. */
function eachLine({ args }: Line): string[] {
  const [first = 0, last = 0] = args.map(Number).sort((one, other) => one - other);
  const length = Math.min(last - first, MAX_LINE) + 1;
  return Array.from({ length }, (_, step) => `line vty ${first + step}`);
}

const LINES: Rules = [
  section('line vty <int>', { ...TERMINAL, runs: true }, LINE),
  line('line vty <int> <int>', { rewrite: eachLine }),
  section('line (con|aux) <int>', TERMINAL, LINE),
  alias('line console 0', 'console', 'con'),
];

const NAMES: Rules = [
  'ip domain name [vrf <word>] = <word>',
  'ip domain list [vrf <word>] <word>',
  ...enabled('ip domain lookup'),
  alias('ip (domain-name <text>|domain-list <text>|domain-lookup)', 'domain-', 'domain '),
  ...oneByOne('ip name-server / [vrf <word>] <ip>'),
];

export const IOS_SYSTEM: Rules = [
  ...GENERATED,
  ...AAA,
  ...each({ topic: 'monitoring' }, MONITORING),
  ...each({ topic: 'dns' }, NAMES),
  ...each({ topic: 'ntp' }, [
    line(
      'ntp (server|peer) / [vrf <word>] <host> = {key <int>|prefer|source <interface>|version <int>|minpoll <int>|maxpoll <int>|burst|iburst}',
      { change: 'remove-first' },
    ),
    'ntp source = <interface>',
    line('ntp access-group [ipv4|ipv6] (peer|serve|serve-only|query-only) = <word> [kod]', {
      no: 'line',
    }),
    'ntp trusted-key <int>',
  ]),
  ...LINES,
  line('banner (motd|login|exec|incoming|slip-ppp|prompt-timeout|config-save) = [<text>]', {
    block: DELIMITED,
  }),
  line('macro name <word>', { block: until('@') }),
  section('crypto pki certificate chain <word>', { kind: 'entry' }, CERTIFICATES),
  section('archive', {}, [
    '(path|maximum|time-period) = <word>',
    'write-memory',
    section('log config', {}, ['(logging enable|hidekeys)', 'logging size = <int>']),
  ]),
  line('spanning-tree mode = (pvst|rapid-pvst|mst)', { generated: true }),
  'spanning-tree portfast ~[edge] [bpduguard|bpdufilter] default',
  ...spanningTree('vlan'),
  'vtp (mode|domain|version) = <word>',
  'service timestamps (debug|log) = (datetime {msec|localtime|show-timezone|year}|<text>)',
  // Hardening guides turn these off, which they are already.
  'service (config|finger|tcp-small-servers|udp-small-servers)',
  'ip (finger|identd)',
  'service (password-encryption|tcp-keepalives-in|tcp-keepalives-out|sequence-numbers)',
  ...enabled('service pad', 'ip (source-route|bootp server|classless|subnet-zero)'),
  ...numbers({ 'ip ssh time-out': 120, 'ip ssh authentication-retries': 3 }),
  'ip ssh version = <int>',
  'ip http (authentication|access-class [ipv4|ipv6]) = <word>',
  '(lldp run|ip scp server enable|ip bgp-community new-format)',
  'alias (exec|configure|interface) <word> = <text>',
];
