import type { DeclaredService } from './health.ts';

/** What a configuration says about reaching a device and what it keeps up, in no vendor's terms. */
export interface Topology {
  readonly interfaces: readonly TopologyInterface[];
  readonly routes: readonly StaticRoute[];
  /** Filters on logging in: vty access classes, control-plane ACLs, a Junos loopback filter. */
  readonly loginFilters: readonly PacketFilter[];
  /** Local accounts. Empty where the configuration does not hold them. */
  readonly users: readonly string[];
  /** False if the configuration turns off the service that netkeel logs in to. */
  readonly acceptsLogins: boolean;
  readonly services: readonly DeclaredService[];
  /** How its neighbours know it, where the configuration says. */
  readonly hostname?: string | undefined;
  readonly routerIds?: readonly string[] | undefined;
  /** The IP versions that the configuration tells it not to forward. */
  readonly notForwarded?: readonly (4 | 6)[] | undefined;
}

export interface TopologyInterface {
  readonly name: string;
  readonly enabled: boolean;
  /** `address/length`, IPv4 and IPv6. */
  readonly addresses: readonly string[];
  /** Those of them that the configuration means other devices to hold too, as an anycast gateway. */
  readonly shared?: readonly string[] | undefined;
  readonly vrf?: string | undefined;
  readonly filtersIn: readonly PacketFilter[];
  /** The interfaces that carry this one (ports of a VLAN, members of a LAG): one must stay enabled. */
  readonly carriedBy?: readonly string[] | undefined;
}

export interface StaticRoute {
  readonly prefix: string;
  /** An address or an interface name. None for a route that discards. */
  readonly nextHop?: string | undefined;
  readonly vrf?: string | undefined;
  readonly distance: number;
}

/** The first rule that matches decides; a packet that matches none is denied. */
export interface PacketFilter {
  readonly name: string;
  readonly rules: readonly FilterRule[];
}

/** Only rules that can match a new TCP connection. A missing field matches anything. */
export interface FilterRule {
  readonly permit: boolean;
  /** `address/length`, or `address/wildcard` for an IPv4 wildcard mask such as 0.0.255.0. */
  readonly source?: string | undefined;
  readonly destination?: string | undefined;
  /** Destination ports, as inclusive ranges. */
  readonly ports?: readonly (readonly [number, number])[] | undefined;
  /** The rule has a condition that netkeel cannot judge, such as an object group. */
  readonly uncertain?: boolean | undefined;
}

/** Tells whether a port is meant to work: shutting all that carry it is meant to take it down. */
export function workingIn(interfaces: readonly TopologyInterface[]): (name: string) => boolean {
  const byName = new Map(interfaces.map((port) => [port.name, port]));
  // A device would refuse a bundle that is its own member, but an intent can say so.
  const works = (name: string, above: readonly string[]): boolean => {
    const { enabled = true, carriedBy = [] } = byName.get(name) ?? {};
    const carriers = above.includes(name) ? [] : carriedBy;
    return enabled && (carriers.length === 0 || carriers.some((it) => works(it, [...above, name])));
  };
  return (name) => works(name, []);
}
