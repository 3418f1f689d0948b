import pLimit from 'p-limit';
import type { Repository } from '../git/repository.ts';
import type { Device } from '../intent/inventory.ts';
import { NetkeelError } from '../shared/errors.ts';
import { listed, oneLine, sentence } from '../shared/wording.ts';
import type { Context } from './context.ts';
import { onceSaved } from './device/ownership.ts';
import type { Reached } from './device/work.ts';
import { holdsOnRollback } from './guards/holds.ts';
import type { DeviceReport } from './report.ts';
import type { Candidate } from './rollout/claims.ts';
import { rollOut, type RolloutResult } from './rollout/rollout.ts';
import { recordAt } from './state/branch.ts';
import { history } from './state/history.ts';
import type { Ledger } from './state/ledger.ts';
import type { DeviceRecord } from './state/record.ts';
import { readTagMessage, TAG_PREFIX } from './state/tags.ts';
import { withState } from './verdict.ts';

export interface RollbackRequest {
  /** A tag's name, with or without `rollback/`, or `last`. */
  readonly tag: string;
  /** All of the tag's devices, if not given. */
  readonly devices?: readonly string[] | undefined;
  readonly whole?: boolean | undefined;
  readonly dryRun?: boolean | undefined;
}

export interface RollbackResult {
  readonly to: string;
  /** The source commit that the tag's rollout brought. */
  readonly commit: string;
  readonly kind: string;
  /** This rollback's own rollback point, if it wrote anything. */
  readonly tag: string | undefined;
  /** `changes` are the rollback's own. One that was carried out is `held: rolled_back`. */
  readonly devices: readonly DeviceReport[];
}

/** Puts devices back as a tag recorded them, as a rollout like any other, and holds them there. */
export async function rollBack(
  context: Context,
  request: RollbackRequest,
): Promise<RollbackResult> {
  const { fleet, ledger } = context;
  const point = await findPoint(ledger, request.tag);
  const names = point.devices.filter((name) => request.devices?.includes(name) ?? true);
  if (names.length === 0) {
    throw new NetkeelError(
      'usage',
      `${point.name} covers none of those devices, only ${listed(point.devices, 10)}.`,
    );
  }
  const devices = names.flatMap((name) => fleet.device(name) ?? []);
  const plans = await pLimit(context.concurrency).map(devices, (device) =>
    planFor(context, point, device, request),
  );

  const candidates = request.dryRun ? [] : plans.flatMap(({ candidate }) => candidate ?? []);
  const source = fleet.revision?.commit;
  const result =
    source && candidates.length > 0
      ? await rollOut(context, 'rollback', source, candidates)
      : undefined;
  const reports = plans.map(({ report, candidate }) =>
    candidate && !request.dryRun ? concluded(report, point.name, result, ledger) : report,
  );
  await checkHeld(context, reports);
  return {
    to: point.name,
    commit: point.source,
    kind: point.kind,
    tag: result?.tag,
    devices: reports,
  };
}

/** Adds to each record what Git would redo. It is part of the write, so a stop waits for it. */
async function checkHeld(
  { fleet, work, concurrency }: Context,
  reports: readonly DeviceReport[],
): Promise<void> {
  const held = reports.filter(({ reason }) => reason === 'rolled_back');
  await pLimit(concurrency).map(
    held.flatMap(({ name }) => fleet.device(name) ?? []),
    async (device) => fleet.observe(fleet.basisFor(device), await work.check(fleet.jobFor(device))),
  );
}

interface Point {
  readonly name: string;
  readonly kind: string;
  readonly commit: string;
  readonly source: string;
  readonly devices: readonly string[];
  /** This rollback point and all later ones, with the devices of each. */
  readonly since: readonly { commit: string; devices: ReadonlySet<string> }[];
  readonly repository: Repository;
}

async function findPoint(ledger: Ledger, wanted: string): Promise<Point> {
  const { repository } = ledger;
  const name =
    wanted === 'last' ? await lastChange(ledger) : wanted.replace(/^(?:rollback\/)?/, 'rollback/');
  const id = ledger.refs.get(TAG_PREFIX + name);
  if (!repository || id === undefined) {
    throw new NetkeelError('usage', `There is no tag ${name}. \`netkeel history\` shows the tags.`);
  }
  await repository.fetch([id]);
  const { commit, message } = await repository.readTag(id);
  const since: Point['since'][number][] = [];
  for await (const page of history(ledger)) {
    const planned = page.entries.filter(({ event }) => event === 'planned');
    if (planned.length > 0) {
      since.push({ commit: page.commit, devices: new Set(planned.map(({ device }) => device)) });
    }
    if (page.commit !== commit) continue;
    const { kind, commit: source, devices } = readTagMessage(message);
    return { name, kind, commit, source, devices, since, repository };
  }
  throw new NetkeelError(
    'usage',
    `${name} is not on ${ledger.branch}. Name its branch with --state-branch.`,
  );
}

async function lastChange(ledger: Ledger): Promise<string> {
  let recovered: string | undefined;
  for await (const { rollout, entries } of history(ledger)) {
    // A change whose instance died is recorded later, outside its rollout's commits.
    const applied = entries.find(({ event }) => event === 'applied');
    if (applied && !rollout) recovered ??= applied.text.replace('under ', '');
    if (rollout?.kind === 'change' && (applied || rollout.tag === recovered)) return rollout.tag;
  }
  throw new NetkeelError(
    'usage',
    'netkeel has not changed a device yet, so there is nothing to roll back.',
  );
}

interface DevicePlan {
  readonly report: DeviceReport;
  readonly candidate?: Candidate;
}

async function planFor(
  context: Context,
  point: Point,
  device: Device,
  { whole }: RollbackRequest,
): Promise<DevicePlan> {
  const { fleet, work } = context;
  const blank = {
    ...fleet.report(device),
    reason: undefined,
    message: undefined,
    changes: [],
    diff: '',
    commands: [],
    holds: [],
    notes: [],
  };
  const then = await recordAt(point.repository, point.commit, device.name);
  if (
    device.mode !== 'enforce' ||
    then?.snapshot === undefined ||
    then.state.platform !== device.platform
  ) {
    const message =
      device.mode === 'enforce'
        ? 'The tag holds no configuration for its platform.'
        : `netkeel writes to no device in mode ${device.mode}. Set mode: enforce.`;
    return { report: { ...blank, status: 'unknown', reason: 'error', message } };
  }

  const basis = fleet.basisFor(device);
  const footprints = whole ? undefined : await footprintsSince(point, device.name);
  const job = { ...fleet.jobFor(device), rollback: { snapshot: then.snapshot, footprints } };
  const finding = await work.check(job);
  if (finding.status !== 'reached') return { report: { ...blank, ...finding } };

  const { changes, diff, commands, notes } = finding;
  const { state } = fleet.record(device);
  const guarded = holdsOnRollback({
    device,
    finding,
    state,
    policy: fleet.inventory.policy,
    now: new Date(),
    stoppedBy: [],
  });
  const holds = [fleet.foreignClaim(device) ?? [], changes.length > 0 ? guarded : []].flat();
  const report = { ...blank, changes, diff, commands, notes, holds };
  if (holds[0]) return { report: { ...report, status: 'held', ...holds[0] } };
  if (changes.length === 0) return { report: { ...report, status: 'in_sync' } };
  const prepare = (record: DeviceRecord): DeviceRecord => heldAt(point, then, finding, record);
  return {
    report: { ...report, status: 'out_of_sync' },
    candidate: { device, basis, job, finding, prepare },
  };
}

async function footprintsSince({ repository, since }: Point, name: string): Promise<string[]> {
  const footprints: string[] = [];
  for (const { commit, devices } of since) {
    if (devices.has(name)) {
      footprints.push((await recordAt(repository, commit, name))?.footprint ?? '');
    }
  }
  return footprints;
}

/** netkeel owns again what it owned then, so that a revert in Git removes nothing else. */
function heldAt(
  point: Point,
  then: DeviceRecord,
  { effects, notes }: Reached,
  record: DeviceRecord,
): DeviceRecord {
  const note = oneLine(notes.map(sentence).join(' '), 1000) || undefined;
  const rolled_back = { to: point.name, effects: [...effects], narrowed: false, note };
  return {
    ...withState(record, { rolled_back, revision: then.state.revision }),
    ownership: onceSaved(then.ownership),
  };
}

function concluded(
  report: DeviceReport,
  to: string,
  result: RolloutResult | undefined,
  ledger: Ledger,
): DeviceReport {
  const outcome = result?.outcomes.get(report.name);
  if (outcome?.result === 'applied' && ledger.get(report.name)?.state.last_change !== result?.tag) {
    const message = `Rolled back to ${to}, but not held there: its record on ${ledger.branch} was overwritten meanwhile, so the next pass may redo the change. Revert the change in Git now.`;
    return { ...report, message };
  }
  if (outcome?.result === 'applied') {
    return { ...report, status: 'held', reason: 'rolled_back', message: `Rolled back to ${to}.` };
  }
  if (outcome?.result === 'failed') {
    return { ...report, status: 'failed', reason: outcome.reason, message: outcome.message };
  }
  return {
    ...report,
    message:
      'Not rolled back: the device moved or was busy, or the rollback stopped before its turn. Run it again.',
  };
}
