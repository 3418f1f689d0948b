import type { DeviceRecord } from '../state/record.ts';
import type { DeviceEvent } from './events.ts';

/** Where two instances write one record, the first wins. A new check makes up for all but these. */
export function mustNotBeLost({ type }: DeviceEvent): boolean {
  return ['rollout_stopped', 'relapsed', 'doubted', 'rollback_delayed'].includes(type);
}

/** Whether an event that was applied to our record is as true of the one that won. */
export function stillApplies(
  { type }: DeviceEvent,
  ours: DeviceRecord | undefined,
  theirs: DeviceRecord | undefined,
): boolean {
  if (!theirs || theirs.state.claim) return false;
  return type === 'rollout_stopped' || theirs.state.last_change === ours?.state.last_change;
}
