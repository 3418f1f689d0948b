import type { Link } from '../../../transport/target.ts';
import type { Address } from '../../../shared/addresses.ts';

export type Ends = Pick<Link, 'clientAddress' | 'deviceAddress' | 'deviceInterface'>;

/** The interface that netkeel connects to, as far as it is known. */
export interface Management {
  readonly name?: string | undefined;
  readonly vrf?: string | undefined;
  /** Its `address/length`, where that comes from the kernel or DHCP and so outlasts any change. */
  readonly unlistedAddress?: string | undefined;
}

/** The connection that a change must not cut. */
export interface Connection {
  readonly client: Address;
  readonly device: Address;
  readonly port: number;
  readonly management: Management;
}
