import { describe, expect, test } from 'vitest';
import { CheckQueue } from '../../../src/reconcile/loop/check-queue.ts';
import { sleep } from '../../../src/shared/clock.ts';
import { FakeClock } from '../../support/clock.ts';

function startQueue() {
  const clock = new FakeClock();
  const device = { isChanging: false, takes: 0, answer: { status: 'reached' } as object };
  /** When each check began, in seconds. */
  const seconds: number[] = [];
  const queue = new CheckQueue({
    clock,
    concurrency: 4,
    async check() {
      seconds.push(clock.elapsed() / 1000);
      if (device.takes > 0) await sleep(clock, device.takes);
      return device.answer;
    },
    isChanging: () => device.isChanging,
    onRipe: (names) => names.forEach((name) => void queue.add(name)),
  });
  async function hintEvery(gap: number, times: number) {
    for (let count = 0; count < times; count++) {
      queue.hint('a');
      await clock.advance(gap);
    }
  }
  return { clock, queue, device, seconds, hintEvery };
}

test('a device that is added during its check is read once more, after it', async () => {
  const { clock, queue, device, seconds } = startQueue();
  device.takes = 3000;
  const checks = [queue.add('a'), queue.add('a')];
  await clock.advance(1000);
  checks.push(queue.add('a'), queue.add('a'));
  await clock.advance(10_000);
  await Promise.all(checks);
  expect(seconds).toEqual([0, 3]);
});

describe('when a hint becomes a check', () => {
  test('two seconds after the typing stops', async () => {
    const { clock, seconds, hintEvery } = startQueue();
    await hintEvery(1000, 5);
    await clock.advance(60_000);
    expect(seconds).toEqual([6]);
  });

  test('every half minute of a flood', async () => {
    const { seconds, hintEvery } = startQueue();
    await hintEvery(10, 7000);
    expect(seconds).toEqual([30, 60]);
  });

  test('six times a minute in the long run, and the last one is not lost', async () => {
    const { clock, seconds, hintEvery } = startQueue();
    await hintEvery(2500, 240);
    await clock.advance(60_000);
    expect(seconds.length).toBeLessThanOrEqual(66);
    expect(seconds.at(-1)).toBeGreaterThan(599);
  });

  test('after the rollout that holds the device', async () => {
    const { clock, device, seconds, hintEvery } = startQueue();
    device.isChanging = true;
    await hintEvery(90_000, 1);
    device.isChanging = false;
    await clock.advance(1000);
    expect(seconds).toEqual([90.1]);
  });
});

test('waits double up to a limit, and forged hints cannot lock an account', async () => {
  const { clock, queue, device, seconds, hintEvery } = startQueue();
  async function waitAfter(reason: string) {
    device.answer = { status: 'unreachable', reason };
    await queue.add('a');
    let waited = 0;
    for (; queue.stateOf('a') === 'backing_off'; waited++) await clock.advance(1000);
    return waited;
  }
  for (const most of [5, 10, 20, 40, 80, 160, 180, 180]) {
    expect(await waitAfter('timeout')).toSatisfy((wait) => wait >= most * 0.75 && wait <= most);
  }
  expect(await waitAfter('auth')).toBeGreaterThanOrEqual(225);

  await queue.add('a');
  const before = seconds.length;
  await hintEvery(15_000, 5);
  expect(seconds.length - before).toBe(1);
});
