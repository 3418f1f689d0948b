import picomatch from 'picomatch';
import { NetkeelError } from '../shared/errors.ts';
import type { Device, Inventory } from './inventory.ts';
import { didYouMean } from './suggest.ts';

/** The devices that any pattern (a name, a group or a glob) picks, by name. No pattern picks all. */
export function selectDevices(
  inventory: Pick<Inventory, 'devices'>,
  patterns: readonly string[],
): Device[] {
  const devices = [...inventory.devices.values()];
  if (patterns.length === 0) return devices;
  const picked = new Set(
    patterns.flatMap((pattern) => {
      const found = devicesMatching(devices, pattern);
      if (found.length > 0) return found;
      const known = new Set(devices.flatMap(({ name, groups }) => [name, ...groups]));
      const hint = didYouMean(pattern, known) || "; give a device's name, a group or a glob";
      throw new NetkeelError('usage', `no device matches "${pattern}"${hint}`);
    }),
  );
  return devices.filter((device) => picked.has(device));
}

export function devicesMatching(devices: Iterable<Device>, pattern: string): Device[] {
  const matches = pattern === '' ? () => false : picomatch(pattern, { nonegate: true });
  return [...devices].filter(({ name, groups }) => matches(name) || groups.includes(pattern));
}
