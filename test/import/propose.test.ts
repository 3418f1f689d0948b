import { expect, onTestFinished, test } from 'vitest';
import { startDevice } from '../../src/demo/devices/index.ts';
import { runGit } from '../support/git.ts';
import { createNetwork } from '../support/network.ts';
import { adopt } from '../../src/import/propose.ts';
import { startReconciler } from '../support/reconciler.ts';

const BRANCH = 'netkeel/adopt/d';

const SYSTEM = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-system"';
const RENAME = {
  ios: (name) => `hostname ${name}`,
  eos: (name) => `hostname ${name}`,
  nxos: (name) => `hostname ${name}`,
  junos: (name) => `set system host-name ${name}`,
  netconf: (name) => `<system ${SYSTEM}><hostname>${name}</hostname></system>`,
};

/** A simulated device that has been imported, committed and seen in sync. */
async function importedDevice(platform, settings = {}) {
  const login = { username: 'netops', password: 'Canary-7f3a91c2' };
  const device = await startDevice({ platform, name: 'd', ...login });
  onTestFinished(() => device.stop());
  device.edit(RENAME[platform]('first'));
  const network = createNetwork();
  const { origin } = network;
  const access = network.access('d', platform, { host: '127.0.0.1', port: device.port, ...login });
  network.declare({ d: { ...access, exclusive: 'all', ...settings } });

  const { code, stdout } = await network.run('import', 'd', '--dir', origin.work);
  expect({ code, stdout }).toEqual({
    code: 0,
    stdout: expect.stringContaining('The plan is empty'),
  });
  runGit(origin.work, ['commit', '-qam', 'Import d']);
  runGit(origin.work, ['push', '-q', origin.path, 'HEAD:main']);
  const instance = await startReconciler(network);
  expect(await instance.sync()).toEqual({ d: 'in_sync' });
  expect(origin.git('show', 'main:devices/d.yaml')).not.toMatch(/Canary|\$\d\$/);

  return {
    ...instance,
    device,
    network,
    origin,
    rename: (name) => device.edit(RENAME[platform](name), 'alice'),
    tip: () => origin.git('for-each-ref', '--format=%(objectname)', `refs/heads/${BRANCH}`),
    edit: () => origin.git('diff', '-U0', 'main', BRANCH).match(/^[+-]\w.*/gm),
    merge: () => origin.git('update-ref', 'refs/heads/main', BRANCH),
  };
}

test.each(Object.keys(RENAME))(
  'on %s: import, a hand change, adopt, merge, and no write',
  async (platform) => {
    const { network, origin, device, rename, edit, merge, sync } = await importedDevice(platform);
    rename('second');
    expect(await network.json('adopt', 'd')).toMatchObject({
      code: 0,
      d: { result: 'pushed', branch: BRANCH, files: ['devices/d.yaml'] },
    });
    expect(edit()).toEqual(['-hostname: first', '+hostname: second']);
    if (platform === 'ios' || platform === 'junos') {
      expect(origin.git('log', '-1', '--format=%s', BRANCH)).toBe(
        'Adopt the change that alice made on d',
      );
    }
    merge();
    expect(await sync()).toEqual({ d: 'in_sync' });
    expect(device.log).toEqual([]);
  },
);

test('propose pushes once for each drift, whoever sweeps', async () => {
  const { network, origin, rename, tip, edit, sync, report } = await importedDevice('ios', {
    on_drift: 'propose',
  });
  rename('second');
  expect(await sync()).toEqual({ d: 'held: drift' });
  expect(report('d').message).toContain(`by merging ${BRANCH}`);
  expect(edit()).toContain('+hostname: second');

  // Someone declines it.
  origin.git('update-ref', '-d', `refs/heads/${BRANCH}`);
  const state = network.stateTip();
  await sync();
  await (await startReconciler(network)).sync();
  expect([tip(), network.stateTip()]).toEqual(['', state]);

  for (const name of ['third', 'fourth']) {
    rename(name);
    await sync();
    expect(edit()).toContain(`+hostname: ${name}`);
  }
  expect(origin.git('rev-list', '--count', `main..${BRANCH}`)).toBe('1');
});

test.each([false, true])(
  "a person's commit stays until it is merged (amended: %s)",
  async (amend) => {
    const { reconciler, origin, rename, tip, merge, sync, report } = await importedDevice('eos', {
      on_drift: 'propose',
    });
    rename('second');
    await sync();
    expect(await adopt(reconciler.drift('d'))).toMatchObject({ result: 'unchanged' });
    const theirs = origin.commit({ 'NOTES.md': 'Why' }, 'Explain', { onto: BRANCH, amend });
    rename('third');
    await sync();
    expect(tip()).toBe(theirs);
    expect(report('d').message).toContain('will not overwrite');

    rename('second');
    merge();
    expect(await sync()).toEqual({ d: 'in_sync' });
    rename('fourth');
    await sync();
    expect(origin.git('rev-parse', `${BRANCH}^`)).toBe(theirs);
  },
);

test('a change that holds a secret is not proposed, and the secret stays out of Git', async () => {
  const { network, device, tip, sync, report } = await importedDevice('ios', {
    on_drift: 'propose',
  });
  device.edit('snmp-server community Canary-0b55 RW');
  expect(await sync()).toEqual({ d: 'held: drift' });
  expect(report('d').message).toContain('netkeel import d --secrets');
  expect(await network.json('adopt', 'd')).toMatchObject({
    code: 1,
    d: { error: { code: 'secret_missing' } },
  });
  expect(tip()).toBe('');
  expect(network.everythingWritten()).not.toContain('Canary');
});

test('a device without drift, or out of reach, gets no branch', async () => {
  const { network, device, tip } = await importedDevice('eos');
  expect(await network.json('adopt', 'd')).toMatchObject({ code: 0, d: { result: 'no_drift' } });
  await device.stop();
  expect(await network.json('adopt', 'd')).toMatchObject({
    code: 1,
    d: { error: { code: 'refused' } },
  });
  expect(tip()).toBe('');
});
