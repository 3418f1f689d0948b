import { expect, test } from 'vitest';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { editBetween } from '../../support/text.ts';

function edit(from: string, to: string) {
  const [running, wanted] = [from, to].map((address) => `interface eth1\n ip address ${address}`);
  const { commands, undo } = editBetween(platformNamed('frr').language(), running, wanted);
  return [commands, undo].map((lines) => lines.filter((line) => line.includes('address')));
}

test('an address loses its old mask before it gets the new one, also in the undo', () => {
  expect(edit('192.0.2.1/26', '192.0.2.1/28')).toEqual([
    ['no ip address 192.0.2.1/26', 'ip address 192.0.2.1/28'],
    ['no ip address 192.0.2.1/28', 'ip address 192.0.2.1/26'],
  ]);
});

test('another address is there before the old one goes', () => {
  expect(edit('192.0.2.1/26', '192.0.2.65/26')[0]).toEqual([
    'ip address 192.0.2.65/26',
    'no ip address 192.0.2.1/26',
  ]);
});
