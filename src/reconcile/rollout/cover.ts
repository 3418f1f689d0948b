import pLimit from 'p-limit';
import type { Device, Probe } from '../../intent/inventory.ts';
import { devicesMatching } from '../../intent/select.ts';
import type { DeviceRead } from '../device/work.ts';
import { unexpected } from '../fleet/check.ts';
import type { Context } from '../fleet/context.ts';
import type { Means } from '../network/examiner.ts';
import type { Maps } from '../network/far-ends.ts';
import { BUDGET, type Scope, scopeOf, spread } from '../network/paths.ts';
import type { ProbeRun } from '../network/probes.ts';

const NO_SCOPE: Scope = { witnesses: [], paths: [], logins: [] };

export interface Member {
  readonly device: Device;
  readonly read: DeviceRead;
}

/** What the network will be asked about one step. */
export interface Cover {
  readonly scope: Scope;
  readonly probes: readonly ProbeRun[];
}

export function coverOf(
  { fleet }: Context,
  members: readonly Member[],
  maps: () => Pick<Maps, 'live' | 'meant'>,
): Cover {
  const { policy } = fleet.inventory;
  const changed = members.map(({ device }) => device.name);
  const hasPaths = policy.rollout.paths !== 'off' && members.some(({ read }) => read.planned);
  const diff = members.map(({ read }) => read.diff).join('');
  const scope = hasPaths
    ? scopeOf({ changed, diff, maps: maps(), ...fleet.wiring.roles })
    : NO_SCOPE;

  const nearby = [...changed, ...scope.witnesses];
  const probes = probeRuns(fleet, policy.probes, (sources) => {
    const near = nearby.filter((name) => sources.includes(name));
    return [...new Set([...near, ...spread(sources, BUDGET.changed)])].slice(0, BUDGET.changed);
  });
  return { scope, probes };
}

export function isEmpty({ scope, probes }: Cover): boolean {
  return scope.paths.length + scope.logins.length + probes.length === 0;
}

/** Each probe once for each device that `pick` takes of those it names. */
export function probeRuns(
  fleet: Context['fleet'],
  probes: readonly Probe[],
  pick: (sources: readonly string[]) => readonly string[],
): ProbeRun[] {
  return probes.flatMap((probe): ProbeRun[] => {
    if ('prometheus' in probe) return [{ probe }];
    return pick(sourcesOf(fleet.inventory, probe)).map((from) => ({ probe, from }));
  });
}

/** Kept, since each step of a long rollout asks again. */
const sources = new WeakMap<object, Map<string, string[]>>();

function sourcesOf(inventory: Context['fleet']['inventory'], { from }: { from: string }): string[] {
  const known = sources.get(inventory) ?? new Map<string, string[]>();
  const names =
    known.get(from) ??
    devicesMatching(inventory.devices.values(), from).flatMap(({ name, mode }) =>
      mode === 'off' ? [] : name,
    );
  sources.set(inventory, known.set(from, names));
  return names;
}

/** Steps that run side by side often ask a witness the same thing at once, and share its answer. */
export function meansOf(context: Context): Means {
  const { fleet, work, clock, prometheus, mostWrites = Infinity } = context;
  const withinCap = pLimit(mostWrites);
  const asked = new Map<string, ReturnType<Means['observe']>>();
  const observe: Means['observe'] = (name, questions, isUrgent) => {
    const key = JSON.stringify([name, questions]);
    const device = fleet.device(name);
    if (!device) return Promise.resolve(undefined);
    const answer =
      asked.get(key) ??
      withinCap(() => work.observe({ ...fleet.jobFor(device), questions, isUrgent }))
        .catch(unexpected)
        .then((seen) => (seen.status === 'reached' ? seen : undefined))
        .finally(() => asked.delete(key));
    asked.set(key, answer);
    return answer;
  };
  return { observe, clock, prometheus, isWitness: fleet.wiring.roles.isWitness };
}
