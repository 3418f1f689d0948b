import { expect, onTestFinished, test } from 'vitest';
import { run } from '../support/lab/host.ts';
import { type FrrOptions, linkRouters, startFrr } from '../support/lab/index.ts';
import { createNetwork } from '../support/network.ts';
import { until } from '../support/wait.ts';

const LOOPBACK = '203.0.113.65';

async function router(options: FrrOptions) {
  const started = await startFrr({ daemons: ['bgpd'], ...options });
  onTestFinished(started.destroy);
  return started;
}

const peering = (own: number, other: number) => `interface eth1
 ip address 198.51.100.${own}/30
router bgp 6500${own}
 no bgp ebgp-requires-policy
 neighbor 198.51.100.${other} remote-as 6500${other}
 neighbor 198.51.100.${other} timers connect 1`;

const exporting = (action: string) => `route-map OUT ${action} 10`;

test('a route map that withdraws the management address is undone, though FRR acts on it late', async () => {
  const [spine, leaf] = await Promise.all([
    router({ config: `ip forwarding\n${peering(1, 2)}` }),
    router({
      config: `${exporting('permit')}\n${peering(2, 1)}
 address-family ipv4 unicast
  network ${LOOPBACK}/32
  neighbor 198.51.100.1 route-map OUT out
interface lo
 ip address ${LOOPBACK}/32`,
    }),
  ]);
  await linkRouters(spine, leaf);
  await leaf.shell(`ip route add ${spine.clientAddress} via 198.51.100.1 dev eth1 onlink`);
  await run('ip', ['route', 'add', LOOPBACK, 'via', spine.host]);
  const isRouted = async () => (await spine.shell('ip route')).includes(LOOPBACK);
  await until('the route to the leaf', isRouted);
  const before = await leaf.running();

  const network = createNetwork({ rollout: { settle: undefined, confirm_timeout: '16s' } });
  const access = network.access('leaf', 'frr', { ...leaf, host: LOOPBACK });
  network.declare({ leaf: { ...access, cli: exporting('deny') } });
  const result = await network.json('sync', '--reply-timeout', '4s', '--connect-timeout', '4s');

  expect(result.leaf).toMatchObject({
    status: 'failed',
    reason: 'lost_contact',
    message: expect.stringContaining('the device holds what it held before'),
  });
  expect([await leaf.running(), await isRouted()]).toEqual([before, true]);
});

test('a policy that would take effect after the timer is not written, but other changes are', async () => {
  const r1 = await router({ config: 'bgp route-map delay-timer 300' });
  const before = await r1.running();
  const network = createNetwork();
  const access = network.access('r1', 'frr', r1);

  network.declare({ r1: { ...access, cli: exporting('deny') } });
  expect((await network.json('sync')).r1).toMatchObject({
    status: 'failed',
    message: expect.stringMatching(/Nothing was written.* 300 s .*confirm_timeout to 604s/),
  });
  expect(await r1.running()).toBe(before);

  network.declare({ r1: { ...access, interfaces: { lo: { description: 'no policy' } } } });
  expect(await network.json('sync')).toMatchObject({ code: 0 });
});
