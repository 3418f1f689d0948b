import { expect, onTestFinished, test, vi } from 'vitest';
import { NetconfTransaction } from '../../src/platforms/netconf/transaction.ts';
import { NetkeelError } from '../../src/shared/errors.ts';
import { startReconciler } from '../support/reconciler.ts';
import { aroundPhase, editCandidate, startFleet, system } from './fleet.ts';

const SHORT = { rollout: { confirm_timeout: '5s', health_timeout: '3s', settle: '0s' } };
/** netkeel cannot rule out that a new host name touches its login. */
const RISKY = { hostname: 'wanted' };
const HARMLESS = { ntp: { servers: ['192.0.2.123'] } };

/** One device, whose connections all end once, just before a phase of its change. */
async function droppingBefore(phase, platform = 'netconf', downFor = 0) {
  const fleet = await startFleet(['a'], SHORT, { platform });
  const { a } = fleet.devices;
  let isFirst = true;
  const drop = aroundPhase(phase, async (_job, run) => {
    if (isFirst) {
      a.loseContact({ until: 'regained' });
      if (downFor === 0) a.regainContact();
      else setTimeout(() => a.regainContact(), downFor);
    }
    isFirst = false;
    return run();
  });
  fleet.declare({ ...RISKY, platform });
  return { ...fleet, ...(await startReconciler(fleet.network, drop)) };
}

test.each([
  ['prove', 'eos', 1200],
  ['confirm', 'ios', 0],
  ['confirm', 'netconf', 1200],
  ['confirm', 'junos', 0],
  ['end', 'netconf', 0],
  ['end', 'eos', 0],
])('connections that end before "%s" on %s undo nothing', async (phase, platform, downFor) => {
  const { sync, network, devices } = await droppingBefore(phase, platform, downFor);
  expect(await sync()).toEqual({ a: 'in_sync' });
  expect(network.tags()).toHaveLength(1);
  expect(devices.a.startup()).toContain('wanted');
});

test('a change whose connection ended before its first line is tried again', async () => {
  const { sync, network, holding } = await droppingBefore('apply');
  expect(await sync()).toEqual({ a: 'in_sync' });
  expect([holding('wanted'), network.tags().length]).toEqual([['a'], 2]);
});

test("a new login does not confirm while the candidate holds someone else's edit", async () => {
  const { network, declare, devices, holding } = await startFleet(['a'], SHORT);
  declare(RISKY);
  const { a } = devices;
  const { sync } = await startReconciler(
    network,
    aroundPhase('confirm', async (_job, run) => {
      a.loseContact({ until: 'regained' });
      a.regainContact();
      await editCandidate(a.port, system('<location>draft</location>'));
      return run();
    }),
  );
  await sync();
  expect(a.log.join()).toContain('draft');
  expect([holding('wanted'), holding('draft')]).toEqual([[], []]);
});

test('a confirmation whose answer is lost is not undone', async () => {
  const { network, declare, devices } = await startFleet(['a'], SHORT);
  const confirm = vi.spyOn(NetconfTransaction.prototype, 'confirm');
  onTestFinished(() => confirm.mockRestore());
  confirm.mockImplementationOnce(async function (this: NetconfTransaction) {
    await this.confirm();
    throw new NetkeelError('timeout', 'no answer');
  });
  declare(RISKY);
  expect(await (await startReconciler(network)).sync()).toEqual({ a: 'in_sync' });
  expect(network.tags()).toHaveLength(1);
  expect(devices.a.startup()).toContain('wanted');
});

test.each([
  ['is never tried again if it may be the cause', RISKY, 'failed: lost_contact', 1],
  ['is tried again if it cannot be the cause', HARMLESS, 'in_sync', 2],
])('a change during which the device was lost %s', async (_title, intent, status, tags) => {
  const { network, declare, devices } = await startFleet(['a'], SHORT, { timeScale: 0.2 });
  declare(intent);
  devices.a.loseContact({ on: 'write' });
  const { sync } = await startReconciler(network);
  await sync();
  expect(await sync()).toEqual({ a: status });
  expect(network.tags()).toHaveLength(tags);
});

test.each([
  ['is tried again if it is harmless', HARMLESS, 'in_sync', 2],
  ['waits for a person otherwise', RISKY, 'failed: not_converged', 1],
])('a change that is gone when it is to be proved %s', async (_title, intent, status, tags) => {
  const { network, declare, devices } = await startFleet(['a'], SHORT, { timeScale: 0.2 });
  declare(intent);
  const takeAway = vi.fn().mockImplementationOnce(() => devices.a.expireTimer());
  const { sync } = await startReconciler(
    network,
    aroundPhase('prove', async (_job, run) => {
      takeAway();
      return run();
    }),
  );
  await sync();
  expect(await sync()).toEqual({ a: status });
  expect(network.tags()).toHaveLength(tags);
});

test('a change that evidence clears is tried again twice at most', async () => {
  const { network, declare } = await startFleet(['a']);
  declare(HARMLESS);
  const fault = { reason: 'health', message: 'A neighbour is down.', isCleared: true };
  const { sync } = await startReconciler(
    network,
    aroundPhase('prove', async () => fault),
  );
  await sync();
  expect(await sync()).toEqual({ a: 'failed: health' });
  expect(network.tags()).toHaveLength(3);
});

test('a device that is lost in the soak of a harmless change only holds up the rollout', async () => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b'], {
    rollout: { soak: '50ms', health_timeout: '100ms' },
  });
  declare(HARMLESS);
  const { sync, reconciler } = await startReconciler(network);
  reconciler.events.once('changed', () => devices.a.loseContact({ until: 'regained' }));
  expect(await sync()).toMatchObject({ b: 'held: rollout_stopped' });
  devices.a.regainContact();
  await sync();
  expect(await sync()).toEqual({ a: 'in_sync', b: 'in_sync' });
  expect(holding('192.0.2.123')).toEqual(['a', 'b']);
});
