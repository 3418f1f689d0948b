import cron from 'node-cron';
import { type Clock, every } from '../../shared/clock.ts';
import { parseDuration } from '../../shared/duration.ts';
import { NetkeelError } from '../../shared/errors.ts';

export type Schedule = { readonly every: number } | { readonly cron: string };

const SHORTEST = 100;

export function parseSchedule(flag: string, text: string): Schedule {
  const interval = parseDuration(text);
  if (interval !== undefined && interval >= SHORTEST) return { every: interval };
  const expression = text.trim().replaceAll(/\s+/g, ' ');
  if (interval === undefined && cron.validate(expression)) return { cron: expression };
  throw new NetkeelError(
    'usage',
    `${flag} cannot be "${text}". Give a duration from 100ms to 24d with its unit, such as 30s, or a cron expression, such as "*/5 * * * *".`,
  );
}

/** Calls `tick` on schedule, until the function that it returns is called. */
export function repeat(clock: Clock, schedule: Schedule, tick: () => void): () => void {
  if ('every' in schedule) return every(clock, schedule.every, tick);
  const task = cron.schedule(schedule.cron, tick);
  // A busy process misses its second, and late is better than never.
  task.on('execution:missed', tick);
  return () => void task.destroy();
}
