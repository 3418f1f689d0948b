import { type Command, Option } from 'commander';
import { command } from '../command.ts';
import { type OrderOptions, orderOptions } from '../options.ts';
import { printResult } from '../output/result.ts';
import { messageLines } from '../output/text.ts';
import { demandRepository, withSnapshots } from '../reconciler.ts';

type Options = OrderOptions & { readonly allow?: string[] };

export function resume(): Command {
  return command('resume', {
    summary: 'end a hold or a failure',
    description:
      'Ends a hold or a failure on the state branch. It touches no device: the next pass, of `sync` or `serve`, applies the plan. Exits 2 if one of the devices is still held.',
    options: [
      new Option(
        '--allow <REASON>',
        'let this one plan past a guard; repeat it, or use commas',
      ).argParser((text, earlier?: string[]) => [
        ...(earlier ?? []),
        ...text.split(',').map((word) => word.trim()),
      ]),
      orderOptions(),
    ],
    examples: {
      'netkeel resume leaf1': 'Try a failed change again',
      'netkeel resume leaf1 --allow removals': 'Accept a plan that removes much',
    },
  })
    .argument('<DEVICE...>', 'names, groups or globs')
    .action(run);
}

function run(patterns: string[], options: Options): Promise<void> {
  demandRepository(options);
  return withSnapshots(options, async (reconciler) => {
    const devices = await reconciler.resume(reconciler.select(patterns), options.allow);
    const left = devices.filter(({ resumed }) => !resumed).map(({ name }) => name);
    const isHeld = reconciler
      .reports(left)
      .some(({ status }) => status === 'held' || status === 'failed');
    await printResult(options, {
      json: { devices },
      text: (colors) => messageLines(devices, colors),
      exitCode: isHeld ? 2 : 0,
    });
  });
}
