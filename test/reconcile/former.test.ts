import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { newestRemovals } from '../../src/reconcile/device/ownership.ts';
import { formerStatements } from '../conformance/former.ts';
import { SIMULATED } from '../conformance/simulated.ts';
import { serve } from '../service/support.ts';
import { lacks } from '../support/needs.ts';
import { createNetwork } from '../support/network.ts';
import { startReconciler } from '../support/reconciler.ts';
import { throughTwoWorkers } from '../support/redis.ts';
import { aroundChanges } from './fleet.ts';

const [IOS, EOS] = SIMULATED;
const IN_SYNC = { r1: 'in_sync' };
const KEEP = { on_delete: 'keep' };
const ROUTE = { static_routes: [{ prefix: '203.0.113.0/24', next_hop: '192.0.2.1' }] };
const ROUTE_LINE = 'ip route 203.0.113.0/24 192.0.2.1';

for (const bench of SIMULATED) formerStatements(bench);

describe.skipIf(lacks('redis'))('through workers', () => {
  formerStatements(IOS, throughTwoWorkers());
});

async function synced(first: object, policy = {}) {
  const device = await EOS.start();
  const network = createNetwork({ rollout: { settle: '0s' }, ...policy });
  const netkeel = await startReconciler(network);
  const declare = (intent: object) =>
    network.declare({ r1: { ...network.access('r1', 'eos', device), ...intent } });
  function commit(intent: object) {
    declare(intent);
    return netkeel.sync();
  }
  expect(await commit(first)).toEqual(IN_SYNC);
  const holds = (text: string) => device.running().includes(text);
  return { device, network, declare, commit, holds, ...netkeel };
}

describe('on_delete: keep', () => {
  test('shows in plans, status, history, the page and the metrics, until the line goes', async () => {
    const { device, network, declare, sync, report } = await synced(ROUTE);
    declare(KEEP);
    const kept = [expect.stringContaining('203.0.113.0/24')];
    const said = /keep leaves 1 statement on the device, no longer owned: .*203\.0\.113/;
    const [text, markdown, json] = await Promise.all([
      network.run('plan'),
      network.run('plan', '--offline', '--format', 'markdown'),
      network.json('plan', '--offline'),
    ]);
    expect(text.stdout).toMatch(said);
    expect(markdown.stdout).toMatch(said);
    expect(json).toMatchObject({ code: 0, r1: { kept, changes: [] } });

    await sync();
    expect(network.logbook()[0]).toBe('Kept statements on r1');
    const notes = [expect.stringContaining('still holds 1 statement')];
    expect(await network.json('status')).toMatchObject({ r1: { kept, notes } });
    const service = await serve(network);
    await service.reaches('r1', 'in_sync');
    expect(await service.metric('device_kept_statements{device="r1"}')).toBe(1);
    const page = await fetch(`${service.url}/api/v1/devices/r1`);
    expect(await page.json()).toMatchObject({ kept, notes });

    device.edit(`no ${ROUTE_LINE}`);
    await sync();
    expect(report('r1')).toMatchObject({ kept: undefined, notes: [] });
  });

  test('is shown without what a later pattern hides', async () => {
    const { network, commit } = await synced({ cli: 'snmp-server location Canary' });
    await commit(KEEP);
    network.setPolicy({ secrets: { hide: ['^snmp-server location (.+)'] } });
    const outputs = await Promise.all([network.run('status'), network.run('history', 'r1')]);
    for (const { stdout } of outputs) {
      expect(stdout).toContain('"snmp-server location (redacted)"');
      expect(stdout).not.toContain('Canary');
    }
  });

  test('yields to a list that is owned whole, and to exclusive', async () => {
    const ntp = (...servers: string[]) => ({ ntp: { servers } });
    const vlans = [{ id: 100 }];
    const { commit, holds, report } = await synced({
      ...ROUTE,
      vlans,
      ...ntp('192.0.2.5', '192.0.2.6'),
    });
    expect(await commit({ ...KEEP, ...ntp('192.0.2.5'), exclusive: ['vlans'] })).toEqual(IN_SYNC);
    expect(['192.0.2.6', 'vlan 100', ROUTE_LINE].filter(holds)).toEqual([ROUTE_LINE]);
    expect(report('r1').kept).toHaveLength(1);
  });

  test('outlasts an unsaved change, the return to remove, and a rollback to before it', async () => {
    const { device, commit, holds, reconciler, sync } = await synced({ ...ROUTE, hostname: 'one' });
    device.reject(/^(?:write memory|copy running-config)/);
    await commit({ ...KEEP, hostname: 'two' });
    expect(await commit({ hostname: 'two' })).toEqual(IN_SYNC);
    await reconciler.rollBack({ tag: 'last' });
    expect(holds('hostname one')).toBe(true);
    await reconciler.resume(['r1']);
    expect(await sync()).toEqual(IN_SYNC);
    expect([holds('hostname two'), holds(ROUTE_LINE)]).toEqual([true, true]);
  });

  test('holds for a change whose instance died, even if the key is gone by then', async () => {
    const { network, declare, holds } = await synced(ROUTE);
    declare({ ...KEEP, hostname: 'new' });
    const unheard = aroundChanges(async (_job, write) => {
      await write();
      return { result: 'unknown', check: { status: 'unknown', message: 'Lost.' } };
    });
    await (await startReconciler(network, unheard)).sync();
    declare({ hostname: 'new' });
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_600_000 });
    onTestFinished(() => void vi.useRealTimers());
    expect(await (await startReconciler(network)).sync()).toEqual(IN_SYNC);
    expect([holds('hostname new'), holds(ROUTE_LINE)]).toEqual([true, true]);
  });

  test('is part of what was approved', async () => {
    const { network, declare, commit, holds, reconciler } = await synced(ROUTE);
    network.setPolicy({ rollout: { settle: '0s', approval: ['all'] } });
    declare({ ...KEEP, hostname: 'new' });
    await reconciler.poll();
    await reconciler.approve(reconciler.revision.commit);
    expect(await commit({ hostname: 'new' })).toEqual({ r1: 'held: approval' });
    expect(await commit({ ...KEEP, hostname: 'new' })).toEqual(IN_SYNC);
    expect(holds(ROUTE_LINE)).toBe(true);
  });

  test('ends the failure of a removal, and on_delete: remove changes no fingerprint', async () => {
    const { device, commit, reconciler } = await synced(ROUTE);
    const { fingerprint } = reconciler.source;
    await commit({ ...ROUTE, on_delete: 'remove' });
    expect(reconciler.source.fingerprint).toBe(fingerprint);
    device.reject(/^no ip route/);
    expect(await commit({})).toEqual({ r1: 'failed: rejected' });
    expect(await commit(KEEP)).toEqual(IN_SYNC);
  });
});

describe('a removed statement', () => {
  test("is someone else's with another value, another secret, or more in it", async () => {
    const { device, network, commit, sync } = await synced({});
    await commit({
      vlans: [{ id: 100 }],
      interfaces: { Ethernet1: { description: 'ours' } },
      monitoring: { snmp: { community: network.secret('community', 'ro-Canary-7f3a') } },
    });
    await commit({});
    device.edit('vlan 100\nname theirs\ninterface Ethernet1\ndescription theirs');
    device.edit('snmp-server community their-Canary-11aa ro');
    const running = device.running();
    expect(await sync()).toEqual(IN_SYNC);
    expect(device.running()).toBe(running);
  });

  test('is drift with the foreign lines that it took along', async () => {
    const { device, commit, sync, holds } = await synced({ vlans: [{ id: 100 }] });
    device.edit('vlan 100\nname theirs');
    await commit({});
    device.edit('vlan 100\nname theirs');
    expect(await sync()).toEqual(IN_SYNC);
    expect(holds('vlan 100')).toBe(false);
  });

  test('is forgotten after 30 days, which costs no commit', async () => {
    const { device, network, commit, sync, holds } = await synced(ROUTE);
    await commit({});
    const tip = network.stateTip();
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 31 * 86_400_000 });
    onTestFinished(() => void vi.useRealTimers());
    await sync();
    expect(network.stateTip()).toBe(tip);
    device.edit(ROUTE_LINE);
    expect(await sync()).toEqual(IN_SYNC);
    expect(holds(ROUTE_LINE)).toBe(true);
  });

  test('gives way to newer ones', () => {
    const removals = Array.from({ length: 1500 }, (_, at) => ({ path: [`vlan ${at}`] }));
    expect(newestRemovals([removals[0], ...removals])).toEqual(removals.slice(0, 1000));
  });
});
