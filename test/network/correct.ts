import {
  add,
  deny,
  endOf,
  ends,
  IDLE_PEER,
  join,
  LEAVES,
  matching,
  permit,
  replace,
  router,
  sessions,
  SPINES,
} from './fabric.ts';
import type { Scenario } from './scenario.ts';

const ONE_LINK = ends(['spine1'], ['leaf2']);

const withPassword = (links: string[][], secret: string) => (fabric) => {
  for (const [own, other] of links) {
    for (const session of sessions(fabric, own, other)) session.password = { secret };
  }
};

const onOspfLinks =
  (links: string[][], ...lines: string[]) =>
  (fabric) =>
    links.forEach(([own, other]) => add(fabric[own], `interface ${other}`, ...lines));

const onOneSession = (setting: string) => (fabric) => {
  for (const [own, other] of ONE_LINK) {
    const line = `neighbor ${endOf(other, own)[0]} ${setting}`;
    add(fabric[own], `router bgp ${fabric[own].bgp.local_as}`, line);
  }
};

function addSubnet({ leaf2 }): void {
  leaf2.interfaces.users.addresses.push('203.0.113.193/26');
  leaf2.bgp?.networks.push('203.0.113.192/26');
}

function denyTransit({ spine1 }): void {
  for (const name of ['OUT', 'OUT6']) spine1.route_maps[name][0].action = 'deny';
}

const DRAINS: Scenario[] = [
  {
    title: 'a spine is drained by a policy that denies everything',
    on: ['ebgp'],
    rollback: true,
    change: denyTransit,
  },
  {
    title: 'a spine is drained by prepending',
    on: ['unnumbered'],
    change: ({ spine1 }) => (spine1.route_maps.OUT[0].set = { as_path_prepend: [65100, 65100] }),
  },
  {
    title: 'a spine is drained by shutting its sessions',
    on: ['ebgp'],
    rollback: true,
    change: ({ spine1 }) => spine1.bgp.neighbors.forEach((it) => (it.enabled = false)),
  },
  {
    title: 'a spine is drained by max-metric',
    on: ['ospf'],
    rollback: true,
    change: ({ spine1 }) => add(spine1, 'router ospf', 'max-metric router-lsa administrative'),
  },
  {
    title: 'a spine is drained by its ports',
    on: ['ebgp', 'ospf'],
    rollback: true,
    change: ({ spine1 }) => LEAVES.forEach((port) => (spine1.interfaces[port].enabled = false)),
  },
  {
    title: 'one port is shut',
    on: ['unnumbered'],
    change: ({ spine1 }) => (spine1.interfaces.leaf2 = { enabled: false }),
  },
  {
    title: 'both ends of a link are shut',
    on: ['ospf'],
    change: (fabric) =>
      ONE_LINK.forEach(([own, other]) => (fabric[own].interfaces[other].enabled = false)),
  },
  {
    title: 'a link is retired at both ends',
    on: ['ebgp'],
    // One of only two links would be more of a spine than `guards.max_removals` lets go.
    given({ spine1 }) {
      for (let n = 4; n < 12; n++) spine1.interfaces[`leaf${n}`] = { description: 'spare' };
    },
    change(fabric) {
      for (const [own, other] of ONE_LINK) {
        const gone = sessions(fabric, own, other);
        fabric[own].bgp.neighbors = fabric[own].bgp.neighbors.filter((it) => !gone.includes(it));
        delete fabric[own].interfaces[other];
      }
    },
  },
];

const BOTH_ENDS: Scenario[] = [
  {
    title: 'a new leaf joins',
    on: ['ebgp', 'ospf'],
    blank: 'leaf3',
    rollback: true,
    change(fabric, routing) {
      fabric.leaf3 = router('leaf3', routing);
      for (const [own, other] of ends(SPINES, ['leaf3'])) join(fabric, routing, own, other);
    },
  },
  {
    title: 'a link is renumbered',
    on: ['ebgp', 'ospf'],
    rollback: true,
    change(fabric, routing) {
      for (const [side, [own, other]] of ONE_LINK.entries()) {
        fabric[own].interfaces[other].addresses[0] = `198.51.100.${200 + side}/31`;
        if (routing === 'ebgp') sessions(fabric, own, other)[0].peer = `198.51.100.${201 - side}`;
      }
    },
  },
  {
    title: 'a leaf gets a new AS',
    on: ['ebgp'],
    rollback: true,
    change(fabric) {
      fabric.leaf2.bgp.local_as = 65020;
      for (const spine of SPINES) {
        for (const session of sessions(fabric, spine, 'leaf2')) session.remote_as = 65020;
      }
    },
  },
  {
    title: 'a leaf with unnumbered sessions gets a new AS',
    on: ['unnumbered'],
    change(fabric) {
      fabric.leaf2.bgp.local_as = 65020;
      for (const name of [...SPINES, 'leaf2']) replace(fabric[name], '65002', '65020');
    },
  },
  {
    title: 'a link gets a password',
    on: ['ebgp'],
    rollback: true,
    change: withPassword(ONE_LINK, 'first'),
  },
  {
    title: "the password of a spine's links is rotated",
    on: ['ebgp'],
    rollback: true,
    given: withPassword(ends(['spine1']), 'first'),
    change: withPassword(ends(['spine1']), 'second'),
  },
  {
    title: 'a link gets TTL security',
    on: ['ebgp'],
    // FRR's first try after this reset fails, and by default the next comes after two minutes.
    given: onOneSession('timers connect 5'),
    change: onOneSession('ttl-security hops 1'),
  },
  {
    title: 'every session gets BFD',
    on: ['unnumbered'],
    change(fabric) {
      for (const [own, other] of ends()) {
        add(fabric[own], `router bgp ${fabric[own].bgp.local_as}`, `neighbor ${other} bfd`);
      }
    },
  },
  {
    title: 'a link gets OSPF authentication',
    on: ['ospf'],
    rollback: true,
    change: onOspfLinks(
      ONE_LINK,
      'ip ospf authentication message-digest',
      'ip ospf message-digest-key 1 md5 {{ secret("first") }}',
    ),
  },
  {
    title: 'every link gets faster OSPF hellos',
    on: ['ospf'],
    change: (fabric) =>
      Object.values(fabric).forEach((device) =>
        replace(device, 'ip ospf hello-interval 2', 'ip ospf hello-interval 1'),
      ),
  },
  {
    title: 'a leaf moves to an area of its own',
    on: ['ospf'],
    change(fabric) {
      for (const port of Object.values(fabric.leaf2.interfaces)) port.ospf.area = 2;
      for (const spine of SPINES) fabric[spine].interfaces.leaf2.ospf.area = 2;
    },
  },
];

const ADDRESSES: Scenario[] = [
  {
    title: 'a subnet is retired',
    on: ['ebgp', 'ospf'],
    rollback: true,
    given: addSubnet,
    change({ leaf2 }) {
      leaf2.interfaces.users.addresses.pop();
      leaf2.bgp?.networks.pop();
    },
  },
  { title: 'a subnet is added', on: ['unnumbered'], change: addSubnet },
  {
    title: 'a subnet moves to the other leaf',
    on: ['ebgp'],
    given: addSubnet,
    change({ leaf1, leaf2 }) {
      leaf1.interfaces.users.addresses.push(leaf2.interfaces.users.addresses.pop());
      leaf1.bgp.networks.push(leaf2.bgp.networks.pop());
    },
  },
  {
    title: "the users' subnet is made smaller",
    on: ['ospf'],
    given: ({ leaf1 }) => (leaf1.prefix_lists.SITE[0].le = 28),
    change: ({ leaf2 }) => (leaf2.interfaces.users.addresses[0] = '203.0.113.65/28'),
  },
  {
    title: 'a loopback is renumbered',
    on: ['ospf'],
    change: ({ spine2 }) => (spine2.interfaces.lo.addresses = ['192.0.2.202/32']),
  },
  {
    title: 'a subnet is filtered on purpose, and the commit says so',
    on: ['ebgp'],
    given: addSubnet,
    change({ leaf2 }) {
      leaf2.prefix_lists.SITE.unshift(deny(5, { prefix: '203.0.113.192/26' }));
      leaf2.paths = { ignore: ['203.0.113.192/26'] };
    },
  },
  {
    title: 'the border gets a discard route for the whole site',
    on: ['ospf'],
    change({ leaf1 }) {
      leaf1.static_routes = [{ prefix: '203.0.113.0/24', next_hop: 'blackhole' }];
    },
  },
];

const POLICY: Scenario[] = [
  {
    title: 'every router renames its export policy',
    on: ['ebgp'],
    change(fabric) {
      for (const { route_maps, bgp } of Object.values(fabric)) {
        route_maps.EXPORT = [permit(100, matching('SITE'))];
        delete route_maps.OUT;
        for (const it of bgp.neighbors) if (it.export === 'OUT') it.export = 'EXPORT';
      }
    },
  },
  {
    title: 'a leaf prefers one spine by its cost',
    on: ['ospf'],
    change: ({ leaf1 }) => (leaf1.interfaces.spine1.ospf.cost = 500),
  },
  {
    title: 'an outside session that carries nothing is removed',
    on: ['ebgp'],
    change({ leaf1: { bgp } }) {
      bgp.neighbors = bgp.neighbors.filter(({ peer }) => peer !== IDLE_PEER);
    },
  },
  {
    title: 'a session is added for an outside neighbour that is not there yet',
    on: ['ebgp'],
    change({ leaf2 }) {
      const policy = { import: 'IN', export: 'OUT' };
      leaf2.bgp.neighbors.push({ peer: '203.0.113.100', remote_as: 64998, ...policy });
    },
  },
];

const DISTURBED: Scenario[] = [
  {
    title: 'a description changes while an unrelated neighbour goes away for long',
    on: ['ebgp'],
    flaps: [45, 1000],
    change: (fabric) => (sessions(fabric, 'leaf1', 'spine1')[0].description = 'uplink'),
  },
  {
    title: 'a policy changes while an unrelated neighbour flaps',
    on: ['ebgp'],
    flaps: [4, 4],
    change: ({ leaf1 }) => (leaf1.route_maps.OUT[0].set = { community: ['65001:1'] }),
  },
  {
    title: 'a cost changes while an unrelated neighbour flaps',
    on: ['ospf'],
    flaps: [7, 2],
    change: ({ leaf1 }) => (leaf1.interfaces.spine2.ospf.cost = 500),
  },
  {
    title: 'a spine is drained in front of a leaf that is managed in band',
    on: ['ebgp'],
    inBand: true,
    change: denyTransit,
  },
  {
    title: 'a leaf that is managed in band gets a password on one link',
    on: ['ebgp'],
    inBand: true,
    change: withPassword(ONE_LINK, 'first'),
  },
];

export const CORRECT = [...DRAINS, ...BOTH_ENDS, ...ADDRESSES, ...POLICY, ...DISTURBED];
