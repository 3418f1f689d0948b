import { bitsOf, rangeOf } from '../address.ts';
import type { Member } from '../build.ts';
import type { DeviceProblem } from '../inventory.ts';
import { addTo } from '../value.ts';
import { areDeclared, type Assignment, assignmentsOf, isInForce } from './assignments.ts';

/** The assignments whose subnets overlap in one VRF, the widest first. */
function nestsOf(assignments: readonly Assignment[]): Assignment[][] {
  const sorted = assignments
    .map((each) => ({ each, range: rangeOf(each.cidr) }))
    .sort((a, b) => compare(a.range.first, b.range.first) || b.each.hostBits - a.each.hostBits);
  const nests: Assignment[][] = [];
  const open = new Map<string, { nest: Assignment[]; last: bigint }>();
  for (const { each, range } of sorted) {
    const outer = open.get(each.vrf);
    if (outer === undefined || range.first > outer.last) {
      open.set(each.vrf, { nest: [each], last: range.last });
    } else if (outer.nest.push(each) === 2) nests.push(outer.nest);
  }
  return nests;
}

function compare(one: bigint, other: bigint): number {
  return Number(one > other) - Number(one < other);
}

export function* overlappingSubnets(member: Member): Generator<DeviceProblem> {
  // A host address inside another interface's subnet is how unnumbered links are made.
  const subnets = assignmentsOf(member).filter((each) => each.hostBits > 0 && isInForce(each));
  const reported = new Set<Assignment>();
  // The topics go first and alone, so that a native subnet around them hides no error.
  for (const nest of nestsOf(subnets)) {
    for (const [outer, ...inner] of [...nestsOf(nest.filter((it) => areDeclared(it))), nest]) {
      for (const each of inner) {
        if (!outer || outer.port === each.port || reported.has(each)) continue;
        reported.add(each);
        const [here, there] =
          areDeclared(each) && !areDeclared(outer) ? [outer, each] : [each, outer];
        const message =
          `${here.cidr} overlaps ${there.cidr} on ${there.port}; ` +
          'change one, or add overlapping_subnets to validation.skip';
        yield { severity: areDeclared(each, outer) ? 'error' : 'warning', at: here.at, message };
      }
    }
  }
}

/** An address, the other device's that it is at odds with, and why. */
type Intrusion = readonly [here: Assignment, there: Assignment, cause: string];

/** Addresses in another device's subnet, where the two cannot be neighbours on one LAN. */
export function* foreignSubnets(assignments: readonly Assignment[]): Generator<Intrusion> {
  const linkOf = linkFinder(assignments);
  for (const nest of nestsOf(assignments)) {
    const widest = nest.filter(({ hostBits }) => hostBits === nest[0]?.hostBits);
    const owners = new Set(widest.map(({ member }) => member));
    const narrower = nest.filter(({ member }) => !owners.has(member));
    yield* otherMasks(widest, narrower);
    if (owners.size > 1 && nest[0]?.hostBits !== 0) yield* cutOff(widest, linkOf);
  }
}

/** Blames the side with fewer addresses, so that one mistyped mask draws one warning. */
function* otherMasks(
  widest: readonly Assignment[],
  narrower: readonly Assignment[],
): Generator<Intrusion> {
  const blamesWidest = widest.length < narrower.length;
  const [blamed, [there]] = blamesWidest ? [widest, narrower] : [narrower, widest];
  if (!there) return;
  const relation = blamesWidest ? 'takes in' : 'lies inside';
  for (const here of blamed) {
    yield [here, there, `${here.cidr} ${relation} ${describe(there)}, with another mask`];
  }
}

const LOOPBACK = /^(?:lo|loopback|dummy)[\d.]*$/i;

/** Those of one subnet that sit on a loopback, or on a link whose far end is not in the subnet. */
function* cutOff(
  holders: readonly Assignment[],
  linkOf: (each: Assignment) => string | undefined,
): Generator<Intrusion> {
  const ends = new Map<string | undefined, Assignment[]>();
  for (const each of holders) addTo(ends, linkOf(each), each);
  const onLoopbacks = holders.filter(({ port }) => LOOPBACK.test(port));
  const onLinks = [...ends].flatMap(([link, sharing]) =>
    link !== undefined && sharing.every(({ member }) => member === sharing[0]?.member)
      ? sharing
      : [],
  );
  const strays = new Set([...onLoopbacks, ...onLinks]);
  const owner = holders.find((each) => !strays.has(each)) ?? onLoopbacks[0] ?? holders[0];
  for (const here of strays) {
    // The same address twice is for duplicate_address to report.
    if (!owner || here.member === owner.member || here.address === owner.address) continue;
    const reason = LOOPBACK.test(here.port) ? 'a loopback' : 'a point-to-point link';
    yield [here, owner, `${here.cidr} lies inside ${describe(owner)}, but is on ${reason}`];
  }
}

/** The subnet of the point-to-point link, if a wider address shares its port with one. */
function linkFinder(assignments: readonly Assignment[]): (each: Assignment) => string | undefined {
  const portOf = ({ port, cidr }: Assignment): string => `${port} ${bitsOf(cidr)}`;
  const links = new Map<Member, Assignment[]>();
  for (const each of assignments) {
    if (each.hostBits > 0 && each.hostBits <= 2) addTo(links, each.member, each);
  }
  const byPort = new Map<Member, Map<string, Assignment>>();
  return (each) => {
    if (each.hostBits <= 2) return undefined;
    const { member } = each;
    const ends = byPort.get(member) ?? new Map(links.get(member)?.map((it) => [portOf(it), it]));
    byPort.set(member, ends);
    const end = ends.get(portOf(each));
    return end && subnetKey(end);
  };
}

function describe({ cidr, port, member }: Assignment): string {
  return `${cidr} on ${port} of ${member.device.name}`;
}

/** Names an assignment's subnet, or a wider one around it. */
export function subnetKey(each: Assignment, hostBits = each.hostBits): string {
  return `${each.vrf} ${hostBits} ${rangeOf(each.cidr).first >> BigInt(hostBits)}`;
}
