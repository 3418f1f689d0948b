import { asPlain } from '../address.ts';
import type { Member } from '../build.ts';
import type { DeviceProblem, Place } from '../inventory.ts';
import type { CheckName } from '../schema/device.ts';
import { addTo } from '../value.ts';
import { areDeclared, type Assignment, assignmentsOf, isInForce } from './assignments.ts';
import { foreignSubnets, subnetKey } from './subnets.ts';

export interface NetworkProblem extends DeviceProblem {
  /** The other side, if that is in native text, where its port's name is not enough to find it. */
  readonly other?: { readonly device: string; readonly at: Place } | undefined;
}

/** Two places that cannot both be right. */
interface Clash {
  readonly check: CheckName;
  readonly between: readonly [Member, Member];
  /** In the first of the two. */
  readonly at: Place;
  /** The address in the second. */
  readonly there?: Assignment;
  readonly cause: string;
  /** False where a sound network can look like this. */
  readonly certain: boolean;
}

/** What is wrong between devices, by the name of the device to report it on. */
export function checkNetwork(all: readonly Member[]): Map<string, NetworkProblem[]> {
  const members = all.filter(({ device }) => device.mode !== 'off');
  const holders = new Map<string, Assignment[]>();
  const links = new Map<string, Assignment[]>();
  const assignments = members.flatMap(assignmentsOf);
  for (const each of assignments) {
    addTo(holders, addressKey(each.vrf, each.address), each);
    if (each.hostBits > 0 && each.mtu !== undefined) addTo(links, subnetKey(each), each);
  }

  const problems = new Map<string, NetworkProblem[]>();
  for (const { check, between, at, there, cause, certain } of [
    ...duplicateHosts(members),
    ...duplicateRouterIds(members),
    ...duplicateAddresses(holders.values()),
    ...intrusions(assignments),
    ...wrongRemoteAs(members, holders),
    ...unequalMtus(links.values()),
  ]) {
    if (between.some(({ validation }) => validation.skip?.includes(check))) continue;
    const remedy =
      check === 'duplicate_address' ? 'it to validation.anycast' : `${check} to validation.skip`;
    addTo(problems, between[0].device.name, {
      severity: certain ? 'error' : 'warning',
      at,
      message: `${cause}; if that is deliberate, add ${remedy}`,
      other:
        there?.source === 'native' ? { device: between[1].device.name, at: there.at } : undefined,
    });
  }
  return problems;
}

/**
 * All by which the checks here bring devices together. Two that share no key never clash,
 * unless a subnet of one lies inside a subnet of the other.
 */
export function keysOf(member: Member): string[] {
  const { name, topics } = member.device;
  const assignments = assignmentsOf(member);
  return [
    name,
    endpointKey(member),
    topics.ospf?.router_id,
    topics.bgp?.router_id,
    ...(topics.bgp?.neighbors ?? []).map(({ vrf, peer }) => addressKey(vrf, peer)),
    ...assignments.flatMap((each) => [addressKey(each.vrf, each.address), subnetKey(each)]),
  ].filter((key) => key !== undefined);
}

/** Behind another jump host, or in another zone, the same address can be another device. */
function endpointKey({ device: { host, port, via, zone } }: Member): string | undefined {
  return host && [host.toLowerCase(), port, via?.host, via?.port, zone].join(' ');
}

function addressKey(vrf: string | undefined, address: string): string {
  return `${vrf ?? 'default'} ${address}`;
}

/** Each member with the first one before it that has the same key. */
function* repeats(
  members: readonly Member[],
  keyOf: (member: Member) => string | undefined,
): Generator<[Member, Member]> {
  const seen = new Map<string, Member>();
  for (const member of members) {
    const key = keyOf(member);
    if (key === undefined) continue;
    const first = seen.get(key);
    if (first) yield [member, first];
    else seen.set(key, member);
  }
}

function* duplicateHosts(members: readonly Member[]): Generator<Clash> {
  for (const between of repeats(members, endpointKey)) {
    const cause = `${between[1].device.name} has the same host and port`;
    yield { check: 'duplicate_host', between, at: { path: ['host'] }, cause, certain: true };
  }
}

function localAs({ device }: Member): number | undefined {
  return device.topics.bgp && asPlain(device.topics.bgp.local_as);
}

function* duplicateRouterIds(members: readonly Member[]): Generator<Clash> {
  for (const protocol of ['ospf', 'bgp'] as const) {
    for (const between of repeats(members, ({ device }) => device.topics[protocol]?.router_id)) {
      const [one, other] = between;
      // A BGP identifier need only be unique within its AS (RFC 6286).
      const certain = protocol === 'ospf' || localAs(one) === localAs(other);
      const cause = `${other.device.name} has the same ${protocol.toUpperCase()} router id`;
      yield {
        check: 'duplicate_router_id',
        between,
        at: { path: [protocol, 'router_id'] },
        cause,
        certain,
      };
    }
  }
}

function* duplicateAddresses(holders: Iterable<Assignment[]>): Generator<Clash> {
  for (const all of holders) {
    if (all.length < 2) continue;
    const sharing = all.filter(isInForce);
    const there = sharing.find((each) => areDeclared(each)) ?? sharing[0];
    for (const here of sharing) {
      if (there === undefined || here === there) continue;
      const { member, at, address, hostBits } = here;
      // One host address on several interfaces of a device is how unnumbered links are made.
      if (member === there.member && Math.min(hostBits, there.hostBits) === 0) continue;
      const cause = `${address} is also on ${there.port} of ${there.member.device.name}`;
      const between = [member, there.member] as const;
      const certain = areDeclared(here, there);
      yield { check: 'duplicate_address', between, at, there, cause, certain };
    }
  }
}

function* intrusions(assignments: readonly Assignment[]): Generator<Clash> {
  const check = 'foreign_subnet';
  // A subnet that is skipped must not hide the mistakes inside it.
  const checked = assignments.filter(
    (each) => isInForce(each) && !each.member.validation.skip?.includes(check),
  );
  for (const [{ member, at }, there, cause] of foreignSubnets(checked)) {
    yield { check, between: [member, there.member], at, there, cause, certain: false };
  }
}

function* wrongRemoteAs(
  members: readonly Member[],
  holders: ReadonlyMap<string, readonly Assignment[]>,
): Generator<Clash> {
  for (const member of members) {
    for (const [index, neighbor] of member.device.topics.bgp?.neighbors?.entries() ?? []) {
      const [holder, another] = holders.get(addressKey(neighbor.vrf, neighbor.peer)) ?? [];
      if (!holder || another || !isInForce(holder) || neighbor.enabled === false) continue;
      const { name, native, topics } = holder.member.device;
      if (!topics.bgp || localAs(holder.member) === asPlain(neighbor.remote_as)) continue;
      yield {
        check: 'remote_as',
        between: [member, holder.member],
        at: { path: ['bgp', 'neighbors', index, 'remote_as'] },
        there: holder,
        cause: `${neighbor.peer} is on ${name}, which is in AS ${topics.bgp.local_as}, not ${neighbor.remote_as}`,
        // Native text can make a router show another AS to one neighbour.
        certain: areDeclared(holder) && !native.some((text) => /local-as|confederation/.test(text)),
      };
    }
  }
}

function* unequalMtus(links: Iterable<Assignment[]>): Generator<Clash> {
  for (const [far, near, third] of links) {
    if (!far || !near || third || far.member === near.member || far.mtu === near.mtu) continue;
    if (!isInForce(far) || !isInForce(near)) continue;
    const { name, platform } = far.member.device;
    yield {
      check: 'mtu',
      between: [near.member, far.member],
      at: { path: ['interfaces', near.port, 'mtu'] },
      there: far,
      cause: `the MTU is ${near.mtu} here but ${far.mtu} at the other end, ${far.port} of ${name}`,
      // Platforms differ on whether the MTU counts headers, and a wide subnet may not be one link.
      certain:
        areDeclared(near, far) && platform === near.member.device.platform && near.hostBits <= 2,
    };
  }
}
