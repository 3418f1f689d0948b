import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import ignore from 'ignore';

/** A user's clone, read as Git would read it, on a machine that may not have Git. */
export class WorkTree {
  readonly root: string;
  readonly #gitDir: string;
  /** What a linked work tree shares with the main one. */
  readonly #commonDir: string;

  /** The work tree that a path lies in once its links are followed. The path need not exist. */
  static around(path: string): WorkTree | undefined {
    for (let folder = realPath(path); basename(folder) !== '.git'; folder = dirname(folder)) {
      if (existsSync(join(folder, '.git'))) return new WorkTree(folder);
      if (folder === dirname(folder)) break;
    }
    return undefined;
  }

  private constructor(root: string) {
    const dotGit = join(root, '.git');
    const link =
      statSync(dotGit).isFile() &&
      textOf(dotGit)
        .replace(/^gitdir:/, '')
        .trim();
    this.root = root;
    this.#gitDir = link ? resolve(root, link) : dotGit;
    this.#commonDir = resolve(this.#gitDir, textOf(join(this.#gitDir, 'commondir')).trim());
  }

  /** A path as Git names it. */
  nameOf(path: string): string {
    return relative(this.root, realPath(path)).split(sep).join('/');
  }

  /** Whether the clone's own rules ignore a file. Those in a user's home folder do not count. */
  ignores(name: string): boolean {
    const parts = name.split('/');
    const lists = [{ depth: 0, text: textOf(join(this.#commonDir, 'info/exclude')) }];
    // Nothing inside an ignored folder can be taken back, so each level is judged from the top.
    return parts.some((_, depth) => {
      lists.push({ depth, text: textOf(join(this.root, ...parts.slice(0, depth), '.gitignore')) });
      const verdicts = lists.map((list) =>
        verdictOf(list.text, parts.slice(list.depth, depth + 1), depth < parts.length - 1),
      );
      return verdicts.findLast((verdict) => verdict !== undefined);
    });
  }

  /** The files in the index. Git commits these whatever is ignored. */
  tracked(): string[] {
    const isSha256 = /objectformat *= *sha256/i.test(textOf(join(this.#commonDir, 'config')));
    return readdirSync(this.#gitDir)
      .filter((file) => /^(?:index|sharedindex\.\w+)$/.test(file))
      .flatMap((file) => namesInIndex(readFileSync(join(this.#gitDir, file)), isSha256 ? 32 : 20));
  }
}

/** Whether one ignore file ignores a path for its own sake, takes it back, or says nothing of it. */
export function verdictOf(
  text: string,
  parts: readonly string[],
  isFolder: boolean,
): boolean | undefined {
  // Another file may have taken back a folder above the path, so this one has no say on those.
  const folders = parts.slice(1).map((_, depth) => `!/${'*/'.repeat(depth + 1)}`);
  const { ignored, unignored } = ignore
    .default({ ignorecase: false })
    .add(text.replace(/^\uFEFF/, ''))
    .add(folders)
    .test(parts.join('/') + (isFolder ? '/' : ''));
  return ignored || unignored ? ignored : undefined;
}

/** Versions 2 to 4 of the format that gitformat-index(5) describes. */
function namesInIndex(index: Buffer, hashLength: number): string[] {
  const isCompressed = index.readUInt32BE(4) === 4;
  const names: string[] = [];
  let name: Buffer = Buffer.alloc(0);
  for (let at = 12, left = index.readUInt32BE(8); left > 0; left--) {
    const flags = at + 40 + hashLength;
    let start = flags + (index.readUInt16BE(flags) & 0x4000 ? 4 : 2);
    // Version 4 says how much of the previous name to drop, and keeps the rest.
    let dropped = isCompressed ? -1 : name.length;
    for (let byte = isCompressed ? 0x80 : 0; byte & 0x80;) {
      byte = index.readUInt8(start++);
      dropped = (dropped + 1) * 0x80 + (byte & 0x7f);
    }
    const end = index.indexOf(0, start);
    name = Buffer.concat([name.subarray(0, name.length - dropped), index.subarray(start, end)]);
    names.push(name.toString());
    at = isCompressed ? end + 1 : at + ((end - at + 8) & ~7);
  }
  return names;
}

function realPath(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? resolve(path) : join(realPath(dirname(path)), basename(path));
}

/** Git takes every file for UTF-8, and one that is missing for empty. */
function textOf(file: string): string {
  return existsSync(file) && statSync(file).isFile() ? readFileSync(file, 'utf8') : '';
}
