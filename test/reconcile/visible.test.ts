import { renameSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startDevice } from '../../src/demo/devices/index.ts';
import { serve } from '../service/support.ts';
import { createNetwork } from '../support/network.ts';
import { startReconciler } from '../support/reconciler.ts';
import { aroundChanges, startFleet, system } from './fleet.ts';

test('a failed save shows in every report, the log and a metric, until it works', async () => {
  const login = { username: 'netops', password: 'login-Canary-41d8' };
  const device = await startDevice({ platform: 'ios', name: 'r1', ...login });
  onTestFinished(() => device.stop());
  const network = createNetwork({ rollout: { settle: '0s' } });
  const access = network.access('r1', 'ios', { ...device, ...login, host: '127.0.0.1' });
  network.declare({ r1: { ...access, ntp: { servers: ['192.0.2.123'] } } });
  device.reject(/^(?:write memory|copy running-config)/);

  for (const command of ['sync', 'sync', 'status']) {
    const shown = { code: 2, r1: { status: 'in_sync', unsaved: true } };
    expect(await network.json(command), command).toMatchObject(shown);
  }
  expect((await network.run('plan')).stdout).toMatch(/in sync, unsaved\n.*a restart would lose it/);
  expect(network.logbook()[0]).toBe('Not saved on r1');

  const service = await serve(network);
  await service.reaches('r1', 'in_sync');
  expect(await service.metric('device_unsaved{device="r1"}')).toBe(1);
  expect(service.logs).toContainEqual(expect.objectContaining({ level: 'warn', event: 'unsaved' }));
  const overview = await (await fetch(`${service.url}/api/v1/status`)).json();
  expect(overview.devices).toMatchObject([{ unsaved: true }]);

  device.reject();
  await service.reconciler.pass();
  await expect.poll(() => service.metric('device_unsaved{device="r1"}')).toBe(0);
});

test('a rollback by policy that cannot be done stays visible, and is done when it can be', async () => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b'], {
    rollout: { waves: [1, 2], on_failure: 'rollback' },
  });
  declare({ hostname: 'new' });
  devices.b.reject('new');
  const loseA = aroundChanges((job, write) => {
    if (job.device.name === 'b') devices.a.loseContact({ until: 'regained' });
    return write();
  });
  await (await startReconciler(network, loseA)).sync();
  expect(holding('>new<')).toEqual(['a']);
  expect(await network.json('status')).toMatchObject({ a: { rollback_due: true } });
  expect(network.origin.git('log', '--format=%B', 'netkeel/state')).toMatch(/^a: .*is not done/m);

  const service = await serve(network);
  await service.moreChecks('b', 1 - service.checksOf('b'));
  expect(await service.metric('device_rollback_due{device="a"}')).toBe(1);
  devices.a.regainContact();
  await service.reconciler.pass();
  await service.reaches('a', 'held: rolled_back');
  expect(await service.metric('device_rollback_due{device="a"}')).toBe(0);
  expect(holding('>new<')).toEqual([]);
});

test('a rollback that the device refuses is not tried again, and ends with `resume`', async () => {
  const { network, devices, declare } = await startFleet(['a', 'b']);
  const { sync, reconciler } = await startReconciler(network);
  for (const hostname of ['old', 'new']) {
    declare({ hostname });
    await sync();
  }
  devices.a.reject('old');
  await reconciler.rollBack({ tag: 'last' });
  const tags = network.tags();
  expect(await sync()).toEqual({ a: 'held: rollback_due', b: 'held: rollback_due' });
  expect(network.tags()).toEqual(tags);

  await reconciler.resume(['a', 'b']);
  expect(await sync()).toEqual({ a: 'in_sync', b: 'in_sync' });
});

test('an unexpected error in a change is the status of its device, which is not forgotten', async () => {
  const { network, declare } = await startFleet(['a', 'b']);
  declare({ hostname: 'new' });
  const broken = aroundChanges(() => Promise.reject(new TypeError('x is not a function')));
  const { sync, report } = await startReconciler(network, broken);
  expect(await sync()).toEqual({ a: 'unknown: error', b: 'held: rollout_stopped' });
  expect(report('a').message).toContain('x is not a function');

  onTestFinished(() => void vi.useRealTimers());
  for (const status of ['unknown: error', 'failed: lost_contact']) {
    vi.setSystemTime(Date.now() + 61_000);
    expect(await sync()).toEqual({ a: status, b: 'held: rollout_stopped' });
  }
  expect(report('a').message).toContain('x is not a function');
});

test('a long outage of Git hides no later record', async () => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b', 'c']);
  declare({ hostname: 'first' }, ['a', 'b']);
  declare({ mode: 'observe' }, ['c']);
  const { sync, reconciler } = await startReconciler(network);
  await sync();
  const { path } = network.origin;
  renameSync(path, `${path}.away`);
  for (let edit = 0; edit < 102; edit++) {
    devices.c.edit(system(`<contact>edit ${edit}</contact>`));
    await reconciler.pass(['c']);
  }
  renameSync(`${path}.away`, path);

  declare({ hostname: 'second' }, ['a', 'b']);
  await sync();
  expect(network.state('b').last_change).toBe(network.tags().at(-1));
  expect(network.stateFile('c', 'running.xml')).toContain('edit 101');
  await reconciler.rollBack({ tag: 'last' });
  expect(holding('>first<')).toEqual(['a', 'b']);
});

test('a record that cannot be understood sets aside only its device, and unknown keys stay', async () => {
  const { network, declare, holding } = await startFleet(['a', 'b']);
  declare({ hostname: 'old' });
  await (await startReconciler(network)).sync();
  const status = (name: string, more: string) =>
    `${network.stateFile(name, 'status.yaml')}\n${more}\n`;
  const edits = {
    'devices/a/status.yaml': status('a', 'reason: check'),
    'devices/b/status.yaml': status('b', 'from_the_future: {kept: true}'),
  };
  network.origin.commit(edits, 'Edit', { onto: 'netkeel/state' });

  declare({ hostname: 'new' });
  expect(await network.json('sync')).toMatchObject({
    a: { status: 'unknown', reason: 'error', message: expect.stringContaining('a/status.yaml') },
    b: { status: 'in_sync' },
  });
  expect(holding('>new<')).toEqual(['b']);
  expect(network.state('a').reason).toBe('check');
  expect(network.state('b').from_the_future).toEqual({ kept: true });
});

test('a device that is silent at a new host is told how to move, until it has been read', async () => {
  const { network, devices, access } = await startFleet(['a']);
  const { sync, report } = await startReconciler(network);
  async function messageAt(host: string) {
    network.declare({ a: { ...access('a'), host } });
    await sync();
    return report('a').message;
  }
  await messageAt('127.0.0.1');
  devices.a.loseContact({ until: 'regained' });
  expect(await messageAt('localhost')).toMatch(/last answered at 127\.0\.0\.1.*two commits/);

  devices.a.regainContact();
  expect(await sync()).toEqual({ a: 'in_sync' });
  devices.a.loseContact({ until: 'regained' });
  expect(await sync()).toEqual({ a: 'unreachable: refused' });
  expect(report('a').message).not.toContain('two commits');
});
