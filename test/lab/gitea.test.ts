import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { runNetkeel } from '../support/cli.ts';
import { type Gitea, startGitea } from '../support/lab/gitea.ts';
import { run } from '../support/lab/host.ts';
import { startNetconfd } from '../support/lab/index.ts';
import { lacks } from '../support/needs.ts';
import { createNetwork } from '../support/network.ts';
import { spawnService, WEBHOOK_SECRET } from '../support/service.ts';
import { until } from '../support/wait.ts';

describe.skipIf(lacks('gitea'))('on a real Git host', () => {
  let gitea: Gitea;
  beforeAll(async () => {
    gitea = await startGitea();
  });
  afterAll(() => gitea.stop());

  async function newToken(name: string, scope: string) {
    const path = `/users/${gitea.owner}/tokens`;
    return (await gitea.api('POST', path, { name, scopes: [`${scope}:repository`] })).sha1;
  }

  /** A private repository that asks for the hostname `first` on a real device. */
  async function hosted(name: string) {
    const device = await startNetconfd();
    onTestFinished(device.stop);
    const network = createNetwork();
    const access = network.access('sw1', 'netconf', device);
    await gitea.api('POST', '/user/repos', { name, private: true, default_branch: 'main' });
    const path = `${gitea.owner}/${name}`;
    const token = await newToken(name, 'write');
    const api = (method: string, part: string, body?: object) =>
      gitea.api(method, `/repos/${path}${part}`, body);

    function push(hostname: string, branch: string) {
      network.declare({ sw1: { ...access, hostname } });
      const url = `${gitea.url.replace('//', `//${gitea.owner}:${token}@`)}/${path}.git`;
      network.origin.git('push', '--quiet', url, `main:refs/heads/${branch}`);
    }
    async function overSsh(title: string, read_only: boolean) {
      const [key, knownHosts] = [title, 'known_hosts'].map((it) => join(network.origin.root, it));
      await run('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
      await api('POST', '/keys', { title, read_only, key: readFileSync(`${key}.pub`, 'utf8') });
      writeFileSync(knownHosts, await run('ssh-keyscan', ['-p', `${gitea.sshPort}`, '127.0.0.1']));
      return {
        NETKEEL_REPO: `ssh://git@127.0.0.1:${gitea.sshPort}/${path}.git`,
        NETKEEL_GIT_KEY_FILE: key,
        NETKEEL_GIT_KNOWN_HOSTS: knownHosts,
      };
    }
    push('first', 'main');
    return {
      network,
      api,
      push,
      overSsh,
      overHttp: { NETKEEL_REPO: `${gitea.url}/${path}.git`, NETKEEL_GIT_TOKEN: token },
      sync: (env: object) => runNetkeel(['sync'], { env: { ...network.env(), ...env } }),
      hostname: async () => /<hostname>(.*)</.exec(await device.running())?.[1],
    };
  }

  test('a merged pull request arrives by webhook alone, past protected branches', async () => {
    const { network, api, push, overHttp, hostname } = await hosted('merge');
    await api('POST', '/branch_protections', { rule_name: 'main' });
    await api('POST', '/branch_protections', { rule_name: 'netkeel/state', enable_push: true });
    const service = await spawnService(network, ['--poll', '1h', '--check', '1h'], {
      ...overHttp,
      NETKEEL_WEBHOOK_SECRET: WEBHOOK_SECRET,
    });
    await expect.poll(hostname).toBe('first');

    const config = { url: `${service.url}/webhook`, content_type: 'json', secret: WEBHOOK_SECRET };
    await api('POST', '/hooks', { type: 'gitea', active: true, events: ['push'], config });
    push('second', 'rename');
    const { number } = await api('POST', '/pulls', {
      title: 'Rename',
      head: 'rename',
      base: 'main',
    });
    // Gitea first works out in the background whether it can merge.
    await until('the merge', () =>
      api('POST', `/pulls/${number}/merge`, { Do: 'merge' }).then(() => true),
    );
    await expect.poll(hostname).toBe('second');
    expect(await api('GET', '/tags')).toHaveLength(2);
  });

  test('a deploy key does all over SSH, and a mistake with one is named', async () => {
    const { overSsh, sync, hostname } = await hosted('keys');
    const writer = await overSsh('writer', false);
    expect((await sync(await overSsh('reader', true))).stderr).toMatch(
      /"Deploy Key: .* is not authorized to write to netops\/keys\."\. NETKEEL_GIT_KEY needs write/,
    );
    const misspelt = { ...writer, NETKEEL_REPO: writer.NETKEEL_REPO.replace('keys', 'kyes') };
    expect((await sync(misspelt)).stderr).toContain("Check the repository's address");
    expect(await hostname()).toBeUndefined();

    expect(await sync(writer)).toMatchObject({ code: 0 });
    expect(await hostname()).toBe('first');
  });

  test('no device is written with a read-only token, or while the tag is refused', async () => {
    const { api, overHttp, sync, hostname } = await hosted('refusals');
    const reader = { ...overHttp, NETKEEL_GIT_TOKEN: await newToken('reader', 'read') };
    expect((await sync(reader)).stderr).toMatch(/403.*NETKEEL_GIT_TOKEN.*may write/);

    await gitea.addUser('releases');
    const rule = { name_pattern: 'rollback/*', whitelist_usernames: ['releases'] };
    await api('POST', '/tag_protections', rule);
    expect((await sync(overHttp)).stdout).toMatch(
      /git_unavailable[^]*is protected.*protected branches and tags/,
    );
    expect(await hostname()).toBeUndefined();
  });
});
