import { type Command, Option } from 'commander';
import { NetkeelError } from '../../shared/errors.ts';
import { command } from '../command.ts';
import { createLog } from '../log.ts';
import {
  type OutputOptions,
  outputOptions,
  probeOptions,
  type ReconcilerOptions,
  reconcilerOptions,
} from '../options.ts';
import { exitCodeOf } from '../output/devices.ts';
import { printResult } from '../output/result.ts';
import { withReconciler, withSnapshots } from '../reconciler.ts';

type Options = ReconcilerOptions &
  OutputOptions & { readonly offline?: boolean; readonly commands?: boolean };

export function plan(): Command {
  return command('plan', {
    summary: 'show what would change',
    description:
      'Shows what would change on each device, and every guard that would hold it. Writes nothing, to a device or to Git.',
    options: [
      new Option('--offline', "compare with the state branch's snapshots: no device, no secrets"),
      new Option('--commands', 'in text, show the native commands too'),
      outputOptions('markdown'),
      probeOptions(),
      reconcilerOptions(),
    ],
    examples: {
      'netkeel plan --repo ../network.git --secrets ~/secrets': 'What the next sync would do',
      "netkeel plan 'leaf*' --dir . --repo ../network.git": 'Try uncommitted edits on some devices',
      'netkeel plan --offline --dir . --repo ../network.git --format markdown':
        'A comment for a pull request',
    },
  })
    .argument('[DEVICE...]', 'names, groups or globs; by default all')
    .action(run);
}

async function run(patterns: string[], options: Options): Promise<void> {
  const { offline = false } = options;
  const hasState = (options.stateRepo ?? options.repo) !== undefined;
  if (offline && !hasState) {
    throw new NetkeelError(
      'usage',
      'An offline plan needs the snapshots on the state branch. Name the repository with --repo, and add `--dir .` to plan this folder.',
    );
  }
  const { makePlan } = await import('../plan.ts');
  const { planMarkdown } = await import('../output/plan-markdown.ts');
  const { planText } = await import('../output/plan-text.ts');

  await (offline ? withSnapshots : withReconciler)(options, async (reconciler) => {
    if (!hasState) {
      createLog(options).warn(
        {},
        'Without --repo there is no state branch, so this plan misses what was deleted from the intent, and checks no pinned host key.',
      );
    }
    const made = await makePlan(reconciler, patterns, offline);
    const { revision = null, waves, steps, protection, unreachable, devices } = made;
    await printResult(options, {
      json: {
        revision,
        offline,
        waves,
        steps,
        protection,
        unreachable: unreachable.map(({ name }) => name),
      },
      devices,
      text: (colors) =>
        options.format === 'markdown' ? planMarkdown(made) : planText(made, colors, options),
      exitCode: exitCodeOf(devices),
    });
  });
}
