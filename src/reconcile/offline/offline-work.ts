import { platformNamed } from '../../platforms/registry.ts';
import { secretNetFor } from '../../platforms/secret-net/index.ts';
import { messageOf, NetkeelError } from '../../shared/errors.ts';
import type { DeviceRecord } from '../state/record.ts';
import { compare, type CompareInput, subjectOf } from '../device/compare.ts';
import { draft } from '../device/plan.ts';
import { NO_SECRETS, SecretMasker } from '../device/masker.ts';
import type { DeviceWork, CheckResult, Job } from '../device/work.ts';

/** Plans against the snapshots on the state branch, with no device and no secret. */
export function offlineWork(recordOf: (device: string) => DeviceRecord | undefined): DeviceWork {
  return {
    check: async (job) => checkSnapshot(job, recordOf(job.device.name)),
    prepare: readOnly,
    observe: readOnly,
    save: readOnly,
    watch: () => undefined,
    retain: () => undefined,
    close: async () => undefined,
  };
}

/** A job's intent as it can be compared with a snapshot. */
export function offlineSubject(job: Job): CompareInput {
  const language = platformNamed(job.device.platform).language(job.schema, job.modules);
  // A snapshot cannot say whether a literal secret is still the same, so it is taken to be.
  const masker = new SecretMasker(language, NO_SECRETS, {
    net: secretNetFor(job.device),
    forgets: true,
  });
  return subjectOf(job, language, masker);
}

export function checkSnapshot(job: Job, record: DeviceRecord | undefined): CheckResult {
  if (record?.snapshot === undefined || record.state.platform !== job.device.platform) {
    return {
      status: 'unknown',
      message:
        'The state branch has no snapshot of it yet. Plan without --offline, or after the next sync.',
    };
  }
  const { status, reason, connection, no_timer } = record.state;
  try {
    const subject = offlineSubject(job);
    const addresses = connection && {
      clientAddress: connection.from,
      deviceAddress: connection.to,
      deviceInterface: connection.interface,
    };
    const snapshot = subject.masker.concealStored(record.snapshot);
    const { plan } = draft(subject, compare(subject, snapshot), addresses);
    const warning = `It was unreachable (${reason}) at the last check, so its snapshot may be out of date.`;
    const notes = status === 'unreachable' ? [warning, ...plan.notes] : plan.notes;
    return { ...plan, notes, status: 'reached', schema: job.schema, noTimer: no_timer };
  } catch (error) {
    return { status: 'unknown', reason: 'invalid_intent', message: messageOf(error) };
  }
}

function readOnly(): never {
  throw new NetkeelError('usage', 'An offline plan reaches no device and no secret.');
}
