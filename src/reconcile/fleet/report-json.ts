import { ALLOWABLE_HOLDS } from '../lifecycle/conditions.ts';
import {
  type DeviceReport,
  type Hold,
  remarksOf,
  warningFlags,
  type WarningFlags,
} from '../report.ts';

type Unchanged =
  | 'name'
  | 'platform'
  | 'mode'
  | 'status'
  | 'changes'
  | 'diff'
  | 'commands'
  | 'notes';

/** A device in the JSON of the commands and of the API. What is not known is left out. */
export interface DeviceJson
  extends Pick<DeviceReport, Unchanged | 'reason' | 'message' | 'kept'>, WarningFlags {
  readonly holds: readonly HoldJson[];
  /** Ends the hold or failure that `reason` names. */
  readonly resume_command?: string | undefined;
  readonly changed_by?: string | undefined;
  readonly applied_revision?: string | undefined;
  readonly checked_at?: string | undefined;
  readonly snapshot_time?: string | undefined;
  readonly out_of_sync_since?: string | undefined;
}

export interface HoldJson extends Hold {
  readonly resume_command?: string | undefined;
}

export function deviceJson(report: DeviceReport): DeviceJson {
  const { name, platform, mode, status, reason, message, changes, diff, commands } = report;
  return {
    name,
    platform,
    mode,
    status,
    reason,
    message,
    resume_command: resumeCommand(report, report),
    changes,
    diff,
    commands,
    holds: report.holds.map((hold) => ({ ...hold, resume_command: resumeCommand(report, hold) })),
    notes: remarksOf(report),
    kept: report.kept,
    ...warningFlags(report),
    changed_by: report.changedBy,
    applied_revision: report.appliedRevision,
    checked_at: report.checkedAt?.toISOString(),
    snapshot_time: report.snapshotTime?.toISOString(),
    out_of_sync_since: report.outOfSyncSince?.toISOString(),
  };
}

/** Built, never lifted from the message: that quotes devices, and people paste this into a shell. */
function resumeCommand(
  { name, mode, status }: DeviceReport,
  { reason, message }: Pick<DeviceReport, 'reason' | 'message'>,
): string | undefined {
  if (mode !== 'enforce' || (status !== 'held' && status !== 'failed')) return undefined;

  const isAllowable = ALLOWABLE_HOLDS.some((allowable) => allowable === reason);
  const command = `netkeel resume ${name}${isAllowable ? ` --allow ${reason}` : ''}`;
  // A guard offers the command only where it helps: none ends a lock, or a partner's absence.
  return message?.includes(`\`${command}\``) ? command : undefined;
}
