import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { load } from 'js-yaml';
import { describe, expect, it } from 'vitest';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { difference } from '../../../src/tree/diff.ts';
import { nodesIn, textOf } from '../../../src/tree/node.ts';
import { CORPUS, lacks } from '../../support/needs.ts';
import { editBetween } from '../../support/text.ts';
import { simulated, type Vendor } from './device.ts';

const read = (file: string) => readFileSync(`${CORPUS}/${file}`, 'utf8').replaceAll('\r', '');
const vendorOf = (file: string) => file.split('/')[0] as Vendor;
const languageOf = (file: string) => platformNamed(vendorOf(file)).language();
const linesOf = (text: string) =>
  text.split('\n').map((line) => line.trim().replaceAll(/\s+/g, ' '));

const FILES = (lacks('corpus') ? [] : ['ios', 'eos', 'nxos']).flatMap((vendor) =>
  readdirSync(`${CORPUS}/${vendor}`)
    .filter((name) => name.endsWith('.cfg') && !name.includes('remediation'))
    .map((name) => `${vendor}/${name}`),
);

/** The lines that a tree holds in another spelling, each with one line that stands for it. */
const RESPELLED: [RegExp, string][] = [
  [/^route-target both /, 'route-target import '],
  [/^(snmp-server enable traps snmp \S+) .*/, '$1'],
  [/^banner (\w+) (?:\^C|#)$/, 'banner $1 ^'],
  [/^(\**)(?:\^C|#)$/, '^'],
  [/^line vty (\d+) (\d+)$/, 'line vty $2'],
  [/^vlan \d+,(\d+)$/, 'vlan $1'],
  [/^(no spanning-tree vlan-id) \d+-(\d+)$/, '$1 $2'],
  [/^(ip name-server) \S+ (\S+)$/, '$1 $2'],
  [/^permit 111.111.111.111$/, 'permit host 111.111.111.111'],
  [/^permit 111.111.111.111 (\S+)$/, 'permit 0.0.0.0 $1'],
  [/ password 0 /, ' password '],
  [/2001:DB8/, '2001:db8'],
  [/ lo100$/, ' Loopback100'],
  [/ use-vrf default$|(?<=^logging buffered 32) debugging$|(?<=^lacp rate) normal$/, ''],
  [/^(no )?ip domain-name/, '$1dns domain'],
  [/^no enable secret$/, 'no enable password'],
];
const NO_CONFIGURATION =
  /^(?:!|$|end$|exit-address-family$|Building configuration|Current configuration)/;

describe.skipIf(lacks('corpus'))('the corpus', () => {
  it.each(FILES)('%s loses no line', (file) => {
    const nodes = [...nodesIn(languageOf(file).parse(read(file)))];
    const held = new Set(nodes.flatMap((node) => linesOf(textOf(node))));
    const lost = linesOf(read(file)).filter(
      (line) =>
        !NO_CONFIGURATION.test(line) &&
        !held.has(line) &&
        !RESPELLED.some(([from, to]) => held.has(line.replace(from, to))),
    );
    expect(lost).toEqual([]);
  });

  it.each(FILES)('%s equals itself, also when written out again or saved on Windows', (file) => {
    const language = languageOf(file);
    const tree = language.parse(read(file));
    const saved = `\uFEFF${read(file).replaceAll('\n', '\r\n')}`;
    expect(language.commandsFor(tree, language.parse(saved, tree))).toEqual({
      commands: [],
      undo: [],
    });
    const written = language.commandsFor(new Map(), tree).commands.join('\n');
    expect(difference(tree, language.parse(written))).toEqual([]);
  });

  it.each(FILES)('%s keeps no secret once concealed', (file) => {
    const concealed = languageOf(file).conceal(read(file), () => '(redacted)');
    const secret =
      /\$[15689]\$|0x[\da-f]{32}|==|ntc123|ntc-p|b0x3N|networktocode|community secure|ABCDEFGH|telarista|secret 5/;
    expect(concealed.split('\n').filter((line) => secret.test(line))).toEqual([]);
    const hidden = linesOf(concealed).filter((line) => line.includes('(redacted)'));
    expect(hidden.filter((line) => !/password|secret|key|snmp-server|cvauth/.test(line))).toEqual(
      [],
    );
  });

  it('checks the passwords that the labs publish against their hashes', () => {
    for (const [file, start] of [
      ['ios/running-csr1000v-certificates.cfg', 'enable secret'],
      ['nxos/checkpoint-n9kv.cfg', 'username boxen password'],
    ]) {
      const language = languageOf(file);
      const verdicts = [];
      language.conceal(
        linesOf(read(file)).find((line) => line.startsWith(start)),
        (secret) => {
          verdicts.push(
            language.isSecret(secret, 'b0x3N-b0x3N'),
            language.isSecret(secret, 'other'),
          );
          return '';
        },
      );
      expect(verdicts).toEqual([true, false]);
    }
  });

  it.each([
    ['ios/running-asr920.cfg', 'eos'],
    ['ios/running-asr920.cfg', 'nxos'],
    ['eos/triple-evpn-leaf.running.cfg', 'ios'],
    ['eos/running-bgp.cfg', 'nxos'],
    ['nxos/running-bgp.cfg', 'ios'],
    ['nxos/running-bgp.cfg', 'eos'],
    ['junos/running-srx.set.cfg', 'ios'],
    ['junos/running-srx300.brace.cfg', 'eos'],
    ['frr/config-ospf.cfg', 'nxos'],
  ] as const)('%s is refused as %s', (file, vendor) => {
    expect(() => platformNamed(vendor).language().parse(read(file))).toThrow(
      /^Line \d+: This looks like/,
    );
  });
});

describe.skipIf(lacks('corpus'))('the triples', () => {
  it.each([
    'ios/triple-vlans',
    'ios/triple-bgp-ipv6',
    'nxos/triple-lag-member',
    'eos/triple-evpn-leaf',
  ])('%s: the fix gives the intended configuration, and the undo the original', (triple) => {
    // The VLAN triple gives its interfaces overlapping subnets, which no device would take.
    const [running, intended] = ['running', 'intended'].map((side) =>
      read(`${triple}.${side}.cfg`).replaceAll(' 255.255.0.0', ' 255.255.255.0'),
    );
    // The NX-OS triple is a fragment, without the feature that it needs.
    const start = vendorOf(triple) === 'nxos' ? 'feature lacp\n' : '';
    simulated(vendorOf(triple), start + running).become(start + intended)();
  });

  const commandsIn = (lines: string[]) =>
    new Set(
      lines
        .map((line) => line.toLowerCase())
        .filter((line) => !/^(?:$|exit|conf t|copy )/.test(line)),
    );

  it.each([
    // One interface takes another's address, which is freed first, whatever their order.
    ['ios/triple-vlans', [], ['no ip address 10.0.4.1 255.255.0.0']],
    ['ios/triple-bgp-ipv6', [], []],
    // The port is up before and after, and leaving a bundle does not shut it down.
    ['nxos/triple-lag-member', ['no shutdown'], []],
  ])('%s: sends the published commands, less %j and plus %j', (triple, unsent, more) => {
    const { commands } = editBetween(
      languageOf(triple),
      read(`${triple}.running.cfg`),
      read(`${triple}.intended.cfg`),
    );
    const published = commandsIn(linesOf(read(`${triple}.remediation.cfg`)));
    expect(commandsIn(commands)).toEqual(
      new Set([...published, ...more].filter((line) => !unsent.includes(line))),
    );
  });

  it('changes banners as published', () => {
    for (const { before, after, patch } of load(read('ios/cases-banner.yaml'))) {
      const { commands } = editBetween(languageOf('ios'), before, after);
      expect(commandsIn(linesOf(commands.join('\n')))).toEqual(commandsIn(linesOf(patch)));
    }
  });

  // The published commands empty a trunk with `none` before they add to it, which drops traffic.
  it('changes trunks to the published result', () => {
    for (const { diff, patch } of load(read('ios/cases-trunk-vlans.yaml'))) {
      const side = (other: string) =>
        diff
          .split('\n')
          .filter((line) => !line.trim().startsWith(other))
          .join('\n')
          .replaceAll(/^ *[+-] */gm, ' ');
      const { commands } = editBetween(languageOf('ios'), side('+'), side('-'));
      const [ours, theirs] = [commands, linesOf(patch).slice(1, -3)].map((lines) =>
        languageOf('ios').parse([side('+'), ...lines].join('\n')),
      );
      expect(difference(ours, theirs)).toEqual([]);
      expect(commands.join().includes('vlan none')).toBe(/\+ .*vlan none/.test(diff));
    }
  });
});

/** Drops a line with all beneath it, or changes the last number in it. */
function edited(text: string, edits: readonly (readonly [number, boolean])[]): string {
  const lines = text.split('\n');
  for (const [place, drops] of edits) {
    const editable = [...lines.keys()].filter((index) =>
      (drops ? DROPPABLE : CHANGEABLE).test(lines[index]),
    );
    const at = editable[place % editable.length];
    if (at === undefined) continue;
    const depth = lines[at].search(/\S/);
    const end = lines.findIndex(
      (line, index) => index > at && line.search(/\S/) <= depth && line.trim() !== '!',
    );
    if (drops) lines.splice(at, end < 0 ? 1 : end - at);
    else {
      lines[at] = lines[at].replace(
        /(\d+)(\D*)$/,
        (_, number, rest) => `${Number(number) + 1}${rest}`,
      );
    }
  }
  return lines.join('\n');
}

/** The first words of lines that can go by themselves, and that the simulators know. */
const DROPPABLE = new RegExp(
  `^ *(?:${[
    'description |name |mtu |bandwidth |(?:no )?shutdown|permit |deny |seq |match |set |channel-group ',
    'ip (?:address|access-group|route|prefix-list|helper-address) |switchport (?:mode|trunk) ',
    'interface (?:Vlan|[Ll]oopback)|vlan \\d+$|vxlan |route-map |redistribute |route-target |rd ',
    'neighbor \\S+ (?:description|activate|send-community|bfd|route-map|update-source)',
    'ntp |logging (?:host|server|origin|source)|snmp-server (?:location|contact|enable)',
    'exec-timeout |transport input |service-policy |spanning-tree (?:portfast|mst)',
  ].join('|')})`,
);
const CHANGEABLE =
  /^ *(?:description .*|name .*|mtu |mlag |ntp server .*|hostname .*|.*remote-as |switchport trunk allowed vlan .*|vxlan vlan \d+ vni |rd .*|route-target .*|router-id .*|ip route .*)\d+$/;

// The ASR920 backup is left out: its anonymised addresses cannot be typed back in.
describe.skipIf(lacks('corpus'))('random edits', () => {
  it.each([
    'ios/running-bgp-banners.cfg',
    'eos/running-bgp.cfg',
    'eos/triple-evpn-leaf.running.cfg',
    'eos/intended-evpn-trunks.cfg',
    'nxos/running-bgp.cfg',
  ])('of %s are made and undone exactly', (file) => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.boolean()), { minLength: 3, maxLength: 10 });
    const device = simulated(vendorOf(file), read(file));
    const original = device.running();
    fc.assert(
      fc.property(edits, (list) => device.become(edited(original, list))()),
      { seed: 4, numRuns: 12, endOnFailure: true },
    );
  });
});
