import { z } from 'zod';
import { addressOutside, lengthOf, subnetOf, versionOf } from '../../../shared/addresses.ts';
import type { Terminal } from '../../../transport/terminal/terminal.ts';
import type { NextHop, Route, RouteQuery } from '../../witness.ts';
import { byName, tryShow } from './show.ts';

const Hop = z.object({
  ip: z.string().optional(),
  interfaceName: z.string().optional(),
  active: z.boolean().optional(),
  recursive: z.boolean().optional(),
  duplicate: z.boolean().optional(),
  unreachable: z.boolean().optional(),
  labels: z.array(z.number()).default([]),
  rmac: z.string().optional(),
  seg6: z.unknown().optional(),
});

/** By prefix, what each protocol offers. A recursive hop is followed by what it resolves to. */
const Table = byName(
  z.array(z.object({ selected: z.boolean().optional(), nexthops: z.array(Hop).default([]) })),
);

const IMPLICIT_NULL = 3;

export async function lookUp(
  vtysh: Terminal,
  { prefix, vrf }: RouteQuery,
): Promise<Route[] | undefined> {
  if (!/^[\da-f:.]+\/\d+$/i.test(prefix) || !/^[\w.-]*$/.test(vrf ?? '')) return undefined;
  const table = `show ${versionOf(prefix) === 6 ? 'ipv6' : 'ip'} route${vrf ? ` vrf ${vrf}` : ''}`;
  const ask = async (what: string): Promise<Route[] | undefined> => {
    const shown = await tryShow(vtysh, `${table} ${what} json`, Table);
    return shown && routesIn(shown);
  };
  if (lengthOf(prefix) === 0) return await ask(prefix);

  const inside = await ask(`${prefix} longer-prefixes`);
  if (!inside) return undefined;
  // FRR finds a covering route only for an address.
  const uncovered = addressOutside(
    prefix,
    inside.map((route) => route.prefix),
  );
  const covering = uncovered === undefined ? [] : await ask(uncovered);
  return covering && [...inside, ...covering];
}

function routesIn(table: z.infer<typeof Table>): Route[] {
  return Object.entries(table).flatMap(([prefix, offers]) => {
    const hops = (offers.find(({ selected }) => selected)?.nexthops ?? [])
      .filter(({ active, recursive, duplicate }) => active && !recursive && !duplicate)
      .map((hop) => ({ kind: kindOf(hop), address: hop.ip, interface: hop.interfaceName }));
    return hops.length === 0 ? [] : { prefix: subnetOf(prefix), hops };
  });
}

function kindOf({ ip, unreachable, labels, rmac, seg6 }: z.infer<typeof Hop>): NextHop['kind'] {
  if (unreachable) return 'discard';
  if (rmac || seg6 || labels.some((label) => label !== IMPLICIT_NULL)) return 'tunnel';
  return ip === undefined ? 'connected' : 'gateway';
}
