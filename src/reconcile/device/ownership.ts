import type { Statement } from '../../tree/statements.ts';
import type { Former, Intent, Ownership, Removal } from './work.ts';

/** How many removed statements are remembered for a device, and for how long. */
const REMOVALS = { most: 1000, milliseconds: 30 * 24 * 3_600_000 };

/** Once an intent is written. What it removed stays netkeel's until the device has been saved. */
export function onceWritten(
  { owned, startup = owned }: Ownership,
  intent: Intent,
  former: Former,
): Ownership {
  return {
    matched: intent,
    owned: intent.text,
    startup: startup === intent.text ? undefined : startup,
    ...former,
  };
}

export function onceSaved({ startup: _startup, ...saved }: Ownership): Ownership {
  return saved;
}

/** Takes removals with the newest first, and gives each statement once. */
export function newestRemovals(removals: readonly Removal[]): Removal[] | undefined {
  const byPath = new Map<string, Removal>();
  for (const removal of removals) {
    const path = JSON.stringify(removal.path);
    if (!byPath.has(path) && byPath.size < REMOVALS.most) byPath.set(path, removal);
  }
  return byPath.size > 0 ? [...byPath.values()] : undefined;
}

export function withRemovalsDated(ownership: Ownership, now: Date): Ownership {
  if (!ownership.removed?.some(({ time }) => time === undefined)) return ownership;
  const removed = ownership.removed.map((it) => ({ ...it, time: it.time ?? now.toISOString() }));
  return { ...ownership, removed };
}

/** Old removals stop counting at once, and leave the record with its next change of intent. */
export function withRecentRemovals(ownership: Ownership, now: Date): Ownership {
  const isRecent = ({ time }: Removal): boolean =>
    time === undefined || now.getTime() - Date.parse(time) < REMOVALS.milliseconds;
  if (!ownership.removed || ownership.removed.every(isRecent)) return ownership;
  return { ...ownership, removed: ownership.removed.filter(isRecent) };
}

/** The kept statements as people read them; only those that are new since `before`, if given. */
export function keptLines({ kept = [] }: Former, before: Former = {}): string[] {
  const known = new Set(before.kept?.map(({ path }) => JSON.stringify(path)));
  return kept.filter(({ path }) => !known.has(JSON.stringify(path))).map(lineOf);
}

function lineOf({ path, value }: Statement): string {
  return value ? `${path.join(' > ')} ${value}` : path.join(' > ');
}
