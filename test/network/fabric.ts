/**
 * The inventory of the lab, as its users would write it.
 *
 *        spine1   spine2          Links come from 198.51.100.0/24 and 2001:db8:f::/48,
 *          |   \ /   |            and each router has a loopback in 192.0.2.0/24.
 *          |   / \   |            `outside` is not managed. It gives leaf1 a default route,
 *         leaf1   leaf2           and has a second session with it that carries nothing.
 *         /   \       \
 *   outside   users   users       203.0.113.0/26 and .64/26, 2001:db8:1::/64 and :2::/64
 */

export type Routing = 'ebgp' | 'unnumbered' | 'ospf';

/** Device files by name. */
export type Fabric = Record<string, ReturnType<typeof router>>;

export const SPINES = ['spine1', 'spine2'];
export const LEAVES = ['leaf1', 'leaf2'];
export const INTERNET = '198.18.0.1';
export const OUTSIDE = '198.51.100.101';
export const IDLE_PEER = '198.51.100.103';

const numberOf = (name: string) => Number(name.at(-1));
const isSpine = (name: string) => name.startsWith('spine');
const asOf = (name: string) => (isSpine(name) ? 65100 : 65000 + numberOf(name));

/** The IPv4 and IPv6 address of `own` on its link to `other`. */
export function endOf(own: string, other: string): [string, string] {
  const [spine, leaf] = (isSpine(own) ? [own, other] : [other, own]).map(numberOf);
  const side = isSpine(own) ? 0 : 1;
  return [`198.51.100.${16 * spine + 2 * leaf + side}`, `2001:db8:f:${spine}${leaf}::${2 + side}`];
}

/** Adds native lines, in a section if there are several. */
export function add(device, ...lines: string[]): void {
  device.cli += `${lines.join('\n ')}\n`;
}

/** Edits native text, and fails where a scenario has gone stale. */
export function replace(device, old: string | RegExp, text: string): void {
  const edited = device.cli.replaceAll(old, text);
  if (edited === device.cli) throw new Error(`No ${old} in:\n${device.cli}`);
  device.cli = edited;
}

/** The IPv4 and IPv6 session of `own` with `other`. */
export function sessions(fabric: Fabric, own: string, other: string) {
  return fabric[own].bgp.neighbors.filter(({ peer }) => endOf(other, own).includes(peer));
}

/** Each link from both of its ends. */
export function ends(spines = SPINES, leaves = LEAVES): string[][] {
  return spines.flatMap((spine) =>
    leaves.flatMap((leaf) => [
      [spine, leaf],
      [leaf, spine],
    ]),
  );
}

export const permit = (seq: number, rest = {}) => ({ seq, action: 'permit', ...rest });
export const deny = (seq: number, rest = {}) => ({ seq, action: 'deny', ...rest });
export const matching = (list: string) => ({ match: { prefix_list: list } });

export function createFabric(routing: Routing): Fabric {
  const fabric = Object.fromEntries(
    [...SPINES, ...LEAVES].map((name) => [name, router(name, routing)]),
  );
  for (const [own, other] of ends()) join(fabric, routing, own, other);
  faceOutside(fabric.leaf1, routing);
  return fabric;
}

export function router(name: string, routing: Routing) {
  const number = numberOf(name);
  const id = `192.0.2.${(isSpine(name) ? 100 : 0) + number}`;
  const device = {
    interfaces: { lo: { addresses: [`${id}/32`] } },
    prefix_lists: {
      SITE: [
        permit(10, { prefix: '203.0.113.0/24', le: 26 }),
        permit(20, { prefix: '192.0.2.0/24', ge: 32 }),
        permit(30, { prefix: '0.0.0.0/0' }),
      ],
      SITE6: [permit(10, { prefix: '2001:db8::/32', le: 64 })],
    },
    route_maps: {
      IN: [permit(10)],
      OUT: [permit(10, matching('SITE')), deny(20)],
      OUT6: [permit(10, matching('SITE6')), deny(20)],
    },
    cli: 'ip forwarding\nipv6 forwarding\n',
  };
  const networks = [`${id}/32`];
  if (!isSpine(name)) {
    const base = 64 * (number - 1);
    const addresses = [`203.0.113.${base + 1}/26`, `2001:db8:${number}::1/64`];
    device.interfaces.users = { addresses };
    networks.push(`203.0.113.${base}/26`, `2001:db8:${number}::/64`);
  }
  if (routing !== 'ospf') {
    device.bgp = { local_as: asOf(name), router_id: id, networks, neighbors: [] };
    return device;
  }
  device.ospf = { router_id: id };
  add(device, 'router ospf6', `ospf6 router-id ${id}`);
  for (const port of Object.values(device.interfaces)) port.ospf = { area: 0, passive: true };
  if (!isSpine(name)) add(device, 'interface users', 'ipv6 ospf6 area 0', 'ipv6 ospf6 passive');
  return device;
}

/** Declares one end of a link. A port is named after the router at its far end. */
export function join(fabric: Fabric, routing: Routing, own: string, other: string): void {
  const device = fabric[own];
  if (routing === 'unnumbered') {
    const policy = (out: string) =>
      ['activate', 'route-map IN in', `route-map ${out} out`].map(
        (it) => ` neighbor ${other} ${it}`,
      );
    add(
      device,
      `router bgp ${asOf(own)}`,
      `neighbor ${other} interface remote-as ${asOf(other)}`,
      'address-family ipv4 unicast',
      ...policy('OUT'),
      'address-family ipv6 unicast',
      ...policy('OUT6'),
    );
    return;
  }

  const [four, six] = endOf(own, other);
  device.interfaces[other] = { addresses: [`${four}/31`, `${six}/127`] };
  if (routing === 'ebgp') {
    for (const peer of endOf(other, own)) {
      const policy = { import: 'IN', export: peer.includes(':') ? 'OUT6' : 'OUT' };
      device.bgp.neighbors.push({ peer, remote_as: asOf(other), ...policy });
    }
    return;
  }
  device.interfaces[other].ospf = { area: 0, network: 'point-to-point' };
  const timers = ['hello-interval 2', 'dead-interval 8'];
  add(device, `interface ${other}`, ...timers.map((timer) => `ip ospf ${timer}`));
  const sixLines = ['area 0', 'network point-to-point', ...timers];
  add(device, `interface ${other}`, ...sixLines.map((line) => `ipv6 ospf6 ${line}`));
}

function faceOutside(leaf, routing: Routing): void {
  leaf.interfaces.outside = { addresses: ['198.51.100.100/31'] };
  leaf.interfaces.idle = { addresses: ['198.51.100.102/31'] };
  leaf.prefix_lists.DEFAULT = [permit(10, { prefix: '0.0.0.0/0' })];
  leaf.route_maps.FROM_OUTSIDE = [
    permit(10, { ...matching('DEFAULT'), set: { local_preference: 200 } }),
  ];
  leaf.route_maps.TO_OUTSIDE = [permit(10, matching('SITE'))];
  leaf.route_maps.NOTHING = [deny(10)];
  leaf.bgp ??= { local_as: 65001, router_id: '192.0.2.1', neighbors: [] };
  leaf.bgp.neighbors.push(
    { peer: OUTSIDE, remote_as: 64999, import: 'FROM_OUTSIDE', export: 'TO_OUTSIDE' },
    { peer: IDLE_PEER, remote_as: 64999, import: 'NOTHING', export: 'NOTHING' },
  );
  if (routing !== 'ospf') return;
  add(leaf, 'router ospf', 'default-information originate');
  const redistributed = [' redistribute connected', ' redistribute ospf'];
  add(leaf, 'router bgp 65001', 'address-family ipv4 unicast', ...redistributed);
}

/** Besides the default route, it announces a piece of leaf2's subnet, which leaf1 must filter. */
export const OUTSIDE_CONFIG = `
interface lo
 ip address ${INTERNET}/32
interface leaf1
 ip address ${OUTSIDE}/31
interface idle
 ip address ${IDLE_PEER}/31
router bgp 64999
 no bgp ebgp-requires-policy
 no bgp network import-check
 neighbor 198.51.100.100 remote-as 65001
 neighbor 198.51.100.100 timers connect 5
 neighbor 198.51.100.102 remote-as 65001
 neighbor 198.51.100.102 timers connect 1
 address-family ipv4 unicast
  network 203.0.113.64/27
  neighbor 198.51.100.100 default-originate`;
