import type { FarEnds, ServicePattern } from '../device/health.ts';
import type { End, Layout } from '../device/layout.ts';
import type { DeviceEnd, NetworkMap } from './map.ts';

/** The sessions that netkeel can see from both ends, and so can ask to come up. */
const ROUTING: ReadonlySet<End['kind']> = new Set(['bgp', 'ospf', 'ospfv3', 'isis']);

/** The network at three moments. */
export interface Maps {
  /** Before a step. */
  readonly live: NetworkMap;
  /** With that step in place. */
  readonly next: NetworkMap;
  /** Once its whole rollout is done. */
  readonly meant: NetworkMap;
}

/** What the other devices' configurations and plans mean for one device's health. */
export function farEndsOf(
  device: string,
  maps: Maps,
  answers: (device: string) => boolean,
): FarEnds {
  return {
    excused: excusedOn(device, maps),
    required: requiredOn(device, maps, answers),
    oneSided: oneSidedOn(device, maps),
  };
}

function oneSidedOn(device: string, { live, next }: Maps): ServicePattern[] {
  const changesToo = ({ device: far, end }: DeviceEnd): boolean =>
    next.layoutOf(far)?.ends.some(({ kind, change }) => change && kind === end.kind) ?? false;
  return (next.layoutOf(device)?.ends ?? [])
    .filter((end) => end.change === 'terms' && ROUTING.has(end.kind))
    .filter((end) => {
      const far = live.farEnds(device, end);
      return far.length > 0 && !far.some(changesToo);
    })
    .map(patternOf);
}

/** The links and sessions whose far end the rollout shuts or removes. */
function excusedOn(device: string, { live, meant }: Maps): ServicePattern[] {
  const isShut = (far: string, is: (end: End) => boolean): boolean =>
    shutIn(meant.layoutOf(far)).some(is);
  const { ports = [], ends = [] } = live.layoutOf(device) ?? {};
  const links = [
    ...new Set([...ports.map(({ name }) => name), ...ends.flatMap((end) => end.interface ?? [])]),
  ]
    .filter((port) =>
      live
        .farPorts(device, port)
        .some((far) =>
          isShut(far.device, ({ kind, name }) => kind === 'link' && name === far.port),
        ),
    )
    .map((port): ServicePattern => ({ kind: 'link', name: port, interface: port }));
  const sessions = ends.filter((end) =>
    live.farEnds(device, end).some((far) => isShut(far.device, (it) => isSame(it, far.end))),
  );
  return [...links, ...sessions.map(patternOf)];
}

/** The new sessions whose far end is there to answer. */
function requiredOn(
  device: string,
  { live, next, meant }: Maps,
  answers: (device: string) => boolean,
): ServicePattern[] {
  const stays = (far: string, end: End): boolean =>
    end.enabled && answers(far) && !shutIn(meant.layoutOf(far)).some((it) => isSame(it, end));
  const hasFarEnd = (map: NetworkMap, end: End): boolean =>
    map.farEnds(device, end).some((far) => stays(far.device, far.end));

  return (next.layoutOf(device)?.ends ?? [])
    .filter((end) => end.change === 'new' && ROUTING.has(end.kind))
    .filter((end) => {
      const port = next.layoutOf(device)?.ports.find((it) => it.name === next.portOf(device, end));
      if (port?.enabled === false) return false;
      // A session that stands in for one whose far end goes on waiting has a mistyped peer.
      return (
        hasFarEnd(next, end) || (end.replaces && hasFarEnd(live, { ...end, name: end.replaces }))
      );
    })
    .map(patternOf);
}

function shutIn(layout: Layout | undefined): End[] {
  return layout?.ends.filter(({ change }) => change === 'shut') ?? [];
}

function isSame(one: End, other: End): boolean {
  return JSON.stringify(patternOf(one)) === JSON.stringify(patternOf(other));
}

function patternOf({ kind, name, interface: port, vrf }: End): ServicePattern {
  return { kind, name, interface: port, vrf };
}
