import { expect, onTestFinished, test } from 'vitest';
import { Fabric } from '../../../src/demo/devices/fabric.ts';
import { startDevice } from '../../../src/demo/devices/index.ts';
import { createNetwork } from '../../support/network.ts';
import { startReconciler } from '../../support/reconciler.ts';
import { aroundPhase } from '../fleet.ts';

const LOGIN = { username: 'netops', password: 'login-Canary-41d8' };
const QUICK = { settle: '0s', health_timeout: '300ms' };
const SUBNETS = { a: '203.0.113.0/26', b: '203.0.113.64/26' };

/** Two routers on one link, each of which announces a subnet of its own. */
async function startPair(options = {}) {
  const fabric = new Fabric();
  const network = createNetwork({ rollout: QUICK });
  const start = async (name: string) => {
    const device = await startDevice({ platform: 'eos', name, fabric, ...LOGIN });
    onTestFinished(() => device.stop());
    return device;
  };
  const devices = { a: await start('a'), b: await start('b') };
  const intentOf = (name: string, { bgp = {}, peer = {}, ...rest }) => {
    const side = name === 'a' ? 0 : 1;
    return {
      ...network.access(name, 'eos', { host: '127.0.0.1', port: devices[name].port, ...LOGIN }),
      interfaces: {
        Ethernet1: { addresses: [`198.51.100.${side}/31`] },
        Loopback0: { addresses: [`203.0.113.${64 * side + 1}/26`] },
      },
      bgp: {
        local_as: 65001 + side,
        networks: [SUBNETS[name]],
        neighbors: [{ peer: `198.51.100.${1 - side}`, remote_as: 65002 - side, ...peer }],
        ...bgp,
      },
      ...rest,
    };
  };
  const declare = ({ a = {}, b = {} }) =>
    network.declare({ a: intentOf('a', a), b: intentOf('b', b) });
  const setPolicy = ({ rollout = {}, ...rest }) =>
    network.setPolicy({ rollout: { ...QUICK, ...rollout }, ...rest });
  declare({});
  const netkeel = await startReconciler(network, options);
  expect(await netkeel.sync()).toEqual(IN_SYNC);
  return { network, devices, declare, setPolicy, ...netkeel };
}

const IN_SYNC = { a: 'in_sync', b: 'in_sync' };
const WITHDRAWN = { bgp: { networks: undefined } };
const isAnnounced = ({ devices }) => devices.b.running().includes(`network ${SUBNETS.b}`);

test('a cut is undone and named, until a person or Git says that it is meant', async () => {
  const pair = await startPair();
  const { declare, sync, report, reconciler } = pair;
  declare({ b: WITHDRAWN });
  expect(await sync()).toEqual({ a: 'in_sync', b: 'failed: health' });
  expect(report('b').message).toMatch(
    /the path from a to 203.0.113.65 on b \(a has no route\).*is undone/,
  );
  expect(isAnnounced(pair)).toBe(true);

  await reconciler.resume(['b'], ['health']);
  expect([await sync(), isAnnounced(pair)]).toEqual([IN_SYNC, false]);

  declare({});
  await sync();
  declare({ b: WITHDRAWN });
  expect(await sync()).toMatchObject({ b: 'failed: health' });
  declare({ b: { ...WITHDRAWN, paths: { ignore: [SUBNETS.b] } } });
  expect([await sync(), isAnnounced(pair)]).toEqual([IN_SYNC, false]);
});

test('paths: report and a rollback only say what they cut', async () => {
  const pair = await startPair();
  const { declare, setPolicy, sync, report, reconciler } = pair;
  setPolicy({ rollout: { paths: 'report' } });
  declare({ b: WITHDRAWN });
  expect(await sync()).toEqual(IN_SYNC);
  expect(report('b').notes.join()).toContain('broke the path from a to 203.0.113.65');

  setPolicy({});
  declare({});
  await sync();
  const [rolledBack] = (await reconciler.rollBack({ tag: 'last' })).devices;
  expect([rolledBack.reason, isAnnounced(pair)]).toEqual(['rolled_back', false]);
  expect(rolledBack.notes.join()).toContain('broke the path from a to 203.0.113.65');
});

test('a correction that puts an outage back is undone, and not tried again', async () => {
  const pair = await startPair();
  const { declare, setPolicy, sync, devices, network } = pair;
  setPolicy({ rollout: { paths: 'off' } });
  const cli = `ip route ${SUBNETS.b} Null0\n`;
  declare({ a: { cli } });
  await sync();
  setPolicy({});
  devices.a.edit(`no ${cli}`);
  expect(await sync()).toMatchObject({ a: 'failed: health' });
  const tags = network.tags();
  await sync();
  expect([devices.a.running().includes('Null0'), network.tags()]).toEqual([false, tags]);
});

test('a probe guards every change, and counts only if it passed before', async () => {
  const { declare, setPolicy, sync, report, network } = await startPair();
  setPolicy({
    rollout: { paths: 'off' },
    probes: [
      { from: 'a', route: SUBNETS.b },
      { from: 'a', ping: '192.0.2.99' },
      { from: 'b', show: 'running-config', contains: 'ntp server 192.0.2.123' },
    ],
  });
  const ntp = { servers: ['192.0.2.123'] };
  declare({ b: { ntp } });
  expect(await sync()).toEqual(IN_SYNC);

  const verified = await network.json('verify');
  expect(verified.code).toBe(2);
  expect(verified.probes.map(({ result }) => result)).toEqual(['passed', 'failed', 'passed']);
  expect(verified.paths).toContainEqual({
    from: 'a',
    to: '203.0.113.65',
    device: 'b',
    result: 'reached',
  });

  declare({ b: { ntp, ...WITHDRAWN } });
  expect(await sync()).toMatchObject({ b: 'failed: health' });
  expect(report('b').message).toContain(`the route on a to ${SUBNETS.b} (there is none)`);
  declare({});
  expect(await sync()).toMatchObject({ b: 'failed: health' });
  expect(report('b').message).toContain('"show running-config" on b');
});

test('both ends of a session stand under their timers together, or not at all', async () => {
  let onProof = () => {};
  const watching = aroundPhase('prove', (_job, prove) => (onProof(), prove()));
  const { network, devices, declare, sync, report, reconciler } = await startPair(watching);
  const timers: boolean[] = [];
  onProof = () => void timers.push(devices.a.timerPending(), devices.b.timerPending());
  const peer = { password: network.secret('md5', 'md5-Canary-77') };
  const hasPassword = () =>
    Object.values(devices).map((it) => /neighbor \S+ password/.test(it.running()));

  declare({ a: { peer }, b: { peer } });
  const plan = await network.json('plan', '--offline');
  expect(plan).toMatchObject({ waves: [['a', 'b']], steps: [['a', 'b']] });
  expect(plan.protection[0]).toMatchObject({ device: 'a', witnesses: ['a', 'b'], harmless: false });

  devices.b.loseContact({ until: 'regained' });
  expect(await sync()).toMatchObject({ a: 'held: rollout_stopped' });
  expect(report('a').message).toContain('in one step with b');
  devices.b.regainContact();

  devices.b.reject('refused-name');
  declare({ a: { peer }, b: { peer, hostname: 'refused-name' } });
  expect(await sync()).toEqual({ a: 'failed: rejected', b: 'failed: rejected' });
  expect(hasPassword()).toEqual([false, false]);

  // The fix touches one end only, and frees both.
  declare({ a: { peer }, b: { peer } });
  expect([await sync(), hasPassword()]).toEqual([IN_SYNC, [true, true]]);
  devices.b.loseContact({ until: 'regained' });
  await reconciler.rollBack({ tag: 'last' });
  await sync();
  expect(hasPassword()).toEqual([true, true]);
  expect(network.tags()).toHaveLength(3);
  devices.b.regainContact();
  expect(await sync()).toEqual({ a: 'held: rolled_back', b: 'held: rolled_back' });
  expect(hasPassword()).toEqual([false, false]);
  expect(new Set(timers)).toEqual(new Set([true]));
});

test('a step whose confirmation is lost halfway is taken back whole', async () => {
  let isLost = false;
  const losing = aroundPhase('confirm', async ({ device }, confirm) =>
    isLost && device.name === 'b' ? { reason: 'lost_contact', message: 'No answer.' } : confirm(),
  );
  const { network, devices, declare, sync, report } = await startPair(losing);
  const before = Object.values(devices).map((device) => device.running());
  const peer = { password: network.secret('md5', 'md5-Canary-77') };
  isLost = true;
  declare({ a: { peer }, b: { peer } });
  expect(await sync()).toEqual({ a: 'failed: lost_contact', b: 'failed: lost_contact' });
  expect(report('a').message).toMatch(/in one step with b, which failed.*The change is undone/);
  expect(Object.values(devices).map((device) => device.running())).toEqual(before);
});
