import { expect, test } from 'vitest';
import { createNetwork } from '../support/network.ts';
import { startReconciler } from '../support/reconciler.ts';
import { SIMULATED } from './simulated.ts';
import { conformance } from './suite.ts';

for (const bench of SIMULATED) conformance(bench);

test.for(SIMULATED)('$profile.platform undoes a change that ends a BGP session', async (bench) => {
  const device = await bench.start();
  const network = createNetwork({ rollout: { settle: '0s', health_timeout: '100ms' } });
  const netkeel = await startReconciler(network);
  const peerWith = (remote_as: number) => {
    const bgp = { local_as: 65001, neighbors: [{ peer: '2001:db8:1::2', remote_as }] };
    network.declare({ r1: { ...network.access('r1', bench.profile.platform, device), bgp } });
    return netkeel.sync();
  };

  expect(await peerWith(65003)).toEqual({ r1: 'in_sync' });
  const before = device.running();
  expect(await peerWith(65004)).toEqual({ r1: 'failed: health' });
  expect(netkeel.report('r1').message).toContain('found bgp 2001:db8:1::2 down');
  expect(device.running()).toBe(before);
});
