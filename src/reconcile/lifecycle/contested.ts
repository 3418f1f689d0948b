import type { Difference } from '../report.ts';
import type { DeviceState } from '../state/device-state.ts';

const HOUR = 3_600_000;

type Corrections = DeviceState['corrections'];

/** The count after these changes were made as a correction. A new intent starts it afresh. */
export function withCorrections(
  corrections: Corrections,
  changes: readonly Difference[],
  intent: string,
  now: Date,
): Corrections {
  const made = changes.map((change) => ({
    statement: statementOf(change),
    time: now.toISOString(),
  }));
  return { intent, made: [...recent(corrections, intent, now), ...made] };
}

/** A drifted statement that has been corrected as often within the hour as the policy allows. */
export function contestedStatement(
  corrections: Corrections,
  changes: readonly Difference[],
  { intent, most, now }: { intent: string; most: number; now: Date },
): string | undefined {
  const counts = new Map<string, number>();
  for (const { statement } of recent(corrections, intent, now)) {
    counts.set(statement, (counts.get(statement) ?? 0) + 1);
  }
  return changes
    .filter(({ cause }) => cause === 'device')
    .map(statementOf)
    .find((statement) => (counts.get(statement) ?? 0) >= most);
}

function recent(
  corrections: Corrections,
  intent: string,
  now: Date,
): NonNullable<Corrections>['made'] {
  if (corrections?.intent !== intent) return [];
  return corrections.made.filter(({ time }) => now.getTime() - Date.parse(time) < HOUR);
}

function statementOf({ path }: Difference): string {
  return path.join(' > ');
}
