import { CORRECT } from './correct.ts';
import { HARMFUL } from './harmful.ts';
import type { Run } from './play.ts';

/** Each scenario on each of its fabrics. */
export const RUNS: Run[] = [...HARMFUL, ...CORRECT].flatMap((scenario) =>
  scenario.on.map((routing) => ({ ...scenario, routing, isHarmful: HARMFUL.includes(scenario) })),
);

export function nameOf({ isHarmful, routing, title }: Run): string {
  return `${isHarmful ? 'harmful' : 'correct'} ${routing}: ${title}`;
}
