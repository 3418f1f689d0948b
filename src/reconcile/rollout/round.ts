import type { Outcome } from '../device/work.ts';
import type { Context } from '../fleet/context.ts';
import { allows } from '../lifecycle/status.ts';
import { farEndsOf, type Maps } from '../network/far-ends.ts';
import { layoutsAfter, type Step } from '../network/steps.ts';
import type { RolloutKind } from '../report.ts';
import type { Candidate, Claims } from './claims.ts';
import { coverOf, isEmpty, meansOf } from './cover.ts';
import { Judge } from './judge.ts';
import { changeJobFor, runStep } from './step.ts';

/** Steps that are judged side by side share their witnesses, whose answers must fit in a timer. */
const MOST_JUDGED_AT_ONCE = 16;

/** The share of the timer after which the network is no longer asked: a last login must follow. */
const TIME_TO_JUDGE = 0.65;

/** What the rollout decides for the steps that are run here. */
export interface Conductor {
  readonly kind: RolloutKind;
  readonly claims: Claims;
  /** The devices that have not had their turn. */
  waiting(): Candidate[];
  mayWrite(): boolean;
  /** The last moment at which the step may start to write. None if it is not to begin. */
  admit(step: Step<Candidate>): Promise<number | undefined>;
  /** A device without an outcome was not written. */
  record(step: Step<Candidate>, ending: StepEnding): void;
}

export interface StepEnding {
  readonly outcomes: ReadonlyMap<string, Outcome>;
  readonly deadline: number;
  readonly judge?: Judge | undefined;
  /** The devices that failed beside it for what the network said, any of which may be to blame. */
  readonly suspects?: readonly string[] | undefined;
}

/** Runs steps that may go together. Those that the network judges go in batches, one batch at a time. */
export async function runSteps(
  context: Context,
  conductor: Conductor,
  steps: readonly Step<Candidate>[],
): Promise<void> {
  const { writeSlots, judging, mostWrites = Infinity } = context;
  const maps = mapsFor(context, conductor, steps);
  const isJudged = (step: Step<Candidate>): boolean =>
    !isAllowedPast(context, step) && !isEmpty(coverOf(context, step.members, maps));
  const judged = new Set(steps.filter(isJudged));

  await writeSlots.map(
    steps.filter((step) => !judged.has(step)),
    async (step) => {
      const ending = await change(context, conductor, step, maps);
      if (ending) conductor.record(step, ending);
    },
  );
  const left = [...judged];
  // Half of the connections are left to the witnesses.
  const room = Math.max(Math.floor(mostWrites / 2), 1);
  const size = Math.min(MOST_JUDGED_AT_ONCE, writeSlots.concurrency, room);
  while (left.length > 0 && conductor.mayWrite()) {
    await judging(() => runBatch(context, conductor, left.splice(0, size)));
  }
}

async function runBatch(
  context: Context,
  conductor: Conductor,
  steps: readonly Step<Candidate>[],
): Promise<void> {
  const maps = mapsFor(context, conductor, steps);
  const means = meansOf(context);
  const changed = steps.flatMap(({ members }) => members.map(({ device }) => device.name));
  const isEnforced = conductor.kind !== 'rollback';
  const enforced = {
    paths: isEnforced && context.fleet.inventory.policy.rollout.paths === 'enforce',
    probes: isEnforced,
  };
  const judges = await Promise.all(
    steps.map(({ members }) => {
      const cover = coverOf(context, members, maps);
      return Judge.begin(context, { members, cover, maps: maps(), changed, enforced }, means);
    }),
  );
  const endings = await context.writeSlots.map(steps, (step, at) =>
    change(context, conductor, step, maps, judges[at]),
  );

  const suspects = endings.flatMap((ending) =>
    [...(ending?.outcomes ?? [])].flatMap(([name, outcome]) => (isUnwell(outcome) ? name : [])),
  );
  const aftermaths = await Promise.all(
    endings.map(async (ending) =>
      [...(ending?.outcomes.values() ?? [])].some(isUnwell)
        ? ending?.judge?.afterUndo()
        : undefined,
    ),
  );
  for (const [at, step] of steps.entries()) {
    const ending = endings[at];
    if (!ending) continue;
    const outcomes = new Map(
      [...ending.outcomes].map(([name, outcome]) => [
        name,
        withFindings(outcome, ending.judge?.notes ?? [], aftermaths[at]),
      ]),
    );
    conductor.record(step, { ...ending, outcomes, suspects });
  }
}

async function change(
  context: Context,
  conductor: Conductor,
  step: Step<Candidate>,
  maps: () => Maps,
  judge?: Judge,
): Promise<StepEnding | undefined> {
  const { fleet, work, clock } = context;
  const admitted = await conductor.admit(step);
  if (admitted === undefined) return undefined;
  let deadline = admitted;

  const ignoresHealth = isAllowedPast(context, step) || undefined;
  const jobs = step.members.map((member) =>
    changeJobFor(member, {
      deadline,
      timerSeconds: conductor.claims.timer(member.device),
      timeouts: fleet.inventory.policy.rollout,
      isJoint: step.members.length > 1,
      isJudged: judge !== undefined,
      farEnds:
        member.read.planned && farEndsOf(member.device.name, maps(), fleet.wiring.roles.answers),
      ignoresHealth,
    }),
  );
  const timer = Math.min(...step.members.map(({ device }) => conductor.claims.timer(device)));
  let end = 0;
  const renewClaim = async (): Promise<number> => {
    deadline = (await conductor.claims.deadlineFor(step.members)) ?? deadline;
    end = clock.elapsed() + timer * 1000 * TIME_TO_JUDGE;
    return deadline;
  };
  const outcomes = await runStep(work, jobs, judge && (() => judge.verdict(end)), renewClaim);
  return { outcomes, deadline, judge };
}

/** Made only when they are asked for, which a harmless plan never does. */
function mapsFor(
  context: Context,
  conductor: Conductor,
  steps: readonly Step<Candidate>[],
): () => Maps {
  const waiting = conductor.waiting();
  let maps: Maps | undefined;
  return () => {
    if (maps) return maps;
    const live = context.fleet.wiring.map(waiting);
    const next = live.after(layoutsAfter(steps.flatMap(({ members }) => members)));
    maps = { live, next, meant: live.after(layoutsAfter(waiting)) };
    return maps;
  };
}

function isAllowedPast({ fleet }: Context, { members }: Step<Candidate>): boolean {
  return members.some(({ device, read }) => allows(fleet.record(device).state, read, 'health'));
}

function isUnwell(outcome: Outcome): boolean {
  return outcome.result === 'failed' && outcome.reason === 'health';
}

function withFindings(
  outcome: Outcome,
  notes: readonly string[],
  aftermath: string | undefined,
): Outcome {
  if (outcome.result === 'failed' && aftermath) {
    return { ...outcome, message: `${outcome.message} ${aftermath}` };
  }
  if (outcome.result !== 'applied' || outcome.check.status !== 'reached') return outcome;
  return { ...outcome, check: { ...outcome.check, notes: [...outcome.check.notes, ...notes] } };
}
