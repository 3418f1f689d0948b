import type { Reconciler } from '../reconcile/reconciler.ts';
import type { RolloutProgress, Status, Warning } from '../reconcile/report.ts';
import type { Log } from '../shared/log.ts';
import { describeProblem } from '../shared/problem.ts';
import { Troubles } from './troubles.ts';

const MOST_PROBLEMS = 20;

const LEVELS: Record<Status, keyof Log> = {
  in_sync: 'info',
  out_of_sync: 'info',
  held: 'warn',
  failed: 'error',
  unreachable: 'warn',
  off: 'info',
  unknown: 'warn',
};

const WARNINGS: Record<Warning['kind'], string> = {
  unsaved: 'unsaved',
  rollback_due: 'waiting for its rollback',
  paused: 'paused',
  approval: 'waiting for leave to go without approval',
};

/** Logs what the reconciler announces. A quiet network logs nothing above `debug`. */
export function logEvents({ events }: Reconciler, log: Log): void {
  const troubles = new Troubles(log);
  const waves = new Map<string, number>();

  events.on('git', ({ operation, error }) => troubles.note(`Git ${operation}`, error));
  events.on('revision', ({ commit, refused }) => {
    if (!refused) return log.info({ event: 'revision', commit }, 'Revision in force');
    const problems = refused.problems.slice(0, MOST_PROBLEMS).map(describeProblem);
    log.error(
      { event: 'revision_refused', commit: refused.commit, in_force: commit, problems },
      commit ? 'Revision refused; the last valid one stays in force' : 'Revision refused',
    );
  });
  events.on('drift', ({ name, changedBy, changes }) => {
    const differences = changes.filter(({ cause }) => cause === 'device').length;
    log.warn({ event: 'drift', device: name, changed_by: changedBy, differences }, 'Drift found');
  });
  events.on('proposed', ({ device, branch, problem }) => {
    const fields = { event: 'proposal', device, branch, detail: problem };
    if (problem === undefined) log.info(fields, `Proposed ${branch}`);
    else log.warn(fields, `No branch could be proposed for ${device}`);
  });
  events.on('status', ({ name, status, reason, message }) => {
    const fields = { event: 'status', device: name, status, reason, detail: message };
    log[LEVELS[status]](fields, `${name} is now ${status}`);
  });
  events.on('changed', ({ device, kind, tag, result, changes }) => {
    const fields = { event: 'change', device, kind, tag, result, differences: changes.length };
    if (result === 'applied') log.info(fields, `Applied a ${kind} to ${device}`);
    else log.error(fields, `A ${kind} failed on ${device}`);
  });
  let lastJudged = '';
  events.on('judged', ({ devices, broken, results }) => {
    const fields = {
      event: 'paths',
      devices,
      asked: results.length,
      broken: broken.slice(0, MOST_PROBLEMS),
    };
    if (broken.length === 0) log.debug(fields, 'The paths and probes hold');
    else if (broken.join() !== lastJudged) log.warn(fields, 'Paths or probes are broken');
    lastJudged = broken.join();
  });
  events.on('warning', ({ device, kind, message }) => {
    const fields = { event: kind, device, detail: message };
    if (message === undefined) {
      log.info({ ...fields, ended: true }, `${device} is no longer ${WARNINGS[kind]}`);
    } else log.warn(fields, `${device} is ${WARNINGS[kind]}`);
  });
  events.on('rollout', (progress) => {
    const { tag, wave } = progress;
    if (waves.get(tag) !== wave) log.info(rolloutFields(progress), `Wave ${wave} begins`);
    waves.set(tag, wave);
  });
  events.on('rollout_ended', (progress) => {
    waves.delete(progress.tag);
    log.info(rolloutFields(progress), 'Rollout ended');
  });
  events.on('passed', ({ error }) => troubles.note('A pass', error));
  events.on('answered', (pass) => log.debug({ event: 'checked', ...pass }, 'Devices checked'));
}

function rolloutFields({
  kind,
  tag,
  wave,
  devices,
  done,
}: RolloutProgress): Record<string, unknown> {
  return { event: 'rollout', kind, tag, wave, devices: devices.length, done: done.length };
}
