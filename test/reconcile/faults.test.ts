import { expect, onTestFinished, test, vi } from 'vitest';
import { Sessions } from '../../src/reconcile/device/sessions.ts';
import { startReconciler } from '../support/reconciler.ts';
import { until } from '../support/wait.ts';
import { aroundChanges, aroundPhase, startFleet } from './fleet.ts';

const NO_ANSWER = { status: 'unreachable', reason: 'timeout', message: 'No answer.' } as const;

/** The device confirms the change, and is not heard of again until netkeel has given up. */
const LOST_AFTER_CONFIRMING = aroundChanges(async (_job, write) => {
  await write();
  return { result: 'failed', reason: 'lost_contact', message: 'No answer.', check: NO_ANSWER };
});

async function changedFleet() {
  const fleet = await startFleet(['a']);
  const { sync } = await startReconciler(fleet.network);
  for (const hostname of ['old', 'new']) {
    fleet.declare({ hostname });
    await sync();
  }
  return { ...fleet, sync };
}

test('a rollback that is stopped records all, and leaves the next pass nothing', async () => {
  const { network, sync } = await changedFleet();
  const stopped = await startReconciler(
    network,
    aroundChanges((_job, write) => {
      void stopped.reconciler.close();
      return write();
    }),
  );
  await stopped.reconciler.rollBack({ tag: 'last' });
  expect(network.state('a')).toMatchObject({ status: 'held', reason: 'rolled_back' });
  expect(network.stateFile('a', 'running.xml')).toContain('>old<');
  expect(network.stateFile('a', 'drift.diff')).toContain('hostname new');

  const tip = network.stateTip();
  expect(await sync()).toEqual({ a: 'held: rolled_back' });
  expect(network.stateTip()).toBe(tip);
});

test('a rollback that landed on a device that was then lost is not undone as drift', async () => {
  const { network, sync, holding } = await changedFleet();
  await (
    await startReconciler(network, LOST_AFTER_CONFIRMING)
  ).reconciler.rollBack({ tag: 'last' });
  expect(await sync()).toEqual({ a: 'held: rolled_back' });
  expect(holding('>old<')).toEqual(['a']);
});

test('a change that landed on a device that was then lost goes with its revert', async () => {
  const { network, declare, sync, holding } = await changedFleet();
  declare({ hostname: 'new', ntp: { servers: ['192.0.2.123'] } });
  await (await startReconciler(network, LOST_AFTER_CONFIRMING)).sync();
  declare({ hostname: 'new' });
  expect(await sync()).toEqual({ a: 'in_sync' });
  expect(holding('192.0.2.123')).toEqual([]);
});

test('a timer that runs out during the proof is named as the cause', async () => {
  const { network, declare, devices } = await startFleet(['a'], {
    rollout: { confirm_timeout: '5s' },
  });
  declare({ hostname: 'new' });
  const { fresh } = Sessions.prototype;
  const slowLogin = vi.spyOn(Sessions.prototype, 'fresh').mockImplementation(async function (
    ...args
  ) {
    await until('the timer', () => !devices.a.timerPending());
    return fresh.apply(this, args);
  });
  onTestFinished(() => slowLogin.mockRestore());

  const { sync, report } = await startReconciler(network);
  await expect.poll(sync).toEqual({ a: 'failed: lost_contact' });
  expect(report('a').message).toMatch(/timer ran out.*confirm_timeout.*undone/);
});

test('a rollback whose record is force-pushed away does not claim to hold the device', async () => {
  const { network } = await changedFleet();
  const tip = network.stateTip();
  const { reconciler } = await startReconciler(
    network,
    aroundChanges((_job, write) => {
      network.origin.git('update-ref', 'refs/heads/netkeel/state', tip);
      return write();
    }),
  );
  expect((await reconciler.rollBack({ tag: 'last' })).devices).toMatchObject([
    { status: 'out_of_sync', message: expect.stringContaining('not held there') },
  ]);
});

/** The change is confirmed, and then the rollout wants it undone, this much later. */
async function undoAfterConfirming(delay: number) {
  const fleet = await changedFleet();
  onTestFinished(() => void vi.useRealTimers());
  fleet.declare({ hostname: 'newer' });
  const { sync } = await startReconciler(
    fleet.network,
    aroundPhase('confirm', async (_job, confirm) => {
      await confirm();
      vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + delay, shouldAdvanceTime: true });
      return { reason: 'lost_contact', message: 'Its partner was lost.' };
    }),
  );
  await sync();
  return fleet;
}

test('within its claim, netkeel takes back by commands what the timer will not', async () => {
  const { sync, holding } = await undoAfterConfirming(0);
  expect(holding('>new<')).toEqual(['a']);
  expect(await sync()).toEqual({ a: 'failed: lost_contact' });
});

test("after its claim it sends no undo, since the change may be another instance's", async () => {
  const { network, sync, holding } = await undoAfterConfirming(3_600_000);
  expect(holding('>newer<')).toEqual(['a']);
  expect(network.state('a').failure.message).toContain('no undo was sent');
  expect(await sync()).toEqual({ a: 'in_sync' });
});

test('a stop during the rollback of a relapsed device leaves the next pass nothing', async () => {
  const { network, declare } = await startFleet(['a'], {
    rollout: { soak: '50ms', health_timeout: '100ms' },
  });
  declare({ hostname: 'new' });
  const { wrap } = aroundChanges((job, write) => {
    if (job.rollback) void stopped.reconciler.close();
    return write();
  });
  const stopped = await startReconciler(network, {
    wrap: (work) => Object.assign(wrap(work), { observe: async () => NO_ANSWER }),
  });
  expect(await stopped.sync()).toEqual({ a: 'failed: lost_contact' });

  const tip = network.stateTip();
  await (await startReconciler(network)).sync();
  expect(network.stateTip()).toBe(tip);
});
