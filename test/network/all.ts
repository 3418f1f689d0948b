import { expect, test } from 'vitest';
import { type Outcome, play } from './play.ts';
import { nameOf, RUNS } from './runs.ts';
import { HEADING, rowOf, shareOf, tableOf } from './table.ts';

const { only, jobs, release, verbose } = JSON.parse(process.env.NETWORK ?? '{}');
const print = (text: string) => process.stdout.write(`${text}\n`);

test('the network judges each commit', { timeout: 0 }, async () => {
  const runs = RUNS.filter((run) => RegExp(only, 'i').test(nameOf(run)));
  if (runs.length === 0) throw new Error(`No scenario matches "${only}".`);
  const outcomes: Outcome[][] = [];
  const unfinished: string[] = [];
  const waiting = runs.entries();

  print(HEADING);
  const work = async () => {
    for (const [index, run] of waiting) {
      try {
        outcomes[index] = await play({ ...run, release });
        for (const outcome of outcomes[index]) {
          const details = [outcome.said, verbose && outcome.log].filter(Boolean).join('\n');
          print(rowOf(outcome));
          if (details && (outcome.fault || verbose)) print(details.replaceAll(/^/gm, '    '));
        }
      } catch (error) {
        print(`UNFINISHED ${nameOf(run)}\n${(error as Error).stack}`);
        unfinished.push(nameOf(run));
      }
    }
  };
  await Promise.all(Array.from({ length: jobs }, work));

  print(`\n${tableOf(outcomes.flat())}\n`);
  expect(unfinished).toEqual([]);
  expect(shareOf(outcomes.flat(), true).share).toBeGreaterThanOrEqual(0.95);
  expect(shareOf(outcomes.flat(), false).share).toBe(1);
});
