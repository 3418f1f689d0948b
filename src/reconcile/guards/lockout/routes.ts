import type { StaticRoute, Topology } from '../../../platforms/topology.ts';
import { type Address, covers, lengthOf, parseAddress } from '../../../shared/addresses.ts';
import type { Connection } from './connection.ts';
import { isUp, takenDown } from './interfaces.ts';

/** A route of this distance is never installed. */
const UNUSABLE_DISTANCE = 255;
/** No routing protocol has a higher distance, so a route beyond it is a last resort. */
const LAST_PROTOCOL_DISTANCE = 200;

interface Route {
  readonly prefix: string;
  readonly distance: number;
  /** A next hop or an interface name. None for a route that discards. */
  readonly via: string | undefined;
  /** The interface that it leaves by, where the configuration tells. */
  readonly exit: string | undefined;
}

/** The equally good routes that carry the device's answers. */
export function routesBack(topology: Topology, connection: Connection): Route[] {
  return best(candidates(topology, connection).filter((route) => isUsable(topology, route)));
}

export function lostRoute(
  before: Topology,
  after: Topology,
  connection: Connection,
): string | undefined {
  const was = routesBack(before, connection);
  const now = routesBack(after, connection);
  const netkeel = `netkeel (${connection.client.toString()})`;

  const working = was.filter(({ via }) => via !== undefined);
  const stray = now.find(
    (route) =>
      !working.some(({ via }) => via === route.via) && !was.some((old) => isSame(old, route)),
  );
  const isNew =
    stray !== undefined && !candidates(before, connection).some((old) => isSame(old, stray));

  // With no working route in the configuration, the kernel or a protocol supplies the real one.
  const [lost] = working;
  if (lost === undefined) {
    return isNew && mayBeatUnlisted(stray, was) ? diversion(stray, netkeel) : undefined;
  }
  if (now.length > 0 && stray === undefined) {
    if (!isStranded(was, now)) return undefined;
    return `it removes the subnet of ${lost.via}, the next hop back to ${netkeel}`;
  }

  const down = lost.exit === undefined ? undefined : takenDown(before, after, lost.exit);
  if (down !== undefined) return `${down}, the way back to ${netkeel}`;
  if (
    stray !== undefined &&
    (isNew || candidates(after, connection).some((kept) => isSame(kept, lost)))
  ) {
    return diversion(stray, netkeel);
  }
  return `it removes ${lost.prefix} via ${lost.via}, the route back to ${netkeel}`;
}

/** The routes stay, but the subnets in which their next hops lay are gone. */
function isStranded(was: Route[], now: Route[]): boolean {
  return now.every(
    ({ via, exit }) =>
      exit === undefined && was.some((old) => old.via === via && old.exit !== undefined),
  );
}

function diversion({ prefix, via }: Route, netkeel: string): string {
  return via === undefined
    ? `its route for ${prefix} discards the traffic back to ${netkeel}`
    : `its route for ${prefix} turns the traffic back to ${netkeel} towards ${via}`;
}

/** The unlisted route is at least as specific as the listed ones, which it beats. */
function mayBeatUnlisted(route: Route, beaten: Route[]): boolean {
  const least = lengthOf(beaten[0]?.prefix ?? '/0');
  const length = lengthOf(route.prefix);
  return length > least || (length === least && route.distance <= LAST_PROTOCOL_DISTANCE);
}

function candidates(topology: Topology, connection: Connection): Route[] {
  const { client, management } = connection;
  const statics = topology.routes
    .filter(({ prefix, vrf }) => vrf === management.vrf && covers(prefix, client))
    .map((route) => fromStatic(route, topology, connection));
  return [...connected(topology, connection, client), ...statics];
}

function connected(topology: Topology, { management }: Connection, address: Address): Route[] {
  const subnets: Route[] = topology.interfaces
    .filter(({ vrf }) => vrf === management.vrf)
    .flatMap(({ name, addresses }) =>
      addresses.map((prefix) => ({ prefix, distance: 0, via: name, exit: name })),
    );
  const { unlistedAddress: prefix, name } = management;
  if (prefix !== undefined) {
    subnets.push({ prefix, distance: 0, via: name ?? 'the management interface', exit: name });
  }
  return subnets.filter((subnet) => covers(subnet.prefix, address));
}

function fromStatic(
  { prefix, nextHop, distance }: StaticRoute,
  topology: Topology,
  connection: Connection,
): Route {
  const gateway = parseAddress(nextHop ?? '');
  if (gateway === undefined) return { prefix, distance, via: nextHop, exit: nextHop };

  const subnets = connected(topology, connection, gateway);
  const [subnet = subnets[0]] = best(subnets.filter((route) => isUsable(topology, route)));
  return { prefix, distance, via: gateway.toString(), exit: subnet?.exit };
}

function isUsable(topology: Topology, { distance, exit }: Route): boolean {
  return distance < UNUSABLE_DISTANCE && (exit === undefined || isUp(topology, exit));
}

/** The longest prefix wins, and then the lowest distance. */
function best(routes: Route[]): Route[] {
  const order = (a: Route, b: Route): number =>
    lengthOf(b.prefix) - lengthOf(a.prefix) || a.distance - b.distance;
  const [first] = routes.toSorted(order);
  return first === undefined ? [] : routes.filter((route) => order(route, first) === 0);
}

/** Both cover the client, so prefixes of one length are equal. */
function isSame(a: Route, b: Route): boolean {
  return lengthOf(a.prefix) === lengthOf(b.prefix) && a.via === b.via && a.distance === b.distance;
}
