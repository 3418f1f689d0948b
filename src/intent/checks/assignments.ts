import { bitsOf, rangeOf, splitCidr } from '../address.ts';
import type { Member } from '../build.ts';
import type { Place, PortAddress, Topics } from '../inventory.ts';
import { addTo } from '../value.ts';

/** An address on an interface that is up. */
export interface Assignment {
  readonly member: Member;
  readonly port: string;
  readonly at: Place;
  readonly vrf: string;
  readonly cidr: string;
  readonly address: string;
  readonly mtu: number | undefined;
  /** How many bits of the address its subnet leaves to hosts. */
  readonly hostBits: number;
  /**
   * What rests on a `native` address is only a warning. An `overruled` one stands in the topics,
   * but native text shuts it, replaces it or moves it to another VRF.
   */
  readonly source: 'topics' | 'native' | 'overruled';
}

type PlacedAddress = PortAddress & { readonly at: Place };

/** Addresses that mean something only on their own link or device. */
const LOCAL = /^(?:fe[89ab][\da-f]:|169\.254\.|127\.|::1$)/;

/** Without those that may repeat: local and anycast addresses. */
export function assignmentsOf(member: Member): Assignment[] {
  const anycast = member.validation.anycast?.map(rangeOf) ?? [];
  const { added = [], overruled } = member.addresses ?? {};
  const all = [
    ...declaredIn(member.device.topics).map((each, position) =>
      assignment(member, each, overruled?.has(position) ? 'overruled' : 'topics'),
    ),
    ...added.map((each) => assignment(member, each, 'native')),
  ];
  return all.filter(({ address }) => {
    if (LOCAL.test(address)) return false;
    if (anycast.length === 0) return true;
    const { first: self } = rangeOf(`${address}/${bitsOf(address)}`);
    return !anycast.some(({ first, last }) => first <= self && self <= last);
  });
}

export function isInForce({ source }: Assignment): boolean {
  return source !== 'overruled';
}

export function areDeclared(...assignments: Assignment[]): boolean {
  return assignments.every(({ source }) => source === 'topics');
}

function assignment(
  member: Member,
  { port, vrf, cidr, at }: PlacedAddress,
  source: Assignment['source'],
): Assignment {
  const { address, length } = splitCidr(cidr);
  const mtu = member.device.topics.interfaces?.[port]?.mtu;
  return { member, port, at, vrf, cidr, address, mtu, hostBits: bitsOf(cidr) - length, source };
}

function declaredIn(topics: Topics): PlacedAddress[] {
  const found: PlacedAddress[] = [];
  for (const [port, settings] of Object.entries(topics.interfaces ?? {})) {
    const { addresses = [], enabled, vrf = 'default' } = settings;
    if (enabled === false) continue;
    for (const [index, cidr] of addresses.entries()) {
      const at = { path: ['interfaces', port, 'addresses', index] };
      found.push({ port, vrf, cidr, at });
    }
  }
  return found;
}

/** How native text changes the addresses of a device's topics. Far smaller than all of them. */
export interface NativeAddresses {
  readonly added: readonly PlacedAddress[];
  /** By their position among those that the topics declare. */
  readonly overruled: ReadonlySet<number>;
}

/** Matches by address, since a platform may put it on a unit or a bundle of the declared port. */
export function nativeAddresses(topics: Topics, held: readonly PortAddress[]): NativeAddresses {
  const unmatched = new Map<string, PortAddress[]>();
  for (const each of held) addTo(unmatched, each.cidr, each);

  const declaredNames = new Map<string, string>();
  const overruled = new Set<number>();
  for (const [position, each] of declaredIn(topics).entries()) {
    const alike = unmatched.get(each.cidr) ?? [];
    const index = alike.findIndex(
      ({ port, vrf, at }) => vrf === each.vrf && (port === each.port || at === undefined),
    );
    const [match] = index < 0 ? [] : alike.splice(index, 1);
    if (match) declaredNames.set(match.port, each.port);
    else overruled.add(position);
  }

  const added = [...unmatched.values()].flat().flatMap((each) => {
    const port = declaredNames.get(each.port) ?? each.port;
    const at = each.at ?? { path: ['interfaces', port, 'addresses'] };
    return each.isShared ? [] : { ...each, port, at };
  });
  return { added, overruled };
}
