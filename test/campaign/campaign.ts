import pLimit from 'p-limit';
import { type Bench, startBench } from './bench.ts';
import type { Fault } from './faults.ts';
import { play, type Result } from './play.ts';
import { kindOf, KINDS, type Scenario } from './scenario.ts';

/** Plays on up to `jobs` benches at once: a run spends most of its time waiting for timers. */
export function createCampaign(jobs: number) {
  const idle: Bench[] = [];
  const limit = pLimit(jobs);
  // Benches that start together would make each other's first runs slow.
  const starting = pLimit(2);

  return (scenario: Scenario, fault: Fault): Promise<Result> =>
    limit(async () => {
      const bench = idle.pop() ?? (await starting(startBench));
      const result = await play(bench, scenario, fault);
      // What a broken promise left behind must not be blamed on the next seed.
      if (result.broken.length === 0) idle.push(bench);
      else await bench.stop();
      return result;
    });
}

export function describe(scenario: Scenario) {
  const { seed, fault, operation, isHarmless, policy, runner, place, step } = scenario;
  const what = isHarmless ? `harmless ${operation}` : operation;
  return `seed ${seed}: ${fault} at ${place} step ${step} of a ${what} (${runner}, ${policy})`;
}

export function tally(results: readonly Result[]): string {
  const table = (key: (result: Result) => string) =>
    [...new Set(results.map(key))].toSorted().map((name) => {
      const group = results.filter((result) => key(result) === name);
      return row(name, ...countsOf(group));
    });
  const heading = (name: string) => `\n${row(name, 'runs', 'struck', 'person', 'broken')}`;
  return [
    heading('fault'),
    ...table(({ scenario }) => scenario.fault),
    heading('operation'),
    ...table(({ scenario }) => scenario.operation),
    heading('outcome'),
    ...table(({ outcome }) => outcome),
    `\n${row('all', ...countsOf(results))}`,
    '\nstruck: during a rollout. person: a device waits for `resume` or a commit.\n',
    ...KINDS.flatMap((kind) => {
      const [runs, , person] = countsOf(
        results.filter(({ scenario }) => kindOf(scenario) === kind),
      );
      const share = ((100 * person) / runs).toFixed(1);
      return runs > 0 ? `${person} of ${runs} ${kind} runs need a person (${share}%).` : [];
    }),
  ].join('\n');
}

function countsOf(results: readonly Result[]): number[] {
  return [
    results,
    results.filter(({ struck }) => struck === 'in a rollout'),
    results.filter(({ needsPerson }) => needsPerson),
    results.filter(({ broken }) => broken.length > 0),
  ].map(({ length }) => length);
}

function row(name: string, ...cells: (string | number)[]): string {
  return name.padEnd(24) + cells.map((cell) => String(cell).padStart(10)).join('');
}
