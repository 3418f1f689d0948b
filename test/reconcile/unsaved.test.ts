import { describe, expect, onTestFinished, test } from 'vitest';
import { startDevice } from '../../src/demo/devices/index.ts';
import { lacks } from '../support/needs.ts';
import { createNetwork } from '../support/network.ts';
import { startReconciler } from '../support/reconciler.ts';
import { throughTwoWorkers } from '../support/redis.ts';
import { aroundChanges } from './fleet.ts';

const LOGIN = { username: 'netops', password: 'login-Canary-41d8' };
const SAVE = /^(?:write memory|copy running-config)/;
const IN_SYNC = { r1: 'in_sync' };

describe.each(['ios', 'eos', 'nxos'] as const)('a change on %s that is not saved', (platform) => {
  /** The device holds a route and a community, and Git has just dropped both. */
  async function setUp() {
    const device = await startDevice({ platform, name: 'r1', ...LOGIN });
    onTestFinished(() => device.stop());
    const network = createNetwork({ rollout: { settle: '0s' } });
    const access = network.access('r1', platform, { ...device, ...LOGIN, host: '127.0.0.1' });
    const community = network.secret('community', 'ro-Canary-7f3a');
    network.declare({
      r1: {
        ...access,
        static_routes: [{ prefix: '203.0.113.0/24', next_hop: '192.0.2.1' }],
        monitoring: { snmp: { community } },
      },
    });
    expect(await (await startReconciler(network)).sync()).toEqual(IN_SYNC);
    const oldLines = () => device.running().match(/^.*(?:203\.0\.113|ro-Canary).*$/gm) ?? [];
    const lines = oldLines();
    expect(lines).toHaveLength(2);

    device.reject(SAVE);
    network.declare({ r1: access });
    const restart = () => {
      device.reject();
      device.edit(lines);
    };
    return { device, network, oldLines, restart };
  }

  test('still owns what a restart brings back', async () => {
    const { device, network, oldLines, restart } = await setUp();
    expect(await (await startReconciler(network)).sync()).toEqual(IN_SYNC);
    expect(network.state('r1').unsaved).toBe(true);
    expect(JSON.parse(network.stateFile('r1', 'owned.json')).startup.join()).toContain('203.0.113');

    restart();
    const { reconciler, report, sync } = await startReconciler(network);
    await reconciler.load();
    await reconciler.check(['r1']);
    const drift = { action: 'remove', cause: 'device' };
    expect(report('r1').changes).toMatchObject([drift, drift]);
    expect(await sync()).toEqual(IN_SYNC);
    expect(oldLines()).toEqual([]);
    expect(device.startup()).not.toContain('203.0.113');
    expect(network.everythingWritten()).not.toContain('Canary');

    // Once it is saved, they are remembered as recent removals.
    restart();
    expect(await sync()).toEqual(IN_SYNC);
    expect(oldLines()).toEqual([]);
  });

  async function savesLater(startNetkeel) {
    const { device, network } = await setUp();
    const { sync } = await startNetkeel(network);
    await sync();
    device.reject();
    await sync();
    expect(device.startup()).not.toContain('203.0.113');
    expect(network.state('r1').unsaved).toBeUndefined();
    expect(JSON.parse(network.stateFile('r1', 'owned.json')).startup).toBeUndefined();
  }

  test('is saved by a later pass, which ends that ownership', () => savesLater(startReconciler));

  describe.skipIf(lacks('redis'))('through workers', () => {
    const startNetkeel = throughTwoWorkers();
    test('is saved by a later pass', () => savesLater(startNetkeel));
  });

  test('does not count as saved when the device has restarted since its check', async () => {
    const { network, oldLines, restart } = await setUp();
    const restartAfterWrite = aroundChanges((_job, write) => write().finally(restart));
    await (await startReconciler(network, restartAfterWrite)).sync();
    expect(network.state('r1').unsaved).toBe(true);

    expect(await (await startReconciler(network)).sync()).toEqual(IN_SYNC);
    expect(oldLines()).toEqual([]);
  });
});
