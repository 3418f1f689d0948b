import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ID_BYTES, isObjectId } from '../objects/object.ts';
import type { RemoteRefs } from '../repository.ts';
import { isIntact, type PackFiles } from './pack-format.ts';

const RECENT = 'recent';
const BRANCHES = 'branches';

/**
 * The copy of the cache on disk, read once at the start. Losing any of it costs only a download,
 * so failures are ignored, and processes that share the folder need no lock.
 */
export class CacheFolder {
  readonly #path: string;

  constructor(path: string) {
    this.#path = path;
  }

  async load(): Promise<{ packs: PackFiles[]; recent: string[]; branches: RemoteRefs }> {
    const packs: PackFiles[] = [];
    for (const name of await this.#names()) {
      if (!name.endsWith('.pack')) continue;
      const pack = await this.#read(name);
      const index = await this.#read(name.replace(/pack$/, 'idx'));
      const indexedPack = index.subarray(-2 * ID_BYTES, -ID_BYTES);
      if (isIntact(pack) && isIntact(index) && indexedPack.equals(pack.subarray(-ID_BYTES))) {
        packs.push({ pack, index });
      } else {
        await this.#remove(name);
      }
    }
    const recent = (await this.#read(RECENT)).toString().split('\n').filter(isObjectId);
    const [head, ...lines] = (await this.#read(BRANCHES)).toString().split('\n');
    const refs = new Map<string, string>();
    for (const [id = '', ref] of lines.map((line) => line.split(' '))) {
      if (ref && isObjectId(id)) refs.set(ref, id);
    }
    return { packs, recent, branches: { defaultBranch: head || undefined, refs } };
  }

  async save({ pack, index }: PackFiles, recent: readonly string[]): Promise<void> {
    const name = pack.subarray(-ID_BYTES).toString('hex');
    await this.#write(`${name}.idx`, index);
    await this.#write(`${name}.pack`, pack);
    await this.#write(RECENT, recent.join('\n'));
  }

  saveBranches({ defaultBranch = '', refs }: RemoteRefs): Promise<void> {
    const lines = Array.from(refs, ([ref, id]) => `${id} ${ref}`);
    return this.#write(BRANCHES, [defaultBranch, ...lines].join('\n'));
  }

  async clearPacks(): Promise<void> {
    for (const name of await this.#names()) if (name !== BRANCHES) await this.#remove(name);
  }

  #names(): Promise<string[]> {
    return readdir(this.#path).catch(() => []);
  }

  #read(name: string): Promise<Buffer> {
    return readFile(join(this.#path, name)).catch(() => Buffer.alloc(0));
  }

  #remove(name: string): Promise<void> {
    return rm(join(this.#path, name), { force: true }).catch(() => undefined);
  }

  async #write(name: string, content: Buffer | string): Promise<void> {
    const draft = `${randomUUID()}.tmp`;
    try {
      await makeFolder(this.#path);
      await writeFile(join(this.#path, draft), content);
      await rename(join(this.#path, draft), join(this.#path, name));
    } catch {
      await this.#remove(draft);
    }
  }
}

/** Node's own recursive `mkdir` never returns where a folder cannot be made, as under /proc. */
async function makeFolder(path: string): Promise<void> {
  if (existsSync(path) || dirname(path) === path) return;
  await makeFolder(dirname(path));
  await mkdir(path, { mode: 0o700 }).catch(() => undefined);
}
