import { type Command, Option } from 'commander';
import { command } from '../command.ts';
import { type OutputOptions, outputOptions } from '../options.ts';
import { printResult } from '../output/result.ts';

interface InitOptions extends OutputOptions {
  readonly dir: string;
  readonly path?: string;
}

const HOOK_ADVICE = 'To validate each commit, run `git config core.hooksPath .githooks`.';
const NEXT_STEP =
  'Next: write devices/NAME.yaml with `platform` and `host`, then run `netkeel import NAME --secrets DIR`.';

export function init(): Command {
  return command('init', {
    summary: 'start an inventory',
    description:
      'Starts a small commented inventory, with completion and hover text for VS Code, a pre-commit hook, and pipelines for GitHub Actions and GitLab CI that validate a pull request and post its plan. It overwrites nothing, and adds `secrets/` to a .gitignore that lacks it.',
    options: [
      new Option('--dir <DIR>', "the repository's root").default('.'),
      new Option('--path <DIR>', 'the folder for netkeel.yaml; by default the root'),
      outputOptions(),
    ],
    examples: {
      'netkeel init': 'In the current folder',
      'netkeel init --path network': 'In one folder of a larger repository',
    },
  }).action(run);
}

async function run(options: InitOptions): Promise<void> {
  const { startInventory } = await import('../starter/start.ts');
  const { created, kept, extended, isHookActive } = startInventory(options.dir, options.path);
  await printResult(options, {
    json: { created, kept, extended },
    text: (colors) =>
      [
        ...created.map((file) => `${colors.green('created')} ${file}`),
        ...extended.map((file) => `${colors.green('added')}   secrets/ to ${file}`),
        ...kept.map((file) => `${colors.yellow('kept')}    ${file}`),
        '',
        ...(isHookActive ? [] : [HOOK_ADVICE]),
        NEXT_STEP,
      ].join('\n'),
    exitCode: 0,
  });
}
