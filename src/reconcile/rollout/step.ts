import { randomUUID } from 'node:crypto';
import type { ChangeJob, DeviceWork, Outcome } from '../device/work.ts';
import { unexpected } from '../fleet/check.ts';
import type { Candidate } from './claims.ts';

type Timing = Pick<ChangeJob, 'deadline' | 'timerSeconds' | 'timeouts'>;

export function changeJobFor({ job, read }: Candidate, timing: Timing): ChangeJob {
  const { schema, hostKey, viaHostKey, snapshot, commands, noTimer } = read;
  return {
    ...job,
    ...timing,
    schema,
    hostKey,
    viaHostKey,
    id: `nk-${randomUUID().slice(0, 8)}`,
    approved: { snapshot, commands },
    timerSeconds: noTimer ? undefined : timing.timerSeconds,
  };
}

/** After an unexpected error nothing is known of the device, so it is left to its timer. */
export async function runStep(work: DeviceWork, job: ChangeJob): Promise<Outcome> {
  try {
    return await work.change(job);
  } catch (error) {
    return { result: 'unknown', check: unexpected(error) };
  }
}
