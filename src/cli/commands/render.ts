import { type Command, Option } from 'commander';
import type { Device, Inventory } from '../../intent/inventory.ts';
import { NetkeelError } from '../../shared/errors.ts';
import { withoutMaskNumbers } from '../../shared/placeholder.ts';
import { listed } from '../../shared/wording.ts';
import { command } from '../command.ts';
import { type IntentOptions, intentOptions, readIntent } from '../intent.ts';
import { type OutputOptions, outputOptions, secretsOption } from '../options.ts';
import { table } from '../output/text.ts';
import { openSecrets, stateSettings } from '../settings.ts';
import { escaped, printRevealed, revealedJson } from '../terminal.ts';

interface Options extends IntentOptions, OutputOptions {
  readonly secrets?: string;
  readonly reveal?: boolean;
  readonly explain?: boolean;
}

export function render(): Command {
  return command('render', {
    summary: "print a device's wanted configuration",
    description:
      "Prints the wanted configuration in the device's own language, with each secret as a placeholder. It reaches no device.",
    options: [
      new Option('--reveal', "put in the secrets' values"),
      new Option('--explain', 'list each merged value and native line, with where it came from'),
      secretsOption(),
      outputOptions(),
      intentOptions(),
    ],
    examples: {
      'netkeel render leaf1': 'The configuration that the current folder asks for',
      'netkeel render leaf1 --explain': 'Which file set each value',
      'netkeel render leaf1 --reveal --secrets ~/secrets > leaf1.cfg': 'A file to load on a device',
    },
  })
    .argument('<DEVICE>', 'a name, or a group or glob that picks one device')
    .action(run);
}

async function run(pattern: string, options: Options): Promise<void> {
  const { inventory } = await readIntent(options);
  const { selectDevices } = await import('../../intent/select.ts');
  const picked = selectDevices(inventory, [pattern]);
  const [device] = picked;
  if (!device || picked.length > 1) {
    const names = listed(
      picked.map(({ name }) => name),
      10,
    );
    throw new NetkeelError('usage', `"${pattern}" picks ${names}. Name one of them.`);
  }

  const { name, platform } = device;
  const origins = options.explain ? inventory.explain(name) : undefined;
  if (options.format === 'json') {
    const config = await configOf(device, inventory, options);
    printRevealed(revealedJson({ name, platform, config, origins }));
  } else if (origins) {
    const rows = origins.map(({ file, line, column, key, value }) => [
      `${file}:${line}:${column}`,
      `${key}: ${value}`,
    ]);
    printRevealed(table(rows).join('\n'));
  } else {
    printRevealed(escaped(await configOf(device, inventory, options)).replace(/\n$/, ''));
  }
}

async function configOf(device: Device, { modules }: Inventory, options: Options): Promise<string> {
  const { platformNamed } = await import('../../platforms/registry.ts');
  const { secretNetFor } = await import('../../platforms/secret-net/index.ts');
  const { SecretMasker } = await import('../../reconcile/device/masker.ts');
  const language = platformNamed(device.platform).language(
    await learnedSchema(device, options),
    modules,
  );
  const masker = new SecretMasker(language, openSecrets(options.secrets), {
    net: secretNetFor(device),
  });
  const text = language.render(device);
  if (!options.reveal) return withoutMaskNumbers(masker.concealIntent(text));
  masker.demand(text);
  return masker.reveal(language.quotePlaceholders?.(text) ?? text, (value) =>
    language.escape(value),
  );
}

/** `yang:` data may need modules that only the device has, and the state branch keeps those. */
async function learnedSchema(
  { name, topics }: Device,
  options: Options,
): Promise<string | undefined> {
  if (!topics.yang || (options.stateRepo ?? options.repo) === undefined) return undefined;
  const { withStore } = await import('../../reconcile/open.ts');
  return withStore(stateSettings(options), async (store) => store.get(name)?.schema);
}
