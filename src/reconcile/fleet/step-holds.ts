import type { Device } from '../../intent/inventory.ts';
import type { DeviceRead } from '../device/work.ts';
import { obstaclesTo } from '../lifecycle/decide.ts';
import { type Facts, kindOf, type StepFacts } from '../lifecycle/facts.ts';
import { allows } from '../lifecycle/status.ts';
import type { NetworkMap } from '../network/map.ts';
import { changesAnEnd, type Planned, type Step, stepsOf } from '../network/steps.ts';
import type { DeviceRecord } from '../state/record.ts';

/** What finding the joint steps needs of the fleet. */
export interface StepSources {
  readonly devices: readonly Device[];
  readonly map: () => NetworkMap;
  readonly read: (name: string) => DeviceRead | undefined;
  readonly unreadPlan: (device: Device) => Planned;
  readonly record: (device: Device) => DeviceRecord;
  readonly facts: (device: Device) => Facts;
}

/** The joint steps among the plans that wait, and what keeps each from going out whole. */
export function jointSteps(sources: StepSources): Map<string, StepFacts> {
  const { devices, read, facts } = sources;
  const pending = devices.flatMap((device) => {
    const plan = read(device.name);
    return plan?.changes.length ? { device, read: plan } : [];
  });
  const [first] = pending.filter(changesAnEnd);
  if (!first) return new Map();

  const map = sources.map();
  const enforced = new Map(devices.map((device) => [device.name, device]));
  const found = new Map<string, StepFacts>();
  for (const kind of ['change', 'correction'] as const) {
    const members = pending.filter((it) => kindOf(it.read) === kind);
    // A neighbour that does not answer has no plan, but its snapshot shows what it would need.
    const near = members.filter(changesAnEnd).flatMap(({ device }) => map.neighbors(device.name));
    const unread = [...new Set(kind === 'change' ? near : [])]
      .flatMap((name) => (read(name) ? [] : (enforced.get(name) ?? [])))
      .map(sources.unreadPlan)
      .filter(changesAnEnd);

    for (const step of stepsOf([...members, ...unread], () => map, facts(first.device).policy)) {
      if (step.members.length === 1) continue;
      const shared = factsOf(step, sources);
      for (const name of shared.members) found.set(name, shared);
    }
  }
  return found;
}

function factsOf({ members, tooWide }: Step<Planned>, sources: StepSources): StepFacts {
  const { read, record, facts } = sources;
  const standing = members.map(({ device }) => {
    const plan = read(device.name);
    const stored = record(device);
    const isHeld =
      !plan ||
      stored.state.claim !== undefined ||
      obstaclesTo(plan, stored, { ...facts(device), step: undefined }).length > 0;
    return { name: device.name, isHeld, isAllowed: plan && allows(stored.state, plan, 'too_wide') };
  });
  return {
    members: standing.map(({ name }) => name),
    held: standing.filter(({ isHeld }) => isHeld).map(({ name }) => name),
    tooWide: standing.some(({ isAllowed }) => isAllowed) ? undefined : tooWide,
  };
}
