import type { Neighbor, NextHop, Route } from '../../platforms/witness.ts';
import { isInside, lengthOf, subnetOf, versionOf } from '../../shared/addresses.ts';
import { isLinkLocal, type NetworkMap } from './map.ts';
import type { Path } from './paths.ts';

/** Of a route's equal-cost hops, those to a changed device and this many more are followed. */
const MOST_HOPS = 4;
const MOST_DEVICES = 10;

/** What one device said of the subnets that it was asked about, in one VRF. */
export interface Table {
  readonly routes: ReadonlyMap<string, readonly Route[] | null>;
  readonly neighbors: readonly Neighbor[];
}

/** Where one way through the network ends. */
export interface Ending {
  /**
   * `exit` is a next hop that netkeel does not manage. `stray` is a device that takes the subnet for
   * its own and did not hold it before. `unknown` is a tunnel, or a device that cannot say.
   */
  readonly kind: 'delivered' | 'exit' | 'stray' | 'lost' | 'unknown';
  readonly device: string;
  readonly text: string;
  /** The devices that pass it on, the witness included. */
  readonly through?: readonly string[] | undefined;
}

export interface Terrain {
  /** Undefined if the device has not been asked, or could not answer. */
  readonly table: (device: string, vrf: string | undefined) => Table | undefined;
  /** The addresses before the change, and now. */
  readonly before: NetworkMap;
  readonly now: NetworkMap;
  readonly changed: readonly string[];
}

interface Place {
  readonly device: string;
  readonly vrf: string | undefined;
}

/** Follows the routes to a prefix of a path's subnet, along every next hop. One ending for each way. */
export function trace(path: Path, prefix: string, terrain: Terrain): Ending[] {
  const { before, now, changed, table } = terrain;
  const holders = new Set(
    path.target ? before.onSubnet(path.subnet, path.vrf).map(({ device }) => device) : [],
  );
  const known = new Map<string, Ending[]>();

  function from({ device, vrf }: Place, via: readonly string[]): Ending[] {
    const here = `${device} ${vrf}`;
    const end = (kind: Ending['kind'], text: string): Ending => ({ kind, device, text });
    if (via.includes(here)) return [end('lost', `it loops at ${device}`)];
    const { routes, neighbors = [] } = table(device, vrf) ?? {};
    const found = routes?.get(path.subnet);
    if (!found || via.length >= MOST_DEVICES) return [end('unknown', `${device} cannot say`)];

    // A device that does not forward still answers for itself, but not for the hosts beside it.
    const isOwner = device === path.target?.device && prefix === subnetOf(path.target.address);
    if (
      via.length > 0 &&
      !isOwner &&
      now.layoutOf(device)?.notForwarded?.includes(versionOf(prefix))
    ) {
      return [end('lost', `${device} does not forward`)];
    }
    const route = longestMatch(found, prefix);
    if (!route || route.hops.length === 0) return [end('lost', `${device} has no route`)];

    const follow = (hop: NextHop): Place | Ending => {
      if (hop.kind === 'discard') return end('lost', `${device} discards ${route.prefix}`);
      const isHome = isInside(route.prefix, path.subnet) || (isOwner && hop.kind === 'connected');
      if (holders.has(device) && isHome) {
        return end('delivered', `at ${device}`);
      }
      if (hop.kind === 'tunnel') return end('unknown', `it enters a tunnel at ${device}`);
      if (hop.kind === 'connected' && path.target) return end('stray', `it ends at ${device}`);
      return nextPlace({ device, vrf }, hop, neighbors, terrain);
    };
    const nexts = route.hops.map(follow);
    const places = nexts
      .filter((next): next is Place => !('kind' in next))
      .toSorted((one, other) => one.device.localeCompare(other.device))
      .filter((next, at) => at < MOST_HOPS || changed.includes(next.device));
    const endings = [
      ...nexts.filter((next) => 'kind' in next),
      ...places
        .flatMap((next) => known.get(`${next.device} ${next.vrf}`) ?? from(next, [...via, here]))
        .map((ending) => ({ ...ending, through: [device, ...(ending.through ?? [])] })),
    ].slice(0, MOST_HOPS ** 3);
    known.set(here, endings);
    return endings;
  }
  return from({ device: path.witness, vrf: path.vrf }, []);
}

function nextPlace(
  { device, vrf }: Place,
  hop: NextHop,
  neighbors: readonly Neighbor[],
  { before, now }: Terrain,
): Place | Ending {
  const { address = '', interface: port } = hop;
  if (address !== '' && !isLinkLocal(address)) {
    const [holder, ...others] = now.holders(address, vrf);
    if (holder && others.every((other) => other.device === holder.device)) {
      return { device: holder.device, vrf: holder.port.vrf };
    }
    const [former] = holder ? [] : before.holders(address, vrf);
    const text = `${device} sends it to ${address}, which ${former?.device} no longer holds`;
    if (former) return { kind: 'lost', device, text };
  } else if (port !== undefined) {
    const heard = neighbors.find((neighbor) => neighbor.interface === port);
    const [far, another] = now.farPorts(device, port);
    const next = (heard && now.identify(heard)) ?? (another ? undefined : far?.device);
    if (next !== undefined) return { device: next, vrf };
  }
  const door = address === '' || isLinkLocal(address) ? port : address;
  return {
    kind: 'exit',
    device,
    text: `it leaves ${device} by ${door}, which netkeel does not manage`,
  };
}

export function longestMatch(routes: readonly Route[], prefix: string): Route | undefined {
  return routes
    .filter((route) => isInside(prefix, route.prefix))
    .toSorted((one, other) => lengthOf(other.prefix) - lengthOf(one.prefix))[0];
}
