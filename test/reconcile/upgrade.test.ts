import { expect, test } from 'vitest';
import { startReconciler } from '../support/reconciler.ts';
import { startFleet, system } from './fleet.ts';

const NTP = { servers: ['192.0.2.123'] };
const FILES = ['status.yaml', 'owned.json', 'running.xml'];

/** The state that a version leaves which made `wrong` of the hostname `right`, on `a` alone. */
async function afterWrongVersion() {
  const fleet = await startFleet(['a', 'b']);
  const { network, devices } = fleet;
  const { git, commit } = network.origin;
  fleet.declare({ hostname: 'right', ntp: NTP });
  await (await startReconciler(network)).sync();

  devices.a.edit(system('<hostname>wrong</hostname>'));
  const paths = ['state.yaml', ...FILES.flatMap((it) => [`devices/a/${it}`, `devices/b/${it}`])];
  const files = paths.map((path) => {
    const text = `${git('show', `netkeel/state:${path}`)}\n`.replace(/^rules: .*\n/m, '');
    return [path, path.includes('/a/') ? text.replaceAll('>right<', '>wrong<') : text];
  });
  commit(Object.fromEntries(files), 'Older', { onto: 'netkeel/state' });
  commit({ 'README.md': 'Unrelated\n' });
  return { ...fleet, ...(await startReconciler(network)) };
}

test('a mended result is held until `resume`, in plans and across restarts', async () => {
  const { network, sync, holding } = await afterWrongVersion();
  const held = { code: 2, a: { status: 'held', reason: 'upgrade' }, b: { status: 'in_sync' } };
  expect(await network.json('plan', '--offline', '--dir', network.origin.work)).toMatchObject(held);
  expect(await network.json('sync')).toMatchObject(held);
  expect(await sync()).toEqual({ a: 'held: upgrade', b: 'in_sync' });
  expect(network.origin.git('show', 'netkeel/state:state.yaml')).toContain('format: 2');

  await network.run('resume', 'a');
  expect(await sync()).toEqual({ a: 'in_sync', b: 'in_sync' });
  expect(holding('>right<')).toEqual(['a', 'b']);
});

test('it does not ride along with drift or with a commit, which go out elsewhere', async () => {
  const { devices, declare, sync, holding } = await afterWrongVersion();
  devices.a.edit(system('<contact>by hand</contact>'));
  devices.b.edit(system('<hostname>by-hand</hostname>'));
  declare({ hostname: 'right', ntp: { servers: ['192.0.2.124'] } });
  await sync(['b']);
  expect(await sync()).toEqual({ a: 'held: upgrade', b: 'in_sync' });
  expect(holding('192.0.2.124')).toEqual(['b']);
});

test('a commit that asks for what the device holds ends the hold', async () => {
  const { declare, sync } = await afterWrongVersion();
  await sync();
  declare({ hostname: 'wrong' }, ['a']);
  expect(await sync()).toEqual({ a: 'in_sync', b: 'in_sync' });
});
