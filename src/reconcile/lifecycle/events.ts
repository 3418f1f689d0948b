import type { CheckResult, Outcome, DeviceRead } from '../device/work.ts';
import type { FailureReason, RolloutKind } from '../report.ts';
import type { Allowance, Claim, DueRollback } from '../state/device-state.ts';
import type { DeviceRecord } from '../state/record.ts';

/** All that can happen to a device. Nothing else changes its record. */
export type DeviceEvent =
  | Read
  /** Nothing happened to the device, but the time, Git or other devices may have moved on. */
  | { readonly type: 'reviewed' }
  | Claimed
  | { readonly type: 'wave_began'; readonly until: string }
  /** Its rollout ended before its turn. */
  | { readonly type: 'released' }
  | WriteEnded
  | Relapsed
  /** Nobody could look at it after its soak. */
  | { readonly type: 'doubted'; readonly kind: RolloutKind }
  | { readonly type: 'rollout_stopped'; readonly by: readonly string[] }
  | { readonly type: 'save_ended'; readonly problem: string | undefined }
  | RollbackDelayed
  /** The rollback that is due finds nothing left to put back. */
  | { readonly type: 'rollback_ended'; readonly read: DeviceRead; readonly restores: Restored }
  | { readonly type: 'resumed'; readonly allow: readonly Allowance[] }
  /** The failure of a device that failed together with this one has ended. */
  | { readonly type: 'suspect_cleared' }
  | { readonly type: 'approved'; readonly commit: string; readonly leavesGate: boolean }
  | { readonly type: 'proposed'; readonly drift: string; readonly problem: string | undefined };

export interface Read {
  readonly type: 'read';
  readonly result: CheckResult;
  readonly startedAt: Date;
  /** Fingerprints of the differences that an upgrade alone brought to light. */
  readonly mended?: readonly string[] | undefined;
}

export interface Claimed {
  readonly type: 'claimed';
  readonly claim: Claim;
  readonly write: Write;
}

export interface WriteEnded {
  readonly type: 'write_ended';
  readonly write: Write;
  readonly outcome: Outcome;
  /** The devices that fail with it, if it does. */
  readonly suspects?: readonly string[] | undefined;
  /** Its deadline had passed by then. */
  readonly isLate: boolean;
  /** When a timer that may have just begun is sure to have run out. */
  readonly timerEnds: string;
}

export interface Relapsed {
  readonly type: 'relapsed';
  readonly write: Write;
  readonly tag: string;
  readonly suspects?: readonly string[] | undefined;
  readonly reason: FailureReason;
  readonly message: string;
}

export interface RollbackDelayed {
  readonly type: 'rollback_delayed';
  readonly target: RollbackTarget;
  readonly problem?: string | undefined;
  /** Another try would end the same way, or is not safe. */
  readonly isStuck?: boolean | undefined;
}

/** What a rollout means to write to one device. */
export interface Write {
  readonly kind: RolloutKind;
  readonly read: DeviceRead;
  /** The fingerprint of the intent in force, by which failures and tries are counted. */
  readonly intent: string;
  /** What the plan was made under. None if it aims at something else, as a rollback does. */
  readonly declaration?: string | undefined;
  readonly rollback?: { readonly target: RollbackTarget; readonly restores: Restored } | undefined;
}

export type RollbackTarget = Pick<DueRollback, 'to' | 'whole' | 'base'>;

/** What netkeel owns, and has applied, once a rollback is done. */
export interface Restored extends Pick<DeviceRecord, 'ownership'> {
  readonly revision: string | undefined;
}
