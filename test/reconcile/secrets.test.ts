import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { startReconciler } from '../support/reconciler.ts';
import { startFleet, system } from './fleet.ts';

const radius = (secret: unknown) => ({
  yang: {
    'ietf-system:system': {
      radius: {
        server: [{ name: 'aaa', udp: { address: '192.0.2.12', 'shared-secret': secret } }],
      },
    },
  },
});
const radiusXml = (secret: string) =>
  system(
    `<radius><server><name>aaa</name><udp><address>192.0.2.12</address><shared-secret>${secret}</shared-secret></udp></server></radius>`,
  );

async function withSecret() {
  const fleet = await startFleet(['a']);
  const { network } = fleet;
  fleet.declare(radius(network.secret('radius_1', 'first-Canary')));
  const instance = await startReconciler(network);
  expect(await instance.sync()).toEqual({ a: 'in_sync' });
  const allShown = () =>
    JSON.stringify(instance.reconciler.reports()) + network.everythingWritten();
  return { ...fleet, ...instance, allShown };
}

test('a secret that alone differs is drift, and neither value shows', async () => {
  const { devices, reconciler, report, sync, holding, allShown } = await withSecret();
  devices.a.edit(radiusXml('rogue-Canary'));
  await reconciler.check(['a']);
  expect(report('a').changes).toMatchObject([{ cause: 'device', to: '(secret:radius_1)' }]);
  expect(allShown()).not.toContain('Canary');

  await sync();
  expect(holding('first-Canary')).toEqual(['a']);
  expect(allShown()).not.toContain('Canary');
});

test('a rejection that echoes a secret is redacted', async () => {
  const { network, devices, declare, sync, allShown } = await withSecret();
  devices.a.reject('second-Canary');
  declare(radius(network.secret('radius_2', 'second-Canary')));
  expect(await sync()).toEqual({ a: 'failed: rejected' });
  expect(allShown()).not.toContain('Canary');
});

test('a new name is a change from Git, and a new value under the old name is drift', async () => {
  const { network, declare, reconciler, report, sync, holding } = await withSecret();
  declare(radius(network.secret('radius_2', 'second-Canary')));
  await reconciler.poll();
  await reconciler.check(['a']);
  expect(report('a').changes).toMatchObject([{ cause: 'git' }]);
  await sync();

  network.secret('radius_2', 'third-Canary');
  await reconciler.check(['a']);
  expect(report('a').changes).toMatchObject([{ cause: 'device' }]);
  await sync();
  expect(holding('third-Canary')).toEqual(['a']);
});

test('a rollback resolves the secrets that it can name, and sends no placeholder', async () => {
  const { network, devices, declare, reconciler, sync, holding } = await withSecret();
  declare({ hostname: 'new', ...radius(network.secret('radius_2', 'second-Canary')) });
  await sync();
  await reconciler.rollBack({ tag: 'last' });
  expect(holding('first-Canary')).toEqual(['a']);

  await reconciler.resume(['a']);
  await sync();
  rmSync(join(network.secrets, 'radius_1'));
  const { devices: reports } = await reconciler.rollBack({ tag: 'last' });
  expect([holding('second-Canary'), holding('>new<')]).toEqual([['a'], []]);
  expect(reports[0].notes.join()).toContain('shared-secret');
  expect(devices.a.log.join()).not.toMatch(/\((secret|redacted)/);
});

test('a missing secret is named, and its statement is not taken for deleted', async () => {
  const { network, report, sync, holding } = await withSecret();
  rmSync(join(network.secrets, 'radius_1'));
  expect(await sync()).toEqual({ a: 'unknown: secret_missing' });
  expect(report('a').message).toContain('radius_1');
  expect(holding('first-Canary')).toEqual(['a']);
});

test('a literal secret converges, and stays off the state branch', async () => {
  const { network, declare, holding } = await startFleet(['a']);
  declare(radius('literal-Canary'));
  const { sync } = await startReconciler(network);
  await sync();
  const tip = network.stateTip();
  expect(await (await startReconciler(network)).sync()).toEqual({ a: 'in_sync' });
  expect([holding('literal-Canary'), network.stateTip()]).toEqual([['a'], tip]);
  expect(network.everythingWritten()).not.toContain('Canary');
});

describe('a rollback that cannot put a secret back says so', () => {
  const KEPT = /Not put back, since its secret is not known: .*shared-secret/;

  async function driftedFleet() {
    const fleet = await startFleet(['a'], { rollout: { soak: '50ms' } });
    fleet.declare({ hostname: 'right', ...radius(fleet.network.secret('radius_1', 'one-Canary')) });
    await (await startReconciler(fleet.network)).sync();
    fleet.devices.a.edit(radiusXml('by-hand-Canary'));
    fleet.devices.a.edit(system('<hostname>by-hand</hostname>'));
    return fleet;
  }

  test('when netkeel makes it, after the soak', async () => {
    const { network, holding } = await driftedFleet();
    const { sync, report } = await startReconciler(network, {
      wrap: (work) =>
        Object.assign(work, {
          observe: async () => ({
            status: 'unreachable',
            reason: 'timeout',
            message: 'No answer.',
          }),
        }),
    });
    expect(await sync()).toEqual({ a: 'failed: lost_contact' });
    expect([holding('>by-hand<'), holding('one-Canary')]).toEqual([['a'], ['a']]);
    expect(report('a').message).toContain('netkeel rolled it back.');
    expect(report('a').message).toMatch(KEPT);
  });

  test('for as long as the device is held', async () => {
    const { network } = await driftedFleet();
    const { sync, report, reconciler } = await startReconciler(network);
    await sync();
    await reconciler.rollBack({ tag: network.tags().at(-1) });
    expect(await sync()).toEqual({ a: 'held: rolled_back' });
    expect(report('a').message).toMatch(KEPT);
    expect(network.everythingWritten()).not.toContain('Canary');
  });
});
