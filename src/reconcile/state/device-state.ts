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

const Time = z.iso.datetime();

/** `status.yaml`. Later versions must open what this describes: add to it, and rename nothing. */
export const DeviceState = z.object({
  status: z.enum(STATUSES),
  reason: z
    .enum([...HOLD_REASONS, ...FAILURE_REASONS, ...UNREACHABLE_REASONS, ...UNKNOWN_REASONS])
    .optional(),
  message: z.string().optional(),
  platform: z.enum(PLATFORM_NAMES),
  mode: z.enum(['observe', 'enforce', 'off']),
  host: z.string().optional(),
  port: z.int(),
  host_key: z.string().optional(),
  via: z.string().optional(),
  via_host_key: z.string().optional(),
  /** Both ends of the connection when the snapshot was taken. */
  connection: z
    .object({
      from: z.string(),
      to: z.string(),
      interface: z.object({ name: z.string(), address: z.string() }).optional(),
    })
    .optional(),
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

  /** These two last while the fingerprint of the device's intent is `intent`. */
  failure: z
    .object({
      reason: z.enum(FAILURE_REASONS),
      kind: z.enum(ROLLOUT_KINDS),
      message: z.string(),
      intent: z.string(),
    })
    .optional(),
  contested: z.object({ statement: z.string(), intent: z.string() }).optional(),
  /** Lasts while the plan has all these effects. They are narrowed to its own by the first check. */
  rolled_back: z
    .object({
      to: z.string(),
      effects: z.array(z.string()),
      narrowed: z.boolean(),
      /** What the rollback could not put back, or took along. */
      note: z.string().optional(),
    })
    .optional(),
  /** The devices whose failure stopped a rollout before it came to this one. */
  stopped_by: z.array(z.string()).optional(),
  /** Guards that the plan with this fingerprint may pass. */
  allow: z.object({ reasons: z.array(z.enum(HOLD_REASONS)), plan: z.string() }).optional(),
  /** The fingerprint of the drift last proposed for adoption, and why that failed if it did. */
  proposal: z.object({ drift: z.string(), problem: z.string().optional() }).optional(),
  corrections: z
    .object({ intent: z.string(), made: z.array(z.object({ statement: z.string(), time: Time })) })
    .optional(),

  claim: z
    .object({
      holder: z.string(),
      tag: z.string(),
      kind: z.enum(ROLLOUT_KINDS),
      revision: z.string(),
      until: Time,
      /** Its wave may have begun. */
      writing: z.boolean(),
    })
    .optional(),
  /** A rollout lost sight of the device with its worker, and goes no further until it is read. */
  in_doubt: z.enum(ROLLOUT_KINDS).optional(),
  /** Tries in a row whose instance or worker died. */
  interruptions: z.int().optional(),
  /** Tries in a row that ended before their write began. */
  skips: z.int().optional(),
  /** Tries in a row at `intent` that met a lock, and when the next may come. */
  backoff: z
    .object({ tries: z.int(), cause: z.string(), intent: z.string(), until: Time.optional() })
    .optional(),
});

export type DeviceState = z.output<typeof DeviceState>;
export type RolledBack = NonNullable<DeviceState['rolled_back']>;
export type Backoff = NonNullable<DeviceState['backoff']>;

/** Forgets every count of tries in a row. */
export const NO_TRIES = { interruptions: undefined, skips: undefined, backoff: undefined } as const;
