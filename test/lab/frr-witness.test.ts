import { beforeAll, describe, expect, test } from 'vitest';
import { connect } from '../../src/platforms/frr/session.ts';
import { describeService } from '../../src/reconcile/device/health.ts';
import { type Frr, FRR_RELEASES, lacksFrr, linkRouters, startFrr } from '../support/lab/index.ts';

const daemons = ['bgpd', 'ospfd', 'ospf6d', 'isisd', 'bfdd', 'vrrpd'];

const config = (own: number, other: number) => `
interface lo
 ip address 203.0.113.${own}/32
 ipv6 address 2001:db8:${own}::1/64
interface eth1
 ip address 198.51.100.${own}/29
 ipv6 address 2001:db8::${own}/64
 ip ospf area 0
 ip ospf network point-to-point
 ip ospf hello-interval 1
 ipv6 ospf6 area 0
 ipv6 ospf6 network point-to-point
 ipv6 ospf6 hello-interval 1
 ip router isis A
 isis network point-to-point
 isis hello-interval 1
interface eth3
 ip address 198.51.100.1${own}/29
ip route 192.0.2.0/24 blackhole
ip route 192.0.2.0/26 203.0.113.${other}
router ospf
 ospf router-id 192.0.2.${own}
router ospf6
 ospf6 router-id 192.0.2.${own}
router isis A
 net 49.0001.0000.0000.000${own}.00
router bgp ${own}
 bgp router-id 192.0.2.${own}
 no bgp ebgp-requires-policy
 neighbor ALL peer-group
 neighbor ALL remote-as external
 neighbor ALL timers connect 1
 neighbor 198.51.100.${other} peer-group ALL
 neighbor 198.51.100.${other} bfd
 neighbor 198.51.100.1${other} peer-group ALL
 neighbor 198.51.100.5 peer-group ALL
 neighbor eth2 interface peer-group ALL
 neighbor 2001:db8::${other} remote-as 9
 address-family ipv4 unicast
  network 203.0.113.${own}/32
 address-family ipv6 unicast
  neighbor eth2 activate
  network 2001:db8:${own}::/64`;

describe.each(FRR_RELEASES.filter((release) => !lacksFrr(release)))('FRR %i', (release) => {
  let a: Frr, b: Frr, session;

  const health = async () =>
    Object.fromEntries((await session.health()).map((it) => [describeService(it), it.state]));

  beforeAll(async () => {
    [a, b] = await Promise.all([
      startFrr({ release, daemons, hostname: 'a', config: config(1, 2) }),
      startFrr({ release, daemons, hostname: 'b', config: config(2, 1) }),
    ]);
    for (const port of ['eth1', 'eth2', 'eth3']) await linkRouters(a, b, port);
    await a.shell(`ip link add vrrp5 link eth3 address 00:00:5e:00:01:05 up type macvlan mode bridge
      ip address add 198.51.100.14/29 dev vrrp5 noprefixroute`);
    await a.configure('interface eth3', 'vrrp 5 ip 198.51.100.14');
    session = await connect(a.target);
    return () => Promise.all([session.close(), a.destroy(), b.destroy()]);
  });

  test('tells what is up, what may yet come and what is refused', async () => {
    await expect.poll(health, { interval: 1000, timeout: 60_000 }).toMatchObject({
      'link eth1': 'up',
      'bgp 198.51.100.2': 'up',
      'bgp 198.51.100.12': 'up',
      'bgp eth2': 'up',
      'bgp 198.51.100.5': 'coming',
      'bgp 2001:db8::2': 'down',
      'ospf 192.0.2.2 on eth1': 'up',
      'ospfv3 192.0.2.2 on eth1': 'up',
      'isis b on eth1': 'up',
      'bfd 198.51.100.2 on eth1': 'up',
      'fhrp 5 on eth3': 'up',
    });
    await expect
      .poll(() => session.health())
      .toContainEqual(expect.objectContaining({ kind: 'bgp', name: 'eth2', prefixes: 2 }));
  });

  test('knows its neighbours', async () => {
    expect(await session.witness.neighbors()).toEqual(
      expect.arrayContaining([
        { interface: 'eth2', hostname: 'b', routerId: '192.0.2.2' },
        { interface: 'eth1', routerId: '192.0.2.2' },
        { interface: 'eth1', hostname: 'b' },
      ]),
    );
  });

  test('looks up routes', async () => {
    const gateway = (port: string) => ({ kind: 'gateway', interface: port });
    const everyWay = ['eth1', 'eth3', 'eth2'].map(gateway);
    const prefixes = ['192.0.2.0/25', '203.0.113.0/24', '2001:db8:2::/80', '0.0.0.0/0'];
    const queries = [
      ...prefixes.map((prefix) => ({ prefix })),
      { prefix: '192.0.2.0/24', vrf: 'missing' },
      { prefix: '192.0.2.0/24', vrf: 'a json\nconfigure terminal' },
    ];
    await expect
      .poll(() => session.witness.routes(queries))
      .toMatchObject([
        [
          { prefix: '192.0.2.0/26', hops: everyWay },
          { prefix: '192.0.2.0/24', hops: [{ kind: 'discard' }] },
        ],
        [
          { prefix: '203.0.113.1/32', hops: [{ kind: 'connected' }] },
          { prefix: '203.0.113.2/32', hops: everyWay },
        ],
        [{ prefix: '2001:db8:2::/64', hops: [gateway('eth2')] }],
        [],
        undefined,
        undefined,
      ]);
  });

  test('pings, and says "no" only of a ping that it could try', async () => {
    const cases = [
      [{ to: '203.0.113.2', from: '203.0.113.1' }, true],
      [{ to: '2001:db8:2::1', from: '2001:db8:1::1' }, true],
      [{ to: '198.51.100.5' }, false],
      [{ to: '192.0.2.200', from: '203.0.113.1' }, false],
      [{ to: '203.0.113.99' }, false],
      [{ to: '2001:db8:9::1' }, false],
      [{ to: '203.0.113.2', from: '203.0.113.99' }, undefined],
      [{ to: '203.0.113.2', vrf: '$(touch /tmp/ran)' }, undefined],
      [{ to: '-f' }, undefined],
    ];
    const many = [...cases, ...cases, ...cases];
    expect(await session.witness.ping(many.map(([request]) => request))).toEqual(
      many.map(([, answer]) => answer),
    );
    expect(await a.shell('ls /tmp')).not.toContain('ran\n');
  });

  test('runs one show, and no more', async () => {
    expect(await session.witness.show('bgp neighbors 2001:db8::2')).toContain('Bad Peer AS');
    for (const text of ['nonsense', 'version\nshow version', 'version | include FRR']) {
      expect(await session.witness.show(text)).toBeUndefined();
    }
  });

  test('what is shut or over its limit, at either end, is down', async () => {
    await b.configure(
      'router bgp 2',
      'neighbor eth2 shutdown',
      'address-family ipv4 unicast',
      'neighbor 198.51.100.1 maximum-prefix 1',
    );
    await a.configure(
      'interface eth3',
      'vrrp 5 shutdown',
      'shutdown',
      'router bgp 1',
      'neighbor 198.51.100.5 shutdown',
      'address-family ipv4 unicast',
      'redistribute static',
    );
    await expect.poll(health, { interval: 1000 }).toMatchObject({
      'link eth3': 'down',
      'fhrp 5 on eth3': 'down',
      'bgp eth2': 'down',
      'bgp 198.51.100.2': 'down',
      'bgp 198.51.100.5': 'down',
    });
  });
});

test('a login straight into vtysh looks up routes, and cannot tell by ping', async () => {
  const router = await startFrr({ login: 'vtysh', daemons: [] });
  const session = await connect(router.target);
  expect(await session.witness.routes([{ prefix: `${router.host}/32` }])).toMatchObject([
    [{ hops: [{ kind: 'connected', interface: 'eth0' }] }],
  ]);
  expect(await session.witness.ping([{ to: router.clientAddress }])).toEqual([undefined]);
  await session.close();
});
