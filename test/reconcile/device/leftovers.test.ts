import md5 from 'apache-md5';
import { expect, test } from 'vitest';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { leftoversOf } from '../../../src/reconcile/device/leftovers.ts';
import { SecretMasker } from '../../../src/reconcile/device/masker.ts';
import { apply } from '../../../src/tree/apply.ts';
import { difference } from '../../../src/tree/diff.ts';

const SECRETS = { find: () => 'hunter2', get: () => 'hunter2' };

/** A device held `before`, was to get `planned`, and holds `after` once that is undone. */
function judge(platform: string, before: string, planned: string, after: string) {
  const language = platformNamed(platform).language();
  const masker = new SecretMasker(language, SECRETS);
  const parse = (text: string) => language.parse(masker.concealLive(text));
  const baseline = {
    text: before,
    snapshot: language.conceal(before, () => '(secret:known)'),
    planned: difference(parse(before), parse(planned)),
  };
  const { live, repairs, ...places } = leftoversOf({ language, masker }, baseline, after);
  const { commands } = language.commandsFor(live, apply(live, repairs));
  const lists = Object.entries({ ...places, commands: commands.map((line) => line.trim()) });
  return Object.fromEntries(lists.filter(([, list]) => list.length > 0));
}

const port = (name: string, ...lines: string[]) =>
  `${[`interface ${name}`, ...lines].join('\n ')}\n`;
const ETH1 = port('eth1', 'description old');
const NEW = port('eth1', 'description new');

test('the same text leaves nothing', () => {
  expect(judge('frr', ETH1, NEW, ETH1)).toEqual({});
});

test('a printed line that the rules take for a default is put back', () => {
  expect(judge('frr', `${ETH1} ip ospf network broadcast\n`, NEW, ETH1)).toEqual({
    disturbed: ['interface eth1 > ip ospf network'],
    commands: ['interface eth1', 'ip ospf network broadcast', 'exit'],
  });
});

test.each([
  ['an inert line', 'hostname a', 'hostname b'],
  ['a word that a rule drops', 'log syslog', 'log syslog debugging'],
  ['a comment', '! one', '! two'],
])('%s is named, though the rules ignore it', (_, was, is) => {
  const [before, planned, after] = [`${was}\n${ETH1}`, `${was}\n${NEW}`, `${is}\n${ETH1}`];
  expect(judge('frr', before, planned, after)).toEqual({ gone: [was], come: [is] });
});

test('a line that the device took out of its section is removed from there', () => {
  const [main, tenant] = ['router bgp 65001\n', 'router bgp 65001 vrf blue\n'];
  expect(judge('frr', main, `${main} ${tenant}`, main + tenant)).toMatchObject({
    commands: ['no router bgp 65001 vrf blue'],
  });
});

test("someone else's edit is named and left, beside a repair", () => {
  const route = 'ip route 203.0.113.0/24 blackhole\n';
  expect(judge('frr', ETH1, NEW, route + NEW + port('eth2', 'shutdown'))).toEqual({
    disturbed: ['interface eth1 > description'],
    foreign: ['ip route 203.0.113.0/24', 'interface eth2 > shutdown'],
    commands: ['interface eth1', 'description old', 'exit'],
  });
});

test('a route that someone removed is not put back for sharing a next hop with the plan', () => {
  const [theirs, ours] = [0, 128].map((start) => `ip route 203.0.113.${start}/25 192.0.2.2\n`);
  expect(Object.keys(judge('frr', theirs, theirs + ours, ''))).toEqual(['foreign']);
});

test('on Junos, an edit to another port than the changed one is left', () => {
  const ports = (...descriptions: string[]) =>
    descriptions.map((text, n) => `set interfaces ge-0/0/${n} description ${text}\n`).join('');
  expect(judge('junos', ports('a', 'b'), ports('x', 'b'), ports('a', 'y'))).toEqual({
    foreign: ['interfaces > ge-0/0/1 > description'],
  });
});

test('in XML, values that changed places between entries are seen', () => {
  const entry = (text: string, n: number) =>
    `<interface>\n<name>eth${n}</name>\n<description>${text}</description>\n</interface>\n`;
  const ports = (...descriptions: string[]) =>
    `<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces">\n${descriptions.map(entry).join('')}</interfaces>`;
  expect(judge('netconf', ports('a', 'b'), ports('x', 'b'), ports('b', 'a'))).toMatchObject({
    disturbed: [expect.stringContaining('eth0 > description')],
    foreign: [expect.stringContaining('eth1 > description')],
  });
});

test('another order and an empty section are told apart from a difference', () => {
  const [one, two] = ['ntp server 192.0.2.1\n', 'ntp server 192.0.2.2\n'];
  expect(Object.keys(judge('ios', one + two, one, two + one))).toEqual(['rearranged']);
  expect(judge('frr', '', NEW, 'interface eth1\nexit\n')).toEqual({
    rearranged: ['interface eth1'],
  });
});

test('a new salt is no difference, and a new password is one', () => {
  const hashed = (password: string, salt: string) =>
    `enable secret 5 ${md5(password, `$1$${salt}$`)}\n`;
  const before = hashed('hunter2', 'aaaa');
  expect(judge('ios', before, '', hashed('hunter2', 'bbbb'))).toEqual({});
  expect(judge('ios', before, '', hashed('other', 'bbbb')).disturbed).toEqual(['enable secret']);
});
