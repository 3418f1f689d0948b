import { createHash } from 'node:crypto';
import type { Version } from './devices.ts';

/** In milliseconds. By default it is the least that netkeel allows. */
export const TIMER: number = (JSON.parse(process.env.CAMPAIGN ?? '{}').timer ?? 5) * 1000;

export const NAMES = ['router', 'switch'] as const;
export type Name = (typeof NAMES)[number];
export type Place = Name | 'git';

/** The steps at each place in a rollout that goes well, from its first push to its last. */
export const STEPS: Record<Place, number> = { router: 195, switch: 58, git: 18 };

/** A change that can touch forwarding is also judged by its paths, with the router as a witness. */
const STEPS_TO_JUDGE = 95;

/** The share of those that is left when there is no second wave. */
const IN_ONE_WAVE: Record<Place, number> = { router: 0.85, switch: 1, git: 0.7 };

/** What the devices hold `from` and `to`, what the state branch has `recorded`, and what Git has `declared`. */
const OPERATIONS = {
  change: { from: 'old', to: 'new', recorded: 'old', declared: 'new' },
  correction: { from: 'drifted', to: 'new', recorded: 'new', declared: 'new' },
  rollback: { from: 'new', to: 'old', recorded: 'new', declared: 'new' },
  /** A change that cuts the router off, with the guard against that turned off. */
  lockout: { from: 'old', to: 'new', recorded: 'old', declared: 'new' },
} satisfies Record<string, Record<string, Version>>;
export type Operation = keyof typeof OPERATIONS;

/** In a harmless run, these play the parts of the old, the new and the drifted version. */
const HARMLESS = { old: 'new', new: 'relabelled', drifted: 'mislabelled' } as const;

export function versionsOf({ operation, isHarmless }: Scenario) {
  const cast = (part: keyof typeof HARMLESS): Version => (isHarmless ? HARMLESS[part] : part);
  const { from, to, recorded, declared } = OPERATIONS[operation];
  return {
    from: cast(from),
    to: cast(to),
    recorded: cast(recorded),
    declared: cast(declared),
    old: cast('old'),
  };
}

export const KINDS = ['harmless', 'routing', 'lockout'] as const;

export function kindOf({ operation, isHarmless }: Scenario): (typeof KINDS)[number] {
  if (operation === 'lockout') return 'lockout';
  return isHarmless ? 'harmless' : 'routing';
}

export const POLICIES = {
  waves: { waves: [1, '100%'] },
  together: { waves: ['100%'] },
  undo_all: { waves: [1, '100%'], on_failure: 'rollback' },
  /** No seed picks this. It is for runs that must get through, however slow the machine. */
  patient: { confirm_timeout: '2m' },
};

export type Runner = 'command' | 'service' | 'workers';

export interface Scenario {
  seed: number;
  fault: string;
  operation: Operation;
  /** What is written can touch neither forwarding nor management. */
  isHarmless: boolean;
  policy: keyof typeof POLICIES;
  runner: Runner;
  /** The fault strikes at this step of this place. */
  place: Place;
  step: number;
}

/** A choice that depends only on the seed and the question, so a new question changes no other. */
export function pick<T>(seed: number, question: string, choices: readonly T[]): T {
  const number = createHash('sha256').update(`${seed} ${question}`).digest().readUInt32BE();
  return choices[number % choices.length];
}

/** Consecutive seeds take the faults in turn. */
export function scenarioOf(
  seed: number,
  faults: Record<string, { places?: Place[]; runner?: Runner; sparesRollbacks?: boolean }>,
): Scenario {
  const kinds = Object.keys(faults);
  const fault = kinds[seed % kinds.length];
  const { places = ['router', 'router', 'switch', 'git'], runner, sparesRollbacks } = faults[fault];
  const operations: Operation[] = ['change', 'change', 'change', 'correction', 'correction'];
  if (!runner && !sparesRollbacks) operations.push('rollback', 'rollback');
  const operation = pick(seed, 'operation', [...operations, 'lockout']);
  const policy = pick(seed, 'policy', ['waves', 'together', 'undo_all'] as const);

  // A lock-out ends its rollout early, and before the switch.
  const isShort = operation === 'lockout';
  const chosen = pick(seed, 'place', places);
  const place = isShort && chosen === 'switch' ? 'router' : chosen;
  const share =
    isShort && place === 'router' ? 0.4 : policy === 'together' ? IN_ONE_WAVE[place] : 1;
  const isHarmless = operation !== 'lockout' && pick(seed, 'harmless', [true, false]);
  const all = STEPS[place] + (place === 'router' && !isHarmless ? STEPS_TO_JUDGE : 0);
  const steps = Array.from({ length: all * share }, (_, index) => index + 1);
  const runners: Runner[] =
    operation === 'rollback' ? ['command'] : ['command', 'command', 'service'];
  return {
    seed,
    fault,
    operation,
    isHarmless,
    policy,
    runner: runner ?? pick(seed, 'runner', runners),
    place,
    step: pick(seed, 'step', steps),
  };
}
