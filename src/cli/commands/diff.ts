import { readFileSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { PLATFORM_NAMES, type PlatformName } from '../../intent/inventory.ts';
import type { Edit, Language } from '../../platforms/platform.ts';
import { hasCode, messageOf, NetkeelError } from '../../shared/errors.ts';
import { REDACTED } from '../../shared/placeholder.ts';
import { decodeText } from '../../shared/text.ts';
import type { Tree } from '../../tree/node.ts';
import { command } from '../command.ts';
import { type OutputOptions, outputOptions } from '../options.ts';
import { escaped, printRevealed, revealedJson, tell } from '../terminal.ts';

type Options = OutputOptions & { readonly platform: PlatformName; readonly undo?: boolean };

interface Input {
  readonly name: string;
  readonly text: string;
}

const STDIN = 0;

export function diff(): Command {
  return command('diff', {
    summary: 'print the commands that turn one configuration into another',
    description:
      'Prints the commands that turn one complete configuration into another, without `configure`, `end` or `commit`. It needs no inventory and no device. The commands are ready to send, so a secret in the files is in them too.',
    options: [
      new Option('--platform <NAME>', 'the language of both files')
        .choices(PLATFORM_NAMES)
        .argParser(platformName)
        .makeOptionMandatory(),
      new Option('--undo', 'in text, print the commands that undo the change instead'),
      outputOptions(),
    ],
    examples: {
      'netkeel diff --platform ios running.cfg intended.cfg': 'What to type on the device',
      'netkeel render r1 | netkeel diff --platform frr r1.cfg - --format json':
        'The commands and their undo, with one side from a pipe',
    },
  })
    .argument('<RUNNING>', 'the file of the present configuration, or - for standard input')
    .argument('<INTENDED>', 'the file of the wanted configuration, or -')
    .action(run);
}

async function run(running: string, intended: string, options: Options): Promise<void> {
  if (running === '-' && intended === '-') {
    throw new NetkeelError(
      'usage',
      'Only one side can come from standard input. Name a file for the other.',
    );
  }
  const { loadLanguage } = await import('../../platforms/load-language.ts');
  const language = await loadLanguage(options.platform);
  const edit = await editBetween(language, readInput(running), readInput(intended));
  // A banner or a certificate is one command of many lines.
  const commands = edit.commands.flatMap((text) => text.split('\n'));
  const undo = edit.undo.flatMap((text) => text.split('\n'));

  const lines = options.undo ? undo : commands;
  if (options.format === 'json') printRevealed(revealedJson({ commands, undo }));
  else if (lines.length > 0) printRevealed(escaped(lines.join('\n')));
  process.exitCode = commands.length > 0 ? 2 : 0;
}

async function editBetween(language: Language, running: Input, intended: Input): Promise<Edit> {
  const live = treeOf(language, running);
  const edit = language.commandsFor(live, treeOf(language, intended, live));
  const script = edit.commands.join('\n');
  if (language.conceal(script, () => REDACTED) === script) return edit;
  const { editAcrossHashes } = await import('../../reconcile/device/across-hashes.ts');
  return editAcrossHashes(language, running.text, intended.text) ?? edit;
}

function readInput(file: string): Input {
  const name = file === '-' ? '(standard input)' : file;
  const text = readText(file, name);
  if (text.trim() === '') {
    tell(escaped(`warning: ${name} is empty, and counts as a device with no configuration.`));
  }
  return { name, text };
}

function treeOf(language: Language, { name, text }: Input, live?: Tree): Tree {
  try {
    return language.parse(text, live);
  } catch (error) {
    if (!hasCode(error, 'invalid_config')) throw error;
    const { line, message } = error;
    const place = line === undefined ? name : `${name}:${line}`;
    throw new NetkeelError('invalid_config', `${place}: ${message.replace(/^Line \d+: /, '')}`, {
      line,
    });
  }
}

function readText(file: string, name: string): string {
  try {
    return decodeText(readFileSync(file === '-' ? STDIN : file));
  } catch (error) {
    throw new NetkeelError(
      'usage',
      `${name} cannot be read (${messageOf(error)}). Name a file that holds a configuration.`,
    );
  }
}

export function platformName(text: string): PlatformName {
  const name = PLATFORM_NAMES.find((known) => known === text.trim().toLowerCase());
  if (name) return name;
  throw new InvalidArgumentError(`Use one of: ${PLATFORM_NAMES.join(', ')}.`);
}
