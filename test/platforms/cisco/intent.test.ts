import { describe, expect, it } from 'vitest';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { diff } from '../../../src/tree/diff.ts';
import { EMPTY, type Tree } from '../../../src/tree/node.ts';
import { deviceWith } from '../../support/text.ts';
import { expand } from './notation.ts';
import { VENDORS } from './vendors.ts';

describe.each(VENDORS)('intent for $name', ({ name, platform, topics }) => {
  const language = platform.language();
  const problems = (written: object, ...native: string[]) =>
    platform.validate(deviceWith(name, written, ...native));

  it('may use every topic', () => {
    expect(problems(topics)).toEqual([]);
  });

  it('has each topic covered by its name in "exclusive"', () => {
    for (const [topic, declared] of Object.entries(topics)) {
      const live = language.parse(
        language.render(
          deviceWith(name, topic === 'vrfs' ? { vrfs: { blue: {} } } : { [topic]: declared }),
        ),
      );
      const removed = (exclusive: string[]) =>
        diff({ live, wanted: { tree: EMPTY, exclusive: language.covers(exclusive) } });
      expect(removed([topic]).length, topic).toBeGreaterThan(0);
      expect(removed([topic === 'dns' ? 'ntp' : 'dns']), topic).toEqual([]);
    }
  });

  it('leaves a second syslog server alone, and owns the list of time servers', () => {
    const parse = (host: string, live?: Tree) =>
      language.parse(
        language.render(
          deviceWith(name, { ntp: { servers: [host] }, monitoring: { syslog: { server: host } } }),
        ),
        live,
      );
    const live = parse('192.0.2.1');
    const changes = diff({ live, wanted: { tree: parse('192.0.2.2', live) } });
    expect(changes.flatMap(({ from }) => from?.key ?? [])).toEqual(['ntp server 192.0.2.1']);
  });

  it('means the same without indentation', () => {
    const written = language
      .commandsFor(EMPTY, language.parse(language.render(deviceWith(name, topics))))
      .commands.join('\n');
    expect(
      language.commandsFor(language.parse(written), language.parse(written.replaceAll(/^ +/gm, '')))
        .commands,
    ).toEqual([]);
  });

  it.each([
    [{ vlans: [{ id: 5, name: 'two words' }] }, ['vlans', 0, 'name']],
    [
      { interfaces: { Ethernet1: { access_vlan: 5, addresses: ['192.0.2.1/24'] } } },
      ['interfaces', 'Ethernet1', 'access_vlan'],
    ],
    [{ interfaces: { Vlan5: { trunk: {} } } }, ['interfaces', 'Vlan5', 'trunk']],
    [{ interfaces: { Ethernet1: { type: 'other' } } }, ['interfaces', 'Ethernet1', 'type']],
    [{ monitoring: { snmp: { targets: ['192.0.2.1'] } } }, ['monitoring', 'snmp', 'targets']],
    [{ yang: {} }, ['yang']],
  ])('is refused for %j', (written, path) => {
    expect(problems(written)).toMatchObject([{ severity: 'error', at: { path } }]);
  });

  it.each([
    ['hostname a\nbanner motd ^\ntext'.replace(' ^', name === 'eos' ? '' : ' ^'), 2, /never ends/],
    ['interface Loopback0\n do reload', 2, /runs a command/],
    ['hostname a\nend\nhostname b', 2, /leaves configuration mode/],
    ['hostname a\nwr mem', 2, /runs a command/],
    ['hostname a\nfrr version 8.4', 2, /looks like FRR/],
  ])('is refused for %j, with its line', (text, line, message) => {
    expect(problems({}, text)).toEqual([
      { severity: 'error', message: expect.stringMatching(message), at: { piece: 0, line } },
    ]);
  });
});

it.each([
  ['eos', 'interface Ethernet1 > reload now'],
  ['eos', 'router bgp 1 > bash ls'],
  ['nxos', 'interface Ethernet1/1 > copy running-config startup-config'],
  ['nxos', 'hostname a ; reload'],
] as const)('%s runs commands in any mode, so it refuses %s', (name, short) => {
  const text = short.includes(' > ') ? expand(short) : short;
  expect(() => platformNamed(name).language().parse(text)).toThrow(/command/);
});
