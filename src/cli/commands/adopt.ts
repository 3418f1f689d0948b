import type { Command } from 'commander';
import type { AdoptResult } from '../../import/propose.ts';
import { NetkeelError } from '../../shared/errors.ts';
import { command } from '../command.ts';
import { type OutputOptions, outputOptions } from '../options.ts';
import { type ReconcilerOptions, reconcilerOptions } from '../options.ts';
import { errorJson } from '../output/failure.ts';
import { printResult } from '../output/result.ts';
import { adopt as adoptDrift, demandRepository, withReconciler } from '../reconciler.ts';
import { type Colors, printable } from '../terminal.ts';

type Outcome = AdoptResult | { readonly name: string; readonly error: NetkeelError };

export function adopt(): Command {
  return command('adopt', {
    summary: 'push a branch that accepts a change made by hand',
    description:
      "Reads a device, and pushes the branch netkeel/adopt/NAME with the smallest edit to the device's own files that accepts its drift. Once that is merged, the device is in sync without a write. It never overwrites a person's commits on the branch. Exits 1 if a device's drift could not be adopted.",
    options: [outputOptions(), reconcilerOptions()],
    examples: { 'netkeel adopt leaf1': "Keep last night's fix" },
  })
    .argument('<DEVICE...>', 'names, groups or globs; each device gets its own branch')
    .action(run);
}

async function run(patterns: string[], options: ReconcilerOptions & OutputOptions): Promise<void> {
  demandRepository(options);
  const outcomes: Outcome[] = [];
  await withReconciler(options, async (reconciler) => {
    const names = reconciler.select(patterns);
    await reconciler.check(names);
    for (const name of names) {
      try {
        outcomes.push(await adoptDrift(reconciler.drift(name)));
      } catch (error) {
        if (!(error instanceof NetkeelError)) throw error;
        outcomes.push({ name, error });
      }
    }
  });
  const devices = outcomes.map((it) =>
    'error' in it ? { ...it, error: errorJson(it.error) } : it,
  );
  await printResult(options, {
    json: { devices },
    text: (colors) => outcomes.map((outcome) => describe(outcome, colors)).join('\n'),
    exitCode: outcomes.some((outcome) => 'error' in outcome) ? 1 : 0,
  });
}

function describe(outcome: Outcome, colors: Colors): string {
  const heading = `${colors.bold(outcome.name)}:`;
  if ('error' in outcome) {
    return `${heading} ${colors.red('not adopted.')} ${printable(outcome.error.message)}`;
  }
  const { result, branch, files, notes } = outcome;
  const texts = {
    pushed: `pushed ${branch}, which edits ${files.join(', ')}. Merge it to accept the change.`,
    unchanged: `${branch} has this edit already. Merge it to accept the change.`,
    no_drift: 'no drift. To declare what Git does not mention, use `netkeel import`.',
  };
  const lines = notes.map((note) => `  ${colors.dim('note:')} ${printable(note)}`);
  return [`${heading} ${printable(texts[result])}`, ...lines].join('\n');
}
