import {
  contains,
  fits,
  type Network,
  type Peer,
  type Port,
  type Source,
  subnetOf,
} from './network.ts';

/** What the fabric needs to know of a device. */
export interface Member {
  running(): string;
  network(): Network;
}

/** A route with no hops discards. */
export interface Route {
  readonly prefix: string;
  readonly source: Source;
  readonly hops: readonly { readonly address?: string; readonly port: string }[];
}

/** One VRF of one device. */
interface Table {
  readonly network: Network;
  readonly vrf: string;
  readonly local: Map<string, Route>;
}

/** A route on its way through BGP. */
interface Offer {
  readonly route: Route;
  readonly path: readonly string[];
  readonly isInternal: boolean;
}

const MOST_HOPS = 16;

/**
 * The routed network that simulated devices form: ports in one subnet are wired together. It knows
 * connected and static routes, and BGP with the shortest path and every router as its own next hop.
 */
export class Fabric {
  readonly #members = new Map<Member, { text?: string; tables: Table[] }>();
  #owners = new Map<string, { table: Table; port: Port }>();
  #origins = new Map<string, Table[]>();
  /** By prefix, worked out when someone asks. */
  readonly #spread = new Map<string, Map<Table, Offer>>();

  join(member: Member): void {
    this.#members.set(member, { tables: [] });
  }

  /** The routes inside a prefix, the one that equals it, or the longest match of an address. */
  routes(member: Member, vrf: string, sought: string, isOrLonger: boolean): Route[] {
    const table = this.#tableOf(member, vrf);
    if (!table) return [];
    if (!sought.includes('/')) return [this.#best(table, sought) ?? []].flat();
    const isSought = (prefix: string): boolean =>
      isOrLonger ? fits(prefix, sought, undefined, '128') : prefix === subnetOf(sought);
    return [...this.#origins.keys()].filter(isSought).flatMap((it) => this.#route(table, it) ?? []);
  }

  /** An echo needs a way there, and a way back to its source. */
  ping(member: Member, vrf: string, to: string, from: string | undefined): boolean {
    const table = this.#tableOf(member, vrf);
    if (!table) return false;
    const exit = this.#best(table, to)?.hops[0]?.port;
    const own = table.network.ports.find(({ name }) => name === exit)?.addresses;
    const source = from ?? own?.find((it) => it.includes(':') === to.includes(':'))?.split('/')[0];
    const target = this.#deliver(table, to);
    return !!target && !!source && this.#deliver(target, source) === table;
  }

  #deliver(start: Table, address: string): Table | undefined {
    let table: Table | undefined = start;
    for (let hops = 0; table && hops < MOST_HOPS; hops++) {
      if (this.#owners.get(address)?.table === table) return table;
      const hop: Route['hops'][number] | undefined = this.#best(table, address)?.hops[0];
      table = hop && this.#neighbor(table, hop.address ?? address)?.table;
    }
    return undefined;
  }

  /** Who holds an address, if both are on its subnet, and the port that leads there. */
  #neighbor(table: Table, address: string): { table: Table; port: Port; via: string } | undefined {
    const owner = this.#owners.get(address);
    const subnet = owner?.port.addresses.find((own) => own.startsWith(`${address}/`));
    const link = subnet === undefined ? undefined : table.local.get(subnetOf(subnet));
    const via = link?.source === 'connected' ? link.hops[0]?.port : undefined;
    return owner && via ? { ...owner, via } : undefined;
  }

  #best(table: Table, address: string): Route | undefined {
    const lengths = Array.from({ length: address.includes(':') ? 129 : 33 }, (_, it) => it);
    return lengths.flatMap((it) => this.#route(table, subnetOf(`${address}/${it}`)) ?? []).at(-1);
  }

  #route(table: Table, prefix: string): Route | undefined {
    if (!this.#origins.has(prefix)) return undefined;
    const spread = this.#spread.get(prefix) ?? this.#advertise(prefix);
    this.#spread.set(prefix, spread);
    return spread.get(table)?.route;
  }

  /** Passes a prefix on a session at a time. Offers that arrive in the same round share the load. */
  #advertise(prefix: string): Map<Table, Offer> {
    const held = new Map<Table, Offer>();
    let fresh = new Map<Table, Offer>();
    for (const table of this.#origins.get(prefix) ?? []) {
      const route = table.local.get(prefix);
      if (route) fresh.set(table, { route, path: [], isInternal: false });
    }
    while (fresh.size > 0) {
      for (const [table, offer] of fresh) held.set(table, offer);
      const senders = [...fresh];
      fresh = new Map();
      for (const [table, offer] of senders.flatMap((it) => this.#offers(...it))) {
        const hops = [...(fresh.get(table)?.route.hops ?? []), ...offer.route.hops];
        if (!held.has(table)) fresh.set(table, { ...offer, route: { ...offer.route, hops } });
      }
    }
    return held;
  }

  #offers(sender: Table, { route, path, isInternal: cameInternally }: Offer): [Table, Offer][] {
    const { prefix, source } = route;
    const { localAs = '', peers } = sender.network;
    const inFamily = ({ address }: Peer): boolean => address.includes(':') === prefix.includes(':');
    return peers.filter(inFamily).flatMap((peer): [Table, Offer][] => {
      const far = peer.vrf === sender.vrf ? this.#neighbor(sender, peer.address) : undefined;
      if (!far || peer.state !== 'Established' || path.includes(peer.as)) return [];
      const back = far.table.network.peers.filter(inFamily).find(({ address }) => {
        const owner = this.#owners.get(address);
        return owner?.table === sender && owner.port.name === far.via;
      });
      const isInternal = peer.as === localAs;
      if (back?.state !== 'Established' || (isInternal && cameInternally)) return [];
      if (!peer.exports(prefix, source) || !back.imports(prefix)) return [];
      const hops = [{ address: back.address, port: far.port.name }];
      const onward = isInternal ? path : [localAs, ...path];
      return [[far.table, { route: { prefix, source: 'bgp', hops }, path: onward, isInternal }]];
    });
  }

  #tableOf(asking: Member, vrf: string): Table | undefined {
    const changed = [...this.#members].filter(([member, { text }]) => member.running() !== text);
    for (const [member] of changed) {
      this.#members.set(member, { text: member.running(), tables: tablesOf(member.network()) });
    }
    if (changed.length > 0) this.#rewire();
    return this.#members.get(asking)?.tables.find((table) => table.vrf === vrf);
  }

  #rewire(): void {
    this.#spread.clear();
    this.#owners = new Map();
    this.#origins = new Map();
    for (const table of [...this.#members.values()].flatMap(({ tables }) => tables)) {
      for (const prefix of table.local.keys()) {
        this.#origins.set(prefix, [...(this.#origins.get(prefix) ?? []), table]);
      }
      for (const port of table.network.ports.filter(({ up, vrf }) => up && vrf === table.vrf)) {
        for (const own of port.addresses) {
          this.#owners.set(own.replace(/\/.*/, ''), { table, port });
        }
      }
    }
  }
}

function tablesOf(network: Network): Table[] {
  return [...new Set(['default', ...network.ports.map(({ vrf }) => vrf)])].map((vrf) => {
    const ports = network.ports.filter((port) => port.up && port.vrf === vrf);
    const statics = network.statics.flatMap(({ prefix, nextHop, vrf: own }): Route | [] => {
      if (own !== vrf) return [];
      if (nextHop === undefined) return { prefix, source: 'static', hops: [] };
      const exit = ports.find(({ addresses }) => addresses.some((it) => contains(it, nextHop)));
      return exit
        ? { prefix, source: 'static', hops: [{ address: nextHop, port: exit.name }] }
        : [];
    });
    const connected = ports.flatMap(({ name, addresses }) =>
      addresses.map((it): Route => ({
        prefix: subnetOf(it),
        source: 'connected',
        hops: [{ port: name }],
      })),
    );
    return {
      network,
      vrf,
      local: new Map([...statics, ...connected].map((it) => [it.prefix, it])),
    };
  });
}
