import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import pLimit from 'p-limit';
import type { DeviceFiles } from '../intent/edit/device-files.ts';
import type { Device, PlatformName } from '../intent/inventory.ts';
import { isSafeName } from '../intent/layout.ts';
import { selectDevices } from '../intent/select.ts';
import { messageOf, NetkeelError } from '../shared/errors.ts';
import { sentence } from '../shared/wording.ts';
import { Sessions, type SessionSettings } from '../reconcile/device/sessions.ts';
import { recordFor } from '../reconcile/lifecycle/edit.ts';
import { readFolder } from '../reconcile/source/folder-source.ts';
import type { Revision } from '../reconcile/source/source.ts';
import type { DeviceRecord } from '../reconcile/state/record.ts';
import { filesOf } from './accept.ts';
import { backupOf, type Configuration, importConfiguration } from './import.ts';
import { readSaved } from './saved.ts';
import { NewSecrets } from './secrets.ts';

export interface ImportRequest {
  /** Names, groups or globs; with `from`, also the names of new devices. */
  readonly patterns: readonly string[];
  readonly dir: string;
  readonly path: string | undefined;
  /** A saved configuration, or a folder with one for each device. */
  readonly from: string | undefined;
  readonly platform: PlatformName | undefined;
  readonly secretsFolder: string | undefined;
  readonly sessions: SessionSettings;
  readonly concurrency: number;
  /** Writes nothing, and gives each device's backup instead. */
  readonly preview?: boolean | undefined;
  /** What the state branch knows of a device, such as its host key. */
  readonly recordOf: (device: string) => DeviceRecord | undefined;
}

export interface ImportResult {
  readonly name: string;
  /** The files that were written, from the working folder. */
  readonly files: readonly string[];
  /** The names of the secrets that were stored. */
  readonly secrets: readonly string[];
  readonly notes: readonly string[];
  /** In a preview: the configuration as the state branch would hold it. */
  readonly backup?: string;
  /** Why nothing was written. */
  readonly error?: NetkeelError | undefined;
}

/** Imports devices into a working folder. One that fails leaves no trace, and stops no other. */
export async function importDevices(request: ImportRequest): Promise<ImportResult[]> {
  const importing = new Importing(request);
  const limit = pLimit(request.concurrency);
  const readings = importing.names().map((name) => {
    const reading = limit(() => importing.read(name));
    // It is awaited in its turn, which may come after it has failed.
    reading.catch(() => undefined);
    return { name, reading };
  });
  const results: ImportResult[] = [];
  for (const { name, reading } of readings) {
    try {
      const read = await reading;
      results.push(request.preview ? importing.preview(name, read) : importing.write(name, read));
    } catch (error) {
      if (!(error instanceof NetkeelError)) throw error;
      results.push({ name, files: [], secrets: [], notes: [], error });
    }
  }
  return results;
}

type Reading = Configuration & { readonly notes: readonly string[] };

class Importing {
  readonly #request: ImportRequest;
  readonly #sessions: Sessions;
  #revision: Revision;

  constructor(request: ImportRequest) {
    this.#request = request;
    this.#sessions = new Sessions(request.sessions);
    this.#revision = readFolder(request.dir, request.path, request.from ? ['devices'] : []);
  }

  names(): string[] {
    const { patterns, from, platform } = this.#request;
    const { inventory } = this.#revision;
    const groups = new Set([...inventory.devices.values()].flatMap((device) => device.groups));
    const names = patterns.flatMap((pattern) => {
      const isNew = isSafeName(pattern) && !inventory.devices.has(pattern) && !groups.has(pattern);
      if (!isNew) return selectDevices(inventory, [pattern]).map(({ name }) => name);
      if (from !== undefined && platform !== undefined) return pattern;
      const remedy =
        from === undefined
          ? `Write devices/${pattern}.yaml with its platform, host and login, or import a saved configuration with --platform and --from.`
          : 'Say what it runs with --platform.';
      throw new NetkeelError('usage', `The inventory has no device "${pattern}" yet. ${remedy}`);
    });
    const unique = [...new Set(names)];
    if (from === undefined || unique.length === 1 || isFolder(from)) return unique;
    throw new NetkeelError(
      'usage',
      'A file holds one device. Name one, or give --from a folder with a file for each.',
    );
  }

  async read(name: string): Promise<Reading> {
    const { from, platform, recordOf } = this.#request;
    const device = this.#revision.inventory.devices.get(name);
    if (device && platform !== undefined && platform !== device.platform) {
      const message = `Its file says platform: ${device.platform}. Change that, or leave out --platform.`;
      throw new NetkeelError('usage', message);
    }
    const record = device && recordFor(device, recordOf(name));
    if (device && record && from === undefined) return this.#readLive(device, record);
    const file = savedFile(from ?? '', name);
    const saved = readSaved(attempt(`${file} cannot be read`, () => readFileSync(file)));
    return { ...saved, source: file, ownership: record?.ownership ?? {}, schema: record?.schema };
  }

  preview(name: string, reading: Reading): ImportResult {
    const { device } = this.#filesOf(name).member;
    const shown = backupOf(this.#revision, device, reading, this.#request.sessions.secrets);
    return { name, files: [], secrets: [], ...shown };
  }

  write(name: string, reading: Reading): ImportResult {
    const { dir, sessions, secretsFolder } = this.#request;
    const base = this.#revision;
    const own = this.#filesOf(name);
    const secrets = new NewSecrets(sessions.secrets, secretsFolder);
    const { revision, writes, notes } = importConfiguration(base, own, reading, secrets);
    const onDisk = (path: string): string => join(dir, base.path, path);
    for (const path of writes.keys()) {
      const before = base.files.files.get(path);
      const now = existsSync(onDisk(path)) ? readFileSync(onDisk(path)) : undefined;
      if (before ? now?.equals(before) : !now) continue;
      throw new NetkeelError('usage', `${path} was changed meanwhile. Import again.`);
    }
    secrets.store();
    for (const [path, bytes] of writes) {
      attempt(`${path} cannot be written`, () => {
        mkdirSync(dirname(onDisk(path)), { recursive: true });
        writeFileSync(onDisk(path), bytes);
      });
    }
    this.#revision = revision;
    return {
      name,
      files: Array.from(writes.keys(), (path) => base.files.prefix + path),
      secrets: secrets.names,
      notes: [...reading.notes, ...notes],
    };
  }

  /** A device that is new gets a first file. */
  #filesOf(name: string): DeviceFiles {
    const { files: present, inventory } = this.#revision;
    const files = new Map(present.files);
    if (!inventory.devices.has(name)) {
      const text = `platform: ${this.#request.platform}\nmode: observe\n`;
      files.set(`devices/${name}.yaml`, Buffer.from(text));
    }
    const own = filesOf({ ...present, files }, name);
    if (own.own.length > 0) return own;
    const message = 'A group, a topic or another device has this name. Choose another.';
    throw new NetkeelError('usage', message);
  }

  async #readLive(device: Device, { state, ownership, schema }: DeviceRecord): Promise<Reading> {
    if (device.mode === 'off') {
      throw new NetkeelError('usage', 'Its mode is off. Set mode: observe, or use --from.');
    }
    const { modules } = this.#revision.inventory;
    const pinned = { hostKey: state.host_key, viaHostKey: state.via_host_key };
    const session = await this.#sessions.fresh({
      device,
      modules,
      ownership,
      ...pinned,
    });
    try {
      const { text } = await session.read();
      const learned = await session.learn?.({ device, modules, known: schema, everything: true });
      return { text, source: 'Its configuration', ownership, schema: learned, notes: [] };
    } finally {
      await session.close();
    }
  }
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}

/** In a folder, a device's file has its name, with or without a domain or an extension. */
function savedFile(from: string, name: string): string {
  if (!isFolder(from)) return from;
  const files = attempt(`${from} cannot be read`, () => readdirSync(from));
  const lower = name.toLowerCase();
  const exact = files.filter((file) => file.toLowerCase() === lower);
  const longer = files.filter((file) => file.toLowerCase().startsWith(`${lower}.`));
  const [file, second] = exact.length > 0 ? exact : longer;
  if (file !== undefined && second === undefined) return join(from, file);
  const found = file === undefined ? 'no file' : `both ${file} and ${second}`;
  throw new NetkeelError('usage', `${from} has ${found} for it. Name its file with --from.`);
}

function attempt<Result>(failure: string, run: () => Result): Result {
  try {
    return run();
  } catch (cause) {
    throw new NetkeelError('usage', sentence(`${failure}: ${messageOf(cause)}`), { cause });
  }
}
