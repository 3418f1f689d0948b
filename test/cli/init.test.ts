import { exec } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { load } from 'js-yaml';
import picomatch from 'picomatch';
import { expect, onTestFinished, test } from 'vitest';
import { startFleet } from '../reconcile/fleet.ts';
import { pathWithNetkeel, runNetkeel } from '../support/cli.ts';
import { createOrigin, GIT_ENV, type Origin, runGit } from '../support/git.ts';
import { lacks } from '../support/needs.ts';

function workIn(origin: Origin, cwd = origin.work) {
  const env = {
    ...GIT_ENV,
    PATH: pathWithNetkeel(origin.root),
    NETKEEL_DATA_DIR: join(origin.root, 'cache'),
    GITHUB_STEP_SUMMARY: join(origin.root, 'summary.md'),
  };
  return {
    shell: (script: string) => promisify(exec)(`set -e\n${script}`, { cwd, env }),
    read: (file: string) => readFileSync(join(cwd, file), 'utf8'),
    write: (file: string, text: string) => writeFileSync(join(cwd, file), text),
  };
}

function emptyRepository() {
  const origin = createOrigin();
  onTestFinished(origin.remove);
  return { ...workIn(origin), cwd: origin.work };
}

test.each(['.', 'site/network'])(
  'an inventory in %s is valid, and guarded by the hook',
  async (path) => {
    const { shell, read, write } = emptyRepository();
    await shell(`netkeel init --path ${path}; git add -A`);
    expect((await shell('git commit -qm Start')).stderr).toContain('Valid: 1 device.');

    const example = join(path, 'devices/example.yaml');
    const good = read(example);
    write(example, `${good}hostnme: x\n`);
    await shell('git add -A');
    write(example, good);
    await expect(shell('git commit -m Typo')).rejects.toThrow(/example\.yaml:11:1[^]*hostname/);

    const schemas = Object.entries<string[]>(
      JSON.parse(read('.vscode/settings.json'))['yaml.schemas'],
    );
    const [schema] = schemas.find(([, globs]) => picomatch(globs)(example)) ?? [''];
    expect(JSON.parse(read(schema)).properties.vlans.description).toContain('VLANs');
  },
);

test('it overwrites nothing, and adds no example to an inventory', async () => {
  const { cwd, read, write } = emptyRepository();
  const mine = ['netkeel.yml', '.gitlab-ci.yml', '.git/hooks/pre-commit'];
  for (const file of mine) write(file, 'mine');
  const { stdout } = await runNetkeel(['init', '--format', 'json'], { cwd });

  expect(JSON.parse(stdout).kept).toEqual(mine.slice(1));
  expect(mine.map(read)).toEqual(['mine', 'mine', 'mine']);
  expect(['groups', 'netkeel.yaml'].filter((name) => existsSync(join(cwd, name)))).toEqual([]);
});

test.each(['../outside', '$(id)', '-x'])('the path %s is refused', async (path) => {
  const { cwd } = emptyRepository();
  const ended = await runNetkeel(['init', `--path=${path}`], { cwd });
  expect(ended).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('inside the repository'),
  });
});

test.skipIf(lacks('actionlint'))('actionlint finds no fault in the workflow', async () => {
  const { shell } = emptyRepository();
  expect(await shell('netkeel init >/dev/null; actionlint')).toEqual({ stdout: '', stderr: '' });
});

/** The steps that need no hosted service. */
const PIPELINES = {
  '.github/workflows/netkeel.yml': ({ jobs }) => jobs.plan.steps.slice(3, 5).map(({ run }) => run),
  '.gitlab-ci.yml': ({ netkeel }) => netkeel.script,
};

test.each(Object.entries(PIPELINES))('%s plans in a shallow checkout', async (file, stepsOf) => {
  const { network, declare } = await startFleet(['a']);
  const { origin } = network;
  declare({ hostname: 'old' });
  await runNetkeel(['init'], { cwd: origin.work });
  origin.commit({}, 'Add the pipelines');
  runGit(origin.root, ['clone', '--depth=1', `file://${origin.path}`, 'checkout']);
  const { shell, read, write } = workIn(origin, join(origin.root, 'checkout'));
  const pipeline = stepsOf(load(read(file))).join('\n');

  await shell(pipeline);
  expect(read('plan.md')).toContain('no snapshot');

  await network.run('sync');
  write('devices/a.yaml', read('devices/a.yaml').replace('old', 'new'));
  await shell(pipeline);
  expect(read('plan.md')).toMatch(/<hostname[^>]*>new</);

  write('devices/a.yaml', 'platfrom: eos\n');
  await expect(shell(pipeline)).rejects.toMatchObject({ code: 1 });
});
