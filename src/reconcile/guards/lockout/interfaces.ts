import type { Topology, TopologyInterface } from '../../../platforms/topology.ts';
import { type Address, isAddressOf } from '../../../shared/addresses.ts';
import type { Connection, Ends, Management } from './connection.ts';

/** An interface that the configuration does not mention has its defaults. */
export function interfaceNamed(topology: Topology, name: string): TopologyInterface {
  const listed = topology.interfaces.find((candidate) => candidate.name === name);
  return listed ?? { name, enabled: true, addresses: [], filtersIn: [] };
}

/** Enabled, and so is something that carries it. */
export function isUp(topology: Topology, name: string, seen = new Set<string>()): boolean {
  if (seen.has(name)) return false;
  seen.add(name);
  const { enabled, carriedBy } = interfaceNamed(topology, name);
  return enabled && (carriedBy?.some((carrier) => isUp(topology, carrier, seen)) ?? true);
}

export function managementOf(
  topology: Topology,
  device: Address,
  observed: Ends['deviceInterface'],
): Management {
  const holders = topology.interfaces.filter((candidate) => holds(candidate, device));
  const holder = holders.find(({ enabled }) => enabled) ?? holders[0];
  if (holder !== undefined) return { name: holder.name, vrf: holder.vrf };

  if (observed !== undefined) {
    const { name, address } = observed;
    return { name, vrf: interfaceNamed(topology, name).vrf, unlistedAddress: address };
  }
  // Without a guess at the subnet, any new default route would seem to divert a client next door.
  return { unlistedAddress: `${device.toString()}/${device.kind() === 'ipv4' ? 24 : 64}` };
}

export function lostInterface(
  before: Topology,
  after: Topology,
  { device, management: { name } }: Connection,
): string | undefined {
  if (name === undefined) return undefined;
  const was = interfaceNamed(before, name);
  const now = interfaceNamed(after, name);
  const role = 'which holds the address that netkeel connects to';

  const down = takenDown(before, after, name);
  if (down !== undefined) return `${down}, ${role}`;
  if (holds(was, device) && !holds(now, device)) {
    return `it takes ${device.toString()}, the address that netkeel connects to, off ${name}`;
  }
  if (was.vrf !== now.vrf) {
    return `it moves ${name}, ${role}, to ${now.vrf === undefined ? 'the default VRF' : `VRF ${now.vrf}`}`;
  }
  return undefined;
}

/** How the change takes an interface down, as a clause that ends in its name. */
export function takenDown(before: Topology, after: Topology, name: string): string | undefined {
  const was = interfaceNamed(before, name);
  if (was.enabled && !interfaceNamed(after, name).enabled) return `it shuts down ${name}`;
  if (!isUp(before, name) || isUp(after, name)) return undefined;
  const carriers = was.carriedBy?.filter((carrier) => isUp(before, carrier)) ?? [];
  return `it leaves no port ${carriers.length > 0 ? `(now ${carriers.join(', ')}) ` : ''}to carry ${name}`;
}

function holds({ addresses }: TopologyInterface, address: Address): boolean {
  return addresses.some((own) => isAddressOf(own, address));
}
