import { randomUUID } from 'node:crypto';
import { Queue } from 'bullmq';
import { describe, expect, test } from 'vitest';
import { KEYS, QUEUE_PREFIX, VERSION } from '../../../src/service/workers/protocol.ts';
import { aroundChanges, aroundPhase, startFleet } from '../../reconcile/fleet.ts';
import { lacks } from '../../support/needs.ts';
import { startRedis, startThroughRedis, startWorker } from '../../support/redis.ts';
import { countLogins } from './logins.ts';
import { until } from '../../support/wait.ts';

const NO_WORKER = 'unknown: no_worker';
const STOPPED = 'held: rollout_stopped';

async function setUp(names: string[], rollout = {}) {
  const fleet = await startFleet(names, { rollout: { settle: '0s', ...rollout } });
  fleet.declare({ hostname: 'wanted' });
  return { ...fleet, redis: await startRedis() };
}

describe.skipIf(lacks('redis'))('workers', () => {
  test('a zone picks its workers, and one with none holds up no other', async () => {
    const { network, redis, declare, holding } = await setUp(['a', 'b', 'c']);
    declare({ hostname: 'wanted', zone: 'ams' }, ['b']);
    declare({ hostname: 'wanted', zone: 'fra' }, ['c']);
    const [plain, ams] = [
      startWorker(redis, network),
      startWorker(redis, network, { zone: 'ams' }),
    ];
    const netkeel = await startThroughRedis(redis, network, 2);

    expect(await netkeel.sync()).toEqual({ a: 'in_sync', b: 'in_sync', c: NO_WORKER });
    expect(netkeel.report('c').message).toContain('netkeel worker --zone fra');
    expect([plain.jobs, ams.jobs]).toEqual([
      ['check a', 'prepare a'],
      ['check b', 'prepare b'],
    ]);
    expect(holding('wanted')).toEqual(['a', 'b']);

    await ams.stop();
    expect(await netkeel.sync()).toMatchObject({ a: 'in_sync', b: NO_WORKER });
    await plain.stop();
    const client = redis.client();
    await expect.poll(() => client.keys('*')).toEqual([]);
  });

  test('a device has one login, which ends when it leaves, and no job is kept', async () => {
    const names = ['a', 'b', 'c', 'd'];
    const { network, redis, devices, access } = await setUp(names);
    const relays = await Promise.all(names.map((name) => countLogins(devices[name].port)));
    for (const [index, name] of names.entries()) {
      network.declare({ [name]: { ...access(name), port: relays[index].port } });
    }
    const logins = () => relays.map(({ open }) => open());
    const netkeel = await startThroughRedis(redis, network, 0);

    for (let workers = 1; workers <= 3; workers++) {
      startWorker(redis, network);
      await netkeel.sees(workers);
      for (let sweep = 0; sweep < 3; sweep++) await netkeel.sync();
      await expect.poll(logins).toEqual([1, 1, 1, 1]);
    }
    const client = redis.client();
    await expect.poll(() => client.keys(`${QUEUE_PREFIX}:*:[0-9]*`)).toEqual([]);

    network.declare({ a: null });
    await netkeel.sync();
    await expect.poll(logins).toEqual([0, 1, 1, 1]);
    await netkeel.reconciler.close();
    await expect.poll(logins).toEqual([0, 0, 0, 0]);
  });

  test.each([
    ['ios', { cli: 'snmp-server community typed-Canary-1 RO' }],
    ['eos', { monitoring: { snmp: { community: 'typed-Canary-2' } } }],
    ['nxos', { monitoring: { snmp: { community: 'typed-Canary-3' } } }],
    ['junos', { monitoring: { snmp: { community: 'typed-Canary-4' } } }],
    [
      'frr',
      {
        bgp: { local_as: 1, neighbors: [{ peer: '192.0.2.1', remote_as: 2, password: 'Canary5' }] },
      },
    ],
    [
      'netconf',
      {
        yang: {
          'ietf-system:system': {
            authentication: { user: [{ name: 'u', password: '$0$Canary6' }] },
          },
        },
      },
    ],
  ])('a literal secret on %s never reaches Redis', async (platform, intent) => {
    const { network, redis, access } = await setUp(['a']);
    network.declare({ a: { ...access('a'), platform, ...intent } });
    const traffic = await redis.monitor();
    const worker = startWorker(redis, network);
    const netkeel = await startThroughRedis(redis, network, 1);

    expect(await netkeel.sync()).toEqual({ a: 'unknown: invalid_intent' });
    expect(netkeel.report('a').message).toContain('Name the secret');
    expect(worker.jobs).toEqual([]);
    expect(traffic()).not.toContain('Canary');
  });

  test.each([
    ['had landed', true],
    ['was not confirmed', false],
  ])('Redis lost under a change that %s: nothing goes on until it is read', async (_, lands) => {
    const { network, redis, holding } = await setUp(['a', 'b'], { confirm_timeout: '5s' });
    let isFirst = true;
    const cutting = aroundPhase('confirm', async (_job, confirm) => {
      if (!isFirst) return confirm();
      isFirst = false;
      if (lands) await confirm();
      await redis.stop();
      throw new Error('The answer is lost.');
    });
    const worker = startWorker(redis, network, cutting);
    const netkeel = await startThroughRedis(redis, network, 1);

    expect(await netkeel.sync()).toMatchObject({ a: NO_WORKER });
    const { claim, message } = network.state('a');
    expect(message).toContain('may or may not be in place');
    await redis.start();
    await netkeel.sees(1);
    const jobsBefore = worker.jobs.length;
    const statuses = await netkeel.sync();
    if (Date.now() < Date.parse(claim.until)) {
      expect(statuses).toEqual({ a: NO_WORKER, b: STOPPED });
      expect(worker.jobs.slice(jobsBefore)).toEqual(['check b']);
      // The worker undoes by itself what nobody is left to confirm.
      await expect.poll(() => holding('wanted')).toEqual(lands ? ['a'] : []);
    }

    await until('the end of the claim', () => Date.now() > Date.parse(claim.until));
    expect(await netkeel.sync()).toEqual({ a: 'in_sync', b: 'in_sync' });
    expect(worker.jobs.filter((job) => job === 'prepare a')).toHaveLength(lands ? 1 : 2);
    expect(network.state('a').last_change === claim.tag).toBe(lands);
    expect(network.state('a')).not.toHaveProperty('in_doubt');
  });

  test('a worker lost in the soak fails no device, and the next wave waits', async () => {
    const { network, redis, declare, holding } = await setUp(['a', 'b']);
    declare({ hostname: 'wanted', zone: 'ams' }, ['a']);
    startWorker(redis, network);
    const ams = startWorker(redis, network, {
      zone: 'ams',
      ...aroundPhase('apply', (_job, apply) => (void ams.stop(), apply())),
    });
    const netkeel = await startThroughRedis(redis, network, 2);

    await netkeel.sync();
    expect(await netkeel.sync()).toEqual({ a: NO_WORKER, b: STOPPED });
    expect(holding('wanted')).toEqual(['a']);
    startWorker(redis, network, { zone: 'ams' });
    await until('the worker', () => netkeel.work.workers()?.includes('ams'));
    expect(await netkeel.sync()).toEqual({ a: 'in_sync', b: 'in_sync' });
  });

  test('work goes on after Redis is emptied or drops its clients, and no connection is left', async () => {
    const { network, redis } = await setUp(['a']);
    startWorker(redis, network);
    const netkeel = await startThroughRedis(redis, network, 1);
    const client = redis.client();
    const connections = async () => (await client.client('LIST')).trim().split('\n');
    const waitingForJobs = async () =>
      (await connections()).map((line) => /^id=(\d+) .*cmd=bzpopmin/.exec(line)?.[1]).find(Boolean);
    await netkeel.sync();
    const upsets = [
      () => client.flushall(),
      () => client.client('KILL', 'TYPE', 'normal'),
      async () => client.client('KILL', 'ID', await until('an idle worker', waitingForJobs)),
    ];
    for (const upset of upsets) {
      await upset();
      await expect.poll(() => netkeel.sync()).toEqual({ a: 'in_sync' });
      await netkeel.sees(1);
      // Three each for the service and the worker, and this test's own.
      await expect.poll(connections).toHaveLength(7);
    }
  });

  test('an outage asks for one check of each device, however long it lasts', async () => {
    const { network, redis } = await setUp(['a']);
    const netkeel = await startThroughRedis(redis, network, 0);
    await netkeel.sync();
    const hints: unknown[] = [];
    netkeel.work.watch((hint) => hints.push(hint));
    const client = redis.client();
    await client.config('SET', 'requirepass', 'another');
    await client.client('KILL', 'TYPE', 'pubsub');
    await until('more tries', async () => (await client.acl('LOG'))[0][1] >= 3);
    expect(hints).toEqual([{ device: 'a' }]);
  });

  test('a change that no worker took is withdrawn, and leaves no doubt', async () => {
    const { network, redis, holding } = await setUp(['a']);
    const [client, presence, id] = [redis.client(), redis.client(), randomUUID()];
    const netkeel = await startThroughRedis(redis, network, 0);
    const worker = startWorker(redis, network);
    await netkeel.sees(1);
    // Between the check and the change, the worker gives way to one that takes no job.
    const prepare = netkeel.work.prepare.bind(netkeel.work);
    netkeel.work.prepare = async (job) => {
      await worker.stop();
      await netkeel.sees(0);
      await presence.subscribe(KEYS.presence(id));
      const member = { version: VERSION, zone: '', seen: Date.now(), stopping: false };
      await client.hset(KEYS.roster, id, JSON.stringify(member));
      await netkeel.sees(1);
      const outcome = prepare(job);
      await until('the job', () => client.llen(`${QUEUE_PREFIX}:${id}:wait`));
      presence.disconnect();
      return outcome;
    };

    expect(await netkeel.sync()).toEqual({ a: NO_WORKER });
    expect(network.state('a')).not.toHaveProperty('claim');
    expect(holding('wanted')).toEqual([]);
    await expect.poll(() => client.keys('*')).toEqual([]);
  });

  test('a change is not replayed, not started late, and not taken from another release', async () => {
    const { network, redis } = await setUp(['a']);
    let sent;
    const worker = startWorker(
      redis,
      network,
      aroundChanges((job, write) => ((sent = job), write())),
    );
    await (await startThroughRedis(redis, network, 1)).sync();
    // The policy's timer is 30 seconds, and a change must start within nine tenths of that.
    expect(sent.deadline).toBeLessThanOrEqual(Date.now() + 27_000);

    const client = redis.client();
    const [name] = await client.hkeys(KEYS.roster);
    const queue = new Queue(name, { connection: client, prefix: QUEUE_PREFIX });
    const service = randomUUID();
    const task = { kind: 'prepare', job: { ...sent, deadline: undefined } };
    const send = async (order: object) => {
      await queue.add('prepare', { version: VERSION, service, task, ...order });
      return JSON.parse((await client.blpop(KEYS.inbox(service), 30))[1]);
    };
    const [id, late] = [randomUUID(), randomUUID()];
    await client.set(KEYS.permit(id), '', 'PX', 60_000);
    await client.set(KEYS.permit(late), '', 'PXAT', 1);

    expect((await send({ id, version: '0.0.0' })).why).toContain('malformed at version');
    const job = { ...task.job, timerSeconds: 'soon' };
    expect((await send({ id, task: { ...task, job } })).why).toContain('task.job.timerSeconds');
    expect((await send({ id })).kind).toBe('result');
    expect((await send({ id })).why).toContain('already begun');
    expect((await send({ id: late })).why).toContain('late');
    expect(worker.jobs).toEqual(['check a', 'prepare a', 'prepare a']);
  });

  test('a malformed result is not believed, and a worker of another release gets no job', async () => {
    const { network, redis } = await setUp(['a']);
    const wrap = (work) => Object.assign(work, { check: async () => ({ status: 'reached' }) });
    const worker = startWorker(redis, network, { wrap });
    const netkeel = await startThroughRedis(redis, network, 1);
    expect(await netkeel.sync()).toEqual({ a: 'unknown: error' });
    expect(netkeel.report('a').message).toContain('malformed at snapshot');

    await worker.stop();
    const id = randomUUID();
    await redis.client().subscribe(KEYS.presence(id));
    const member = { version: '0.0.0', zone: '', seen: Date.now() + 60_000, stopping: false };
    await redis.client().hset(KEYS.roster, id, JSON.stringify(member));
    await expect
      .poll(async () => (await netkeel.sync(), netkeel.report('a').message))
      .toContain('runs netkeel 0.0.0');
  });
});
