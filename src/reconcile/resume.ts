import type { Device } from '../intent/inventory.ts';
import { NetkeelError } from '../shared/errors.ts';
import { listed } from '../shared/wording.ts';
import type { Context } from './context.ts';
import { ALLOWABLE } from './guards/holds.ts';
import type { HoldReason } from './report.ts';
import { NO_TRIES } from './state/device-state.ts';
import { type DeviceRecord, planFingerprint } from './state/record.ts';
import { withState } from './verdict.ts';

export interface Resumption {
  readonly name: string;
  readonly resumed: boolean;
  readonly message: string;
}

/** Ends holds and failures on the state branch. The next pass, of any instance, does the rest. */
export async function resume(
  context: Context,
  devices: readonly Device[],
  allow: readonly string[],
): Promise<Resumption[]> {
  const { fleet, ledger } = context;
  const reasons = allow.map(allowable);
  const generations = devices.map(({ name }) => ledger.generation(name));
  const results = devices.map((device): Resumption => {
    const { name } = device;
    const record = fleet.record(device);
    const obstacle = fleet.foreignClaim(device)?.message ?? obstacleTo(name, record, reasons);
    if (obstacle !== undefined) return { name, resumed: false, message: obstacle };
    ledger.stage(name, resumed(record, reasons));
    return { name, resumed: true, message: 'Resumed. The next pass applies its plan.' };
  });

  const names = results.filter((result) => result.resumed).map(({ name }) => name);
  if (names.length === 0) return results;
  ledger.seal({
    subject: `Resume ${listed(names)}${reasons.length > 0 ? `, past ${reasons.join(' and ')}` : ''}`,
  });
  await context.git('push', () => ledger.flush());
  return results.map((result, index) =>
    ledger.generation(result.name) === generations[index]
      ? result
      : {
          ...result,
          resumed: false,
          message: 'Its record changed meanwhile. Look at `netkeel status`, and resume it again.',
        },
  );
}

function allowable(word: string): HoldReason {
  const reason = ALLOWABLE.find((known) => known === word);
  if (reason) return reason;
  throw new NetkeelError(
    'usage',
    `--allow takes ${ALLOWABLE.join(', ')}, not "${word}". Failures and other lasting holds end without it.`,
  );
}

function obstacleTo(
  name: string,
  { state, changes }: DeviceRecord,
  reasons: readonly HoldReason[],
): string | undefined {
  const { failure, contested, rolled_back, stopped_by, backoff } = state;
  if (failure ?? contested ?? rolled_back ?? stopped_by ?? backoff?.until) return undefined;
  if (reasons.length > 0) {
    return changes.length > 0
      ? undefined
      : 'The state branch holds no plan for it. Run `netkeel sync` first.';
  }
  if (state.status !== 'held') return 'It is neither held nor failed.';
  const isAllowable = ALLOWABLE.some((reason) => reason === state.reason);
  const remedy = isAllowable ? `, or with \`netkeel resume ${name} --allow ${state.reason}\`` : '';
  return `It is held as ${state.reason}, which ends when its cause does${remedy}.`;
}

function resumed(record: DeviceRecord, reasons: readonly HoldReason[]): DeviceRecord {
  const plan = planFingerprint(record.changes);
  const earlier = record.state.allow?.plan === plan ? record.state.allow.reasons : [];
  const allowed = [...new Set([...earlier, ...reasons])];
  const isStopped = record.state.status === 'held' || record.state.status === 'failed';
  return withState(record, {
    ...(isStopped && { status: 'out_of_sync', reason: undefined, message: 'Resumed.' }),
    failure: undefined,
    contested: undefined,
    corrections: undefined,
    rolled_back: undefined,
    stopped_by: undefined,
    ...NO_TRIES,
    allow: allowed.length > 0 ? { reasons: allowed, plan } : undefined,
  });
}
