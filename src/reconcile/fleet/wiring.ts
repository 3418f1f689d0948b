import type { Device } from '../../intent/inventory.ts';
import { platformNamed } from '../../platforms/registry.ts';
import type { Neighbor } from '../../platforms/witness.ts';
import type { Layout } from '../device/layout.ts';
import type { DeviceRead, Job } from '../device/work.ts';
import { LayoutIndex, NetworkMap } from '../network/map.ts';
import type { ScopeInput } from '../network/paths.ts';
import type { Planned } from '../network/steps.ts';
import { checkSnapshot } from '../offline/offline-work.ts';
import type { Hold } from '../report.ts';
import type { Revision } from '../source/source.ts';
import type { DeviceRecord } from '../state/record.ts';

/** What the map needs of the fleet. */
interface Fleet {
  readonly revision: Revision | undefined;
  device(name: string): Device | undefined;
  stored(name: string): DeviceRecord | undefined;
  jobFor(device: Device): Job;
  foreignClaim(name: string): Hold | undefined;
}

type Layouts = Pick<DeviceRead, 'layout' | 'planned'>;

/** The network's map, from what each device held at its last check, or else from its snapshot. */
export class Wiring {
  /** Repeats the latest run of paths and probes, while one of them fails. */
  recheck: (() => Promise<void>) | undefined;
  readonly #fleet: Fleet;
  readonly #offline = new Map<
    string,
    { inputs: readonly unknown[]; layouts: Layouts | undefined }
  >();
  #index = new LayoutIndex();
  #indexedUnder: unknown;

  constructor(fleet: Fleet) {
    this.#fleet = fleet;
  }

  /** `members` bring the reads that their plans were made from. */
  map(members: readonly { device: Device; read: DeviceRead }[] = []): NetworkMap {
    const fleet = this.#fleet;
    if (this.#indexedUnder !== fleet.revision) {
      [this.#index, this.#indexedUnder] = [new LayoutIndex(), fleet.revision];
    }
    const layouts = new Map<string, Layout>();
    const heard = new Map<string, readonly Neighbor[]>();
    const note = (name: string, read: Partial<DeviceRead> | undefined): void => {
      if (read?.layout) layouts.set(name, read.layout);
      if (read?.neighbors) heard.set(name, read.neighbors);
    };
    for (const device of fleet.revision?.inventory.devices.values() ?? []) {
      if (device.mode === 'off') continue;
      const result = fleet.stored(device.name)?.check?.result;
      note(device.name, result?.status === 'reached' ? result : this.#fromSnapshot(device));
    }
    for (const { device, read } of members) note(device.name, read);
    return new NetworkMap(layouts, heard, this.#index);
  }

  /** The plan of a device that has not been read, as far as its snapshot tells. */
  unreadPlan(device: Device): Planned {
    return { device, read: { planned: this.#fromSnapshot(device)?.planned } };
  }

  /** What choosing witnesses needs to know of the devices. */
  get roles(): Pick<ScopeInput, 'answers' | 'isWitness' | 'loginAddress' | 'ignoredBy'> {
    const fleet = this.#fleet;
    return {
      answers: (name) => {
        const { state, isSetAside } = fleet.stored(name) ?? {};
        const isAway = isSetAside || state?.status === 'unreachable' || fleet.foreignClaim(name);
        return !isAway && fleet.device(name)?.login !== undefined;
      },
      isWitness: (name) => {
        const device = fleet.device(name);
        return device !== undefined && platformNamed(device.platform).isWitness === true;
      },
      loginAddress: (name) => fleet.stored(name)?.state.connection?.to,
      ignoredBy: (name) => fleet.device(name)?.paths?.ignore ?? [],
    };
  }

  #fromSnapshot(device: Device): Layouts | undefined {
    const fleet = this.#fleet;
    const record = fleet.stored(device.name);
    const inputs = [record?.snapshot, fleet.revision?.declarationOf(device.name)];
    const known = this.#offline.get(device.name);
    if (known?.inputs.every((input, at) => input === inputs[at])) return known.layouts;

    const read = checkSnapshot(fleet.jobFor(device), record);
    const layouts =
      read.status === 'reached' ? { layout: read.layout, planned: read.planned } : undefined;
    this.#offline.set(device.name, { inputs, layouts });
    return layouts;
  }
}
