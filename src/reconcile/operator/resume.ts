import { NetkeelError } from '../../shared/errors.ts';
import { listed } from '../../shared/wording.ts';
import type { Context } from '../fleet/context.ts';
import { ALLOWABLE, ENDED_BY_RESUME } from '../lifecycle/conditions.ts';
import type { Allowance } from '../state/device-state.ts';
import type { DeviceRecord } from '../state/record.ts';
import { recordOrders } from './orders.ts';

export interface Resumption {
  readonly name: string;
  readonly resumed: boolean;
  readonly message: string;
}

/** Ends holds and failures on the state branch. The next pass, of any instance, does the rest. */
export async function resume(
  context: Context,
  names: readonly string[],
  allow: readonly string[],
): Promise<Resumption[]> {
  const reasons = allow.map(allowable);
  const past = reasons.length > 0 ? `, past ${reasons.join(' and ')}` : '';
  const obstacles = await recordOrders(context, names, {
    order: (_device, record) => obstacleTo(record, reasons) ?? { type: 'resumed', allow: reasons },
    subject: (resumed) => `Resume ${listed(resumed)}${past}`,
  });
  return [...obstacles].map(([name, obstacle]) => ({
    name,
    resumed: obstacle === undefined,
    message: obstacle ?? 'Resumed. The next pass applies its plan.',
  }));
}

function allowable(word: string): Allowance {
  const reason = ALLOWABLE.find((known) => known === word);
  if (reason) return reason;
  throw new NetkeelError(
    'usage',
    `--allow takes ${ALLOWABLE.join(', ')}, not "${word}". Failures and other lasting holds end without it.`,
  );
}

function obstacleTo(
  { state, changes }: DeviceRecord,
  reasons: readonly Allowance[],
): string | undefined {
  const { status, reason, message, backoff } = state;
  const lasting = { ...state, backoff: backoff?.until };
  // A service waits for minutes after a refused login, and this ends that wait too.
  if (ENDED_BY_RESUME.some((key) => lasting[key]) || reason === 'auth') return undefined;
  if (reasons.length > 0) {
    return changes.length > 0
      ? undefined
      : 'The state branch holds no plan for it. Run `netkeel sync` first.';
  }
  // The hold's own message says what ends it.
  return status === 'held'
    ? `It stays held as ${reason}. ${message}`
    : 'It is neither held nor failed.';
}
