import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { createCampaign } from '../campaign/campaign.ts';
import { secretOf } from '../campaign/devices.ts';
import { type Fault, FAULTS } from '../campaign/faults.ts';
import { noteConfirmation } from '../campaign/promises.ts';
import { type Scenario, scenarioOf } from '../campaign/scenario.ts';
import { runGit } from '../support/git.ts';
import { lacks } from '../support/needs.ts';

const play = createCampaign(4);
// The time includes the wait for a free bench.
const OPTIONS = { concurrent: true, timeout: 600_000 };

describe('the promises hold', OPTIONS, () => {
  for (const [seed, [name, fault]] of Object.entries(FAULTS).entries()) {
    test.skipIf(fault.runner === 'workers' && lacks('redis'))(name, async ({ expect }) => {
      const scenario: Scenario = { ...scenarioOf(seed, FAULTS), policy: 'together' };
      let struck;
      // A rollout can end before the step that the seed chose.
      for (let { step } = scenario; !struck && step > 0; step >>= 1) {
        const result = await play({ ...scenario, step }, fault);
        expect(result.broken, result.story).toEqual([]);
        struck = result.struck;
      }
      expect(struck).toBeDefined();
    });
  }

  test.skipIf(lacks('redis'))('when a worker dies between two waves', async ({ expect }) => {
    const scenario: Scenario = {
      seed: 676,
      fault: 'worker_dies',
      operation: 'correction',
      isHarmless: false,
      policy: 'waves',
      runner: 'workers',
      place: 'router',
      step: 165,
    };
    const { broken, story } = await play(scenario, FAULTS.worker_dies);
    expect(broken, story).toEqual([]);
  });
});

describe('the checks can fail', OPTIONS, () => {
  const scenario: Scenario = {
    seed: 0,
    fault: 'sabotage',
    operation: 'correction',
    isHarmless: false,
    policy: 'patient',
    runner: 'command',
    place: 'git',
    step: 1,
  };
  const found = async (strike: Fault['strike']) =>
    (await play(scenario, { strike })).broken.join('\n');

  test('on a write with no tag, a lost foreign line, a leak and a bad object', async ({
    expect,
  }) => {
    const broken = await found(async ({ bench: { devices, origin }, data }) => {
      await devices.switch.edit('foreign', 'foreign-no-more');
      runGit(origin.path, ['hash-object', '-w', '--stdin'], secretOf('old'));
      runGit(origin.path, ['hash-object', '-w', '--stdin', '--literally', '-t', 'commit'], 'bad');
      writeFileSync(join(data, 'note'), secretOf('new'));
      origin.commit({}, 'Move the source');
    });
    expect(broken).toContain('tag: switch was written before any tag');
    expect(broken).toContain('foreign: switch');
    expect(broken).toContain(`secret: ${secretOf('old')} is in the remote`);
    expect(broken).toContain(`secret: ${secretOf('new')} is in the data folder`);
    expect(broken).toMatch(/git: .*fsck/);
    expect(broken).toContain('git: the source branch moved');
  });

  test('on half a change, a false record, a write to a settled device and a stuck one', async ({
    expect,
  }) => {
    const broken = await found((run) => {
      const afterwards = async () => {
        await run.netkeel.ended;
        await run.unaudited((router) => router.edit('owned', 'drifted'));
        run.bench.relays.switch.isRefusing = true;
      };
      run.lasting(afterwards());
    });
    expect(broken).toContain("whole: router's running configuration is neither old nor new");
    expect(broken).toContain('true: router is recorded as in_sync');
    expect(broken).toContain('quiet: a settled device was written');
    expect(broken).toContain('settled: switch stays unreachable');
  });

  test('on a confirmed change that is undone, and made again with no sign of life', async ({
    expect,
  }) => {
    const broken = await found((run) => {
      const afterwards = async () => {
        await run.netkeel.ended;
        await noteConfirmation(run);
        for (const version of ['drifted', 'new', 'drifted', 'new'] as const) {
          await run.bench.devices.router.put(version);
        }
      };
      run.lasting(afterwards());
    });
    expect(broken).toContain("kept: router's change was undone after it was confirmed");
    expect(broken).toContain('retry: router was written again');
    expect(broken).toContain('tag: router was written more often than it was tagged');
  });
});
