import type { DeclaredService, Service, ServiceState } from '../../platforms/health.ts';
import type { Topology } from '../../platforms/topology.ts';
import { isInside } from '../../shared/addresses.ts';
import { type Clock, sleep } from '../../shared/clock.ts';

/** Any services of a kind, or those with this name or on this interface. */
export type ServicePattern = Pick<DeclaredService, 'kind' | 'name' | 'interface' | 'vrf'>;

/** What the plans of other devices mean for this one's health. */
export interface FarEnds {
  /** Their far end is being shut or removed. */
  readonly excused: readonly ServicePattern[];
  /** They are new, and their far end is there. */
  readonly required: readonly ServicePattern[];
  /** They get new terms and their far end does not, so they may well never come back. */
  readonly oneSided?: readonly ServicePattern[] | undefined;
}

type Wiring = Pick<Topology, 'services' | 'interfaces'>;

/** What has to be up after a change: what was, less what is meant to go, and what is meant to come. */
export function expectedAfter(
  wasUp: readonly Service[],
  before: Wiring,
  after: Wiring,
  { excused, required }: FarEnds = { excused: [], required: [] },
): ServicePattern[] {
  const isMeantToGo = (service: Service): boolean => {
    const declared = after.services.filter((it) => matches(it, service));
    if (excused.some((it) => matches(it, service))) return true;
    if (declared.length > 0) return !declared.some(({ enabled }) => enabled);
    return before.services.some((it) => it.enabled && matches(it, service));
  };
  const hasLostPort = (service: Service): boolean => {
    const name = service.interface ?? portTowards(service, before);
    return name !== undefined && isMeantToGo({ kind: 'link', name, interface: name });
  };
  // BFD serves many protocols. Where none that is known asks for it, a change may mean to end it.
  const isExplained = (service: Service): boolean =>
    service.kind !== 'bfd' || before.services.some((it) => matches(it, service));
  const kept = wasUp.filter((it) => isExplained(it) && !isMeantToGo(it) && !hasLostPort(it));
  return [...kept, ...required.filter((it) => !kept.some((service) => matches(it, service)))];
}

export function upIn(states: readonly ServiceState[]): Service[] {
  return states.flatMap(({ state, prefixes: _count, ...service }) =>
    state === 'up' ? service : [],
  );
}

/** A neighbour may come back under another id, so any that is new on its interface stands in for it. */
export function missingFrom(
  states: readonly ServiceState[],
  expected: readonly ServicePattern[],
): ServicePattern[] {
  const spare = new Map(upIn(states).map((service) => [describeService(service), service]));
  return expected
    .filter((service) => !spare.delete(describeService(service)))
    .filter(({ kind, interface: port }) => {
      if (port === undefined) return true;
      const [key] = [...spare].find(([, it]) => it.kind === kind && it.interface === port) ?? [];
      return key === undefined || !spare.delete(key);
    });
}

/** A service that is not listed at all may yet be heard from. */
export function isOnItsWay(service: ServicePattern, states: readonly ServiceState[]): boolean {
  const known = states.filter((state) => matches(service, state));
  return known.length === 0 || known.some(({ state }) => state === 'coming');
}

export function matches(pattern: ServicePattern, service: ServicePattern): boolean {
  if (pattern.kind !== service.kind) return false;
  if (pattern.name !== undefined && pattern.name !== service.name) return false;
  return pattern.interface === undefined
    ? pattern.vrf === service.vrf
    : pattern.interface === service.interface;
}

export function describeService({ kind, name, interface: port, vrf }: ServicePattern): string {
  const words = [kind, name ?? []].flat();
  if (port === undefined) return [...words, ...(vrf === undefined ? [] : ['vrf', vrf])].join(' ');
  return (port === name ? words : [...words, 'on', port]).join(' ');
}

/** The interface on whose subnet a session's peer is. */
export function portTowards(
  { name = '', vrf }: ServicePattern,
  { interfaces }: { interfaces: readonly Pick<Wiring['interfaces'][number], PortKeys>[] },
): string | undefined {
  return interfaces.find(
    (port) => port.vrf === vrf && port.addresses.some((own) => isInside(name, own)),
  )?.name;
}

type PortKeys = 'name' | 'addresses' | 'vrf';

/** What one look at a device, or at the network, found. */
export interface Look {
  readonly problems: readonly string[];
  /** Something is on its way up, or routes are still moving, so the next look may differ. */
  readonly isUnsettled: boolean;
}

export interface Waiting {
  readonly clock: Clock;
  /** In milliseconds, like the rest. */
  readonly timeLeft: () => number;
  readonly interval: number;
  readonly stopping?: AbortSignal | undefined;
}

/** How long problems must last while nothing moves, before the rest of the time is given up. */
const CONCLUSIVE = 4000;

/** One look decides nothing: looks until all is well, the time is up or nothing more will come. */
export async function awaitHealthy<Seen extends Look>(
  look: () => Promise<Seen>,
  { clock, timeLeft, interval, stopping }: Waiting,
): Promise<Seen & { hasWaited: boolean }> {
  let settledAt = clock.elapsed();
  for (let hasWaited = false; ; hasWaited = true) {
    const seen = await look();
    if (seen.isUnsettled) settledAt = clock.elapsed();
    const isWell = seen.problems.length === 0 && !seen.isUnsettled;
    const isHopeless = hasWaited && clock.elapsed() - settledAt >= CONCLUSIVE;
    if (isWell || isHopeless || timeLeft() <= 0 || stopping?.aborted) return { ...seen, hasWaited };
    await sleep(clock, Math.min(interval, timeLeft()), stopping);
  }
}

export function lookAtHealth(
  states: readonly ServiceState[],
  expected: readonly ServicePattern[],
): Look {
  const missing = missingFrom(states, expected);
  return {
    problems: missing.map(describeService),
    isUnsettled: missing.some((service) => isOnItsWay(service, states)),
  };
}
