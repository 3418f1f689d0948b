import { type Command, Option } from 'commander';
import type { Revert } from '../../reconcile/rollback/revert.ts';
import type { RollbackResult } from '../../reconcile/rollback/rollback.ts';
import { messageOf, NetkeelError } from '../../shared/errors.ts';
import { counted } from '../../shared/wording.ts';
import { command } from '../command.ts';
import {
  type OutputOptions,
  outputOptions,
  probeOptions,
  type ReconcilerOptions,
  reconcilerOptions,
} from '../options.ts';
import { exitCodeOf } from '../output/devices.ts';
import { printResult } from '../output/result.ts';
import { deviceBlocks } from '../output/text.ts';
import { demandRepository, stoppably, withDevicesOrWorkers } from '../reconciler.ts';
import { type RedisOptions, redisOptions } from '../redis.ts';
import { printable } from '../terminal.ts';

type Options = ReconcilerOptions &
  RedisOptions &
  OutputOptions & { readonly whole?: boolean; readonly dryRun?: boolean };

export function rollback(): Command {
  return command('rollback', {
    summary: 'put devices back as a tag recorded them',
    description:
      "On the tag's devices, puts back what netkeel changed since the tag, and holds them there until Git reverts or fixes the change, or someone resumes them. A rollback has its own tag and timer, like any change. Exits 0 when it worked.",
    options: [
      new Option('--whole', 'put back the whole configuration, hand edits included'),
      new Option('--dry-run', 'show what it would do, and write nothing'),
      outputOptions(),
      probeOptions(),
      redisOptions(),
      reconcilerOptions(),
    ],
    examples: {
      'netkeel rollback last --dry-run': 'See what undoing the last change would do',
      'netkeel rollback rollback/20250301T101500Z-3f2a9c1 leaf1': 'Take one device back to a tag',
    },
  })
    .argument('<TAG>', 'a tag that `history` shows, or `last` for the newest commit that went out')
    .argument('[DEVICE...]', "names, groups or globs; by default all of the tag's devices")
    .action(run);
}

async function run(tag: string, patterns: string[], options: Options): Promise<void> {
  const { whole, dryRun } = options;
  if (!options.dryRun) demandRepository(options);
  await withDevicesOrWorkers(options, async (reconciler) => {
    const names = patterns.length > 0 ? reconciler.select(patterns) : undefined;
    const { result, stoppedBy } = await stoppably(reconciler, options, () =>
      reconciler.rollBack({ tag, devices: names, whole, dryRun }),
    );
    const { to, devices } = result;
    if (devices.length === 0) {
      throw new NetkeelError(
        'usage',
        `None of the devices of ${to} is in the inventory any more. Bring back their files first.`,
      );
    }
    const undone = devices.filter(({ reason }) => reason === 'rolled_back');
    const revert = await reconciler
      .revertFor(undone.map(({ name }) => name))
      // The rollback itself is done, and its result must still be told.
      .catch((error: unknown): Revert => ({
        problem: `The branch cannot be read: ${messageOf(error)}`,
      }));

    await printResult(options, {
      json: {
        revision: reconciler.revision.commit,
        to,
        tag: result.tag,
        revert_command: revert.command,
        revert_problem: revert.problem,
      },
      devices,
      text: (colors) =>
        [
          ...deviceBlocks(devices, colors, { causes: false }),
          dryRun
            ? `A rollback to ${to} would change ${counted(devices.filter(({ status }) => status === 'out_of_sync').length, 'device')}. Nothing was written.`
            : outcome(result, undone.length, revert),
        ].join('\n\n'),
      exitCode: stoppedBy ? 1 : exitCodeOf(devices.filter((device) => !undone.includes(device))),
      error: reconciler.pushError,
    });
  });
}

function outcome({ to, tag, devices }: RollbackResult, undone: number, revert: Revert): string {
  if (devices.every(({ status }) => status === 'in_sync')) {
    return `Nothing to roll back: no device differs from ${to} in what a rollback may put back.`;
  }
  const count = `Rolled back ${undone} of ${counted(devices.length, 'device')} to ${to}.`;
  if (undone === 0) return count;
  return `${count} The configuration before that is under the tag ${tag}.\n${nextStep(revert)}`;
}

function nextStep({ command: line, problem }: Revert): string {
  if (line) return `To make it permanent, run this and push:\n\n  ${line}`;
  if (!problem) return 'No commit since then changed their intent, so there is none to revert.';
  return `No \`git revert\` makes exactly this permanent. ${printable(problem)} Edit the inventory until \`netkeel plan\` is empty.`;
}
