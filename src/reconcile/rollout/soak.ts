import { sleep } from '../../shared/clock.ts';
import { listed } from '../../shared/wording.ts';
import { lookAtHealth, type ServicePattern } from '../device/health.ts';
import type { Context } from '../fleet/context.ts';
import type { Relapsed } from '../lifecycle/events.ts';
import type { Candidate } from './claims.ts';

const BETWEEN_LOOKS = 2000;

/**
 * What is wrong with a device after its soak; `unknown` if nobody could look. One look decides
 * nothing, so it is repeated for as long as health may take to come back.
 */
export async function lookAfterSoak(
  { fleet, work, clock, stopping }: Context,
  { device }: Candidate,
  expected: readonly ServicePattern[],
): Promise<Pick<Relapsed, 'reason' | 'message'> | 'unknown' | undefined> {
  const end = clock.elapsed() + fleet.inventory.policy.rollout.health_timeout;
  while (!stopping.aborted) {
    const up = await work.health(fleet.jobFor(device)).catch(() => 'unknown' as const);
    if (up === 'unknown') return up;
    const down = lookAtHealth(up ?? [], expected).problems;
    if (up && down.length === 0) return undefined;

    const left = end - clock.elapsed();
    if (left <= 0) {
      const trouble = up ? `${listed(down)} went down` : 'the device stopped answering';
      const message = `After the change was confirmed, ${trouble}.`;
      return { reason: up ? 'health' : 'lost_contact', message };
    }
    await sleep(clock, Math.min(BETWEEN_LOOKS, left), stopping);
  }
  return undefined;
}
