import type { Inventory } from '../../intent/inventory.ts';
import type { DeviceRecord } from '../state/record.ts';
import type { StateStore } from '../state/store.ts';

/** Drops the records of devices that are gone, or hands them to a new device at their address. */
export function* movesOfAbsent(
  store: StateStore,
  { devices }: Inventory,
  isClaimed: (name: string) => boolean,
): Generator<[name: string, record: DeviceRecord | undefined]> {
  const absent = store.names().filter((name) => !devices.has(name));
  if (absent.length === 0) return;
  const newcomers = new Map(
    [...devices.values()]
      .filter(({ name, host }) => host !== undefined && !store.get(name))
      .toReversed()
      .map(({ name, host, port }) => [`${host} ${port}`, name]),
  );
  for (const name of absent) {
    const record = store.get(name);
    if (!record || record.isSetAside || isClaimed(name)) continue;
    const heir = newcomers.get(`${record.state.host} ${record.state.port}`);
    if (heir !== undefined) yield [heir, record];
    yield [name, undefined];
  }
}
