import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const FOUNDATION = ['tree', 'intent', 'transport'];
const BELOW_RECONCILE = [...FOUNDATION, 'platforms', 'git'];

/** What each folder of `src/` may import, besides itself and `shared/`. */
const MAY_IMPORT: Record<string, string[]> = {
  shared: [],
  tree: [],
  intent: [],
  transport: [],
  git: [],
  platforms: FOUNDATION,
  reconcile: BELOW_RECONCILE,
  import: [...BELOW_RECONCILE, 'reconcile'],
  service: [...BELOW_RECONCILE, 'reconcile'],
  demo: [...BELOW_RECONCILE, 'reconcile', 'service'],
  cli: [...BELOW_RECONCILE, 'reconcile', 'import', 'service', 'demo'],
};

const PURE = ['tree', 'intent'];
/** It reads nothing but the template engine's own code. */
const ENGINE_LOADER = 'intent/templates/engine.ts';
const IO_MODULE =
  /^(node:)?(fs|net|tls|https?|http2|dgram|dns|os|process|child_process|worker_threads|readline|ssh2|isomorphic-git)(\/|$)/;
const IO_GLOBAL = /\b(process\.(env|cwd|exit|std\w+)|console\.\w+\(|fetch\()/;
const ADDRESS_CHECK = "import { isIP } from 'node:net';";
const IMPORT = /(?:^(?:import|export|\})[^'\n]*\bfrom |^import |\bimport\()'([^']+)'/gm;

const SRC = new URL('../src/', import.meta.url);
const folderOf = (path: string) => path.split('/')[0] ?? '';

function faultsIn(path: string, text: string): string[] {
  const folder = folderOf(path);
  const allowed = MAY_IMPORT[folder];
  if (allowed === undefined) return [`${path} is in no known folder`];

  const isPure = PURE.includes(folder) && path !== ENGINE_LOADER;
  const isForbidden = (name: string) => {
    if (!name.startsWith('.')) return isPure && IO_MODULE.test(name);
    const imported = posix.join(posix.dirname(path), name);
    return (
      imported !== '../package.json' && ![folder, 'shared', ...allowed].includes(folderOf(imported))
    );
  };
  const imports = [...text.replace(ADDRESS_CHECK, '').matchAll(IMPORT)].map(
    ([, name = '']) => name,
  );
  const faults = imports.filter(isForbidden).map((name) => `${path} imports ${name}`);
  return isPure && IO_GLOBAL.test(text) ? [...faults, `${path} does I/O`] : faults;
}

test('imports run one way, and the pure folders do no I/O', () => {
  const paths = readdirSync(SRC, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => path.replaceAll('\\', '/'));
  expect(paths).toContain('tree/diff.ts');
  expect(paths.flatMap((path) => faultsIn(path, readFileSync(new URL(path, SRC), 'utf8')))).toEqual(
    [],
  );
});

test.each([
  ['tree/a.ts', "import type { A } from '../intent/a.ts';"],
  ['platforms/frr/a.ts', "import {\n  a,\n} from '../../git/a.ts';"],
  ['shared/a.ts', "export * from '../tree/a.ts';"],
  ['demo/a.ts', "await import('../cli/a.ts');"],
  ['intent/a.ts', "import { readFile } from 'node:fs/promises';"],
  ['intent/a.ts', 'const home = process.env.HOME;'],
  ['helpers/a.ts', ''],
])('the check refuses %s with %j', (path, text) => {
  expect(faultsIn(path, text)).toHaveLength(1);
});
