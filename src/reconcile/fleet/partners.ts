import type { Device, Inventory } from '../../intent/inventory.ts';

/** The members of the `one_at_a_time` groups. */
export class Partners {
  readonly #members: ReadonlyMap<string, readonly Device[]>;

  constructor(inventory?: Inventory) {
    const devices = [...(inventory?.devices.values() ?? [])].filter(({ mode }) => mode !== 'off');
    this.#members = new Map(
      inventory?.policy.rollout.one_at_a_time.map((group) => [
        group,
        devices.filter(({ groups }) => groups.includes(group)),
      ]),
    );
  }

  *of(device: Device): Generator<{ group: string; partner: Device }> {
    for (const group of device.groups) {
      for (const partner of this.#members.get(group) ?? []) {
        if (partner.name !== device.name) yield { group, partner };
      }
    }
  }

  /** The names of these devices and of all their partners. */
  around(devices: readonly Device[]): Set<string> {
    const groups = new Set(devices.flatMap((device) => device.groups));
    const partners = [...groups].flatMap((group) => this.#members.get(group) ?? []);
    return new Set([...devices, ...partners].map(({ name }) => name));
  }
}
