import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { foldersToTry } from '../../reconcile/source/source.ts';
import { messageOf, NetkeelError } from '../../shared/errors.ts';
import { missingFrom } from './gitignore.ts';
import { INVENTORY_FILES } from './inventory.ts';
import { pipelineFiles } from './pipelines.ts';
import { HOOK_FILE, toolFiles } from './tools.ts';

/** The path stands unquoted in shell scripts and in YAML. */
const PLAIN_PATH = /^(?:\w[\w.-]*(?:\/|$))*$/;
const ACTIVE_HOOK = '.git/hooks/pre-commit';
const GITIGNORE_FILE = '.gitignore';

export interface Started {
  readonly created: readonly string[];
  /** What was there already, and is untouched. */
  readonly kept: readonly string[];
  /** What was there already, and has gained lines. */
  readonly extended: readonly string[];
  readonly isHookActive: boolean;
}

/** Writes the files that a repository at `root` lacks, and overwrites none. */
export function startInventory(root: string, path: string | undefined): Started {
  const folders = foldersToTry(path);
  const existing = folders.find((folder) =>
    ['netkeel.yaml', 'netkeel.yml'].some((name) => existsSync(join(root, folder, name))),
  );
  const folder = existing ?? folders[0] ?? '';
  if (!PLAIN_PATH.test(folder)) {
    throw new NetkeelError(
      'usage',
      `--path is "${folder}". Name a folder inside the repository, in letters, digits, "-" and "_".`,
    );
  }

  // An example login would change what the devices of an existing inventory inherit.
  const examples = existing === undefined ? Object.entries(INVENTORY_FILES) : [];
  const files = new Map([
    ...examples.map(([name, text]) => [posix.join(folder, name), text] as const),
    ...Object.entries({ ...toolFiles(folder || '.'), ...pipelineFiles(folder || '.') }),
  ]);
  if (statSync(join(root, '.git'), { throwIfNoEntry: false })?.isDirectory()) {
    files.set(ACTIVE_HOOK, files.get(HOOK_FILE) ?? '');
  }

  const present = [...files.keys()].filter((name) => existsSync(join(root, name)));
  const extended =
    present.includes(GITIGNORE_FILE) && ignoreSecrets(join(root, GITIGNORE_FILE))
      ? [GITIGNORE_FILE]
      : [];
  for (const name of present) files.delete(name);
  for (const [name, text] of files) create(join(root, name), text);
  return {
    created: [...files.keys()],
    kept: present.filter((name) => !extended.includes(name)),
    extended,
    isHookActive: files.has(ACTIVE_HOOK),
  };
}

/** Says whether the file had to be changed. */
function ignoreSecrets(file: string): boolean {
  const missing = missingFrom(
    file,
    writing(file, () => readFileSync(file)),
  );
  if (missing !== '') writing(file, () => appendFileSync(file, missing));
  return missing !== '';
}

function create(file: string, text: string): void {
  writing(file, () => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: 'wx', mode: text.startsWith('#!') ? 0o777 : 0o666 });
  });
}

function writing<Result>(file: string, step: () => Result): Result {
  try {
    return step();
  } catch (cause) {
    const message = `${file} cannot be written (${messageOf(cause)}). Name a folder of yours with --dir.`;
    throw new NetkeelError('usage', message, { cause });
  }
}
