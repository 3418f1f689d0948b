import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { LANGUAGE, RULES } from '../../../src/platforms/junos/language.ts';
import {
  between,
  deviceWith,
  EVERY_TOPIC,
  expectRoundTrip,
  plan,
  randomEdits,
  seeded,
  startJunos,
} from './support.ts';

const UNIT = 'interfaces ge-0/0/0 unit 0';
const MEMBERS = `${UNIT} family ethernet-switching vlan members`;
const FILTER = 'firewall family inet filter F';
const BGP = 'protocols bgp group g';
const terms = (names: string) =>
  names
    .split('')
    .map((name) => `set ${FILTER} term ${name} then accept`)
    .join('\n');

describe('the same meaning gives no commands', () => {
  test.each([
    [
      'abbreviations',
      'set system host-name r1\nset interfaces ge-0/0/0 description x',
      'set sys host r1\nset int ge-0/0/0 desc x',
    ],
    [
      'letter case',
      `set ${UNIT} family inet address 192.0.2.1/24`,
      'SET Interfaces GE-0/0/0 Unit 0 fam INET addr 192.0.2.1/24',
    ],
    ['a unit after a dot', `set ${UNIT} family inet`, 'set interfaces ge-0/0/0.0 family inet'],
    [
      'areas and units',
      'set protocols ospf area 0.0.0.0 interface lo0.0',
      'set protocols ospf area 0 interface lo0',
    ],
    [
      'IPv6 spellings',
      `set ${UNIT} family inet6 address 2001:db8::5/64`,
      `set ${UNIT} family inet6 address 2001:DB8:0:0::5/64`,
    ],
    [
      'short prefixes',
      'set routing-options static route 10.0.0.0/8 discard\nset routing-options static route 0.0.0.0/0 reject',
      'routing-options { static { route 10/8 discard; route default reject; } }',
    ],
    [
      'host bits of a route',
      'set routing-options static route 192.0.2.0/24 discard',
      'set routing-options static route 192.0.2.7/24 discard',
    ],
    [
      'port and protocol names',
      `set ${FILTER} term a from port ssh\nset ${FILTER} term a from protocol tcp`,
      `set ${FILTER} term a from protocol 6 port 22`,
    ],
    ['dotted AS numbers', `set ${BGP} peer-as 1.10`, `set ${BGP} peer-as 65546`],
    ['VLAN sets', `set ${MEMBERS} [ 12 10 11 20 ]`, `set ${MEMBERS} 20\nset ${MEMBERS} 10-12`],
    [
      'VLAN names',
      `set vlans A vlan-id 10\nset ${MEMBERS} A`,
      `set vlans A vlan-id 10\nset ${MEMBERS} 10`,
    ],
    ['quotes', 'set snmp location ams', 'set snmp location "ams";'],
    [
      'lines in quotes',
      'set system login message "a\\nb"',
      'system { login { message "a\r\nb"; } }',
    ],
    [
      'annotations',
      'set snmp contact a',
      '/* why { */\nsnmp {\n  ## x\n  contact a; # y\n}\nannotate snmp "z"',
    ],
    [
      'pasted banners',
      'set snmp contact a',
      '\uFEFF{master:0}[edit]\r\nsnmp\r\n{\r\n contact a;\r\n}\r\n{master:0}\r\n',
    ],
    [
      'options on one line',
      'set protocols bgp traceoptions file t\nset protocols bgp traceoptions file size 1m\nset protocols bgp local-as 1\nset protocols bgp local-as private',
      'protocols { bgp { traceoptions { file t size 1m; } local-as 1 private; } }',
    ],
    ['the version', 'set version 22.4R3', 'version 23.2R1;'],
    [
      'edit levels',
      `set ${UNIT} vlan-id 5\nset interfaces ge-0/0/0 mtu 9000\nset snmp contact a`,
      `edit ${UNIT}\nset vlan-id 5\nup\nset mtu 9000\ntop\nedit snmp\nset contact a\nexit`,
    ],
    [
      'inactive entries',
      `set ${BGP} type external\ndeactivate ${BGP}`,
      'protocols { bgp { inactive: group g { type external; } } }',
    ],
    [
      'inactive lines',
      'set routing-options static route 0.0.0.0/0 discard\ndeactivate routing-options static route 0.0.0.0/0',
      'routing-options { static { inactive: route 0/0 discard; } }',
    ],
    [
      'inactive values',
      'set snmp contact a\ndeactivate snmp contact',
      'snmp { inactive: contact a; }',
    ],
    ['insert', terms('ba'), `${terms('ab')}\ninsert ${FILTER} term b before term a`],
    [
      'unknown statements',
      'set services x y 1\nset services x z [ a b ]',
      'services { x { z b; z a; y 1; } }',
    ],
  ])('%s', (_, running, intended) => {
    expect(between(running, intended)).toEqual({ commands: [], undo: [] });
  });
});

describe('a difference gives just the commands for it', () => {
  test.each([
    [
      'free text keeps its case',
      'set snmp contact Ops',
      'set snmp contact ops',
      ['set snmp contact ops'],
    ],
    [
      'an address keeps its host bits',
      `set ${UNIT} family inet6 address 2001:db8::5/64`,
      `set ${UNIT} family inet6 address 2001:db8::6/64`,
      [
        `delete ${UNIT} family inet6 address 2001:db8::5/64`,
        `set ${UNIT} family inet6 address 2001:db8::6/64`,
      ],
    ],
    [
      'a neighbour stays when its AS changes',
      `set ${BGP} neighbor 192.0.2.2 peer-as 2 description w`,
      `set ${BGP} neighbor 192.0.2.2 peer-as 3 description w`,
      [`set ${BGP} neighbor 192.0.2.2 peer-as 3`],
    ],
    [
      'a neighbour goes in one line',
      `set ${BGP} type external\nset ${BGP} neighbor 192.0.2.2 peer-as 2 description w`,
      `set ${BGP} type external`,
      [`delete ${BGP} neighbor 192.0.2.2`],
    ],
    [
      'a VLAN name that goes is not kept in use',
      `set vlans A vlan-id 10\nset ${MEMBERS} A`,
      `set vlans B vlan-id 10\nset ${MEMBERS} B`,
      ['delete vlans A', `delete ${MEMBERS} A`, 'set vlans B vlan-id 10', `set ${MEMBERS} B`],
    ],
    [
      'a VLAN joins a trunk',
      `set ${MEMBERS} [ 10 40-42 ]`,
      `set ${MEMBERS} [ 10 30 40-42 ]`,
      [`set ${MEMBERS} 30`],
    ],
    [
      'a VLAN leaves a range',
      `set ${MEMBERS} [ 10 40-42 ]`,
      `set ${MEMBERS} [ 10 40 42 ]`,
      [`delete ${MEMBERS} 40-42`, `set ${MEMBERS} 40`, `set ${MEMBERS} 42`],
    ],
    [
      'a port goes as the device spells it',
      `set ${FILTER} term a from port [ ssh 135 ]`,
      `set ${FILTER} term a from port 135`,
      [`delete ${FILTER} term a from port ssh`],
    ],
    [
      'a term goes between two',
      terms('ac'),
      terms('abc'),
      [`set ${FILTER} term b then accept`, `insert ${FILTER} term b after term a`],
    ],
    ['a last term needs no insert', terms('a'), terms('ab'), [`set ${FILTER} term b then accept`]],
    ['one term moves', terms('abcd'), terms('dabc'), [`insert ${FILTER} term d before term a`]],
    [
      'a policy goes first in a chain',
      `set ${BGP} export [ B C ]`,
      `set ${BGP} export [ A B ]`,
      [`delete ${BGP} export C`, `set ${BGP} export A`, `insert ${BGP} export A before B`],
    ],
    [
      'a unit goes, and its port stays',
      `set interfaces ge-0/0/0 unit 70 vlan-id 70`,
      `set interfaces ge-0/0/0 unit 80 vlan-id 80`,
      ['delete interfaces ge-0/0/0 unit 70', 'set interfaces ge-0/0/0 unit 80 vlan-id 80'],
    ],
    [
      'a service outlives its options',
      'set system services ssh root-login deny',
      'set system services ssh',
      ['delete system services ssh root-login', 'set system services ssh'],
    ],
    [
      'an unknown value goes before the new one comes',
      'set services x y 1',
      'set services x y 2',
      ['delete services x y 1', 'set services x y 2'],
    ],
    [
      'a keyword without a rule is not taken for a longer one',
      '',
      `set ${BGP} metric 5`,
      [`set ${BGP} metric 5`],
    ],
    [
      'text stays one word',
      '',
      'set snmp contact "a; b \\"c\\" | {d} # e"',
      ['set snmp contact "a; b \\"c\\" | {d} # e"'],
    ],
  ])('%s', async (_, running, intended, commands) => {
    expect(between(running, intended).commands).toEqual(commands);
    expectRoundTrip(
      await startJunos({ config: between('', running).commands.join('\n') }),
      intended,
    );
  });
});

test('random edits of every topic, and random orders, are made and undone exactly', async () => {
  const lines = plan('', EVERY_TOPIC).commands.filter((line) => !line.includes('(secret:'));
  const device = await startJunos({ config: lines.join('\n') });
  for (let seed = 1; seed <= 20; seed++) expectRoundTrip(device, randomEdits(lines, seed));

  const random = seeded(7);
  const some = () => [...new Set(Array.from({ length: 6 }, () => 'abcdefg'[random(7)]))];
  const ordered = () => `${terms(some().join(''))}\nset ${BGP} export [ ${some().join(' ')} ]`;
  const small = await startJunos({ config: ordered() });
  for (let round = 0; round < 50; round++) expectRoundTrip(small, ordered());
});

test('common statements are sent as they are written, and each can go and come back alone', () => {
  const text = readFileSync(new URL('common.cfg', import.meta.url), 'utf8');
  const lines = text.trim().split('\n');
  expect(between('', text).commands.toSorted()).toEqual(lines.toSorted());

  for (const line of lines) {
    const related = lines.filter((other) => other.startsWith(line.split(' ', 3).join(' ')));
    const [whole, without] = [related, related.filter((other) => other !== line)].map((it) =>
      it.join('\n'),
    );
    const { commands, undo } = between(whole, without);
    expect(commands[0], line).toMatch(/^delete /);
    expect(between([whole, ...commands].join('\n'), without).commands, line).toEqual([]);
    expect(undo, line).toContain(line);
  }
});

describe('text that cannot be read is an error with its line', () => {
  test.each([
    ['system {\n  host-name a;\nsnmp {\n  contact b;\n}', 1, '"{" is never closed'],
    ['snmp { contact b; }\n}', 2, 'closes nothing'],
    ['\nset snmp contact "a\nset snmp location b', 2, 'quote is never closed'],
    ['/* a\nb */\nset protocols bgp export [ A\nset snmp contact a', 3, '"[" is never closed'],
    ['set snmp contact a\r\n/* b', 2, 'comment is never closed'],
    ['\nhostname r1\ninterface Ethernet1', 2, 'not Junos'],
    ['!\nversion 15.2', 1, 'not Junos'],
    ['<configuration>\n</configuration>', 1, 'XML'],
    ['set snmp contact a\n<<<<<<< HEAD', 2, 'merge-conflict'],
    ['set snmp contact "a\u001b[2J"', 1, 'U+001B'],
    ['a { '.repeat(5000), 1, 'words deep'],
    [`set ${'a '.repeat(5000)}`, 1, 'words deep'],
    ...[
      'run request system reboot',
      'commit',
      'comm and-quit',
      'rollback 1',
      'load override terminal',
      'exit',
      'quit',
      'set cli idle-timeout 0',
      'set snmp contact a | save x',
      'set snmp contact a; run ping x',
      'request system halt;',
    ].map((line) => [`\n${line}`, 2, 'runs a command']),
  ])('%#', (text, line, message) => {
    expect(() => LANGUAGE.parse(text)).toThrow(
      expect.objectContaining({
        code: 'invalid_config',
        line,
        message: expect.stringContaining(message),
      }),
    );
    expect(RULES.validate(deviceWith({ cli: ['', text] }), {})).toContainEqual({
      severity: 'error',
      message: expect.stringContaining(message),
      at: { piece: 1, line },
    });
  });
});

test('any text is refused with a line, or is spelled as commands that mean the same', () => {
  const pieces = [
    ...'set set set delete deactivate insert edit up top before inactive: replace: { { } } ; ; [ ] " \\ # /* */ ( )'.split(
      ' ',
    ),
    ...'system interfaces ge-0/0/0 unit 0 family inet address 10/8 term a b then accept description vlan members 1-3 export snmp community __proto__ constructor * ""'.split(
      ' ',
    ),
    UNIT,
    FILTER,
    BGP,
    MEMBERS,
    '\n',
    '\n',
    '\nset',
    '\nset',
    '\r\n',
    '"a b"',
    'é',
  ];
  const random = seeded(1);
  let parsed = 0;
  for (let round = 0; round < 4000; round++) {
    const text = `set ${Array.from({ length: 1 + random(12) }, () => pieces[random(pieces.length)]).join(' ')}`;
    const problems = RULES.validate(deviceWith({ cli: text }), {});
    if (problems.some(({ severity }) => severity === 'error')) continue;
    parsed++;
    const { commands } = between('', text);
    for (const command of commands) expect(command, text).toMatch(/^(?:set|deactivate) [^\n\r]+$/);
    expect(between(commands.join('\n'), text).commands, text).toEqual([]);
  }
  expect(parsed).toBeGreaterThan(400);
});

// Work that grew faster than the text would not end within any time limit.
describe('the work is linear', { timeout: 180_000 }, () => {
  test('in 500,000 lines', () => {
    const lines = Array.from({ length: 499_997 }, (_, n) => `term t${n};`);
    const live = LANGUAGE.parse(['firewall {', 'filter F {', ...lines, '} }'].join('\n'));
    const wanted = LANGUAGE.parse('set firewall filter F term new then accept', live);
    const { commands, undo } = LANGUAGE.commandsFor(live, wanted);
    expect([commands.length, undo.length]).toEqual([499_998, 499_998]);
  });

  test.each([
    '\n',
    '\r',
    ' ',
    '"',
    '\\',
    '/*',
    '( ',
    'a ',
    '[ a ',
    '{',
    '}',
    '$9$',
    '://a:',
    'inactive: ',
    'key ',
  ])('in a run of %j', (piece) => {
    const text = `set snmp ${piece.repeat(100_000)}`;
    expect(LANGUAGE.conceal(text, () => '(redacted)')).toMatch(/^set snmp /);
    try {
      LANGUAGE.parse(text);
    } catch (error) {
      expect(error).toMatchObject({ code: 'invalid_config' });
    }
  });
});
