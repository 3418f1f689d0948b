import type { Finding, Outcome } from '../device/work.ts';
import type { Fleet } from '../fleet.ts';
import { afterLock } from '../guards/backoff.ts';
import type { FailureReason } from '../report.ts';
import { intentFingerprint } from '../state/record.ts';
import { withState } from '../verdict.ts';
import type { Candidate } from './claims.ts';

const MOST_SKIPS = 3;

const LATE =
  'Git, a worker or the device was too slow for it to begin within its claim. Raise rollout.confirm_timeout.';
const MOVED =
  'The configuration had changed again since its rollback point. Someone is at work on the device, or a line of it changes by itself: the state branch shows which.';

/** Every try costs a tag, so a change that never gets to begin fails in the end, and says why. */
export function limitSkips(
  fleet: Fleet,
  { device, job, finding: approved }: Candidate,
  outcome: Outcome,
  deadline: number,
): Outcome {
  const { result, finding } = outcome;
  // Nothing tries a rollback again.
  if (result !== 'skipped' || job.rollback) return outcome;
  if (finding.status === 'reached' && finding.changes.length === 0) return outcome;

  const { state } = fleet.record(device);
  // A lock is a hold, which says why and ends by itself.
  if (finding.status === 'reached' && finding.locked) {
    const lock = { cause: finding.locked, intent: intentFingerprint(finding.intent) };
    const backoff = afterLock(state.backoff, lock, new Date());
    fleet.update(device.name, (record) => withState(record, { backoff }));
    return outcome;
  }

  const skips = (state.skips ?? 0) + 1;
  const isLast = skips >= MOST_SKIPS;
  fleet.update(device.name, (record) => withState(record, { skips: isLast ? undefined : skips }));
  if (!isLast) return outcome;

  const [reason, cause] = causeOf(finding, Date.now() > deadline);
  const message = `The change could not begin ${skips} times in a row, and nothing was written. ${cause}`;
  return {
    result: 'failed',
    reason,
    message,
    finding: finding.status === 'reached' ? finding : approved,
  };
}

function causeOf(finding: Finding, isLate: boolean): [FailureReason, string] {
  if (finding.status !== 'reached') return ['lost_contact', finding.message];
  return isLate ? ['lost_contact', LATE] : ['not_converged', MOVED];
}
