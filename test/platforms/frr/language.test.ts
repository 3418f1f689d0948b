import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { frr } from '../../../src/platforms/frr/index.ts';
import { hasCode } from '../../../src/shared/errors.ts';
import { difference } from '../../../src/tree/diff.ts';
import { EVERY_FRR_TOPIC, frrConfiguration } from '../../support/frr-configs.ts';
import { deviceWith } from '../../support/text.ts';

const language = frr.language();
const problems = (topics: object, ...native: string[]) =>
  frr.validate(deviceWith('frr', topics, ...native), {});

describe('validate', () => {
  it('accepts every topic that FRR has', () => {
    expect(problems(EVERY_FRR_TOPIC)).toEqual([]);
  });

  it.each([
    [{ vlans: [{ id: 5 }] }, ['vlans']],
    [{ ntp: { servers: ['192.0.2.1'] } }, ['ntp']],
    [{ yang: {} }, ['yang']],
    [{ interfaces: { eth1: { mtu: 9000 } } }, ['interfaces', 'eth1', 'mtu']],
    [{ interfaces: { eth1: { description: 'a | b' } } }, ['interfaces', 'eth1', 'description']],
    [{ acls: { A: [{ action: 'deny', protocol: 'tcp' }] } }, ['acls', 'A', 0, 'protocol']],
    [{ vrfs: { red: { rd: '1:1' } } }, ['vrfs', 'red', 'rd']],
    [
      { bgp: { local_as: 1, neighbors: [{ peer: '192.0.2.1', remote_as: 2, password: 'a | b' }] } },
      ['bgp', 'neighbors', 0, 'password'],
    ],
  ])('refuses %j', (topics, path) => {
    expect(problems(topics)).toMatchObject([{ severity: 'error', at: { path } }]);
  });

  it.each([
    ['interface lo\n do reload', 2],
    ['end\nlog stdout', 1],
    ['interface lo\nexit\nexit\nlog stdout', 3],
    ['log stdout\nWr mem', 2],
    ['interface lo\n description a\u001ab', 2],
    ['system {', 1],
    ['log stdout\nset system host-name a', 2],
    ['<<<<<<< HEAD', 1],
    ['router bgp 2', 1],
    ['logout', 1],
    ['router bgp 1\n neighbor 192.0.2.1 bfd 3 300 300', 2],
  ])('refuses the native text %j', (text, line) => {
    expect(problems({ bgp: { local_as: 1 } }, 'log syslog\nend', text)).toMatchObject([
      { severity: 'error', at: { piece: 1, line } },
    ]);
  });

  it('takes an unknown log line for a setting', () => {
    expect(problems({}, 'log something-new')).toEqual([]);
  });

  it('warns of a literal secret without repeating it', () => {
    const found = problems({}, 'password (secret:vty)\nenable password CANARY');
    expect(found).toMatchObject([{ severity: 'warning', at: { piece: 0, line: 2 } }]);
    expect(JSON.stringify(found)).not.toContain('CANARY');
  });
});

describe('secrets', () => {
  it.each([
    'password %',
    'Enable  Pass %',
    ' neighbor 192.0.2.1 password %',
    ' ip ospf message-digest-key 1 md5 % 192.0.2.1',
    ' area 1 virtual-link 192.0.2.1 authentication-key % message-digest-key 1 md5 %',
    '  key-string %',
    ' isis password md5 %',
    'set community 64496:1',
    ' description password policy',
    'service password-encryption',
  ])('conceals %j', (line) => {
    const text = `!\r\n${line}\r\n`;
    expect(language.conceal(text.replaceAll('%', 'CANARY'), () => '%')).toBe(text);
  });

  it('takes the form word along, and checks a crypt that FRR made', () => {
    const verdicts = language.conceal('password 8 Afl7rDitr8alQ', (stored) =>
      ['abc', 'abd'].map((clear) => language.isSecret(stored, clear)).join(),
    );
    expect(verdicts).toBe('password true,false');
  });

  it('redacts a command inside a YAML line', () => {
    expect(frr.redactLine('cli: "neighbor a password CANARY"')).not.toContain('CANARY');
  });
});

it('reads the topology', () => {
  const text = `
interface eth0
 ip address 192.0.2.1/24
interface eth1
 ip ospf area 0
 shutdown
ip route 0.0.0.0/0 192.0.2.2 eth0 tag 7 20
ip route 10.0.0.0/8 reject vrf red
router ospf
 network 192.0.2.0/25 area 0
router bgp 1 vrf red
 neighbor G peer-group
 neighbor G shutdown
 neighbor 192.0.2.2 remote-as 2
 neighbor 192.0.2.3 peer-group G`;
  expect(language.topology(language.parse(text))).toMatchObject({
    interfaces: [
      { name: 'eth0', enabled: true, addresses: ['192.0.2.1/24'] },
      { name: 'eth1', enabled: false },
    ],
    routes: [
      { prefix: '0.0.0.0/0', nextHop: '192.0.2.2', vrf: undefined, distance: 20 },
      { prefix: '10.0.0.0/8', nextHop: undefined, vrf: 'red', distance: 1 },
    ],
    services: [
      { kind: 'link', name: 'eth0', enabled: true },
      { kind: 'link', name: 'eth1', enabled: false },
      { kind: 'bgp', name: '192.0.2.2', vrf: 'red', enabled: true },
      { kind: 'bgp', name: '192.0.2.3', vrf: 'red', enabled: false },
      { kind: 'ospf', interface: 'eth0', enabled: true },
      { kind: 'ospf', interface: 'eth1', enabled: false },
    ],
  });
});

describe('any text', () => {
  it('means the same without indentation', () => {
    fc.assert(
      fc.property(frrConfiguration, (text) => {
        const tree = language.parse(text);
        const flat = language.commandsFor(new Map(), tree).commands.map((line) => line.trim());
        expect(difference(tree, language.parse(flat.join('\n')))).toEqual([]);
      }),
      { seed: 1, numRuns: 50 },
    );
  });

  it('gives a tree that can be spelled, or an error with a line', () => {
    const words = fc.sample(frrConfiguration, { seed: 2, numRuns: 3 }).join(' ').split(/\s+/);
    const word = fc.oneof(
      fc.constantFrom(...words),
      fc.constantFrom('\n', '\n ', '\nno', '\nexit\n', '__proto__'),
      fc.string({ unit: 'grapheme', maxLength: 3 }),
    );
    const damaged = fc
      .tuple(frrConfiguration, fc.array(fc.tuple(fc.nat(), word), { maxLength: 30 }))
      .map(([text, edits]) =>
        edits.reduce((all, [at, one]) => all.with(at % all.length, one), text.split(' ')).join(' '),
      );
    fc.assert(
      fc.property(damaged, frrConfiguration, (text, other) => {
        try {
          const tree = language.parse(language.conceal(text, () => '(redacted)'));
          language.topology(tree);
          language.commandsFor(tree, language.parse(other));
          expect(language.commandsFor(tree, new Map(tree)).commands).toEqual([]);
        } catch (error) {
          if (!hasCode(error, 'invalid_config') || error.line === undefined) throw error;
        }
      }),
      { seed: 3, numRuns: 150 },
    );
  });
});
