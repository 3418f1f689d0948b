import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { load } from 'js-yaml';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { pipelineFiles } from '../../../src/cli/starter/pipelines.ts';
import { runGit } from '../../support/git.ts';

const folder = mkdtempSync(join(tmpdir(), 'netkeel-package-'));
const checkout = join(folder, 'checkout');

// What `npm run` passes down would point these installs at this checkout.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_(?!config_)|^npm_config_(?:\w+_)?prefix$/.test(name),
);
const env = { ...Object.fromEntries(inherited), npm_config_prefer_offline: 'true' };

function run(program: string, args: string[], cwd = folder, more = {}) {
  return promisify(execFile)(program, args, { cwd, env: { ...env, ...more } });
}

/** A fresh clone of the working folder as it is now, with nothing installed or built. */
beforeAll(() => {
  const files = runGit('.', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0')) if (existsSync(file)) cpSync(file, join(checkout, file));
  runGit(checkout, ['init']);
  runGit(checkout, ['add', '--all']);
  runGit(checkout, ['commit', '--quiet', '--message', 'Copy the checkout']);
}, 120_000);

afterAll(() => rmSync(folder, { recursive: true, force: true }), 120_000);

/** Installs by the very line of the pipelines that `netkeel init` writes. */
async function installAndTour(name: string, source: string) {
  const prefix = join(folder, name);
  const [install] = load(pipelineFiles('.')['.gitlab-ci.yml']).netkeel.before_script;
  await run('sh', ['-c', install], folder, { NETKEEL_PACKAGE: source, npm_config_prefix: prefix });
  const { stdout } = await run(join(prefix, 'bin/netkeel'), ['demo', '--once']);
  expect(stdout).toMatch(/5 in sync[^]*rollback\/\d{8}T/);

  const installed = join(prefix, 'lib/node_modules/netkeel');
  expect(readdirSync(installed)).toEqual(expect.arrayContaining(['LICENSE', 'schemas']));
  expect(readdirSync(installed)).not.toContain('src');
  expect(existsSync(join(installed, 'dist/service/page/static/index.html'))).toBe(true);
}

test('an install from a Git URL runs the demo', async () => {
  await installAndTour('from-git', `git+file://${checkout}`);
});

test('the tarball of `npm pack` runs the demo, with the checkout gone', async () => {
  await run('npm', ['pack', '--pack-destination', folder], checkout);
  rmSync(checkout, { recursive: true });
  const tarball = readdirSync(folder).find((name) => name.endsWith('.tgz'));
  await installAndTour('from-tarball', `./${tarball}`);
});
