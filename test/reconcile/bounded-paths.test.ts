import { expect, onTestFinished, test } from 'vitest';
import { Fabric, startDevice } from '../../src/demo/devices/index.ts';
import { createNetwork } from '../support/network.ts';
import { startReconciler } from '../support/reconciler.ts';

/** `FLEET=2000 npm test -- bounded-paths` takes minutes. */
const LARGE = Number(process.env.FLEET ?? 50);
const SMALL = 20;
const CHILDREN = 3;
const LOGIN = { username: 'netops', password: 'example-pass' };

const numbered = (start: string, at: number) => `${start}.${at >> 8}.${at & 255}`;
const loopbackOf = (id: number) => `${numbered('10.255', id)}/32`;

/** Device `id` in a tree of eBGP routers. Each link has the number of its lower end. */
function configOf(id: number, size: number) {
  const children = Array.from({ length: CHILDREN }, (_, at) => CHILDREN * id + at + 1);
  const links = [
    ...(id > 0 ? [{ far: Math.floor((id - 1) / CHILDREN), own: 2 * id + 1 }] : []),
    ...children.filter((far) => far < size).map((far) => ({ far, own: 2 * far })),
  ];
  return [
    `hostname r${id}\nusername netops privilege 15 role network-admin nopassword\nip routing`,
    `interface Loopback0\n   ip address ${loopbackOf(id)}`,
    ...links.map(
      ({ own }, at) =>
        `interface Ethernet${at + 1}\n   no switchport\n   ip address ${numbered('10.0', own)}/31`,
    ),
    `router bgp ${100_000 + id}\n   network ${loopbackOf(id)}`,
    ...links.map(
      ({ far, own }) => `   neighbor ${numbered('10.0', own ^ 1)} remote-as ${100_000 + far}`,
    ),
  ].join('\n');
}

/** What the devices are asked while one of them gets a new route. */
async function questionsIn(size: number) {
  const network = createNetwork({ rollout: { settle: '100ms' } });
  const fabric = new Fabric();
  const devices = await Promise.all(
    Array.from({ length: size }, (_, id) =>
      startDevice({
        platform: 'eos',
        name: `r${id}`,
        config: configOf(id, size),
        fabric,
        ...LOGIN,
      }),
    ),
  );
  onTestFinished(() => Promise.all(devices.map((device) => device.stop())));
  const access = ({ name, port }) =>
    network.access(name, 'eos', { host: '127.0.0.1', port, ...LOGIN });
  network.declare(Object.fromEntries(devices.map((device) => [device.name, access(device)])));
  const { sync } = await startReconciler(network);
  await sync();

  const static_routes = [{ prefix: '203.0.113.0/24', next_hop: 'blackhole' }];
  network.declare({ r1: { ...access(devices[1]), static_routes } });
  expect(new Set(Object.values(await sync()))).toEqual(new Set(['in_sync']));
  expect(devices[1].running()).toContain('203.0.113.0/24');
  const total = (kind: string) => devices.reduce((sum, { asked }) => sum + asked[kind], 0);
  const devicesAsked = devices.filter(({ asked }) => asked.pings + asked.lookUps > 0).length;
  return { devicesAsked, pings: total('pings'), lookUps: total('lookUps') };
}

test(
  `a step asks no more of ${LARGE} devices than of ${SMALL}`,
  { timeout: 1_800_000 },
  async () => {
    const [small, large] = [await questionsIn(SMALL), await questionsIn(LARGE)];
    console.table({ [SMALL]: small, [LARGE]: large });
    expect(small.pings).toBeGreaterThan(0);
    expect(small.lookUps).toBeGreaterThan(0);
    expect(large).toEqual(small);
  },
);
