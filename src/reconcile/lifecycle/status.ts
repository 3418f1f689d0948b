import { digest } from '../../shared/digest.ts';
import type { DeviceRead } from '../device/work.ts';
import { type Difference, type Hold, isHold, type Reason } from '../report.ts';
import type { Allowance, DeviceState, RolledBack } from '../state/device-state.ts';
import { type DeviceRecord, intentFingerprint, planFingerprint } from '../state/record.ts';
import { CONDITIONS, type GuardInput } from './conditions.ts';
import { contestedIn } from './contested.ts';
import { NO_TRIES, withState } from './edit.ts';
import { configFingerprint, currentRead, type Facts } from './facts.ts';

const NO_REASON = { reason: undefined, message: undefined } as const;

/** Decides the status of a device that has been read. One that could not be read has its own. */
export function withStatus(record: DeviceRecord, facts: Facts): DeviceRecord {
  if (facts.claimEnd > facts.now.getTime() && record.state.claim) return record;
  if (facts.device.mode === 'off') return turnedOff(record);
  const read = currentRead(record, facts);
  if (!read || record.state.claim) return record;

  const lasting = withState(record, lastingConditions(record.state, read, facts));
  const isSettled = read.changes.length === 0 && !lasting.state.rollback;
  return isSettled ? inSync(lasting, read, facts) : outOfSync(lasting, read, facts);
}

export function turnedOff(record: DeviceRecord): DeviceRecord {
  const off = withState(record, { status: 'off', ...NO_REASON, out_of_sync_since: undefined });
  return { ...off, changes: [], diff: '' };
}

/** The conditions that hold a plan, each with its message. The weightiest comes first. */
export function conditionsOn(input: GuardInput): { reason: Reason; message: string }[] {
  const { device, state, read } = input;
  const allowed: readonly Reason[] = allowFor(state, read)?.reasons ?? [];
  return CONDITIONS.flatMap(({ reason, holds, holdsInSync, isAllowable }) => {
    const applies = (read.changes.length > 0 || holdsInSync) && !allowed.includes(reason);
    const message = applies && holds(input);
    if (!message) return [];
    const offer = ` To apply this plan all the same, run \`netkeel resume ${device.name} --allow ${reason}\`.`;
    return { reason, message: isAllowable ? message + offer : message };
  });
}

/** A rollback obeys few guards, and no `--allow` or wait that was meant for another plan. */
export function holdsOnRollback(input: GuardInput): Hold[] {
  const state = { ...input.state, backoff: undefined };
  return CONDITIONS.flatMap(({ reason, holds, holdsRollback }) => {
    const message = holdsRollback && holds({ ...input, state });
    return message && isHold(reason) ? { reason, message } : [];
  });
}

/** Names a difference by where it is and what it should become, whatever the device has there. */
export function aimFingerprint({ path, to }: Difference): string {
  return digest(JSON.stringify([path, to]));
}

/** Drops from the record each condition whose cause has ended. */
function lastingConditions(
  state: DeviceState,
  read: DeviceRead,
  facts: Facts,
): Partial<DeviceState> {
  const { failure, contested, backoff, retry, rolled_back, rollback, upgrade } = state;
  const intent = (failure ?? contested ?? backoff ?? retry) && intentFingerprint(read.intent);
  const stoppers = state.stopped_by?.filter((name) => facts.stopOf(name));
  const aims = new Set(upgrade && read.changes.map(aimFingerprint));
  const mended = upgrade?.filter((aim) => aims.has(aim));
  const isExcused =
    failure?.reason === 'health' && failure.ignore?.join() !== facts.device.paths?.ignore.join();
  const isGivenUp = rollback?.stuck && rollback.stuck !== configFingerprint(facts.device);
  return {
    failure: failure?.intent === intent && !isExcused ? failure : undefined,
    contested: contested?.intent === intent ? contested : undefined,
    backoff: backoff?.intent === intent ? backoff : undefined,
    retry: retry?.intent === intent ? retry : undefined,
    rolled_back: rolled_back && stillRolledBack(rolled_back, new Set(read.effects)),
    rollback: isGivenUp || facts.device.mode !== 'enforce' ? undefined : rollback,
    stopped_by: stoppers?.length ? stoppers : undefined,
    upgrade: mended?.length ? mended : undefined,
    allow: allowFor(state, read),
  };
}

export function allows(state: DeviceState, read: DeviceRead, reason: Allowance): boolean {
  return allowFor(state, read)?.reasons.includes(reason) ?? false;
}

function allowFor({ allow }: DeviceState, { changes }: DeviceRead): DeviceState['allow'] {
  return allow && allow.plan === planFingerprint(changes) ? allow : undefined;
}

function stillRolledBack(hold: RolledBack, planned: ReadonlySet<string>): RolledBack | undefined {
  const effects = hold.effects.filter((effect) => planned.has(effect));
  const lasts = hold.narrowed ? effects.length === hold.effects.length : effects.length > 0;
  return lasts ? { ...hold, effects, narrowed: true } : undefined;
}

function inSync(record: DeviceRecord, { intent, former }: DeviceRead, facts: Facts): DeviceRecord {
  const { state, ownership, check } = record;
  const owned = facts.device.mode === 'enforce' ? intent.text : ownership.owned;
  const { removed } = (intent.keeps || owned !== ownership.owned ? former : ownership) ?? {};
  const isSpent = state.approved && state.approved.config === configFingerprint(facts.device);
  const settled = withState(record, {
    status: 'in_sync',
    ...NO_REASON,
    out_of_sync_since: undefined,
    revision: owned === ownership.owned ? state.revision : facts.revision,
    // A change that is in place yet failed must go on stopping its rollout.
    failure: state.failure?.kind === 'change' ? state.failure : undefined,
    stopped_by: undefined,
    proposal: undefined,
    approved: isSpent ? undefined : state.approved,
    ...NO_TRIES,
  });
  return {
    ...settled,
    ownership: { ...ownership, matched: intent, owned, removed, kept: former?.kept },
    changes: [],
    diff: '',
    check: check && { ...check, holds: [] },
  };
}

function outOfSync(record: DeviceRecord, read: DeviceRead, facts: Facts): DeviceRecord {
  const { changes, diff } = read;
  const state: DeviceState = {
    ...record.state,
    contested: record.state.contested ?? contestedIn(read, record.state.corrections, facts),
    out_of_sync_since: record.state.out_of_sync_since ?? facts.now.toISOString(),
    no_timer: read.noTimer,
  };

  const conditions = conditionsOn({ ...facts, state, read });
  const [first] = facts.device.mode === 'enforce' ? conditions : [];
  const retrying = state.retry && `${state.retry.message} netkeel will try the change again.`;
  const standing = first
    ? ({ ...first, status: isHold(first.reason) ? 'held' : 'failed' } as const)
    : ({ status: 'out_of_sync', reason: undefined, message: retrying } as const);
  const holds = conditions.filter((it): it is Hold => isHold(it.reason));
  const check = record.check && { ...record.check, holds };
  return { ...record, state: { ...state, ...standing }, changes, diff, check };
}
