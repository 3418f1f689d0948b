import { enabled, numbers, onWith } from '../../cisco/rules/idioms.ts';
import { EXACTLY, SERVER_GROUP, spanningTree } from '../../cisco/rules/system.ts';
import { DELIMITED, until } from '../../text/blocks.ts';
import { behind, each, type Line, line, type Rules, section } from '../../text/rule.ts';

const USE_VRF = '~(use-vrf default)|use-vrf <word>';

const GENERATED: Rules = [
  line('version = <text>', { ignored: true }),
  ...each({ generated: true }, [
    'boot (nxos|kickstart|system) =<word> [sup-1|sup-2]',
    'copp profile = <word>',
    'rmon event (1|2|3|4|5) = <text>',
    section('vdc ^<word> id <int>', {}, ['limit-resource <word> = <text>']),
  ]),
];

/** Roles add up, so the old one is taken away once the new one is there. */
function changeUser(from: Line, to: Line): string[] {
  const roleOf = ({ text }: Line): string => / role (\S+)$/.exec(text)?.[1] ?? 'network-operator';
  if (roleOf(from) === roleOf(to)) return [to.text];
  const user = `username ${to.args[0]}`;
  return [
    `${to.text.replace(/ role \S+$/, '')} role ${roleOf(to)}`,
    `no ${user} role ${roleOf(from)}`,
  ];
}

const AAA: Rules = [
  ...behind(
    'username <word> /',
    each({ member: 'part' }, [
      line('password = <secret> [~(role network-operator)|role <word>]', {
        member: 'defines',
        weight: 15,
        change: changeUser,
      }),
      line('passphrase = <text>', { default: 'lifetime 99999 warntime 14 gracetime 3' }),
      'role <word>',
      'sshkey = <text>',
      line('<text>', { asText: true }),
    ]),
  ),
  line('(tacacs-server|radius-server) host <host> = [key <secret>] [<text>]', { weight: 21 }),
  section('aaa group server (tacacs+|radius) <word>', SERVER_GROUP, [
    'server <host>',
    'use-vrf = <word>',
    'source-interface = <interface>',
    'deadtime = <int>',
  ]),
  ...each({ weight: 85, no: 'line' }, [
    'aaa authentication login (default|console) = (group <text>|local|none)',
    'aaa authorization (commands|config-commands) (default|console) = <text>',
    'aaa accounting default = <text>',
  ]),
  'ip (tacacs|radius) source-interface = <interface>',
  ...enabled('password strength-check'),
];

const MONITORING: Rules = [
  ...behind('logging', [
    `server <host> = [~5|<level>] {~(port 514)|port <int>|${USE_VRF}|facility <word>}`,
    line('console = <level>', onWith('2')),
    line('monitor = <level>', onWith('5')),
    line('level <word> = <level>', { no: 'line' }),
    'logfile = <text>',
    line('timestamp = <word>', { default: 'seconds', no: 'line' }),
    'source-interface = <interface>',
  ]),
  ...behind('snmp-server', [
    line('community <word> / = group <word>', { member: 'defines' }),
    line('community <word> / (use-acl|use-ipv4acl|use-ipv6acl) = <text>', {
      member: 'part',
      no: 'line',
      weight: 55,
    }),
    line('community <word> [ro]', {
      rewrite: ({ args }) => [`snmp-server community ${args[0]} group network-operator`],
    }),
    line('community <word> rw', {
      rewrite: ({ args }) => [`snmp-server community ${args[0]} group network-admin`],
    }),
    line('host / <host> (use-vrf|filter-vrf|source-interface) <text>', { weight: 55 }),
    line('host / <host> (+[traps]|informs) (+[version 1]|version (2c|3)) <text>', EXACTLY),
    'source-interface (traps|informs) = <interface>',
    line(
      'user <word> = [<word>] auth <word> <word> [priv [aes-128|des] <word>] ^[localizedkey|localizedV2key]',
      {
        // Each account gets an SNMP user of its own.
        generated: ({ args: [name] }, { tree }) => tree.has(`username ${name}`),
      },
    ),
    line(
      'user <word> auth <word> <word> [priv [aes-128|des] <word>] localizedkey engineID <word>',
      { generated: true },
    ),
  ]),
];

const LINE: Rules = [
  ...numbers({ 'exec-timeout': 30 }),
  line('session-limit = <int>', { default: '32', no: 'default' }),
  '[ipv6] access-class =<word> (in|out)',
  'terminal (length|width) = <int>',
];

const VPC: Rules = [
  '(peer-keepalive destination|delay restore [interface-vlan]|system-mac) = <text>',
  ...numbers({ 'role priority': 32_667, 'system-priority': 32_667 }),
  '(peer-switch|peer-gateway|auto-recovery|ip arp synchronize)',
];

export const NXOS_SYSTEM: Rules = [
  ...GENERATED,
  line('switchname <word>', { rewrite: ({ args }) => [`hostname ${args[0]}`] }),
  ...AAA,
  ...each({ topic: 'monitoring' }, MONITORING),
  ...each({ topic: 'ntp' }, [
    line(`ntp (server|peer) / <host> = {prefer|${USE_VRF}|key <int>|minpoll <int>|maxpoll <int>}`, {
      change: 'remove-first',
    }),
    line('ntp source-interface = <interface>', { no: 'line' }),
    'ntp trusted-key <int>',
  ]),
  line('ip domain-lookup', { default: true }),
  line('banner (motd|exec) = [<text>]', { block: DELIMITED }),
  line('scheduler job name <word>', { block: until('end-job', { trim: true }) }),
  section('line (vty|console)', { kind: 'implied', weight: 88 }, LINE),
  section('vpc domain = <int>', { weight: 35, no: 'line', change: 'remove-first' }, VPC),
  line('system default switchport', { default: () => undefined, weight: 3 }),
  line('system default switchport shutdown', { weight: 3 }),
  line('spanning-tree mode = (rapid-pvst|mst)', { default: 'rapid-pvst' }),
  ...spanningTree('vlan'),
  line('fabric forwarding anycast-gateway-mac = <mac>', { weight: 30 }),
  'cli alias name <word> = <text>',
];
