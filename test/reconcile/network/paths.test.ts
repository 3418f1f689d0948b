import { expect, test } from 'vitest';
import { Examiner } from '../../../src/reconcile/network/examiner.ts';
import { NetworkMap } from '../../../src/reconcile/network/map.ts';
import { BUDGET, scopeOf } from '../../../src/reconcile/network/paths.ts';
import { describeBreak } from '../../../src/reconcile/network/verdict.ts';
import { SYSTEM_CLOCK } from '../../../src/shared/clock.ts';

const ONE = '203.0.113.0/26';
const TWO = '203.0.113.64/26';
const via = (...addresses: string[]) => addresses.map((address) => ({ kind: 'gateway', address }));
const [OWN, DISCARD, TUNNEL] = ['connected', 'discard', 'tunnel'].map((kind) => [{ kind }]);

/** Two leaves and two spines, with each device's routes written out by prefix. */
function fabric() {
  return {
    addresses: {
      leaf1: ['198.51.100.1/31', '198.51.100.5/31', '203.0.113.1/26'],
      leaf2: ['198.51.100.3/31', '198.51.100.7/31', '203.0.113.65/26'],
      spine1: ['198.51.100.0/31', '198.51.100.2/31'],
      spine2: ['198.51.100.4/31', '198.51.100.6/31'],
    },
    routes: {
      leaf1: {
        [ONE]: OWN,
        [TWO]: via('198.51.100.0', '198.51.100.4'),
        '0.0.0.0/0': via('192.0.2.1'),
      },
      leaf2: { [TWO]: OWN, [ONE]: via('198.51.100.2', '198.51.100.6') },
      spine1: { [ONE]: via('198.51.100.1'), [TWO]: via('198.51.100.3') },
      spine2: { [ONE]: via('198.51.100.5'), [TWO]: via('198.51.100.7') },
    },
    /** Whether a ping from this device is answered. */
    answers: (_device: string) => true,
    silent: [] as string[],
    notForwarding: [] as string[],
  };
}
type Fabric = ReturnType<typeof fabric>;

function mapOf({ addresses, notForwarding = [] }) {
  const layouts = Object.entries<string[]>(addresses).map(([name, own]) => {
    const ports = own.map((address, at) => ({
      name: `eth${at}`,
      enabled: true,
      addresses: [address],
    }));
    return [name, { ports, ends: [], notForwarded: notForwarding.includes(name) ? [4] : [] }];
  });
  return new NetworkMap(new Map(layouts));
}

const ROLES = { answers: () => true, isWitness: () => true, loginAddress: () => undefined };

/** What spine1's change is found to have broken. */
async function broken(
  change: (network: Fabric) => void,
  prepare = (_network: Fabric) => {},
  ignore = [],
) {
  const [before, after] = [fabric(), fabric()];
  for (const network of [before, after]) prepare(network);
  change(after);
  let state = before;
  const observe = async (device, { routes = [], pings = [] }) => {
    if (state.silent.includes(device)) return undefined;
    const table = Object.entries(state.routes[device]).map(([prefix, hops]) => ({ prefix, hops }));
    const tableFor = ({ prefix }) =>
      table.filter((it) => prefix !== '0.0.0.0/0' || it.prefix === prefix);
    return {
      routes: routes.map(tableFor),
      pings: pings.map(() => state.answers(device)),
      shows: [],
    };
  };

  const [live, next] = [mapOf(before), mapOf(after)];
  const changed = ['spine1'];
  const scope = scopeOf({
    changed,
    diff: '',
    maps: { live, meant: next },
    ignoredBy: () => ignore,
    ...ROLES,
  });
  const examiner = new Examiner(scope, [], { observe, clock: SYSTEM_CLOCK, ...ROLES });
  const baseline = await examiner.baseline({ before: live, now: live, changed });
  state = after;
  const { paths, lostLogins } = await examiner.compare(baseline, {
    before: live,
    now: next,
    changed,
  });
  return [
    ...lostLogins,
    ...paths.filter(({ result }) => result === 'failed').map(describeBreak),
  ].join('\n');
}

const drain = ({ routes }: Fabric) => {
  routes.leaf1[TWO] = via('198.51.100.4');
  routes.leaf2[ONE] = via('198.51.100.6');
};

test.each<[string, (network: Fabric) => void, string]>([
  [
    'one bad spine of two',
    ({ routes }) => delete routes.spine1[TWO],
    'leaf1 to 203.0.113.65 on leaf2 (spine1 has no route)',
  ],
  ['a discard', ({ routes }) => (routes.spine1[TWO] = DISCARD), `spine1 discards ${TWO}`],
  [
    'a discard inside the subnet',
    ({ routes }) => (routes.spine1['203.0.113.96/27'] = DISCARD),
    'for 203.0.113.96/27',
  ],
  ['a loop', ({ routes }) => (routes.spine1[TWO] = via('198.51.100.1')), 'it loops at'],
  [
    'the wrong door',
    ({ routes }) => (routes.spine1[TWO] = via('192.0.2.9')),
    'it leaves spine1 by 192.0.2.9',
  ],
  [
    'a lost default route',
    ({ routes }) => delete routes.leaf1['0.0.0.0/0'],
    'leaf1 to its default route',
  ],
  [
    'a next hop that moved',
    ({ addresses }) => (addresses.spine1[0] = '198.51.100.90/31'),
    'which spine1 no longer holds',
  ],
  [
    'a router that stops forwarding',
    ({ notForwarding }) => notForwarding.push('spine1'),
    'spine1 does not forward',
  ],
  [
    'a filter, which only a ping sees',
    (network) => (network.answers = () => false),
    'gets no reply',
  ],
  ['a device that netkeel reached through it', ({ silent }) => silent.push('leaf2'), 'leaf2'],
  [
    "an address inside another's subnet",
    (network) => {
      network.addresses.spine1.push('203.0.113.126/26');
      network.routes.spine1[TWO] = OWN;
      network.answers = (device) => device !== 'spine1';
    },
    'it ends at spine1',
  ],
])('%s breaks a path', async (_title, change, cause) => {
  expect(await broken(change)).toContain(cause);
});

test.each<[string, (network: Fabric) => void, ((network: Fabric) => void)?]>([
  ['a drained spine', drain],
  ['another default gateway', ({ routes }) => (routes.leaf1['0.0.0.0/0'] = via('192.0.2.2'))],
  ['a way that becomes a tunnel', ({ routes }) => (routes.leaf1[TWO] = TUNNEL)],
  [
    'a second gateway on the LAN',
    ({ addresses, routes }) => {
      addresses.spine1.push('203.0.113.126/26');
      routes.spine1[TWO] = OWN;
    },
  ],
  [
    'a retired subnet',
    (network) => {
      network.addresses.leaf2.pop();
      for (const table of Object.values(network.routes)) delete table[TWO];
      network.answers = () => false;
    },
  ],
  [
    'a link with a wide subnet that is shut at one end',
    ({ addresses, routes }) => {
      addresses.spine1.pop();
      for (const table of Object.values(routes)) delete table['192.0.2.128/25'];
    },
    ({ addresses, routes }) => {
      addresses.spine1.push('192.0.2.129/25');
      addresses.leaf2.push('192.0.2.130/25');
      routes.spine1['192.0.2.128/25'] = routes.leaf2['192.0.2.128/25'] = OWN;
    },
  ],
  ['a ping that was filtered before', drain, (network) => (network.answers = () => false)],
  ['a spine that was bad before', () => {}, ({ routes }) => (routes.spine2[TWO] = DISCARD)],
])('%s breaks none', async (_title, change, prepare) => {
  expect(await broken(change, prepare)).toBe('');
});

test('paths.ignore excuses its prefixes, and a default route stands only for itself', async () => {
  const discard = ({ routes }: Fabric) => (routes.spine1[TWO] = DISCARD);
  expect(await broken(discard, undefined, ['203.0.113.0/24'])).toBe('');
  expect(await broken(discard, undefined, ['0.0.0.0/0'])).toContain('discards');
});

/** Each leaf has a link to both spines and a subnet of its own, and all share one anycast address. */
function scopeIn(leaves: number, diff = '') {
  const addresses = { spine1: [], spine2: [] };
  for (let leaf = 0; leaf < leaves; leaf++) {
    const [high, low] = [leaf >> 8, leaf & 255];
    addresses.spine1.push(`10.${high}.${low}.0/31`);
    addresses.spine2.push(`10.${high}.${low}.2/31`);
    const uplinks = [`10.${high}.${low}.1/31`, `10.${high}.${low}.3/31`];
    addresses[`leaf${leaf}`] = ['192.0.2.1/24', ...uplinks, `172.${16 + high}.${low}.1/24`];
  }
  const live = mapOf({ addresses });
  return scopeOf({
    changed: ['spine1'],
    diff,
    maps: { live, meant: live },
    ignoredBy: () => [],
    ...ROLES,
  });
}

test('the sample keeps to its budget, never pings a shared address, and looks where the change does', () => {
  const { paths, witnesses, logins } = scopeIn(500, '+ ip route 172.17.200.128/25 Null0');
  const pinged = paths.filter(({ source }) => source);
  expect(witnesses).toHaveLength(scopeIn(20).witnesses.length);
  expect(logins.length).toBeLessThanOrEqual(BUDGET.logins);
  expect(new Set(paths.flatMap(({ target }) => target ?? [])).size).toBe(BUDGET.targets);
  expect(pinged.length).toBeGreaterThan(0);
  expect(pinged.length).toBeLessThanOrEqual(BUDGET.pings);
  expect(pinged.flatMap(({ source, target }) => [source, target.address])).not.toContain(
    '192.0.2.1',
  );
  expect(paths.map(({ subnet }) => subnet)).toContain('172.17.200.0/24');
});

test('an address that gets another mask must stay in reach, though its old subnet may go', async () => {
  const shrink = (announcing: string[]) => (network: Fabric) => {
    network.addresses.leaf2[2] = '203.0.113.65/27';
    for (const [name, table] of Object.entries(network.routes)) {
      if (announcing.includes(name)) table['203.0.113.64/27'] = table[TWO];
      delete table[TWO];
    }
  };
  expect(await broken(shrink(['leaf1', 'leaf2', 'spine1', 'spine2']))).toBe('');
  expect(await broken(shrink(['leaf2']))).toContain('to 203.0.113.65 on leaf2');
});
