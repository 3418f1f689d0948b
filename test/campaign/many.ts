import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createCampaign, describe, tally } from './campaign.ts';
import { FAULTS } from './faults.ts';
import type { Result } from './play.ts';
import { kindOf, KINDS, scenarioOf } from './scenario.ts';

const { runs, seed, jobs, faults, kind, verbose } = JSON.parse(process.env.CAMPAIGN ?? '{}');
const print = (text: string) => process.stdout.write(`${text}\n`);

test('the promises hold under every fault', { timeout: 0 }, async () => {
  if (faults?.some((fault: string) => !FAULTS[fault])) {
    throw new Error(`--fault takes ${Object.keys(FAULTS).join(', ')}.`);
  }
  if (kind && !KINDS.includes(kind)) throw new Error(`--kind takes ${KINDS.join(', ')}.`);
  const scenarios = [];
  for (let next = seed; scenarios.length < runs; next++) {
    const scenario = scenarioOf(next, FAULTS);
    const isOfKind = !kind || kindOf(scenario) === kind;
    if (isOfKind && (!faults || faults.includes(scenario.fault))) scenarios.push(scenario);
  }

  const play = createCampaign(jobs);
  const results: Result[] = [];
  const failures: string[] = [];
  await Promise.all(
    scenarios.map(async (scenario) => {
      const title = describe(scenario);
      try {
        const result = await play(scenario, FAULTS[scenario.fault]);
        const { struck = 'missed', outcome, needsPerson, steps, broken, story } = result;
        print(`${results.push(result)}/${runs} ${title}: ${struck}, ${outcome}`);
        if (broken.length > 0) print(`BROKEN ${title}\n  ${broken.join('\n  ')}\n${story}`);
        else if (needsPerson && scenario.isHarmless) print(`NEEDS A PERSON ${title}\n${story}`);
        else if (verbose) print(`Steps: ${JSON.stringify(steps)}\n${story}`);
        failures.push(...broken.map((line) => `${title}: ${line}`));
      } catch (error) {
        print(`UNFINISHED ${title}\n${(error as Error).stack}`);
        failures.push(`${title}: the campaign itself failed`);
      }
    }),
  );
  print(tally(results));
  print(`${(cpuSeconds() / runs).toFixed(1)} s of CPU a run.\n`);
  expect(failures).toEqual([]);

  const harmless = results.filter(({ scenario }) => scenario.isHarmless);
  if (harmless.length < 100) return;
  const share = harmless.filter(({ needsPerson }) => needsPerson).length / harmless.length;
  expect(share, 'the share of harmless runs that need a person').toBeLessThan(0.02);
});

/** Of every process in the lab, and of those that they have waited for. */
function cpuSeconds(): number {
  const ticks = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => statOf(pid).split(') ').at(-1)?.split(' ').slice(11, 15) ?? []);
  return ticks.reduce((sum, count) => sum + Number(count), 0) / 100;
}

function statOf(pid: string): string {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8');
  } catch {
    return '';
  }
}
