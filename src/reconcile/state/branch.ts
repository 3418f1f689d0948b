import { load } from 'js-yaml';
import { z } from 'zod';
import type { Repository, TreeEntry } from '../../git/repository.ts';
import { NetkeelError } from '../../shared/errors.ts';
import { Pacer } from '../../shared/steps.ts';
import {
  changedControls,
  CONTROL_FILES,
  type Controls,
  controlsFrom,
  NO_CONTROLS,
  withoutEnded,
} from './controls.ts';
import { needsFormat2, stored } from './device-state.ts';
import { type CommitMessage, entriesFor, formatMessage } from './logbook.ts';
import {
  changedFiles,
  type DeviceRecord,
  parseStored,
  recordOrSetAside,
  toYaml,
} from './record.ts';

const NEWEST_FORMAT = 2;

/** `state.yaml`. */
const StateManifest = stored({
  format: z.int().positive(),
  source: stored({ branch: z.string(), path: z.string() }),
  /** The last valid source commit, and a fingerprint of the inventory that it holds. */
  revision: z.string(),
  inventory: z.string(),
  /** The rules of the version that took up `revision`, and the last revision that others saw. */
  rules: z.string().optional(),
  upgraded_from: z.string().optional(),
});
export type StateManifest = z.output<typeof StateManifest>;

/** The state branch at one commit. */
export interface State {
  readonly commit: string | undefined;
  readonly manifest: StateManifest | undefined;
  readonly controls: Controls;
  readonly records: Map<string, DeviceRecord>;
  /** The id of each device's folder, which tells whose records another instance has written. */
  readonly folders: ReadonlyMap<string, string>;
  /** The devices whose records an older instance must not act on. */
  readonly inFormat2: ReadonlySet<string>;
}

export const NO_STATE: State = {
  commit: undefined,
  manifest: undefined,
  controls: NO_CONTROLS,
  records: new Map(),
  folders: new Map(),
  inFormat2: new Set(),
};

/** What one commit is to hold. A device without a record is forgotten. */
export interface Update extends Partial<CommitMessage> {
  readonly manifest?: Omit<StateManifest, 'format'> | undefined;
  /** An edit, not a value, so that it keeps what others have pushed meanwhile. */
  readonly controls?: ((controls: Controls) => Controls) | undefined;
  readonly records: Map<string, DeviceRecord | undefined>;
}

/** Reads a commit, taking from `known` the records that have not changed. */
export async function readState(
  repository: Repository,
  commit: string,
  known: State,
): Promise<State> {
  await repository.fetch([commit]);
  const top = (await repository.list(commit, '')) ?? [];
  const files = await textsOf(
    repository,
    top.filter(({ name }) => name === 'state.yaml' || CONTROL_FILES.includes(name)),
  );
  const manifest = manifestFrom(files.get('state.yaml'));
  const folders = await foldersAt(repository, commit);
  const records = new Map<string, DeviceRecord>();
  const inFormat2 = new Set<string>();
  for (const [name, id] of folders) {
    const kept = known.folders.get(name) === id ? known.records.get(name) : undefined;
    const record = kept ?? (await readRecord(repository, name, await repository.readFolder(id)));
    records.set(name, record);
    if (record.isSetAside ? manifest.format > 1 : needsFormat2(record.state)) inFormat2.add(name);
  }
  return { commit, manifest, controls: controlsFrom(files), records, folders, inFormat2 };
}

export async function recordAt(
  repository: Repository,
  commit: string,
  name: string,
): Promise<DeviceRecord | undefined> {
  const entries = await repository.list(commit, `devices/${name}`);
  return entries && readRecord(repository, name, entries);
}

/** Writes a commit into the cache, unless no file would change. */
export async function writeState(
  repository: Repository,
  state: State,
  update: Update,
  now: Date,
): Promise<State> {
  const { records, inFormat2, writes, entries } = await writeRecords(state, update);
  const hasRecords = writes.size > 0;
  const edited = update.controls?.(state.controls) ?? state.controls;
  if (!hasRecords && !update.manifest && changedControls(state.controls, edited).length === 0) {
    return { ...state, records };
  }

  // What has ended is cleared away with the next commit, and is not worth one of its own.
  const controls = withoutEnded(edited, now);
  for (const [file, text] of changedControls(state.controls, controls)) writes.set(file, text);
  const format = inFormat2.size > 0 || bindsOlderInstances(controls) ? 2 : 1;
  const base = update.manifest ?? state.manifest;
  const manifest = base && StateManifest.parse({ ...state.manifest, ...base, format });
  if (manifest && toYaml(manifest) !== toYaml(state.manifest ?? {})) {
    writes.set('state.yaml', toYaml(manifest));
  }
  if (writes.size === 0) return { ...state, records };

  const follows = entries.length === 0 && update.manifest;
  const message = formatMessage({
    subject: update.subject ?? (follows ? `Follow ${follows.revision.slice(0, 7)}` : undefined),
    rollout: update.rollout,
    entries: [...(update.entries ?? []), ...entries],
  });
  const commit = await repository.writeCommit({ parent: state.commit, message, writes });
  const folders = hasRecords ? await foldersAt(repository, commit) : state.folders;
  return { commit, manifest, controls, records, folders, inFormat2 };
}

interface WrittenRecords extends Pick<State, 'records' | 'inFormat2'> {
  readonly writes: Map<string, string | null>;
  readonly entries: CommitMessage['entries'];
}

async function writeRecords(state: State, update: Update): Promise<WrittenRecords> {
  const writes = new Map<string, string | null>();
  if (update.records.size === 0) return { ...state, writes, entries: [] };

  const entries = [];
  const records = new Map(state.records);
  const inFormat2 = new Set(state.inFormat2);
  const pacer = new Pacer();
  for (const [name, record] of update.records) {
    await pacer.pause();
    const before = records.get(name);
    const size = writes.size;
    if (before && !record) writes.set(`devices/${name}`, null);
    for (const [file, text] of record ? changedFiles(before, record) : []) {
      writes.set(`devices/${name}/${file}`, text);
    }
    if (writes.size > size) entries.push(...entriesFor(name, before, record));
    if (record) records.set(name, record);
    else records.delete(name);
    if (record && needsFormat2(record.state)) inFormat2.add(name);
    else inFormat2.delete(name);
  }
  return { records, inFormat2, writes, entries };
}

/** An older instance would write through a pause, and take a renewed claim for one that has ended. */
function bindsOlderInstances({ pauses, leases }: Controls): boolean {
  return pauses.size > 0 || [...leases.values()].some(({ renewed }) => renewed !== undefined);
}

function manifestFrom(text: string | undefined): StateManifest {
  if (text === undefined) {
    throw new NetkeelError(
      'state_unusable',
      "The state branch has no state.yaml, so it is not netkeel's. Name another with --state-branch.",
    );
  }
  const { format } = parseStored('state.yaml', () =>
    z.object({ format: z.int() }).parse(load(text)),
  );
  if (format > NEWEST_FORMAT) {
    throw new NetkeelError(
      'state_unusable',
      `The state branch has format ${format}, and this netkeel knows none after format ${NEWEST_FORMAT}. Nothing was written. Upgrade netkeel.`,
    );
  }
  return parseStored('state.yaml', () => StateManifest.parse(load(text)));
}

async function foldersAt(repository: Repository, commit: string): Promise<Map<string, string>> {
  const entries = (await repository.list(commit, 'devices')) ?? [];
  return new Map(entries.filter(({ type }) => type === 'folder').map(({ name, id }) => [name, id]));
}

async function readRecord(
  repository: Repository,
  name: string,
  entries: readonly TreeEntry[],
): Promise<DeviceRecord> {
  return recordOrSetAside(`devices/${name}`, await textsOf(repository, entries));
}

async function textsOf(
  repository: Repository,
  entries: readonly TreeEntry[],
): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  for (const { name, id, type } of entries) {
    if (type === 'file') files.set(name, new TextDecoder().decode(await repository.readFile(id)));
  }
  return files;
}
