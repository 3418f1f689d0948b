import type { Amount, Device, Policy } from '../../intent/inventory.ts';
import { counted, listed } from '../../shared/wording.ts';
import { matches } from '../device/health.ts';
import type { End, Layout } from '../device/layout.ts';
import type { NetworkMap } from './map.ts';

/** A device with a plan. It has no planned layout if the plan cannot touch forwarding. */
export interface Planned {
  readonly device: Device;
  readonly read: { readonly planned?: Layout | undefined };
}

/** Devices that change together, since both ends of a link or a session must agree. */
export interface Step<Member> {
  readonly members: readonly Member[];
  /** Why it is too wide, although its devices cannot go one by one. */
  readonly tooWide?: string | undefined;
}

/** The kinds that go down while their two ends disagree. */
const SESSIONS: ReadonlySet<End['kind']> = new Set(['bgp', 'ospf', 'ospfv3', 'isis', 'member']);

/** The steps of a rollout, the narrowest first, so that the first wave risks the least. */
export function stepsOf<Member extends Planned>(
  members: readonly Member[],
  live: () => NetworkMap,
  { rollout }: Policy,
): Step<Member>[] {
  if (members.filter(changesAnEnd).length < 2) return members.map((it) => ({ members: [it] }));
  const map = live();
  const steps: Step<Member>[] = [];
  let done = 0;
  for (const group of joined(members, map).toSorted((one, other) => one.length - other.length)) {
    const wave = waveSize(rollout.waves, done, members.length);
    const tooWide = group.length > 1 ? whyTooWide(group, map, wave, rollout) : undefined;
    if (tooWide === undefined || breaksApart(group, map)) steps.push({ members: group, tooWide });
    else steps.push(...group.map((member) => ({ members: [member] })));
    done += group.length;
  }
  return steps.toSorted((one, other) => one.members.length - other.members.length);
}

/** How many devices the next wave takes, when `done` of `total` are verified. */
export function waveSize(waves: readonly Amount[], done: number, total: number): number {
  const targets = waves.map((wave) =>
    'count' in wave ? wave.count : Math.ceil((wave.percent * total) / 100),
  );
  return Math.min(targets.find((target) => target > done) ?? total, total) - done;
}

export function changesAnEnd({ read }: Planned): boolean {
  return read.planned?.ends.some(needsAgreement) ?? false;
}

export function layoutsAfter(members: readonly Planned[]): [string, Layout][] {
  return members.flatMap(({ device, read }) => (read.planned ? [[device.name, read.planned]] : []));
}

function needsAgreement({ change }: End): boolean {
  return change === 'new' || change === 'terms';
}

/** Groups the devices that change ends which face each other. */
function joined<Member extends Planned>(members: readonly Member[], live: NetworkMap): Member[][] {
  const after = live.after(layoutsAfter(members));
  const left = new Map(members.map((member) => [member.device.name, member]));
  const groups: Member[][] = [];
  for (const [name, first] of left) {
    left.delete(name);
    const group = [first];
    for (const { device, read } of group) {
      const ends = read.planned?.ends.filter(needsAgreement) ?? [];
      for (const far of ends.flatMap((end) => after.farEnds(device.name, end))) {
        const mate = needsAgreement(far.end) && left.get(far.device);
        if (mate && left.delete(far.device)) group.push(mate);
      }
    }
    groups.push(group.toSorted((one, other) => (one.device.name < other.device.name ? -1 : 1)));
  }
  return groups;
}

function whyTooWide(
  group: readonly Planned[],
  live: NetworkMap,
  wave: number,
  { max_step, one_at_a_time }: Policy['rollout'],
): string | undefined {
  if (group.length > Math.max(max_step, wave)) {
    return `that is ${group.length} devices, where rollout.max_step allows ${max_step} and their wave ${wave}`;
  }
  for (const name of one_at_a_time) {
    const pair = group.filter(({ device }) => device.groups.includes(name));
    if (pair.length > 1) return `${namesOf(pair)} are in the one_at_a_time group ${name}`;
  }
  const cutOff = group.filter((member) => {
    const { all, reset } = sessionsOf(member, live);
    return all.length > 0 && all.length === reset.length;
  });
  // Two devices that have only each other cannot be changed in any narrower way.
  const count = cutOff.length === group.length ? cutOff.length - 1 : cutOff.length;
  if (count <= Math.max(wave, 1)) return undefined;
  return `that resets every uplink of ${namesOf(cutOff)} at once, where their wave allows ${counted(wave, 'device')}`;
}

/** Whether a session between two of these would go down if they changed one by one. */
function breaksApart(group: readonly Planned[], live: NetworkMap): boolean {
  const names = new Set(group.map(({ device }) => device.name));
  return group.some((member) =>
    sessionsOf(member, live).reset.some((end) =>
      live.farEnds(member.device.name, end).some((far) => far.end.enabled && names.has(far.device)),
    ),
  );
}

/** A device's sessions today, and those of them that its plan ends or alters. */
function sessionsOf({ device, read }: Planned, live: NetworkMap): { all: End[]; reset: End[] } {
  const hasFarEnd = (end: End): boolean =>
    end.kind === 'bgp' || live.farEnds(device.name, end).length > 0;
  const all = (live.layoutOf(device.name)?.ends ?? []).filter(
    (end) => end.enabled && SESSIONS.has(end.kind) && hasFarEnd(end),
  );
  const changed = read.planned?.ends.filter(({ change }) => change) ?? [];
  return { all, reset: all.filter((end) => changed.some((it) => matches(it, end))) };
}

function namesOf(members: readonly Planned[]): string {
  return listed(members.map(({ device }) => device.name));
}
