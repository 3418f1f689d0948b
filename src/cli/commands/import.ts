import { type Command, Option } from 'commander';
import { PLATFORM_NAMES, type PlatformName } from '../../intent/inventory.ts';
import type { ImportResult } from '../../import/folder.ts';
import type { DeviceRecord } from '../../reconcile/state/record.ts';
import { counted } from '../../shared/wording.ts';
import { command } from '../command.ts';
import { type DeviceOptions, deviceOptions, type GitOptions, gitOptions } from '../options.ts';
import {
  type OutputOptions,
  outputOptions,
  type SourceOptions,
  sourceOptions,
} from '../options.ts';
import { errorJson } from '../output/failure.ts';
import { printResult } from '../output/result.ts';
import { sessionSettings, stateSettings } from '../settings.ts';
import { type Colors, escaped, printable } from '../terminal.ts';
import { platformName } from './diff.ts';

type Options = GitOptions &
  SourceOptions &
  DeviceOptions &
  OutputOptions & {
    readonly platform?: PlatformName;
    readonly from?: string;
    readonly preview?: boolean;
  };

export function importCommand(): Command {
  return command('import', {
    summary: 'write the intent of a device that exists',
    description:
      "Reads a device, or a saved configuration, and makes the device's files in the working folder say all of it: topics where they can, native text or `yang` for the rest. Secrets go to --secrets, and only their names to the inventory. Nothing is written unless the plan would then be empty, and never anything to a device or to Git. Exits 1 if a device could not be imported.",
    options: [
      new Option('--from <FILE>', 'a saved configuration, or a folder with one for each device'),
      new Option('--platform <NAME>', 'what a new device runs')
        .choices(PLATFORM_NAMES)
        .argParser(platformName),
      new Option('--preview', 'write nothing, and print the redacted backup that sync would push'),
      outputOptions(),
      deviceOptions(),
      sourceOptions().filter(({ long }) => long === '--dir' || long === '--path'),
      gitOptions(),
    ],
    examples: {
      'netkeel import leaf1 --secrets ~/secrets': 'From the device that devices/leaf1.yaml names',
      'netkeel import core1 --platform ios --from backups/core1 --secrets ~/secrets':
        'From a backup',
      'netkeel import leaf1 --preview --secrets ~/secrets': 'What the first sync would push',
    },
  })
    .argument('<DEVICE...>', 'names, groups or globs; with --from, also new names')
    .action(run);
}

async function run(patterns: string[], options: Options): Promise<void> {
  const { importDevices } = await import('../../import/folder.ts');
  const { dir = '.', path, from, platform, concurrency, preview } = options;
  const results = await withRecords(options, (recordOf) =>
    importDevices({
      patterns,
      dir,
      path,
      from,
      platform,
      concurrency,
      preview,
      recordOf,
      secretsFolder: options.secrets,
      sessions: sessionSettings(options),
    }),
  );
  await printResult(options, {
    json: { devices: results.map((it) => ({ ...it, error: it.error && errorJson(it.error) })) },
    text: (colors) => results.map((result) => describe(result, colors)).join('\n'),
    exitCode: results.some(({ error }) => error) ? 1 : 0,
  });
}

/** The state branch, if there is one, has the host keys that were pinned. */
async function withRecords<Result>(
  options: GitOptions,
  use: (recordOf: (device: string) => DeviceRecord | undefined) => Promise<Result>,
): Promise<Result> {
  if ((options.stateRepo ?? options.repo) === undefined) return use(() => undefined);
  const { withStore } = await import('../../reconcile/open.ts');
  return withStore(stateSettings(options), (store) => use((name) => store.get(name)));
}

function describe(result: ImportResult, colors: Colors): string {
  const { name, files, secrets, notes, backup, error } = result;
  const heading = `${colors.bold(printable(name))}:`;
  if (error) return `${heading} ${colors.red('not imported.')} ${printable(error.message)}`;
  const lines = notes.map((note) => `  ${colors.dim('note:')} ${printable(note)}`);
  if (backup !== undefined) {
    const title = `${heading} its backup would be this. Nothing was written.`;
    return [title, escaped(backup.trimEnd()), ...lines].join('\n');
  }
  const stored = secrets.length > 0 ? ` and ${counted(secrets.length, 'secret')}` : '';
  const outcome =
    files.length + secrets.length === 0
      ? 'its files say all of it already.'
      : `wrote ${printable(files.join(', '))}${stored}. The plan is empty.`;
  return [`${heading} ${outcome}`, ...lines].join('\n');
}
