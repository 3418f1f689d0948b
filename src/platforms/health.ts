/** What can be up or down on a device, in no vendor's terms. */

export const SERVICE_KINDS = [
  'link',
  'bgp',
  'ospf',
  'ospfv3',
  'isis',
  'bfd',
  'member',
  'mlag',
  'fhrp',
] as const;

/**
 * | kind | `name` | `interface` |
 * |---|---|---|
 * | `link` | the interface | the same |
 * | `bgp` | the peer's address, or an unnumbered session's interface | that interface |
 * | `ospf`, `ospfv3`, `isis` | the neighbour's id | where it is heard |
 * | `bfd` | the peer's address | where it runs, for a single hop |
 * | `member` | the bundle | the member port |
 * | `mlag` | `peer`, or the number of an MLAG or vPC | the peer link or the bundle |
 * | `fhrp` | the VRRP or HSRP group | where it runs |
 *
 * Interfaces and addresses are spelled as in `Topology`.
 */
export interface Service {
  readonly kind: (typeof SERVICE_KINDS)[number];
  readonly name: string;
  readonly interface?: string | undefined;
  /** None for the default VRF. */
  readonly vrf?: string | undefined;
}

export interface ServiceState extends Service {
  /** `coming` is on its way up by itself: not shut, and its far end may yet answer. */
  readonly state: 'up' | 'coming' | 'down';
  /** How many prefixes a BGP session has accepted, in all families. */
  readonly prefixes?: number | undefined;
}

/** What a configuration asks to be up. A field that it leaves out matches any. */
export interface DeclaredService extends Omit<Service, 'name'> {
  /** None where neighbours are discovered, as in OSPF. */
  readonly name?: string | undefined;
  /** False if it is shut down or passive. */
  readonly enabled: boolean;
  /**
   * The settings that its far end must agree with, as one text that is equal when they are: AS
   * numbers, addresses, passwords, TTL security, MTU, area, timers, bundle mode. Inherited ones count.
   */
  readonly terms?: string | undefined;
}
