import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runNetkeel, spawnNetkeel } from '../support/cli.ts';
import { runGit } from '../support/git.ts';

test('the example inventory is valid, without a warning', async () => {
  expect(await runNetkeel(['validate'])).toMatchObject({ code: 0, stdout: 'Valid: 5 devices.\n' });
});

test('the tour shows each thing that netkeel does, and ends', async () => {
  const env = { NETKEEL_REPO: '/not/the/demo', NETKEEL_SECRET_SNMP_RO: 'unused' };
  const { code, stdout, stderr } = await runNetkeel(['demo', '--once'], { env });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(
    /5 in sync[^]*vlan 300[^]*TEMP[^]*held: lockout[^]*failed: health[^]*failed: health[^]*203\.0\.113\.12[^]*Drift on core1[^]*rollback\/\d{8}T/,
  );
  expect(stdout).not.toContain('n0t-in-git');
});

test('it stays up, follows a commit, and leaves nothing behind', async () => {
  const demo = spawnNetkeel(['demo', '--listen', '127.0.0.1:0']);
  onTestFinished(() => void demo.child.kill('SIGKILL'));
  await demo.waitFor(/Ctrl-C/);
  const [, repo] = await demo.waitFor(/\$ cd (\S+)/);
  const [metrics] = await demo.waitFor(/http:\S+\/metrics/);

  appendFileSync(join(repo, 'devices/leaf1.yaml'), 'vlans: [{ id: 400, name: Mine }]\n');
  runGit(repo, ['commit', '-am', 'My change']);
  await expect
    .poll(() => runGit(repo, ['show', 'netkeel/state:devices/leaf1/running.cfg']))
    .toContain('name Mine');
  expect(await (await fetch(metrics)).text()).toContain(
    'netkeel_changes_total{result="applied"} 1',
  );

  expect(await demo.stop('SIGINT')).toMatchObject({ code: 0 });
  expect(existsSync(repo)).toBe(false);
});
