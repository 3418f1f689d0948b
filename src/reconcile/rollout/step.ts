import { randomUUID } from 'node:crypto';
import type { ChangeJob, DeviceWork, Fault, OpenChange, Outcome } from '../device/work.ts';
import { unexpected } from '../fleet/check.ts';
import type { Candidate } from './claims.ts';

type Terms = Pick<
  ChangeJob,
  'deadline' | 'timerSeconds' | 'timeouts' | 'isJoint' | 'isJudged' | 'farEnds' | 'ignoresHealth'
>;

export function changeJobFor({ job, read }: Candidate, terms: Terms): ChangeJob {
  const { schema, hostKey, viaHostKey, snapshot, commands, noTimer } = read;
  return {
    ...job,
    ...terms,
    schema,
    hostKey,
    viaHostKey,
    id: `nk-${randomUUID().slice(0, 8)}`,
    approved: { snapshot, commands },
    timerSeconds: noTimer ? undefined : terms.timerSeconds,
  };
}

/** Asks the network about a step whose devices have each proved themselves. */
type Judge = () => Promise<Fault | undefined>;

interface Member {
  readonly name: string;
  readonly change: OpenChange;
}

/**
 * Drives devices through the phases of a change together, and confirms all or undoes all. A device
 * has no outcome if it was let go unwritten, because another could not begin.
 */
export async function runStep(
  work: Pick<DeviceWork, 'prepare'>,
  jobs: readonly ChangeJob[],
  judge?: Judge,
  renewClaim?: () => Promise<number>,
): Promise<Map<string, Outcome>> {
  const outcomes = new Map<string, Outcome>();
  const members: Member[] = [];
  await Promise.all(
    jobs.map(async (job) => {
      const { name } = job.device;
      const prepared = await work.prepare(job).catch(unknownAfter);
      if ('result' in prepared) outcomes.set(name, prepared);
      else members.push({ name, change: prepared });
    }),
  );
  if (outcomes.size > 0) {
    await Promise.all(members.map(({ change }) => change.end().catch(unknownAfter)));
    return outcomes;
  }

  // A device that was slow to prepare must not use up the time in which it may be written.
  const deadline = await renewClaim?.().catch(() => undefined);
  const faults = await driveToConfirmation(members, judge, deadline);
  await Promise.all(
    members.map(async ({ name, change }) => {
      outcomes.set(name, await change.end(faultFor(name, faults)).catch(unknownAfter));
    }),
  );
  return outcomes;
}

/** Returns the faults of the first phase that has any, by device. */
async function driveToConfirmation(
  members: readonly Member[],
  judge: Judge | undefined,
  deadline: number | undefined,
): Promise<ReadonlyMap<string, Fault>> {
  const faults = new Map<string, Fault>();
  const onEach = (phase: 'apply' | 'prove' | 'confirm') => async (): Promise<void> => {
    await Promise.all(
      members.map(async ({ name, change }) => {
        const fault = await (phase === 'apply' ? change.apply(deadline) : change[phase]()).catch(
          faultAfter,
        );
        if (fault) faults.set(name, fault);
      }),
    );
  };
  const askNetwork = async (): Promise<void> => {
    const fault = await judge?.().catch(faultAfter);
    if (fault) for (const { name } of members) faults.set(name, fault);
  };

  // After any wait the devices prove themselves again, so that a new login is the last thing.
  const hasWait = judge !== undefined || members.length > 1;
  const judged = hasWait ? [askNetwork, onEach('prove')] : [];
  for (const phase of [onEach('apply'), onEach('prove'), ...judged, onEach('confirm')]) {
    await phase();
    if (faults.size > 0) break;
  }
  return faults;
}

/** A device is undone for its own fault or another's. Evidence clears the whole step, or none of it. */
function faultFor(name: string, faults: ReadonlyMap<string, Fault>): Fault | undefined {
  const [first] = faults;
  if (!first) return undefined;
  const [other, { reason, message }] = first;
  const borrowed = {
    reason,
    message: `It changes in one step with ${other}, which failed: ${message}`,
  };
  const isCleared = [...faults.values()].every((fault) => fault.isCleared) || undefined;
  return { ...(faults.get(name) ?? borrowed), isCleared };
}

/** After an unexpected error nothing is known of the device, so it is left to its timer. */
function unknownAfter(error: unknown): Outcome {
  return { result: 'unknown', check: unexpected(error) };
}

function faultAfter(error: unknown): Fault {
  return { reason: 'lost_contact', message: unexpected(error).message };
}
