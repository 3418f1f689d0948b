import type { Device } from '../../intent/inventory.ts';

/** Which devices the rollouts of this instance hold. Other instances are kept off by claims. */
export class Locks {
  /** A rollout's devices and their partners, from its start to the end of its last soak. */
  readonly #owners = new Map<string, object>();
  /** The devices that are claimed and have not had their turn. */
  readonly #changing = new Map<string, Device>();
  readonly #turnovers = new Map<string, number>();
  /** The tags of the rollouts that are running. */
  readonly tags = new Set<string>();

  get isAnyHeld(): boolean {
    return this.#owners.size > 0;
  }

  ownerOf(name: string): object | undefined {
    return this.#owners.get(name);
  }

  /** Takes all of these or none, and returns what lets them go. */
  take(names: ReadonlySet<string>, owner: object): (() => void) | undefined {
    if ([...names].some((name) => this.#owners.has(name))) return undefined;
    for (const name of names) this.#owners.set(name, owner);
    return () => {
      for (const name of names) {
        this.#owners.delete(name);
        this.endChange(name);
      }
    };
  }

  /** The device as it was when its change began. It may have left the inventory since. */
  changing(name: string): Device | undefined {
    return this.#changing.get(name);
  }

  beginChange(device: Device): void {
    this.#changing.set(device.name, device);
    this.#turnovers.set(device.name, this.turnovers(device.name) + 1);
  }

  endChange(name: string): void {
    if (this.#changing.delete(name)) this.#turnovers.set(name, this.turnovers(name) + 1);
  }

  /** Rises as a change begins or ends, which outdates any check that is under way. */
  turnovers(name: string): number {
    return this.#turnovers.get(name) ?? 0;
  }
}
