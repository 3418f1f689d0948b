import { expect, test } from 'vitest';
import { whatHoldsLock } from '../../../src/platforms/frr/session/lock.ts';

const ask = (stdout, stderr = '') =>
  whatHoldsLock({ name: 'r1', ssh: { exec: async () => ({ stdout, stderr }) } });

test('a router is free only if it says so, whatever its login script prints', async () => {
  expect(await ask('Welcome\r\nfree\r\n')).toBeUndefined();
  expect(await ask('Welcome\ntimer\n')).toMatch(/timer of an earlier change/);
  await expect(ask('', 'sh: fork failed')).rejects.toThrow(/cannot tell.*fork failed/);
  await expect(ask('This account is locked.')).rejects.toMatchObject({ code: 'bad_reply' });
});
