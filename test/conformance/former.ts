import { expect, test } from 'vitest';
import { createNetwork } from '../support/network.ts';
import { startReconciler } from '../support/reconciler.ts';
import type { Bench } from './bench.ts';
import type { StartNetkeel } from './suite.ts';

const IN_SYNC = { r1: 'in_sync' };

/** A whole configuration as a hand edit that brings it back. */
const asEdit = (running: string) =>
  running
    .replaceAll(/^<data[^>]*>|<\/data>[^]*$/g, '')
    .replaceAll(/^(?:!|end$|version |frr |Building|Current).*\n?/gm, '')
    // Typed after a neighbour, NX-OS would take this for the neighbour's family.
    .replace(/^ {2}address-family ipv4 unicast\n {4}network/m, 'router bgp 65001\n$&');

/** What becomes of every topic that leaves Git, kept or removed. */
export function formerStatements(bench: Bench, startNetkeel: StartNetkeel = startReconciler) {
  const { platform, shown } = bench.profile;

  test(`${platform} keeps what on_delete keeps, and loses again what comes back`, async () => {
    const device = await bench.start();
    const network = createNetwork({ rollout: { settle: '0s' }, guards: { max_removals: '100%' } });
    const everything = bench.profile.everything({
      community: network.secret('community', 'ro-Canary-7f3a'),
      peer: network.secret('peer', 'md5-Canary-91c2'),
    });
    const { sync, report, reconciler } = await startNetkeel(network);
    async function converge(intent?: object) {
      if (intent) network.declare({ r1: { ...network.access('r1', platform, device), ...intent } });
      expect(await sync(), report('r1').message).toEqual(IN_SYNC);
    }
    async function staysQuiet() {
      const tip = network.stateTip();
      expect(await (await startNetkeel(network)).sync()).toEqual(IN_SYNC);
      expect(network.stateTip()).toBe(tip);
    }

    await converge(everything);
    const full = await device.running();
    await converge({ on_delete: 'keep' });
    expect(report('r1').kept.join()).toContain('Uplink');
    await staysQuiet();
    await converge({});
    expect(await device.running()).toBe(full);
    expect(network.tags()).toHaveLength(1);

    await converge(everything);
    expect(report('r1').kept).toBeUndefined();
    await converge({});
    await device.edit(asEdit(full));
    await reconciler.check(['r1']);
    expect(new Set(report('r1').changes.map(({ cause }) => cause))).toEqual(new Set(['device']));
    await converge();
    const running = await device.running();
    expect(
      shown.filter((text) => running.includes(text)),
      running,
    ).toEqual([]);
    await staysQuiet();
    expect(network.everythingWritten()).not.toMatch(/Canary|\$[1569]\$|password [37] \w/);
  });
}
