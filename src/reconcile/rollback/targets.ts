import { NetkeelError } from '../../shared/errors.ts';
import type { Context } from '../fleet/context.ts';
import type { RollbackTarget } from '../lifecycle/events.ts';
import { configFingerprint } from '../lifecycle/facts.ts';
import type { Revision } from '../source/source.ts';
import { recordAt } from '../state/branch.ts';
import { history } from '../state/history.ts';
import { TAG_PREFIX } from '../state/tags.ts';
import { appliedChanges, findPoint, type Point } from './points.ts';

/** Holds that say nothing against a plan. */
const MERE_WAIT = /^(?:locked|window|paused|git_unavailable)\b/;
const MOST_COMMITS = 100;

/** Where a rollback takes each device, and the point that stands for them all. */
export interface Targets {
  readonly point: Point;
  readonly byDevice: ReadonlyMap<string, RollbackTarget>;
}

/** `wanted` is a tag's name, with or without `rollback/`, or `last`. */
export async function findTargets(context: Context, wanted: string): Promise<Targets> {
  if (wanted === 'last') return lastCommit(context);
  const point = await findPoint(context.store, wanted.replace(/^(?:rollback\/)?/, 'rollback/'));
  return { point, byDevice: new Map(point.devices.map((name) => [name, { to: point.name }])) };
}

async function lastCommit(context: Context): Promise<Targets> {
  const { points, previous } = await lastPoints(context);
  const [newest, first] = [points[0], points.at(-1)];
  if (!newest || !first) {
    throw new NetkeelError(
      'usage',
      'netkeel has not changed a device yet, so there is nothing to roll back.',
    );
  }
  // The points are newest first, so each device ends with the first of its tags.
  const pointOf = new Map(points.flatMap((it) => it.devices.map((name) => [name, it] as const)));
  const names = [...pointOf.keys()].toSorted();
  const late = previous ? await lateFor(context, previous, first, names) : [];
  const byDevice = new Map(
    names.map((name) => {
      const base = late.includes(name) ? previous?.source : undefined;
      return [name, { to: (pointOf.get(name) ?? first).name, base }];
    }),
  );
  return { point: { ...first, source: newest.source }, byDevice };
}

/**
 * Every tag under which the newest commit went out, since a restart, an outage or a late device
 * splits a rollout. A commit that changes none of their devices does not end the search.
 */
async function lastPoints({
  store,
  source,
}: Context): Promise<{ points: Point[]; previous?: Point }> {
  const points: Point[] = [];
  for await (const tag of appliedChanges(store)) {
    const [newest] = points;
    // The tags of older changes may have been pruned.
    if (newest && !store.refs.has(TAG_PREFIX + tag)) break;
    const point = await findPoint(store, tag);
    if (newest && point.source !== points.at(-1)?.source) {
      const [then, now] = [await source.at(point.source), await source.at(newest.source)];
      const names = points.flatMap(({ devices }) => devices);
      if (names.some((name) => differs(then, now, name))) return { points, previous: point };
    }
    points.push(point);
  }
  return { points };
}

/**
 * The devices that got the previous commit only together with the last one, and so keep it. That is
 * safe only if it was sound where it went, and nothing but time kept it from them.
 */
async function lateFor(
  context: Context,
  previous: Point,
  first: Point,
  names: readonly string[],
): Promise<string[]> {
  const doubted = await doubtedBetween(context, previous, first);
  if (doubted === 'all') return [];
  const commits = await commitsBetween(context, previous.source, first.source, names);
  const then = await context.source.at(previous.source);
  const late: string[] = [];
  for (const name of names.filter((it) => !doubted.has(it) && (commits?.get(it) ?? 2) < 2)) {
    const atPrevious = await recordAt(previous.repository, previous.commit, name);
    const atFirst = await recordAt(first.repository, first.commit, name);
    const { status, reason = '' } = atPrevious?.state ?? {};
    const wasHeld = status === 'failed' || (status === 'held' && !MERE_WAIT.test(reason));
    const hasMissed = atFirst?.state.revision === atPrevious?.state.revision;
    if (!wasHeld && hasMissed && then?.inventory.devices.get(name)?.mode === 'enforce') {
      late.push(name);
    }
  }
  return late;
}

/** The devices that a guard held between two points; all, after a failure or a rollback. */
async function doubtedBetween(
  { store }: Context,
  from: Point,
  to: Point,
): Promise<Set<string> | 'all'> {
  const doubted = new Set<string>();
  let isBetween = false;
  for await (const { commit, rollout, entries } of history(store)) {
    if (commit === from.commit) break;
    isBetween ||= commit === to.commit;
    if (!isBetween) continue;
    if (rollout?.kind === 'rollback' || entries.some(({ event }) => event === 'failed')) {
      return 'all';
    }
    for (const { device, event, text } of entries) {
      if (event === 'held' && !MERE_WAIT.test(text)) doubted.add(device);
    }
  }
  return doubted;
}

/** How many commits after `from` changed each device. Undefined if `from` is no recent ancestor. */
async function commitsBetween(
  { source }: Context,
  from: string,
  to: string,
  names: readonly string[],
): Promise<Map<string, number> | undefined> {
  const counts = new Map(names.map((name) => [name, 0]));
  let seen = 0;
  for await (const {
    id,
    parents: [parent],
  } of source.log(to)) {
    if (id === from) return counts;
    if (parent === undefined || ++seen > MOST_COMMITS) break;
    const [after, before] = [await source.at(id), await source.at(parent)];
    for (const [name, count] of counts) {
      counts.set(name, count + Number(differs(before, after, name)));
    }
  }
  return undefined;
}

/** A commit that cannot be read counts as different. */
function differs(one: Revision | undefined, other: Revision | undefined, name: string): boolean {
  if (!one || !other) return true;
  const [mine, theirs] = [one, other].map(({ inventory }) => inventory.devices.get(name));
  if (!mine || !theirs || mine === theirs) return mine !== theirs;
  return mine.mode !== theirs.mode || configFingerprint(mine) !== configFingerprint(theirs);
}
