import { newestRemovals, onceSaved, onceWritten } from '../device/ownership.ts';
import type { Fault, Outcome } from '../device/work.ts';
import type { Claim, DeviceState } from '../state/device-state.ts';
import type { DeviceRecord } from '../state/record.ts';
import { afterLock } from './backoff.ts';
import { withCorrections } from './contested.ts';
import { NO_TRIES, withoutClaim, withState } from './edit.ts';
import type { Claimed, Relapsed, Write, WriteEnded } from './events.ts';
import type { Facts } from './facts.ts';
import { withResult, withSnapshot } from './reads.ts';
import { afterRollback, delayRollback } from './rollbacks.ts';

/** Every try costs a tag, so a change that never gets to begin fails in the end. */
const MOST_SKIPS = 3;
const MOST_RETRIES = 2;

const LATE =
  'Git, a worker or the device was too slow for it to begin within its claim. Raise rollout.confirm_timeout.';
const MOVED =
  'The configuration had changed again since its rollback point. Someone is at work on the device, or a line of it changes by itself: the state branch shows which.';

/** Says all that another instance needs to finish the write, in case this one dies in it. */
export function afterClaim(record: DeviceRecord, event: Claimed, { now }: Facts): DeviceRecord {
  const { read, rollback } = event.write;
  return {
    ...withState(withSnapshot(record, read, now), {
      claim: event.claim,
      rollback: rollback && { ...rollback.target, effects: [...read.effects] },
    }),
    pending: rollback ? undefined : read.intent,
    footprint: read.footprint,
  };
}

export function afterWrite(record: DeviceRecord, event: WriteEnded, facts: Facts): DeviceRecord {
  const { write, outcome, timerEnds } = event;
  const { claim } = record.state;
  if (!claim) return record;
  const seen = withResult(record, outcome.check, write.declaration, facts.now);

  switch (outcome.result) {
    case 'applied':
      return afterApplied(withoutClaim(seen), write, claim, outcome, facts);
    case 'skipped':
      return afterSkip(withoutClaim(seen), event, facts);
    case 'failed': {
      const failed = afterFailure(seen, write, { ...outcome, suspects: event.suspects }, facts);
      if (outcome.check.status === 'reached') return withoutClaim(failed);
      // The claim ends but stays in the record, so that the next read tells if the write landed.
      const ended = { until: facts.now.toISOString(), seconds: undefined, writing: false };
      return withState(failed, { claim: { ...claim, ...ended } });
    }
    case 'unknown':
      // The claim is left to run out, as the death of this instance would leave it.
      return withState(seen, {
        claim: { ...claim, until: timerEnds, seconds: undefined, writing: true },
        in_doubt: write.kind,
        message: `${outcome.check.message} The change may or may not be in place. The device is left to its timer until ${timerEnds}, and then read again.`,
      });
  }
}

export function afterRelapse(record: DeviceRecord, event: Relapsed, facts: Facts): DeviceRecord {
  // An outage of Git can delay this until a newer intent has failed too, and that failure must stay.
  const failure = record.state.failure ?? failureOf(event.write, event, facts);
  return withState(record, { failure, rollback: { to: event.tag } });
}

type Failing = Fault & Pick<WriteEnded, 'suspects'>;

function failureOf(
  { kind, intent }: Write,
  { reason, message, suspects = [] }: Failing,
  { device }: Facts,
): DeviceState['failure'] {
  const others = suspects.filter((name) => name !== device.name);
  const ignore = device.paths && [...device.paths.ignore];
  return { reason, kind, message, intent, with: others.length > 0 ? others : undefined, ignore };
}

function afterApplied(
  record: DeviceRecord,
  write: Write,
  claim: Claim,
  { saved: isSaved, check }: Extract<Outcome, { result: 'applied' }>,
  facts: Facts,
): DeviceRecord {
  const { kind, read, rollback, declaration } = write;
  const { state } = record;
  const written = withState(record, {
    last_change: claim.tag,
    unsaved: isSaved ? undefined : true,
    save_error: isSaved ? undefined : state.save_error,
    ...NO_TRIES,
  });
  if (rollback) return afterRollback(written, { read, restores: rollback.restores }, facts);

  // Only the plan knows all that went, and only the last read what is there now.
  const { removed = [], kept } = (check.status === 'reached' ? check : read).former ?? {};
  const gone = read.former?.removed?.filter(({ time }) => time === undefined) ?? [];
  const former = { removed: newestRemovals([...gone, ...removed]), kept };
  const ownership = onceWritten(record.ownership, read.intent, former);
  const corrections =
    kind === 'correction' ? withCorrections(state.corrections, write, facts.now) : undefined;
  // A correction also brings what a commit changed without a write, such as an adopted edit.
  const isNew = kind === 'change' || (declaration && ownership.owned !== record.ownership.owned);
  const revision = isNew ? claim.revision : state.revision;
  return {
    ...withState(written, { revision, corrections }),
    ownership: isSaved ? onceSaved(ownership) : ownership,
  };
}

/** A change is tried again only where evidence clears it, since a retry could repeat an outage. */
function afterFailure(
  record: DeviceRecord,
  write: Write,
  fault: Failing,
  facts: Facts,
): DeviceRecord {
  const { kind, intent, rollback } = write;
  const { message, isCleared } = fault;
  const tries = (record.state.retry?.tries ?? 0) + 1;
  const retry = isCleared && tries <= MOST_RETRIES ? { tries, kind, message, intent } : undefined;
  const counted = withState(record, { retry });
  if (rollback) {
    const { target } = rollback;
    return delayRollback(counted, { target, problem: message, isStuck: !retry }, facts);
  }
  return retry ? counted : withState(counted, { failure: failureOf(write, fault, facts) });
}

function afterSkip(record: DeviceRecord, event: WriteEnded, facts: Facts): DeviceRecord {
  const { write, isLate } = event;
  const { check } = event.outcome;
  const { backoff, skips = 0 } = record.state;
  const isRead = check.status === 'reached';
  if (isRead && check.changes.length === 0) return record;
  // A lock is a hold, which says why and ends by itself.
  if (isRead && check.locked) {
    const lock = { cause: check.locked, intent: write.intent };
    return withState(record, { backoff: afterLock(backoff, lock, facts.now) });
  }
  if (skips + 1 < MOST_SKIPS) return withState(record, { skips: skips + 1 });

  const cause = isLate ? LATE : MOVED;
  const failure = {
    reason: isRead && !isLate ? 'not_converged' : 'lost_contact',
    message: `The change could not begin ${MOST_SKIPS} times in a row, and nothing was written. ${isRead ? cause : check.message}`,
  } as const;
  const failed = afterFailure(withState(record, { skips: undefined }), write, failure, facts);
  // Only a device with a plan shows as failed, so the last plan stands in for a lost one.
  return isRead ? failed : withResult(failed, write.read, write.declaration, facts.now);
}
