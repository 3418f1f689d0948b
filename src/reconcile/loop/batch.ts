import { sleep } from '../../shared/clock.ts';
import type { Context } from '../fleet/context.ts';
import { kindOf } from '../lifecycle/facts.ts';
import type { CheckQueue } from './check-queue.ts';

/** How long after the last answer the others wait for a late device, in milliseconds. */
const PATIENCE = { least: 300, most: 5000 };
const TICK = 100;

/**
 * Checks devices together, so that what they need is one rollout and one commit. `onAnswered` gets
 * them all at once, unless some are late. Returns the seconds to the last answer.
 */
export async function checkTogether(
  { events, clock, fleet, store }: Context,
  queue: CheckQueue,
  names: readonly string[],
  onAnswered?: (group: readonly string[]) => void,
): Promise<number> {
  const isDown = (name: string): boolean => store.get(name)?.state.status === 'unreachable';
  // A device that may have a change coming is worth a wait: it belongs in the same rollout.
  const patienceWith = (name: string): number => {
    if (isDown(name)) return PATIENCE.least;
    if (queue.stateOf(name) !== 'reading') return Infinity;
    const read = fleet.read(name);
    const isQuiet = read && (kindOf(read) !== 'change' || fleet.device(name)?.mode !== 'enforce');
    const usual = (isQuiet && queue.timeOfLastCheck(name)) || PATIENCE.most;
    return Math.min(Math.max(2 * usual, PATIENCE.least), PATIENCE.most);
  };

  const started = clock.elapsed();
  const pending = new Set([...names.filter((name) => !isDown(name)), ...names.filter(isDown)]);
  const answered: string[] = [];
  let lastAnswer = started;
  // Counted in ticks, so that a busy moment of this process is not taken for a device's silence.
  let silence = 0;
  const all = Promise.all(
    [...pending].map(async (device) => {
      await queue.add(device);
      pending.delete(device);
      answered.push(device);
      if (!isDown(device)) lastAnswer = clock.elapsed();
      silence = 0;
      events.emit('checked', { device, done: names.length - pending.size, total: names.length });
    }),
  );
  const ended = new AbortController();
  const stopWaiting = (): void => ended.abort();
  all.then(stopWaiting, stopWaiting);

  let isFirst = true;
  do {
    await sleep(clock, TICK, ended.signal);
    if (ended.signal.aborted) await all;
    const isWaiting = [...pending].some((name) => silence < patienceWith(name));
    silence += TICK;
    if (isWaiting || (answered.length === 0 && !isFirst)) continue;
    isFirst = false;
    onAnswered?.(answered.splice(0));
  } while (pending.size > 0);
  return (lastAnswer - started) / 1000;
}
