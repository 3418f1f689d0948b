import { bitsOf, rangeOf, splitCidr } from '../address.ts';
import type { Member } from '../build.ts';
import type { Place, PortAddress } from '../inventory.ts';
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

/** Addresses that mean something only on their own link or device. */
const LOCAL = /^(?:fe[89ab][\da-f]:|169\.254\.|127\.|::1$)/;

/** Without those that may repeat: local and anycast addresses. */
export function assignmentsOf(member: Member): Assignment[] {
  const anycast = member.validation.anycast?.map(rangeOf) ?? [];
  const declared = declaredIn(member);
  const all = member.addresses ? withNative(member, declared, member.addresses) : declared;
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
  { port, vrf, cidr, at }: PortAddress & { readonly at: Place },
  source: Assignment['source'],
): Assignment {
  const { address, length } = splitCidr(cidr);
  const mtu = member.device.topics.interfaces?.[port]?.mtu;
  return { member, port, at, vrf, cidr, address, mtu, hostBits: bitsOf(cidr) - length, source };
}

function declaredIn(member: Member): Assignment[] {
  const found: Assignment[] = [];
  for (const [port, settings] of Object.entries(member.device.topics.interfaces ?? {})) {
    const { addresses = [], enabled, vrf = 'default' } = settings;
    if (enabled === false) continue;
    for (const [index, cidr] of addresses.entries()) {
      const at = { path: ['interfaces', port, 'addresses', index] };
      found.push(assignment(member, { port, vrf, cidr, at }, 'topics'));
    }
  }
  return found;
}

/** Matches by address, since a platform may put it on a unit or a bundle of the declared port. */
function withNative(
  member: Member,
  declared: readonly Assignment[],
  held: readonly PortAddress[],
): Assignment[] {
  const unmatched = new Map<string, PortAddress[]>();
  for (const each of held) addTo(unmatched, each.cidr, each);

  const declaredNames = new Map<string, string>();
  const judged = declared.map((each): Assignment => {
    const alike = unmatched.get(each.cidr) ?? [];
    const index = alike.findIndex(
      ({ port, vrf, at }) => vrf === each.vrf && (port === each.port || at === undefined),
    );
    const [match] = index < 0 ? [] : alike.splice(index, 1);
    if (!match) return { ...each, source: 'overruled' };
    declaredNames.set(match.port, each.port);
    return each;
  });

  const native = [...unmatched.values()].flat().flatMap((each) => {
    const port = declaredNames.get(each.port) ?? each.port;
    const at = each.at ?? { path: ['interfaces', port, 'addresses'] };
    return each.isShared ? [] : assignment(member, { ...each, port, at }, 'native');
  });
  return [...judged, ...native];
}
