/**
 * The API as the page reads it. Both the server and the browser are checked against this file, so
 * it imports nothing: the one must not see the DOM, nor the other Node.
 */

export type Status =
  | 'in_sync'
  | 'out_of_sync'
  | 'held'
  | 'failed'
  | 'unreachable'
  | 'off'
  | 'unknown';

export interface Overview {
  readonly revision?: string | undefined;
  readonly commit?: CommitSummary | undefined;
  readonly refused?: Refusal | undefined;
  readonly git_errors: { readonly fetch?: string | undefined; readonly push?: string | undefined };
  readonly rollout?: Rollout | undefined;
  readonly devices: readonly Summary[];
}

export interface CommitSummary {
  readonly branch?: string | undefined;
  readonly subject: string;
  readonly author: string;
  readonly time: string;
}

export interface Refusal {
  readonly revision: string;
  readonly problems: readonly Problem[];
}

export interface Problem {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly excerpt?: string;
}

export interface Rollout {
  readonly kind: 'change' | 'correction' | 'rollback';
  readonly tag: string;
  readonly wave: number;
  readonly devices: readonly string[];
  readonly done: readonly string[];
}

interface Standing {
  readonly name: string;
  readonly platform: string;
  readonly mode: 'observe' | 'enforce' | 'off';
  readonly status: Status;
  readonly reason?: string | undefined;
  readonly message?: string | undefined;
  readonly unsaved?: boolean | undefined;
  readonly rollback_due?: boolean | undefined;
  readonly paused?: boolean | undefined;
}

export interface Summary extends Standing {
  readonly host?: string | undefined;
  readonly zone?: string | undefined;
  readonly groups: readonly string[];
  readonly differences: number;
}

export interface Device extends Standing, Explanation {
  readonly changes: readonly Difference[];
  readonly commands: readonly string[];
  readonly holds: readonly Explanation[];
  readonly notes: readonly string[];
  readonly changed_by?: string | undefined;
  readonly applied_revision?: string | undefined;
  readonly checked_at?: string | undefined;
  readonly out_of_sync_since?: string | undefined;
}

export interface Explanation {
  readonly reason?: string | undefined;
  readonly message?: string | undefined;
  readonly resume_command?: string | undefined;
}

export interface Difference {
  readonly action: 'add' | 'remove' | 'change' | 'move';
  readonly path: readonly string[];
  readonly from?: string | undefined;
  readonly to?: string | undefined;
  readonly cause: 'git' | 'device';
}

export interface History {
  /** Newest first. */
  readonly entries: readonly Entry[];
  /** False if the state branch goes further back than was read. */
  readonly complete: boolean;
}

export interface Entry {
  readonly time: string;
  readonly commit: string;
  readonly event:
    | Status
    | 'drift'
    | 'applied'
    | 'planned'
    | 'forgotten'
    | 'snapshot'
    | 'paused'
    | 'unpaused'
    | 'approved'
    | 'unsaved'
    | 'saved'
    | 'kept';
  readonly text: string;
}
