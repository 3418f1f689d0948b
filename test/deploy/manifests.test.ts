import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadAll } from 'js-yaml';
import { expect, onTestFinished, test, vi } from 'vitest';
import { variableFor } from '../../src/cli/environment.ts';
import { createProgram } from '../../src/cli/program.ts';
import { policy } from '../../src/intent/schema/policy.ts';
import { runGit } from '../support/git.ts';
import { lacks } from '../support/needs.ts';
import { ALERTS, DEPLOY, read } from './files.ts';

const FILES = runGit(DEPLOY, ['ls-files', '--cached', '--others', '--exclude-standard']).split(
  '\n',
);
const DOCS = ['deployment', 'runbook', 'security'].map((name) => `../docs/${name}.md`);
const { commands } = await createProgram();

function found(files: string[], pattern: RegExp): string[] {
  return files.flatMap((file) => Array.from(read(file).matchAll(pattern), ([, match]) => match));
}

function run(program: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8' });
  return { status, output: stdout + stderr };
}

const hasDeviceSecrets = (part: unknown) =>
  /\/run\/devices|netkeel-devices/.test(JSON.stringify(part));

test('every variable is one that netkeel reads', () => {
  const sources = readdirSync('src/cli', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `../src/cli/${name}`);
  const credentials = found(sources, /credential\('(\w+)'/g);
  const known = [
    ...commands.flatMap(({ options }) => options.map(variableFor)),
    ...credentials.flatMap((name) => [name, `${name}_FILE`]),
  ];
  const used = found([...FILES, ...DOCS], /\b(NETKEEL_(?!SECRET_)\w+)/g);
  expect(used).toContain('NETKEEL_GIT_TOKEN_FILE');
  expect(used.filter((name) => !known.includes(name))).toEqual([]);
});

test('every command and flag exists', () => {
  const lines = [
    ...found(FILES, /(?:args:|command:|CMD) \["?((?!node|redis)\w.*)\]/g),
    ...found([...FILES, ...DOCS], /(?:ExecStart=|`)netkeel (\w[^`\n]*)/g),
  ];
  expect(lines.length).toBeGreaterThan(3);
  for (const line of lines) {
    const [name, ...words] = line.split(/[\s,"'=]+/);
    const flags = commands.find((command) => command.name() === name)?.options.map((o) => o.long);
    expect(flags, line).toBeDefined();
    expect(flags, line).toEqual(expect.arrayContaining(words.filter((w) => w.startsWith('--'))));
  }
});

test.each(FILES.filter((file) => /\.ya?ml$/.test(file)))('%s is YAML', (file) => {
  // Compose has a tag of its own.
  expect(loadAll(read(file).replaceAll('!override', ''))).not.toEqual([]);
});

test.skipIf(lacks('compose'))('Compose takes the files, and workers take the secrets away', () => {
  vi.stubEnv('NETKEEL_REPO', 'https://git.example.net/net/config.git');
  onTestFinished(() => void vi.unstubAllEnvs());
  const holders = (...files: string[]) => {
    const flags = files.map((file) => `--file=${DEPLOY}/compose/${file}`);
    const { status, output } = run('docker-compose', ...flags, 'config', '--format=json');
    expect(status, output).toBe(0);
    const { services } = JSON.parse(output);
    return Object.keys(services).filter((name) => hasDeviceSecrets(services[name]));
  };
  expect(holders('compose.yaml')).toEqual(['netkeel']);
  expect(holders('compose.yaml', 'workers.yaml')).toEqual(['worker']);
});

test.skipIf(lacks('kubectl'))('Kustomize builds both, and workers take the secrets away', () => {
  const holders = (folder: string) => {
    const { status, output } = run('kubectl', 'kustomize', `${DEPLOY}/kubernetes/${folder}`);
    expect(status, output).toBe(0);
    return loadAll(output)
      .filter(hasDeviceSecrets)
      .map(({ metadata }) => metadata.name);
  };
  expect(holders('base')).toEqual(['netkeel']);
  expect(holders('workers')).toEqual(['netkeel-worker']);
});

test('a stop outlasts a change that has to wait for its timer', () => {
  const timer = policy.parse({ version: 1 }).rollout.confirm_timeout / 1000;
  const periods = found(
    FILES,
    /(?:stop_grace_period: |terminationGracePeriodSeconds: |TimeoutStopSec=)(\d+)/g,
  );
  expect(periods.length).toBeGreaterThanOrEqual(3);
  for (const period of periods) expect(Number(period)).toBeGreaterThan(2 * timer);
});

test('every alert has a runbook entry and a test', () => {
  const entries = found(['../docs/runbook.md'], /^## (Netkeel\w+)$/gm);
  expect(entries).toEqual(ALERTS.map(({ alert }) => alert));
  const tests = readFileSync(new URL('alerts.test.yml', import.meta.url), 'utf8');
  for (const { alert, annotations } of ALERTS) {
    expect(annotations.runbook).toBe(`docs/runbook.md#${alert.toLowerCase()}`);
    expect(tests).toContain(annotations.runbook);
  }
});

test.skipIf(lacks('promtool'))('the alerts fire when they should, and only then', () => {
  const { status, output } = run('promtool', 'test', 'rules', 'test/deploy/alerts.test.yml');
  expect(status, output).toBe(0);
});

test.skipIf(lacks('systemd'))('systemd finds no fault in the unit, and little exposure', () => {
  const folder = mkdtempSync(join(tmpdir(), 'netkeel-unit-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const unit = join(folder, 'netkeel.service');
  // It also wants the program to be installed.
  writeFileSync(unit, read('systemd/netkeel.service').replace('Start=netkeel', 'Start=true'));

  expect(run('systemd-analyze', 'verify', unit)).toEqual({ status: 0, output: '' });
  const { status, output } = run(
    'systemd-analyze',
    'security',
    '--offline=true',
    '--threshold=20',
    unit,
  );
  expect(status, output).toBe(0);
});
