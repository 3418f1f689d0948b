import { expect, test } from 'vitest';
import { startReconciler } from '../support/reconciler.ts';
import { aroundChanges, startFleet, system } from './fleet.ts';

const FIVE = ['a', 'b', 'c', 'd', 'e'];
const NEW = { hostname: 'new' };

test('a change spreads in waves, each write under a tag that is already pushed', async () => {
  const { network, declare, holding } = await startFleet(FIVE, { rollout: { waves: [1, '60%'] } });
  declare(NEW);
  const seen = {};
  const { sync } = await startReconciler(
    network,
    aroundChanges((job, write) => {
      seen[job.device.name] = [network.tags().length, network.logbook().length];
      return write();
    }),
  );
  await sync();

  const first = seen['a'][1];
  expect(seen).toEqual({
    a: [1, first],
    b: [1, first + 1],
    c: [1, first + 1],
    d: [1, first + 2],
    e: [1, first + 2],
  });
  expect(holding('>new<')).toEqual(FIVE);
});

test('a failure on the first device stops the rest, at later polls and restarts too', async () => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b', 'c']);
  devices.a.reject('new');
  declare(NEW);
  const stopped = { a: 'failed: rejected', b: 'held: rollout_stopped', c: 'held: rollout_stopped' };
  const { sync } = await startReconciler(network);
  expect(await sync()).toEqual(stopped);
  expect(await sync()).toEqual(stopped);

  const restarted = await startReconciler(network);
  expect(await restarted.sync(['c'])).toEqual(stopped);
  expect([holding('>new<'), network.tags().length]).toEqual([[], 1]);

  devices.a.reject();
  await restarted.reconciler.resume(['a']);
  await restarted.sync();
  expect(holding('>new<')).toEqual(['a', 'b', 'c']);
});

test('a device that is unreachable beforehand neither fills a wave nor stops the rollout', async () => {
  const { network, devices, declare } = await startFleet(['a', 'b', 'c']);
  await devices.a.stop();
  devices.b.reject('new');
  declare(NEW);
  const { sync } = await startReconciler(network);
  expect(await sync()).toEqual({
    a: 'unreachable: refused',
    b: 'failed: rejected',
    c: 'held: rollout_stopped',
  });
});

test('a device that comes back after a failed rollout does not take the change', async () => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b']);
  devices.a.reject('new');
  devices.b.loseContact({ until: 'regained' });
  declare(NEW);
  const { sync } = await startReconciler(network);
  await sync();
  devices.b.regainContact();
  expect(await sync()).toMatchObject({ b: 'held: rollout_stopped' });
  expect(holding('>new<')).toEqual([]);
});

test('on_failure: rollback undoes the earlier waves', async () => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b', 'c'], {
    rollout: { waves: [1, 2], on_failure: 'rollback' },
  });
  devices.b.reject('new');
  declare(NEW);
  const { sync } = await startReconciler(network);
  const ended = { a: 'held: rolled_back', b: 'failed: rejected', c: 'held: rollout_stopped' };
  expect(await sync()).toEqual(ended);
  expect(await sync()).toEqual(ended);
  expect([holding('>new<'), network.tags().length]).toEqual([[], 2]);
});

test('a device that is lost during the soak stops the rollout, and is rolled back on its return', async () => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b'], {
    rollout: { soak: '50ms', health_timeout: '100ms' },
  });
  declare(NEW);
  const { sync, reconciler, report } = await startReconciler(network);
  reconciler.events.once('changed', () => devices.a.loseContact({ until: 'regained' }));
  expect(await sync()).toMatchObject({ b: 'held: rollout_stopped' });
  expect(network.state('a').failure).toMatchObject({ reason: 'lost_contact' });
  expect(report('a').warnings).toMatchObject([
    { kind: 'rollback_due', message: expect.stringContaining('may still hold the change') },
  ]);
  expect(holding('>new<')).toEqual(['a']);

  devices.a.regainContact();
  expect(await sync()).toEqual({ a: 'failed: lost_contact', b: 'held: rollout_stopped' });
  expect(report('a')).toMatchObject({
    message: expect.stringContaining('netkeel rolled it back'),
    warnings: [],
  });
  expect(holding('>new<')).toEqual([]);
});

test('one refused login at the end of a soak decides nothing', async () => {
  const { network, declare } = await startFleet(['a', 'b'], { rollout: { soak: '50ms' } });
  declare(NEW);
  let looks = 0;
  const { sync } = await startReconciler(network, {
    wrap(work) {
      const observe = work.observe.bind(work);
      const refused = { status: 'unreachable', reason: 'refused', message: 'Refused.' };
      return Object.assign(work, { observe: async (job) => (looks++ ? observe(job) : refused) });
    },
  });
  expect(await sync()).toEqual({ a: 'in_sync', b: 'in_sync' });
  expect(network.tags()).toHaveLength(1);
});

test('members of a one_at_a_time group never change together, nor while a partner is lost', async () => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b', 'c'], {
    rollout: { waves: ['100%'], one_at_a_time: ['pair'] },
  });
  network.origin.commit({ 'groups/pair.yaml': 'vars: {role: core}\n' });
  const declareAll = (hostname: string) => {
    declare({ hostname, groups: ['pair'] }, ['a', 'b']);
    declare({ hostname }, ['c']);
  };
  const events: string[] = [];
  const { sync, report } = await startReconciler(
    network,
    aroundChanges(({ device }, write) => {
      events.push(`+${device.name}`);
      return write().finally(() => events.push(`-${device.name}`));
    }),
  );
  declareAll('new');
  await sync();
  expect(events.filter((event) => !event.endsWith('c'))).toEqual(['+a', '-a', '+b', '-b']);

  await devices.a.stop();
  declareAll('newer');
  expect(await sync()).toMatchObject({ b: 'held: rollout_stopped', c: 'in_sync' });
  expect(report('b').message).toContain('a, its partner');
  expect(holding('>newer<')).toEqual(['c']);
});

test('a newer commit takes over between waves', async () => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b']);
  declare({ hostname: 'first' });
  const { sync } = await startReconciler(
    network,
    aroundChanges((job, write) => {
      if (job.device.topics.hostname === 'first') declare({ hostname: 'second' });
      return write();
    }),
  );
  expect(await sync()).toEqual({ a: 'in_sync', b: 'in_sync' });
  expect(holding('>second<')).toEqual(['a', 'b']);
  expect(devices.a.log.join()).toContain('first');
  expect(devices.b.log.join()).not.toContain('first');
});

test('correcting drift never carries a change past its wave', async () => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b']);
  const ntp = { servers: ['192.0.2.123'] };
  declare({ hostname: 'old' });
  const { sync } = await startReconciler(network);
  await sync();

  devices.a.reject('192.0.2.123');
  devices.b.edit(system('<hostname>by-hand</hostname>'));
  declare({ hostname: 'old', ntp });
  expect(await sync()).toEqual({ a: 'failed: rejected', b: 'held: rollout_stopped' });
  expect(holding('192.0.2.123')).toEqual([]);
});

test('a device that moves after its rollback point waits for a new one', async () => {
  const { network, devices, declare } = await startFleet(['a']);
  declare(NEW);
  const { sync } = await startReconciler(
    network,
    aroundChanges((_job, write) => {
      devices.a.edit(system('<contact>meanwhile</contact>'));
      return write();
    }),
  );
  expect(await sync()).toEqual({ a: 'out_of_sync' });
  expect(await sync()).toEqual({ a: 'in_sync' });
  const snapshots = network.tags().map((tag) => network.stateFile('a', 'running.xml', tag));
  expect(snapshots.map((snapshot) => snapshot.includes('meanwhile'))).toEqual([false, true]);
});

test('a change that is never confirmed is no success', async () => {
  const { network, devices, declare, holding } = await startFleet(
    ['a'],
    { rollout: { confirm_timeout: '5s' } },
    { timeScale: 0.2 },
  );
  declare(NEW);
  devices.a.loseContact({ on: 'write' });
  const { sync, report } = await startReconciler(network);
  expect(await sync()).toEqual({ a: 'failed: lost_contact' });
  expect(report('a').message).toContain('The change is undone');
  expect([holding('>new<'), devices.a.startup().includes('>new<')]).toEqual([[], false]);
});
