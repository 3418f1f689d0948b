import { RULES } from '../../shared/package.ts';
import type { CheckResult, DeviceRead } from '../device/work.ts';
import { type DeviceRecord, intentFingerprint } from '../state/record.ts';
import { withoutClaim, withState } from './edit.ts';
import type { Read } from './events.ts';
import type { Facts } from './facts.ts';
import { movedHostHint } from './messages.ts';

export function afterRead(record: DeviceRecord, event: Read, facts: Facts): DeviceRecord {
  const { result, startedAt, mended } = event;
  const { declaration } = facts;
  // What a claimed device holds may be half a change, which its timer is about to undo.
  const isClaimed = facts.claimEnd > startedAt.getTime();
  if (isClaimed || facts.device.mode === 'off') return { ...record, check: { declaration } };
  if (result.status !== 'reached') return withResult(record, result, declaration, facts.now);

  // Naming the rules is not worth a commit of its own, so it waits for one.
  const isNews = result.changes.length > 0 || result.snapshot !== record.snapshot;
  const judged = withState(afterInterruption(record, result), {
    rules: isNews ? RULES : record.state.rules,
    upgrade: mended?.length ? [...(record.state.upgrade ?? []), ...mended] : record.state.upgrade,
  });
  return withResult(judged, result, declaration, facts.now);
}

/** Records what a device answered. Without a declaration, that says nothing of its intent. */
export function withResult(
  record: DeviceRecord,
  result: CheckResult,
  declaration: string | undefined,
  now: Date,
): DeviceRecord {
  const checked = {
    ...record,
    check: declaration === undefined ? undefined : { declaration, result },
  };
  if (result.status === 'reached') return withSnapshot(checked, result, now);

  const { status, reason } = result;
  const { last_host } = record.state;
  const hasMoved = last_host !== undefined && (reason === 'timeout' || reason === 'refused');
  const message = hasMoved ? `${result.message} ${movedHostHint(last_host)}` : result.message;
  // The words of an error can vary from try to try, and that is not worth a commit.
  const isOldNews =
    status === 'unreachable' && record.state.status === status && record.state.reason === reason;
  return isOldNews ? checked : withState(checked, { status, reason, message });
}

export function withSnapshot(record: DeviceRecord, read: DeviceRead, now: Date): DeviceRecord {
  const { snapshot, schema, addresses, hostKey, viaHostKey, changedBy } = read;
  const connection = addresses && {
    from: addresses.clientAddress,
    to: addresses.deviceAddress,
    interface: addresses.deviceInterface,
  };
  const moved = { snapshot_time: now.toISOString(), changed_by: changedBy, connection };
  const pinned = withState(record, {
    host_key: hostKey,
    via_host_key: viaHostKey,
    last_host: undefined,
    in_doubt: undefined,
    ...(snapshot !== record.snapshot && moved),
  });
  return { ...pinned, snapshot, schema };
}

/** Settles a claim that has run out, and whose holder never said how the change ended. */
function afterInterruption(record: DeviceRecord, read: DeviceRead): DeviceRecord {
  const { claim, interruptions = 0, revision, status, message } = record.state;
  if (!claim) return record;
  const released = withoutClaim(record);
  if (claim.kind === 'rollback') return withState(released, { unsaved: true });
  if (read.interruptedLanded) {
    const isNew = claim.kind === 'change' || read.ownership.owned !== record.ownership.owned;
    const landed = withState(released, {
      revision: isNew ? claim.revision : revision,
      last_change: claim.tag,
      unsaved: true,
      interruptions: undefined,
    });
    return { ...landed, ownership: read.ownership };
  }
  if (!claim.writing) return released;
  if (interruptions === 0 || !record.pending) return withState(released, { interruptions: 1 });

  const lastWord = status === 'unknown' && message ? ` The last time: ${message}` : '';
  return withState(released, {
    interruptions: undefined,
    failure: {
      reason: 'lost_contact',
      kind: claim.kind,
      message: `netkeel or its worker stopped twice in the middle of this change, and the device does not hold it.${lastWord}`,
      intent: intentFingerprint(claim.kind === 'change' ? record.pending : read.intent),
    },
  });
}
