import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { hostOf, isInside, lengthOf, parseAddress, subnetOf } from '../shared/addresses.ts';
import type { Row } from './survey.ts';
import type { Neighbor, NextHop, PingRequest, Route, RouteQuery, Witness } from './witness.ts';

/** `inside` takes in the prefix itself. `best` is the longest match for its address. */
export interface LookUp extends RouteQuery {
  readonly match: 'inside' | 'exact' | 'best';
}

/** The single questions that a witness is made of. Their arguments are safe to send. */
export interface Instruments {
  /** Sends one echo. */
  echo(request: PingRequest): Promise<boolean | undefined>;
  /** A row for each next hop: `prefix`, `address`, `interface` and, unless it is a gateway, `kind`. */
  lookUp(query: LookUp): Promise<readonly Row[] | undefined>;
  /** Rows with the fields of `Neighbor`. */
  neighbors(): Promise<readonly Row[]>;
  show(text: string): Promise<string | undefined>;
}

type Table = (match: LookUp['match'], prefix: string) => Promise<Route[] | undefined>;

const VRF_NAME = /^\w[\w.:+@-]*$/;
const ONE_COMMAND = /^[^|;>?\p{Cc}]+$/u;
const TUNNEL = /^(?:tunnel\d|vxlan\d|nve\d|gr-|ip-|st\d|vtep)/i;
const DEEPEST_RECURSION = 4;

/** A witness for a device that answers one question at a time, which also paces its pings. */
export function witnessOf(device: Instruments): Witness {
  return {
    async ping(requests) {
      const replies: (boolean | undefined)[] = [];
      for (const request of requests) {
        const { to, from = to, vrf } = request;
        const isSafe = isPlain(to) && isPlain(from) && isVrf(vrf);
        const reply = isSafe ? await device.echo(request) : undefined;
        // A first echo can be lost to ARP. Once a loss is certain, second tries only cost time.
        const isWorthAnother = reply === false && !replies.includes(false);
        replies.push(isWorthAnother ? await device.echo(request) : reply);
      }
      return replies;
    },
    async routes(queries) {
      const asked = new Map<string, Promise<Route[] | undefined>>();
      const answers: (Route[] | undefined)[] = [];
      for (const { prefix, vrf } of queries) {
        const table: Table = (match, sought) => {
          const key = [match, sought, vrf].join(' ');
          const routes =
            asked.get(key) ?? device.lookUp({ match, prefix: sought, vrf }).then(routesIn);
          asked.set(key, routes);
          return routes;
        };
        const isSafe = isPrefix(prefix) && isVrf(vrf);
        answers.push(isSafe ? await routesFor(subnetOf(prefix), table) : undefined);
      }
      return answers;
    },
    neighbors: async () =>
      (await device.neighbors()).flatMap(({ interface: port, hostname, routerId }): Neighbor[] =>
        port && (hostname || routerId) ? [{ interface: port, hostname, routerId }] : [],
      ),
    show: async (text) => (ONE_COMMAND.test(text) ? device.show(text) : undefined),
  };
}

function isPlain(address: string): boolean {
  return isIP(address) !== 0 && !address.includes('%');
}

function isPrefix(text: string): boolean {
  return isPlain(text.replace(/\/\d+$/, '')) && ipaddr.isValidCIDR(text);
}

function isVrf(name: string | undefined): boolean {
  return name === undefined || VRF_NAME.test(name);
}

async function routesFor(prefix: string, table: Table): Promise<Route[] | undefined> {
  const isDefault = lengthOf(prefix) === 0;
  const listed = await table(isDefault ? 'exact' : 'inside', prefix);
  // Some devices answer with the best match where they have nothing closer.
  const inside = listed?.filter((route) =>
    isDefault ? route.prefix === prefix : isInside(route.prefix, prefix),
  );
  if (!inside) return undefined;
  const gap = isDefault ? undefined : addressLeftOver(prefix, inside);
  const covering = gap === undefined ? [] : await bestFor(gap, table);
  if (!covering) return undefined;

  const routes: Route[] = [];
  for (const route of [...inside, ...covering]) {
    routes.push({ ...route, hops: await resolved(route.hops, table, DEEPEST_RECURSION) });
  }
  return routes;
}

/** IOS leaves the default route out of a longest match. */
async function bestFor(address: string, table: Table): Promise<Route[] | undefined> {
  const found = await table('best', address);
  if (found?.length !== 0) return found;
  return table('exact', subnetOf(`${address}/0`));
}

/** An address of the prefix that none of the routes takes in: the last, as IOS reads a first as a classful network. */
function addressLeftOver(prefix: string, routes: readonly Route[]): string | undefined {
  const inside = routes.filter((route) => isInside(route.prefix, prefix));
  if (inside.some((route) => route.prefix === prefix)) return undefined;
  const family = prefix.includes(':') ? ipaddr.IPv6 : ipaddr.IPv4;
  const last = family.broadcastAddressFromCIDR(prefix).toString();
  if (inside.length === 0) return last;
  const half = (address: string): string => subnetOf(`${address}/${lengthOf(prefix) + 1}`);
  return addressLeftOver(half(last), inside) ?? addressLeftOver(half(hostOf(prefix)), inside);
}

/** A next hop without an interface is recursive: the route to its address says where it leads. */
async function resolved(hops: readonly NextHop[], table: Table, depth: number): Promise<NextHop[]> {
  const all: NextHop[] = [];
  for (const hop of hops) {
    const { kind, address } = hop;
    const isRecursive = kind === 'gateway' && address !== undefined && hop.interface === undefined;
    const [route] = (isRecursive && depth > 0 && (await bestFor(address, table))) || [];
    const onward = route ? await resolved(route.hops, table, depth - 1) : [];
    const towards = onward.map((next): NextHop => {
      const isDirect = next.kind === 'connected' || (next.kind === 'gateway' && !next.address);
      return isDirect ? hopOf({ address, interface: next.interface }) : next;
    });
    all.push(...(route ? towards : [hop]));
  }
  return [...new Map(all.map((hop) => [Object.values(hop).join(' '), hop])).values()];
}

/** One row that makes no sense spoils the answer, since a route left out would count as none. */
function routesIn(rows: readonly Row[] | undefined): Route[] | undefined {
  const isWhole = ({ prefix = '', kind, address, interface: port }: Row): boolean =>
    isPrefix(prefix) && Boolean(kind || port || parseAddress(address ?? ''));
  if (!rows?.every(isWhole)) return undefined;
  const routes = new Map<string, NextHop[]>();
  for (const row of rows) {
    const prefix = subnetOf(row['prefix'] ?? '');
    routes.set(prefix, [...(routes.get(prefix) ?? []), hopOf(row)]);
  }
  return Array.from(routes, ([prefix, hops]) => ({ prefix, hops }));
}

function hopOf({ kind, address: printed = '', interface: port }: Row): NextHop {
  if (kind === 'discard' || /^null\d/i.test(port ?? '')) return { kind: 'discard' };
  if (kind === 'connected') return { kind, interface: port };
  const host = parseAddress(printed);
  const address = host?.range() === 'unspecified' ? undefined : host?.toString();
  const isTunnel = kind === 'tunnel' || TUNNEL.test(port ?? '');
  return { kind: isTunnel ? 'tunnel' : 'gateway', address, interface: port };
}
