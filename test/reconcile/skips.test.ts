import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Datastores } from '../../src/platforms/netconf/datastores.ts';
import { afterLock, isWaiting } from '../../src/reconcile/lifecycle/backoff.ts';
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

test('a device that is slow to prepare is written under the renewed claim', async () => {
  const { network, declare } = await startFleet(['a'], { rollout: { confirm_timeout: '5s' } });
  declare({ ntp: { servers: ['192.0.2.123'] } });
  const wrap = (work) => {
    const prepare = work.prepare.bind(work);
    work.prepare = async (job) => {
      await expect.poll(() => Date.now()).toBeGreaterThan(job.deadline);
      return prepare(job);
    };
    return work;
  };
  expect(await (await startReconciler(network, { wrap })).sync()).toEqual({ a: 'in_sync' });
  expect(network.tags()).toHaveLength(1);
});

test('nor one whose worker is never free', async () => {
  const check = { status: 'unknown', reason: 'no_worker', message: 'It was busy.' };
  const waiting = await awaitingChange(async () => ({ result: 'skipped', check }));
  await expectToFailAtThirdTry(waiting, 'lost_contact', /It was busy/);
});

test('only skips in a row count', async () => {
  let tries = 0;
  const check = { status: 'unreachable', reason: 'timeout', message: 'No answer.' };
  const { sync, declare } = await awaitingChange(async (_job, write) =>
    ++tries % 3 === 0 ? write() : { result: 'skipped', check },
  );
  for (const hostname of ['one', 'two']) {
    declare({ hostname });
    await sync();
    await sync();
    expect(await sync()).toEqual({ a: 'in_sync' });
  }
});

describe('a lock that shows only at the write', () => {
  async function lockedFor(tries: number, waiting?: Waiting) {
    waiting ??= await awaitingChange();
    const lock = failLocks(new NetkeelError('locked', 'someone holds it'));
    for (let tried = 0; tried < tries; tried++) {
      expect(await waiting.sync()).toEqual({ a: 'held: locked' });
    }
    lock.mockRestore();
    return waiting;
  }

  test('is tried again at once, at first', async () => {
    const { sync } = await lockedFor(2);
    expect(await sync()).toEqual({ a: 'in_sync' });
  });

  test('then costs no tag and no commit until its wait is over', async () => {
    const { sync, report, network } = await lockedFor(5);
    const head = () => network.origin.git('rev-parse', 'netkeel/state');
    const before = head();
    expect(await sync()).toEqual({ a: 'held: locked' });
    expect(head()).toBe(before);
    expect(network.tags()).toHaveLength(3);
    expect(report('a').message).toMatch(/someone holds it.*after 20.*netkeel resume a/i);

    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 121_000, shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
    expect(await sync()).toEqual({ a: 'in_sync' });
  });

  test.each([
    ['a resume', ({ reconciler }: Waiting) => reconciler.resume(['a'])],
    ['a new intent', ({ declare }: Waiting) => declare({ hostname: 'newer' })],
  ])('is tried at once after %s', async (_name, act) => {
    const waiting = await lockedFor(3);
    await act(waiting);
    expect(await waiting.sync()).toEqual({ a: 'in_sync' });
  });

  test('keeps no rollback waiting', async () => {
    const waiting = await awaitingChange();
    await waiting.sync();
    const [tag] = waiting.network.tags();
    waiting.declare({ hostname: 'newer' });
    await lockedFor(3, waiting);
    await waiting.reconciler.rollBack({ tag, devices: ['a'] });
    expect(waiting.holding('>new<')).toEqual([]);
  });

  test('makes the wait double up to half an hour, whatever a wrong clock has stored', () => {
    const now = new Date(0);
    let backoff;
    const minutes = Array.from({ length: 8 }, () => {
      backoff = afterLock(backoff, { cause: 'Locked.', intent: 'same' }, now);
      return Date.parse(backoff.until ?? now.toISOString()) / 60_000;
    });
    expect(minutes).toEqual([0, 0, 2, 4, 8, 16, 30, 30]);
    expect(isWaiting(backoff, now)).toBe(true);
    expect(isWaiting(backoff, new Date(-86_400_000))).toBe(false);
  });
});
