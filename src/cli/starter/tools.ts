import { posix } from 'node:path';
import { editorSchemas } from '../../intent/schema/editor.ts';
import { GITIGNORE } from './gitignore.ts';

export const HOOK_FILE = '.githooks/pre-commit';

/** What editors and Git need, by path in the repository. `path` is the inventory's folder. */
export function toolFiles(path: string): Record<string, string> {
  const inside = (glob: string): string => posix.join(path, glob);
  const layers = ['devices', 'groups'].flatMap((folder) =>
    ['yaml', 'yml'].map((ending) => inside(`${folder}/**/*.${ending}`)),
  );
  const schemas = Object.entries(editorSchemas()).map(([name, schema]): [string, string] => [
    `.netkeel/${name}`,
    json(schema),
  ]);
  return {
    ...Object.fromEntries(schemas),
    '.vscode/extensions.json': json({ recommendations: ['redhat.vscode-yaml'] }),
    '.vscode/settings.json': json({
      'yaml.schemas': {
        './.netkeel/netkeel.schema.json': [inside('netkeel.yaml')],
        './.netkeel/device.schema.json': layers,
      },
    }),
    '.gitignore': GITIGNORE,
    '.githooks/.gitattributes':
      '# A shell cannot run a script with Windows line endings.\n* eol=lf\n',
    [HOOK_FILE]: preCommitHook(path),
  };
}

function preCommitHook(path: string): string {
  return `#!/bin/sh
# Refuses a commit whose inventory is not valid. It judges what is staged, not the working folder.
# In another clone, turn it on with: git config core.hooksPath .githooks
set -eu

if ! command -v netkeel >/dev/null; then
  echo 'netkeel is not on the PATH, so this commit is not validated.' >&2
  exit 0
fi

staged=$(mktemp -d)
trap 'rm -rf "$staged"' EXIT
git ls-files -z -- ${path} | git checkout-index -z --stdin --prefix="$staged/"
netkeel validate --dir "$staged" --path ${path}
`;
}

function json(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}
