import { isInside, lengthOf, parseAddress, versionOf } from '../../shared/addresses.ts';
import type { Maps } from './far-ends.ts';
import { type Holding, isLinkLocal, type NetworkMap } from './map.ts';

/** What one step may ask, whatever the size of the network. */
export const BUDGET = {
  changed: 8,
  neighbors: 4,
  further: 2,
  targets: 16,
  pings: 64,
  logins: 8,
  /** Routing tables, each of one device in one VRF. */
  tables: 24,
} as const;

const DEFAULT_ROUTES = ['0.0.0.0/0', '::/0'];
const ADDRESS = /[\da-f]*[.:][\da-f.:]+/gi;

/** The way from a witness to a subnet, and to a device's address in it if it is no default route. */
export interface Path {
  readonly witness: string;
  readonly vrf: string | undefined;
  readonly subnet: string;
  readonly target?: Holding | undefined;
  /** The witness's own address to ping from. None if this path is not pinged. */
  readonly source?: string | undefined;
  /** The target keeps its address under another mask, so only that address has to stay in reach. */
  readonly isResized?: boolean | undefined;
  /** What may be lost on this path, by the word of a changed device, its witness or its target. */
  readonly ignore: readonly string[];
}

/** What is to be looked at around one step. */
export interface Scope {
  readonly witnesses: readonly string[];
  readonly paths: readonly Path[];
  /** The unchanged devices that netkeel must still be able to log in to. */
  readonly logins: readonly string[];
}

export interface ScopeInput {
  readonly changed: readonly string[];
  /** The step's differences as text, whose addresses say where to look first. */
  readonly diff: string;
  readonly maps: Pick<Maps, 'live' | 'meant'>;
  /** The prefixes whose loss a device's files say is meant. */
  readonly ignoredBy: (device: string) => readonly string[];
  readonly answers: (device: string) => boolean;
  readonly isWitness: (device: string) => boolean;
  /** The address at which netkeel reaches a device. */
  readonly loginAddress: (device: string) => string | undefined;
}

/** Samples witnesses and targets to the budget, the nearest to the change first. */
export function scopeOf(input: ScopeInput): Scope {
  const { changed, maps, answers, isWitness } = input;
  const { live } = maps;
  const isOther = (device: string): boolean => !changed.includes(device) && answers(device);
  const near = inTurn(changed.map((device) => live.neighbors(device))).filter(isOther);
  const neighbors = spread(near.filter(isWitness), BUDGET.neighbors);
  const second = inTurn(neighbors.map((device) => spread(live.neighbors(device), BUDGET.targets)));
  const far = [...new Set([...second, ...spread(live.names, BUDGET.targets)])].filter(
    (device) => isOther(device) && !neighbors.includes(device),
  );

  const targetsOf = (device: string): Holding[] =>
    spread(
      live.holdingsOf(device).filter((it) => isTarget(it, input)),
      BUDGET.targets,
    );
  const mentioned = (input.diff.match(ADDRESS) ?? [])
    .filter((word) => parseAddress(word))
    .slice(0, BUDGET.targets)
    .flatMap((address) =>
      live
        .covering(address)
        .filter((it) => isTarget(it, input))
        .slice(0, 2),
    );
  const pools = [changed, neighbors, far].map((devices) => inTurn(devices.map(targetsOf)));
  const targets = inTurn([mentioned, ...pools]).slice(0, BUDGET.targets);

  const hasAddress = (device: string): boolean => targetsOf(device).length > 0;
  const witnesses = [
    ...spread(changed.filter(isWitness), BUDGET.changed),
    ...neighbors,
    ...far.filter((it) => isWitness(it) && hasAddress(it)).slice(0, BUDGET.further),
  ];
  const paths = inTurn(witnesses.map((witness) => pathsFrom(witness, targets, input)));
  const pinged = new Set(paths.filter(({ source }) => source).slice(0, BUDGET.pings));
  const owners = targets.map(({ device }) => device);
  const logins = new Set(
    [...witnesses, ...inTurn([spread(near, BUDGET.logins), owners])].filter(isOther),
  );
  return {
    witnesses,
    paths: paths.map((path) => (pinged.has(path) ? path : { ...path, source: undefined })),
    logins: [...logins].slice(0, BUDGET.logins),
  };
}

export function describePath({ witness, subnet, vrf, target }: Path): string {
  const goal = target ? `${target.address} on ${target.device}` : `its default route ${subnet}`;
  return `${witness} to ${goal}${vrf === undefined ? '' : ` in VRF ${vrf}`}`;
}

/** A default route stands for itself alone, or ignoring it would turn all paths off. */
export function isIgnored(prefix: string, ignore: readonly string[]): boolean {
  return ignore.some((it) => (lengthOf(it) === 0 ? it === prefix : isInside(prefix, it)));
}

function pathsFrom(witness: string, targets: readonly Holding[], input: ScopeInput): Path[] {
  const { live } = input.maps;
  const own = live.holdingsOf(witness);
  const sources = own
    .filter((it) => isTarget(it, input) && !isShared(it, live))
    // An answer to a management address may come back by another network than the users' traffic.
    .toSorted(
      (one, other) => Number(isManagement(one, input)) - Number(isManagement(other, input)),
    );
  const toTargets = targets.flatMap((target): Path | [] => {
    const { vrf } = target.port;
    const isInVrf = vrf === undefined || own.some(({ port }) => port.vrf === vrf);
    const ignore = ignoredOn([witness, target.device], input);
    if (target.device === witness || !isInVrf || isIgnored(target.subnet, ignore)) return [];
    const usable = sources
      .filter((it) => it.port.vrf === vrf && versionOf(it.address) === versionOf(target.address))
      .filter((it) => !isIgnored(it.subnet, ignore));
    const from = usable.find(({ subnet }) => subnet === target.subnet) ?? usable[0];
    const source = isShared(target, live) ? undefined : from?.address;
    const isResized = !meantFor(target, input).some(({ subnet }) => subnet === target.subnet);
    return { witness, vrf, subnet: target.subnet, target, source, isResized, ignore };
  });

  const vrfs = new Set([undefined, ...toTargets.map(({ vrf }) => vrf)]);
  const versions = new Set([4, ...own.map(({ address }) => versionOf(address))]);
  const ignore = ignoredOn([witness], input);
  const defaults = DEFAULT_ROUTES.filter(
    (it) => versions.has(versionOf(it)) && !isIgnored(it, ignore),
  );
  return [
    ...toTargets,
    ...[...vrfs].flatMap((vrf) => defaults.map((subnet) => ({ witness, vrf, subnet, ignore }))),
  ];
}

/** An address that is not on a link, and that its owner is still meant to hold afterwards. */
function isTarget(holding: Holding, input: ScopeInput): boolean {
  const { device, address, subnet, port } = holding;
  const ignore = ignoredOn([device], input);
  const hostBits = (versionOf(subnet) === 4 ? 32 : 128) - lengthOf(subnet);
  if (hostBits === 1 || hostBits === 2 || isLinkLocal(address) || isIgnored(subnet, ignore)) {
    return false;
  }
  const { live, meant } = input.maps;
  // A wider subnet between two devices can be a link too, which is gone once either end is.
  const [ends, endsLeft] = [live, meant].map((map) => map.onSubnet(subnet, port.vrf).length);
  if (ends === 2 && endsLeft === 1) return false;
  return meantFor(holding, input).length > 0;
}

function meantFor({ device, address, port }: Holding, { maps }: ScopeInput): Holding[] {
  return maps.meant
    .holdingsOf(device)
    .filter((it) => it.address === address && it.port.vrf === port.vrf);
}

function ignoredOn(devices: readonly string[], { changed, ignoredBy }: ScopeInput): string[] {
  return [...changed, ...devices].flatMap(ignoredBy);
}

function isShared({ address, port }: Holding, map: NetworkMap): boolean {
  return new Set(map.holders(address, port.vrf).map(({ device }) => device)).size > 1;
}

function isManagement({ device, address }: Holding, { loginAddress }: ScopeInput): boolean {
  return loginAddress(device) === address;
}

/** The first of each list, then the second of each, and so on, without repeats. */
function inTurn<Item>(lists: readonly (readonly Item[])[]): Item[] {
  const longest = Math.max(0, ...lists.map(({ length }) => length));
  const turns = Array.from({ length: longest }, (_none, at) =>
    lists.flatMap((list) => list.slice(at, at + 1)),
  );
  return [...new Set(turns.flat())];
}

/** At most so many items, evenly apart. */
export function spread<Item>(items: readonly Item[], most: number): Item[] {
  const count = Math.min(items.length, most);
  return Array.from({ length: count }, (_none, at) =>
    Math.floor((at * items.length) / count),
  ).flatMap((at) => items.slice(at, at + 1));
}
