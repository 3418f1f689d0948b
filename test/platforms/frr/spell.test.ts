import { describe, expect, it } from 'vitest';
import { frr } from '../../../src/platforms/frr/index.ts';
import { apply } from '../../../src/tree/apply.ts';
import { diff } from '../../../src/tree/diff.ts';
import { editBetween } from '../../support/text.ts';

const language = frr.language();
const edit = (running: string, wanted: string) => editBetween(language, running, wanted);
const bgp = (...lines: string[]) => ['router bgp 64496', ...lines].join('\n ');
const inBgp = (...lines: string[]) => ['router bgp 64496', ...lines, 'exit'];
const PEER = 'neighbor 192.0.2.2';
const DEFINED = `${PEER} remote-as 64497`;

describe('equal meaning', () => {
  it.each([
    [
      'hidden defaults and implied lines (A3)',
      bgp(DEFINED, `${PEER} bfd`, `${PEER} bfd profile fast`),
      bgp(
        DEFINED,
        `${PEER} bfd profile fast`,
        'bgp graceful-restart restart-time 120',
        `${PEER} port 179`,
      ),
    ],
    [
      'masks and IPv6 spellings (A4)',
      'ip route 198.51.100.0/26 192.0.2.1\ninterface lo\n ipv6 address 2001:db8::5/64',
      'ip route 198.51.100.0 255.255.255.192 192.0.2.1 1\ninterface lo\n ipv6 address 2001:db8:0:0::5/64',
    ],
    [
      'what FRR fills in',
      bgp(DEFINED, 'network 172.16.0.0/16', `${PEER} attribute-unchanged as-path next-hop med`),
      bgp(DEFINED, 'network 172.16.0.0', `${PEER} attribute-unchanged`),
    ],
    ['abbreviations and case', 'interface eth1\n description Up', 'INT eth1\n\tDesc Up\n no shut'],
    [
      'a flat snippet',
      'router ospf\n network 10.0.0.0/8 area 0\nip route 0.0.0.0/0 eth0',
      'router ospf\nnetwork 10.0.0.0/8 area 0.0.0.0\nip route 0.0.0.0/0 eth0',
    ],
    [
      'bare network lines',
      bgp('address-family ipv4 unicast', ' network 10.0.0.0/8'),
      bgp('network 10.0.0.1/8'),
    ],
    [
      'a later line',
      'interface lo\n description b',
      'interface lo\n description a\ninterface lo\n description b',
    ],
    [
      'communities',
      'route-map A permit 1\n set community 1:2 1:10 no-export',
      'route-map A permit 1\n set community 65535:65281 1:10 1:2',
    ],
    ['sequence numbers', 'ip prefix-list A seq 5 permit any', 'ip prefix-list A permit any'],
    [
      'the datacenter profile',
      `frr defaults datacenter\n${bgp()}`,
      `frr defaults datacenter\n${bgp('no bgp ebgp-requires-policy')}`,
    ],
    [
      'generated lines',
      'frr version 8.4\nhostname a\nhostname b\nno ip forwarding\nline vty\nend',
      '',
    ],
    ['a BOM and CRLF', 'interface lo\n shutdown', '\uFEFFinterface lo\r\n shutdown\r\n'],
  ])('%s', (_name, running, wanted) => {
    expect(edit(running, wanted).commands).toEqual([]);
  });

  it('keeps the host bits of an address, and the case of text', () => {
    const port = (end: string) =>
      `interface lo\n ipv6 address 2001:db8::${end}/64\n description ${end}`;
    expect(edit(port('a'), port('B')).commands).toEqual([
      'interface lo',
      'ipv6 address 2001:db8::b/64',
      'no ipv6 address 2001:db8::a/64',
      'description B',
      'exit',
    ]);
  });
});

describe('corrections', () => {
  it('changes a remote AS in place, and removes a neighbour by one line (B4)', () => {
    const running = bgp(DEFINED, `${PEER} description west`);
    expect(edit(running, running.replace('64497', '64498')).commands).toEqual(
      inBgp(`${PEER} remote-as 64498`),
    );
    expect(edit(running, bgp())).toEqual({
      commands: inBgp(`no ${PEER}`),
      undo: inBgp(DEFINED, `${PEER} description west`),
    });
  });

  it('replaces a distance without removing the route (B6)', () => {
    const route = 'ip route 203.0.113.128/25 192.0.2.1';
    expect(edit(`${route} 200`, `${route} 210`)).toEqual({
      commands: [`${route} 210`],
      undo: [`${route} 200`],
    });
  });

  it('defines before use, and unbinds before deleting (C1)', () => {
    const list = 'ip prefix-list OWN seq 5 permit 203.0.113.0/24';
    const map = ['route-map OUT permit 10', 'match ip address prefix-list OWN'];
    const inFamily = (line: string) =>
      inBgp('address-family ipv4 unicast', line, 'exit-address-family');
    expect(
      edit(
        bgp(DEFINED),
        [bgp(DEFINED, `${PEER} route-map OUT out`), map.join('\n '), list].join('\n'),
      ),
    ).toEqual({
      commands: [list, ...map, 'exit', ...inFamily(`${PEER} route-map OUT out`)],
      undo: [
        ...inFamily(`no ${PEER} route-map OUT out`),
        'no route-map OUT permit 10',
        `no ${list}`,
      ],
    });
  });

  it('puts an entry into a gap, and makes one where there is none', () => {
    const entry = (seq: string, net: number) => `ip prefix-list A ${seq}permit 10.${net}.0.0/16`;
    const wanted = [1, 2, 3].map((net) => entry('', net)).join('\n');
    expect(edit(`${entry('seq 10 ', 1)}\n${entry('seq 20 ', 3)}`, wanted)).toEqual({
      commands: [entry('seq 15 ', 2)],
      undo: [`no ${entry('seq 15 ', 2)}`],
    });
    expect(edit(`${entry('seq 1 ', 1)}\n${entry('seq 2 ', 3)}`, wanted).commands).toEqual([
      `no ${entry('seq 2 ', 3)}`,
      entry('seq 11 ', 3),
      entry('seq 6 ', 2),
    ]);
  });

  it('lets a discarding route go before one that forwards', () => {
    expect(edit('ip route 10.0.0.0/8 blackhole', 'ip route 10.0.0.0/8 eth0').commands).toEqual([
      'no ip route 10.0.0.0/8 blackhole',
      'ip route 10.0.0.0/8 eth0',
    ]);
  });

  it('compares a line without a rule as text, and removes it first', () => {
    expect(
      edit('router rip\n timers basic 1 2 3', 'router rip\n timers basic 4 5 6').commands,
    ).toEqual(['router rip', 'no timers basic 1 2 3', 'timers basic 4 5 6', 'exit']);
  });
});

describe('ownership', () => {
  function commands(running: string, wanted: string, owned = '', exclusive: string[] = []) {
    const live = language.parse(running);
    const changes = diff({
      live,
      wanted: { tree: language.parse(wanted, live), exclusive: language.covers(exclusive) },
      owned: language.parse(owned),
    });
    return language.commandsFor(live, apply(live, changes)).commands.map((line) => line.trim());
  }

  it('brings foreign lines along to a new AS number', () => {
    expect(commands(bgp(DEFINED), 'router bgp 64500')).toEqual([
      'no router bgp 64496',
      'router bgp 64500',
      DEFINED,
      'exit',
    ]);
  });

  it('takes only its own line from a neighbour that others defined', () => {
    const described = `${PEER} description ours`;
    expect(commands(bgp(DEFINED, described), '', bgp(described))).toEqual(
      inBgp(`no ${PEER} description`),
    );
  });

  it('activates a neighbour where the device would not', () => {
    expect(commands(bgp('no bgp default ipv4-unicast'), bgp(DEFINED))).toContain(
      `${PEER} activate`,
    );
  });

  it('empties a list that is declared empty', () => {
    const wanted = 'interface lo\n ! netkeel: no other ip address';
    expect(commands('interface lo\n ip address 192.0.2.1/32', wanted)).toEqual([
      'interface lo',
      'no ip address 192.0.2.1/32',
      'exit',
    ]);
  });

  it.each([
    [
      ['static_routes'],
      ['vrf red', 'no ip route 10.0.0.0/8 eth0', 'exit-vrf', 'no ip route 0.0.0.0/0 eth0'],
    ],
    [['ip route'], ['no ip route 0.0.0.0/0 eth0']],
    [['ip prefix-list'], ['no ip prefix-list A seq 5 permit any']],
    [['router bgp > neighbor'], inBgp(`no ${PEER}`)],
  ])('covers %s', (exclusive, expected) => {
    const running = `ip router-id 192.0.2.1\nip route 0.0.0.0/0 eth0\nip route 10.0.0.0/8 eth0 vrf red\nip prefix-list A permit any\n${bgp(DEFINED)}`;
    expect(commands(running, '', '', exclusive).sort()).toEqual(expected.toSorted());
  });
});
