import type { Inventory } from '../../intent/inventory.ts';
import type { StateStore } from '../state/store.ts';

/** Drops the records of devices that are gone, or hands them to a new device at their address. */
export function forgetAbsent(
  store: StateStore,
  { devices }: Inventory,
  isClaimed: (name: string) => boolean,
): void {
  const absent = store.names().filter((name) => !devices.has(name));
  if (absent.length === 0 || store.isAheadOfSource) return;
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
    if (heir !== undefined) store.put(heir, record);
    store.put(name, undefined);
  }
}
