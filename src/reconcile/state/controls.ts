import { load } from 'js-yaml';
import { z } from 'zod';
import { ROLLOUT_KINDS } from '../report.ts';
import { stored, Time } from './device-state.ts';
import { parseStored, toYaml } from './record.ts';

/** In `pauses.yaml`, the name under which a pause of every device stands. */
export const EVERY_DEVICE = '*';

const Pause = stored({
  since: Time,
  until: Time.optional(),
  why: z.string().optional(),
  /** The devices that have been let out of a pause of every device. */
  except: z.array(z.string()).optional(),
});
export type Pause = z.output<typeof Pause>;

/** One for each running rollout. Renewing it renews all of the rollout's claims. */
const Lease = stored({
  holder: z.string(),
  kind: z.enum(ROLLOUT_KINDS),
  revision: z.string(),
  renewed: Time.optional(),
  until: Time,
});
export type Lease = z.output<typeof Lease>;

/** What the state branch holds for the fleet as a whole: pauses by device, and leases by tag. */
export interface Controls {
  readonly pauses: ReadonlyMap<string, Pause>;
  readonly leases: ReadonlyMap<string, Lease>;
}

export const NO_CONTROLS: Controls = { pauses: new Map(), leases: new Map() };
export const CONTROL_FILES = ['pauses.yaml', 'leases.yaml'];

export function controlsFrom(files: ReadonlyMap<string, string>): Controls {
  const read = <Value>(file: string, shape: z.ZodType<Value>): Map<string, Value> => {
    const parse = (): Record<string, Value> =>
      z.record(z.string(), shape).parse(load(files.get(file) ?? '{}'));
    return new Map(Object.entries(parseStored(file, parse)));
  };
  return { pauses: read('pauses.yaml', Pause), leases: read('leases.yaml', Lease) };
}

/** The new text of each file that differs; null for one that goes. */
export function changedControls(before: Controls, after: Controls): [string, string | null][] {
  return (['pauses', 'leases'] as const).flatMap((key): [string, string | null][] => {
    if (before[key] === after[key]) return [];
    const [old, text] = [before, after].map((controls) =>
      controls[key].size > 0 ? toYaml(Object.fromEntries<unknown>(controls[key])) : null,
    );
    return old === text ? [] : [[`${key}.yaml`, text ?? null]];
  });
}

export function lasts({ until }: Pause | Lease, now: Date): boolean {
  return until === undefined || Date.parse(until) > now.getTime();
}

export function withoutEnded({ pauses, leases }: Controls, now: Date): Controls {
  const lasting = <Value extends Pause | Lease>(
    all: ReadonlyMap<string, Value>,
  ): ReadonlyMap<string, Value> => {
    const kept = [...all].filter(([, value]) => lasts(value, now));
    return kept.length === all.size ? all : new Map(kept);
  };
  return { pauses: lasting(pauses), leases: lasting(leases) };
}

/** The pause that holds a device: of its own and the fleet's, the one that ends last. */
export function pauseOf({ pauses }: Controls, device: string, now: Date): Pause | undefined {
  const [one, other] = [pauses.get(device), pauses.get(EVERY_DEVICE)].filter(
    (pause) => pause && lasts(pause, now) && !pause.except?.includes(device),
  );
  return one && longerOf(one, other);
}

export function longerOf(one: Pause, other: Pause | undefined): Pause {
  const end = ({ until }: Pause): number => (until === undefined ? Infinity : Date.parse(until));
  return other && end(other) > end(one) ? other : one;
}

export function withLease(controls: Controls, tag: string, lease: Lease | undefined): Controls {
  const leases = new Map(controls.leases);
  if (lease) leases.set(tag, lease);
  else leases.delete(tag);
  return { ...controls, leases };
}
