import pLimit from 'p-limit';
import type { Device } from '../../intent/inventory.ts';
import { messageOf, NetkeelError } from '../../shared/errors.ts';
import { listed } from '../../shared/wording.ts';
import { checkDevice } from '../fleet/check.ts';
import type { Context } from '../fleet/context.ts';
import type { RollbackTarget } from '../lifecycle/events.ts';
import { stepsOf } from '../network/steps.ts';
import type { DeviceReport } from '../report.ts';
import { rollOut, type RolloutResult } from '../rollout/rollout.ts';
import { membersOf } from '../rollout/waves.ts';
import { type DevicePlan, planRollback } from './plan.ts';
import { findPoint, type Point } from './points.ts';
import { findTargets } from './targets.ts';

export interface RollbackRequest {
  /** A tag's name, with or without `rollback/`, or `last`. */
  readonly tag: string;
  /** All of the tag's devices, if not given. */
  readonly devices?: readonly string[] | undefined;
  readonly whole?: boolean | undefined;
  readonly dryRun?: boolean | undefined;
}

export interface RollbackResult {
  readonly to: string;
  /** The source commit that the tag's rollout brought. */
  readonly commit: string;
  readonly kind: string;
  /** This rollback's own rollback point, if it wrote anything. */
  readonly tag: string | undefined;
  /** `changes` are the rollback's own. One that was carried out is `held: rolled_back`. */
  readonly devices: readonly DeviceReport[];
}

const NOT_ITS_TURN =
  'The device moved or was busy, another of its step cannot go, or the rollback stopped before its turn.';

/** Puts devices back as a tag recorded them, as a rollout like any other, and holds them there. */
export async function rollBack(
  context: Context,
  { tag, devices: only, whole, dryRun }: RollbackRequest,
): Promise<RollbackResult> {
  const { point, byDevice } = await findTargets(context, tag);
  const chosen = [...byDevice].filter(([name]) => only?.includes(name) ?? true);
  if (chosen.length === 0) {
    throw new NetkeelError(
      'usage',
      `${point.name} covers none of those devices, only ${listed([...byDevice.keys()], 10)}.`,
    );
  }
  const targets = chosen.map(([name, target]) => [name, { ...target, whole }] as const);
  const plans = await planAll(context, new Map(targets));
  const { reports, result } = dryRun
    ? { reports: plans.map(({ report }) => report), result: undefined }
    : await carryOut(context, plans);
  if (result && 'gitError' in result) throw result.gitError;
  return {
    to: point.name,
    commit: point.source,
    kind: point.kind,
    tag: result?.tag,
    devices: reports,
  };
}

/** Goes on with the rollbacks that a failure asked for, or that could not be done when they were. */
export async function finishRollbacks(context: Context, names: readonly string[]): Promise<void> {
  const { fleet, store, stopping } = context;
  if (names.length === 0 || stopping.aborted) return;
  // All that are due are planned, since some may have to go back in one step.
  const due = fleet.names().flatMap((name) => {
    const rollback = store.get(name)?.state.rollback;
    return rollback && !fleet.isLocked(name) ? [{ name, ...rollback }] : [];
  });
  const targets = new Map(due.map(({ name, to, whole, base }) => [name, { to, whole, base }]));
  const stuck = new Set(due.filter((it) => it.stuck).map(({ name }) => name));
  const plans = await planAll(context, targets, (name) => fleet.decide(name) === 'rollback');
  // One that is stuck is still read: a write whose end was never seen may have landed.
  await carryOut(
    context,
    plans.filter(({ report }) => !stuck.has(report.name) || report.status === 'in_sync'),
  );
}

function planAll(
  context: Context,
  targets: ReadonlyMap<string, RollbackTarget>,
  mayGo = (_name: string): boolean => true,
): Promise<DevicePlan[]> {
  const { fleet, store, concurrency } = context;
  const points = new Map<string, Promise<Point>>();
  const pointOf = ({ to }: RollbackTarget): Promise<Point> => {
    const point = points.get(to) ?? findPoint(store, to);
    points.set(to, point);
    return point;
  };
  const wanted = [...targets].flatMap(([name, target]): [Device, RollbackTarget][] => {
    const device = fleet.device(name);
    return device ? [[device, target]] : [];
  });
  return pLimit(concurrency).map(wanted, ([device, target]) =>
    planRollback(context, device, target, {
      point: () => pointOf(target),
      mayGo: mayGo(device.name),
    }),
  );
}

async function carryOut(
  context: Context,
  plans: readonly DevicePlan[],
): Promise<{ reports: DeviceReport[]; result: RolloutResult }> {
  const { fleet, concurrency } = context;
  const current = plans.filter(({ report, version }) => fleet.version(report.name) === version);
  // What cannot go now is recorded with the rollback point, in case this instance dies.
  for (const { report, event } of current) if (event) fleet.apply(report.name, event);
  const candidates = current.flatMap(({ candidate }) => candidate ?? []);
  const absent = new Set(plans.flatMap((plan) => plan.absent ?? []));
  const steps = stepsOf(
    [...candidates, ...absent],
    () => fleet.wiring.map(candidates),
    fleet.inventory.policy,
  );
  const waiting = new Set(
    membersOf(steps.filter(({ members }) => members.some((it) => absent.has(it)))),
  );
  const result = await rollOut(
    context,
    'rollback',
    candidates.filter((it) => !waiting.has(it)),
  );

  const reports = plans.map((plan) =>
    plan.candidate ? conclude(context, plan, result) : plan.report,
  );
  // This adds to each record what Git would redo. It is part of the write, so a stop waits for it.
  const moved = plans.map(({ report }) => report.name).filter((name) => fleet.isStale(name));
  await pLimit(concurrency).map(moved, (name) => checkDevice(context, name));
  return { reports, result };
}

/** Says how a device's rollback ended, and records one that never had its turn. */
function conclude(
  { fleet, store }: Context,
  { report, target }: DevicePlan,
  result: RolloutResult,
): DeviceReport {
  const { name } = report;
  const { to } = target;
  const outcome = result.outcomes?.get(name);
  if (outcome?.result === 'applied' && store.get(name)?.state.last_change !== result.tag) {
    const message = `Rolled back to ${to}, but not held there: its record on ${store.branch} was overwritten meanwhile, so the next pass may redo the change. Revert the change in Git now.`;
    return { ...report, message };
  }
  if (outcome?.result === 'applied') {
    const notes = [...new Set([...report.notes, ...(outcome.notes ?? [])])];
    const message = `Rolled back to ${to}.`;
    return { ...report, status: 'held', reason: 'rolled_back', message, notes };
  }
  if (outcome?.result === 'failed') {
    return { ...report, status: 'failed', reason: outcome.reason, message: outcome.message };
  }

  const failed = [...(result.outcomes ?? [])].flatMap(([other, ending]) =>
    ending.result === 'failed' && !ending.isCleared ? other : [],
  );
  const isStuck = failed.length > 0;
  const cause = 'gitError' in result ? messageOf(result.gitError) : NOT_ITS_TURN;
  const problem = isStuck ? `The rollback stopped at ${listed(failed)}, where it failed.` : cause;
  const isOurs = !fleet.foreignClaim(name) && !fleet.locks.changing(name);
  if (isOurs) fleet.apply(name, { type: 'rollback_delayed', target, problem, isStuck });
  const isDue = store.get(name)?.state.rollback && !isStuck;
  const next = isDue ? 'The next pass finishes it.' : 'Run it again.';
  return { ...report, message: `Not rolled back. ${problem} ${next}` };
}
