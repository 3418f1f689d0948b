import { crc32 } from 'node:zlib';
import { bitsOf } from '../address.ts';
import type { Member } from '../build.ts';
import { assignmentsOf } from './assignments.ts';
import { checkNetwork, keysOf, type NetworkProblem } from './network.ts';
import { subnetKey } from './subnets.ts';

/** The devices of one load, and what is wrong between them. */
export interface CheckedNetwork {
  readonly members: readonly Member[];
  readonly problems: ReadonlyMap<string, NetworkProblem[]>;
}

/** Finds what `checkNetwork` would, by looking only around what has changed since `previous`. */
export function recheckNetwork(
  members: readonly Member[],
  previous: CheckedNetwork | undefined,
): CheckedNetwork {
  const [before, now] = [new Set(previous?.members), new Set(members)];
  const changed = [
    ...members.filter((member) => !before.has(member)),
    ...[...before].filter((member) => !now.has(member)),
  ];
  if (!previous || changed.length >= members.length) {
    return { members, problems: checkNetwork(members) };
  }

  const sizes = subnetSizes([...members, ...changed]);
  const affected = sharingKeys(members, changed, sizes);
  const found = checkNetwork(sharingKeys(members, affected, sizes));
  const isAffected = new Set(affected);
  const problems = members.flatMap((member) => {
    const { name } = member.device;
    const own = (isAffected.has(member) ? found : previous.problems).get(name);
    return own ? [[name, own] as const] : [];
  });
  return { members, problems: new Map(problems) };
}

/** Devices also meet in a subnet that one of them holds, and the others have an address inside. */
function sharingKeys(
  members: readonly Member[],
  others: readonly Member[],
  sizes: Sizes,
): Member[] {
  const keys = new Set(others.flatMap((other) => [...indexOf(other).keys]));
  const around = new Set(others.flatMap((other) => [...widerKeysOf(other, sizes)]));
  for (const member of members) {
    for (const key of indexOf(member).keys) if (around.has(key)) keys.add(key);
  }
  const isKey = (key: number): boolean => keys.has(key);
  return members.filter(
    (member) => indexOf(member).keys.some(isKey) || widerKeysOf(member, sizes).some(isKey),
  );
}

/** Hashes take little memory, and two that collide only widen the look. */
interface Index {
  readonly keys: Int32Array;
  /** Its subnets' sizes, as `sizeOf` gives them. */
  readonly sizes: ReadonlySet<number>;
  /** The keys of the subnets around its own, for the sizes that were in use when last asked. */
  wider?: { readonly sizesId: string; readonly keys: Int32Array };
}

const indexes = new WeakMap<Member, Index>();

function indexOf(member: Member): Index {
  const index = indexes.get(member) ?? {
    keys: hashed(keysOf(member)),
    sizes: new Set(assignmentsOf(member).map(({ cidr, hostBits }) => sizeOf(cidr, hostBits))),
  };
  indexes.set(member, index);
  return index;
}

function hashed(keys: readonly string[]): Int32Array {
  return Int32Array.from(new Set(keys), (key) => crc32(key));
}

/** The number of host bits, negative for IPv6. */
function sizeOf(cidr: string, hostBits: number): number {
  return bitsOf(cidr) === 32 ? hostBits : -hostBits;
}

/** The sizes of subnet that the network uses. They are few, and seldom change. */
interface Sizes {
  readonly all: readonly number[];
  readonly id: string;
}

function subnetSizes(members: readonly Member[]): Sizes {
  const used = new Set(members.flatMap((member) => [...indexOf(member).sizes]));
  const all = [...used].toSorted((a, b) => a - b);
  return { all, id: all.join() };
}

function widerKeysOf(member: Member, { all, id }: Sizes): Int32Array {
  const index = indexOf(member);
  if (index.wider?.sizesId === id) return index.wider.keys;
  const keys = assignmentsOf(member).flatMap((each) =>
    all
      .map((size) => sizeOf(each.cidr, size))
      .filter((hostBits) => hostBits > each.hostBits)
      .map((hostBits) => subnetKey(each, hostBits)),
  );
  index.wider = { sizesId: id, keys: hashed(keys) };
  return index.wider.keys;
}
