import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isInventoryFile } from '../../intent/layout.ts';
import { messageOf, NetkeelError } from '../../shared/errors.ts';
import { InvalidInventory, type Problem } from '../../shared/problem.ts';
import { linkProblem, mayHoldInventoryFiles, renamedFolderProblems } from './paths.ts';
import {
  foldersToTry,
  noInventoryMessage,
  POLICY_FILE,
  type Revision,
  revisionOf,
  type Source,
} from './source.ts';

/**
 * The intent in a working folder, committed or not. Throws `InvalidInventory`. `coming` are folders
 * that the caller is about to make.
 */
export function readFolder(
  root: string,
  path: string | undefined,
  coming: readonly string[] = [],
): Revision {
  const candidates = foldersToTry(path);
  const folder = candidates.find((candidate) => holdsPolicy(join(root, candidate)));
  if (folder === undefined) {
    throw new NetkeelError('usage', noInventoryMessage(resolve(root), candidates));
  }

  const files = new Map<string, Uint8Array>();
  const problems: Problem[] = [];
  const walk = (inside: string): void => {
    const entries = readdirSync(join(root, folder, inside), { withFileTypes: true });
    const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
    if (inside === '') problems.push(...renamedFolderProblems(folder, [...folders, ...coming]));
    for (const entry of entries) {
      const name = inside + entry.name;
      if (entry.isSymbolicLink()) problems.push(...linkProblem(folder, name));
      else if (entry.isDirectory() && mayHoldInventoryFiles(name)) walk(`${name}/`);
      else if (entry.isFile() && isInventoryFile(name)) {
        files.set(name, readFileSync(join(root, folder, name)));
      }
    }
  };
  try {
    walk('');
  } catch (cause) {
    throw new NetkeelError('usage', `The inventory cannot be read whole: ${messageOf(cause)}`, {
      cause,
    });
  }
  if (problems.length > 0) throw new InvalidInventory(problems);
  return revisionOf(folder, files);
}

/** A folder has no history of its own. `past` is that of the repository, if one is named. */
export function folderSource(root: string, path: string | undefined, past?: Source): Source {
  let revision: Revision | undefined;
  return {
    read: async () => ({ revision: (revision ??= readFolder(root, path)) }),
    at: async (commit) => past?.at(commit),
    filesAt: async (commit) => past?.filesAt(commit),
    async *log(from) {
      if (past) yield* past.log(from);
    },
  };
}

function holdsPolicy(folder: string): boolean {
  const isFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory() === true;
  return isFolder && readdirSync(folder).some((name) => POLICY_FILE.test(name));
}
