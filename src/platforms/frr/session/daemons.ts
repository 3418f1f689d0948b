import { NetkeelError } from '../../../shared/errors.ts';
import type { Terminal } from '../../../transport/terminal/terminal.ts';
import type { Router } from './login.ts';
import { runningDaemons } from './vtysh.ts';

const WATCHED = /^ {2}([a-z0-9]+)(?:-\d+)? +(\S+).*(\n +restart running)?/gm;

/** vtysh leaves out a dead daemon's part of the configuration in silence, which would look like drift. */
export async function requireDaemons(router: Router, vtysh: Terminal): Promise<void> {
  const running = await runningDaemons(vtysh);
  const report = running.includes('watchfrr') ? await vtysh.read('show watchfrr') : '';
  // A report that names no daemon does not say that all is well.
  const missing =
    report.search(WATCHED) < 0
      ? router.enabledDaemons.filter((daemon) => !running.includes(daemon))
      : notReady(report, running);
  if (missing.length === 0) return;

  throw new NetkeelError(
    'bad_reply',
    `${router.name}: part of the configuration cannot be read while ${missing.join(' and ')} ` +
      `${missing.length === 1 ? 'is' : 'are'} not running. See FRR's log, and restart FRR.`,
  );
}

/** A daemon that is being restarted is up before it has its configuration back. */
function notReady(report: string, running: readonly string[]): string[] {
  return [...report.matchAll(WATCHED)].flatMap(([, daemon = '', state, restarting]) =>
    state?.startsWith('Up') && !restarting && running.includes(daemon) ? [] : daemon,
  );
}
