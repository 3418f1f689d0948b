import type { Device, Policy } from '../intent/inventory.ts';
import { onceSaved } from './device/ownership.ts';
import type { Finding, NotRead, Reached } from './device/work.ts';
import { contestedStatement } from './guards/contested.ts';
import { type Case, holdsOn, rolledBackMessage } from './guards/holds.ts';
import type { Hold, RolloutKind } from './report.ts';
import { type DeviceState, NO_TRIES, type RolledBack } from './state/device-state.ts';
import { type DeviceRecord, intentFingerprint, planFingerprint } from './state/record.ts';

/** What a finding means for a device: its new record, and whether to change it. Pure. */
export interface Verdict {
  readonly record: DeviceRecord;
  readonly holds: readonly Hold[];
  readonly due?: Exclude<RolloutKind, 'rollback'> | undefined;
}

export interface Circumstances {
  readonly device: Device;
  readonly policy: Policy;
  /** The source commit in force. */
  readonly revision: string | undefined;
  readonly now: Date;
  /** The kind of rollout that a device stops, by its failure or by being in doubt. */
  readonly failureOf: (device: string) => { readonly kind: RolloutKind } | undefined;
  readonly absentPartner: () => Case['absentPartner'];
  /** Why no rollback point can be pushed. */
  readonly gitTrouble: string | undefined;
}

/** Any claim in the record has run out. */
export function judge(
  record: DeviceRecord,
  finding: Finding,
  circumstances: Circumstances,
): Verdict {
  if (finding.status !== 'reached') return { record: unread(record, finding), holds: [] };
  const seen = withReading(recovered(record, finding), finding, circumstances.now);
  const state = withoutEndedHolds(seen.state, finding, circumstances);
  if (finding.changes.length === 0) {
    return { record: inSync({ ...seen, state }, finding, circumstances), holds: [] };
  }
  return outOfSync({ ...seen, state }, finding, circumstances);
}

/** The record to start from: the stored one, less what no longer speaks of this device. */
export function recordFor(device: Device, stored: DeviceRecord | undefined): DeviceRecord {
  const { platform, mode, host, port } = device;
  const via = device.via && `${device.via.host}:${device.via.port}`;
  if (stored?.state.platform !== platform) {
    const host_key =
      stored?.state.host === host && stored?.state.port === port
        ? stored.state.host_key
        : undefined;
    return {
      state: { status: 'unknown', platform, mode, host, port, host_key, via },
      ownership: {},
      changes: [],
      diff: '',
    };
  }
  const { state } = stored;
  const host_key = state.host === host && state.port === port ? state.host_key : undefined;
  const via_host_key = state.via === via ? state.via_host_key : undefined;
  return withState(stored, { mode, host, port, host_key, via, via_host_key });
}

export function withState(record: DeviceRecord, state: Partial<DeviceState>): DeviceRecord {
  return { ...record, state: { ...record.state, ...state } };
}

export function saved(record: DeviceRecord): DeviceRecord {
  return { ...withState(record, { unsaved: undefined }), ownership: onceSaved(record.ownership) };
}

export function withoutClaim(record: DeviceRecord): DeviceRecord {
  return { ...withState(record, { claim: undefined }), pending: undefined, footprint: undefined };
}

export function turnedOff(record: DeviceRecord): DeviceRecord {
  const state = {
    status: 'off',
    reason: undefined,
    message: undefined,
    out_of_sync_since: undefined,
  } as const;
  return { ...withState(record, state), changes: [], diff: '' };
}

/** A check follows a rollback and adds the plan, but netkeel can die between the two. */
export function rolledBack(
  { name }: Device,
  record: DeviceRecord,
  finding: Finding,
  now: Date,
): DeviceRecord {
  const hold = record.state.rolled_back;
  if (finding.status !== 'reached' || !hold) return record;
  const message = rolledBackMessage(name, hold);
  return withState(withReading(record, finding, now), {
    status: 'held',
    reason: 'rolled_back',
    message,
  });
}

function failureMessage(device: string, whatHappened: string): string {
  return `${whatHappened} It is not tried again until its intent changes in Git, or you run \`netkeel resume ${device}\`.`;
}

export function withReading(record: DeviceRecord, finding: Reached, now: Date): DeviceRecord {
  const { snapshot, schema, addresses, hostKey, viaHostKey, changedBy } = finding;
  const pinned = withState(record, {
    host_key: hostKey,
    via_host_key: viaHostKey,
    in_doubt: undefined,
  });
  if (snapshot === record.snapshot) return { ...pinned, snapshot, schema };
  const connection = addresses && {
    from: addresses.clientAddress,
    to: addresses.deviceAddress,
    interface: addresses.deviceInterface,
  };
  return {
    ...withState(pinned, { snapshot_time: now.toISOString(), changed_by: changedBy, connection }),
    snapshot,
    schema,
  };
}

function unread(record: DeviceRecord, { status, reason, message }: NotRead): DeviceRecord {
  // The words of an error can vary from try to try, and that is not worth a commit.
  const isOldNews =
    status === 'unreachable' && record.state.status === status && record.state.reason === reason;
  return isOldNews ? record : withState(record, { status, reason, message });
}

/** Settles a claim whose holder never said how the change ended. */
function recovered(record: DeviceRecord, finding: Reached): DeviceRecord {
  const { claim, interruptions = 0 } = record.state;
  if (!claim) return record;
  const released = withoutClaim(record);
  if (claim.kind === 'rollback') return withState(released, { unsaved: true });
  if (finding.interruptedLanded) {
    const landed = {
      revision: claim.revision,
      last_change: claim.tag,
      unsaved: true,
      interruptions: undefined,
    };
    return { ...withState(released, landed), ownership: finding.ownership };
  }
  if (!claim.writing) return released;
  if (interruptions === 0 || !record.pending) return withState(released, { interruptions: 1 });
  const message =
    'netkeel or its worker stopped twice in the middle of this change, and the device does not hold it.';
  return withState(released, {
    interruptions: undefined,
    failure: {
      reason: 'lost_contact',
      kind: claim.kind,
      message,
      intent: intentFingerprint(record.pending),
    },
  });
}

function withoutEndedHolds(
  state: DeviceState,
  finding: Reached,
  { failureOf }: Circumstances,
): DeviceState {
  const { failure, contested, backoff, rolled_back, stopped_by, allow } = state;
  const intent = failure || contested || backoff ? intentFingerprint(finding.intent) : undefined;
  const stoppers = stopped_by?.filter((name) => failureOf(name));
  return {
    ...state,
    failure: failure?.intent === intent ? failure : undefined,
    contested: contested?.intent === intent ? contested : undefined,
    backoff: backoff?.intent === intent ? backoff : undefined,
    rolled_back: rolled_back && stillRolledBack(rolled_back, new Set(finding.effects)),
    stopped_by: stoppers?.length ? stoppers : undefined,
    allow: allow && allow.plan === planFingerprint(finding.changes) ? allow : undefined,
  };
}

function stillRolledBack(hold: RolledBack, planned: ReadonlySet<string>): RolledBack | undefined {
  const effects = hold.effects.filter((effect) => planned.has(effect));
  const lasts = hold.narrowed ? effects.length === hold.effects.length : effects.length > 0;
  return lasts ? { ...hold, effects, narrowed: true } : undefined;
}

function inSync(
  record: DeviceRecord,
  { intent }: Reached,
  { device, revision }: Circumstances,
): DeviceRecord {
  const { state, ownership } = record;
  const owned = device.mode === 'enforce' ? intent.text : ownership.owned;
  const settled = withState(record, {
    status: 'in_sync',
    reason: undefined,
    message: undefined,
    out_of_sync_since: undefined,
    revision: owned === ownership.owned ? state.revision : revision,
    // A change that is in place yet failed must go on stopping its rollout.
    failure: state.failure?.kind === 'change' ? state.failure : undefined,
    stopped_by: undefined,
    proposal: undefined,
    ...NO_TRIES,
  });
  return { ...settled, ownership: { ...ownership, matched: intent, owned }, changes: [], diff: '' };
}

function outOfSync(record: DeviceRecord, finding: Reached, circumstances: Circumstances): Verdict {
  const { device, policy, now, failureOf, gitTrouble } = circumstances;
  const { changes, diff } = finding;
  const kind = changes.some(({ cause }) => cause === 'git') ? 'change' : 'correction';
  const intent = intentFingerprint(finding.intent);
  const statement = contestedStatement(record.state.corrections, changes, {
    intent,
    most: policy.guards.max_corrections,
    now,
  });
  const state: DeviceState = {
    ...record.state,
    contested:
      record.state.contested ?? (statement === undefined ? undefined : { statement, intent }),
    out_of_sync_since: record.state.out_of_sync_since ?? now.toISOString(),
    no_timer: finding.noTimer,
  };
  const stoppedBy =
    state.stopped_by?.filter((name) => kind === 'change' || failureOf(name)?.kind === kind) ?? [];
  const holds = holdsOn({
    device,
    finding,
    state,
    policy,
    now,
    stoppedBy,
    absentPartner: circumstances.absentPartner(),
  });
  const verdict = (outcome: Pick<DeviceState, 'status' | 'reason' | 'message'>): Verdict => ({
    record: {
      ...record,
      changes,
      diff,
      state: { ...state, reason: undefined, message: undefined, ...outcome },
    },
    holds,
  });

  if (device.mode !== 'enforce') return verdict({ status: 'out_of_sync' });
  if (state.failure) {
    const { reason, message } = state.failure;
    return verdict({ status: 'failed', reason, message: failureMessage(device.name, message) });
  }
  if (holds[0]) return verdict({ status: 'held', ...holds[0] });
  if (gitTrouble === undefined) return { ...verdict({ status: 'out_of_sync' }), due: kind };
  const message = `No rollback point can be pushed, so the device is unchanged until Git works again. ${gitTrouble}`;
  return { ...verdict({ status: 'held', reason: 'git_unavailable', message }), due: kind };
}

export function claimedElsewhere(
  record: DeviceRecord,
  claim: NonNullable<DeviceState['claim']>,
): Verdict {
  if (record.state.in_doubt) return { record, holds: [] };
  const hold = claimHold(claim);
  return { record: withState(record, { status: 'held', ...hold }), holds: [hold] };
}

export function claimHold({ holder, tag, until }: NonNullable<DeviceState['claim']>): Hold {
  return {
    reason: 'locked',
    message: `Another instance (${holder}) is changing the device under ${tag}. If that one has died, the device's timer undoes its work, and netkeel takes over at ${until}.`,
  };
}
