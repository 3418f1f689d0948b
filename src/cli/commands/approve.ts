import type { Command } from 'commander';
import { command } from '../command.ts';
import { type OrderOptions, orderOptions } from '../options.ts';
import { printResult } from '../output/result.ts';
import { messageLines } from '../output/text.ts';
import { withRevisionInForce } from '../reconciler.ts';

export function approve(): Command {
  return command('approve', {
    summary: "let a commit's plans go out",
    description:
      'Approves what a commit declares for the devices in the groups of `rollout.approval`. A plan that a later commit has changed is not approved. It touches no device: the next pass applies the plans. Exits 2 if one of the devices was not approved.',
    options: [orderOptions()],
    examples: {
      'netkeel approve 3f9c2e1': 'Let the commit go to every device that waits for it',
      'netkeel approve 3f9c2e1 core1': 'Let it go to one device',
    },
  })
    .argument('<COMMIT>', 'a commit of the source branch; at least 7 digits')
    .argument('[DEVICE...]', 'names, groups or globs; by default all that need approval')
    .action(run);
}

function run(typed: string, patterns: string[], options: OrderOptions): Promise<void> {
  return withRevisionInForce(options, patterns, async (reconciler, names) => {
    const { commit, devices } = await reconciler.approve(typed, names);
    await printResult(options, {
      json: { commit, devices },
      text: (colors) =>
        messageLines(devices, colors) || 'No device needs approval: see rollout.approval.',
      exitCode: devices.every(({ approved }) => approved) ? 0 : 2,
    });
  });
}
