import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startInventory } from '../../src/cli/starter/start.ts';
import { WorkTree } from '../../src/git/work-tree.ts';
import { demandOutsideGit } from '../../src/import/outside-git.ts';

function clone(files = {}, ...flags) {
  const top = mkdtempSync(join(tmpdir(), 'netkeel-clone-'));
  onTestFinished(() => rmSync(top, { recursive: true }));
  const cwd = join(top, 'clone');
  execFileSync('git', ['init', '-q', ...flags, cwd]);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), content);
  }
  return {
    top,
    cwd,
    git: (...args) => execFileSync('git', args, { cwd, encoding: 'utf8' }),
    gitIgnores: (path) => spawnSync('git', ['check-ignore', '-q', path], { cwd }).status === 0,
    store: (folder) => () => demandOutsideGit(join(cwd, folder), ['key']),
  };
}

test.each([
  [false, {}],
  [true, { '.gitignore': 'creds/\n' }],
  [true, { '.gitignore': '\uFEFFcreds/\r\nother\r\n' }],
  [true, { '.gitignore': '/net/creds/*' }],
  [true, { 'net/creds/.gitignore': '*\n!.gitignore\n' }],
  [true, { '.git/info/exclude': 'creds\n' }],
  [true, { '.gitignore': 'net/\n', 'net/.gitignore': '!creds/\n' }],
  [false, { '.gitignore': 'Creds/\n' }],
  [false, { '.gitignore': '/creds/\n' }],
  [false, { '.gitignore': ' creds/\n# creds/\n' }],
  [false, { '.gitignore': 'creds/\n', 'net/.gitignore': '!creds/\n' }],
  [false, { '.gitignore': '**/creds/*\n!key\n' }],
  [false, { '.gitignore': Buffer.from('\uFEFFcreds/\r\n', 'utf16le') }],
])('a folder is taken (%s) just if Git ignores it under %j', (isIgnored, files) => {
  const { gitIgnores, store } = clone(files);
  expect(gitIgnores('net/creds/key')).toBe(isIgnored);
  if (isIgnored) expect(store('net/creds')).not.toThrow();
  else expect(store('net/creds')).toThrow(/^Git would commit the secrets/);
});

test('links are followed, into the clone and out of it', () => {
  const { top, cwd, store } = clone({ 'creds/.keep': '' });
  mkdirSync(join(top, 'masker'));
  symlinkSync(join(top, 'masker'), join(cwd, 'out'));
  symlinkSync(join(cwd, 'creds'), join(top, 'in'));
  expect(store('out')).not.toThrow();
  expect(store('../masker/new')).not.toThrow();
  expect(store('../in/new')).toThrow('Add the line "/creds/new/"');
  expect(store('.')).toThrow('a folder of its own');
});

test.each([
  ['2', 'sha1'],
  ['3', 'sha1'],
  ['4', 'sha1'],
  ['2', 'sha256'],
])('a tracked secret is found in an index of version %s with %s', (version, format) => {
  const long = `a/${'b'.repeat(200)}`;
  const files = { '.gitignore': 'secrets/\n', [long]: '', later: '', 'secrets/old': 'x' };
  const { cwd, git, store } = clone(files, `--object-format=${format}`);
  git('add', '--force', long, 'secrets');
  if (version !== '2') git('add', '--intent-to-add', 'later');
  git('update-index', '--index-version', version);
  expect(WorkTree.around(cwd).tracked()).toEqual(git('ls-files').trim().split('\n'));
  expect(store('secrets')).toThrow(/^Git tracks secrets\/old/);
});

test.each(['', 'node_modules', '\uFEFFa\r\nb\r\n', 'secrets/\n!secrets/\n', '/secrets\n'])(
  'init adds its line to the .gitignore %j, once',
  (text) => {
    const { cwd, gitIgnores } = clone({ '.gitignore': text });
    expect(startInventory(cwd, undefined).extended).toEqual(['.gitignore']);
    expect(startInventory(cwd, undefined).extended).toEqual([]);
    const now = readFileSync(join(cwd, '.gitignore'), 'utf8');
    expect(now.startsWith(text)).toBe(true);
    expect(/(?<!\r)\n/.test(now)).toBe(!text.includes('\r'));
    expect(['secrets/key', 'net/secrets/key'].map(gitIgnores)).toEqual([true, true]);
  },
);
