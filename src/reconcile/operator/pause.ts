import { listed, oneLine } from '../../shared/wording.ts';
import type { Context } from '../fleet/context.ts';
import { type Controls, EVERY_DEVICE, longerOf, type Pause, pauseOf } from '../state/controls.ts';

/** Pauses stand beside the records, so they can be made while another instance holds the devices. */

export interface PauseRequest {
  /** In milliseconds. Without it, only `unpause` ends the pause. */
  readonly duration?: number | undefined;
  readonly why?: string | undefined;
}

/** Stops writes to these devices; without names to all, those that are added later included. */
export async function pause(
  context: Context,
  names: readonly string[] | undefined,
  { duration, why }: PauseRequest,
): Promise<Pause> {
  const { store, clock } = context;
  const now = clock.now();
  const made: Pause = {
    since: now.toISOString(),
    until: duration === undefined ? undefined : new Date(now.getTime() + duration).toISOString(),
    why: oneLine(why ?? '', 200) || undefined,
  };
  const text = `${made.until ? `until ${made.until}` : 'until it is unpaused'}${made.why ? `: ${made.why}` : ''}`;
  store.queueCommit({
    subject: `Pause ${names ? listed(names) : 'every device'}`,
    entries: (names ?? everyName(context)).map((device) => ({ device, event: 'paused', text })),
    controls: (controls) => {
      const pauses = new Map(controls.pauses);
      for (const name of names ?? [EVERY_DEVICE]) {
        // A short pause must not end a colleague's longer one.
        pauses.set(name, { ...longerOf(made, pauses.get(name)), except: undefined });
      }
      return { ...controls, pauses };
    },
  });
  await context.git('push', () => store.flush());
  return made;
}

/** Ends the pause of these devices; without names, every pause. Returns those that were paused. */
export async function unpause(
  context: Context,
  names: readonly string[] | undefined,
): Promise<string[]> {
  const { store, clock } = context;
  const paused = (names ?? everyName(context)).filter((name) =>
    pauseOf(store.controls, name, clock.now()),
  );
  if (names ? paused.length === 0 : store.controls.pauses.size === 0) return [];

  store.queueCommit({
    subject: `Unpause ${names ? listed(paused) : 'every device'}`,
    entries: paused.map((device) => ({ device, event: 'unpaused', text: 'writes may go on' })),
    controls: (controls) => ({
      ...controls,
      pauses: names ? without(controls, paused) : new Map(),
    }),
  });
  await context.git('push', () => store.flush());
  return paused;
}

function without({ pauses }: Controls, names: readonly string[]): Controls['pauses'] {
  const left = new Map([...pauses].filter(([name]) => !names.includes(name)));
  const all = left.get(EVERY_DEVICE);
  if (all) left.set(EVERY_DEVICE, { ...all, except: [...(all.except ?? []), ...names] });
  return left;
}

function everyName({ fleet, store }: Context): string[] {
  return fleet.revision ? fleet.names() : store.names();
}
