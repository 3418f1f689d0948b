import type { Reconciler } from '../../reconcile/reconciler.ts';
import { counted } from '../../shared/wording.ts';
import { createLog } from '../log.ts';
import type { LogOptions } from '../options.ts';
import { showStatus } from '../terminal.ts';

/** How often a terminal's status line is drawn, and how often a log gets a line instead. */
const REDRAW_MS = 200;
const LOG_MS = 10_000;

/** Tells on standard error how far the work is, until the returned function is called. */
export function showProgress(events: Reconciler['events'], options: LogOptions): () => void {
  const log = createLog(options);
  const started = performance.now();
  let doing = 'Reading the intent';
  let wave: string | undefined;

  events.on('git', ({ operation, error }) =>
    log.debug({ event: 'git', error }, `Git ${operation}`),
  );
  events.on('revision', ({ commit }) => {
    log.debug({ event: 'revision', commit }, 'Revision read');
    doing = 'Checking devices';
  });
  events.on('checked', ({ device, done, total }) => {
    log.debug({ event: 'checked', device }, `Checked ${device}`);
    doing = `Checked ${done} of ${counted(total, 'device')}`;
  });
  events.on('rollout_ended', () => (doing = 'Recording'));
  events.on('rollout', (progress) => {
    const { tag, devices, done } = progress;
    doing = `Wave ${progress.wave}: ${done.length} of ${counted(devices.length, 'device')} changed`;
    if (wave !== `${tag} ${progress.wave}`) {
      log.info({ event: 'rollout', tag }, `Wave ${progress.wave} begins`);
    }
    wave = `${tag} ${progress.wave}`;
  });
  events.on('changed', ({ device, kind, result }) => {
    const fields = { event: 'change', device, result };
    if (result === 'applied') log.info(fields, `Applied a ${kind} to ${device}`);
    else log.error(fields, `A ${kind} failed on ${device}`);
  });

  const isWatched =
    process.stderr.isTTY &&
    process.env['TERM'] !== 'dumb' &&
    options.logFormat === 'text' &&
    options.logLevel === 'info';
  const seconds = (): number => Math.floor((performance.now() - started) / 1000);
  const timer = isWatched
    ? setInterval(() => showStatus(`${doing} (${seconds()}s)`), REDRAW_MS)
    : setInterval(() => log.info({ event: 'progress', seconds: seconds() }, doing), LOG_MS);
  return () => {
    clearInterval(timer);
    showStatus('');
  };
}
