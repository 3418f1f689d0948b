import { z } from 'zod';
import type { Cli } from '../../cisco/session/cli.ts';
import { bgpSession } from '../../cisco/session/health.ts';

const byName = <T>(value: z.ZodType<T>): z.ZodType<Record<string, T>> =>
  z.record(z.string(), value);

const Interfaces = z.object({
  interfaceDescriptions: z.record(z.string(), z.object({ lineProtocolStatus: z.string() })),
});

const BgpSummary = z.object({
  vrfs: byName(z.object({ peers: byName(z.object({ peerState: z.string() })).default({}) })),
});

const OspfNeighbor = z.object({ interfaceName: z.string(), adjacencyState: z.string() });
const OspfInstance = z.object({ ospfNeighborEntries: z.array(OspfNeighbor).default([]) });
const OspfNeighbors = z.object({
  vrfs: byName(z.object({ instList: byName(OspfInstance).default({}) })),
});

const BGP_SUMMARIES = [
  'show ip bgp summary vrf all',
  'show ipv6 bgp summary vrf all',
  'show bgp evpn summary',
];

export async function health(cli: Cli): Promise<string[]> {
  const up = await links(cli);
  for (const command of BGP_SUMMARIES) up.push(...(await bgpSessions(cli, command)));
  return [...up, ...(await ospfAdjacencies(cli))];
}

async function links(cli: Cli): Promise<string[]> {
  const { interfaceDescriptions } = await cli.showJson('show interfaces description', Interfaces);
  return Object.entries(interfaceDescriptions)
    .filter(([, { lineProtocolStatus }]) => lineProtocolStatus === 'up')
    .map(([name]) => `link ${name}`);
}

async function bgpSessions(cli: Cli, command: string): Promise<string[]> {
  const summary = await cli.showFeatureJson(command, BgpSummary);
  return Object.entries(summary?.vrfs ?? {}).flatMap(([vrf, { peers }]) =>
    Object.entries(peers)
      .filter(([, { peerState }]) => peerState === 'Established')
      .map(([peer]) => bgpSession(peer, vrf)),
  );
}

async function ospfAdjacencies(cli: Cli): Promise<string[]> {
  const neighbors = await cli.showFeatureJson('show ip ospf neighbor vrf all', OspfNeighbors);
  return Object.values(neighbors?.vrfs ?? {})
    .flatMap(({ instList }) => Object.values(instList))
    .flatMap(({ ospfNeighborEntries }) => ospfNeighborEntries)
    .filter(({ adjacencyState }) => adjacencyState.toLowerCase() === 'full')
    .map(({ interfaceName }) => `ospf ${interfaceName}`);
}
