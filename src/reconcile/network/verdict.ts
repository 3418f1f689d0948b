import { hostOf, subnetOf, versionOf } from '../../shared/addresses.ts';
import { describePath, isIgnored, type Path } from './paths.ts';
import { type Ending, type Terrain, trace } from './trace.ts';

/** How many of the routes inside a target's subnet are followed as well. */
const MOST_INSIDE = 4;

/** One look at a step's paths. */
export interface Sighting {
  readonly terrain: Terrain;
  /** Every prefix that any device routes, by the subnet that it was asked about. */
  readonly routed: ReadonlyMap<string, ReadonlySet<string>>;
  readonly pings: ReadonlyMap<Path, boolean | null>;
  /** Whether a device that newly holds a target's subnet can reach the target on it. */
  readonly onLink: (device: string, path: Path) => boolean | undefined;
}

export interface PathResult {
  readonly path: Path;
  /** `unknown` did not work before, or cannot be seen now. */
  readonly result: 'passed' | 'failed' | 'unknown';
  readonly cause?: string | undefined;
  readonly hasFewerWays?: boolean | undefined;
}

/**
 * A changed device is drained if it passed on traffic to others' subnets, no longer does, and has no
 * such subnet itself. It may then lose its own paths, as long as those of all others hold.
 */
export function judgePaths(paths: readonly Path[], before: Sighting, now: Sighting): PathResult[] {
  const drained = { 4: drainedOf(4, paths, before, now), 6: drainedOf(6, paths, before, now) };
  return paths.map((path) => {
    const judged = judgePath(path, before, now);
    const isOwn = drained[versionOf(path.subnet)].some(
      (it) => it === path.witness || it === path.target?.device,
    );
    return isOwn && judged.result === 'failed' ? { path, result: 'unknown' } : judged;
  });
}

function drainedOf(
  version: 4 | 6,
  paths: readonly Path[],
  before: Sighting,
  now: Sighting,
): string[] {
  // Between loopbacks a leaf passes on traffic as well, so those tell nothing of a device's role.
  const toSubnets = paths.filter(
    ({ target, subnet }) => target && versionOf(subnet) === version && !isLoopback(subnet),
  );
  const waysIn = ({ terrain }: Sighting): Ending[] =>
    toSubnets.flatMap((path) => trace(path, path.subnet, terrain));
  const [was, is] = [waysIn(before), waysIn(now)];
  return now.terrain.changed.filter((device) => {
    const passes = ({ through = [] }: Ending): boolean => through.includes(device, 1);
    const arrives = (it: Ending): boolean =>
      it.kind === 'delivered' && it.device === device && it.through !== undefined;
    return was.some(passes) && !is.some(passes) && !was.some(arrives);
  });
}

function isLoopback(subnet: string): boolean {
  return subnetOf(hostOf(subnet)) === subnet;
}

/** Only what worked before counts, so filters and dead hosts raise no alarm. */
export function judgePath(path: Path, before: Sighting, now: Sighting): PathResult {
  const ping = now.pings.get(path);
  const prefixes = prefixesOf(path, now, before).filter((it) => !isIgnored(it, path.ignore));
  const traces = prefixes.map((prefix) => ({
    prefix,
    was: trace(path, prefix, before.terrain),
    is: trace(path, prefix, now.terrain),
  }));
  const [main] = traces;
  const pinged = before.pings.get(path) === true;

  for (const { prefix, was, is } of traces) {
    // A way out of the managed network shows nothing by itself: it may be a default route.
    const worked =
      was.some(({ kind }) => kind === 'delivered') ||
      (was.some(isOnward) && (pinged || !path.target));
    const answers = ping === true && prefix === main?.prefix;
    const wrong = worked ? wrongTurn(was, is, answers, (it) => now.onLink(it, path)) : undefined;
    const part = prefix === main?.prefix ? '' : `for ${prefix}, `;
    if (wrong) return { path, result: 'failed', cause: `${part}${wrong.text}` };
  }
  if (pinged && ping === false) {
    return { path, result: 'failed', cause: `a ping from ${path.source} gets no reply` };
  }

  const [had, has] = [ways(main?.was), ways(main?.is)];
  const isSeen = ping === true || has > 0 || (!path.target && main?.is.some(isOnward));
  return { path, result: isSeen ? 'passed' : 'unknown', hasFewerWays: has > 0 && has < had };
}

export function describeBreak({ path, cause }: PathResult): string {
  return `the path from ${describePath(path)} (${cause})`;
}

/** The target's address, its subnet, and the routes inside that, new ones first. */
export function prefixesOf(path: Path, now: Sighting, before: Sighting = now): string[] {
  if (!path.target) return [path.subnet];
  if (path.isResized) return [subnetOf(path.target.address)];
  const known = before.routed.get(path.subnet);
  const inside = [...(now.routed.get(path.subnet) ?? [])]
    .toSorted()
    .toSorted((one, other) => Number(known?.has(one)) - Number(known?.has(other)));
  return [...new Set([subnetOf(path.target.address), path.subnet, ...inside])].slice(
    0,
    2 + MOST_INSIDE,
  );
}

/** An ending that is new, and in the wrong place. */
function wrongTurn(
  was: readonly Ending[],
  is: readonly Ending[],
  answers: boolean,
  onLink: (device: string) => boolean | undefined,
): Ending | undefined {
  // What could not be seen before may have ended like this all along.
  const wasBlind = was.some(({ kind }) => kind === 'unknown');
  if (wasBlind && is.some((it) => it.kind === 'delivered' || isOnward(it))) return undefined;
  // A way through other people's routers is fine if that is how it went, or a ping shows that it works.
  const mayLeave = was.some(isOnward) || (answers && is.every(isOnward));
  return is
    .filter(({ text }) => !was.some((old) => old.text === text))
    .find(({ kind, device }) => {
      if (kind === 'stray') return onLink(device) !== true;
      return kind === 'lost' || (kind === 'exit' && !mayLeave);
    });
}

function isOnward({ kind }: Ending): boolean {
  return kind === 'exit' || kind === 'unknown';
}

function ways(endings: readonly Ending[] = []): number {
  return endings.filter(({ kind }) => kind === 'delivered').length;
}

/** A text that stays the same while the routes of these paths are still. */
export function routesSeen(paths: readonly Path[], sighting: Sighting): string {
  const endings = paths.map((path) =>
    prefixesOf(path, sighting).map((prefix) => trace(path, prefix, sighting.terrain)),
  );
  return JSON.stringify(endings);
}

/** Why a path does not work, where there is no earlier look to compare with. */
export function troubleWith(path: Path, sighting: Sighting): string | undefined {
  const [prefix = path.subnet] = prefixesOf(path, sighting);
  const endings = trace(path, prefix, sighting.terrain);
  const wrong = endings.find(({ kind }) => kind === 'lost' || kind === 'stray');
  const isSilent = sighting.pings.get(path) === false;
  return wrong?.text ?? (isSilent ? `a ping from ${path.source} gets no reply` : undefined);
}
