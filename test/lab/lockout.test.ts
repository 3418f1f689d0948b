import { expect, onTestFinished, test } from 'vitest';
import { startFrr } from '../support/lab/index.ts';
import { createNetwork } from '../support/network.ts';
import { until } from '../support/wait.ts';

test('a blackhole over the way back is held; unguarded, it undoes itself though netkeel dies', async () => {
  const r1 = await startFrr();
  onTestFinished(r1.destroy);
  const network = createNetwork();
  const before = await r1.running();
  network.declare({
    r1: {
      ...network.access('r1', 'frr', r1),
      interfaces: { lo: { description: 'new' } },
      cli: `ip route ${r1.clientAddress}/32 blackhole`,
    },
  });
  const held = { code: 2, r1: { status: 'held', reason: 'lockout' } };
  expect(await network.json('plan')).toMatchObject(held);
  expect(await network.json('sync')).toMatchObject(held);
  expect(await network.json('plan', '--offline')).toMatchObject(held);
  expect([await r1.running(), network.tags()]).toEqual([before, []]);

  network.setPolicy({ guards: { lockout: false }, rollout: { confirm_timeout: '10s' } });
  const sync = network.spawn('sync');
  await until('the write', async () => (await r1.running()).includes('blackhole'));
  await sync.stop('SIGKILL');
  await until('the undo', async () => (await r1.running()) === before);
  expect(await r1.startup()).not.toContain('blackhole');

  // The next start waits out the claim and tries once more, and that fails for good.
  const failed = await until(
    'the retry',
    async () => {
      const result = await network.json('sync', '--reply-timeout', '4s', '--connect-timeout', '4s');
      return result.r1.reason !== 'locked' && result;
    },
    90_000,
  );
  expect(failed).toMatchObject({ code: 1, r1: { status: 'failed', reason: 'lost_contact' } });
  expect(failed.r1.message).toContain('The change is undone');
  expect([await r1.running(), network.tags().length]).toEqual([before, 2]);
}, 240_000);
