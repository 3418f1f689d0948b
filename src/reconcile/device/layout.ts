import type { DeclaredService } from '../../platforms/health.ts';
import type { Topology, TopologyInterface } from '../../platforms/topology.ts';
import { describeService } from './health.ts';

/** What other devices' changes need to know of a configuration: its addresses and its sessions. */
export interface Layout extends Pick<Topology, 'hostname' | 'routerIds' | 'notForwarded'> {
  /** Those that have an address, or that a plan turns on or off. */
  readonly ports: readonly Port[];
  /** Its sessions and bundle members. A link is listed only where a plan changes it. */
  readonly ends: readonly End[];
}

export type Port = Pick<TopologyInterface, 'name' | 'enabled' | 'addresses' | 'vrf'>;

/** One end of a link or a session. Its terms stay behind, since they can hold a password. */
export interface End extends Omit<DeclaredService, 'terms'> {
  /** What a plan does to it: `new` also covers turning it on, and `terms` what both ends must agree on. */
  readonly change?: 'new' | 'terms' | 'shut' | undefined;
  /** The peer of a session on the same terms, which the plan removes. */
  readonly replaces?: string | undefined;
}

export function layoutOf(topology: Topology): Layout {
  const ends = topology.services.filter(({ kind }) => kind !== 'link');
  return withEnds(topology, ends.map(withoutTerms));
}

/** The layout after a plan. An end that the plan removes is listed as shut. */
export function plannedLayout(before: Topology, after: Topology): Layout {
  const [old, kept] = [enabledIn(before), enabledIn(after)];
  const gone = [...old].filter(([key]) => !kept.has(key)).map(([, service]) => service);

  const ends = [...kept].map(([key, service]): End => {
    const was = old.get(key);
    if (was) {
      return {
        ...withoutTerms(service),
        change: was.terms === service.terms ? undefined : 'terms',
      };
    }
    const twin = gone.find(({ kind, terms }) => kind === 'bgp' && terms && terms === service.terms);
    return { ...withoutTerms(service), change: 'new', replaces: twin?.name };
  });
  const shut = gone.map((service): End => ({
    ...withoutTerms(service),
    enabled: false,
    change: 'shut',
  }));
  return withEnds(after, [
    ...ends.filter(({ kind, change }) => kind !== 'link' || change),
    ...shut,
  ]);
}

/** Whether a planned layout has an end without an address, so that only the device can say whom it faces. */
export function hasBareEnd(planned: Layout | undefined): boolean {
  const hasAddress = (port: string): boolean =>
    planned?.ports.some(
      ({ name, addresses }) => name === port && addresses.some((it) => !/\/32$|^fe80:/i.test(it)),
    ) ?? false;
  return planned?.ends.some((end) => end.interface && !hasAddress(end.interface)) ?? false;
}

function withEnds(topology: Topology, ends: readonly End[]): Layout {
  const { interfaces, hostname, routerIds, notForwarded } = topology;
  const links = new Set(ends.flatMap((end) => (end.kind === 'link' ? end.name : [])));
  const ports = interfaces
    .filter(({ name, addresses }) => addresses.length > 0 || links.has(name))
    .map(({ name, enabled, addresses, vrf }) => ({ name, enabled, addresses, vrf }));
  return { ports, ends, hostname, routerIds, notForwarded };
}

function enabledIn({ services }: Topology): Map<string, DeclaredService> {
  return new Map(services.filter(({ enabled }) => enabled).map((it) => [describeService(it), it]));
}

function withoutTerms({ terms: _terms, ...end }: DeclaredService): End {
  return end;
}
