/**
 * What a device can tell of the network around it. Nothing here changes the device. An answer is
 * undefined where the account may not ask, or the reply was not understood: that is never a "no".
 * A lost connection throws.
 */
export interface Witness {
  /** Whether each got a reply. A few echoes each, with a short timeout, paced for policers. */
  ping(requests: readonly PingRequest[]): Promise<(boolean | undefined)[]>;
  /**
   * For each prefix, the routes in force that lie inside it or equal it; and, if none equals it, the
   * longest that covers it. For a default route, only that route. Empty if there is no route at all.
   */
  routes(queries: readonly RouteQuery[]): Promise<(Route[] | undefined)[]>;
  /** Who is at the far end of each interface, by LLDP or by a routing session. Empty if unknown. */
  neighbors(): Promise<Neighbor[]>;
  /** What `show TEXT` prints. The text is one line, with no `|`, `;`, `>` or `?`. */
  show(text: string): Promise<string | undefined>;
}

/** Addresses are plain and VRF names are single words; whoever sends them checks that. */
export interface PingRequest {
  readonly to: string;
  /** An address of the device's own. */
  readonly from?: string | undefined;
  readonly vrf?: string | undefined;
}

export interface RouteQuery {
  /** `network/length`, with no host bits. */
  readonly prefix: string;
  readonly vrf?: string | undefined;
}

export interface Route {
  readonly prefix: string;
  /** Every equal-cost next hop in use, with recursive ones resolved. */
  readonly hops: readonly NextHop[];
}

export interface NextHop {
  /** `connected` covers the device's own addresses; `tunnel` covers labels and VXLAN. */
  readonly kind: 'gateway' | 'connected' | 'discard' | 'tunnel';
  readonly address?: string | undefined;
  readonly interface?: string | undefined;
}

export interface Neighbor {
  readonly interface: string;
  readonly hostname?: string | undefined;
  readonly routerId?: string | undefined;
}
