import { expect, onTestFinished, test, vi } from 'vitest';
import { startReconciler } from '../support/reconciler.ts';
import { aroundChanges, startFleet } from './fleet.ts';

/** Runs an instance that is never heard of again once it gets to its first write. */
async function die(network, when: 'before' | 'after', act = ({ sync }) => sync()) {
  const { promise: dead, resolve: kill } = withResolvers();
  const { promise: buried, resolve: bury } = withResolvers();
  const instance = await startReconciler(
    network,
    aroundChanges(async (_job, write) => {
      if (when === 'after') await write();
      kill();
      await buried;
      return { result: 'skipped', check: { status: 'unknown', message: 'Dead.' } };
    }),
  );
  void act(instance).catch(() => undefined);
  onTestFinished(() => bury());
  await dead;
}

function withResolvers() {
  let resolve;
  const promise = new Promise((settle) => (resolve = settle));
  return { promise, resolve };
}

/** Claims last twice the timer. */
function outliveClaims() {
  vi.setSystemTime(Date.now() + 25 * 60_000);
  onTestFinished(() => void vi.useRealTimers());
}

const POLICY = { rollout: { confirm_timeout: '10m' } };

test("another instance's claim holds a device, and a change that landed is recorded", async () => {
  const { network, declare, holding } = await startFleet(['a', 'b'], POLICY);
  const commit = declare({ hostname: 'new' });
  await die(network, 'after');
  const { sync, reconciler } = await startReconciler(network);
  expect(await sync()).toEqual({ a: 'held: locked', b: 'held: locked' });

  outliveClaims();
  expect(await sync()).toEqual({ a: 'in_sync', b: 'in_sync' });
  const [first, second] = network.tags();
  expect(network.state('a')).toMatchObject({ revision: commit, last_change: first });
  expect(network.state('b')).toMatchObject({ revision: commit, last_change: second });

  await reconciler.rollBack({ tag: first });
  expect(holding('>new<')).toEqual([]);
});

test('an attempt that dies is tried once more, and no oftener', async () => {
  const { network, declare, holding } = await startFleet(['a', 'b'], POLICY);
  declare({ hostname: 'new' });
  for (let attempt = 1; attempt <= 2; attempt++) {
    await die(network, 'before');
    outliveClaims();
  }
  const { sync } = await startReconciler(network);
  expect(await sync()).toEqual({ a: 'failed: lost_contact', b: 'held: rollout_stopped' });
  expect(holding('>new<')).toEqual([]);
});

test('a stop finishes the change in flight, starts no other, and leaves no claim', async () => {
  const { network, declare, holding } = await startFleet(['a', 'b']);
  declare({ hostname: 'new' });
  let closed: Promise<void> | undefined;
  const instance = await startReconciler(
    network,
    aroundChanges((_job, write) => {
      closed = instance.reconciler.close();
      return write();
    }),
  );
  await instance.sync();
  await closed;
  expect(holding('>new<')).toEqual(['a']);
  expect([network.state('a').status, network.state('b').claim]).toEqual(['in_sync', undefined]);
  expect(await (await startReconciler(network)).sync()).toEqual({ a: 'in_sync', b: 'in_sync' });
});

test.each(['before', 'after'] as const)(
  'a rollback that is killed %s its first write is finished',
  async (when) => {
    const { network, declare, holding } = await startFleet(['a', 'b'], POLICY);
    const { sync } = await startReconciler(network);
    for (const hostname of ['old', 'new']) {
      declare({ hostname });
      await sync();
    }
    await die(network, when, ({ reconciler }) => reconciler.rollBack({ tag: 'last' }));
    outliveClaims();
    expect(await sync()).toEqual({ a: 'held: rolled_back', b: 'held: rolled_back' });
    expect(holding('>old<')).toEqual(['a', 'b']);
  },
);
