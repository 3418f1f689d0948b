import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startFleet } from '../reconcile/fleet.ts';
import { lacks } from '../support/needs.ts';
import { until } from '../support/wait.ts';
import { hostname, MUTE, recorded, serve } from './support.ts';

async function startDrifted() {
  const fleet = await startFleet(['a', 'b'], {}, MUTE);
  fleet.declare({ hostname: 'wanted', on_drift: 'report' });
  const service = await serve(fleet.network, { check: '200ms' });
  await recorded(fleet.network, 'a', 'in_sync');
  await recorded(fleet.network, 'b', 'in_sync');
  fleet.devices.a.edit(hostname('by-hand'));
  await recorded(fleet.network, 'a', 'held');
  return { ...fleet, service };
}

test('a hand edit counts once however often it is seen, and not again after a restart', async () => {
  const { network, service } = await startDrifted();
  await service.moreChecks('a');
  const expected = {
    'drift_events_total{device="a"}': 1,
    'drift_events_total{device="b"}': 0,
    'devices{status="held"}': 1,
    'devices{status="in_sync"}': 1,
    'devices{status="failed"}': 0,
    'device_info{device="a",platform="netconf",mode="enforce"}': 1,
    'device_status{device="a",status="held",reason="drift"}': 1,
    'device_up{device="a"}': 1,
    'device_in_sync{device="a"}': 0,
    'device_in_sync{device="b"}': 1,
    'device_differences{device="a",cause="device"}': 1,
    'device_differences{device="a",cause="git"}': 0,
    'device_out_of_sync_since_timestamp_seconds{device="b"}': undefined,
    'changes_total{result="applied"}': 2,
    commit_to_device_seconds_count: 2,
    revision_valid: 1,
  };
  for (const [series, value] of Object.entries(expected)) {
    expect(await service.metric(series), series).toBe(value);
  }
  expect(await service.metric('sweep_duration_seconds_count')).toBeGreaterThan(3);
  const since = await service.metric('device_out_of_sync_since_timestamp_seconds{device="a"}');
  await service.stop();

  const restarted = await serve(network);
  await restarted.reaches('a', 'held: drift');
  expect(await restarted.metric('drift_events_total{device="a"}')).toBe(0);
  expect(await restarted.metric('device_out_of_sync_since_timestamp_seconds{device="a"}')).toBe(
    since,
  );
});

test('series leave with their device, and a lost device is not in sync', async () => {
  const { network, devices, service } = await startDrifted();
  network.declare({ a: null });
  await service.webhook();
  await expect.poll(service.metrics).not.toContain('device="a"');
  await until('a to be forgotten', () => network.logbook().some((line) => /Forgot a/.test(line)));

  devices.b.loseContact({ until: 'regained' });
  await expect.poll(() => service.metric('device_up{device="b"}')).toBe(0);
  expect(await service.metric('device_in_sync{device="b"}')).toBeUndefined();
  const lastChecked = () => service.metric('device_last_checked_timestamp_seconds{device="b"}');
  const before = await lastChecked();
  await service.moreChecks('b', 1);
  expect(await lastChecked()).toBe(before);
  expect(await service.metrics()).not.toContain('device="a"');
});

test.skipIf(lacks('promtool'))(
  'promtool finds no fault, and the manual has each metric',
  async () => {
    const input = await (await startDrifted()).service.metrics();
    const verdict = spawnSync('promtool', ['check', 'metrics'], { input, encoding: 'utf8' });
    expect(verdict).toMatchObject({ status: 0, stdout: '', stderr: '' });

    const manual = readFileSync(new URL('../../docs/operation.md', import.meta.url), 'utf8');
    const names = (text, pattern) => new Set([...text.matchAll(pattern)].map(([, name]) => name));
    expect(names(manual, /^\| `(netkeel_\w+)`/gm)).toEqual(names(input, /^# TYPE (netkeel_\w+)/gm));
  },
);
