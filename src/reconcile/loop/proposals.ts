import type { Repository } from '../../git/repository.ts';
import { messageOf, NetkeelError } from '../../shared/errors.ts';
import { oneLine } from '../../shared/wording.ts';
import type { Job, DeviceRead } from '../device/work.ts';
import type { Context } from '../fleet/context.ts';
import { adoptionBranch } from '../report.ts';
import type { Revision } from '../source/source.ts';
import { planFingerprint } from '../state/record.ts';

/** What the last check of a device found, for whoever turns that into a commit. */
export interface Drift {
  readonly revision: Revision;
  readonly origin: Repository | undefined;
  readonly job: Job;
  readonly read: DeviceRead;
  readonly changedBy: string | undefined;
}

/** Pushes a branch that accepts the drift. The loop is given one, and knows nothing of YAML. */
export type Proposer = (drift: Drift) => Promise<unknown>;

/** Throws unless the device's last check can be adopted. */
export function driftOf({ fleet, store, origin }: Context, name: string): Drift {
  const { revision } = fleet;
  const device = fleet.device(name);
  const { check, state, isSetAside } = store.get(name) ?? {};
  const result = fleet.isStale(name) ? undefined : check?.result;
  if (isSetAside) throw new NetkeelError('state_unusable', state?.message ?? '');
  if (device?.mode === 'off') throw new NetkeelError('usage', 'It is off, so it was not read.');
  if (result?.status === 'unreachable') throw new NetkeelError(result.reason, result.message);
  if (result?.status === 'unknown') throw new NetkeelError('usage', result.message);

  // A change in flight, or one that a timer is about to undo, is nobody's wish yet.
  const inTheWay = fleet.foreignClaim(name)?.message ?? result?.locked;
  if (!revision || !device || !result || inTheWay !== undefined || fleet.locks.changing(name)) {
    throw new NetkeelError('locked', inTheWay ?? 'The device is being changed. Try again.');
  }
  const changedBy = state?.changed_by ?? result.changedBy;
  return { revision, origin, job: fleet.jobFor(device), read: result, changedBy };
}

/** Proposes each drift once: a branch that someone has closed or changed is not pushed again. */
export async function proposeDrift(
  context: Context,
  names: readonly string[],
  propose: Proposer | undefined,
): Promise<void> {
  const { fleet, store, events, stopping } = context;
  for (const name of names.filter((it) => fleet.device(it)?.on_drift === 'propose')) {
    const changes = fleet.read(name)?.changes.filter(({ cause }) => cause === 'device') ?? [];
    const drift = planFingerprint(changes);
    const isNew = changes.length > 0 && store.get(name)?.state.proposal?.drift !== drift;
    if (!isNew || !propose || stopping.aborted) continue;

    let problem: string | undefined;
    try {
      await propose(driftOf(context, name));
    } catch (error) {
      // The next pass tries again.
      if (error instanceof NetkeelError && error.retryable) continue;
      problem = oneLine(messageOf(error));
    }
    if (!fleet.read(name)) continue;
    fleet.apply(name, { type: 'proposed', drift, problem });
    events.emit('proposed', { device: name, branch: adoptionBranch(name), problem });
  }
}
