import { messageOf } from '../../shared/errors.ts';
import { oneLine, sentence } from '../../shared/wording.ts';
import type { CheckResult, NotRead } from '../device/work.ts';
import type { Authors } from './authors.ts';
import type { Context } from './context.ts';
import { mendedByUpgrade } from './upgrade.ts';

export const NOT_READ = { status: 'unknown', message: 'It was not read.' } as const;

/**
 * Reads a device and records what it holds, unless its intent or its record moved meanwhile.
 * `counts` says whether an answer is still wanted.
 */
export async function checkDevice(
  context: Context,
  name: string,
  { authors, counts }: { authors?: Authors; counts?: () => boolean } = {},
): Promise<CheckResult> {
  const { fleet, store, work, clock } = context;
  const device = fleet.device(name);
  if (!device) return NOT_READ;
  const version = fleet.version(name);
  const startedAt = clock.now();
  const { state, isSetAside } = fleet.record(device);
  // A lost worker may still be at work on it, and nothing read before its timer ends would count.
  const isLeftAlone = isSetAside || (state.in_doubt && fleet.foreignClaim(name));

  let result: CheckResult = NOT_READ;
  let mended: string[] = [];
  try {
    const job = fleet.jobFor(device);
    if (device.mode !== 'off' && !isLeftAlone) result = await work.check(job);
    mended = await mendedByUpgrade(context, job, result);
  } catch (error) {
    result = unexpected(error);
  }

  if (store.isAheadOfSource) await context.poll();
  if (counts?.() === false || !fleet.device(name)) return result;
  if (result.status === 'reached') fleet.checkedAt.set(name, startedAt);
  if (fleet.version(name) === version && !fleet.locks.changing(name) && !store.isAheadOfSource) {
    const attributed = authors?.attributed(name, result, startedAt) ?? result;
    fleet.apply(name, { type: 'read', result: attributed, startedAt, mended });
  }
  return result;
}

/** An error that nothing was prepared for, as the device's status. */
export function unexpected(error: unknown): NotRead {
  const message = `netkeel met an unexpected error: ${sentence(oneLine(messageOf(error)))}`;
  return { status: 'unknown', reason: 'error', message };
}
