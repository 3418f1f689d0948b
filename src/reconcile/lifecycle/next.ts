import { onceSaved, withRemovalsDated } from '../device/ownership.ts';
import type { Allowance } from '../state/device-state.ts';
import { type DeviceRecord, planFingerprint } from '../state/record.ts';
import { ENDED_BY_RESUME } from './conditions.ts';
import { NO_TRIES, recordFor, withoutClaim, withState } from './edit.ts';
import type { DeviceEvent } from './events.ts';
import { configFingerprint, type Facts, isGated } from './facts.ts';
import { afterRead } from './reads.ts';
import { afterRollback, delayRollback } from './rollbacks.ts';
import { withStatus } from './status.ts';
import { afterClaim, afterRelapse, afterWrite } from './writes.ts';

/** A device's record after an event, with the status that follows. The only writer of records. */
export function next(
  stored: DeviceRecord | undefined,
  event: DeviceEvent,
  facts: Facts,
): DeviceRecord {
  if (stored?.isSetAside) return { ...stored, check: { declaration: facts.declaration } };
  const record = after(recordFor(facts.device, stored), event, facts);
  const gated = record.state.gated || isGated(facts.device, facts.policy) || undefined;
  const judged = withStatus(withState(record, { gated }), facts);
  return { ...judged, ownership: withRemovalsDated(judged.ownership, facts.now) };
}

function after(record: DeviceRecord, event: DeviceEvent, facts: Facts): DeviceRecord {
  const { claim, stopped_by = [], rollback, save_error, gated } = record.state;
  switch (event.type) {
    case 'read':
      return afterRead(record, event, facts);
    case 'reviewed':
      return record;
    case 'claimed':
      return afterClaim(record, event, facts);
    case 'wave_began':
      return withState(record, { claim: claim && { ...claim, until: event.until, writing: true } });
    case 'released':
      return withoutClaim(record);
    case 'write_ended':
      return afterWrite(record, event, facts);
    case 'relapsed':
      return afterRelapse(record, event, facts);
    case 'doubted':
      return withState(record, { in_doubt: event.kind });
    case 'rollout_stopped':
      return withState(record, { stopped_by: [...new Set([...stopped_by, ...event.by])] });
    case 'save_ended':
      // The words of an error can vary from try to try, and that is not worth a commit.
      if (event.problem) return withState(record, { save_error: save_error ?? event.problem });
      return {
        ...withState(record, { unsaved: undefined, save_error: undefined }),
        ownership: onceSaved(record.ownership),
      };
    case 'rollback_delayed':
      return delayRollback(record, event, facts);
    case 'rollback_ended':
      // If no write of its own had begun, there never was anything to put back.
      if (!rollback?.effects) return withState(record, { rollback: undefined });
      return afterRollback(withState(record, { unsaved: true }), event, facts);
    case 'resumed':
      return afterResume(record, event.allow);
    case 'suspect_cleared':
      return withState(reopened(record, 'Resumed with its step.', true), { failure: undefined });
    case 'approved':
      return withState(reopened(record, 'Approved.', record.state.reason === 'approval'), {
        approved: { commit: event.commit, config: configFingerprint(facts.device) },
        gated: event.leavesGate ? undefined : gated,
      });
    case 'proposed':
      return withState(record, { proposal: { drift: event.drift, problem: event.problem } });
  }
}

function afterResume(record: DeviceRecord, reasons: readonly Allowance[]): DeviceRecord {
  const { status, allow } = record.state;
  const plan = planFingerprint(record.changes);
  const allowed = [...new Set([...(allow?.plan === plan ? allow.reasons : []), ...reasons])];
  const isStopped = status === 'held' || status === 'failed' || status === 'unreachable';
  return withState(reopened(record, 'Resumed.', isStopped), {
    ...Object.fromEntries(ENDED_BY_RESUME.map((key) => [key, undefined])),
    ...NO_TRIES,
    corrections: undefined,
    allow: allowed.length > 0 ? { reasons: allowed, plan } : undefined,
  });
}

/** A command that reads no device can only take back the old status. The next check gives the new. */
function reopened(record: DeviceRecord, message: string, wasStopped: boolean): DeviceRecord {
  if (!wasStopped) return record;
  const differs = record.state.status !== 'unreachable' && record.changes.length > 0;
  const status = differs ? 'out_of_sync' : 'unknown';
  return withState(record, { status, reason: undefined, message });
}
