import type { Outcome } from './play.ts';
import { nameOf } from './runs.ts';

/** The seconds within which a harmful commit is to be undone, with the default timers. */
const PROMPT = 15;

const seconds = (value?: number) => (value === undefined ? '-' : value.toFixed(1)).padStart(6);

export const HEADING = '         lost   undo   took  (seconds)';

export function rowOf({ run, isRollback, fault, lost, undoneAfter, took }: Outcome): string {
  const notes = [isRollback && 'its rollback', run.timers && 'own timers', fault].filter(Boolean);
  const figures = [lost, undoneAfter, took].map(seconds).join(' ');
  const name = [nameOf(run), ...notes.map((note) => `(${note})`)].join(' ');
  return `${fault ? 'FAILED' : 'ok    '} ${figures}  ${name}`;
}

export function shareOf(outcomes: Outcome[], isHarmful: boolean) {
  const all = outcomes.filter(({ run }) => run.isHarmful === isHarmful);
  const good = all.filter(({ fault }) => !fault).length;
  const share = all.length === 0 ? 1 : good / all.length;
  return { share, text: `${good} of ${all.length} (${(100 * share).toFixed(1)}%)` };
}

export function tableOf(outcomes: Outcome[]): string {
  const times = outcomes
    .flatMap(({ run, undoneAfter }) => (run.timers ? [] : (undoneAfter ?? [])))
    .toSorted((a, b) => a - b);
  const prompt = times.filter((time) => time <= PROMPT).length;
  return [
    HEADING,
    ...outcomes.map(rowOf),
    '',
    `Harmful commits that were stopped or undone, with traffic flowing: ${shareOf(outcomes, true).text}`,
    `Correct commits and rollbacks that went out, with traffic flowing: ${shareOf(outcomes, false).text}`,
    `From the first lost packet to the undo, with the default timers: ${prompt} of ${times.length} ` +
      `within ${PROMPT} s, median ${seconds(times[times.length >> 1]).trim()} s, ` +
      `longest ${seconds(times.at(-1)).trim()} s`,
  ].join('\n');
}
