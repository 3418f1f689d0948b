import type { Device, Policy, YangModules } from '../../intent/inventory.ts';
import type { ServiceState } from '../../platforms/health.ts';
import type { Neighbor, PingRequest, Route, RouteQuery } from '../../platforms/witness.ts';
import type { FarEnds, ServicePattern } from './health.ts';
import type { Layout } from './layout.ts';
import type { Link } from '../../transport/target.ts';
import type { Statement } from '../../tree/statements.ts';
import type { Difference, FailureReason, UnknownReason, UnreachableReason } from '../report.ts';

/**
 * All that touches a device or a secret stands behind this interface, in this process or on a
 * worker. Jobs and results are plain JSON with placeholders for secrets. Nothing here throws.
 */
export interface DeviceWork {
  check(job: Job): Promise<CheckResult>;
  /** Locks the device, reads it and notes what works. An outcome means that nothing was written. */
  prepare(job: ChangeJob): Promise<OpenChange | Outcome>;
  /** Asks a device what it sees, even while it is being changed. */
  observe(job: ObserveJob): Promise<Observation | NotRead>;
  /** Saves to startup. Gives the reason if that did not work. */
  save(job: SaveJob): Promise<string | undefined>;
  /** Subscribes to changes at each login from now on, where the device offers that. */
  watch(listener: (hint: Hint) => void): void;
  /** Lets go of every device but these. */
  retain(devices: ReadonlySet<string>): void;
  close(): Promise<void>;
}

/** A change that the rollout drives, a phase at a time. It holds its device until `end`. */
export interface OpenChange {
  /** Arms the device's timer and sends the change. A renewed claim gives it a later deadline. */
  apply(deadline?: number): Promise<Fault | undefined>;
  /** Shows that the change took and that the device is well. It ends with a new login, each time. */
  prove(): Promise<Fault | undefined>;
  /** Stops the timer. */
  confirm(): Promise<Fault | undefined>;
  /** Saves a confirmed change. With a fault, or if it is not confirmed, undoes it. */
  end(fault?: Fault): Promise<Outcome>;
}

/** Why a change is not to stay. */
export interface Fault {
  readonly reason: FailureReason;
  readonly message: string;
  /** Evidence shows that the change is not to blame, so it may be tried again. */
  readonly isCleared?: boolean | undefined;
}

/** Word that a device's configuration has changed. Only a check can tell if it has. */
export interface Hint {
  readonly device: string;
  readonly changedBy?: string | undefined;
  /** Instead, a secret of its refused login has changed. Only netkeel's own processes say so. */
  readonly hasNewSecret?: boolean | undefined;
}

/** An intent in the device's own language, with placeholders. */
export interface Intent {
  readonly text: string;
  readonly exclusive: readonly string[] | 'all';
  /** `on_delete: keep`. */
  readonly keeps?: true | undefined;
}

export interface Removal extends Statement {
  /** None until it is recorded. */
  readonly time?: string | undefined;
}

/** Statements that have left Git. A list that would be empty is absent. */
export interface Former {
  /** Lately removed, newest first. Their return is drift. */
  readonly removed?: readonly Removal[] | undefined;
  /** Left on the device by `on_delete: keep`, and still there. They are not owned. */
  readonly kept?: readonly Statement[] | undefined;
}

export interface Ownership extends Former {
  /** The intent that the device last matched, in any mode. */
  readonly matched?: Intent | undefined;
  /** The text of the intent that it last matched in `enforce` mode. */
  readonly owned?: string | undefined;
  /** While a change is unsaved: what was owned before it, which a restart would bring back. */
  readonly startup?: string | undefined;
}

export interface Job {
  readonly device: Device;
  readonly modules: YangModules;
  readonly ownership: Ownership;
  /** The intent of a change whose end was never recorded. */
  readonly interrupted?: Intent | undefined;
  readonly schema?: string | undefined;
  readonly hostKey?: string | undefined;
  readonly viaHostKey?: string | undefined;
  /** Aims at an earlier configuration instead of the device's intent. */
  readonly rollback?: RollbackGoal | undefined;
}

export interface RollbackGoal {
  readonly snapshot: string;
  /** The footprints of the changes made since; none to put back the whole configuration. */
  readonly footprints?: readonly string[] | undefined;
  /** Goes on from there to the job's intent, which the device had yet to get at that time. */
  readonly thenIntent?: boolean | undefined;
}

export interface ChangeJob extends Job {
  readonly id: string;
  /** What the rollback point holds, and what was judged safe. Anything else is not written. */
  readonly approved: Pick<Plan, 'snapshot' | 'commands'>;
  /** No write may start after this, in milliseconds since the epoch. The claim lasts a timer more. */
  readonly deadline: number;
  /** None if the device has no timer and the user accepts that. */
  readonly timerSeconds?: number | undefined;
  readonly timeouts: Pick<Policy['rollout'], 'confirm_timeout' | 'settle' | 'health_timeout'>;
  /** Other devices change in the same step. */
  readonly isJoint?: boolean | undefined;
  /** The network is asked between the device's two proofs. */
  readonly isJudged?: boolean | undefined;
  readonly farEnds?: FarEnds | undefined;
  /** A person has let this plan past its health. */
  readonly ignoresHealth?: boolean | undefined;
}

export interface ObserveJob extends Job {
  readonly questions: Questions;
  /** A timer is running, here or on another device. */
  readonly isUrgent?: boolean | undefined;
}

export interface Questions {
  readonly newLogin?: boolean | undefined;
  readonly health?: boolean | undefined;
  readonly neighbors?: boolean | undefined;
  readonly routes?: readonly RouteQuery[] | undefined;
  readonly pings?: readonly PingRequest[] | undefined;
  readonly shows?: readonly { readonly text: string; readonly contains: string }[] | undefined;
}

/** The answers, in the order of the questions. Null where the device could not say. */
export interface Observation {
  readonly status: 'reached';
  readonly health?: readonly ServiceState[] | undefined;
  readonly neighbors?: readonly Neighbor[] | undefined;
  readonly routes: readonly (readonly Route[] | null)[];
  readonly pings: readonly (boolean | null)[];
  readonly shows: readonly (boolean | null)[];
}

export interface SaveJob extends Job {
  /** What is to be saved. A device that holds anything else is left alone. */
  readonly snapshot: string;
}

/** A configuration compared with its goal. */
export interface Plan {
  /** The whole configuration, redacted. */
  readonly snapshot: string;
  readonly intent: Intent;
  /** What was compared with: the job's ownership, or that of an interrupted change that landed. */
  readonly ownership: Ownership;
  readonly interruptedLanded: boolean;
  /** What is to be remembered once the device holds the intent. */
  readonly former?: Former | undefined;
  readonly changes: readonly Difference[];
  readonly diff: string;
  readonly commands: readonly string[];
  /** What the changes touch, for a later rollback. */
  readonly footprint: string;
  /** A fingerprint of each statement that the changes set or remove; of their undo, in a rollback. */
  readonly effects: readonly string[];
  readonly removedStatements: number;
  readonly ownedStatements: number;
  /** The changes can touch neither forwarding nor netkeel's login. */
  readonly isHarmless?: boolean | undefined;
  readonly layout?: Layout | undefined;
  /** The layout after the changes. None if there are none, or they are harmless. */
  readonly planned?: Layout | undefined;
  /** How the changes would cut netkeel off. */
  readonly lockout?: string | undefined;
  readonly notes: readonly string[];
}

export interface DeviceRead extends Plan {
  readonly status: 'reached';
  readonly schema?: string | undefined;
  readonly hostKey?: string | undefined;
  readonly viaHostKey?: string | undefined;
  /** Both ends of the connection, which an offline plan needs to predict a lock-out. */
  readonly addresses?: Addresses | undefined;
  readonly changedBy?: string | undefined;
  /** Whom it hears on its ports, where it has a plan and an end without an address. */
  readonly neighbors?: readonly Neighbor[] | undefined;
  readonly noTimer?: string | undefined;
  readonly locked?: string | undefined;
}

export type Addresses = Pick<Link, 'clientAddress' | 'deviceAddress' | 'deviceInterface'>;

export type NotRead =
  | { readonly status: 'unreachable'; readonly reason: UnreachableReason; readonly message: string }
  | {
      readonly status: 'unknown';
      readonly reason?: UnknownReason | undefined;
      readonly message: string;
    };

export type CheckResult = DeviceRead | NotRead;

/** How a change ended, and what the device holds now. */
export type Outcome = { readonly check: CheckResult } & (
  | { readonly result: 'applied'; readonly saved: boolean; readonly up: readonly ServicePattern[] }
  | ({ readonly result: 'failed' } & Fault)
  /** Nothing was written: the device moved, was locked or lost, or the deadline passed. */
  | { readonly result: 'skipped' }
  /** Its worker may have begun, and never said how it ended. */
  | { readonly result: 'unknown'; readonly check: NotRead }
);
