import { sentence } from '../../shared/wording.ts';
import type { Pause } from '../state/controls.ts';
import type { DueRollback, RolledBack } from '../state/device-state.ts';

/** The messages that stand both in a status and elsewhere. */

export function rolledBackMessage(device: string, { to, note }: RolledBack): string {
  return `It was rolled back to ${to}, and stays so while Git asks for the same change.${note ? ` ${note}` : ''} Revert or fix the change in Git, or run \`netkeel resume ${device}\` to apply it again.`;
}

export function rollbackDueMessage(device: string, { to, problem, stuck }: DueRollback): string {
  const next = stuck
    ? `It is not tried again: run \`netkeel rollback ${to} ${device}\`, or revert the change in Git.`
    : 'netkeel tries again at each check.';
  return `Its rollback to ${to} is not done, so it may still hold the change.${problem ? ` ${sentence(problem)}` : ''} ${next} To give the rollback up, run \`netkeel resume ${device}\`.`;
}

export function pausedMessage(device: string, { since, until, why }: Pause): string {
  const end = until === undefined ? '' : ` until ${until}`;
  return `Writes to it are paused${end}, since ${since}.${why ? ` ${sentence(why)}` : ''} To end the pause, run \`netkeel unpause ${device}\`.`;
}

export function movedHostHint(lastHost: string): string {
  return `It last answered at ${lastHost}, before \`host\` changed. To move its management address, put that \`host\` back and use two commits: add the new address, and then change \`host\` and remove the old one.`;
}
