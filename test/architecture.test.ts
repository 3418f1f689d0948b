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

/** The parts of `reconcile/`, lowest first. Each may import only those before it. */
const RECONCILE = [
  'report.ts',
  'guards',
  'source',
  'device',
  'state',
  'offline',
  'network',
  'lifecycle',
  'fleet',
  'rollout',
  'rollback',
  'operator',
  'loop',
  'reconciler.ts',
  'open.ts',
];

/** What only one folder may do. */
const PRIVILEGES = [
  {
    pattern: /\b(withState|withoutClaim)\b/,
    folder: 'reconcile/lifecycle/',
    what: 'edits a record',
  },
  { pattern: /store\.put\b/, folder: 'reconcile/fleet/', what: 'stores a record' },
];

/** It is given a clock. `device/` talks to real devices in real time. */
const CONTROL_LAYER = /^(reconcile\/(?!device\/)|service\/loop\/)/;
const DIRECT_CLOCK =
  /\b(Date\.now|new Date\(\)|setTimeout|setInterval|performance\.now|hrtime|AbortSignal\.timeout)/;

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
const rankOf = (path: string) => RECONCILE.indexOf(path.split('/')[1] ?? '');
const importsIn = (text: string) =>
  [...text.replace(ADDRESS_CHECK, '').matchAll(IMPORT)].map(([, name = '']) => name);

const FILES = new Map(
  readdirSync(SRC, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => path.replaceAll('\\', '/'))
    .map((path) => [path, readFileSync(new URL(path, SRC), 'utf8')]),
);

function faultsIn(path: string, text: string): string[] {
  const folder = folderOf(path);
  const allowed = MAY_IMPORT[folder];
  if (allowed === undefined) return [`${path} is in no known folder`];
  if (folder === 'reconcile' && rankOf(path) < 0) return [`${path} has no place in RECONCILE`];

  const isPure = PURE.includes(folder) && path !== ENGINE_LOADER;
  const isForbidden = (name: string) => {
    if (!name.startsWith('.')) return isPure && IO_MODULE.test(name);
    const imported = posix.join(posix.dirname(path), name);
    if (folderOf(imported) === 'reconcile' && folder === 'reconcile') {
      return rankOf(imported) > rankOf(path);
    }
    return (
      imported !== '../package.json' && ![folder, 'shared', ...allowed].includes(folderOf(imported))
    );
  };
  const faults = importsIn(text)
    .filter(isForbidden)
    .map((name) => `imports ${name}`);
  if (isPure && IO_GLOBAL.test(text)) faults.push('does I/O');
  if (CONTROL_LAYER.test(path) && DIRECT_CLOCK.test(text)) faults.push('has a clock of its own');
  for (const { pattern, folder: allowedIn, what } of PRIVILEGES) {
    if (pattern.test(text) && !path.startsWith(allowedIn)) faults.push(what);
  }
  return faults.map((fault) => `${path} ${fault}`);
}

/** The first circle of imports, types included. `files` has each text by its path. */
function circleIn(files: ReadonlyMap<string, string>): string[] | undefined {
  const cleared = new Set<string>();
  const visit = (path: string, trail: string[]): string[] | undefined => {
    if (trail.includes(path)) return [...trail.slice(trail.indexOf(path)), path];
    if (cleared.has(path)) return undefined;
    for (const name of importsIn(files.get(path) ?? '')) {
      const circle = visit(posix.join(posix.dirname(path), name), [...trail, path]);
      if (circle) return circle;
    }
    cleared.add(path);
    return undefined;
  };
  return [...files.keys()].map((path) => visit(path, [])).find(Boolean);
}

test('imports run one way, and each folder keeps to its job', () => {
  expect(FILES.has('tree/diff.ts')).toBe(true);
  expect([...FILES].flatMap(([path, text]) => faultsIn(path, text))).toEqual([]);
});

test('no files of reconcile/ import each other in a circle', () => {
  const files = new Map([...FILES].filter(([path]) => folderOf(path) === 'reconcile'));
  expect(circleIn(files)).toBeUndefined();

  files.set('reconcile/report.ts', "import type { Reconciler } from './reconciler.ts';");
  expect(circleIn(files)).toContain('reconcile/report.ts');
});

test.each([
  ['tree/a.ts', "import type { A } from '../intent/a.ts';"],
  ['platforms/frr/a.ts', "import {\n  a,\n} from '../../git/a.ts';"],
  ['shared/a.ts', "export * from '../tree/a.ts';"],
  ['demo/a.ts', "await import('../cli/a.ts');"],
  ['intent/a.ts', "import { readFile } from 'node:fs/promises';"],
  ['intent/a.ts', 'const home = process.env.HOME;'],
  ['helpers/a.ts', ''],
  ['reconcile/loose.ts', ''],
  ['reconcile/device/a.ts', "import type { A } from '../state/a.ts';"],
  ['reconcile/loop/a.ts', "import type { A } from '../reconciler.ts';"],
  ['reconcile/fleet/a.ts', 'return withState(record, {});'],
  ['reconcile/rollout/a.ts', 'this.#store.put(name, record);'],
  ['reconcile/lifecycle/a.ts', 'const now = new Date();'],
  ['service/loop/a.ts', 'setTimeout(poll, 100);'],
])('the check refuses %s with %j', (path, text) => {
  expect(faultsIn(path, text)).toHaveLength(1);
});
