import { RULES } from '../../shared/package.ts';
import { checkSnapshot } from '../offline/offline-work.ts';
import type { CheckResult, Job } from '../device/work.ts';
import { aimFingerprint } from '../lifecycle/status.ts';
import type { Context } from './context.ts';

/**
 * The differences that an upgrade alone brings to light. This version repeats the last check of the
 * one before it, on the same commit and the same snapshot: what it finds besides is its own doing.
 */
export async function mendedByUpgrade(
  { store, source }: Context,
  job: Job,
  result: CheckResult,
): Promise<string[]> {
  const record = store.get(job.device.name);
  const hasPlan = result.status === 'reached' && result.changes.length > 0;
  if (!hasPlan || record?.state.mode !== 'enforce' || record.state.rules === RULES) return [];

  // A device that could not be read may have missed the commits since its last change.
  const wasRead = record.state.status !== 'unreachable' && record.state.status !== 'unknown';
  const commit = wasRead ? store.upgradedFrom : record.state.revision;
  const inventory = commit === undefined ? undefined : (await source.at(commit))?.inventory;
  const device = inventory?.devices.get(job.device.name);
  if (!inventory || !device) return [];

  const { modules } = inventory;
  const replay = checkSnapshot({ ...job, device, modules, schema: result.schema }, record);
  if (replay.status !== 'reached') return [];
  const known = new Set(record.changes.map(aimFingerprint));
  return replay.changes.map(aimFingerprint).filter((aim) => !known.has(aim));
}
