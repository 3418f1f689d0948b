import type { z } from 'zod';
import type { NotRead } from '../../reconcile/device/work.ts';
import { oneLine } from '../../shared/wording.ts';
import type { Answer } from './dispatcher.ts';
import { faultIn } from './protocol.ts';

export type Reply<Value> = { value: Value } | NotRead;

export const LOST = noWorker('Its worker, or Redis, was lost before it answered.');

/** A worker's answer, if it came and has the right shape. */
export function read<Value>(answer: Answer, shape: z.ZodType<Value>): Reply<Value> {
  if (answer.kind === 'lost') return LOST;
  if (answer.kind === 'refusal') return broken(`Its worker refused the job: ${answer.why}.`);
  const parsed = shape.safeParse(answer.value);
  if (parsed.success) return { value: parsed.data };
  return broken(`Its worker's answer is malformed at ${faultIn(parsed.error)}.`);
}

export function noWorker(message: string): NotRead {
  return { status: 'unknown', reason: 'no_worker', message };
}

function broken(message: string): NotRead {
  return { status: 'unknown', reason: 'error', message: oneLine(message, 300) };
}
