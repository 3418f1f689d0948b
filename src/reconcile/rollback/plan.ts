import type { Device } from '../../intent/inventory.ts';
import { messageOf, NetkeelError } from '../../shared/errors.ts';
import { onceSaved } from '../device/ownership.ts';
import type { Job, DeviceRead } from '../device/work.ts';
import { NOT_READ } from '../fleet/check.ts';
import type { Context } from '../fleet/context.ts';
import type { DeviceEvent, Restored, RollbackTarget } from '../lifecycle/events.ts';
import { declaring } from '../lifecycle/facts.ts';
import { holdsOnRollback } from '../lifecycle/status.ts';
import type { Planned } from '../network/steps.ts';
import { checkSnapshot } from '../offline/offline-work.ts';
import type { DeviceReport } from '../report.ts';
import type { Candidate } from '../rollout/claims.ts';
import { recordAt } from '../state/branch.ts';
import { type DeviceRecord, intentFingerprint } from '../state/record.ts';
import type { Point } from './points.ts';

/** What a rollback would do to one device. */
export interface DevicePlan {
  readonly report: DeviceReport;
  readonly target: RollbackTarget;
  readonly version: string;
  readonly candidate?: Candidate | undefined;
  /** The plan of a device that cannot go now, which holds the rest of its step. */
  readonly absent?: Planned | undefined;
  /** What to record, if there is nothing to write now. */
  readonly event?: DeviceEvent | undefined;
}

export async function planRollback(
  context: Context,
  device: Device,
  target: RollbackTarget,
  { point, mayGo }: { point: () => Promise<Point>; mayGo: boolean },
): Promise<DevicePlan> {
  const { fleet, work } = context;
  const version = fleet.version(device.name);
  const blank = {
    ...fleet.report(device),
    reason: undefined,
    message: undefined,
    changes: [],
    diff: '',
    commands: [],
    holds: [],
    notes: [],
    warnings: [],
  };
  const delayed = (report: DeviceReport, isStuck: boolean): DevicePlan => {
    const event = { type: 'rollback_delayed', target, problem: report.message, isStuck } as const;
    const isOurs = mayGo && device.mode === 'enforce' && !fleet.foreignClaim(device.name);
    return { report, target, version, event: isOurs ? event : undefined };
  };

  let goal: Goal;
  try {
    goal = await goalOf(context, device, target, await point());
  } catch (error) {
    if (!(error instanceof NetkeelError)) throw error;
    const report = { ...blank, status: 'unknown', reason: 'error' } as const;
    return delayed({ ...report, message: messageOf(error) }, !error.retryable);
  }
  const { job, recorded } = goal;
  const read = mayGo ? await work.check(job) : NOT_READ;
  if (read.status !== 'reached') {
    const last = checkSnapshot(job, fleet.record(device));
    const absent = last.status === 'reached' ? { device, read: last } : undefined;
    return { ...delayed({ ...blank, ...read }, false), absent };
  }

  const { changes, diff, commands, notes } = read;
  const { state } = fleet.record(device);
  const guards = changes.length > 0 ? holdsOnRollback({ ...fleet.facts(device), read, state }) : [];
  const holds = [fleet.foreignClaim(device.name) ?? [], guards].flat();
  const report = { ...blank, changes, diff, commands, notes, holds };
  if (holds[0]) {
    const isLasting = holds.some(({ reason }) => reason !== 'locked');
    const held = delayed({ ...report, status: 'held', ...holds[0] }, isLasting);
    return { ...held, absent: { device, read } };
  }

  const restores = restoredBy(target, recorded, read);
  if (changes.length === 0) {
    const event = state.rollback && ({ type: 'rollback_ended', read, restores } as const);
    return { report: { ...report, status: 'in_sync' }, target, version, event };
  }
  const intent = intentFingerprint((fleet.read(device.name) ?? read).intent);
  return {
    report: { ...report, status: 'out_of_sync' },
    target,
    version,
    candidate: { kind: 'rollback', device, job, read, intent, rollback: { target, restores } },
  };
}

interface Goal {
  readonly job: Job;
  /** The device's record at the rollback point. */
  readonly recorded: DeviceRecord;
}

async function goalOf(
  { fleet, source }: Context,
  device: Device,
  { whole, base }: RollbackTarget,
  point: Point,
): Promise<Goal> {
  const { name, mode, platform } = device;
  const { isSetAside, state } = fleet.record(device);
  if (isSetAside) throw new NetkeelError('state_unusable', state.message ?? '');
  if (mode !== 'enforce') {
    throw new NetkeelError(
      'usage',
      `netkeel writes to no device in mode ${mode}. Set mode: enforce.`,
    );
  }
  const recorded = await recordAt(point.repository, point.commit, name);
  if (recorded?.snapshot === undefined || recorded.state.platform !== platform) {
    throw new NetkeelError('usage', 'The tag holds no configuration for its platform.');
  }

  const footprints = whole ? undefined : await footprintsSince(point, name);
  const job = { ...fleet.jobFor(device), rollback: { snapshot: recorded.snapshot, footprints } };
  if (base === undefined) return { job, recorded };
  const declared = (await source.at(base))?.inventory.devices.get(name);
  if (!declared) throw new NetkeelError('usage', `The commit ${base} can no longer be read.`);
  const onward = {
    device: declaring(device, declared),
    ownership: recorded.ownership,
    interrupted: undefined,
    rollback: { ...job.rollback, thenIntent: true },
  };
  return { job: { ...job, ...onward }, recorded };
}

async function footprintsSince({ repository, since }: Point, name: string): Promise<string[]> {
  const footprints: string[] = [];
  for (const { commit } of since.filter(({ devices }) => devices.has(name))) {
    const record = await recordAt(repository, commit, name);
    if (record?.isSetAside) throw new NetkeelError('state_unusable', record.state.message ?? '');
    footprints.push(record?.footprint ?? '');
  }
  return footprints;
}

function restoredBy(
  { base }: RollbackTarget,
  recorded: DeviceRecord,
  { intent }: DeviceRead,
): Restored {
  return base === undefined
    ? { ownership: onceSaved(recorded.ownership), revision: recorded.state.revision }
    : { ownership: { matched: intent, owned: intent.text }, revision: base };
}
