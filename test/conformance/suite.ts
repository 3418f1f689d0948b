import { describe, expect, test } from 'vitest';
import { createNetwork, type Network } from '../support/network.ts';
import { startReconciler } from '../support/reconciler.ts';
import { until } from '../support/wait.ts';
import type { Bench } from './bench.ts';
import { STATIC_ROUTES } from './profiles.ts';
import { layCable } from './cable.ts';

export type StartNetkeel = (network: Network) => ReturnType<typeof startReconciler>;

const SECRETS = { community: 'ro-Canary-7f3a', peer: 'md5-Canary-91c2' };
const IN_SYNC = { r1: 'in_sync' };

/** What netkeel promises on every platform, however it reaches the device. */
export function conformance(bench: Bench, startNetkeel: StartNetkeel = startReconciler) {
  const { profile } = bench;
  const described = (description: string) => ({ interfaces: { [profile.port]: { description } } });

  async function setUp(rollout = {}) {
    const device = await bench.start();
    const network = createNetwork({
      rollout: { settle: '0s', ...rollout },
      guards: { max_removals: '100%' },
    });
    const everything = profile.everything({
      community: network.secret('community', SECRETS.community),
      peer: network.secret('peer', SECRETS.peer),
    });
    const netkeel = await startNetkeel(network);

    /** Commits an intent, and runs a pass. */
    async function sync(intent: object, route = {}) {
      const access = network.access('r1', profile.platform, { ...device, ...route });
      network.declare({ r1: { ...access, ...intent } });
      await netkeel.reconciler.load();
      return netkeel.sync();
    }
    async function converge(intent: object, route = {}) {
      const statuses = await sync(intent, route);
      const { message, commands } = netkeel.report('r1');
      expect(statuses, [message, ...commands].join('\n')).toEqual(IN_SYNC);
    }
    async function holding(texts: string[]) {
      const running = await device.running();
      return texts.filter((text) => running.includes(text));
    }
    return { device, network, netkeel, everything, sync, converge, holding };
  }

  describe(`${profile.platform} conforms`, () => {
    test('every topic reaches the device and its startup, and the next plan is empty', async () => {
      const { device, network, everything, converge, holding } = await setUp();
      await converge(everything);
      expect(await holding(profile.shown)).toEqual(profile.shown);
      if (device.startup) expect(await device.startup()).toContain('Uplink');
      expect(network.tags()).toHaveLength(1);
      expect(network.stateFile('r1', snapshotOf(profile), network.tags()[0])).not.toContain(
        'Uplink',
      );

      const [running, tip] = [await device.running(), network.stateTip()];
      const another = await startNetkeel(network);
      expect(await another.sync()).toEqual(IN_SYNC);
      expect(another.report('r1')).toMatchObject({ changes: [], commands: [] });
      expect([await device.running(), network.stateTip()]).toEqual([running, tip]);
    });

    test('drift is corrected, and foreign lines are recorded and left', async () => {
      const { device, network, netkeel, everything, converge, holding } = await setUp();
      await converge(everything);
      await device.edit(profile.drift);
      await device.edit(profile.foreign);

      await netkeel.reconciler.check(['r1']);
      expect(netkeel.report('r1').changes).toMatchObject([{ action: 'change', cause: 'device' }]);
      expect(await netkeel.sync()).toEqual(IN_SYNC);
      expect(await holding(['Uplink', 'by-hand', 'not-ours'])).toEqual(['Uplink', 'not-ours']);
      expect(network.stateFile('r1', snapshotOf(profile))).toContain('not-ours');
    });

    test('what leaves Git leaves the device, and no secret shows on the way', async () => {
      const { device, network, netkeel, everything, converge, holding } = await setUp();
      const reports: unknown[] = [];
      netkeel.reconciler.events.on('status', (report) => reports.push(report));
      netkeel.reconciler.events.on('changed', (change) => reports.push(change));
      await converge(everything);
      expect(network.stateFile('r1', snapshotOf(profile))).toContain('(secret:peer');
      await device.edit(profile.foreign);
      await converge({});
      expect(await holding([...profile.shown, 'not-ours'])).toEqual(['not-ours']);

      const written = JSON.stringify(reports) + network.everythingWritten();
      expect(written).toContain('Uplink');
      expect(written).not.toContain('Canary');
      expect(written).not.toContain(device.password ?? device.privateKey?.split('\n')[1]);
      // Nor a hash or an obfuscated form.
      expect(written).not.toMatch(/\$[1569]\$|password [37] \w/);
    });

    test('a rejected change leaves nothing, is not tried again, and blocks no fix', async () => {
      const { device, network, netkeel, sync, converge } = await setUp();
      await converge(described('Before'));
      const before = await device.running();

      const failed = { r1: 'failed: rejected' };
      expect(await sync({ ...described('After'), ...profile.refused })).toEqual(failed);
      expect(netkeel.report('r1').message).toContain('The change is undone');
      expect(await device.running()).toBe(before);
      const tags = network.tags();
      expect(await netkeel.sync()).toEqual(failed);
      expect(network.tags()).toEqual(tags);
      await converge(described('After'));
    });

    test('a change that would lock netkeel out is held', async () => {
      const { device, network, netkeel, sync } = await setUp();
      const { name, edit } = profile.management;
      if (edit) await device.edit(edit);
      const before = await device.running();
      expect(await sync({ interfaces: { [name]: { enabled: false } } })).toEqual({
        r1: 'held: lockout',
      });
      expect(netkeel.report('r1').message).toContain(`shuts down ${name}`);
      expect(await device.running()).toBe(before);
      expect(network.tags()).toEqual([]);
    });

    test("after lost contact, the device's own timer undoes the change", async () => {
      const { device, netkeel, sync, converge, holding } = await setUp({ confirm_timeout: '10s' });
      const isChanged = async () => (await holding(['After'])).length > 0;
      const cable = await layCable(device, isChanged);
      await converge(described('Before'), cable);
      const before = await device.running();

      // A description alone could not be the cause, and would be tried again.
      const pass = sync({ ...described('After'), static_routes: STATIC_ROUTES }, cable);
      await until('the cut', cable.isCut);
      expect(await isChanged()).toBe(true);
      device.expireTimer?.();
      // netconfd looks at its timer only while it is idle.
      await expect.poll(isChanged, { interval: 2500 }).toBe(false);
      cable.mend();

      expect(await pass, netkeel.report('r1').message).toEqual({ r1: 'failed: lost_contact' });
      expect(netkeel.report('r1').message).toContain('The change is undone');
      expect(await device.running()).toBe(before);
      if (device.startup) expect(await device.startup()).not.toContain('After');
    });

    test('a rollback puts back what netkeel changed, and holds until it is resumed', async () => {
      const { device, network, netkeel, everything, converge, holding } = await setUp();
      await converge(everything);
      await converge(described('After'));
      await device.edit(profile.foreign);

      const { devices } = await netkeel.reconciler.rollBack({ tag: 'last' });
      expect(devices[0]?.reason, devices[0]?.message).toBe('rolled_back');
      const texts = [...profile.shown, 'not-ours'];
      expect(await holding([...texts, 'After'])).toEqual(texts);

      const another = await startNetkeel(network);
      expect(await another.sync()).toEqual({ r1: 'held: rolled_back' });
      await another.reconciler.resume(['r1']);
      expect(await another.sync()).toEqual(IN_SYNC);
      expect(await holding(['Uplink', 'After'])).toEqual(['After']);
    });
  });
}

function snapshotOf({ platform }: Bench['profile']) {
  return platform === 'netconf' ? 'running.xml' : 'running.cfg';
}
