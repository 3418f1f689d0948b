import { describe, expect, onTestFinished, test } from 'vitest';
import { startRelay } from '../campaign/relay.ts';
import { aroundPhase } from '../reconcile/fleet.ts';
import { startFrr, startNetconfd } from '../support/lab/index.ts';
import { createNetwork } from '../support/network.ts';
import { startReconciler } from '../support/reconciler.ts';

const DEVICES = {
  async frr() {
    const router = await startFrr({});
    onTestFinished(router.destroy);
    const intent = { cli: 'ip route 203.0.113.7/32 blackhole' };
    return { device: router, intent, mark: '203.0.113.7' };
  },
  async netconf() {
    const server = await startNetconfd({ modules: ['ietf-system'] });
    onTestFinished(server.stop);
    return { device: server, intent: { hostname: 'wanted' }, mark: 'wanted' };
  },
};

describe.each(['frr', 'netconf'])('on %s, once the connection has ended,', (platform) => {
  test.each([
    ['confirms the change', undefined, 'in_sync'],
    ['undoes a failed change', { reason: 'health', message: 'It is down.' }, 'failed: health'],
  ])('a new login %s', async (_title, fault, status) => {
    const { device, intent, mark } = await DEVICES[platform]();
    const relay = await startRelay(device);
    const network = createNetwork({ rollout: { confirm_timeout: '1m' } });
    const route = { host: '127.0.0.1', port: relay.port };
    network.declare({
      r1: { ...network.access('r1', platform, { ...device, ...route }), ...intent },
    });
    const { sync, report } = await startReconciler(
      network,
      aroundPhase('prove', async (_job, prove) => {
        await prove();
        relay.cut();
        return fault;
      }),
    );

    expect(await sync()).toEqual({ r1: status });
    expect((await device.running()).includes(mark)).toBe(!fault);
    expect(report('r1').message ?? '').not.toContain('left to the timer');
    expect(network.tags()).toHaveLength(1);
  });
});
