import ipaddr from 'ipaddr.js';

/** What a device's configuration implies about its links, sessions and routes. */
export interface Network {
  readonly localAs: string | undefined;
  readonly ports: readonly Port[];
  readonly peers: readonly Peer[];
  readonly adjacencies: readonly Adjacency[];
  readonly statics: readonly StaticRoute[];
}

export interface Port {
  readonly name: string;
  readonly description: string;
  readonly up: boolean;
  /** With their prefix lengths. */
  readonly addresses: readonly string[];
  readonly vrf: string;
}

export interface Peer {
  readonly address: string;
  readonly as: string;
  readonly vrf: string;
  readonly state: 'Established' | 'Active' | 'Idle';
  imports(prefix: string): boolean;
  exports(prefix: string, source: Source): boolean;
}

export type Source = 'connected' | 'static' | 'bgp';

export interface StaticRoute {
  readonly prefix: string;
  /** None for a route that discards. */
  readonly nextHop: string | undefined;
  readonly vrf: string;
}

export interface Adjacency {
  readonly address: string;
  readonly port: string;
}

export function contains(prefix: string, address: string): boolean {
  if (!ipaddr.isValidCIDR(prefix) || !ipaddr.isValid(address)) return false;
  const [network, length] = ipaddr.parseCIDR(prefix);
  const candidate = ipaddr.parse(address);
  return candidate.kind() === network.kind() && candidate.match(network, length);
}

export function lengthOf(prefix: string): number {
  return Number(prefix.split('/')[1]);
}

export function subnetOf(prefix: string): string {
  if (!ipaddr.isValidCIDR(prefix)) return prefix;
  const family = prefix.includes(':') ? ipaddr.IPv6 : ipaddr.IPv4;
  return `${family.networkAddressFromCIDR(prefix).toString()}/${lengthOf(prefix)}`;
}

/** Whether a prefix lies in a range and has one of these lengths. Both default to the range's. */
export function fits(prefix: string, range: string, least?: string, most?: string): boolean {
  const isLongEnough = lengthOf(prefix) >= Number(least ?? lengthOf(range));
  const isShortEnough = lengthOf(prefix) <= Number(most ?? lengthOf(range));
  return isLongEnough && isShortEnough && contains(range, prefix.replace(/\/.*/, ''));
}

export function isCutOff(address: string, ports: readonly Port[]): boolean {
  return ports.some((port) => !port.up && port.addresses.some((own) => contains(own, address)));
}

/** Every live OSPF link has one neighbour, at the address next to its own. */
export function adjacencyOn({ name, up, addresses }: Port): Adjacency[] {
  const own = addresses.find((address) => !address.includes(':'));
  if (!up || !own || /^lo/i.test(name)) return [];
  const address = own.replace(/(\d+)\/(\d+)$/, (_, text: string, length: string) => {
    const last = Number(text);
    return String(length === '31' ? last ^ 1 : last + (last % 2 ? 1 : -1));
  });
  return [{ address, port: name }];
}

/** In lower case, with the longest run of zeros folded. Other words pass through. */
export function canonicalIpv6(word: string): string {
  const [address = '', ...length] = word.split('/');
  if (!address.includes(':') || !ipaddr.IPv6.isValid(address)) return word;
  return [ipaddr.IPv6.parse(address).toRFC5952String(), ...length].join('/');
}

export function maskLength(mask: string): number | undefined {
  if (!ipaddr.IPv4.isValidFourPartDecimal(mask)) return undefined;
  return ipaddr.IPv4.parse(mask).prefixLengthFromSubnetMask() ?? undefined;
}

export function wildcardLength(wildcard: string): number | undefined {
  return maskLength(wildcard.replaceAll(/\d+/g, (octet) => String(255 - Number(octet))));
}
