import { canonicalAddress, canonicalCidr, splitCidr } from '../intent/address.ts';
import type { Place, PortAddress } from '../intent/inventory.ts';
import type { TopologyInterface } from './topology.ts';

/** Remembers where native text names addresses, since a tree does not. */
export class AddressPlaces {
  readonly #places = new Map<string, Place>();

  /** Without a port, as in a Junos group, the place serves every port that has the address. */
  note(port: string | undefined, word: string, at: Place): void {
    const address = canonicalAddress(splitCidr(word).address);
    if (address !== undefined) this.#places.set(`${port} ${address}`, at);
  }

  /** The addresses of the interfaces that are up. `vrfs` adds, by port, what the tree leaves out. */
  addressesOf(
    interfaces: readonly TopologyInterface[],
    vrfs?: ReadonlyMap<string, string>,
  ): PortAddress[] {
    return interfaces.flatMap(({ name: port, enabled, addresses, vrf, shared }) =>
      (enabled ? addresses : []).flatMap((written) => {
        const cidr = canonicalCidr(written.includes('/') ? written : asHost(written));
        if (cidr === undefined) return [];
        const { address } = splitCidr(cidr);
        const at =
          this.#places.get(`${port} ${address}`) ?? this.#places.get(`${undefined} ${address}`);
        return {
          port,
          vrf: vrf ?? vrfs?.get(port) ?? 'default',
          cidr,
          at,
          isShared: shared?.includes(written),
        };
      }),
    );
  }
}

function asHost(address: string): string {
  return `${address}/${address.includes(':') ? 128 : 32}`;
}
