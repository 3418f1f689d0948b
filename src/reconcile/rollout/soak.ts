import { listed } from '../../shared/wording.ts';
import { awaitHealthy, lookAtHealth, type ServicePattern } from '../device/health.ts';
import { unexpected } from '../fleet/check.ts';
import type { Context } from '../fleet/context.ts';
import type { Relapsed } from '../lifecycle/events.ts';
import type { Candidate } from './claims.ts';

const BETWEEN_LOOKS = 2000;

/**
 * What is wrong with a device after its soak. It is `unknown` if nobody could look, or if the device
 * is lost after a change that cannot be the cause.
 */
export async function lookAfterSoak(
  { fleet, work, clock, stopping }: Context,
  { device, read }: Candidate,
  expected: readonly ServicePattern[],
): Promise<Pick<Relapsed, 'reason' | 'message'> | 'unknown' | undefined> {
  const end = clock.elapsed() + fleet.inventory.policy.rollout.health_timeout;
  const questions = { newLogin: true, health: !read.isHarmless };
  const { status, problems } = await awaitHealthy(
    async () => {
      const seen = await work.observe({ ...fleet.jobFor(device), questions }).catch(unexpected);
      const { status } = seen;
      if (status !== 'reached') return { status, problems: [], isUnsettled: status !== 'unknown' };
      return { status, ...lookAtHealth(seen.health ?? [], seen.health ? expected : []) };
    },
    { clock, stopping, interval: BETWEEN_LOOKS, timeLeft: () => end - clock.elapsed() },
  );

  if (status === 'unknown' || (status === 'unreachable' && read.isHarmless)) return 'unknown';
  if (status === 'reached' && problems.length === 0) return undefined;
  const trouble =
    status === 'reached' ? `${listed(problems)} went down` : 'the device stopped answering';
  const message = `After the change was confirmed, ${trouble}.`;
  return { reason: status === 'reached' ? 'health' : 'lost_contact', message };
}
