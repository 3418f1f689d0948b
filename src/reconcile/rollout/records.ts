import { onceWritten } from '../device/ownership.ts';
import type { Outcome } from '../device/work.ts';
import { withCorrections } from '../guards/contested.ts';
import type { RolloutKind } from '../report.ts';
import { NO_TRIES } from '../state/device-state.ts';
import { type DeviceRecord, intentFingerprint } from '../state/record.ts';
import { rolledBack, saved, withState } from '../verdict.ts';
import type { Candidate } from './claims.ts';

interface Write {
  readonly kind: RolloutKind;
  readonly tag: string;
  readonly commit: string;
  readonly outcome: Extract<Outcome, { result: 'applied' }>;
}

/** A device's record after a write that was confirmed. */
export function afterWrite(candidate: Candidate, record: DeviceRecord, write: Write): DeviceRecord {
  const written = beforeSave(candidate, record, write);
  return write.outcome.saved ? saved(written) : written;
}

function beforeSave(
  { device, finding }: Candidate,
  record: DeviceRecord,
  { kind, tag, commit, outcome }: Write,
): DeviceRecord {
  const written = withState(record, { last_change: tag, unsaved: true, ...NO_TRIES });
  if (kind === 'rollback') return rolledBack(device, written, outcome.finding, new Date());
  const { intent, changes } = finding;
  const corrections =
    kind === 'correction'
      ? withCorrections(record.state.corrections, changes, intentFingerprint(intent), new Date())
      : undefined;
  const revision = kind === 'change' ? commit : record.state.revision;
  return {
    ...withState(written, { revision, corrections }),
    ownership: onceWritten(record.ownership, intent),
  };
}

/** Takes back what `prepare` said ahead of a write that did not happen. */
export function withoutWrite(record: DeviceRecord, prior: DeviceRecord = record): DeviceRecord {
  const { ownership, state } = prior;
  return {
    ...withState(record, { rolled_back: state.rolled_back, revision: state.revision }),
    ownership,
  };
}
