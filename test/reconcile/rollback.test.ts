import { expect, test } from 'vitest';
import { runGit } from '../support/git.ts';
import { startReconciler } from '../support/reconciler.ts';
import { aroundChanges, startFleet, system } from './fleet.ts';

const NTP = { servers: ['192.0.2.123'] };

async function synced(names: string[], intent: object = { hostname: 'old' }) {
  const fleet = await startFleet(names);
  const { network } = fleet;
  fleet.declare(intent);
  const instance = await startReconciler(network);
  await instance.sync();

  /** Rolls back, runs the revert that is offered, and gives the commits that it names. */
  async function rollBackAndRevert() {
    const { code, revert_command, revert_problem } = await network.json('rollback', 'last');
    expect({ code, revert_problem }).toEqual({ code: 0 });
    const [, ...words] = revert_command.split(' ');
    runGit(network.origin.work, [...words, '--no-edit']);
    runGit(network.origin.work, ['push', '-q', network.origin.path, 'main']);
    const tags = network.tags();
    expect(new Set(Object.values(await instance.sync()))).toEqual(new Set(['in_sync']));
    expect(network.tags()).toEqual(tags);
    return words.slice(1);
  }
  return { ...fleet, ...instance, rollBackAndRevert };
}

test('`last` covers every tag of a commit, also across one that changes no device', async () => {
  const { network, declare, sync, holding, rollBackAndRevert } = await synced(['a', 'b', 'c']);
  const commit = declare({ hostname: 'new' });
  await sync(['a']);
  await sync(['b']);
  network.origin.commit({ 'README.md': 'Unrelated\n' });
  await sync();
  expect(network.tags()).toHaveLength(4);

  expect(await rollBackAndRevert()).toEqual([commit]);
  expect(holding('>old<')).toEqual(['a', 'b', 'c']);
});

test('`last` keeps the commit before it, also on a device that got both at once', async () => {
  const { declare, sync, holding, rollBackAndRevert } = await synced(['a', 'b']);
  declare({ hostname: 'first', ntp: NTP });
  await sync(['a']);
  const second = declare({ hostname: 'second', ntp: NTP });
  await sync();

  expect(await rollBackAndRevert()).toEqual([second]);
  expect(holding('>first<')).toEqual(['a', 'b']);
  expect(holding('192.0.2.123')).toEqual(['a', 'b']);
});

test('`last` never takes a device to a commit that failed on it', async () => {
  const { devices, declare, sync, reconciler, holding } = await synced(['a', 'b']);
  devices.b.reject('first');
  declare({ hostname: 'first' });
  await sync();
  devices.b.reject();
  declare({ hostname: 'second' });
  await sync();

  await reconciler.rollBack({ tag: 'last' });
  expect([holding('>first<'), holding('>old<')]).toEqual([['a'], ['b']]);
});

test('the revert leaves an adopted edit alone, and earlier reverts too', async () => {
  const rest = { dns: { domain: 'example.net' } };
  const { devices, declare, sync, holding, rollBackAndRevert } = await synced(['a'], {
    hostname: 'old',
    ...rest,
  });
  declare({ hostname: 'wrong', ...rest });
  await sync();
  await rollBackAndRevert();

  devices.a.edit(system('<contact>theirs</contact>'));
  const change = declare({ hostname: 'old', ...rest, ntp: NTP });
  await sync();
  devices.a.edit(system('<hostname>by-hand</hostname>'));
  declare({ hostname: 'by-hand', ...rest, ntp: NTP });
  await sync();

  expect(await rollBackAndRevert()).toEqual([change]);
  expect([holding('by-hand'), holding('192.0.2.123')]).toEqual([['a'], []]);
});

test('no revert is offered that would conflict, or change other devices', async () => {
  const { devices, declare, sync, reconciler } = await synced(['a', 'b']);
  declare({ hostname: 'old', ntp: NTP });
  await sync();
  await reconciler.rollBack({ tag: 'last', devices: ['a'] });
  expect(await reconciler.revertFor(['a'])).toEqual({
    problem: expect.stringMatching(/would leave a plan for b/),
  });

  devices.b.edit(system('<hostname>by-hand</hostname>'));
  declare({ hostname: 'by-hand', ntp: NTP }, ['b']);
  await sync();
  await reconciler.rollBack({ tag: 'last' });
  expect(await reconciler.revertFor(['a', 'b'])).toEqual({
    problem: expect.stringMatching(/conflicts with a later commit in devices\/b.yaml/),
  });
});

test('a rollback that is stopped halfway is finished by the next pass', async () => {
  const { network, declare, sync, holding } = await synced(['a', 'b']);
  declare({ hostname: 'new' });
  await sync();
  const stopped = await startReconciler(
    network,
    aroundChanges((_job, write) => {
      void stopped.reconciler.close();
      return write();
    }),
  );
  await stopped.reconciler.rollBack({ tag: 'last' });
  expect(holding('>old<')).toEqual(['a']);
  expect(await sync()).toEqual({ a: 'held: rolled_back', b: 'held: rolled_back' });
  expect(holding('>old<')).toEqual(['a', 'b']);
});
