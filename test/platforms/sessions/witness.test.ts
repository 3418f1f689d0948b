/**
 * The replies are written for these tests, in the shapes of public captures: networktocode/ntc-templates
 * (IOS), netenglabs/suzieq (NX-OS, EOS) and napalm-automation/napalm (pings), all Apache-2.0, and
 * device output quoted in public notes.
 */
import { describe, expect, test } from 'vitest';
import { witness } from '../../../src/platforms/cisco/session/witness.ts';
import { nxosRows, PLATFORMS, routesInWords, scripted, VENDORS } from './support.ts';

async function witnessWith(platform: string, replies: Record<string, string | object>) {
  const texts = Object.entries(replies).map(([command, reply]) =>
    typeof reply === 'string' ? [command, reply] : [`${command} | json`, JSON.stringify(reply)],
  );
  const cli = await scripted(VENDORS[platform], Object.fromEntries(texts));
  const before = cli.channel.written.length;
  return { ...witness(VENDORS[platform], cli), sent: () => cli.channel.written.slice(before) };
}

async function routes(platform: string, query: object, replies: Record<string, string | object>) {
  const [found] = await (await witnessWith(platform, replies)).routes([query]);
  return routesInWords(found);
}

describe('IOS routes', () => {
  const LEGEND = 'Codes: L - local, C - connected\n       E1 - OSPF external type 1\n\n';
  const entry = (prefix: string, protocol: string, ...hops: string[]) =>
    `Routing entry for ${prefix}\n  Known via "${protocol}", distance 1, metric 0\n  Routing Descriptor Blocks:\n${hops.join('\n')}`;

  test('a list, with lengths in headings, equal costs, wrapped lines and recursion', async () => {
    expect(
      await routes(
        'ios',
        { prefix: '10.0.0.0/8' },
        {
          'show ip route 10.0.0.0 255.0.0.0 longer-prefixes': `${LEGEND}Gateway of last resort is not set

      10.0.0.0/8 is variably subnetted, 5 subnets, 3 masks
B        10.0.0.0/8 [200/0], 00:00:04, Null0
C        10.0.1.0/24 is directly connected, Serial0/0
O E2     10.0.5.0/26 [110/20] via 192.0.2.2, 00:12:03, FastEthernet0/0
                     [110/20] via 192.0.2.6, 1d02h, FastEthernet0/1
D        10.100.105.192/27 
           [90/2297856] via 192.0.2.10, 00:12:03, Tunnel5
S        10.0.6.0/24 is directly connected, Serial0/1
      10.0.0.0/16 is subnetted, 1 subnets
B        10.6.0.0 [200/0] via 198.51.100.1, 00:00:04`,
          'show ip route 198.51.100.1': entry(
            '198.51.100.1/32',
            'ospf 1',
            '    192.0.2.2, from 198.51.100.1, 00:17:07 ago, via Ethernet0/1\n      Route metric is 20',
            '  * 192.0.2.6, from 198.51.100.1, 00:20:35 ago, via Ethernet0/0\n      Route metric is 20',
          ),
        },
      ),
    ).toEqual([
      '10.0.0.0/8: discard',
      '10.0.1.0/24: connected Serial0/0',
      '10.0.5.0/26: gateway 192.0.2.2 FastEthernet0/0, gateway 192.0.2.6 FastEthernet0/1',
      '10.100.105.192/27: tunnel 192.0.2.10 Tunnel5',
      '10.0.6.0/24: gateway Serial0/1',
      '10.6.0.0/16: gateway 192.0.2.2 Ethernet0/1, gateway 192.0.2.6 Ethernet0/0',
    ]);
  });

  test('what more specific routes leave over falls to the default route', async () => {
    expect(
      await routes(
        'ios',
        { prefix: '203.0.113.0/24' },
        {
          'show ip route 203.0.113.0 255.255.255.0 longer-prefixes': `${LEGEND}S        203.0.113.128/25 is directly connected, Null0`,
          'show ip route 203.0.113.127': '% Subnet not in table',
          'show ip route 0.0.0.0 0.0.0.0': entry('0.0.0.0/0, supernet', 'static', '  * 192.0.2.2'),
          'show ip route 192.0.2.2': entry(
            '192.0.2.0/30',
            'connected',
            '  * directly connected, via Vlan2',
          ),
        },
      ),
    ).toEqual(['203.0.113.128/25: discard', '0.0.0.0/0: gateway 192.0.2.2 Vlan2']);
  });

  test('a VPN route is a tunnel, though the list does not show it', async () => {
    expect(
      await routes(
        'ios',
        { prefix: '10.1.0.0/24', vrf: 'blue' },
        {
          'show ip route vrf blue 10.1.0.0 255.255.255.0 longer-prefixes': `${LEGEND}B        10.1.0.0/24 [200/0] via 198.51.100.1, 00:00:04`,
          'show ip route vrf blue 10.1.0.0 255.255.255.0': entry(
            '10.1.0.0/24',
            'bgp 1',
            '  * 198.51.100.1 (default), from 198.51.100.1, 00:00:04 ago\n      MPLS label: 20',
          ),
        },
      ),
    ).toEqual(['10.1.0.0/24: tunnel 198.51.100.1']);
  });

  test('a line that is not understood spoils the list', async () => {
    const list = `${LEGEND}B        10.6.0.0 255.255.0.0 [200/0] via 198.51.100.1`;
    const replies = { 'show ip route 10.0.0.0 255.0.0.0 longer-prefixes': list };
    expect(await routes('ios', { prefix: '10.0.0.0/8' }, replies)).toBeUndefined();
  });

  test('IPv6', async () => {
    expect(
      await routes(
        'ios',
        { prefix: '2001:db8::/32' },
        {
          'show ipv6 route 2001:db8::/32 longer-prefixes': `IPv6 Routing Table - default - 6 entries
${LEGEND}C   2001:DB8:1::/64 [0/0]
     via Vlan1, directly connected
L   2001:DB8:1::1/128 [0/0]
     via Vlan1, receive
OE2 2001:DB8:4::/48 [110/20]
     via FE80::2, Serial6/0
     via FE80::3, Serial4/0`,
          'show ipv6 route 2001:db8:ffff:ffff:ffff:ffff:ffff:ffff': `Routing entry for ::/0
  Known via "bgp 520", distance 200, metric 0, type internal
  Route count is 1/1, share count 0
  Routing paths:
    198.51.100.1%default indirectly connected
      MPLS label: 29`,
        },
      ),
    ).toEqual([
      '2001:db8:1::/64: connected Vlan1',
      '2001:db8:1::1/128: connected Vlan1',
      '2001:db8:4::/48: gateway fe80::2 Serial6/0, gateway fe80::3 Serial4/0',
      '::/0: tunnel 198.51.100.1',
    ]);
  });
});

test('EOS routes', async () => {
  const via = (...vias: object[]) => ({ routeAction: 'forward', routeType: 'OSPF', vias });
  const found = {
    '10.0.0.0/8': { routeAction: 'drop', routeType: 'bgpAggregate', vias: [] },
    '10.0.0.1/32': { ...via({ interface: 'Loopback0' }), routeType: 'connected' },
    '10.0.0.2/32': { ...via({ interface: 'Ethernet3' }), directlyConnected: true },
    '10.0.0.3/32': via(
      { interface: 'Ethernet3', nexthopAddr: '10.0.0.2' },
      { interface: 'Ethernet4', nexthopAddr: '10.0.0.4' },
    ),
    '10.3.0.0/24': via({ vtepAddr: '192.0.2.6', nexthopAddr: '', vni: 50301 }),
    '10.4.0.0/24': via({
      tunnelDescriptor: { tunnelIndex: 1 },
      vias: [{ interface: 'Ethernet2' }],
    }),
  };
  expect(
    await routes(
      'eos',
      { prefix: '10.0.0.0/8', vrf: 'blue' },
      {
        'show ip route vrf blue 10.0.0.0/8 longer-prefixes': { vrfs: { blue: { routes: found } } },
      },
    ),
  ).toEqual([
    '10.0.0.0/8: discard',
    '10.0.0.1/32: connected Loopback0',
    '10.0.0.2/32: gateway Ethernet3',
    '10.0.0.3/32: gateway 10.0.0.2 Ethernet3, gateway 10.0.0.4 Ethernet4',
    '10.3.0.0/24: tunnel 192.0.2.6',
    '10.4.0.0/24: tunnel',
  ]);
});

test('NX-OS routes', async () => {
  const route = (ipprefix: string, attached: string, ...paths: object[]) => ({
    ipprefix,
    attached,
    ...nxosRows(
      'path',
      paths.map((path) => ({ ubest: 'true', ...path })),
    ),
  });
  const table = (...found: object[]) =>
    nxosRows('vrf', { 'vrf-name-out': 'blue', ...nxosRows('addrf', nxosRows('prefix', found)) });
  const own = { ipnexthop: '192.0.2.1', ifname: 'Eth1/1', clientname: 'direct' };
  expect(
    await routes(
      'nxos',
      { prefix: '10.0.0.0/8', vrf: 'blue' },
      {
        'show ip route 10.0.0.0/8 longer-prefixes vrf blue': table(
          route('10.0.0.0/8', 'false', { ifname: 'Null0', clientname: 'static' }),
          route(
            '10.0.0.1/32',
            'true',
            { ...own, ifname: 'Lo0', clientname: 'local' },
            { ...own, ifname: 'Lo0' },
          ),
          route(
            '10.1.0.0/24',
            'false',
            { ipnexthop: '192.0.2.2' },
            { ipnexthop: '192.0.2.9', ubest: 'false' },
          ),
          route('10.2.0.0/24', 'false', {
            ipnexthop: '198.51.100.1',
            'nexthop-vrf-name': 'default',
          }),
        ),
        'show ip route 192.0.2.2 vrf blue': table(route('192.0.2.0/30', 'true', own)),
      },
    ),
  ).toEqual([
    '10.0.0.0/8: discard',
    '10.0.0.1/32: connected loopback0',
    '10.1.0.0/24: gateway 192.0.2.2 Ethernet1/1',
    '10.2.0.0/24: tunnel 198.51.100.1',
  ]);
});

test.each([
  ['ios', '!\nSuccess rate is 100 percent (1/1), round-trip min/avg/max = 1/1/1 ms', true],
  ['ios', 'U\nSuccess rate is 0 percent (0/1)', false],
  ['ios', '% No valid route for destination', false],
  ['ios', '% Invalid source address- IP address not on any of our up interfaces', undefined],
  ['eos', '1 packets transmitted, 1 received, 0% packet loss, time 0ms', true],
  ['eos', '1 packets transmitted, 0 received, +1 errors, 100% packet loss, time 0ms', false],
  ['eos', 'connect: Network is unreachable', false],
  ['eos', "% Authorization denied for command 'ping'", undefined],
  ['nxos', '1 packets transmitted, 1 packets received, 0.00% packet loss', true],
  [
    'nxos',
    'Request 0 timed out\n1 packets transmitted, 0 packets received, 100.00% packet loss',
    false,
  ],
])('%s: a ping that prints %j gives %s', async (platform, reply, expected) => {
  const command =
    platform === 'nxos'
      ? 'ping 192.0.2.2 timeout 1 count 1 source 192.0.2.1 vrf blue'
      : 'ping vrf blue 192.0.2.2 source 192.0.2.1 repeat 1 timeout 1';
  const { ping, sent } = await witnessWith(platform, { [command]: reply });
  const request = { to: '192.0.2.2', from: '192.0.2.1', vrf: 'blue' };
  expect(await ping([request, request])).toEqual([expected, expected]);
  // Only the first loss gets a second echo.
  expect(sent()).toHaveLength(expected === false ? 3 : 2);
});

test.each([
  [
    'ios',
    {
      'show lldp neighbors detail | include Local Intf|System Name':
        'Local Intf: Et0/1\nLocal Intf: Et1\nSystem Name: r2.example.net',
    },
  ],
  [
    'eos',
    {
      'show lldp neighbors': {
        lldpNeighbors: [{ port: 'Ethernet1', neighborDevice: 'r2.example.net' }],
      },
    },
  ],
  [
    'nxos',
    {
      'show lldp neighbors detail': nxosRows('nbor_detail', {
        l_port_id: 'Eth1',
        sys_name: 'r2.example.net',
      }),
    },
  ],
])('%s: neighbours by LLDP', async (platform, replies) => {
  const { neighbors } = await witnessWith(platform, replies);
  expect(await neighbors()).toEqual([{ interface: 'Ethernet1', hostname: 'r2.example.net' }]);
});

describe.each(PLATFORMS)('%s', (platform) => {
  test.each(['', 'The system is busy.', 'Command authorization failed.', '{"busy": true}'])(
    '%j is not "no route"',
    async (reply) => {
      const query = { prefix: '10.0.0.0/8' };
      const { command } = VENDORS[platform].witness.routes({ ...query, match: 'inside' });
      expect(await routes(platform, query, { [command]: reply })).toBeUndefined();
    },
  );

  test.each(['a ; reload', 'a | redirect x', 'a > x', 'a?', 'a\nreload', 'a\u0003', ''])(
    '%j is never sent',
    async (text) => {
      const device = await witnessWith(platform, {});
      const to = '192.0.2.1';
      const answers = [
        await device.show(text),
        ...(await device.ping([
          { to: text },
          { to, from: text },
          { to, vrf: text },
          { to: `fe80::1%${text}` },
        ])),
        ...(await device.routes([
          { prefix: `10.0.0.0/8${text} ` },
          { prefix: '10.0.0.0/8', vrf: text },
        ])),
      ];
      expect(new Set(answers)).toEqual(new Set([undefined]));
      expect(device.sent()).toEqual([]);
    },
  );

  test('a show gives its text, or nothing if it is refused', async () => {
    const { show } = await witnessWith(platform, {
      'show a': 'peer is alive',
      'show b': '% Invalid input',
    });
    expect([await show('a'), await show('b')]).toEqual(['peer is alive', undefined]);
  });
});
