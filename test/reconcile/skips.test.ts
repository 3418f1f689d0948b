import { expect, onTestFinished, test, vi } from 'vitest';
import { Datastores } from '../../src/platforms/netconf/datastores.ts';
import { NetkeelError } from '../../src/shared/errors.ts';
import { startReconciler } from '../support/reconciler.ts';
import { aroundChanges, startFleet, system } from './fleet.ts';

type Around = Parameters<typeof aroundChanges>[0];

async function awaitingChange(around: Around = (_job, write) => write(), policy = {}) {
  const fleet = await startFleet(['a'], policy);
  fleet.declare({ hostname: 'new' });
  return { ...fleet, ...(await startReconciler(fleet.network, aroundChanges(around))) };
}

type Waiting = Awaited<ReturnType<typeof awaitingChange>>;

async function expectToFailAtThirdTry(waiting: Waiting, reason: string, cause: RegExp) {
  const { sync, report, network, holding } = waiting;
  await sync();
  expect((await sync()).a).not.toContain('failed');
  expect(await sync()).toEqual({ a: `failed: ${reason}` });
  expect(await sync()).toEqual({ a: `failed: ${reason}` });
  expect(report('a').message).toContain('nothing was written');
  expect(report('a').message).toMatch(cause);
  expect(network.tags()).toHaveLength(3);
  expect(holding('>new<')).toEqual([]);
}

function failLocks(error: NetkeelError) {
  const lock = vi.spyOn(Datastores.prototype, 'lock').mockRejectedValue(error);
  onTestFinished(() => lock.mockRestore());
  return lock;
}

test('an account that may read and not lock fails at once, and is told so', async () => {
  const { sync, report, network } = await awaitingChange();
  failLocks(new NetkeelError('rejected', 'permission denied'));
  expect(await sync()).toEqual({ a: 'failed: rejected' });
  expect(await sync()).toEqual({ a: 'failed: rejected' });
  expect(report('a').message).toMatch(/permission denied\. Nothing was written.*account/i);
  expect(network.tags()).toHaveLength(1);
});

test('a device that always hangs up at the lock is not tagged for ever', async () => {
  const waiting = await awaitingChange();
  const lock = failLocks(new NetkeelError('refused', 'it hung up'));
  await expectToFailAtThirdTry(waiting, 'lost_contact', /hung up/i);

  lock.mockRestore();
  await waiting.reconciler.resume(['a']);
  expect(await waiting.sync()).toEqual({ a: 'in_sync' });
});

test('nor is one whose configuration never stands still', async () => {
  let edits = 0;
  const waiting = await awaitingChange((_job, write) => {
    waiting.devices.a.edit(system(`<contact>edit ${++edits}</contact>`));
    return write();
  });
  await expectToFailAtThirdTry(waiting, 'not_converged', /changes by itself/);
});

test('nor one whose write is always too late for its claim', async () => {
  const waiting = await awaitingChange(
    async (job, write) => {
      await expect.poll(() => Date.now()).toBeGreaterThan(job.deadline);
      return write();
    },
    { rollout: { confirm_timeout: '5s' } },
  );
  await expectToFailAtThirdTry(waiting, 'lost_contact', /rollout\.confirm_timeout/);
});

test('nor one whose worker is never free', async () => {
  const finding = { status: 'unknown', reason: 'no_worker', message: 'It was busy.' };
  const waiting = await awaitingChange(async () => ({ result: 'skipped', finding }));
  await expectToFailAtThirdTry(waiting, 'lost_contact', /It was busy/);
});

test('only skips in a row count', async () => {
  let tries = 0;
  const finding = { status: 'unreachable', reason: 'timeout', message: 'No answer.' };
  const { sync, declare } = await awaitingChange(async (_job, write) =>
    ++tries % 3 === 0 ? write() : { result: 'skipped', finding },
  );
  for (const hostname of ['one', 'two']) {
    declare({ hostname });
    await sync();
    await sync();
    expect(await sync()).toEqual({ a: 'in_sync' });
  }
});

test('a lock that shows only at the write is waited out', async () => {
  const { sync } = await awaitingChange();
  const lock = failLocks(new NetkeelError('locked', 'someone holds it'));
  for (let tries = 0; tries < 4; tries++) expect(await sync()).toEqual({ a: 'held: locked' });
  lock.mockRestore();
  expect(await sync()).toEqual({ a: 'in_sync' });
});
