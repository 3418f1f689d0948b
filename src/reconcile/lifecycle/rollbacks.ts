import { oneLine, sentence } from '../../shared/wording.ts';
import type { DeviceRead } from '../device/work.ts';
import type { DeviceRecord } from '../state/record.ts';
import { withState } from './edit.ts';
import type { Restored, RollbackDelayed } from './events.ts';
import { configFingerprint, type Facts } from './facts.ts';
import { rolledBackMessage } from './messages.ts';

/** A rollback that is not done stays in the record, so that any instance sees it and finishes it. */
export function delayRollback(
  record: DeviceRecord,
  { target, problem, isStuck }: Omit<RollbackDelayed, 'type'>,
  { device }: Facts,
): DeviceRecord {
  const due = record.state.rollback?.to === target.to ? record.state.rollback : undefined;
  // The words of an error can vary from try to try, and that is not worth a commit.
  const isOldNews = due?.problem !== undefined && (due.stuck !== undefined || !isStuck);
  const stuck = isStuck ? configFingerprint(device) : undefined;
  const rollback = isOldNews ? { ...due, ...target } : { ...due, ...target, problem, stuck };
  return withState(record, { rollback });
}

/** netkeel owns again what it owned then, so that a revert in Git removes nothing else. */
export function afterRollback(
  record: DeviceRecord,
  { read, restores }: { read: DeviceRead; restores: Restored },
  { device }: Facts,
): DeviceRecord {
  const { to = '', effects = [] } = record.state.rollback ?? {};
  const note = oneLine(read.notes.map(sentence).join(' '), 1000) || undefined;
  const rolled_back = { to, effects, narrowed: false, note };
  // A check follows and adds the plan, but netkeel can die between the two.
  const held = withState(record, {
    status: 'held',
    reason: 'rolled_back',
    message: rolledBackMessage(device.name, rolled_back),
    rolled_back,
    rollback: undefined,
    revision: restores.revision,
  });
  // What was kept since then must not become netkeel's to remove again.
  const ownership = { ...restores.ownership, kept: record.ownership.kept };
  return { ...held, ownership, check: undefined };
}
