import type { DeviceRead } from '../device/work.ts';
import type { Reason } from '../report.ts';
import type { DeviceRecord } from '../state/record.ts';
import { isWaiting } from './backoff.ts';
import { currentRead, type Facts, kindOf } from './facts.ts';
import { conditionsOn } from './status.ts';

/** `keep_approved` looks for drift from the intent last approved, while a newer one waits. */
export type Action = 'change' | 'correction' | 'rollback' | 'keep_approved' | 'save';

/** What is to be done with a device now, if anything. */
export function decide(record: DeviceRecord, facts: Facts): Action | undefined {
  const { state } = record;
  const read = currentRead(record, facts);
  if (!read || facts.device.mode !== 'enforce' || state.claim) return undefined;
  if (state.rollback) return isWaiting(state.backoff, facts.now) ? undefined : 'rollback';

  const obstacles = obstaclesTo(read, record, facts);
  if (read.changes.length > 0 && obstacles.length === 0) return kindOf(read);
  if (obstacles.includes('approval') && !facts.pause && !state.failure) return 'keep_approved';
  // Saving anything else would make a hand edit, or half a change, outlive a restart.
  const isAsMeant = read.changes.length === 0 || state.rolled_back !== undefined;
  return state.unsaved && isAsMeant && !facts.pause ? 'save' : undefined;
}

/** What keeps a plan from going out. Git's trouble is none: only a try shows that it has ended. */
export function obstaclesTo(read: DeviceRead, { state }: DeviceRecord, facts: Facts): Reason[] {
  return conditionsOn({ ...facts, gitTrouble: undefined, state, read }).map(({ reason }) => reason);
}
