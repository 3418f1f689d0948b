import { expect, onTestFinished, test } from 'vitest';
import { Fabric, startDevice } from '../../src/demo/devices/index.ts';
import { createNetwork } from '../support/network.ts';
import { startReconciler } from '../support/reconciler.ts';

const LOGIN = { username: 'netops', password: 'example-pass' };
const QUICK = { rollout: { settle: '100ms', health_timeout: '1s' } };

/** Two ports and a loopback. */
const PORTS = {
  ios: ['GigabitEthernet1', 'GigabitEthernet2', 'Loopback0'],
  nxos: ['Ethernet1/1', 'Ethernet1/2', 'loopback0'],
  eos: ['Ethernet1', 'Ethernet2', 'Loopback0'],
  junos: ['ge-0/0/1', 'ge-0/0/2', 'lo0'],
};

test.each(Object.keys(PORTS))(
  '%s: a change that keeps every session up and breaks a path is undone',
  async (platform) => {
    const network = createNetwork(QUICK);
    const fabric = new Fabric();
    const [first, second, loopback] = PORTS[platform];
    const port = (address: string) => ({ enabled: true, addresses: [address] });
    async function start(name: string) {
      const device = await startDevice({ platform, name, fabric, ...LOGIN });
      onTestFinished(() => device.stop());
      const access = network.access(name, platform, {
        host: '127.0.0.1',
        port: device.port,
        ...LOGIN,
      });
      return { device, access };
    }
    const [spine, ...leaves] = await Promise.all(['spine', 'leaf1', 'leaf2'].map(start));

    const leaf = (id: number) => ({
      ...leaves[id - 1].access,
      interfaces: {
        [first]: port(`192.0.2.${2 * id + 1}/31`),
        [loopback]: port(`203.0.113.${id}/32`),
      },
      bgp: {
        local_as: 65000 + id,
        networks: [`203.0.113.${id}/32`],
        neighbors: [{ peer: `192.0.2.${2 * id}`, remote_as: 65000 }],
      },
    });
    const spineExporting = (prefix: string) => ({
      ...spine.access,
      interfaces: { [first]: port('192.0.2.2/31'), [second]: port('192.0.2.4/31') },
      prefix_lists: { LEAVES: [{ action: 'permit', prefix, le: 32 }] },
      route_maps: { OUT: [{ action: 'permit', match: { prefix_list: 'LEAVES' } }] },
      bgp: {
        local_as: 65000,
        neighbors: [1, 2].map((id) => ({
          peer: `192.0.2.${2 * id + 1}`,
          remote_as: 65000 + id,
          export: 'OUT',
        })),
      },
    });

    const { sync, report } = await startReconciler(network);
    const well = { spine: 'in_sync', leaf1: 'in_sync', leaf2: 'in_sync' };
    network.declare({ spine: spineExporting('203.0.113.0/24'), leaf1: leaf(1), leaf2: leaf(2) });
    expect(await sync()).toEqual(well);
    network.declare({ spine: spineExporting('203.0.113.0/25') });
    expect(await sync()).toEqual(well);

    const before = spine.device.running();
    network.declare({ spine: spineExporting('203.0.113.0/31') });
    expect(await sync()).toEqual({ ...well, spine: 'failed: health' });
    expect(report('spine').message).toMatch(/leaf1.*203\.0\.113\.2/);
    expect([spine.device.running(), spine.device.timerPending()]).toEqual([before, false]);
  },
);
