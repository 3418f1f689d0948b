import { setImmediate as tick } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { ConnectionCaps } from '../../../src/reconcile/device/connection-caps.ts';

const to = (name: string, jump?: string) => ({ name, via: jump && { host: jump, port: 22 } });

async function hasEnded(promise: Promise<unknown>) {
  return Promise.race([promise.then(() => true), tick(false)]);
}

test('a full jump host holds up nobody else', async () => {
  const caps = new ConnectionCaps({ maxConnections: 9, maxJumpConnections: 2 });
  const first = await caps.take(to('a', 'j'), false);
  await caps.take(to('b', 'J'), false);
  const third = caps.take(to('c', 'j'), false);
  expect(await hasEnded(third)).toBe(false);
  expect(await hasEnded(caps.take(to('d', 'k'), false))).toBe(true);
  first.release();
  expect(await hasEnded(third)).toBe(true);
});

test('a change goes before the checks that wait, and its logins wait for nothing', async () => {
  const caps = new ConnectionCaps({ maxConnections: 2 });
  const busy = [await caps.take(to('a'), false), await caps.take(to('b'), false)];
  const check = caps.take(to('c'), false);
  const change = caps.reserve([to('d'), to('d')], async () => {
    const logins = [await caps.take(to('d'), true), await caps.take(to('d'), true)];
    expect(await hasEnded(check)).toBe(false);
    // Nothing was reserved for this one, and a timer must still not run out over it.
    logins.push(await caps.take(to('witness'), true));
    for (const login of logins) login.release();
  });
  for (const slot of busy) slot.release();
  await change;
  expect(await hasEnded(check)).toBe(true);
});

test('what is larger than the cap runs alone, and a stop ends every wait', async () => {
  const caps = new ConnectionCaps({ maxConnections: 2 });
  const busy = await caps.take(to('a'), false);
  const step = caps.reserve([to('b'), to('c'), to('d')], () => caps.take(to('e'), false));
  busy.release();
  expect(await hasEnded(step)).toBe(false);
  caps.close();
  expect(await hasEnded(step)).toBe(true);
});

test.each([1, 2, 3, 4, 5])(
  'random checks and changes all end within the caps: seed %i',
  async (seed) => {
    const random = (below: number) => (seed = (seed * 48_271) % 2_147_483_647) % below;
    const pause = async () => {
      for (let count = random(4); count > 0; count--) await tick();
    };
    const caps = new ConnectionCaps({ maxConnections: 5, maxJumpConnections: 2 });
    const open = { all: 0, j: 0, k: 0, direct: 0 };
    const most = { ...open };
    async function logIn(device, isUrgent: boolean) {
      const slot = await caps.take(device, isUrgent);
      const scopes = ['all', device.via?.host ?? 'direct'];
      for (const scope of scopes) most[scope] = Math.max(most[scope], ++open[scope]);
      async function close() {
        await pause();
        for (const scope of scopes) open[scope]--;
        slot.release();
      }
      return { slot, close };
    }

    async function live(device) {
      let kept;
      const work = (isChange: boolean) =>
        caps.using(device.name, async () => {
          const login = (kept ??= await logIn(device, isChange));
          login.slot.evict = () => {
            kept = undefined;
            return login.close();
          };
          await pause();
          if (isChange) await (await logIn(device, true)).close();
        });
      for (let round = 0; round < 20; round++) {
        await (random(4) === 0 ? caps.reserve([device, device], () => work(true)) : work(false));
        await pause();
      }
    }
    await Promise.all(
      Array.from({ length: 15 }, (_, at) => live(to(`r${at}`, ['j', 'k', undefined][at % 3]))),
    );
    expect(most).toMatchObject({ all: 5, j: 2, k: 2 });
  },
);
