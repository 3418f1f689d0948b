import type { Protection } from '../../reconcile/rollout/preview.ts';
import { counted, listed } from '../../shared/wording.ts';

/** What guards a device's change, as sentences. */
export function protectionText(protection: Protection): string {
  const { harmless, paths, witnesses, logins, probes, not_covered } = protection;
  const guards = [
    'a new login',
    'its own health',
    paths > 0 ? `${counted(paths, 'path')} from ${listed(witnesses)}` : [],
    logins.length > 0 ? `logins to ${listed(logins)}` : [],
    probes.length > 0 ? counted(probes.length, 'probe') : [],
  ].flat();
  return [
    `Guarded by ${guards.slice(0, -1).join(', ')} and ${guards.at(-1)}.`,
    harmless ? 'The plan cannot touch forwarding, so it needs no paths.' : [],
    not_covered.length > 0 ? `Not covered: ${not_covered.join('; ')}.` : [],
  ]
    .flat()
    .join(' ');
}
