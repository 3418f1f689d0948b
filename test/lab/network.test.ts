import { expect, test } from 'vitest';
import { play, type Sync } from '../network/play.ts';
import { nameOf, RUNS } from '../network/runs.ts';
import { lacks } from '../support/needs.ts';
import { spawnWorker, startRedis, startThroughRedis } from '../support/redis.ts';

/** A few of the commits of `npm run network`. They mostly wait, so they run side by side. */
const runOf = (name: string) => RUNS.find((run) => nameOf(run) === name);

const throughWorkers: Sync = async (network) => {
  const redis = await startRedis();
  spawnWorker(redis, network);
  spawnWorker(redis, network);
  const { sync, reconciler } = await startThroughRedis(redis, network, 2);
  const isDone = Object.values(await sync()).every((status) => status === 'in_sync');
  return { code: Number(!isDone), devices: reconciler.reports(), log: '' };
};

test('harmful commits are undone, and correct ones go out', { timeout: 300_000 }, async () => {
  const [[policy], [forwarding], password] = await Promise.all([
    play(runOf('harmful unnumbered: the IPv6 export of a leaf denies everything')),
    play(runOf('harmful ospf: both spines stop forwarding')),
    play(
      runOf('correct ebgp: a link gets a password'),
      lacks('redis') ? undefined : throughWorkers,
    ),
  ]);

  const undone = { fault: undefined, undoneAfter: expect.any(Number) };
  expect(policy).toMatchObject({ ...undone, said: expect.stringMatching(/health.*2001:db8:2::/) });
  expect(forwarding).toMatchObject({ ...undone, said: expect.stringContaining('failed: health') });
  expect(password).toMatchObject([
    { fault: undefined, said: '' },
    { fault: undefined, isRollback: true },
  ]);
});
