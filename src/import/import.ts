import type { DeviceFiles } from '../intent/edit/device-files.ts';
import { describeSteps } from '../intent/edit/facts.ts';
import { sameValue } from '../intent/edit/data.ts';
import type { Device } from '../intent/inventory.ts';
import { topics } from '../intent/schema/topics.ts';
import { addTo } from '../intent/value.ts';
import type { Importer, Omission } from '../platforms/importer.ts';
import type { Language } from '../platforms/platform.ts';
import { platformNamed } from '../platforms/registry.ts';
import { secretNetFor } from '../platforms/secret-net/index.ts';
import { hasCode, messageOf, NetkeelError } from '../shared/errors.ts';
import { placeholdersIn, secretNamesIn, withoutMaskNumbers } from '../shared/placeholder.ts';
import type { Secrets } from '../shared/secrets.ts';
import { listed, sentence } from '../shared/wording.ts';
import type { Change } from '../tree/change.ts';
import { difference } from '../tree/diff.ts';
import { EMPTY, isVacant, type Tree } from '../tree/node.ts';
import { compare, guessNotes, subjectOf } from '../reconcile/device/compare.ts';
import { SecretMasker } from '../reconcile/device/masker.ts';
import type { Job } from '../reconcile/device/work.ts';
import type { Revision } from '../reconcile/source/source.ts';
import { accept, type Accepted, describeChanges } from './accept.ts';
import { gapOf, type Goal, lineagesIn } from './goal.ts';
import { nameSecretsIn, type NewSecrets, withNames } from './secrets.ts';
import { expressibleTopics } from './topics.ts';

/** A whole configuration, secrets included, and what is known of its device. */
export interface Configuration extends Pick<Job, 'ownership' | 'schema'> {
  readonly text: string;
  /** How a message names it. */
  readonly source: string;
}

/** Makes a device's files say a whole configuration, and proves that they do. Writes nothing. */
export function importConfiguration(
  revision: Revision,
  given: DeviceFiles,
  configuration: Configuration,
  secrets: NewSecrets,
): Accepted {
  const { text, schema } = configuration;
  const { modules } = revision.inventory;
  const { name, platform } = given.member.device;
  const language = platformNamed(platform).language(schema, modules);
  const importer = platformNamed(platform).importer(schema, modules);
  const newVault = (): SecretMasker =>
    new SecretMasker(language, secrets, { net: secretNetFor(given.member.device) });
  const masker = newVault();
  try {
    const goalAt = (tree: Tree): Goal => ({
      tree,
      importer,
      wanted: (device) => language.parse(masker.concealIntent(language.render(device)), tree),
      gap: (wanted) => difference(tree, wanted).filter((change) => !omission(importer, change)),
      commands: (from, to) => language.commandsFor(from, to).commands,
    });
    demandStatements(configuration, () => language.parse(masker.concealLive(text)));
    refuseSnapshot(configuration, language);
    const guesses = guessNotes(masker);
    const files = expressibleTopics(given, goalAt(EMPTY));
    const subject = subjectOf(
      { ...configuration, device: files.member.device, modules },
      language,
      masker,
    );
    masker.demand(subject.rendered);
    const live = (): Tree => compare(subject, masker.concealLive(text)).live;
    const news = gapOf(goalAt(live()), files).flatMap(({ parents, from }) =>
      from ? [...lineagesIn([from], parents)] : [],
    );
    const wanted = news.filter((lineage) => !('omits' in importer && importer.omits(lineage)));
    const known = secretNamesIn(subject.intent.text);
    const names = nameSecretsIn(wanted, { device: name, masker, secrets, known });

    const goal = goalAt(withNames(live(), names, masker));
    const accepted = accept(revision, files, goal);
    const device = accepted.revision.inventory.devices.get(name) ?? files.member.device;
    // A secret that was declared in the clear is rendered so, whatever hash the device keeps of it.
    const isVerbatim = 'text' in importer && known.every((it) => text.includes(secrets.get(it)));
    const left = [
      ...planned({ ...configuration, device, modules }, text, language, newVault()),
      ...(isVerbatim ? diffed(device, text, language, masker) : []),
    ];
    if (left.length > 0) {
      const where = describeChanges(left, (line) => masker.redact(line));
      const message = `The result would still differ from the configuration in ${where}. Declare that by hand, then import again.`;
      throw new NetkeelError('not_converged', message);
    }

    const omitted = difference(goal.tree, goal.wanted(device)).flatMap(
      (it) => omission(importer, it) ?? [],
    );
    const notes = [
      ...overruled(given, accepted.files),
      ...accepted.notes,
      ...leftOut(omitted),
      ...guesses,
    ];
    return { ...accepted, notes };
  } catch (error) {
    throw redacted(error, masker);
  }
}

/** A configuration as a check would record it on the state branch, and what the net hid in it. */
export function backupOf(
  { inventory: { modules } }: Revision,
  device: Device,
  configuration: Configuration,
  secrets: Secrets,
): { backup: string; notes: string[] } {
  const language = platformNamed(device.platform).language(configuration.schema, modules);
  const masker = new SecretMasker(language, secrets, { net: secretNetFor(device) });
  const subject = subjectOf({ ...configuration, device, modules }, language, masker);
  try {
    const { snapshot } = compare(subject, masker.concealLive(configuration.text));
    return { backup: snapshot, notes: guessNotes(masker) };
  } catch (error) {
    throw redacted(error, masker);
  }
}

/** A message may quote the configuration. */
function redacted(error: unknown, masker: SecretMasker): unknown {
  if (error instanceof Error) error.message = withoutMaskNumbers(masker.redact(messageOf(error)));
  return error;
}

function demandStatements({ source }: Configuration, parse: () => Tree): void {
  let tree: Tree;
  try {
    tree = parse();
  } catch (error) {
    if (!hasCode(error, 'invalid_config')) throw error;
    const message = `${source} cannot be parsed. ${sentence(error.message)}`;
    throw new NetkeelError('invalid_config', message);
  }
  if (![...tree.values()].every(isVacant)) return;
  throw new NetkeelError('usage', `${source} holds no statement. Check the file and the platform.`);
}

/** The placeholders of a snapshot would be stored as if they were the secrets. */
function refuseSnapshot({ text, source }: Configuration, language: Language): void {
  language.conceal(text, ({ value }) => {
    if (placeholdersIn(value)[0] !== value) return value;
    const message = `${source} has ${value} in place of a secret. Import from the device, or from a full backup.`;
    throw new NetkeelError('usage', message);
  });
}

function omission(importer: Importer, { action, parents, from }: Change): Omission | undefined {
  return action === 'remove' && 'omits' in importer
    ? importer.omits([...parents, from])
    : undefined;
}

function leftOut(omissions: readonly Omission[]): string[] {
  const byReason = new Map<string, string[]>();
  for (const { what, why } of omissions) addTo(byReason, why, what);
  return Array.from(
    byReason,
    ([why, parts]) => `Left out: ${listed([...new Set(parts)], 20)}. ${why}`,
  );
}

/** What `plan` will find. */
function planned(
  job: Job,
  text: string,
  language: Language,
  masker: SecretMasker,
): readonly Change[] {
  return compare(subjectOf(job, language, masker), masker.concealLive(text)).changes;
}

/** What `diff` will find between the configuration and `render --reveal`. */
function diffed(device: Device, text: string, language: Language, masker: SecretMasker): Change[] {
  const original = language.parse(text);
  const revealed = masker.reveal(language.render(device), (value) => language.escape(value));
  return difference(original, language.parse(revealed, original));
}

/** Says which values had to give way, since nobody expects an import to change them. */
function overruled(before: DeviceFiles, after: DeviceFiles): string[] {
  const keys = Object.keys(topics.shape);
  const now = after.facts(keys);
  const paths = [...before.facts(keys)]
    .filter(([id, { value }]) => !sameValue(value, now.get(id)?.value) && !sameValue(value, {}))
    .map(([, { path }]) => describeSteps(path));
  if (paths.length === 0) return [];
  return [`These now follow the device instead of what was declared: ${listed(paths, 10)}.`];
}
