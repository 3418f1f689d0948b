import { z } from 'zod';
import { hostOf, parseAddress } from '../../../shared/addresses.ts';
import { NetkeelError } from '../../../shared/errors.ts';
import type { Link } from '../../../transport/target.ts';
import type { Terminal } from '../../../transport/terminal/terminal.ts';
import type { ServiceState } from '../../health.ts';
import { byName, parseJson, show, textShown, tryShow } from './show.ts';
import { runningDaemons } from './vtysh.ts';

type Reader = (vtysh: Terminal) => Promise<ServiceState[]>;

const READERS: Readonly<Record<string, Reader>> = {
  zebra: links,
  bgpd: bgpSessions,
  ospfd: ospfNeighbors,
  ospf6d: ospfv3Neighbors,
  isisd: isisNeighbors,
  bfdd: bfdSessions,
  vrrpd: vrrpGroups,
};

export async function readHealth(vtysh: Terminal): Promise<ServiceState[]> {
  const daemons = await runningDaemons(vtysh);
  if (!daemons.includes('zebra')) {
    const message = `"show daemons" does not list zebra, so netkeel cannot tell what is up. See FRR's log.`;
    throw new NetkeelError('bad_reply', message);
  }
  // One neighbour can be listed twice, as for both levels of IS-IS.
  const services = new Map<string, ServiceState>();
  for (const [daemon, read] of Object.entries(READERS)) {
    for (const service of daemons.includes(daemon) ? await read(vtysh) : []) {
      const key = [service.kind, service.name, service.interface, service.vrf].join();
      if (services.get(key)?.state !== 'up') services.set(key, service);
    }
  }
  return [...services.values()];
}

function vrfNamed(name: string): string | undefined {
  return name === 'default' ? undefined : name;
}

function stateOf(isUp: boolean, isShut = false): ServiceState['state'] {
  if (isUp) return 'up';
  return isShut ? 'down' : 'coming';
}

const Addresses = byName(z.object({ addresses: z.array(z.string()).default([]) }));

/** Only a help to the lock-out guard, so a release that cannot tell is no reason to fail. */
export async function interfaceHolding(
  vtysh: Terminal,
  wanted: string,
): Promise<Link['deviceInterface']> {
  const interfaces = await tryShow(vtysh, 'show interface vrf all brief json', Addresses);
  for (const [name, { addresses }] of Object.entries(interfaces ?? {})) {
    const address = addresses.find((own) => own.startsWith(`${wanted}/`));
    if (address !== undefined) return { name, address };
  }
  return undefined;
}

/** Every router has a loopback, so a reply with no interface is no answer. */
const Interfaces = byName(
  z.object({ administrativeStatus: z.string(), operationalStatus: z.string().default('up') }),
).refine((interfaces) => Object.keys(interfaces).length > 0);

async function links(vtysh: Terminal): Promise<ServiceState[]> {
  const interfaces = await show(vtysh, 'show interface vrf all json', Interfaces);
  return Object.entries(interfaces).map(([name, port]) => {
    const isShut = port.administrativeStatus !== 'up';
    const state = stateOf(!isShut && port.operationalStatus === 'up', isShut);
    return { kind: 'link', name, interface: name, state };
  });
}

/** By VRF, address family and peer. */
const BgpPeer = z.object({ state: z.string(), pfxRcd: z.number().default(0) });
const BgpSummary = byName(byName(z.object({ peers: byName(BgpPeer).default({}) })));
const BgpFailure = z.object({ lastNotificationReason: z.string().default('') });
const BgpFailures = byName(byName(z.object({ peers: byName(BgpFailure).default({}) })));

/** FRR goes on trying after these, but the answer stays the same until someone acts. */
const REFUSED = /Bad Peer AS|Maximum Number of Prefixes|Administrative(?:ly)? Shutdown/;

async function bgpSessions(vtysh: Terminal): Promise<ServiceState[]> {
  const vrfs = await show(vtysh, 'show bgp vrf all summary json', BgpSummary);
  const failures = await tryShow(vtysh, 'show bgp vrf all summary failed json', BgpFailures);
  return Object.entries(vrfs).flatMap(([vrf, families]) => {
    const sessions = new Map<string, ServiceState>();
    for (const [family, { peers }] of Object.entries(families)) {
      for (const [peer, { state, pfxRcd }] of Object.entries(peers)) {
        const reason = failures?.[vrf]?.[family]?.peers[peer]?.lastNotificationReason ?? '';
        const isRefused = /\((?:Admin|PfxCt)\)/.test(state) || REFUSED.test(reason);
        sessions.set(peer, {
          kind: 'bgp',
          name: hostOf(peer),
          interface: parseAddress(peer) ? undefined : peer,
          vrf: vrfNamed(vrf),
          state: stateOf(state === 'Established', isRefused),
          prefixes: pfxRcd + (sessions.get(peer)?.prefixes ?? 0),
        });
      }
    }
    return [...sessions.values()];
  });
}

interface Adjacency {
  readonly name: string;
  readonly interface: string;
  readonly vrf?: string | undefined;
  readonly state: string;
}

/** On a shared segment, routers are fully adjacent only with the designated ones. */
function adjacencies(kind: 'ospf' | 'ospfv3', all: readonly Adjacency[]): ServiceState[] {
  const isFull = ({ state }: Adjacency): boolean => state.startsWith('Full');
  const elected = new Set(all.filter(isFull).map((it) => it.interface));
  return all.map((it) => {
    const isBystander = /^(?:2-Way|Twoway)/.test(it.state) && elected.has(it.interface);
    return { ...it, kind, state: stateOf(isFull(it) || isBystander) };
  });
}

/** By VRF and router id. Release 8 renamed `state` to `nbrState`. */
const OspfNeighbor = z
  .object({ ifaceName: z.string(), nbrState: z.string().optional(), state: z.string().optional() })
  .refine(({ nbrState, state }) => (nbrState ?? state) !== undefined);
const OspfNeighbors = byName(z.object({ neighbors: byName(z.array(OspfNeighbor)).default({}) }));

async function ospfNeighbors(vtysh: Terminal): Promise<ServiceState[]> {
  const vrfs = await show(vtysh, 'show ip ospf vrf all neighbor json', OspfNeighbors);
  const all = Object.entries(vrfs).flatMap(([vrf, { neighbors }]) =>
    Object.entries(neighbors).flatMap(([name, heard]) =>
      heard.map(({ ifaceName, nbrState, state = '' }) => ({
        name,
        interface: ifaceName.replace(/:[\d.]+$/, ''),
        vrf: vrfNamed(vrf),
        state: nbrState ?? state,
      })),
    ),
  );
  return adjacencies('ospf', all);
}

const Ospfv3Neighbors = z.object({
  neighbors: z.array(
    z.object({ neighborId: z.string(), interfaceName: z.string(), state: z.string() }),
  ),
});

async function ospfv3Neighbors(vtysh: Terminal): Promise<ServiceState[]> {
  const output = (await textShown(vtysh, 'show ipv6 ospf6 vrf all neighbor json')) ?? '';
  // Each VRF prints a document of its own, without its name.
  const all = output
    .split(/^(?=\{)/m)
    .flatMap((document) => parseJson(document, Ospfv3Neighbors)?.neighbors ?? [])
    .map((it) => ({ name: it.neighborId, interface: it.interfaceName, state: it.state }));
  return adjacencies('ospfv3', all);
}

/** The JSON of release 8 has room for only one neighbour an interface. */
async function isisNeighbors(vtysh: Terminal): Promise<ServiceState[]> {
  const output = (await textShown(vtysh, 'show isis vrf all neighbor')) ?? '';
  return [...output.matchAll(/^ +(\S+) +(\S+) +[123] +([A-Z]\w+) /gm)].map(
    ([, name = '', port, state]) => ({
      kind: 'isis',
      name,
      interface: port,
      state: stateOf(state === 'Up'),
    }),
  );
}

const BfdPeers = z.array(
  z.object({
    peer: z.string(),
    interface: z.string().optional(),
    vrf: z.string().default('default'),
    status: z.string(),
  }),
);

async function bfdSessions(vtysh: Terminal): Promise<ServiceState[]> {
  const peers = (await tryShow(vtysh, 'show bfd peers json', BfdPeers)) ?? [];
  return peers.map(({ peer, interface: port, vrf, status }) => ({
    kind: 'bfd',
    name: hostOf(peer),
    interface: port,
    vrf: vrfNamed(vrf),
    state: stateOf(status === 'up', status === 'shutdown'),
  }));
}

const VrrpFamily = z.object({ status: z.string() });
const VrrpGroups = z.array(
  z.object({
    vrid: z.number(),
    interface: z.string(),
    shutdown: z.boolean(),
    v4: VrrpFamily,
    v6: VrrpFamily,
  }),
);

async function vrrpGroups(vtysh: Terminal): Promise<ServiceState[]> {
  const groups = (await tryShow(vtysh, 'show vrrp json', VrrpGroups)) ?? [];
  return groups.map(({ vrid, interface: port, shutdown, v4, v6 }) => {
    const takesPart = [v4, v6].some(({ status }) => status === 'Master' || status === 'Backup');
    return { kind: 'fhrp', name: `${vrid}`, interface: port, state: stateOf(takesPart, shutdown) };
  });
}
