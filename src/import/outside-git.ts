import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { WorkTree } from '../git/work-tree.ts';
import { messageOf, NetkeelError } from '../shared/errors.ts';
import { listed } from '../shared/wording.ts';

const ELSEWHERE = 'or give --secrets a folder outside the repository.';

/** Throws if Git would commit a secret of one of these names in the folder, or tracks one there. */
export function demandOutsideGit(folder: string, names: readonly string[]): void {
  let problem: string | undefined;
  try {
    problem = problemWith(folder, names);
  } catch (cause) {
    const message = `It cannot be told whether Git would commit the secrets in ${folder} (${messageOf(cause)}). Repair the clone, ${ELSEWHERE}`;
    throw new NetkeelError('usage', message, { cause });
  }
  if (problem !== undefined) throw new NetkeelError('usage', problem);
}

function problemWith(folder: string, names: readonly string[]): string | undefined {
  const tree = WorkTree.around(folder);
  if (!tree) return undefined;
  const place = tree.nameOf(folder);
  if (!names.every((name) => tree.ignores(posix.join(place, name)))) {
    const file = join(tree.root, '.gitignore');
    const remedy =
      existsSync(file) && readFileSync(file).includes(0)
        ? `Save ${file} as UTF-8, since Git cannot read UTF-16, with the line "/${place}/" in it,`
        : `Add the line "/${place}/" to ${file},`;
    const fix = place === '' ? 'Give --secrets a folder of its own.' : `${remedy} ${ELSEWHERE}`;
    return `Git would commit the secrets in ${folder}, since it does not ignore that folder. ${fix}`;
  }

  const tracked = tree
    .tracked()
    .filter((file) => posix.dirname(file) === (place || '.'))
    .filter((file) => /^[a-z0-9_]+$/.test(posix.basename(file)));
  if (tracked.length === 0) return undefined;
  return `Git tracks ${listed(tracked)}, although the folder is ignored. Run \`git rm --cached\` on each, and replace any secret that was pushed, ${ELSEWHERE}`;
}
