import type { SecretPatterns } from '../../intent/inventory.ts';
import { counted, listed, sentence } from '../../shared/wording.ts';
import { keptLines } from '../device/ownership.ts';
import type { Former } from '../device/work.ts';
import { type Facts, isGated } from '../lifecycle/facts.ts';
import { pausedMessage, rollbackDueMessage } from '../lifecycle/messages.ts';
import { turnedOff } from '../lifecycle/status.ts';
import type { DeviceReport, Hold, Warning } from '../report.ts';
import type { Pause } from '../state/controls.ts';
import type { DeviceState } from '../state/device-state.ts';
import type { DeviceRecord } from '../state/record.ts';
import { redactedRecord } from '../offline/stored-text.ts';

/** What the state branch alone says of a device. */
export function storedReport(
  name: string,
  record: DeviceRecord,
  pause: Pause | undefined,
  patterns: SecretPatterns | undefined,
): DeviceReport {
  const { state, changes, diff, ownership } = redactedRecord(record, patterns);
  const { platform, mode, changed_by, revision, out_of_sync_since, snapshot_time } = state;
  const isRead = state.status !== 'unreachable' && state.status !== 'unknown';
  return {
    name,
    platform,
    mode,
    ...standingOf(name, state, pause),
    changes: isRead ? changes : [],
    diff: isRead ? diff : '',
    commands: [],
    holds: [],
    ...keptReport(ownership, ownership),
    warnings: mode === 'off' ? [] : warningsOf(name, state, pause),
    changedBy: changed_by,
    address: state.connection?.to,
    appliedRevision: revision,
    snapshotTime: snapshot_time === undefined ? undefined : new Date(snapshot_time),
    outOfSyncSince: out_of_sync_since === undefined ? undefined : new Date(out_of_sync_since),
  };
}

/** The same, with what this instance has seen of the device. `claim` is another instance's. */
export function liveReport(
  record: DeviceRecord,
  { device, policy, pause }: Facts,
  claim: Hold | undefined,
): DeviceReport {
  const { name, mode } = device;
  const shown = mode === 'off' ? turnedOff(record) : record;
  const stored = storedReport(name, shown, pause, policy.secrets);
  const { result, holds = [] } = record.check ?? {};
  const read = result?.status === 'reached' ? result : undefined;
  const { kept, notes } = read?.former ? keptReport(read.former, read.ownership) : stored;
  const hasLeftGate = record.state.gated && !isGated(device, policy);
  const message = `It has left the groups of rollout.approval, but its changes need approval until that is approved too: run \`netkeel approve COMMIT ${name}\`.`;
  return {
    ...stored,
    commands: stored.changes.length > 0 ? (read?.commands ?? []) : [],
    holds,
    kept,
    notes: [...(read?.notes ?? []), ...notes],
    warnings: hasLeftGate ? [...stored.warnings, { kind: 'approval', message }] : stored.warnings,
    ...(claim && !record.state.in_doubt && { status: 'held', ...claim, holds: [claim] }),
  };
}

/** Names what a plan newly keeps, and only sums up what was kept before. */
function keptReport(former: Former, before: Former): Pick<DeviceReport, 'kept' | 'notes'> {
  if (!former.kept) return { notes: [] };
  const kept = keptLines(former);
  const fresh = keptLines(former, before);
  const quoted = (fresh.length > 0 ? fresh : kept).map((line) => `"${line}"`);
  const count = counted(quoted.length, 'statement');
  const note =
    fresh.length > 0
      ? `on_delete: keep leaves ${count} on the device, no longer owned: ${listed(quoted, 100)}.`
      : `It still holds ${count} that on_delete: keep left there: ${listed(quoted)}.`;
  return { kept, notes: [note] };
}

/** A pause is not in the record, so it begins and ends before a check says so there. */
function standingOf(
  name: string,
  { status, reason, message, mode }: DeviceState,
  pause: Pause | undefined,
): Pick<DeviceReport, 'status' | 'reason' | 'message'> {
  if (pause && mode === 'enforce' && (status === 'out_of_sync' || reason === 'paused')) {
    return { status: 'held', reason: 'paused', message: pausedMessage(name, pause) };
  }
  if (reason === 'paused') return { status: 'out_of_sync', message: 'Its pause has ended.' };
  return { status, reason, message };
}

function warningsOf(name: string, state: DeviceState, pause: Pause | undefined): Warning[] {
  const { unsaved, save_error, rollback, claim, in_doubt } = state;
  const warnings: Warning[] = [];
  if (unsaved) {
    const message = `Its last change is not saved to startup, so a restart would lose it.${save_error ? ` ${sentence(save_error)}` : ''} netkeel tries again at each check that finds it in sync.`;
    warnings.push({ kind: 'unsaved', message });
  }
  // A rollback that is under way is nothing to warn of.
  if (rollback && (rollback.problem || in_doubt || !claim)) {
    warnings.push({ kind: 'rollback_due', message: rollbackDueMessage(name, rollback) });
  }
  if (pause) warnings.push({ kind: 'paused', message: pausedMessage(name, pause) });
  return warnings;
}
