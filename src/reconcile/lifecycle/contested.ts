import type { DeviceRead } from '../device/work.ts';
import type { Difference } from '../report.ts';
import type { DeviceState } from '../state/device-state.ts';
import { intentFingerprint } from '../state/record.ts';
import type { Write } from './events.ts';
import type { Facts } from './facts.ts';

const HOUR = 3_600_000;

type Corrections = DeviceState['corrections'];
type Correction = NonNullable<Corrections>['made'][number];

/** The count after these changes were made as a correction. A new intent starts it afresh. */
export function withCorrections(
  corrections: Corrections,
  { read, intent }: Write,
  now: Date,
): Corrections {
  const time = now.toISOString();
  const made = read.changes.map((change) => ({ statement: statementOf(change), time }));
  return { intent, made: [...recent(corrections, intent, now), ...made] };
}

/** A drifted statement that has been corrected as often within the hour as the policy allows. */
export function contestedIn(
  read: DeviceRead,
  corrections: Corrections,
  { policy, now }: Facts,
): DeviceState['contested'] {
  const intent = intentFingerprint(read.intent);
  const counts = new Map<string, number>();
  for (const { statement } of recent(corrections, intent, now)) {
    counts.set(statement, (counts.get(statement) ?? 0) + 1);
  }
  const statement = read.changes
    .filter(({ cause }) => cause === 'device')
    .map(statementOf)
    .find((it) => (counts.get(it) ?? 0) >= policy.guards.max_corrections);
  return statement === undefined ? undefined : { statement, intent };
}

function recent(corrections: Corrections, intent: string, now: Date): Correction[] {
  if (corrections?.intent !== intent) return [];
  return corrections.made.filter(({ time }) => now.getTime() - Date.parse(time) < HOUR);
}

function statementOf({ path }: Difference): string {
  return path.join(' > ');
}
