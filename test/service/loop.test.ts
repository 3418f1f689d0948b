import { expect, onTestFinished, test, vi } from 'vitest';
import { parseSchedule } from '../../src/service/loop/schedule.ts';
import { aroundChanges, startFleet } from '../reconcile/fleet.ts';
import { until } from '../support/wait.ts';
import { hostname, MUTE, recorded, serve, takeGitDown } from './support.ts';

function skipAhead(milliseconds: number) {
  const now = performance.now.bind(performance);
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => now() + milliseconds);
  onTestFinished(() => spy.mockRestore());
}

test('polls and checks on cron schedules, and a quiet network gets no write, commit or log', async () => {
  const { network, declare, devices, holding } = await startFleet(['a'], {}, MUTE);
  declare({ hostname: 'one' });
  const service = await serve(network, { poll: '* * * * * *', check: '* * * * * *' });
  await recorded(network, 'a', 'in_sync');
  declare({ hostname: 'two' });
  await until('the change', () => holding('>two<').length);
  await service.moreChecks('a', 2);
  await until('the end of the rollout', () => !service.reconciler.isRollingOut);
  await recorded(network, 'a', 'in_sync');

  const traces = () => [
    network.stateTip(),
    devices.a.log.length,
    service.logs.filter(({ level }) => level !== 'debug').length,
  ];
  await service.moreChecks('a', 1);
  const before = traces();
  await service.moreChecks('a', 2);
  expect(traces()).toEqual(before);
});

test.each(['', '30', '0s', '-5s', '1 minute', '99d', '61 * * * *', '* * *', '0 0 30 2 *'])(
  'the schedule %j is refused',
  (text) => expect(() => parseSchedule('--poll', text)).toThrow(/^--poll cannot be/),
);

test('a hanging device holds up neither the checks nor the correction of another', async () => {
  const { network, declare, devices, holding } = await startFleet(['a', 'b'], {}, MUTE);
  declare({ hostname: 'wanted' });
  const service = await serve(network, { check: '200ms' });
  await recorded(network, 'a', 'in_sync');
  await recorded(network, 'b', 'in_sync');

  devices.a.loseContact({ silent: true, until: 'regained' });
  await service.moreChecks('b');
  const checksOfA = service.checksOf('a');
  devices.b.edit(hostname('by-hand'));
  await until('the correction', () => holding('>wanted<').includes('b'));
  await service.moreChecks('b');
  expect(service.checksOf('a')).toBe(checksOfA);
  expect(await service.status('/healthz')).toBe(200);
});

test('a dead device is left alone for a while, and a commit for it ends the wait', async () => {
  const { network, declare, devices } = await startFleet(['a', 'b'], {}, MUTE);
  devices.a.loseContact({ until: 'regained' });
  declare({ hostname: 'one' });
  const service = await serve(network, { check: '100ms' });
  await service.moreChecks('b', 15);
  expect(service.checksOf('a')).toBeLessThan(5);

  devices.a.regainContact();
  declare({ hostname: 'two' }, ['a']);
  await service.webhook();
  await service.reaches('a', 'in_sync');
});

test('the last valid revision stays in force, after a restart too', async () => {
  const { network, declare, devices, holding } = await startFleet(['a'], {}, MUTE);
  const valid = declare({ hostname: 'valid' });
  const first = await serve(network);
  await recorded(network, 'a', 'in_sync');
  declare({ hostname: 'invalid', no_such_key: 1 });
  await first.webhook();
  await expect.poll(() => first.metric('revision_valid')).toBe(0);
  expect(first.logs.find(({ event }) => event === 'revision_refused')).toMatchObject({
    in_force: valid,
    problems: [expect.stringMatching(/^devices\/a.yaml:\d+:1: .*no_such_key/)],
  });
  await first.stop();

  devices.a.edit(hostname('by-hand'));
  const second = await serve(network);
  await until('the correction', () => holding('>valid<').length);
  expect(await second.metric('revision_valid')).toBe(0);
  expect(await second.metric(`revision_info{commit="${valid}"}`)).toBe(1);
  expect(await second.status('/readyz')).toBe(200);
});

test('it starts from its cache while Git is down, and writes only once Git is back', async () => {
  const { network, declare, devices, holding } = await startFleet(['a', 'b'], {}, MUTE);
  const dataDir = network.env().NETKEEL_DATA_DIR;
  declare({ hostname: 'one' });
  await network.run('sync', '--data-dir', dataDir);
  // This process learns of a commit that it never fetches.
  declare({ hostname: 'two' }, ['b']);
  await network.run('status', '--data-dir', dataDir);
  const tip = network.stateTip();
  devices.a.edit(hostname('by-hand'));

  const bringBack = takeGitDown(network);
  const service = await serve(network, { dataDir });
  await service.reaches('a', 'held: git_unavailable');
  await service.reaches('b', 'in_sync');
  expect(await service.metric('device_differences{device="a",cause="device"}')).toBe(1);
  expect(await service.metric('git_last_success_timestamp_seconds{operation="fetch"}')).toBe(0);
  expect(await service.status('/readyz')).toBe(200);
  expect(await (await fetch(`${service.url}/api/v1/devices/a`)).text()).toContain('by-hand');
  expect(holding('>by-hand<')).toEqual(['a']);

  bringBack();
  expect(network.stateTip()).toBe(tip);
  await service.webhook();
  await until('both writes', () => holding('>one<')[0] === 'a' && holding('>two<')[0] === 'b');
  await recorded(network, 'a', 'in_sync');
  expect(network.logbook().join()).toContain('Drift on a');
});

test('it starts with Git down, and sets to work when Git is back', async () => {
  const { network, declare } = await startFleet(['a']);
  declare({ hostname: 'wanted' });
  const bringBack = takeGitDown(network);
  const service = await serve(network);
  expect([await service.status('/healthz'), await service.status('/readyz')]).toEqual([200, 503]);
  expect(await service.metric('git_last_success_timestamp_seconds{operation="fetch"}')).toBe(0);
  expect(await service.metric('revision_valid')).toBeUndefined();

  bringBack();
  await recorded(network, 'a', 'in_sync');
  expect(await service.status('/readyz')).toBe(200);
});

const OUTAGES = {
  'is down': takeGitDown,
  'refuses pushes': ({ origin }) => {
    origin.hook('pre-receive', 'exit 1');
    return () => origin.hook('pre-receive', null);
  },
};

test.each(Object.entries(OUTAGES))(
  'while Git %s drift is found and left, and afterwards recorded and corrected unasked',
  async (_, begin) => {
    const { network, declare, devices, holding } = await startFleet(['a']);
    declare({ hostname: 'wanted' });
    const service = await serve(network);
    await recorded(network, 'a', 'in_sync');
    await until('the hint of its own write', () => service.checksOf('a') >= 2);

    const end = begin(network);
    const written = devices.a.log.length;
    devices.a.edit(hostname('by-hand'), 'night-shift');
    await service.reaches('a', 'held: git_unavailable');
    expect([await service.status('/healthz'), await service.status('/readyz')]).toEqual([200, 200]);
    expect(devices.a.log).toHaveLength(written);

    end();
    await until('the correction', () => holding('>wanted<').length);
    expect(network.logbook().join('\n')).toContain('Drift on a (by night-shift)');
    expect(await service.metric('drift_events_total{device="a"}')).toBe(1);
  },
);

test('/healthz fails while a write never ends, and recovers with it', async () => {
  const { network, declare } = await startFleet(['a'], {}, MUTE);
  declare({ hostname: 'wanted' });
  let release;
  const service = await serve(
    network,
    aroundChanges((_job, write) => new Promise((resolve) => (release = resolve)).then(write)),
  );
  await until('the write', () => release);
  expect(await service.status('/healthz')).toBe(200);

  skipAhead(3_600_000);
  expect(await service.status('/healthz')).toBe(503);
  release();
  await expect.poll(() => service.status('/healthz')).toBe(200);
});

test('a new secret ends the wait after a refused login, each time', async () => {
  const { network, declare } = await startFleet(['a'], {}, MUTE);
  declare({ hostname: 'one' });
  network.secret('a_password', 'stale-Canary-1');
  const service = await serve(network, { check: '200ms' });
  await service.reaches('a', 'unreachable: auth');

  network.secret('a_password', 'stale-Canary-2');
  await service.moreChecks('a', 1);
  expect(service.checksOf('a')).toBe(2);
  network.secret('a_password', 'login-Canary-41d8');
  await service.reaches('a', 'in_sync');
});
