import { load } from 'js-yaml';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { MUTE, serve } from '../service/support.ts';
import { startReconciler } from '../support/reconciler.ts';
import { aroundChanges, startFleet, system } from './fleet.ts';

const formatOf = ({ origin }) => load(origin.git('show', 'netkeel/state:state.yaml')).format;

async function synced(names: string[], policy = {}, intent = {}) {
  const fleet = await startFleet(names, policy, MUTE);
  fleet.network.origin.commit({ 'groups/core.yaml': 'vars: {role: core}\n' });
  fleet.declare({ hostname: 'old', ...intent });
  const instance = await startReconciler(fleet.network);
  await instance.sync();
  return { ...fleet, ...instance };
}

describe('a pause', () => {
  test('stops writes to its devices for every instance, and shows everywhere', async () => {
    const { network, devices, declare, holding } = await synced(['a', 'b']);
    const service = await serve(network, { poll: '200ms' });
    expect((await network.run('pause', 'a', '--why', 'INC-42\nKind: x')).code).toBe(0);
    expect(formatOf(network)).toBe(2);
    declare({ hostname: 'new' });
    await service.reaches('a', 'held: paused');
    await expect.poll(() => holding('>new<')).toEqual(['b']);
    expect(await service.metric('device_paused{device="a"}')).toBe(1);

    const held = { reason: 'paused', paused: true, message: expect.stringContaining('INC-42') };
    expect(await network.json('plan', '--offline')).toMatchObject({ a: held });
    expect(await network.json('resume', 'a')).toMatchObject({ a: { resumed: false } });
    expect(network.logbook()).toContain('Pause a');
    expect(devices.a.running()).toContain('>old<');

    expect(await network.json('unpause')).toMatchObject({ code: 0, unpaused: ['a'] });
    await service.reaches('a', 'in_sync');
    await expect.poll(() => formatOf(network)).toBe(1);
  });

  test('of all covers later devices, lets one out, and ends by itself', async () => {
    const { network, devices, declare, sync, reconciler } = await startFleet(['a', 'b']).then(
      async (fleet) => ({ ...fleet, ...(await startReconciler(fleet.network)) }),
    );
    await reconciler.pause(undefined, { duration: 3_600_000 });
    declare({ hostname: 'new' });
    expect(await sync()).toEqual({ a: 'held: paused', b: 'held: paused' });
    expect([network.tags(), devices.a.log]).toEqual([[], []]);

    await reconciler.unpause(['b']);
    expect(await sync()).toEqual({ a: 'held: paused', b: 'in_sync' });
    vi.setSystemTime(Date.now() + 3_601_000);
    onTestFinished(() => void vi.useRealTimers());
    expect(await sync()).toEqual({ a: 'in_sync', b: 'in_sync' });
  });

  test('lets the step in flight end and a rollback go, and needs no valid tip', async () => {
    const { network, declare, holding, reconciler } = await synced(['a', 'b']);
    declare({ hostname: 'new' });
    const pauseMeanwhile = aroundChanges(async (_job, write) => {
      network.origin.commit({ 'devices/a.yaml': 'hostname: [\n' });
      expect((await network.run('pause')).code).toBe(0);
      return write();
    });
    const { sync } = await startReconciler(network, pauseMeanwhile);
    expect(await sync()).toEqual({ a: 'in_sync', b: 'held: paused' });

    await reconciler.poll();
    await reconciler.rollBack({ tag: 'last' });
    expect(holding('>old<')).toEqual(['a', 'b']);
  });
});

describe('approval', () => {
  const CORE = { groups: ['core'] };
  async function gated() {
    const fleet = await synced(['a', 'b'], {}, CORE);
    fleet.network.setPolicy({ rollout: { approval: ['core'] } });
    fleet.declare({ hostname: 'old' }, ['b']);
    await fleet.sync();
    return fleet;
  }

  test("lets out one commit's plans, and none that a later one has changed", async () => {
    const { network, declare, sync, report, holding } = await gated();
    const first = declare({ hostname: 'first', ...CORE }, ['a']);
    declare({ hostname: 'first' }, ['b']);
    expect(await sync()).toEqual({ a: 'held: approval', b: 'in_sync' });
    expect(report('a').message).toMatch(/`netkeel approve \w+ a`/);
    expect(formatOf(network)).toBe(2);

    expect(await network.json('approve', first.slice(0, 7))).toMatchObject({ code: 0 });
    const second = declare({ hostname: 'second', ...CORE }, ['a']);
    expect(await sync()).toMatchObject({ a: 'held: approval' });
    expect(await network.json('approve', first)).toMatchObject({ code: 2 });

    network.origin.commit({ 'README.md': 'Unrelated\n' });
    await network.run('approve', second, 'a');
    expect(await sync()).toMatchObject({ a: 'in_sync' });
    expect(holding('>second<')).toEqual(['a']);
    expect(network.logbook()).toContain(`Approve ${second.slice(0, 7)} for a`);
  });

  test('corrects drift meanwhile, to the intent last approved', async () => {
    const { network, devices, declare, sync, holding } = await gated();
    declare({ hostname: 'new', ntp: { servers: ['192.0.2.123'] }, ...CORE }, ['a']);
    await sync();
    devices.a.edit(system('<hostname>by-hand</hostname>'));
    expect(await sync()).toMatchObject({ a: 'held: approval' });
    expect([holding('>old<'), holding('192.0.2.123')]).toEqual([['a', 'b'], []]);

    const tip = network.stateTip();
    await sync();
    expect(network.stateTip()).toBe(tip);
  });

  test.each([
    ['leaving the group', ({ declare }) => declare({ hostname: 'old' }, ['a']), {}],
    ['dropping the key', ({ network }) => network.setPolicy({}), CORE],
  ])('is needed for %s too', async (_, leave, groups) => {
    const fleet = await gated();
    const { declare, sync, reconciler, report } = fleet;
    leave(fleet);
    await sync();
    expect(report('a').warnings).toMatchObject([{ kind: 'approval' }]);
    const commit = declare({ hostname: 'new', ...groups }, ['a']);
    expect(await sync()).toMatchObject({ a: 'held: approval' });

    await reconciler.approve(commit);
    await sync();
    declare({ hostname: 'newer', ...groups }, ['a']);
    expect(await sync()).toMatchObject({ a: 'in_sync' });
  });
});
