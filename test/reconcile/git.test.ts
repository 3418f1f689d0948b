import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expiredTags } from '../../src/reconcile/state/tags.ts';
import { startReconciler } from '../support/reconciler.ts';
import { aroundChanges, startFleet, system } from './fleet.ts';

async function synced(names = ['a']) {
  const fleet = await startFleet(names);
  fleet.declare({ hostname: 'kept' });
  const instance = await startReconciler(fleet.network);
  await instance.sync();
  return { ...fleet, ...instance };
}

test('a rewritten branch is followed, and its tags still resolve', async () => {
  const { network, access, sync, reconciler, holding } = await synced();
  const [tag] = network.tags();
  const file = JSON.stringify({ ...access('a'), hostname: 'amended' });
  network.origin.commit({ 'devices/a.yaml': file }, 'Amend', { amend: true });
  network.origin.git('gc', '--quiet', '--prune=now');
  expect(await sync()).toEqual({ a: 'in_sync' });
  expect(holding('amended')).toEqual(['a']);

  await reconciler.rollBack({ tag });
  expect([holding('amended'), holding('kept')]).toEqual([[], []]);
});

test.each([
  ['a file that is empty', { 'devices/a.yaml': '' }, /empty/],
  ['a file that does not parse', { 'devices/a.yaml': 'hostname: [\n' }, /./],
  ['a policy that is gone', { 'netkeel.yaml': null }, /no netkeel\.yaml/],
])('after %s the last valid revision stays in force', async (_, files, cause) => {
  const { network, devices, reconciler, sync, holding } = await synced();
  const valid = reconciler.revision.commit;
  const refused = network.origin.commit(files);
  for (const instance of [{ sync, reconciler }, await startReconciler(network)]) {
    devices.a.edit(system('<hostname>by-hand</hostname>'));
    expect(await instance.sync()).toEqual({ a: 'in_sync' });
    expect(holding('kept')).toEqual(['a']);
    expect(instance.reconciler.revision).toMatchObject({
      commit: valid,
      refused: { commit: refused, problems: [{ message: expect.stringMatching(cause) }] },
    });
  }
});

test('a renamed devices folder removes nothing, and forgets nothing', async () => {
  const { network, access, sync, reconciler, holding } = await synced();
  const file = JSON.stringify({ ...access('a'), hostname: 'kept' });
  network.origin.commit({ devices: null, 'routers/a.yaml': file });
  await sync();
  expect(holding('kept')).toEqual(['a']);
  expect(reconciler.revision.refused?.problems[0].message).toMatch(/devices/);
  expect(network.state('a')).toMatchObject({ status: 'in_sync' });
});

test('with Git down netkeel looks on, writes nothing, and records it all later', async () => {
  const { network, devices, reconciler, statuses, sync, holding } = await synced();
  const { path } = network.origin;
  renameSync(path, `${path}.away`);
  devices.a.edit(system('<hostname>by-hand</hostname>'));
  await reconciler.pass();
  expect([statuses(), holding('by-hand')]).toEqual([{ a: 'held: git_unavailable' }, ['a']]);

  devices.a.edit(system('<hostname>kept</hostname>'));
  await reconciler.pass();
  renameSync(`${path}.away`, path);
  expect(await sync()).toEqual({ a: 'in_sync' });
  expect(network.origin.git('log', '--patch', 'netkeel/state')).toContain('by-hand');
});

test('a refused push is an error, and no device is written meanwhile', async () => {
  const { network, declare, reconciler, report, sync, holding } = await synced();
  declare({ hostname: 'new' });
  network.origin.hook('pre-receive', 'echo "protected branch"; exit 1');
  expect(await sync()).toEqual({ a: 'held: git_unavailable' });
  expect([holding('new'), network.tags().length]).toEqual([[], 1]);
  expect(String(reconciler.pushError)).toContain('protected');
  expect(report('a').message).toContain('protected');

  network.origin.hook('pre-receive', null);
  expect(await sync()).toEqual({ a: 'in_sync' });
  expect(reconciler.pushError).toBeUndefined();
});

test("a person's push to the state branch survives, and so do ten records", async () => {
  const names = 'abcdefghij'.split('');
  const { network, declare } = await startFleet(names, { rollout: { waves: ['100%'] } });
  declare({ hostname: 'new' });
  const { sync } = await startReconciler(
    network,
    aroundChanges((job, write) => {
      if (job.device.name === 'a') {
        network.origin.commit({ 'NOTES.md': 'Mine' }, 'Add notes', { onto: 'netkeel/state' });
      }
      return write();
    }),
  );
  await sync();
  expect(network.origin.git('show', 'netkeel/state:NOTES.md')).toBe('Mine');
  for (const name of names) expect(network.state(name)).toMatchObject({ status: 'in_sync' });
  network.origin.git('fsck', '--strict');
});

test('quiet polls, and drift that stays, make no commit and no tag', async () => {
  const { network, devices, declare, sync } = await synced(['a', 'b']);
  declare({ hostname: 'kept', mode: 'observe' }, ['b']);
  devices.b.edit(system('<hostname>by-hand</hostname>'));
  await sync();
  const before = [network.stateTip(), network.tags(), devices.a.log.length];
  for (let poll = 1; poll <= 20; poll++) await sync();
  expect([network.stateTip(), network.tags(), devices.a.log.length]).toEqual(before);
});

test('a renamed device keeps its record, and with it what netkeel owns', async () => {
  const { network, access, sync, holding } = await synced();
  network.declare({ a: null, renamed: { ...access('a'), ntp: { servers: ['192.0.2.123'] } } });
  expect(await sync()).toEqual({ renamed: 'in_sync' });
  expect(holding('kept')).toEqual([]);
});

test('only enforcing takes ownership', async () => {
  const { network, devices, declare, holding } = await startFleet(['a']);
  devices.a.edit(system('<hostname>theirs</hostname>'));
  declare({ hostname: 'theirs', mode: 'observe' });
  const { sync } = await startReconciler(network);
  await sync();
  declare({ ntp: { servers: ['192.0.2.123'] } });
  expect(await sync()).toEqual({ a: 'in_sync' });
  expect(holding('theirs')).toEqual(['a']);
});

test('a state branch of a newer format, or of another inventory, is never written', async () => {
  const { network, declare, holding } = await synced();
  declare({ hostname: 'new' });
  const heading = network.origin.git('show', 'netkeel/state:state.yaml');
  const rewrite = (from: string, to: string) =>
    network.origin.commit({ 'state.yaml': heading.replace(from, to) }, 'Edit', {
      onto: 'netkeel/state',
    });

  rewrite('branch: main', 'branch: other');
  await expect((await startReconciler(network)).sync()).rejects.toThrow(/its own --state-branch/);
  const tip = rewrite('format: 1', 'format: 3');
  await expect(startReconciler(network)).rejects.toThrow(/format 3.*Upgrade netkeel/);
  expect([network.stateTip(), holding('new')]).toEqual([tip, []]);
});

test('the newest hundred tags stay, and up to a thousand for ninety days', () => {
  const now = new Date('2026-06-01T00:00:00Z');
  const tags = (count: number, hoursApart: number) =>
    Array.from({ length: count }, (_, index) => {
      const time = new Date(now.getTime() - index * hoursApart * 3_600_000).toISOString();
      return `refs/tags/rollback/${time.replaceAll(/[-:]|\.\d+/g, '')}-0123abc`;
    });
  expect(expiredTags([...tags(120, 240), 'refs/tags/v1'], now)).toEqual(tags(120, 240).slice(100));
  expect(expiredTags(tags(1200, 1), now)).toEqual(tags(1200, 1).slice(1000));
  expect(expiredTags(tags(400, 12), now)).toEqual(tags(400, 12).slice(181));
});

test('a plan names the foreign lines that go with a deleted entry', async () => {
  const { network, devices, declare } = await startFleet(['a']);
  declare({ hostname: 'a', ntp: { servers: ['192.0.2.123'] } });
  const { reconciler, sync, report } = await startReconciler(network);
  await sync();
  const server = '<server><name>192.0.2.123</name><prefer>true</prefer></server>';
  devices.a.edit(system(`<ntp>${server}</ntp>`));

  declare({ hostname: 'a' });
  await reconciler.poll();
  await reconciler.check(['a']);
  expect(report('a').notes).toEqual([expect.stringMatching(/never declared: "prefer/)]);
});
