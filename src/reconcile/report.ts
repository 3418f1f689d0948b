import type { Device } from '../intent/inventory.ts';
import type { Problem } from '../shared/problem.ts';

export const STATUSES = [
  'in_sync',
  'out_of_sync',
  'held',
  'failed',
  'unreachable',
  'off',
  'unknown',
] as const;
export const HOLD_REASONS = [
  'lockout',
  'removals',
  'contested',
  'window',
  'no_timer',
  'locked',
  'drift',
  'rolled_back',
  'rollout_stopped',
  'git_unavailable',
  'upgrade',
  'paused',
  'approval',
  'rollback_due',
  'too_wide',
] as const;
export const FAILURE_REASONS = ['rejected', 'lost_contact', 'health', 'not_converged'] as const;
export const UNREACHABLE_REASONS = [
  'timeout',
  'refused',
  'auth',
  'host_key_changed',
  'bad_reply',
] as const;

/** Why a device that may be well could not be compared with its intent. */
export const UNKNOWN_REASONS = ['secret_missing', 'invalid_intent', 'no_worker', 'error'] as const;

export const PROBE_OUTCOMES = ['passed', 'failed', 'unknown'] as const;
export type ProbeOutcome = (typeof PROBE_OUTCOMES)[number];

export type Status = (typeof STATUSES)[number];
export type HoldReason = (typeof HOLD_REASONS)[number];
export type FailureReason = (typeof FAILURE_REASONS)[number];
export type UnreachableReason = (typeof UNREACHABLE_REASONS)[number];
export type UnknownReason = (typeof UNKNOWN_REASONS)[number];
export type Reason = HoldReason | FailureReason | UnreachableReason | UnknownReason;

export function isHold(reason: Reason): reason is HoldReason {
  return HOLD_REASONS.some((hold) => hold === reason);
}

/** A change as users see it: plain, redacted text. A subtree is its lines, indented. */
export interface Difference {
  readonly action: 'add' | 'remove' | 'change' | 'move';
  readonly path: readonly string[];
  readonly from?: string | undefined;
  readonly to?: string | undefined;
  readonly cause: 'git' | 'device';
}

export interface Hold {
  readonly reason: HoldReason;
  /** What happened, what state the device is in, and what to do next. */
  readonly message: string;
}

/** What is amiss with a device whatever its status, until it ends. */
export interface Warning {
  readonly kind: 'unsaved' | 'rollback_due' | 'paused' | 'approval';
  readonly message: string;
}

/** All that netkeel knows of one device. It holds no secret. */
export interface DeviceReport {
  readonly name: string;
  readonly platform: Device['platform'];
  readonly mode: Device['mode'];
  readonly status: Status;
  readonly reason?: Reason | undefined;
  readonly message?: string | undefined;
  /** What still differs. */
  readonly changes: readonly Difference[];
  /** The same as `drift.diff` shows it: lines that start with `+`, `-`, `~` or a space. */
  readonly diff: string;
  /** What would be sent. */
  readonly commands: readonly string[];
  /** Every guard that holds the device, or that would if it were enforced. */
  readonly holds: readonly Hold[];
  /** Things worth knowing that stop nothing, such as a device's warnings. */
  readonly notes: readonly string[];
  readonly warnings: readonly Warning[];
  /** What `on_delete: keep` leaves or has left on the device. */
  readonly kept?: readonly string[] | undefined;
  readonly changedBy?: string | undefined;
  /** The IP address at which it was last read. */
  readonly address?: string | undefined;
  /** The source commit last applied. */
  readonly appliedRevision?: string | undefined;
  /** The last successful read by this process. */
  readonly checkedAt?: Date | undefined;
  /** When the recorded configuration last changed. */
  readonly snapshotTime?: Date | undefined;
  readonly outOfSyncSince?: Date | undefined;
}

/** The notes, and the warnings that the status and the holds do not already give. */
export function remarksOf({ message, holds, notes, warnings }: DeviceReport): string[] {
  const said = [message, ...holds.map((hold) => hold.message)];
  return [...warnings.map((it) => it.message).filter((text) => !said.includes(text)), ...notes];
}

export function hasWarning({ warnings }: DeviceReport, kind: Warning['kind']): boolean {
  return warnings.some((warning) => warning.kind === kind);
}

/** In JSON each is there only while it holds. */
export type WarningFlags = Partial<Record<'unsaved' | 'rollback_due' | 'paused', true | undefined>>;

export function warningFlags(report: DeviceReport): WarningFlags {
  return {
    unsaved: hasWarning(report, 'unsaved') || undefined,
    rollback_due: hasWarning(report, 'rollback_due') || undefined,
    paused: hasWarning(report, 'paused') || undefined,
  };
}

export function adoptionBranch(device: string): string {
  return `netkeel/adopt/${device}`;
}

export interface RevisionState {
  /** The commit in force: the newest valid one. */
  readonly commit: string | undefined;
  /** The branch's tip, while it is refused. */
  readonly refused?: { readonly commit: string; readonly problems: readonly Problem[] } | undefined;
}

export const ROLLOUT_KINDS = ['change', 'correction', 'rollback'] as const;
export type RolloutKind = (typeof ROLLOUT_KINDS)[number];

export interface RolloutProgress {
  readonly kind: RolloutKind;
  readonly tag: string;
  readonly wave: number;
  readonly devices: readonly string[];
  readonly done: readonly string[];
}

/** What a reconciler announces, each event once. */
export interface ReconcilerEvents {
  /** A check ended, well or not. `done` of `total` counts within its pass. */
  checked: [{ device: string; done: number; total: number }];
  /** The device moved away from its intent in a way not seen before. */
  drift: [DeviceReport];
  /** The status or its reason is new. */
  status: [DeviceReport];
  /** A write ended. `committedAt` is the time of the source commit, for kind `change`. */
  changed: [
    {
      device: string;
      kind: RolloutKind;
      tag: string;
      result: 'applied' | FailureReason;
      changes: readonly Difference[];
      committedAt: Date;
    },
  ];
  /** The network was asked about a step. There is a result for each path and probe. */
  judged: [
    {
      devices: readonly string[];
      broken: readonly string[];
      results: readonly ProbeOutcome[];
    },
  ];
  /** A warning began, or it ended and has no message. */
  warning: [{ device: string; kind: Warning['kind']; message: string | undefined }];
  /** A rollout got further. Several can run at once. */
  rollout: [RolloutProgress];
  rollout_ended: [RolloutProgress];
  /** `on_drift: propose` pushed a branch, or could not. */
  proposed: [{ device: string; branch: string; problem: string | undefined }];
  revision: [RevisionState];
  /** The checks of a pass ended. `seconds` runs to the last answer. */
  answered: [{ seconds: number; devices: number }];
  /** The same, for a sweep. */
  swept: [{ seconds: number; devices: number }];
  /** A pass that nobody waits for ended, with an error or without. */
  passed: [{ error?: string }];
  git: [{ operation: 'fetch' | 'push'; error?: string }];
}
