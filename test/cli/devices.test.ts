import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { startFleet, system } from '../reconcile/fleet.ts';
import { runNetkeel } from '../support/cli.ts';
import { runGit } from '../support/git.ts';
import { until } from '../support/wait.ts';

// Each of these starts the command up to a dozen times.
vi.setConfig({ testTimeout: 300_000 });

test('plan, sync, status and history follow a change and a hand edit', async () => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b', 'c']);
  const revision = declare({ yang: { 'ietf-system:system': { location: 'new' } } });
  expect((await network.run('status')).stdout).toContain('Nothing is recorded');

  expect(await network.json('plan')).toMatchObject({
    code: 2,
    revision,
    waves: [['a'], ['b', 'c']],
    a: { status: 'out_of_sync', changes: [{ cause: 'git' }] },
  });
  const text = (await network.run('plan', '--commands')).stdout;
  expect(text).toMatch(/^a, b, c \(netconf\) out of sync\n[^]*\+ +location new\n  commands:/);
  expect(text).toMatch(/Wave 2: b, c\n3 devices: 3 out of sync.\n$/);
  expect([holding('>new<'), network.origin.git('branch')]).toEqual([[], '* main']);

  const synced = await network.run('sync');
  expect(synced.code).toBe(0);
  expect(synced.stdout).toContain(network.tags()[0]);
  expect(synced.stderr).toContain('Wave 2 begins');
  expect(holding('>new<')).toEqual(['a', 'b', 'c']);

  devices.b.edit(system('<location>hand</location>'));
  expect((await network.run('plan', 'b')).stdout).toContain('1 difference from drift');
  expect(await network.json('sync')).toMatchObject({
    code: 0,
    writes: [{ device: 'b', kind: 'correction', result: 'applied' }],
  });

  expect((await network.json('status', 'all')).devices).toHaveLength(3);
  network.origin.commit({ 'devices/a.yaml': 'platform: [' });
  expect(await network.json('status')).toMatchObject({
    code: 0,
    revision,
    b: { status: 'in_sync' },
  });
  expect((await network.run('status', '[ab]')).stdout).toMatch(/^b +netconf +enforce .* in sync$/m);
  expect((await network.run('history', 'b')).stdout).toContain('b: drift: ');
  expect(await network.json('history', '--limit', '1')).toMatchObject({
    history: [{ commit: network.stateTip() }],
    more: true,
  });
  expect(await network.json('history', 'nobody')).toMatchObject({
    code: 1,
    error: { code: 'usage' },
  });
  expect(network.everythingWritten()).not.toContain('Canary');
});

test('an offline plan needs no device and no secret, and says what it cannot vouch for', async () => {
  const { network, devices, declare } = await startFleet(['a', 'b'], {
    windows: [{ start: '0 0 29 2 *', duration: '1s' }],
  });
  declare({});
  await network.run('sync');
  await devices.b.stop();
  expect(await network.json('sync')).toMatchObject({ code: 1, b: { status: 'unreachable' } });
  await devices.a.stop();
  for (const name of ['a', 'b']) {
    writeFileSync(join(network.origin.work, `devices/${name}.yaml`), 'hostname: new\n', {
      flag: 'a',
    });
  }

  const offline = (format) =>
    runNetkeel(['plan', '--offline', '--dir', network.origin.work, '--format', format], {
      env: { ...network.env(), NETKEEL_SECRETS: undefined },
    });
  const { code, stdout } = await offline('markdown');
  expect(code).toBe(2);
  expect(stdout).toContain('**held: window** (2 devices)\n\n- `a`, `b`: ');
  expect(stdout).toMatch(/### Unreachable at the last check\n\n.*\n\n- `b`: /);
  expect(stdout).toContain('<hostname>new</hostname>');
  const { snapshot_time } = network.state('a');
  expect(stdout).toContain(`- ${String(snapshot_time).slice(0, 16).replace('T', ' ')} UTC: \`a\``);
  expect(JSON.parse((await offline('json')).stdout)).toMatchObject({
    offline: true,
    unreachable: ['b'],
  });
});

test("a device's text cannot steer the terminal", async () => {
  const { network, devices, declare } = await startFleet(['a']);
  declare({ yang: { 'ietf-system:system': { location: 'ams' } } });
  devices.a.edit(system('<location>x\u009b2J\u202ey</location>'));
  for (const format of ['text', 'json', 'markdown']) {
    const { stdout } = await network.run('plan', '--format', format);
    expect(stdout).toContain(String.raw`x\u009b2J\u202ey`);
    expect(stdout).not.toMatch(/[\u009b\u202e]/);
  }
  const env = { ...network.env(), NO_COLOR: undefined, FORCE_COLOR: '1' };
  expect((await runNetkeel(['plan'], { env })).stdout).toContain('\x1b[32m+');
});

test('a failed change exits 1 until it is resumed', async () => {
  const { network, devices, declare } = await startFleet(['a']);
  declare({ hostname: 'new' });
  devices.a.reject(/new/);
  expect(await network.json('sync')).toMatchObject({
    code: 1,
    a: { status: 'failed', reason: 'rejected' },
  });
  devices.a.reject();
  expect(await network.json('resume', 'a', '--allow', 'rejected')).toMatchObject({
    code: 1,
    error: { code: 'usage' },
  });
  expect(await network.json('resume', 'a')).toMatchObject({ code: 0, a: { resumed: true } });
  expect((await network.run('sync')).code).toBe(0);
});

test('--allow lets one plan past a guard', async () => {
  const { network, declare } = await startFleet(['a'], {
    windows: [{ start: '0 0 29 2 *', duration: '1s' }],
  });
  declare({ hostname: 'new' });
  expect(await network.run('sync')).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('! window: '),
  });
  expect(await network.json('resume', 'a')).toMatchObject({ code: 2, a: { resumed: false } });
  expect((await network.run('resume', 'a', '--allow', 'window,lockout')).code).toBe(0);
  expect((await network.run('sync')).code).toBe(0);
});

test('a refused push is reported beside the result, and exits 1', async () => {
  const { network, declare } = await startFleet(['a']);
  declare({});
  network.origin.hook('pre-receive', 'echo closed for the night; exit 1');
  expect(await network.json('sync')).toMatchObject({
    code: 1,
    a: { status: 'in_sync' },
    error: { code: 'git_refused' },
  });
});

test('the revert that rollback prints makes it permanent, however the change was merged', async () => {
  const { network, declare, holding } = await startFleet(['a']);
  const { work, path } = network.origin;
  declare({ hostname: 'old' });
  await network.run('sync');
  runGit(work, ['checkout', '-qb', 'topic']);
  writeFileSync(join(work, 'devices/a.yaml'), 'dns: {domain: example.net}\n', { flag: 'a' });
  runGit(work, ['commit', '-qam', 'Set a domain']);
  runGit(work, ['checkout', '-q', 'main']);
  runGit(work, ['merge', '-q', '--no-ff', '--no-edit', 'topic']);
  runGit(work, ['push', '-q', path, 'main']);
  const merge = runGit(work, ['rev-parse', 'HEAD']);
  const rename = declare({ hostname: 'new', dns: { domain: 'example.net' } });
  network.origin.commit({ 'README.md': 'Unrelated\n' });
  await network.run('sync');

  const dryRun = await network.run('rollback', 'last', '--dry-run');
  expect(dryRun).toMatchObject({ code: 2, stdout: expect.stringContaining('Nothing was written') });
  expect(holding('>new<')).toEqual(['a']);

  const { code, stdout } = await network.run('rollback', 'last');
  expect([code, holding('>old<')]).toEqual([0, ['a']]);
  const [, revert] = /^ {2}git (revert .*)$/m.exec(stdout);
  expect(revert).toBe(`revert -m 1 ${rename} ${merge}`);
  expect(await network.json('status')).toMatchObject({ code: 2, a: { reason: 'rolled_back' } });

  runGit(work, [...revert.split(' '), '--no-edit']);
  runGit(work, ['push', '-q', path, 'main']);
  expect(await network.json('sync')).toMatchObject({ code: 0, writes: [] });
});

test.each([
  ['SIGTERM', ['sync'], '>new<'],
  ['SIGINT', ['rollback', 'last'], '>old<'],
])('%s during %j ends the change in flight and starts no other', async (signal, args, text) => {
  const { network, devices, declare, holding } = await startFleet(['a', 'b'], {}, { delayMs: 60 });
  if (args[0] === 'rollback') {
    declare({ hostname: 'old' });
    await network.run('sync');
  }
  declare({ hostname: 'new' });
  if (args[0] === 'rollback') await network.run('sync');

  const running = network.spawn(...args, '--format', 'json');
  await until('the timer', () => devices.a.timerPending());
  const { code, stdout } = await running.stop(signal);
  expect([code, JSON.parse(stdout).error]).toEqual([1, undefined]);
  expect([holding(text), devices.a.timerPending()]).toEqual([['a'], false]);
  expect([network.state('a').claim, network.state('b').claim]).toEqual([undefined, undefined]);
  expect('rolled_back' in network.state('a')).toBe(args[0] === 'rollback');
});
