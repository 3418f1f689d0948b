import { expect, test } from 'vitest';
import { NetworkMap } from '../../../src/reconcile/network/map.ts';
import { describePath } from '../../../src/reconcile/network/paths.ts';
import { judgePaths } from '../../../src/reconcile/network/verdict.ts';

/** Each router is known by its loopback, which also serves as the next hop towards it. */
const LOOPBACKS = { l1: '192.0.2.1', l2: '192.0.2.2', s1: '192.0.2.101', s2: '192.0.2.102' };
const USERS = { l1: '203.0.113.1/26', l2: '203.0.113.65/26' };
const NAMES = Object.keys(LOOPBACKS);
const LINKS = ['l1 s1', 'l1 s2', 'l2 s1', 'l2 s2'];

function mapOf(users: object, stopped?: string) {
  const layoutOf = (name: string) => ({
    ports: [
      { name: 'lo', enabled: true, addresses: [`${LOOPBACKS[name]}/32`, users[name] ?? []].flat() },
    ],
    ends: [],
    notForwarded: name === stopped ? [4] : [],
  });
  return new NetworkMap(new Map(NAMES.map((name) => [name, layoutOf(name)])));
}

/** What fails when a change of one router leaves only these links for IPv4. Routes take one hop or two. */
function broken(
  changed: string,
  links: string[],
  { users = USERS, had = LINKS, stops = false } = {},
) {
  const before = mapOf(users);
  const targets = NAMES.flatMap((name) => before.holdingsOf(name));
  const paths = NAMES.flatMap((witness) =>
    targets
      .filter(({ device }) => device !== witness)
      .map((target) => ({ witness, vrf: undefined, subnet: target.subnet, target, ignore: [] })),
  );
  const sighting = (up: string[], now: NetworkMap) => {
    const hops = (from: string, to: string, subnet: string) => {
      const open = subnet.includes(':') ? had : up;
      const faces = (a: string, b: string) => open.includes([a, b].toSorted().join(' '));
      if (from === to) return [{ kind: 'connected' }];
      const next = faces(from, to) ? [to] : NAMES.filter((it) => faces(from, it) && faces(it, to));
      return next.map((name) => ({ kind: 'gateway', address: LOOPBACKS[name] }));
    };
    const table = (name: string) => ({
      routes: new Map(
        targets.map(({ subnet, device }) => [
          subnet,
          [{ prefix: subnet, hops: hops(name, device, subnet) }],
        ]),
      ),
      neighbors: [],
    });
    const terrain = { before, now, table, changed: [changed] };
    return { terrain, routed: new Map(), pings: new Map(), onLink: () => undefined };
  };
  const now = mapOf(users, stops ? changed : undefined);
  return judgePaths(paths, sighting(had, before), sighting(links, now))
    .filter(({ result }) => result === 'failed')
    .map(({ path }) => describePath(path));
}

const without = (name: string) => LINKS.filter((link) => !link.includes(name));

test('a spine may be drained, though its own loopback goes with it', () => {
  expect(broken('s1', without('s1'))).toEqual([]);
});

test('what a spine still carries in IPv6 does not stand against a drain of IPv4', () => {
  const users = { l1: [USERS.l1, '2001:db8:1::1/64'], l2: [USERS.l2, '2001:db8:2::1/64'] };
  expect(broken('s1', without('s1'), { users })).toEqual([]);
});

test('the last spine may not', () => {
  expect(broken('s2', [], { had: without('s1') })).toContain('l1 to 203.0.113.65 on l2');
});

test('a spine that has users of its own may not', () => {
  const users = { ...USERS, s1: '203.0.113.129/26' };
  expect(broken('s1', without('s1'), { users })).toContain('l1 to 203.0.113.129 on s1');
});

test('a leaf with only a loopback is not drained but cut off', () => {
  expect(broken('l2', without('l2'), { users: {} })).toContain('l1 to 192.0.2.2 on l2');
});

test('a leaf that stops forwarding answers for itself, but cuts off its users', () => {
  const cut = broken('l2', LINKS, { stops: true });
  expect(cut).toContain('l1 to 203.0.113.65 on l2');
  expect(cut).not.toContain('l1 to 192.0.2.2 on l2');
});
