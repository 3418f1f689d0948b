import { expect, test } from 'vitest';
import { storedNetwork } from '../compatibility/format-1.ts';
import { runGit } from '../support/git.ts';
import { spawnService } from '../support/service.ts';

const LINES = ['cts sxp default password Xk7vQp2w', 'widget customer Zq81kvZq'];

/** One more commit on a branch, as an earlier version or a person would have made it. */
function commit({ origin }, branch, message, files) {
  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const stream = [
    `commit refs/heads/${branch}\ncommitter a <a@example.net> 1800000000 +0000\n${data(message)}`,
    `from refs/heads/${branch}^0\n`,
    ...Object.entries(files).map(([path, text]) => `M 100644 inline ${path}\n${data(text)}`),
  ];
  runGit(origin.path, ['fast-import', '--quiet'], stream.join(''));
}

test('what an earlier version stored in clear is hidden in status, history and the API', async () => {
  const network = storedNetwork();
  const show = (file) => runGit(network.origin.path, ['show', file]);
  const policy = runGit(network.origin.path, ['ls-tree', '-r', '--name-only', 'main']).match(
    /.*netkeel\.yaml/,
  )[0];
  commit(network, 'main', 'Hide', {
    [policy]: `${show(`main:${policy}`)}\nsecrets: {hide: ['^widget customer']}\n`,
  });
  const changes = LINES.map((line) => ({ action: 'remove', path: [line], cause: 'device' }));
  commit(network, 'netkeel/state', `Drift\n\nleaf2: drift: 2 differences: ${LINES.join(', ')}\n`, {
    'devices/leaf2/drift.diff': LINES.map((line) => `- ${line}\n`).join(''),
    'devices/leaf2/drift.json': JSON.stringify(changes),
  });

  const shown = [
    (await network.run('status', '--format', 'json')).stdout,
    (await network.run('history')).stdout,
  ];
  // With no secrets, the service connects to none of the stored addresses.
  const service = await spawnService(network);
  await expect.poll(() => service.status('/readyz')).toBe(200);
  shown.push(await (await fetch(`${service.url}/api/v1/devices/leaf2/history`)).text());
  for (const text of shown) {
    expect(text).toContain('cts sxp default password (redacted)');
    expect(text).not.toMatch(/Xk7vQp2w|Zq81kvZq/);
  }
});
