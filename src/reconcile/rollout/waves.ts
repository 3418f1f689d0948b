import type { Amount } from '../../intent/inventory.ts';
import { type Planned, type Step, waveSize } from '../network/steps.ts';

/** The next wave, when `done` devices are verified: whole steps, as many as fit, and at least one. */
export function nextWave<Item extends Step<unknown>>(
  waves: readonly Amount[],
  done: number,
  waiting: readonly Item[],
): Item[] {
  let room = waveSize(waves, done, done + sizeOf(waiting));
  const end = waiting.findIndex(({ members }, at) => (room -= members.length) < 0 && at > 0);
  return waiting.slice(0, end < 0 ? undefined : end);
}

/** The waves of a rollout in which nothing goes wrong. */
export function plannedWaves<Item extends Step<unknown>>(
  waves: readonly Amount[],
  steps: readonly Item[],
): Item[][] {
  const planned: Item[][] = [];
  for (let taken = 0; taken < steps.length; taken += planned.at(-1)?.length ?? 0) {
    planned.push(nextWave(waves, sizeOf(steps.slice(0, taken)), steps.slice(taken)));
  }
  return planned;
}

/** Splits a wave into rounds, in none of which two steps have members of one `one_at_a_time` group. */
export function rounds<Item extends Step<Planned>>(
  wave: readonly Item[],
  oneAtATime: readonly string[],
): Item[][] {
  const result: Item[][] = [];
  const nextFree = new Map<string, number>();
  for (const step of wave) {
    const groups = oneAtATime.filter((group) =>
      step.members.some(({ device }) => device.groups.includes(group)),
    );
    const round = Math.max(0, ...groups.map((group) => nextFree.get(group) ?? 0));
    for (const group of groups) nextFree.set(group, round + 1);
    (result[round] ??= []).push(step);
  }
  return result;
}

export function membersOf<Member>(steps: readonly Step<Member>[]): Member[] {
  return steps.flatMap(({ members }) => members);
}

function sizeOf(steps: readonly Step<unknown>[]): number {
  return steps.reduce((sum, { members }) => sum + members.length, 0);
}
