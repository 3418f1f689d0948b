import { NetkeelError } from '../../shared/errors.ts';
import { listed } from '../../shared/wording.ts';
import type { Context } from '../fleet/context.ts';
import { ALLOWABLE, ENDED_BY_RESUME } from '../lifecycle/conditions.ts';
import type { HoldReason } from '../report.ts';
import type { DeviceRecord } from '../state/record.ts';
import { recordOrders } from './orders.ts';

export interface Resumption {
  readonly name: string;
  readonly resumed: boolean;
  readonly message: string;
}

/** What ends the holds that `resume` does not. */
const OTHER_COMMANDS: Partial<Record<string, string>> = {
  paused: 'unpause',
  approval: 'approve COMMIT',
};

/** Ends holds and failures on the state branch. The next pass, of any instance, does the rest. */
export async function resume(
  context: Context,
  names: readonly string[],
  allow: readonly string[],
): Promise<Resumption[]> {
  const reasons = allow.map(allowable);
  const past = reasons.length > 0 ? `, past ${reasons.join(' and ')}` : '';
  const obstacles = await recordOrders(context, names, {
    order: (device, record) =>
      obstacleTo(device.name, record, reasons) ?? { type: 'resumed', allow: reasons },
    subject: (resumed) => `Resume ${listed(resumed)}${past}`,
  });
  return [...obstacles].map(([name, obstacle]) => ({
    name,
    resumed: obstacle === undefined,
    message: obstacle ?? 'Resumed. The next pass applies its plan.',
  }));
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
  const { status, reason = '', backoff } = state;
  const lasting = { ...state, backoff: backoff?.until };
  // A service waits for minutes after a refused login, and this ends that wait too.
  if (ENDED_BY_RESUME.some((key) => lasting[key]) || reason === 'auth') return undefined;
  if (reasons.length > 0) {
    return changes.length > 0
      ? undefined
      : 'The state branch holds no plan for it. Run `netkeel sync` first.';
  }
  if (status !== 'held') return 'It is neither held nor failed.';
  const other = OTHER_COMMANDS[reason];
  if (other) return `It is held as ${reason}, which ends with \`netkeel ${other} ${name}\`.`;
  const isAllowable = ALLOWABLE.some((known) => known === reason);
  const remedy = isAllowable ? `, or with \`netkeel resume ${name} --allow ${reason}\`` : '';
  return `It is held as ${reason}, which ends when its cause does${remedy}.`;
}
