import { expect, test } from 'vitest';
import { MUTE } from '../service/support.ts';
import { startReconciler } from '../support/reconciler.ts';
import { until } from '../support/wait.ts';
import { aroundChanges, startFleet, system } from './fleet.ts';

const NEW = { hostname: 'new' };

test('a soak locks only its own devices and their partners', async () => {
  const policy = { one_at_a_time: ['pair'] };
  const { network, devices, declare, holding } = await startFleet(
    ['a', 'b', 'c', 'd'],
    { rollout: policy },
    MUTE,
  );
  declare({ hostname: 'old', groups: ['pair'] }, ['a', 'b']);
  declare({ hostname: 'old' }, ['c', 'd']);
  const { sync, reconciler } = await startReconciler(network);
  await sync();
  const before = network.state('a').last_change;

  network.setPolicy({ rollout: { ...policy, soak: '1h' } });
  declare({ ...NEW, groups: ['pair'] }, ['a']);
  const passes = [sync()];
  await until('the first wave', () => network.state('a').last_change !== before);
  for (const name of ['b', 'c']) devices[name].edit(system('<hostname>by-hand</hostname>'));
  declare(NEW, ['d']);
  passes.push(sync(['b', 'c']), sync(['d']));
  await expect.poll(() => [holding('by-hand'), holding('>new<')]).toEqual([['b'], ['a', 'd']]);
  await reconciler.close();
  await Promise.all(passes);
  expect(holding('by-hand')).toEqual(['b']);
});

test('two instances never give one commit two first waves', async () => {
  const { network, declare, holding } = await startFleet(['a', 'b', 'c']);
  declare(NEW);
  const second = await startReconciler(network);
  let meanwhile;
  const first = await startReconciler(
    network,
    aroundChanges(async (_job, write) => {
      meanwhile = [await second.sync(['b', 'c']), holding('>new<')];
      return write();
    }),
  );
  await first.sync(['a']);
  expect(meanwhile).toEqual([{ a: 'held: locked', b: 'held: locked', c: 'held: locked' }, []]);
  expect(await second.sync()).toEqual({ a: 'in_sync', b: 'in_sync', c: 'in_sync' });
});

test('renewing claims writes no record, and keeps others off past their first end', async () => {
  const policy = { rollout: { confirm_timeout: '5s' } };
  const { network, declare } = await startFleet(['a', 'b', 'c'], policy);
  declare(NEW);
  const other = await startReconciler(network);
  let meanwhile;
  const slow = aroundChanges(async (job, write) => {
    const outcome = await write();
    if (job.device.name !== 'a' || meanwhile) return outcome;
    const end = Date.parse(network.state('c').claim.until);
    await until('the first end of the claims', () => Date.now() > end);
    meanwhile = await other.sync(['c']);
    return outcome;
  });
  await (await startReconciler(network, slow)).sync();
  expect(meanwhile).toMatchObject({ c: 'held: locked' });

  const files = network.origin.git(
    'log',
    '--grep=^Renew',
    '--name-only',
    '--format=',
    'netkeel/state',
  );
  expect(new Set(files.split('\n'))).toEqual(new Set(['leases.yaml', 'state.yaml']));
  expect(network.origin.git('ls-tree', '--name-only', 'netkeel/state')).toBe('devices\nstate.yaml');
});
