import { describe, expect, test } from 'vitest';
import { windowState } from '../../../src/reconcile/guards/windows.ts';
import { startReconciler } from '../../support/reconciler.ts';
import { startFleet, system } from '../fleet.ts';

const ports = (count: number) => ({
  interfaces: Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`lo${index + 1}`, { description: 'Spare' }]),
  ),
});

test('a plan that removes much is held, and --allow lets that one plan through', async () => {
  const { network, declare, holding } = await startFleet(['a']);
  declare(ports(30));
  const { sync, reconciler, report } = await startReconciler(network);
  await sync();
  declare(ports(28));
  expect(await sync()).toEqual({ a: 'in_sync' });

  declare(ports(10));
  expect(await sync()).toEqual({ a: 'held: removals' });
  expect(report('a').message).toContain('netkeel resume a --allow removals');
  expect(await reconciler.resume(['a'])).toMatchObject([{ resumed: false }]);
  await reconciler.resume(['a'], ['removals']);
  declare(ports(1));
  expect(await sync()).toEqual({ a: 'held: removals' });

  await reconciler.resume(['a'], ['removals']);
  expect(await (await startReconciler(network)).sync()).toEqual({ a: 'in_sync' });
  expect(holding('lo2')).toEqual([]);
});

test('a statement that keeps coming back is contested, until the intent changes', async () => {
  const { network, devices, declare, holding } = await startFleet(['a']);
  const rival = () =>
    devices.a.edit(
      system(
        '<ntp><server><name>192.0.2.99</name><udp><address>192.0.2.99</address></udp></server></ntp>',
      ),
    );
  declare({ ntp: { servers: ['192.0.2.123'] } });
  const { sync, report } = await startReconciler(network);
  await sync();
  for (let round = 1; round <= 3; round++) {
    rival();
    expect(await sync()).toEqual({ a: 'in_sync' });
    // A clean poll in between does not reset the count.
    await sync();
  }
  rival();
  expect(await sync()).toEqual({ a: 'held: contested' });
  expect(report('a').message).toContain('192.0.2.99');
  expect(await (await startReconciler(network)).sync()).toEqual({ a: 'held: contested' });

  declare({ ntp: { servers: ['192.0.2.124'] } });
  expect(await sync()).toEqual({ a: 'in_sync' });
  expect(holding('192.0.2.99')).toEqual([]);
});

test('on_drift: report holds a drifted device, and its next change with it', async () => {
  const { network, devices, declare, holding } = await startFleet(['a']);
  declare({ hostname: 'a', on_drift: 'report' });
  const { sync } = await startReconciler(network);
  await sync();
  devices.a.edit(system('<hostname>by-hand</hostname>'));
  expect(await sync()).toEqual({ a: 'held: drift' });
  declare({ hostname: 'a', on_drift: 'report', ...ports(1) });
  expect(await sync()).toEqual({ a: 'held: drift' });
  expect([holding('by-hand'), holding('lo1')]).toEqual([['a'], []]);
});

test('a closed window holds changes and corrections, but no rollback', async () => {
  const { network, devices, declare, holding } = await startFleet(['a']);
  declare({ hostname: 'new' });
  const { sync, reconciler } = await startReconciler(network);
  await sync();
  network.setPolicy({ windows: [{ start: '0 0 29 2 *', duration: '1s', timezone: 'UTC' }] });
  devices.a.edit(system('<hostname>by-hand</hostname>'));
  expect(await sync()).toEqual({ a: 'held: window' });

  await reconciler.rollBack({ tag: 'last' });
  expect([holding('by-hand'), holding('>new<')]).toEqual([[], []]);
});

describe('maintenance windows', () => {
  const HOUR = 3_600_000;
  const nightly = (start: string, hours: number, groups: string[] = []) => [
    { start, duration: hours * HOUR, timezone: 'Europe/Amsterdam', groups },
  ];
  const isOpen = (windows, time: string, groups = ['all']) =>
    windowState(windows, groups, new Date(time)).open;

  test.each([
    ['2026-01-15T20:59:59Z', false],
    ['2026-01-15T21:00:00Z', true],
    ['2026-01-16T00:59:59Z', true],
    ['2026-01-16T01:00:01Z', false],
    ['2026-07-15T20:00:00Z', true],
    ['2026-07-16T00:30:00Z', false],
  ])('22:00 for four hours follows the local clock: %s is %s', (time, open) => {
    expect(isOpen(nightly('0 22 * * *', 4), time)).toBe(open);
  });

  test.each([
    ['2026-03-29', 'skipped'],
    ['2026-10-25', 'doubled'],
  ])('a window at 02:30 on %s, when that hour is %s, is open for its length', (day) => {
    const minutes = Array.from({ length: 12 * 60 }, (_, minute) => minute);
    const start = Date.parse(`${day}T00:00:30Z`) - 6 * HOUR;
    const open = minutes.filter((minute) =>
      isOpen(nightly('30 2 * * *', 0.5), new Date(start + minute * 60_000).toISOString()),
    );
    expect(open).toHaveLength(30);
  });

  test('a window binds only its groups, and says when it opens', () => {
    const windows = nightly('0 22 * * *', 1, ['core']);
    expect(isOpen(windows, '2026-01-15T12:00:00Z')).toBe(true);
    expect(windowState(windows, ['all', 'core'], new Date('2026-01-15T12:00:00Z'))).toEqual({
      open: false,
      next: new Date('2026-01-15T21:00:00Z'),
    });
  });
});
