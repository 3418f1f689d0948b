import type { Neighbor } from '../../platforms/witness.ts';
import { hostOf, isInside, lengthOf, subnetOf, versionOf } from '../../shared/addresses.ts';
import type { End, Layout, Port } from '../device/layout.ts';

/** More devices than this on one subnet make a LAN, whose ports need not change together. */
const MOST_ON_A_LINK = 16;

/** No VRF has this name, so none is preferred. */
const ANY_VRF = '';

/** An address on a port that is up. */
export interface Holding {
  readonly device: string;
  readonly port: Port;
  readonly address: string;
  readonly subnet: string;
}

export interface DeviceEnd {
  readonly device: string;
  readonly end: End;
}

/** Which devices may hold an address, a subnet or an identity. It only grows, so a map checks what it finds. */
export class LayoutIndex {
  readonly #devices = new Map<string, Set<string>>();
  readonly #holdings = new WeakMap<Layout, Holding[]>();
  /** The lengths of all subnets, by IP version. */
  readonly lengths = { 4: new Set<number>(), 6: new Set<number>() };

  add(device: string, layout: Layout): readonly Holding[] {
    const known = this.#holdings.get(layout);
    if (known) return known;
    const holdings = layout.ports
      .filter(({ enabled }) => enabled)
      .flatMap((port) =>
        port.addresses.map((cidr) => ({
          device,
          port,
          address: hostOf(cidr),
          subnet: subnetOf(cidr),
        })),
      );
    this.#holdings.set(layout, holdings);
    for (const { subnet } of holdings) this.lengths[versionOf(subnet)].add(lengthOf(subnet));
    const keys = holdings.flatMap(({ address, subnet }) => [address, subnet]);
    for (const key of [...keys, ...identitiesOf(device, layout)]) {
      this.#devices.set(key, (this.#devices.get(key) ?? new Set()).add(device));
    }
    return holdings;
  }

  devicesWith(key: string): string[] {
    return [...(this.#devices.get(key) ?? [])];
  }
}

/** Who holds which address, and who faces whom, as the devices' own configurations say. */
export class NetworkMap {
  readonly #index: LayoutIndex;
  readonly #layouts: ReadonlyMap<string, Layout>;
  readonly #heard: ReadonlyMap<string, readonly Neighbor[]>;
  readonly #found = new Map<string, Holding[]>();
  /** Every device on the map, in a fixed order. */
  readonly names: readonly string[];

  /** `heard` is whom each device hears on its ports, for the links that have no address. */
  constructor(
    layouts: ReadonlyMap<string, Layout>,
    heard: ReadonlyMap<string, readonly Neighbor[]> = new Map(),
    index = new LayoutIndex(),
  ) {
    for (const [device, layout] of layouts) index.add(device, layout);
    this.#index = index;
    this.#layouts = layouts;
    this.#heard = heard;
    this.names = [...layouts.keys()];
  }

  /** The map as it will be once these devices have these layouts. */
  after(planned: Iterable<readonly [string, Layout]>): NetworkMap {
    return new NetworkMap(new Map([...this.#layouts, ...planned]), this.#heard, this.#index);
  }

  layoutOf(device: string): Layout | undefined {
    return this.#layouts.get(device);
  }

  holdingsOf(device: string): readonly Holding[] {
    const layout = this.layoutOf(device);
    return layout ? this.#index.add(device, layout) : [];
  }

  /** Where VRFs repeat an address, those in a VRF of the same name are meant. */
  holders(address: string, vrf: string | undefined): Holding[] {
    return this.#find(hostOf(address), vrf);
  }

  onSubnet(subnet: string, vrf: string | undefined): Holding[] {
    return this.#find(subnet, vrf);
  }

  /** Some holdings on each subnet that takes in this address or prefix, in any VRF. */
  covering(prefix: string): Holding[] {
    return [...this.#index.lengths[versionOf(prefix)]]
      .map((length) => subnetOf(`${hostOf(prefix)}/${length}`))
      .flatMap((subnet) => this.#find(subnet, ANY_VRF).slice(0, MOST_ON_A_LINK));
  }

  /** The one device that a neighbour's router id or host name stands for. */
  identify({ routerId, hostname }: Neighbor): string | undefined {
    const keys = [routerId && `id ${routerId}`, hostname && nameKey(hostname), routerId];
    for (const key of keys.flatMap((it) => it || [])) {
      const [device, another] = this.#index.devicesWith(key).filter((it) => this.layoutOf(it));
      if (device !== undefined && another === undefined) return device;
    }
    return undefined;
  }

  /** The port that an end runs on. None for a session over several hops. */
  portOf(device: string, end: Pick<End, 'name' | 'interface' | 'vrf'>): string | undefined {
    const isTowards = ({ port, subnet }: Holding): boolean =>
      port.vrf === end.vrf && isInside(end.name ?? '', subnet);
    return end.interface ?? this.holdingsOf(device).find(isTowards)?.port.name;
  }

  /** The ports of other devices at the far end of a port. */
  farPorts(device: string, port: string): { device: string; port: string }[] {
    const byAddress = this.holdingsOf(device)
      .filter((own) => own.port.name === port && !isLinkLocal(own.address))
      .flatMap((own) => {
        const all = this.onSubnet(own.subnet, own.port.vrf);
        if (all.length > MOST_ON_A_LINK) return [];
        // Where addresses repeat, as on each MLAG pair's peer link, the subnet names no one link.
        return new Set(all.map(({ address }) => address)).size === all.length ? all : [];
      })
      .filter((far) => far.device !== device)
      .map((far) => ({ device: far.device, port: far.port.name }));
    if (byAddress.length > 0) return byAddress;

    return this.#heardOn(device)
      .filter((near) => near.port === port)
      .flatMap(({ far }) =>
        this.#heardOn(far)
          .filter((back) => back.far === device)
          .map((back) => ({ device: far, port: back.port })),
      );
  }

  /** The ends of the same kind, on other devices, that face this one. */
  farEnds(device: string, end: End): DeviceEnd[] {
    const endsOn = (far: string, faces: (other: End) => boolean): DeviceEnd[] =>
      (this.layoutOf(far)?.ends ?? [])
        .filter((other) => other.kind === end.kind && faces(other))
        .map((other) => ({ device: far, end: other }));
    if (end.interface !== undefined) {
      return this.farPorts(device, end.interface).flatMap((far) =>
        endsOn(far.device, (other) => other.interface === far.port),
      );
    }
    const [peer, another] = this.holders(end.name ?? '', end.vrf);
    if (!peer || another || peer.device === device) return [];
    // Two devices can have several sessions, and each end names the other's address on its own link.
    const port = this.portOf(device, end);
    const own = this.holdingsOf(device).filter((it) => port === undefined || it.port.name === port);
    return endsOn(peer.device, ({ name = '' }) => own.some((it) => it.address === hostOf(name)));
  }

  /** The devices next to this one: first over sessions and links, then on its wider subnets. */
  neighbors(device: string): string[] {
    const peers = (this.layoutOf(device)?.ends ?? []).flatMap(({ kind, name = '', vrf }) =>
      kind === 'bgp' ? this.holders(name, vrf).map((peer) => peer.device) : [],
    );
    const sharing = this.holdingsOf(device)
      .filter(({ address }) => !isLinkLocal(address))
      .map(({ subnet, port }) => this.onSubnet(subnet, port.vrf))
      .toSorted((one, other) => one.length - other.length)
      .flatMap((holdings) => holdings.slice(0, MOST_ON_A_LINK).map((it) => it.device));
    const heard = this.#heardOn(device).map(({ far }) => far);
    return [...new Set([...peers, ...heard, ...sharing])].filter(
      (other) => other !== device && this.layoutOf(other),
    );
  }

  #heardOn(device: string): { port: string; far: string }[] {
    return (this.#heard.get(device) ?? []).flatMap((neighbor) => {
      const far = this.identify(neighbor);
      return far === undefined ? [] : { port: neighbor.interface, far };
    });
  }

  /** Kept, since every device of a fleet can be on one management subnet. */
  #find(addressOrSubnet: string, vrf: string | undefined): Holding[] {
    const key = `${addressOrSubnet} ${vrf}`;
    const known = this.#found.get(key);
    if (known) return known;
    const all = this.#index
      .devicesWith(addressOrSubnet)
      .flatMap((device) => this.holdingsOf(device))
      .filter(({ address, subnet }) => address === addressOrSubnet || subnet === addressOrSubnet);
    const same = all.filter(({ port }) => port.vrf === vrf);
    const found = same.length > 0 ? same : all;
    this.#found.set(key, found);
    return found;
  }
}

/** Such an address means something only on its own link or device. */
export function isLinkLocal(address: string): boolean {
  return /^(?:fe[89ab][\da-f]:|169\.254\.|127\.|::1$)/i.test(address);
}

function identitiesOf(device: string, { hostname, routerIds = [] }: Layout): string[] {
  return [nameKey(hostname ?? device), ...routerIds.map((id) => `id ${id}`)];
}

/** LLDP gives a name with its domain, and NX-OS adds its serial number. */
function nameKey(hostname: string): string {
  return `name ${hostname.replace(/[.(].*/, '').toLowerCase()}`;
}
