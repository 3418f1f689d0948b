import { isInside } from '../../shared/addresses.ts';
import type { Observation, Questions } from '../device/work.ts';
import { isLinkLocal } from './map.ts';
import { BUDGET, type Path } from './paths.ts';
import { type Table, type Terrain, trace } from './trace.ts';
import { prefixesOf, type Sighting } from './verdict.ts';

/** Puts questions to a device. Undefined if it did not answer. */
export type Ask = (device: string, questions: Questions) => Promise<Observation | undefined>;

/** Pings go out a few at a time, so that a dead path is known before all of them have timed out. */
const PINGS_AT_ONCE = 6;

/** Reads the routing tables along some paths, hop by hop, within the budget. */
export async function surveyRoutes(
  paths: readonly Path[],
  maps: Omit<Terrain, 'table'>,
  ask: Ask,
): Promise<Sighting> {
  const subnets = [...new Set(paths.map(({ subnet }) => subnet))];
  const tables = new Map<string, Table | undefined>();
  const wanted = new Map<string, { device: string; vrf: string | undefined }>();
  const routed = new Map(subnets.map((subnet) => [subnet, new Set<string>()]));
  const table: Terrain['table'] = (device, vrf) => {
    const key = `${device} ${vrf}`;
    if (!tables.has(key)) wanted.set(key, { device, vrf });
    return tables.get(key);
  };
  const onLink = new Map<string, boolean | undefined>();
  const sighting: Sighting = {
    terrain: { ...maps, table },
    routed,
    pings: new Map(),
    onLink: (device, { target }) => onLink.get(`${device} ${target?.address}`),
  };
  const endings = (path: Path): ReturnType<typeof trace> =>
    prefixesOf(path, sighting).flatMap((prefix) => trace(path, prefix, sighting.terrain));

  for (;;) {
    wanted.clear();
    for (const path of paths) endings(path);
    const next = [...wanted].slice(0, BUDGET.tables - tables.size);
    if (next.length === 0) break;
    await Promise.all(
      next.map(async ([key, { device, vrf }]) => {
        const read = await readTable(device, vrf, subnets, ask);
        tables.set(key, read);
        for (const [subnet, routes] of read?.routes ?? []) {
          const inside = routes?.filter(({ prefix }) => isInside(prefix, subnet)) ?? [];
          for (const { prefix } of inside) routed.get(subnet)?.add(prefix);
        }
      }),
    );
  }

  // A device may join a LAN, or take its subnet by mistake. Only a packet can tell which.
  for (const path of paths) {
    const { target, vrf } = path;
    const strays = endings(path).filter(
      (it) => it.kind === 'stray' && maps.changed.includes(it.device),
    );
    for (const { device } of target ? strays : []) {
      const to = target?.address ?? '';
      const isOwn = maps.now.holdingsOf(device).some(({ address }) => address === to);
      if (onLink.has(`${device} ${to}`) || isOwn || onLink.size >= BUDGET.changed) continue;
      const [answers] = (await ask(device, { pings: [{ to, vrf }] }))?.pings ?? [];
      onLink.set(`${device} ${to}`, answers ?? undefined);
    }
  }
  return sighting;
}

/** With `stopsAtLoss`, a witness sends no more once one of its pings is lost. */
export async function surveyPings(
  paths: readonly Path[],
  ask: Ask,
  { stopsAtLoss }: { stopsAtLoss: boolean },
): Promise<Map<Path, boolean | null>> {
  const replies = new Map<Path, boolean | null>();
  const witnesses = new Set(paths.map(({ witness }) => witness));
  await Promise.all(
    [...witnesses].map(async (witness) => {
      const own = paths.filter((path) => path.witness === witness && path.source);
      while (own.length > 0) {
        const batch = own.splice(0, stopsAtLoss ? PINGS_AT_ONCE : own.length);
        const pings = batch.map(({ target, source, vrf }) => ({
          to: target?.address ?? '',
          from: source,
          vrf,
        }));
        const answers = (await ask(witness, { pings }))?.pings;
        for (const [at, path] of batch.entries()) replies.set(path, answers?.[at] ?? null);
        if (!answers || answers.includes(false)) return;
      }
    }),
  );
  return replies;
}

async function readTable(
  device: string,
  vrf: string | undefined,
  subnets: readonly string[],
  ask: Ask,
): Promise<Table | undefined> {
  const answer = await ask(device, { routes: subnets.map((prefix) => ({ prefix, vrf })) });
  if (!answer) return undefined;
  const hops = answer.routes.flatMap((routes) => routes ?? []).flatMap((route) => route.hops);
  const isUnnumbered = hops.some(
    ({ kind, address }) => kind === 'gateway' && (!address || isLinkLocal(address)),
  );
  const heard = isUnnumbered ? await ask(device, { neighbors: true }) : undefined;
  return {
    routes: new Map(subnets.map((subnet, at) => [subnet, answer.routes[at] ?? null])),
    neighbors: heard?.neighbors ?? [],
  };
}
