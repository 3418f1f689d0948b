import { diff3Merge } from 'node-diff3';
import type { Commit } from '../../git/repository.ts';
import { InvalidInventory } from '../../shared/problem.ts';
import { listed } from '../../shared/wording.ts';
import { checkSnapshot } from '../offline/offline-work.ts';
import type { Context } from '../fleet/context.ts';
import { aimFingerprint } from '../lifecycle/status.ts';
import type { Difference } from '../report.ts';
import { type Revision, revisionOf } from '../source/source.ts';
import { appliedChanges, findPoint } from './points.ts';

/** Past this many commits, a list of reverts is no longer advice that anyone could check. */
const MOST_COMMITS = 100;

/** Neither, if Git asks for nothing that the rollback took away. */
export interface Revert {
  /** Tried on a copy of the inventory: it applies cleanly, and leaves nothing to change. */
  readonly command?: string;
  /** Why no revert can make the rollback permanent. */
  readonly problem?: string;
}

type Files = ReadonlyMap<string, Uint8Array>;

export async function revertFor(context: Context, undone: readonly string[]): Promise<Revert> {
  const tip = context.fleet.revision;
  const applied = await lastAppliedCommit(context);
  if (!tip?.commit || applied === undefined || undone.length === 0) return {};
  const commits = await commitsToRevert(context, applied, undone);
  if (!commits) return { problem: 'The commits that brought the change are not on the branch.' };
  if (commits.length === 0) return {};

  const ids = listed(commits.map(({ id }) => id.slice(0, 7)));
  const after = await withReverted(context, tip, commits);
  if (typeof after === 'string') return { problem: `Reverting ${ids} ${after}.` };
  const left = devicesLeftToChange(context, tip, after, await context.source.at(applied), undone);
  if (left.length > 0) {
    return { problem: `Reverting ${ids} would leave a plan for ${listed(left)}.` };
  }

  const mainline = commits.some(({ parents }) => parents.length > 1) ? '-m 1 ' : '';
  return { command: `git revert ${mainline}${commits.map(({ id }) => id).join(' ')}` };
}

async function lastAppliedCommit({ store }: Context): Promise<string | undefined> {
  for await (const tag of appliedChanges(store)) return (await findPoint(store, tag)).source;
  return undefined;
}

/**
 * The commits, newest first, that ask for something which the rolled-back devices do not hold. One
 * that only adopted what they hold stays. Undefined if the branch no longer shows them.
 */
async function commitsToRevert(
  context: Context,
  applied: string,
  undone: readonly string[],
): Promise<Commit[] | undefined> {
  const { source } = context;
  const commits: Commit[] = [];
  // What an invalid commit did cannot be told, so it goes with the valid one after it.
  let run: Commit[] = [];
  let asked: Set<string> | undefined;
  let seen = 0;
  for await (const commit of source.log()) {
    if (++seen > MOST_COMMITS) return undefined;
    if (commit.id === applied) asked = askedAt(context, await source.at(applied), undone);
    if (!asked) continue;
    if (asked.size === 0) return commits;

    run.push(commit);
    const [parent] = commit.parents;
    const before = parent === undefined ? undefined : await source.at(parent);
    if (parent !== undefined && !before) continue;
    const earlier = askedAt(context, before, undone);
    if ([...asked].some((aim) => !earlier.has(aim))) commits.push(...run);
    [asked, run] = [earlier, []];
  }
  return asked?.size === 0 ? commits : undefined;
}

/** The changes that a revision would bring to these devices, as they are now. */
function askedAt(
  context: Context,
  revision: Revision | undefined,
  names: readonly string[],
): Set<string> {
  return new Set(
    names.flatMap((name) =>
      planOf(context, revision, name)
        .filter(({ cause }) => cause === 'git')
        .map((change) => `${name} ${aimFingerprint(change)}`),
    ),
  );
}

function planOf(
  { fleet, store }: Context,
  revision: Revision | undefined,
  name: string,
): readonly Difference[] {
  const device = revision?.inventory.devices.get(name);
  if (!revision || device?.mode !== 'enforce') return [];
  const job = { ...fleet.jobFor(device), modules: revision.inventory.modules };
  const result = checkSnapshot(job, store.get(name));
  return result.status === 'reached' ? result.changes : [];
}

/** What differs for other reasons, such as drift or a commit that has yet to go out, does not count. */
function devicesLeftToChange(
  context: Context,
  tip: Revision,
  after: Revision,
  applied: Revision | undefined,
  undone: readonly string[],
): string[] {
  const rolledBack = askedAt(context, applied, undone);
  return [...after.inventory.devices.keys()].filter((name) => {
    if (after.declarationOf(name) === tip.declarationOf(name) && !undone.includes(name)) {
      return false;
    }
    const known = new Set(planOf(context, tip, name).map(aimFingerprint));
    return planOf(context, after, name)
      .map(aimFingerprint)
      .some((aim) => !known.has(aim) || rolledBack.has(`${name} ${aim}`));
  });
}

/** The inventory as `git revert` would leave it, or what goes wrong. */
async function withReverted(
  { source }: Context,
  tip: Revision,
  commits: readonly Commit[],
): Promise<Revision | string> {
  const files = new Map(tip.files.files);
  const filesAt = async (id: string | undefined): Promise<Files> =>
    (id === undefined ? undefined : await source.filesAt(id)) ?? new Map();
  for (const { id, parents } of commits) {
    const [from, to] = [await filesAt(id), await filesAt(parents[0])];
    for (const path of new Set([...from.keys(), ...to.keys()])) {
      const merged = merge(files.get(path), from.get(path), to.get(path));
      if (merged === 'conflict') {
        return `conflicts with a later commit in ${tip.files.prefix}${path}`;
      }
      if (merged) files.set(path, merged);
      else files.delete(path);
    }
  }
  try {
    return revisionOf(tip.path, files, tip);
  } catch (error) {
    if (error instanceof InvalidInventory) return 'would make the inventory invalid';
    throw error;
  }
}

/** A three-way merge of one file, as Git makes it. Undefined is a file that does not exist. */
function merge(
  ...versions: [
    ours: Uint8Array | undefined,
    base: Uint8Array | undefined,
    theirs: Uint8Array | undefined,
  ]
): Uint8Array | 'conflict' | undefined {
  const [ours, base, theirs] = versions.map((it) => it && Buffer.from(it).toString('latin1'));
  if (base === theirs || ours === theirs) return versions[0];
  if (ours === base) return versions[2];
  if (ours === undefined || base === undefined || theirs === undefined) return 'conflict';

  const lines = (text: string): string[] => text.split(/(?<=\n)/);
  const regions = diff3Merge(lines(ours), lines(base), lines(theirs));
  if (regions.some(({ conflict }) => conflict)) return 'conflict';
  return Buffer.from(regions.flatMap(({ ok = [] }) => ok).join(''), 'latin1');
}
