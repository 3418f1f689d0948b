import { isDeepStrictEqual } from 'node:util';
import { dump, load } from 'js-yaml';
import { z } from 'zod';
import { PLATFORM_NAMES } from '../../intent/inventory.ts';
import { platformNamed } from '../../platforms/registry.ts';
import { digest } from '../../shared/digest.ts';
import { messageOf, NetkeelError } from '../../shared/errors.ts';
import type { CheckResult, Intent, Ownership } from '../device/work.ts';
import type { Difference, Hold } from '../report.ts';
import { DeviceState, Time } from './device-state.ts';

/** A device's folder on the state branch. */
export interface DeviceRecord {
  readonly state: DeviceState;
  readonly snapshot?: string | undefined;
  readonly ownership: Ownership;
  readonly schema?: string | undefined;
  readonly changes: readonly Difference[];
  readonly diff: string;
  /** Present while the device is claimed: the intent on its way, and what the change touches. */
  readonly pending?: Intent | undefined;
  readonly footprint?: string | undefined;
  /** The keys of `owned.json` that only a later version knows. */
  readonly laterKeys?: Readonly<Record<string, unknown>> | undefined;
  /** The folder could not be understood, so it is never written, nor is the device. */
  readonly isSetAside?: boolean | undefined;
  /** Never stored: a record that another instance writes has none, and so needs a check. */
  readonly check?: Check | undefined;
}

/** This instance's last check of a device. */
export interface Check {
  /** Names the intent and the policy that it was made under. */
  readonly declaration: string;
  /** None if it does not count, since a claim held the device meanwhile. */
  readonly result?: CheckResult | undefined;
  readonly holds?: readonly Hold[] | undefined;
}

/** Text is kept as lines, so that Git shows what changed in it. */
const Lines = z.array(z.string()).transform((lines) => lines.join('\n'));
const StoredIntent = z.object({
  exclusive: z.union([z.literal('all'), z.array(z.string())]),
  keeps: z.literal(true).optional(),
  text: Lines,
});
const Statement = z.object({ path: z.array(z.string()), value: z.string().optional() });
const StoredOwnership = z.looseObject({
  matched: StoredIntent.optional(),
  owned: z.union([z.literal(true), Lines]).optional(),
  startup: Lines.optional(),
  removed: z.array(Statement.extend({ time: Time.optional() })).optional(),
  kept: z.array(Statement).optional(),
});
const StoredChanges = z.array(
  z.object({
    action: z.enum(['add', 'remove', 'change', 'move']),
    path: z.array(z.string()),
    from: z.string().optional(),
    to: z.string().optional(),
    cause: z.enum(['git', 'device']),
  }),
);

export function filesOf(record: DeviceRecord): Map<string, string> {
  const { state, snapshot, ownership, schema, changes, diff, pending, footprint } = record;
  const { matched, owned, startup, removed, kept } = ownership;
  const files = {
    'status.yaml': toYaml(DeviceState.parse(state)),
    [platformNamed(state.platform).snapshotFile]: snapshot,
    'owned.json':
      matched &&
      toJson({
        matched: storedIntent(matched),
        owned: owned === matched.text || owned?.split('\n'),
        startup: startup?.split('\n'),
        removed,
        kept,
        ...record.laterKeys,
      }),
    'schema.json': schema,
    'drift.diff': diff || undefined,
    'drift.json':
      changes.length > 0
        ? `[\n${changes.map((change) => JSON.stringify(change)).join(',\n')}\n]\n`
        : undefined,
    'pending.json': pending && toJson(storedIntent(pending)),
    'footprint.jsonl': footprint,
  };
  return new Map(
    Object.entries(files).flatMap(([name, text]) => (text === undefined ? [] : [[name, text]])),
  );
}

/** The new text of each file that differs; null for one that goes. */
export function changedFiles(
  before: DeviceRecord | undefined,
  after: DeviceRecord,
): [string, string | null][] {
  // Most writes change the status alone, and these files are costly to make.
  const unchanged = {
    ...(before?.ownership === after.ownership && { ownership: {} }),
    ...(before?.changes === after.changes && { changes: [] }),
    ...(before?.pending === after.pending && { pending: undefined }),
  };
  const old = before ? filesOf({ ...before, ...unchanged }) : new Map<string, string>();
  const files = filesOf({ ...after, ...unchanged });
  return [...new Set([...old.keys(), ...files.keys()])]
    .filter((file) => old.get(file) !== files.get(file))
    .map((file) => [file, files.get(file) ?? null]);
}

export function recordFrom(folder: string, files: ReadonlyMap<string, string>): DeviceRecord {
  const json = <Type>(name: string, schema: z.ZodType<Type>): Type | undefined => {
    const text = files.get(name);
    return text === undefined
      ? undefined
      : parseStored(`${folder}/${name}`, () => schema.parse(JSON.parse(text)));
  };
  const { matched, owned, startup, removed, kept, ...laterKeys } =
    json('owned.json', StoredOwnership) ?? {};
  return {
    state: parseStored(`${folder}/status.yaml`, () =>
      DeviceState.parse(load(files.get('status.yaml') ?? '')),
    ),
    snapshot: files.get('running.cfg') ?? files.get('running.xml'),
    ownership: { matched, owned: owned === true ? matched?.text : owned, startup, removed, kept },
    schema: files.get('schema.json'),
    changes: json('drift.json', StoredChanges) ?? [],
    diff: files.get('drift.diff') ?? '',
    pending: json('pending.json', StoredIntent),
    footprint: files.get('footprint.jsonl'),
    laterKeys,
  };
}

const Salvaged = z.object({
  platform: z.enum(PLATFORM_NAMES).catch('netconf'),
  mode: z.enum(['observe', 'enforce', 'off']).catch('observe'),
});

/** One folder that is damaged, or that a later version wrote, stops no other device. */
export function recordOrSetAside(folder: string, files: ReadonlyMap<string, string>): DeviceRecord {
  try {
    return recordFrom(folder, files);
  } catch (error) {
    const status = files.get('status.yaml') ?? '';
    const value = (key: string): unknown => new RegExp(`^${key}: (\\w+)`, 'm').exec(status)?.[1];
    const known = Salvaged.parse({ platform: value('platform'), mode: value('mode') });
    const message = `${messageOf(error)} Until then netkeel leaves the device alone.`;
    return {
      state: { ...known, port: 0, status: 'unknown', reason: 'error', message },
      ownership: {},
      changes: [],
      diff: '',
      isSetAside: true,
    };
  }
}

/** A quick test that spares an unchanged device the writing of its files. */
export function looksSame(one: DeviceRecord | undefined, other: DeviceRecord | undefined): boolean {
  if (!one || !other) return one === other;
  return (
    one.snapshot === other.snapshot &&
    one.ownership.matched?.text === other.ownership.matched?.text &&
    one.ownership.owned === other.ownership.owned &&
    one.ownership.startup === other.ownership.startup &&
    isDeepStrictEqual(one.ownership.removed, other.ownership.removed) &&
    isDeepStrictEqual(one.ownership.kept, other.ownership.kept) &&
    one.schema === other.schema &&
    one.diff === other.diff &&
    one.pending === other.pending &&
    smallParts(one) === smallParts(other)
  );
}

export function planFingerprint(changes: readonly Difference[]): string {
  return digest(...changes.map(changeFingerprint));
}

export function changeFingerprint({ action, path, from, to }: Difference): string {
  return JSON.stringify([action, path, from, to]);
}

export function intentFingerprint({ text, exclusive, keeps }: Intent): string {
  return digest(text, JSON.stringify(exclusive), ...(keeps ? ['keep'] : []));
}

export function parseStored<Type>(file: string, parse: () => Type): Type {
  try {
    return parse();
  } catch (cause) {
    const fault = cause instanceof z.ZodError ? z.prettifyError(cause) : messageOf(cause);
    throw new NetkeelError(
      'state_unusable',
      `${file} on the state branch cannot be read (${fault.replaceAll(/\s+/g, ' ')}). Upgrade netkeel if a later version wrote it, or else revert the commit that damaged it.`,
      { cause },
    );
  }
}

export function toYaml(value: unknown): string {
  return dump(JSON.parse(JSON.stringify(value)), { lineWidth: -1 });
}

function smallParts({ state, ownership, changes }: DeviceRecord): string {
  const { exclusive, keeps } = ownership.matched ?? {};
  return JSON.stringify([state, exclusive, keeps, changes.map(({ cause }) => cause)]);
}

function storedIntent({ exclusive, keeps, text }: Intent): z.input<typeof StoredIntent> {
  return {
    exclusive: exclusive === 'all' ? exclusive : [...exclusive],
    keeps,
    text: text.split('\n'),
  };
}

function toJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 1)}\n`;
}
