import { messageOf } from '../shared/errors.ts';
import { sentence } from '../shared/wording.ts';
import type { Context } from './context.ts';
import type { RolloutKind } from './report.ts';
import { rollBack } from './rollback.ts';
import type { Candidate } from './rollout/claims.ts';
import { rollOut, type RolloutResult } from './rollout/rollout.ts';
import { saved, withState } from './verdict.ts';

/**
 * Acts on the findings of these devices: corrects drift, rolls out changes, and records it all.
 * Returns the devices that need another check before they can be acted on.
 */
export async function correct(
  context: Context,
  names: readonly string[],
  { isLastRound }: { isLastRound: boolean },
): Promise<string[]> {
  const { fleet, ledger } = context;
  const gitWorks = await context.poll();
  const again = new Set<string>();
  let wasDue = false;

  for (const kind of ['correction', 'change'] as const) {
    for (const name of names) fleet.review(name);
    // Waves go by name, as plans show them, whichever device answered first.
    const candidates = names.toSorted().flatMap((name) => candidateFor(context, name, kind) ?? []);
    wasDue ||= candidates.length > 0;
    const source = fleet.revision?.commit;
    if (candidates.length === 0 || !source || context.stopping.aborted) continue;
    // A commit that came in mid-sweep is still one rollout, with the devices that were read before it.
    const isPartial = names.some((name) => fleet.device(name) && !fleet.current(name));
    if (kind === 'change' && isPartial && !isLastRound) {
      for (const { device } of candidates) again.add(device.name);
      continue;
    }

    const result = gitWorks
      ? await rollOut(context, kind, source, candidates).catch((error: unknown) => {
          fleet.gitTrouble = sentence(messageOf(error));
          return 'git_failed' as const;
        })
      : 'git_failed';
    if (result === 'git_failed') {
      for (const { device } of candidates) fleet.review(device.name);
      continue;
    }
    for (const { device } of candidates) {
      if (!result?.outcomes.has(device.name)) again.add(device.name);
    }
    if (result) for (const name of await undoAfter(context, kind, result)) again.add(name);
  }

  if (!wasDue && gitWorks) fleet.gitTrouble = undefined;
  if (gitWorks) await saveUnsaved(context, names);
  const proposing = names.filter((name) => fleet.device(name)?.on_drift === 'propose');
  if (gitWorks && proposing.length > 0) {
    await (await import('./intake/propose.ts')).propose(context, proposing);
  }
  ledger.seal();
  await context.flush();
  return names.filter((name) => again.has(name) || !fleet.current(name));
}

function candidateFor({ fleet }: Context, name: string, kind: RolloutKind): Candidate | undefined {
  const observation = fleet.current(name);
  if (observation?.finding.status !== 'reached' || observation.verdict.due !== kind) {
    return undefined;
  }
  const { basis, finding } = observation;
  const { device } = basis;
  // A partner that has not answered yet may be down.
  if (![...fleet.partners.of(device)].every(({ partner }) => fleet.hasSeen(partner.name))) {
    return undefined;
  }
  return { device, basis, finding, job: fleet.jobFor(device) };
}

/** Rolls back a device that relapsed and, if the policy says so, the waves before a failure. */
async function undoAfter(
  context: Context,
  kind: RolloutKind,
  { tag, outcomes, relapsed }: RolloutResult,
): Promise<readonly string[]> {
  const { fleet } = context;
  const hasFailed =
    relapsed.length > 0 || [...outcomes.values()].some(({ result }) => result === 'failed');
  const undoesAll =
    hasFailed && kind === 'change' && fleet.inventory.policy.rollout.on_failure === 'rollback';
  const devices = undoesAll
    ? [...outcomes].flatMap(([name, { result }]) => (result === 'applied' ? name : []))
    : relapsed;
  if (devices.length === 0) return [];

  const result = await rollBack(context, { tag, devices }).catch(() => undefined);
  for (const name of relapsed) {
    const report = result?.devices.find((each) => each.name === name);
    const ending =
      report?.reason === 'rolled_back'
        ? ['netkeel rolled it back.', ...report.notes.map(sentence)].join(' ')
        : `It could not be rolled back, and may still hold the change: see to it, or run \`netkeel rollback ${tag} ${name}\`.`;
    fleet.update(name, (record) => {
      const { failure } = record.state;
      return withState(record, {
        failure: failure && { ...failure, message: `${failure.message} ${ending}` },
      });
    });
    fleet.review(name);
  }
  return devices;
}

/** A change that was confirmed and not saved would be lost at the next restart of the device. */
async function saveUnsaved(
  { fleet, work, ledger }: Context,
  names: readonly string[],
): Promise<void> {
  const save = async (name: string): Promise<void> => {
    const device = fleet.device(name);
    const { state, snapshot = '' } = ledger.get(name) ?? {};
    const isSafe =
      !state?.claim && (state?.status === 'in_sync' || state?.reason === 'rolled_back');
    if (!state?.unsaved || !isSafe || device?.mode !== 'enforce' || !fleet.current(name)) return;
    if (await work.save({ ...fleet.jobFor(device), snapshot })) fleet.update(name, saved);
  };
  await Promise.all(names.map(save));
}
