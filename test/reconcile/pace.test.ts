import { performance } from 'node:perf_hooks';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LoginRate } from '../../src/reconcile/device/login-rate.ts';
import { ReadSlots } from '../../src/reconcile/loop/read-slots.ts';
import { SYSTEM_CLOCK } from '../../src/shared/clock.ts';
import { startReconciler } from '../support/reconciler.ts';
import { until } from '../support/wait.ts';
import { startFleet, system } from './fleet.ts';

function fakeTime() {
  vi.useFakeTimers({ toFake: ['performance', 'setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
}

test('logins start in a burst and then at the rate, changes first', async () => {
  fakeTime();
  const rate = new LoginRate(2);
  await vi.advanceTimersByTimeAsync(3_600_000);
  const admitted: string[] = [];
  const ask = (purpose: 'check' | 'change') =>
    void rate.turn(purpose).then(() => admitted.push(purpose));
  for (let n = 0; n < 100; n++) ask('check');
  ask('change');

  await vi.advanceTimersByTimeAsync(499);
  expect(admitted).toHaveLength(20);
  await vi.advanceTimersByTimeAsync(5001);
  expect([admitted.length, admitted.indexOf('change')]).toEqual([31, 20]);
  rate.close();
  await vi.advanceTimersByTimeAsync(0);
  expect(admitted).toHaveLength(101);
});

test('a change is made and proven while checks still wait for their logins', async () => {
  const names = Array.from({ length: 80 }, (_, n) => `d${n}`);
  const { network, declare, holding } = await startFleet(names);
  declare({ hostname: 'new' });
  const { reconciler, statuses, sync } = await startReconciler(network, { loginRate: 1 });
  const unread = () => reconciler.reports().filter(({ checkedAt }) => !checkedAt);

  await reconciler.check(['d0']);
  const others = reconciler.check(names.slice(1));
  await until('the burst', () => unread().length <= 60);
  await sync(['d0']);
  expect([holding('>new<'), statuses().d0]).toEqual([['d0'], 'in_sync']);
  expect(unread().length).toBeGreaterThan(0);
  await reconciler.close();
  await others;
});

test.each([
  ['little longer than the others need', [0.5], 250],
  ['while this process is too busy to take on more', [1, 1, 0.5], 750],
])('a task that hangs keeps its slot %s', async (_, loads, kept) => {
  const load = vi.spyOn(performance, 'eventLoopUtilization').mockImplementation((since) => {
    return { idle: 0, active: 0, utilization: (since && loads.shift()) ?? 0 };
  });
  onTestFinished(() => load.mockRestore());
  fakeTime();
  const slots = new ReadSlots(1, SYSTEM_CLOCK);
  slots.took(200);
  const next = vi.fn(() => Promise.resolve());
  void slots.run(() => new Promise(() => {}));
  void slots.run(next);

  await vi.advanceTimersByTimeAsync(kept - 1);
  expect(next).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(next).toHaveBeenCalled();
});

test('a device that begins to hang holds its partner, and no other', async () => {
  const policy = { rollout: { one_at_a_time: ['pair'] } };
  const { network, devices, declare, holding } = await startFleet(['a', 'b', 'c'], policy);
  declare({ hostname: 'wanted', groups: ['pair'] }, ['a', 'b']);
  declare({ hostname: 'wanted' }, ['c']);
  const { statuses, sync } = await startReconciler(network, { timeout: 100_000 });
  await sync();
  await sync();

  devices.a.loseContact({ silent: true, until: 'regained' });
  for (const name of ['b', 'c']) devices[name].edit(system('<hostname>by-hand</hostname>'));
  const pass = sync();
  await until('the correction', () => !holding('by-hand').includes('c'));
  await devices.a.stop();
  await pass;
  expect(holding('by-hand')).toEqual(['b']);
  expect(statuses()).toMatchObject({ a: 'unreachable: refused', c: 'in_sync' });
});

test.each([
  ['arrives in mid-sweep', false],
  ['is still being read when the next sweep ends', true],
])('a commit that %s is one rollout', async (_, isKnown) => {
  const { network, declare, holding } = await startFleet(['a', 'b']);
  declare({ hostname: 'old' });
  const beforeReadingA = [];
  const { reconciler, sync } = await startReconciler(network, {
    wrap(work) {
      const check = work.check.bind(work);
      work.check = async (job) => {
        if (job.device.name === 'a') await beforeReadingA.pop()?.();
        return check(job);
      };
      return work;
    },
  });
  await sync();

  declare({ hostname: 'new' });
  if (isKnown) await reconciler.poll();
  beforeReadingA.push(async () => {
    await reconciler.poll();
    await reconciler.check(['b']);
    if (isKnown) await reconciler.pass(['b']);
  });
  await reconciler.pass();
  expect([holding('>new<'), network.tags().length]).toEqual([['a', 'b'], 2]);
});
