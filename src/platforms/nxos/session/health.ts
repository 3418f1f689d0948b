import { z } from 'zod';
import type { Cli } from '../../cisco/session/cli.ts';
import { bgpSession } from '../../cisco/session/health.ts';
import { interfaceNames } from '../../text/interface-names.ts';

const fullName = interfaceNames(['Ethernet', 'port-channel', 'Vlan', 'loopback', 'Tunnel', 'mgmt']);

/** `TABLE_name.ROW_name`, which is one object, a list of several, or missing for none. */
function rows<T>(name: string, row: z.ZodType<T>): z.ZodType<T[]> {
  const object = z.record(z.string(), z.unknown());
  const table = z.union([object, z.array(object)]).default([]);
  return object
    .transform((parent) => parent[`TABLE_${name}`])
    .pipe(table)
    .transform((tables): unknown => [tables].flat().flatMap((one) => one[`ROW_${name}`] ?? []))
    .pipe(z.array(row));
}

/** A whole reply, which must have one of the members that it is known by. */
function reply<T>(members: readonly string[], content: z.ZodType<T>): z.ZodType<T> {
  const isKnown = (json: unknown): boolean =>
    typeof json === 'object' && json !== null && members.some((name) => name in json);
  return z.unknown().refine(isKnown).pipe(content);
}

const Interfaces = rows(
  'interface',
  z.object({
    interface: z.string(),
    state: z.string().optional(),
    // In the brief form this is a VLAN interface's working state, whatever its name says.
    svi_admin_state: z.string().optional(),
  }),
);

const Vrfs = rows('vrf', z.looseObject({ 'vrf-name-out': z.string() }));
const Peers = rows('neighbor', z.object({ 'neighbor-id': z.string(), state: z.string() }));
const OspfNeighbors = rows('ctx', rows('nbr', z.object({ intf: z.string(), state: z.string() })));

const BgpSessions = Vrfs.transform((vrfs) =>
  vrfs.flatMap((vrf) =>
    Peers.parse(vrf)
      .filter(({ state }) => state === 'Established')
      .map((peer) => bgpSession(peer['neighbor-id'], vrf['vrf-name-out'])),
  ),
);

export async function health(cli: Cli): Promise<string[]> {
  const interfaces = await cli.showJson(
    'show interface brief',
    reply(['TABLE_interface'], Interfaces),
  );
  const sessions = await cli.showFeatureJson(
    'show bgp sessions vrf all',
    reply(['TABLE_vrf', 'totalpeers', 'localas'], BgpSessions),
  );
  const neighbors = await cli.showFeatureJson(
    'show ip ospf neighbors vrf all',
    reply(['TABLE_ctx'], OspfNeighbors),
  );
  return [
    ...interfaces
      .filter(({ state, svi_admin_state }) => (state ?? svi_admin_state) === 'up')
      .map((row) => `link ${row.interface}`),
    ...(sessions ?? []),
    ...(neighbors ?? [])
      .flat()
      .filter(({ state }) => state === 'FULL')
      .map(({ intf }) => `ospf ${fullName([intf], 0)?.[0] ?? intf}`),
  ];
}
