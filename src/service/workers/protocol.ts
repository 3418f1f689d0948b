import { z } from 'zod';
import { version as release } from '../../shared/package.ts';
import { oneLine } from '../../shared/wording.ts';
import { changeJob, fault, job, observeJob, saveJob } from './shapes.ts';

/** What a service and its workers keep in Redis. Each has a new id whenever it connects. */

/** Only equal releases work together: another could render the same intent differently. */
export const VERSION = release();

/** In milliseconds: how often each side looks for the other, and how long a silence means death. */
export const BEAT = 1000;
export const LONGEST_SILENCE = 20_000;

/** Each worker has a BullMQ queue of its own, so that a device has one login and one job at a time. */
export const QUEUE_PREFIX = 'netkeel:jobs';

export const KEYS = {
  /** A hash of each worker's `Member`. */
  roster: 'netkeel:workers',
  /** A channel that carries nothing. Its subscription ends the moment that its process does. */
  presence: (id: string): string => `netkeel:presence:${id}`,
  /** A list of `Message`s for a service. */
  inbox: (service: string): string => `netkeel:inbox:${service}`,
  /** Expires at a change's deadline. Whoever deletes it decides: the worker to start, or the service not to. */
  permit: (order: string): string => `netkeel:permit:${order}`,
};

/** Every release must be able to read this. */
export const Member = z.object({
  version: z.string(),
  zone: z.string(),
  /** By Redis's clock. */
  seen: z.number(),
  stopping: z.boolean(),
});
export type Member = z.output<typeof Member>;

export const Task = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('check'), job }),
  z.strictObject({ kind: z.literal('observe'), job: observeJob }),
  z.strictObject({ kind: z.literal('save'), job: saveJob }),
  z.strictObject({ kind: z.literal('prepare'), job: changeJob }),
  z.strictObject({
    kind: z.enum(['apply', 'prove', 'confirm', 'end']),
    /** The id of the order that prepared the change. */
    change: z.uuid(),
    fault: fault.optional(),
  }),
  z.strictObject({ kind: z.literal('release'), device: z.string() }),
]);

/** Enough of an order to answer it, whatever else is wrong. */
export const Envelope = z.object({ id: z.uuid(), service: z.uuid() });
export const Order = Envelope.extend({ version: z.literal(VERSION), task: Task });

const version = z.literal(VERSION);

export const Message = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('result'), version, id: z.string(), value: z.unknown().optional() }),
  z.object({ kind: z.literal('refusal'), version, id: z.string(), why: z.string() }),
  z.object({
    kind: z.literal('hint'),
    version,
    device: z.string(),
    changedBy: z.string().optional(),
    hasNewSecret: z.boolean().optional(),
  }),
  /** From the service to itself, so that it comes after the worker's last result. */
  z.object({ kind: z.literal('gone'), version, worker: z.string() }),
]);
export type Message = z.output<typeof Message>;

export function readJson<Value>(shape: z.ZodType<Value>, text: string): Value | undefined {
  try {
    return shape.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** Names the place of the first fault, and never quotes a value. */
export function faultIn({ issues: [first] }: z.ZodError): string {
  return oneLine(`${first?.path.join('.') || 'the top'}: ${first?.message}`);
}
