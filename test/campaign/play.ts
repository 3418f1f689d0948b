import { setTimeout as sleep } from 'node:timers/promises';
import type { Bench } from './bench.ts';
import type { Fault } from './faults.ts';
import { foreignLines, look, type Look, secrecy } from './promises.ts';
import { keptOnceConfirmed, noBlindRetry, soundRemote, tagsFirst, wholeness } from './promises.ts';
import type { Status } from './remote.ts';
import { Run } from './run.ts';
import { type Name, NAMES, type Scenario, TIMER } from './scenario.ts';

/** How long netkeel and the devices get for what should take seconds, on a crowded machine. */
const PATIENCE = 150_000;
const MOST_SYNCS = 4;

export interface Result {
  scenario: Scenario;
  struck: Run['struck'];
  outcome: string;
  /** A device waits for `resume` or a commit, other than by a rollback that was asked for. */
  needsPerson: boolean;
  steps: Run['steps'];
  /** Each begins with the name of its check. */
  broken: string[];
  /** All that netkeel printed, and its logbook. */
  story: string;
}

type Statuses = Record<Name, Status>;

/** Runs netkeel under a fault, lets it recover, and checks the promises. */
export async function play(bench: Bench, scenario: Scenario, fault: Fault): Promise<Result> {
  await bench.reset(scenario);
  const run = new Run(bench, scenario, fault);
  try {
    await fault.prepare?.(run);
    const broken =
      scenario.runner === 'command' ? await command(run, fault) : await service(run, fault);

    const [running, statuses] = await Promise.all([look(run), run.statuses()]);
    broken.push(
      ...wholeness(run, running),
      ...foreignLines(run, running),
      ...unsettled(statuses),
      ...untruths(run, statuses, running),
      ...noBlindRetry(run, fault.losesOutcome ? 1 : 0),
      // `on_failure: rollback` undoes a confirmed change for another device's sake.
      ...(isUndoneForAnother(run, statuses) ? [] : keptOnceConfirmed(run, running)),
      ...(await unsaved(run, statuses, running)),
      ...(await tagsFirst(run)),
      ...(await secrecy(run)),
      ...(await soundRemote(run)),
    );
    const { struck, steps } = run;
    const needsPerson = NAMES.some(
      (name) =>
        needsAPerson(name, statuses) &&
        !(scenario.operation === 'rollback' && statuses[name].reason === 'rolled_back'),
    );
    const story = await storyOf(run);
    const outcome = outcomeOf(statuses);
    return { scenario, struck, outcome, needsPerson, steps, broken: [...new Set(broken)], story };
  } finally {
    await run.end();
  }
}

function isUndoneForAnother({ scenario, victim }: Run, statuses: Statuses): boolean {
  const hasFailed = (name: Name) => name !== victim && statuses[name].failure !== undefined;
  return scenario.policy === 'undo_all' && NAMES.some(hasFailed);
}

async function command(run: Run, fault: Fault): Promise<string[]> {
  const args = run.scenario.operation === 'rollback' ? ['rollback', 'last'] : ['sync'];
  run.netkeel = run.start(...args);
  await eventually(() => run.struck !== undefined || !isAlive(run));
  await eventually(() => !run.isFaultUnderWay, 100, Infinity);
  const hasEnded = await eventually(() => !isAlive(run));
  if (!hasEnded) await run.netkeel.stop('SIGKILL');
  return [...(hasEnded ? [] : ['settled: the command hangs']), ...(await recover(run, fault))];
}

/** A service that lives must recover by itself, with what it remembers. */
async function service(run: Run, fault: Fault): Promise<string[]> {
  // netconfd runs its timer only when it has been idle for a moment.
  run.netkeel = run.start('serve', '--listen', '127.0.0.1:0', '--check', '4s');
  let pushesSeen = 0;
  await eventually(async () => {
    if (run.struck || !isAlive(run)) return true;
    if (pushesSeen === run.remote.pushes) return false;
    pushesSeen = run.remote.pushes;
    return run.tags.length > 0 && unsettled(await run.statuses()).length === 0;
  });
  await run.faultGone();

  // A record from before the fault would look well even if the service had stopped working.
  const checks = () => run.netkeel.output.stderr.split('"event":"checked"').length;
  const checksBefore = checks();
  const hasChecked = await eventually(() => checks() > checksBefore || !isAlive(run));

  await eventually(async () => {
    if (!isAlive(run)) return true;
    const statuses = await run.statuses();
    if (run.remote.pushes === 0 || unsettled(statuses).length > 0) return false;
    const running = await look(run);
    const faults = [...wholeness(run, running), ...untruths(run, statuses, running)];
    return faults.length + (await unsaved(run, statuses, running)).length === 0;
  }, 1500);
  if (!isAlive(run)) return recover(run, fault);
  const { code } = await run.netkeel.stop();
  return [
    ...(hasChecked ? [] : ['settled: the service no longer checks its devices']),
    ...(code === 0 ? [] : [`settled: the service stopped with ${code}`]),
  ];
}

/** Looks at what a dead or finished netkeel left, and then syncs as a scheduler would. */
async function recover(run: Run, fault: Fault): Promise<string[]> {
  const { code, stderr } = await run.netkeel.ended;
  await run.faultGone();
  const broken = /^\s+at .*:\d+:\d+\)?$/m.test(stderr) ? ['settled: netkeel crashed'] : [];

  const statuses = await claimsRunOut(run);
  let left = await look(run);
  const isWhole = async () => wholeness(run, (left = await look(run))).length === 0;
  if (wholeness(run, left).length > 0) await eventually(isWhole, 3000, TIMER * 4);
  broken.push(...wholeness(run, left));

  const isTold = code !== null && !fault.hidesTruth && run.tags.length > 0;
  if (isTold) broken.push(...untruths(run, statuses, left));
  const isQuiet = isTold && isAtRest(statuses);
  // Starting netkeel is most of a run's cost, so only some runs sync with nothing left to do.
  const isDone = isAtRest(statuses) && untruths(run, statuses, left).length === 0;
  const isSpared = isDone && run.tags.length > 0 && run.scenario.seed % 4 !== 0;
  const [pushes, writes] = [run.remote.pushes, writesOf(run)];

  // Half of the recoveries have nothing but Git to go by.
  if (run.pick('cache', [true, false])) run.env.NETKEEL_DATA_DIR = `${run.data}/empty`;
  for (let count = 1; count <= MOST_SYNCS && !isSpared; count++) {
    await run.start('sync').ended;
    if (isAtRest(await claimsRunOut(run))) break;
  }

  const wasSlow = run.processes.at(-2) !== run.netkeel;
  if (isQuiet && writes !== writesOf(run)) broken.push('quiet: a settled device was written');
  if (isQuiet && !wasSlow && pushes !== run.remote.pushes) {
    broken.push('quiet: a settled network got a commit');
  }
  const isHeld = run.scenario.operation === 'rollback' && !fault.endsHolds;
  return isHeld ? [...broken, ...(await lostHolds(run, left))] : broken;
}

async function lostHolds(run: Run, left: Look): Promise<string[]> {
  const statuses = await run.statuses();
  return NAMES.flatMap((name) => {
    const { status, reason } = statuses[name];
    if (left[name].version === run.versions.to && reason !== 'rolled_back') {
      return `settled: ${name} was rolled back, and is not held there`;
    }
    const isForgotten = run.tags.length > 0 && status === 'in_sync';
    return isForgotten ? `settled: the rollback of ${name} was begun, and never finished` : [];
  });
}

/** A claim outlasts its timer, from the lease's last renewal. One from a clock that is wrong is not waited for. */
async function claimsRunOut(run: Run): Promise<Statuses> {
  const statuses = await run.statuses();
  const ends = Object.values(statuses).flatMap(({ claim }) =>
    claim ? [Date.parse(claim.until), Date.now() + (claim.seconds ?? 0) * 1000] : [],
  );
  await sleep(Math.min(Math.max(Date.now(), ...ends) - Date.now(), TIMER * 2));
  return statuses;
}

function isAtRest(statuses: Statuses): boolean {
  return unsettled(statuses).length === 0 && NAMES.every((name) => !isOwedSave(statuses[name]));
}

function isOwedSave({ unsaved, status, reason }: Status): boolean {
  return unsaved === true && (status === 'in_sync' || reason === 'rolled_back');
}

/** Each device is in sync, or waits for a person and says why. */
function unsettled(statuses: Statuses): string[] {
  return NAMES.flatMap((name) => {
    const { status, reason = '', message, claim, in_doubt } = statuses[name];
    if (claim || in_doubt) return `settled: ${name} stays ${claim ? 'claimed' : 'in doubt'}`;
    if (status === 'in_sync' || (message && needsAPerson(name, statuses))) return [];
    return `settled: ${name} stays ${status} ${reason}`;
  });
}

/** Any other status must pass by itself once the fault has, as must a hold behind a mere doubt. */
function needsAPerson(name: Name, statuses: Statuses): boolean {
  const { status, reason, stopped_by = [], rollback } = statuses[name];
  if (reason === 'rollback_due') return rollback?.stuck !== undefined;
  if (reason === 'rollout_stopped') return stopped_by.some((other) => statuses[other].failure);
  return status === 'failed' || reason === 'rolled_back';
}

/** What the state branch says of a device, against what the device holds. */
function untruths(run: Run, statuses: Statuses, seen: Look): string[] {
  const { from } = run.versions;
  return NAMES.flatMap((name) => {
    const { status, reason, message = '', claim } = statuses[name];
    const { version, lines } = seen[name];
    const isEdited = lines.some((line) => /(?<!foreign-)by-hand/.test(line));
    const isUntrue =
      (status === 'in_sync' && (version !== run.declared || isEdited)) ||
      (reason === 'rolled_back' && version === run.declared && !isEdited) ||
      (message.includes('The change is undone') && version !== from && run.tags.length === 1);
    const told = `${status}${reason ? `: ${reason}` : ''}`;
    return isUntrue && !claim ? `true: ${name} is recorded as ${told}, and holds ${version}` : [];
  });
}

/** A restart must bring back a whole configuration, and the right one if netkeel put it there. */
async function unsaved(run: Run, statuses: Statuses, running: Look): Promise<string[]> {
  const startup = await look(run, 'startup');
  const isFinal = ({ status, reason }: Status) => status === 'in_sync' || reason === 'rolled_back';
  const stale = NAMES.filter(
    (name) => isFinal(statuses[name]) && startup[name].version !== running[name].version,
  );
  return [
    ...wholeness(run, startup, 'startup'),
    ...stale.map((name) => `settled: ${name} would restart as ${startup[name].version}`),
  ];
}

function writesOf(run: Run): number {
  const audits = run.audits();
  return NAMES.flatMap((name) => audits[name].match(run.bench.devices[name].anyWrite) ?? []).length;
}

function outcomeOf(statuses: Statuses): string {
  const all = Object.values(statuses);
  const worst = all.find(({ status }) => status === 'failed') ?? all.find(({ reason }) => reason);
  return worst ? `${worst.status}: ${worst.reason}` : all[0].status;
}

async function storyOf(run: Run): Promise<string> {
  const outputs = run.processes.map(
    ({ child, output }) =>
      `$ netkeel ${child.spawnargs[2]} (${child.exitCode ?? child.signalCode})\n${output.stderr}${output.stdout}`,
  );
  const logbook = await run.remote.git(
    'log',
    '--reverse',
    '--format=%aI %B',
    `${run.remote.firstTip}..netkeel/state`,
  );
  return [...outputs, logbook, JSON.stringify(await run.statuses(), undefined, 2)].join('\n');
}

function isAlive({ netkeel: { child } }: Run): boolean {
  return child.exitCode === null && child.signalCode === null;
}

async function eventually(
  holds: () => boolean | Promise<boolean>,
  interval = 100,
  patience = PATIENCE,
): Promise<boolean> {
  for (const end = performance.now() + patience; performance.now() < end; await sleep(interval)) {
    if (await holds()) return true;
  }
  return false;
}
