import { load } from 'js-yaml';
import { expect, test } from 'vitest';
import { STATE_REF } from './git.ts';
import { MINUTE, SECOND, type Setting, World } from './world.ts';

/** A network in sync, and commands that run in it side by side. */
async function begin(setting: Setting) {
  const world = new World(setting);
  const sync = (names?: string[], instance = world.start()) =>
    world.command('sync', (it) => it.pass(names), instance);
  const stored = (path: string) => load(world.git.read(world.git.refs.get(STATE_REF), path) ?? '');
  const edit = (name: string, settings: object) => {
    world.devices[name].running = { ...world.devices[name].running, ...settings };
  };
  async function until(condition: () => boolean) {
    for (let ticks = 0; ticks < 10_000 && !condition(); ticks++) await world.clock.advance(10);
    expect(condition()).toBe(true);
  }
  await world.finish(sync());
  return {
    world,
    sync,
    stored,
    edit,
    until,
    status: (name) => stored(`devices/${name}/status.yaml`),
  };
}

test('a rollback waits while another instance is changing a partner', async () => {
  const { world, sync, until, status } = await begin({ names: ['a', 'b'], partners: ['a', 'b'] });
  world.commit(['a'], { x: 'v1' });
  await world.finish(sync());
  world.commit(['b'], { x: 'v2' });
  const rival = world.start();
  void sync(['b'], rival);
  await until(() => world.devices.b.isUnderTimer);
  rival.kill();

  await world.finish(world.command('rollback', (it) => it.rollBack({ tag: 'last' })));
  expect(world.devices.a.running.x).toBe('v1');
  expect(status('a')).toMatchObject({ reason: 'rollback_due' });
  await world.clock.advance(3 * MINUTE);
  await world.finish(sync());
  expect(world.devices.a.running.x).toBe('v0');
});

test('a failure stops a device whose record another instance wrote first', async () => {
  const { world, sync, until, status } = await begin({ names: ['a', 'b'] });
  world.commit(['a', 'b'], { x: 'bad1' });
  const slow = world.start();
  await world.finish(slow.reconciler.load());
  const failing = slow.reconciler.pass(['a']);
  await until(() => world.devices.a.isUnderTimer);
  slow.link.isDown = true;
  await world.finish(Promise.all([failing, sync(['b'])]));
  expect(status('b')).toMatchObject({ reason: 'locked' });

  slow.link.isDown = false;
  await world.finish(slow.reconciler.pass([]));
  await world.finish(sync());
  expect(status('b')).toMatchObject({ reason: 'rollout_stopped' });
});

test('a failure after a soak is kept when another instance wrote the record first', async () => {
  const setting = { names: ['a'], rollout: { soak: '10s' } };
  const { world, sync, until, edit, status } = await begin(setting);
  world.commit(['a'], { x: 'sick1' });
  const slow = world.start();
  await world.finish(slow.reconciler.load());
  const soaking = slow.reconciler.pass();
  await until(() => status('a').last_change !== undefined);
  await world.clock.advance(2 * SECOND);
  slow.link.isDown = true;
  edit('a', { z: 'hand2' });
  await world.finish(Promise.all([soaking, sync()]));

  slow.link.isDown = false;
  await world.finish(slow.reconciler.pass([]));
  await world.finish(sync());
  expect(status('a')).toMatchObject({ status: 'failed', reason: 'health' });
  expect(world.devices.a.running.x).toBe('v0');
});

test('an instance that was cut off does not lift a stop that has new grounds', async () => {
  const { world, sync, status } = await begin({ names: ['a', 'b'], gated: ['b'] });
  world.commit(['a', 'b'], { x: 'bad1' });
  await world.finish(sync());
  world.commit(['a', 'b'], { x: 'bad2' });
  await world.finish(world.command('pause', (it) => it.pause(['a'])));
  await world.finish(sync(['a']));
  const { reconciler, link } = world.start();
  await world.finish(reconciler.load());
  link.isDown = true;
  await world.finish(reconciler.pass(['b']));

  await world.finish(world.command('unpause', (it) => it.unpause()));
  await world.finish(sync(['a']));
  link.isDown = false;
  await world.finish(reconciler.pass([]));
  expect(status('b')).toMatchObject({ stopped_by: ['a'] });
});

test('an instance that learns of newer records by a push does not judge them by an older commit', async () => {
  const { world, sync, stored, status } = await begin({ names: ['a'] });
  const { reconciler } = world.start();
  await world.finish(reconciler.load());
  const newest = world.commit(['a'], { x: 'bad1' });
  await world.finish(sync());

  await world.finish(reconciler.pause(['a']));
  expect(stored('state.yaml')).toMatchObject({ revision: newest });
  await world.finish(reconciler.pass());
  expect(status('a')).toMatchObject({ status: 'failed', reason: 'rejected' });
});

test.each([[['a']], [undefined]])(
  'a short pause of %j does not end a longer one',
  async (names) => {
    const { world, sync, status } = await begin({ names: ['a'] });
    await world.finish(world.command('pause', (it) => it.pause(names)));
    await world.finish(world.command('pause', (it) => it.pause(names, { duration: MINUTE })));
    world.commit(['a'], { x: 'v1' });
    await world.clock.advance(2 * MINUTE);
    await world.finish(sync());
    expect(status('a')).toMatchObject({ reason: 'paused' });
  },
);
