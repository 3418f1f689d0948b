import { beforeAll, describe, expect, it } from 'vitest';
import { describeService, upIn } from '../../../src/reconcile/device/health.ts';
import { type Frr, linkRouters, startFrr } from '../../support/lab/index.ts';
import { manage } from './frr-router.ts';

const PEER = 'neighbor 192.0.2.2';
const ROUTE = 'ip route 203.0.113.128/25 192.0.2.2';

const peering = (own: number, other: number) => `
interface eth1
 ip address 192.0.2.${own}/24
 ip ospf area 0
 ip ospf network point-to-point
 ip ospf hello-interval 1
 ip ospf dead-interval 600
router ospf
 ospf router-id 192.0.2.${own}
bfd
 profile fast
  detect-multiplier 200
router bgp 6500${own}
 bgp router-id 192.0.2.${own}
 no bgp ebgp-requires-policy
 neighbor 192.0.2.${other} remote-as 6500${other}
 neighbor 192.0.2.${other} timers connect 1
 neighbor 192.0.2.${other} bfd profile fast
`;
const BASE = peering(1, 2);
const bgp = (...lines: string[]) => ['router bgp 65001', ...lines].join('\n ');
const ospf = (...lines: string[]) => ['router ospf', ...lines].join('\n ');
const map = (...lines: string[]) => ['route-map M permit 10', ...lines].join('\n ');
const other = (...lines: string[]) =>
  bgp(...['remote-as 65009', ...lines].map((line) => `neighbor 192.0.2.9 ${line}`));
const group = (...lines: string[]) =>
  bgp(
    'neighbor G peer-group',
    'neighbor G remote-as 65009',
    'neighbor 192.0.2.9 peer-group G',
    ...lines,
  );
const tenant = (vni: number, ...lines: string[]) =>
  [
    `vrf red\n vni ${vni}\nrouter bgp 65001 vrf red`,
    'neighbor 192.0.2.9 remote-as 65009',
    ...lines,
  ].join('\n ');

let router: Frr;
let managed: Awaited<ReturnType<typeof manage>>;

/** Counts that go up whenever the BGP session or the OSPF adjacency is reset. */
async function resets() {
  const json = async (command: string) => JSON.parse(await router.vtysh(`${command} json`));
  const session = (await json('show bgp neighbors 192.0.2.2'))['192.0.2.2'];
  const adjacency = (await json('show ip ospf neighbor detail')).neighbors?.['192.0.2.2']?.[0];
  return {
    bgp: [session.bgpState, session.connectionsDropped],
    ospf: [adjacency?.nbrState, adjacency?.stateChangeCounter],
  };
}

beforeAll(async () => {
  const daemons = ['bgpd', 'ospfd', 'bfdd'];
  router = await startFrr({ daemons, config: BASE });
  await linkRouters(router, await startFrr({ daemons, config: peering(2, 1) }));
  managed = await manage(router);
  return () => managed.close();
});

async function settled() {
  await expect
    .poll(async () => upIn(await managed.session.health()).map(describeService))
    .toEqual(expect.arrayContaining(['bgp 192.0.2.2', expect.stringMatching(/^ospf .* on eth1/)]));
  return resets();
}

it('finds nothing to do for what FRR hides or rewrites', async () => {
  const text = `${BASE}${bgp('bgp graceful-restart restart-time 120', `${PEER} port 179`)}
ip route 198.51.100.0 255.255.255.192 192.0.2.2 1
interface lo
 ipv6 address 2001:db8:0:0::5/64`;
  const before = await settled();
  const { takeBack } = await managed.moveTo(text);
  expect(await router.running()).toMatch(/ bfd\n[^]*bfd profile fast/);
  expect((await managed.moveTo(text)).commands).toEqual([]);
  await takeBack();
  expect(await resets()).toEqual(before);
});

it('leaves a route map in effect when the timer undoes its change', async () => {
  await managed.moveTo(BASE + map('set metric 10'));
  await managed.breakOff(BASE + map('set metric +5'), 1);
  expect(await router.vtysh('show route-map M')).toMatch(/BGP:[^]*metric 10/);
});

describe('beside a live BGP session and OSPF adjacency', () => {
  it.each([
    ['a remote AS', other('description west'), other('description west', 'remote-as 65008')],
    ['a distance', `${ROUTE} 200`, `${ROUTE} 210`],
    [
      'a policy on the live session',
      `${bgp(`${PEER} route-map M out`)}\n${map('match ip address prefix-list A')}\nip prefix-list A permit 203.0.113.0/24`,
      `${bgp(`${PEER} route-map N out`)}\nroute-map N permit 5\n match ip address prefix-list B\nip prefix-list B permit any`,
    ],
    [
      'descriptions',
      bgp(`${PEER} description why? "a" $(id)`),
      `interface eth1\n description <&> 東京`,
    ],
    [
      'a peer group',
      group(
        'neighbor G timers 3 9',
        'neighbor G bfd',
        'neighbor G route-map M in',
        'neighbor G password one',
      ),
      group(
        'neighbor 192.0.2.9 timers 5 15',
        'neighbor 192.0.2.9 route-map M out',
        'neighbor G description spines',
      ),
    ],
    [
      'what a member shares with its peer group',
      group(
        'neighbor G next-hop-self',
        'neighbor 192.0.2.9 next-hop-self',
        'neighbor 192.0.2.9 update-source lo',
      ),
      group(
        'neighbor 192.0.2.9 next-hop-self',
        'neighbor G update-source lo',
        'neighbor 192.0.2.9 update-source lo',
      ),
    ],
    [
      'what a member does not take from its peer group',
      group(
        'neighbor G soft-reconfiguration inbound',
        'no neighbor 192.0.2.9 soft-reconfiguration inbound',
      ),
      group('neighbor G soft-reconfiguration inbound', 'no neighbor 192.0.2.9 activate'),
    ],
    [
      'a neighbour that joins a peer group',
      other('description a'),
      group('neighbor 192.0.2.9 description a'),
    ],
    [
      'the options of a neighbour',
      other(
        'local-as 65100 no-prepend',
        'advertisement-interval 5',
        'weight 7',
        'remove-private-AS all',
        'passive',
      ),
      other(
        'local-as 65101',
        'advertisement-interval 0',
        'as-override',
        'attribute-unchanged next-hop',
        'timers connect 120',
      ),
    ],
    [
      'more options of a neighbour',
      other(
        'capability extended-nexthop',
        'filter-list L in',
        'graceful-restart',
        'sender-as-path-loop-detection',
        'ebgp-multihop 5',
      ),
      other(
        'maximum-prefix 10 restart 5',
        'graceful-restart-disable',
        'addpath-tx-all-paths',
        'ebgp-multihop 255',
        'bfd',
      ),
    ],
    [
      'the options of BGP',
      bgp(
        'bgp bestpath med missing-as-worst',
        'update-delay 10',
        'coalesce-time 1000',
        'bgp max-med on-startup 10',
        'maximum-paths 8',
        'distance bgp 21 200 200',
      ),
      bgp(
        'bgp bestpath med confed',
        'update-delay 20 10',
        'bgp suppress-fib-pending',
        'bgp max-med on-startup 20 100',
        'no bgp network import-check',
        'distance bgp 20 200 200',
      ),
    ],
    [
      'the origins of routes',
      bgp(
        'network 10.0.0.0/8',
        'distance 100 10.0.0.0/8',
        'redistribute connected',
        'redistribute kernel metric 5',
        'bgp dampening',
      ),
      bgp(
        'address-family ipv6',
        ' network 2001:DB8::/32',
        ' redistribute connected route-map M',
        ' aggregate-address 2001:db8::/31 summary-only',
      ),
    ],
    [
      'EVPN',
      bgp(
        'address-family l2vpn evpn',
        ' advertise-all-vni',
        ' advertise-svi-ip',
        ' vni 10',
        '  rd 1:1',
        '  route-target both 1:1',
      ),
      bgp(
        'address-family l2vpn evpn',
        ' advertise-all-vni',
        ' flooding disable',
        ' vni 10',
        '  route-target import 1:2',
        ' vni 20',
      ),
    ],
    [
      'BGP in a VRF',
      tenant(
        100,
        'address-family ipv4',
        ' rd vpn export 1:1',
        ' rt vpn both 1:1',
        ' neighbor 192.0.2.9 route-map M in',
      ),
      tenant(
        200,
        'address-family ipv4',
        ' rd vpn export 1:2',
        ' rt vpn import 1:1 1:2',
        ' rt vpn export 1:1',
        ' import vpn',
      ),
    ],
    [
      'BFD',
      'bfd\n profile slow\n  transmit-interval 900\n peer 198.51.100.1 multihop local-address 192.0.2.1\n  profile slow',
      'bfd\n profile slow\n  echo-mode\n peer 198.51.100.1 local-address 192.0.2.1 multihop\n  shutdown',
    ],
    [
      'the options of OSPF',
      ospf(
        'auto-cost reference-bandwidth 1000',
        'max-metric router-lsa on-startup 30',
        'timers throttle spf 10 100 1000',
        'distance 90',
        'area 5 stub',
        'area 5 default-cost 9',
      ),
      ospf(
        'auto-cost reference-bandwidth 100',
        'max-metric router-lsa administrative',
        'redistribute connected metric 20',
        'distance ospf external 150',
        'maximum-paths 2',
      ),
    ],
    [
      'a route map',
      map(
        'match tag 5',
        'set weight 5',
        'set origin igp',
        'set extcommunity rt 65001:1',
        'set comm-list C delete',
        'on-match next',
        'set atomic-aggregate',
      ),
      map(
        'match metric 5',
        'set tag 9',
        'set as-path prepend last-as 2',
        'set extcommunity rt 65001:2 65001:1',
        'on-match goto 20',
        'set aggregator as 1 192.0.2.1',
      ),
    ],
    [
      'lists',
      'bgp large-community-list standard L permit 1:2:3\nbgp extcommunity-list standard E permit rt 1:1\nbgp community-list expanded X permit ^65001:.?\nipv6 access-list S permit 2001:DB8::/32\naccess-list R remark ours\naccess-list R permit any',
      'bgp large-community-list standard L deny 1:2:3\nbgp extcommunity-list standard E permit soo 1:2\nbgp community-list 5 permit 2:2 1:1\nip prefix-list P permit 10.0.0.0/8 ge 9 le 32\nip prefix-list Q permit 10.0.0.0/8 le 8',
    ],
    [
      'logging',
      'log file /var/tmp/a.log errors\nlog facility local4\nlog record-priority\nlog stdout warnings\nno log unique-id',
      'log file /var/tmp/b.log\nlog facility daemon\nlog commands\nlog syslog notifications\ndebug bgp neighbor-events',
    ],
    [
      'static routes',
      'ip route 10.0.0.0/8 eth1 tag 5\nip route 10.1.0.0/16 192.0.2.2 table 10\nipv6 route ::/0 fe80::1 eth1',
      'ip route 10.0.0.0/8 eth1\nip route 10.1.0.0/16 192.0.2.2 eth1 onlink\nipv6 route ::/0 FE80::2 eth1 5',
    ],
  ])('changes %s, and back, with no reset', async (_, first, second) => {
    await managed.moveTo(BASE);
    const before = await settled();

    const added = await managed.moveTo(BASE + first);
    const changed = await managed.moveTo(BASE + second);
    expect(changed.commands).not.toEqual([]);
    await changed.takeBack();
    await added.takeBack();

    expect(await resets()).toEqual(before);
  });
});
