import { describe, expect, test } from 'vitest';
import { layCable } from '../conformance/cable.ts';
import { REAL } from '../conformance/real.ts';
import { conformance } from '../conformance/suite.ts';
import { lacks } from '../support/needs.ts';
import { createNetwork } from '../support/network.ts';
import { spawnWorker, startRedis, startThroughRedis, throughTwoWorkers } from '../support/redis.ts';
import { until } from '../support/wait.ts';

const [NETCONFD, FRR] = ['netconf', 'frr'].map((platform) =>
  REAL.find(({ profile }) => profile.platform === platform),
);

describe.skipIf(lacks('redis'))('through two workers', () => {
  // A worker treats all platforms alike. This one has a CLI; a simulator stands for NETCONF.
  conformance(FRR, throughTwoWorkers());

  test.for([NETCONFD, FRR])('one killed in mid-change on $profile.platform', async (bench) => {
    const { platform, port } = bench.profile;
    const [r1, r2] = await Promise.all([bench.start(), bench.start()]);
    const network = createNetwork({ rollout: { settle: '0s', confirm_timeout: '10s' } });
    const redis = await startRedis();
    const workers = [spawnWorker(redis, network), spawnWorker(redis, network)];
    const netkeel = await startThroughRedis(redis, network, 2);
    const holds = async (device: typeof r1) => (await device.running()).includes('Wanted');

    // The worker dies as it logs in to prove its change, which is live and not confirmed.
    let killed;
    const cable = await layCable(r1, async () => {
      if (killed || !(await holds(r1))) return false;
      const changing = () => workers.find(({ output }) => output.stderr.includes('Changing r1'));
      killed = await (await until('the worker', changing)).stop('SIGKILL');
      return false;
    });
    const intent = { interfaces: { [port]: { description: 'Wanted' } } };
    network.declare({
      r1: { ...network.access('r1', platform, { ...r1, ...cable }), ...intent },
      r2: { ...network.access('r2', platform, r2), ...intent },
    });

    expect(await netkeel.sync()).toEqual({ r1: 'unknown: no_worker', r2: 'held: rollout_stopped' });
    const { claim, in_doubt } = network.state('r1');
    expect(in_doubt).toBe('change');
    await until('the end of the claim', () => Date.now() > Date.parse(claim.until));
    expect([await holds(r1), await holds(r2)]).toEqual([false, false]);

    expect(await netkeel.sync()).toEqual({ r1: 'in_sync', r2: 'in_sync' });
    expect([await holds(r1), await holds(r2)]).toEqual([true, true]);
    expect(network.tags()).toEqual([claim.tag, network.state('r1').last_change]);
  });
});
