import { expect, onTestFinished, test } from 'vitest';
import { layCable } from '../conformance/cable.ts';
import { startFrr } from '../support/lab/index.ts';
import { createNetwork } from '../support/network.ts';
import { startReconciler } from '../support/reconciler.ts';
import { until } from '../support/wait.ts';

/** FRR hides this interval, so the change fails, and its `no` leaves the link itself in place. */
const VIRTUAL_LINK = 'router ospf\n area 1 virtual-link 192.0.2.9 hello-interval 10';

async function setUp(rollout = {}) {
  const router = await startFrr({ daemons: ['ospfd'], config: 'router ospf' });
  onTestFinished(router.destroy);
  const network = createNetwork({ rollout });
  const netkeel = await startReconciler(network, { timeout: 5000 });
  return {
    router,
    hasLink: async () => (await router.running()).includes('virtual-link'),
    async fail(cable: { host: string; port: number }) {
      const access = network.access('r1', 'frr', { ...router, ...cable });
      network.declare({ r1: { ...access, cli: VIRTUAL_LINK } });
      expect(await netkeel.sync()).toEqual({ r1: 'failed: not_converged' });
      return netkeel.report('r1').message;
    },
  };
}

test("someone else's edit during a failed change is named and left", async () => {
  const { router, hasLink, fail } = await setUp();
  const cable = await layCable(router, async () => {
    if (await hasLink()) await router.configure('interface lo', 'description not-ours');
    return false;
  });
  const message = await fail(cable);
  expect(message).toContain('differs from before in "interface lo > description"');
  expect(message).not.toMatch(/undone|undo left/);
  expect(await router.running()).toContain('not-ours');
  expect(await hasLink()).toBe(false);
});

test('a repair that cuts netkeel off is taken back by its own timer, and named', async () => {
  const { router, hasLink, fail } = await setUp({ confirm_timeout: '12s' });
  let hadLink = false;
  const cable = await layCable(router, async () => {
    const has = await hasLink();
    hadLink ||= has;
    return hadLink && !has;
  });
  const failed = fail(cable);
  await until('the cut', cable.isCut);
  await until("the repair's timer", hasLink);
  cable.mend();
  expect(await failed).toMatch(/The undo left "router ospf > area .*virtual-link.*A repair failed/);
});
