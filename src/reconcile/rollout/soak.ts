import { listed } from '../../shared/wording.ts';
import { awaitHealthy, lookAtHealth, type ServicePattern } from '../device/health.ts';
import type { Fault } from '../device/work.ts';
import { unexpected } from '../fleet/check.ts';
import type { Context } from '../fleet/context.ts';
import type { Step } from '../network/steps.ts';
import type { RolloutKind } from '../report.ts';
import type { Candidate } from './claims.ts';
import type { Judge } from './judge.ts';
import { membersOf } from './waves.ts';

const BETWEEN_LOOKS = 2000;

interface Soaked {
  readonly kind: RolloutKind;
  readonly tag: string;
  readonly steps: readonly Step<Candidate>[];
  readonly judges: readonly Judge[];
  readonly upAfter: (member: Candidate) => readonly ServicePattern[];
}

/**
 * Looks at a wave once more, since some faults show only when a hold timer runs out. A step relapses
 * whole, and the wave does if the network has. Records that, and returns who is unwell.
 */
export async function lookAfterSoak(context: Context, wave: Soaked): Promise<string[]> {
  const { fleet, writeSlots, judging, stopping } = context;
  const { kind, tag, steps, judges, upAfter } = wave;
  const members = membersOf(steps);
  const troubles = new Map(
    await writeSlots.map(
      members,
      async (it) => [it, await lookAt(context, it, upAfter(it))] as const,
    ),
  );
  let broken: Fault | undefined;
  for (const judge of judges) {
    broken ??= await judging(async () => (stopping.aborted ? undefined : judge.verdict()));
  }
  if (stopping.aborted) return [];

  const ofWave = broken && { ...broken, message: `${broken.message} That showed after its soak.` };
  return steps.flatMap((step) => {
    const seen = step.members.map((member) => troubles.get(member));
    const shared = seen.find((trouble) => typeof trouble === 'object') ?? ofWave;
    const suspects = (ofWave ? members : step.members).map(({ device }) => device.name);
    return step.members.flatMap((write, at) => {
      const { name } = write.device;
      const own = seen[at];
      const fault = typeof own === 'object' ? own : shared;
      if (!fault && own === 'unknown') fleet.apply(name, { type: 'doubted', kind });
      if (fault && kind !== 'rollback') {
        fleet.apply(name, { type: 'relapsed', write, tag, suspects, ...fault });
      }
      return fault || own ? name : [];
    });
  });
}

/**
 * What is wrong with a device after its soak. It is `unknown` if nobody could look, or if the device
 * is lost after a change that cannot be the cause.
 */
async function lookAt(
  { fleet, work, clock, stopping }: Context,
  { device, read }: Candidate,
  expected: readonly ServicePattern[],
): Promise<Fault | 'unknown' | undefined> {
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
