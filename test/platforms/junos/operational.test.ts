/**
 * The replies are written for these tests, in the shapes of public captures and parsers:
 * netenglabs/suzieq and Juniper/py-junos-eznc, both Apache-2.0, and device output quoted in public notes.
 */
import { expect, test } from 'vitest';
import { JunosSession } from '../../../src/platforms/junos/session.ts';
import { judgeReply, openEnvelope } from '../../../src/transport/netconf/reply.ts';
import { inWords, routesInWords } from '../sessions/support.ts';

const IDLE = '<output>subsystem not running</output>';
const refusal = (message: string) =>
  `<rpc-error><error-severity>error</error-severity><error-message>${message}</error-message></rpc-error>`;

/** An element with these members: each is text, an element, or a list of either. */
function xml(content: string | number | object): string {
  if (typeof content !== 'object') return `\n${content}\n`;
  return Object.entries(content)
    .flatMap(([name, inner]) => [inner].flat().map((it) => `<${name}>${xml(it)}</${name}>`))
    .join('');
}

/** Each key is a part of the request that it answers. */
function sessionWith(replies: Record<string, string | object>) {
  const sent: string[] = [];
  const all = Object.entries({ ...replies, '<get-interface': '<interface-information/>' });
  async function rpc(request: string) {
    sent.push(request);
    const [, body = IDLE] = all.find(([part]) => request.includes(part)) ?? [];
    const text = typeof body === 'string' ? body : xml(body);
    return judgeReply('j1', openEnvelope(`<rpc-reply>${text}</rpc-reply>`));
  }
  return Object.assign(new JunosSession({}, { rpc }, 1000), { sent });
}

const HEALTH = [
  [
    '<get-bgp',
    {
      'bgp-information': {
        'bgp-peer': [
          {
            'peer-address': '2001:db8::2+179',
            'peer-state': 'Established',
            'bgp-rib': ['blue.inet.0', 'blue.inet6.0'].map((name) => ({
              name,
              'accepted-prefix-count': 4,
            })),
          },
          { 'peer-address': '192.0.2.2', 'peer-state': 'Connect' },
        ],
      },
    },
    ['bgp 2001:db8::2 vrf blue: up, 8', 'bgp 192.0.2.2: coming'],
  ],
  [
    '<get-ospf3',
    {
      'ospf3-neighbor-information-all': {
        'ospf3-instance-neighbor': {
          'ospf3-neighbor': {
            'neighbor-id': '192.0.2.2',
            'interface-name': 'ae0.0',
            'ospf-neighbor-state': 'Full',
          },
        },
      },
    },
    ['ospfv3 192.0.2.2 on ae0.0: up'],
  ],
  [
    '<get-isis',
    {
      'isis-adjacency-information': {
        'isis-adjacency': {
          'interface-name': 'ae1.40',
          'system-name': 'r3',
          'adjacency-state': 'Initializing',
        },
      },
    },
    ['isis r3 on ae1.40: coming'],
  ],
  [
    '<get-bfd',
    {
      'bfd-session-information': {
        'bfd-session': ['ge-0/0/2.13', ''].map((port) => ({
          'session-neighbor': '192.0.2.2',
          'session-state': 'Up',
          'session-interface': port,
        })),
      },
    },
    ['bfd 192.0.2.2 on ge-0/0/2.13: up', 'bfd 192.0.2.2: up'],
  ],
  [
    '<get-lacp',
    {
      'lacp-interface-information-list': {
        'lacp-interface-information': {
          'lag-lacp-header': { 'aggregate-name': 'ae0' },
          'lag-lacp-protocol': [
            { name: 'ge-0/0/0', 'lacp-mux-state': 'Collecting distributing' },
            { name: 'ge-0/0/1', 'lacp-mux-state': 'Detached' },
          ],
        },
      },
    },
    ['member ae0 on ge-0/0/0: up', 'member ae0 on ge-0/0/1: coming'],
  ],
  [
    '<get-vrrp',
    {
      'vrrp-information': {
        'vrrp-interface': [
          { interface: 'irb.5', group: 2, 'vrrp-state': 'init' },
          {
            'vrrp-vlan': { 'physical-interface': 'xe-0/0/0', unit: 1 },
            group: 10,
            'vrrp-state': 'master',
          },
        ],
      },
    },
    ['fhrp 2 on irb.5: coming', 'fhrp 10 on xe-0/0/0.1: up'],
  ],
] as const;

test.each(HEALTH)('the reply to %s is understood', async (request, reply, expected) => {
  expect((await sessionWith({ [request]: reply }).health()).map(inWords)).toEqual(expected);
});

test.each(HEALTH.slice(1))('%s may be denied, but not garbled', async (request) => {
  expect(await sessionWith({ [request]: refusal('permission denied') }).health()).toEqual([]);
  const garbled = sessionWith({ [request]: '<output>busy</output>' });
  await expect(garbled.health()).rejects.toMatchObject({ code: 'bad_reply' });
});

test('routes', async () => {
  const route = (prefix: string, protocol: string, rest: object) => ({
    'rt-destination': prefix,
    'rt-entry': [
      { 'active-tag': '*', 'protocol-name': protocol, ...rest },
      { 'active-tag': '', 'protocol-name': 'BGP', nh: { to: '192.0.2.99', via: 'xe-0/0/9.0' } },
    ],
  });
  const table = (...rt: object[]) => ({ 'route-information': { 'route-table': { rt } } });
  const ways = [1, 2].map((it) => ({ to: `192.0.2.${it}`, via: `xe-0/0/${it}.0` }));
  const { witness } = sessionWith({
    '<destination>10.0.0.0/8</destination><table>blue.inet.0</table><active-path/>': table(
      route('10.0.0.0/24', 'Direct', { nh: { via: 'irb.5' } }),
      route('10.0.0.1/32', 'Local', { 'nh-type': 'Local', nh: { 'nh-local-interface': 'irb.5' } }),
      route('10.1.0.0/24', 'BGP', { nh: ways }),
      route('10.2.0.0/24', 'BGP', { nh: { ...ways[0], 'mpls-label': 'Push 16' } }),
      route('10.3.0.0/24', 'Static', { nh: { 'nh-table': 'inet.0' } }),
    ),
    '<destination>10.255.255.255</destination><table>blue.inet.0</table><best/>': table(
      route('0.0.0.0/0', 'Aggregate', { 'nh-type': 'Reject' }),
    ),
    '<table>inet6.0</table>': '<route-information/>',
    '<table>red.': refusal('permission denied'),
  });
  const answers = await witness.routes([
    { prefix: '10.0.0.0/8', vrf: 'blue' },
    { prefix: '2001:db8::/32' },
    { prefix: '10.0.0.0/8', vrf: 'red' },
  ]);
  expect(answers.map(routesInWords)).toEqual([
    [
      '10.0.0.0/24: connected irb.5',
      '10.0.0.1/32: connected irb.5',
      '10.1.0.0/24: gateway 192.0.2.1 xe-0/0/1.0, gateway 192.0.2.2 xe-0/0/2.0',
      '10.2.0.0/24: tunnel 192.0.2.1 xe-0/0/1.0',
      '10.3.0.0/24: tunnel',
      '0.0.0.0/0: discard',
    ],
    [],
    undefined,
  ]);
});

test.each([
  [{ 'ping-results': { 'probe-results-summary': { 'responses-received': 1 } } }, true],
  [{ 'ping-results': { 'probe-results-summary': { 'responses-received': 0 } } }, false],
  [refusal('sendto: No route to host'), false],
  [refusal('permission denied'), undefined],
  ['<ping-results/>', undefined],
])('a ping answered with %j gives %s', async (reply, expected) => {
  const { witness } = sessionWith({
    '<host>192.0.2.2</host><source>192.0.2.1</source><routing-instance>blue<': reply,
  });
  expect(await witness.ping([{ to: '192.0.2.2', from: '192.0.2.1', vrf: 'blue' }])).toEqual([
    expected,
  ]);
});

test('neighbours by LLDP and by OSPF', async () => {
  const heard = { 'lldp-local-port-id': 'ge-0/0/7', 'lldp-remote-system-name': 'r2' };
  const { witness } = sessionWith({
    '<get-lldp': { 'lldp-neighbors-information': { 'lldp-neighbor-information': heard } },
    '<get-ospf3': HEALTH[1][1],
  });
  expect(await witness.neighbors()).toEqual([
    { interface: 'ge-0/0/7', hostname: 'r2' },
    { interface: 'ae0.0', routerId: '192.0.2.2' },
  ]);
});

test('the text of a show stays text', async () => {
  const { witness, sent } = sessionWith({ '<command': '<output>a &lt; b</output>' });
  expect(await witness.show('x <y &')).toBe('a < b');
  expect(await witness.show('x</command><request-reboot/>')).toBeUndefined();
  expect(sent).toEqual(['<command format="text">show x &lt;y &amp;</command>']);
});
