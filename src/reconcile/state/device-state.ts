import { z } from 'zod';
import { PLATFORM_NAMES } from '../../intent/inventory.ts';
import {
  FAILURE_REASONS,
  HOLD_REASONS,
  ROLLOUT_KINDS,
  STATUSES,
  UNKNOWN_REASONS,
  UNREACHABLE_REASONS,
} from '../report.ts';

export const Time = z.iso.datetime();

/** Keeps the keys that only a later version knows, without letting this one's code use them. */
export function stored<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<z.output<z.ZodObject<Shape>>> {
  return z.object(shape).catchall(z.unknown());
}

/** `status.yaml`. Later versions must open what this describes: add to it, and rename nothing. */
export const DeviceState = stored({
  status: z.enum(STATUSES),
  reason: z
    .enum([...HOLD_REASONS, ...FAILURE_REASONS, ...UNREACHABLE_REASONS, ...UNKNOWN_REASONS])
    .optional(),
  message: z.string().optional(),
  platform: z.enum(PLATFORM_NAMES),
  mode: z.enum(['observe', 'enforce', 'off']),
  host: z.string().optional(),
  port: z.int(),
  /** The `host` at which it was last read, while that is not the present one. */
  last_host: z.string().optional(),
  host_key: z.string().optional(),
  via: z.string().optional(),
  via_host_key: z.string().optional(),
  /** Both ends of the connection when the snapshot was taken. */
  connection: stored({
    from: z.string(),
    to: z.string(),
    interface: stored({ name: z.string(), address: z.string() }).optional(),
  }).optional(),
  /** The source commit last applied. */
  revision: z.string().optional(),
  /** The tag of the last rollout that wrote to the device. */
  last_change: z.string().optional(),
  snapshot_time: Time.optional(),
  changed_by: z.string().optional(),
  out_of_sync_since: Time.optional(),
  no_timer: z.string().optional(),
  /** A confirmed change that is not in the startup configuration yet. */
  unsaved: z.boolean().optional(),
  save_error: z.string().optional(),
  /** Which version's rules last judged the snapshot or found a plan. */
  rules: z.string().optional(),
  /** Fingerprints of the differences that an upgrade alone brought to light. */
  upgrade: z.array(z.string()).optional(),
  /** Changes from Git need approval. It stays set until leaving the group is approved too. */
  gated: z.boolean().optional(),
  /** The commit last approved, and a fingerprint of what that declares for the device. */
  approved: stored({ commit: z.string(), config: z.string() }).optional(),

  /** These two last while the fingerprint of the device's intent is `intent`. */
  failure: stored({
    reason: z.enum(FAILURE_REASONS),
    kind: z.enum(ROLLOUT_KINDS),
    message: z.string(),
    intent: z.string(),
    /** The devices that failed with it, any of which may be to blame. It ends with any of theirs. */
    with: z.array(z.string()).optional(),
    /** Its `paths.ignore` at the time. A change of that ends it too. */
    ignore: z.array(z.string()).optional(),
  }).optional(),
  contested: stored({ statement: z.string(), intent: z.string() }).optional(),
  /** Lasts while the plan has all these effects. They are narrowed to its own by the first check. */
  rolled_back: stored({
    to: z.string(),
    effects: z.array(z.string()),
    narrowed: z.boolean(),
    /** What the rollback could not put back, or took along. */
    note: z.string().optional(),
  }).optional(),
  /** A rollback that is wanted, and not done yet. */
  rollback: stored({
    to: z.string(),
    whole: z.boolean().optional(),
    /** A source commit whose changes stay, although the tag is from before them. */
    base: z.string().optional(),
    /** What it undoes. Known once a write may have begun. */
    effects: z.array(z.string()).optional(),
    problem: z.string().optional(),
    /** It is not tried again, and is given up once the declared configuration is not this one. */
    stuck: z.string().optional(),
  }).optional(),
  /** The devices whose failure stopped a rollout before it came to this one. */
  stopped_by: z.array(z.string()).optional(),
  /** Guards that the plan with this fingerprint may pass. */
  allow: stored({
    reasons: z.array(z.enum([...HOLD_REASONS, 'health'])),
    plan: z.string(),
  }).optional(),
  /** The fingerprint of the drift last proposed for adoption, and why that failed if it did. */
  proposal: stored({ drift: z.string(), problem: z.string().optional() }).optional(),
  corrections: stored({
    intent: z.string(),
    made: z.array(stored({ statement: z.string(), time: Time })),
  }).optional(),

  claim: stored({
    holder: z.string(),
    tag: z.string(),
    kind: z.enum(ROLLOUT_KINDS),
    revision: z.string(),
    until: Time,
    /** It also lasts this long from each renewal of the rollout's lease. */
    seconds: z.number().optional(),
    /** Its wave may have begun. */
    writing: z.boolean(),
  }).optional(),
  /** A rollout lost sight of the device with its worker, and goes no further until it is read. */
  in_doubt: z.enum(ROLLOUT_KINDS).optional(),
  /** Tries in a row whose instance or worker died. */
  interruptions: z.int().optional(),
  /** Tries in a row at `intent` that failed, although evidence clears the change. */
  retry: stored({
    tries: z.int(),
    kind: z.enum(ROLLOUT_KINDS),
    message: z.string(),
    intent: z.string(),
  }).optional(),
  /** Tries in a row that ended before their write began. */
  skips: z.int().optional(),
  /** Tries in a row at `intent` that met a lock, and when the next may come. */
  backoff: stored({
    tries: z.int(),
    cause: z.string(),
    intent: z.string(),
    until: Time.optional(),
  }).optional(),
});

export type DeviceState = z.output<typeof DeviceState>;
export type Allowance = NonNullable<DeviceState['allow']>['reasons'][number];
export type Claim = NonNullable<DeviceState['claim']>;
export type DueRollback = NonNullable<DeviceState['rollback']>;
export type RolledBack = NonNullable<DeviceState['rolled_back']>;
export type Backoff = NonNullable<DeviceState['backoff']>;

const FORMAT_2_REASONS = new Set([
  'upgrade',
  'paused',
  'approval',
  'rollback_due',
  'too_wide',
  'health',
]);

/** Whether an instance that knows only format 1 would miss something that holds the device. */
export function needsFormat2(state: DeviceState): boolean {
  const { status, reason, upgrade, gated, rollback, allow } = state;
  const words = [status === 'held' ? reason : undefined, ...(allow?.reasons ?? [])];
  return (
    Boolean(upgrade ?? gated ?? rollback) || words.some((it) => FORMAT_2_REASONS.has(it ?? ''))
  );
}
