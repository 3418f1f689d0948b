import type { Device } from '../../intent/inventory.ts';
import type { Context } from '../fleet/context.ts';
import type { DeviceEvent } from '../lifecycle/events.ts';
import type { DeviceRecord } from '../state/record.ts';

interface Orders {
  /** The event for a device, or why there is none. */
  order(device: Device, record: DeviceRecord): DeviceEvent | string;
  subject(names: readonly string[]): string;
}

const OVERTAKEN = 'Its record changed meanwhile. Look at `netkeel status`, and run this again.';

/** Pushes what a person has decided for some devices. Gives for each what stood in the way, if anything. */
export async function recordOrders(
  context: Context,
  names: readonly string[],
  orders: Orders,
): Promise<Map<string, string | undefined>> {
  const { fleet, store } = context;
  const obstacles = new Map<string, string | undefined>();
  const taken = new Map<string, number>();
  for (const device of names.flatMap((name) => fleet.device(name) ?? [])) {
    const { name } = device;
    const record = fleet.record(device);
    const setAside = record.isSetAside ? record.state.message : undefined;
    const order = setAside ?? fleet.foreignClaim(name)?.message ?? orders.order(device, record);
    obstacles.set(name, typeof order === 'string' ? order : undefined);
    if (typeof order === 'string') continue;
    taken.set(name, store.rivalWrites(name));
    fleet.apply(name, order);
  }
  if (taken.size === 0) return obstacles;

  store.queueCommit({ subject: orders.subject([...taken.keys()]) });
  await context.git('push', () => store.flush());
  for (const [name, seen] of taken) {
    if (store.rivalWrites(name) !== seen) obstacles.set(name, OVERTAKEN);
  }
  return obstacles;
}
