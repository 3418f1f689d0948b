import { z } from 'zod';
import { NetkeelError } from '../../../shared/errors.ts';
import type { Link } from '../../../transport/target.ts';
import type { Terminal } from '../../../transport/terminal/terminal.ts';
import { runningDaemons } from './vtysh.ts';

const byName = <T extends z.ZodType>(value: T): z.ZodRecord<z.ZodString, T> =>
  z.record(z.string(), value);

/** Every router has a loopback, so a reply with no interface is no answer. */
const Interfaces = byName(
  z.object({ status: z.string(), addresses: z.array(z.string()).default([]) }),
).refine((interfaces) => Object.keys(interfaces).length > 0);

/** By VRF, address family and peer. */
const BgpSummary = byName(
  byName(z.object({ peers: byName(z.object({ state: z.string() })).default({}) })),
);

/** By VRF and router id. Release 8 renamed `state` to `nbrState`. */
const OspfNeighbor = z
  .object({
    ifaceName: z.string(),
    nbrState: z.string().optional(),
    state: z.string().optional(),
  })
  .refine(({ nbrState, state }) => (nbrState ?? state) !== undefined);
const OspfNeighbors = byName(z.object({ neighbors: byName(z.array(OspfNeighbor)).default({}) }));

const SHOW_INTERFACES = 'show interface vrf all brief json';

export async function readHealth(vtysh: Terminal): Promise<string[]> {
  const daemons = await runningDaemons(vtysh);
  if (!daemons.includes('zebra')) {
    const message = `"show daemons" does not list zebra, so netkeel cannot tell what is up. See FRR's log.`;
    throw new NetkeelError('bad_reply', message);
  }
  const up = [
    ...(await links(vtysh)),
    ...(daemons.includes('bgpd') ? await bgpSessions(vtysh) : []),
    ...(daemons.includes('ospfd') ? await ospfAdjacencies(vtysh) : []),
  ];
  return [...new Set(up)];
}

/** Only a help to the lock-out guard, so a release that cannot tell is no reason to fail. */
export async function interfaceHolding(
  vtysh: Terminal,
  wanted: string,
): Promise<Link['deviceInterface']> {
  const interfaces = await show(vtysh, SHOW_INTERFACES, Interfaces).catch(() => ({}));
  for (const [name, { addresses }] of Object.entries<{ addresses: string[] }>(interfaces)) {
    const address = addresses.find((own) => own.startsWith(`${wanted}/`));
    if (address !== undefined) return { name, address };
  }
  return undefined;
}

async function links(vtysh: Terminal): Promise<string[]> {
  const interfaces = await show(vtysh, SHOW_INTERFACES, Interfaces);
  return Object.entries(interfaces).flatMap(([name, { status }]) =>
    status === 'up' ? `link ${name}` : [],
  );
}

async function bgpSessions(vtysh: Terminal): Promise<string[]> {
  const vrfs = await show(vtysh, 'show bgp vrf all summary json', BgpSummary);
  return Object.entries(vrfs).flatMap(([vrf, families]) =>
    Object.values(families)
      .flatMap(({ peers }) => Object.entries(peers))
      .filter(([, { state }]) => state === 'Established')
      .map(([peer]) => (vrf === 'default' ? `bgp ${peer}` : `bgp ${peer} vrf ${vrf}`)),
  );
}

async function ospfAdjacencies(vtysh: Terminal): Promise<string[]> {
  const vrfs = await show(vtysh, 'show ip ospf vrf all neighbor json', OspfNeighbors);
  return Object.values(vrfs)
    .flatMap(({ neighbors }) => Object.values(neighbors).flat())
    .filter(({ nbrState, state }) => (nbrState ?? state)?.startsWith('Full'))
    .map(({ ifaceName }) => `ospf ${ifaceName.replace(/:[\d.]+$/, '')}`);
}

async function show<T>(vtysh: Terminal, command: string, schema: z.ZodType<T>): Promise<T> {
  const reply = await vtysh.attempt(command);
  try {
    if (reply.kind === 'rejected') throw new Error(reply.reason);
    // A daemon with nothing configured may print nothing at all.
    return schema.parse(JSON.parse(reply.output.trim() || '{}'));
  } catch (cause) {
    const message = `"${command}" did not give the JSON that netkeel knows. Try it by hand.`;
    throw new NetkeelError('bad_reply', message, { cause });
  }
}
