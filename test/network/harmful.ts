import {
  add,
  deny,
  endOf,
  ends,
  LEAVES,
  matching,
  OUTSIDE,
  permit,
  replace,
  sessions,
  SPINES,
} from './fabric.ts';
import type { Scenario } from './scenario.ts';

const onSpines = (change) => (fabric) => SPINES.forEach((name) => change(fabric[name], name));
const toOutside = ({ leaf1 }) => leaf1.bgp.neighbors.find(({ peer }) => peer === OUTSIDE);
const denyFirst = (device) => (device.route_maps.OUT = [deny(5), device.route_maps.OUT[0]]);

/** Only the timer can undo a change on a router that it cut off, so these shorten it. */
const SHORT_TIMER = { confirm_timeout: '30s' };

const BGP: Scenario[] = [
  {
    title: 'a deny is renumbered ahead of the permit on both spines',
    on: ['ebgp', 'unnumbered'],
    change: onSpines(denyFirst),
  },
  {
    title: 'a prefix list loses its "le" on both spines',
    on: ['ebgp'],
    change: onSpines((spine) => delete spine.prefix_lists.SITE[0].le),
  },
  {
    title: 'the IPv6 export of a leaf denies everything',
    on: ['ebgp', 'unnumbered'],
    change: ({ leaf2 }) => (leaf2.route_maps.OUT6[0].action = 'deny'),
  },
  {
    title: 'static routes are redistributed where connected ones were meant',
    on: ['ebgp'],
    change({ leaf2 }) {
      leaf2.bgp.networks = ['192.0.2.2/32', '2001:db8:2::/64'];
      add(leaf2, 'router bgp 65002', 'address-family ipv4 unicast', ' redistribute static');
    },
  },
  {
    title: 'a leaf marks its routes no-export',
    on: ['ebgp'],
    change: ({ leaf2 }) => (leaf2.route_maps.OUT[0].set = { community: ['no-export'] }),
  },
  {
    title: "a leaf prepends the other leaf's AS",
    on: ['ebgp'],
    change: ({ leaf2 }) => (leaf2.route_maps.OUT[0].set = { as_path_prepend: [65001] }),
  },
  {
    title: 'every session of both spines is shut',
    on: ['ebgp'],
    change: onSpines((spine) => spine.bgp.neighbors.forEach((it) => (it.enabled = false))),
  },
  {
    title: 'the second spine is drained while the first still is',
    on: ['ebgp'],
    given: ({ spine1 }) => (spine1.route_maps.OUT[0].action = 'deny'),
    change: ({ spine2 }) => (spine2.route_maps.OUT[0].action = 'deny'),
  },
  {
    title: 'the peer of one session is mistyped',
    on: ['ebgp'],
    change: (fabric) => (sessions(fabric, 'leaf2', 'spine1')[0].peer = '198.51.100.200'),
  },
  {
    title: 'a leaf gets a new AS, and the spines are not told',
    on: ['ebgp', 'unnumbered'],
    change({ leaf2 }) {
      leaf2.bgp.local_as = 65020;
      leaf2.cli = leaf2.cli.replaceAll('65002', '65020');
    },
  },
  {
    title: 'a leaf alone gets a password',
    on: ['ebgp'],
    change: ({ leaf2 }) => leaf2.bgp.neighbors.forEach((it) => (it.password = { secret: 'first' })),
  },
  {
    title: 'the two ends of a link get different passwords',
    on: ['ebgp'],
    change(fabric) {
      sessions(fabric, 'leaf2', 'spine1')[0].password = { secret: 'first' };
      sessions(fabric, 'spine1', 'leaf2')[0].password = { secret: 'second' };
    },
  },
  {
    title: 'a leaf accepts at most one prefix from each spine',
    on: ['ebgp'],
    change({ leaf2 }) {
      const limits = SPINES.map((it) => ` neighbor ${endOf(it, 'leaf2')[0]} maximum-prefix 1`);
      add(leaf2, 'router bgp 65002', 'address-family ipv4 unicast', ...limits);
    },
  },
  {
    title: "a leaf leaks routes past the spines' prefix limit",
    on: ['ebgp'],
    given(fabric) {
      for (const name of SPINES) {
        const limit = ` neighbor ${endOf('leaf2', name)[0]} maximum-prefix 10`;
        add(fabric[name], 'router bgp 65100', 'address-family ipv4 unicast', limit);
      }
      const { leaf2 } = fabric;
      for (let n = 0; n < 20; n++) add(leaf2, `ip route 198.19.${n}.0/24 blackhole`);
      add(leaf2, 'router bgp 65002', 'address-family ipv4 unicast', ' redistribute static');
    },
    change: ({ leaf2 }) => (leaf2.route_maps.OUT[1].action = 'permit'),
  },
  {
    title: "a spine announces a piece of a leaf's subnet and discards it",
    on: ['unnumbered'],
    change({ spine1 }) {
      spine1.prefix_lists.SITE[0].le = 27;
      spine1.static_routes = [{ prefix: '203.0.113.64/27', next_hop: 'blackhole' }];
      spine1.bgp.networks.push('203.0.113.64/27');
    },
  },
  {
    title: 'IPv6 is no longer activated on the uplinks of a leaf',
    on: ['unnumbered'],
    change: ({ leaf2 }) => replace(leaf2, /(ipv6 unicast\n +)(neighbor \S+ activate)/g, '$1no $2'),
  },
];

const OSPF: Scenario[] = [
  {
    title: 'the uplinks of a leaf become passive',
    on: ['ospf'],
    change: ({ leaf2 }) => SPINES.forEach((port) => (leaf2.interfaces[port].ospf.passive = true)),
  },
  {
    title: "the users' subnet leaves OSPF",
    on: ['ospf'],
    change: ({ leaf2 }) => delete leaf2.interfaces.users.ospf,
  },
  {
    title: "the users' subnet leaves OSPFv3",
    on: ['ospf'],
    change: ({ leaf2 }) => replace(leaf2, 'users\n ipv6 ospf6 area 0\n', 'users\n'),
  },
  {
    title: 'a leaf alone moves its uplinks to another area',
    on: ['ospf'],
    change: ({ leaf2 }) => SPINES.forEach((port) => (leaf2.interfaces[port].ospf.area = 1)),
  },
  {
    title: 'a leaf alone gets another hello interval',
    on: ['ospf'],
    change: ({ leaf2 }) => replace(leaf2, 'ip ospf hello-interval 2', 'ip ospf hello-interval 3'),
  },
  {
    title: 'a leaf alone asks for authentication',
    on: ['ospf'],
    change({ leaf2 }) {
      for (const port of SPINES) {
        add(
          leaf2,
          `interface ${port}`,
          'ip ospf authentication message-digest',
          'ip ospf message-digest-key 1 md5 {{ secret("first") }}',
        );
      }
    },
  },
  {
    title: 'a leaf alone makes its uplinks broadcast networks',
    on: ['ospf'],
    change: ({ leaf2 }) => SPINES.forEach((port) => delete leaf2.interfaces[port].ospf.network),
  },
  {
    title: 'the border no longer originates the default route',
    on: ['ospf'],
    change: ({ leaf1 }) => replace(leaf1, ' default-information originate\n', ''),
  },
  {
    title: "a filter keeps OSPF's routes out of both spines' kernels",
    on: ['ospf'],
    change: onSpines((spine) => {
      spine.route_maps.NOTHING = [deny(10)];
      add(spine, 'ip protocol ospf route-map NOTHING');
    }),
  },
];

const ANY: Scenario[] = [
  {
    title: 'the import from outside loses its match',
    on: ['ebgp', 'ospf'],
    change: ({ leaf1 }) => delete leaf1.route_maps.FROM_OUTSIDE[0].match,
  },
  {
    title: 'the default route is no longer accepted',
    on: ['ebgp'],
    change: ({ leaf1 }) => (leaf1.prefix_lists.DEFAULT[0].prefix = '0.0.0.0/8'),
  },
  {
    title: 'the only session to the outside is shut',
    on: ['ospf'],
    change: (fabric) => (toOutside(fabric).enabled = false),
  },
  {
    title: 'the site is no longer announced to the outside',
    on: ['ebgp'],
    change: (fabric) => (toOutside(fabric).export = 'NOTHING'),
  },
  {
    title: 'both spines stop forwarding',
    on: ['ebgp', 'ospf'],
    change: onSpines((spine) => replace(spine, 'ip forwarding', 'no ip forwarding')),
  },
  {
    title: 'one spine stops forwarding IPv6',
    on: ['unnumbered'],
    change: ({ spine2 }) => replace(spine2, 'ipv6 forwarding', 'no ipv6 forwarding'),
  },
  {
    title: 'a leaf stops forwarding for its users',
    on: ['ebgp'],
    change: ({ leaf2 }) => replace(leaf2, 'ip forwarding', 'no ip forwarding'),
  },
  {
    title: "a spine gets an address inside a leaf's subnet",
    on: ['ebgp', 'ospf'],
    change: ({ spine1 }) => spine1.interfaces.leaf1.addresses.push('203.0.113.126/26'),
  },
  {
    title: 'the address of an uplink is mistyped',
    on: ['ebgp', 'ospf'],
    change: ({ leaf2 }) => (leaf2.interfaces.spine1.addresses[0] = '198.51.100.91/31'),
  },
  {
    title: "a spine discards a few of a leaf's hosts",
    on: ['ospf'],
    change({ spine2 }) {
      spine2.static_routes = [{ prefix: '203.0.113.68/30', next_hop: 'blackhole' }];
    },
  },
  {
    title: "a spine discards a leaf's IPv6 subnet",
    on: ['ospf'],
    change({ spine1 }) {
      spine1.static_routes = [{ prefix: '2001:db8:2::/64', next_hop: 'blackhole' }];
    },
  },
  {
    title: 'a static route makes a loop',
    on: ['ebgp'],
    change({ spine1 }) {
      spine1.static_routes = [{ prefix: '203.0.113.64/26', next_hop: endOf('leaf1', 'spine1')[0] }];
    },
  },
  {
    title: "the users' mask is mistyped",
    on: ['ebgp'],
    change: ({ leaf2 }) => (leaf2.interfaces.users.addresses[0] = '203.0.113.65/30'),
  },
  {
    title: 'both spines shut their port to one leaf',
    on: ['ebgp', 'ospf'],
    change: onSpines((spine) => (spine.interfaces.leaf2.enabled = false)),
  },
  {
    title: 'each leaf shuts its port to a different spine',
    on: ['ebgp'],
    change(fabric) {
      for (const [index, leaf] of LEAVES.entries()) {
        fabric[leaf].interfaces[SPINES[index]].enabled = false;
      }
    },
  },
  {
    title: 'a new password on every link comes with a broken policy',
    on: ['ebgp'],
    change(fabric) {
      for (const [own, other] of ends(SPINES, ['leaf2'])) {
        sessions(fabric, own, other)[0].password = { secret: 'first' };
      }
      denyFirst(fabric.leaf2);
    },
  },
  {
    title: 'a bad policy goes out while an unrelated neighbour flaps',
    on: ['ebgp'],
    flaps: [4, 4],
    change: ({ leaf1 }) => denyFirst(leaf1),
  },
  {
    title: 'a correction would put back an outage that a person mended',
    on: ['ebgp'],
    given({ leaf2 }) {
      leaf2.prefix_lists.USERS = [permit(10, { prefix: '203.0.113.64/26' })];
      leaf2.route_maps.OUT.unshift(deny(5, matching('USERS')));
    },
    byHand: ({ routers }) => routers.leaf2.configure('no route-map OUT deny 5'),
  },
];

const IN_BAND: Scenario[] = [
  {
    title: 'a leaf that is managed in band withdraws its own routes',
    on: ['ebgp'],
    inBand: true,
    timers: SHORT_TIMER,
    change: ({ leaf2 }) => (leaf2.route_maps.OUT[0].action = 'deny'),
  },
  {
    title: 'the spines filter the address at which a leaf is managed',
    on: ['ebgp'],
    inBand: true,
    change: onSpines((spine) => spine.prefix_lists.SITE.pop()),
  },
  {
    title: 'the router in front of a leaf that is managed in band goes passive',
    on: ['ospf'],
    inBand: true,
    change: ({ leaf1 }) => SPINES.forEach((port) => (leaf1.interfaces[port].ospf.passive = true)),
  },
];

export const HARMFUL = [...BGP, ...OSPF, ...ANY, ...IN_BAND];
