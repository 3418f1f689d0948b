import type { Amount, Probe } from '../../intent/inventory.ts';
import type { ServiceState } from '../../platforms/health.ts';
import { lengthOf } from '../../shared/addresses.ts';
import { messageOf } from '../../shared/errors.ts';
import type { Prometheus } from '../../transport/prometheus.ts';
import { describeService } from '../device/health.ts';
import type { ProbeOutcome } from '../report.ts';
import type { Ask } from './survey.ts';
import { longestMatch } from './trace.ts';

/** One of the user's probes, from one device. */
export interface ProbeRun {
  readonly probe: Probe;
  readonly from?: string | undefined;
}

export interface ProbeResult extends ProbeRun {
  readonly result: ProbeOutcome;
  readonly cause?: string | undefined;
  /** For `prefixes`: what each session had accepted. */
  readonly counts?: ReadonlyMap<string, number> | undefined;
}

type Answer = Omit<ProbeResult, keyof ProbeRun>;

export function describeProbe({ probe, from }: ProbeRun): string {
  if ('prometheus' in probe) return `the Prometheus query "${probe.prometheus}"`;
  if ('show' in probe) return `"show ${probe.show}" on ${from}`;
  if ('prefixes' in probe) return `the prefix counts on ${from}`;
  const vrf = probe.vrf === undefined ? '' : ` in VRF ${probe.vrf}`;
  return 'ping' in probe
    ? `the ping from ${from} to ${probe.ping}${vrf}`
    : `the route on ${from} to ${probe.route}${vrf}`;
}

/** `earlier` is the same probe's result before the change, which prefix counts are compared with. */
export async function runProbe(
  run: ProbeRun,
  means: { ask: Ask; prometheus: Prometheus | undefined },
  earlier?: ProbeResult,
): Promise<ProbeResult> {
  const { probe, from = '' } = run;
  if (!('prometheus' in probe)) {
    return { ...run, ...(await askDevice(probe, from, means.ask, earlier)) };
  }
  if (!means.prometheus) return { ...run, result: 'unknown', cause: 'no --prometheus is given' };
  try {
    return {
      ...run,
      ...answerOf(await means.prometheus(probe.prometheus), 'it returns no sample'),
    };
  } catch (error) {
    return { ...run, result: 'unknown', cause: messageOf(error) };
  }
}

async function askDevice(
  probe: Exclude<Probe, { prometheus: string }>,
  from: string,
  ask: Ask,
  earlier: ProbeResult | undefined,
): Promise<Answer> {
  if ('ping' in probe) {
    const seen = await ask(from, { pings: [{ to: probe.ping, vrf: probe.vrf }] });
    return answerOf(seen?.pings[0], 'it gets no reply');
  }
  if ('show' in probe) {
    const seen = await ask(from, { shows: [{ text: probe.show, contains: probe.contains }] });
    return answerOf(seen?.shows[0], `it does not print "${probe.contains}"`);
  }
  if ('route' in probe) {
    const [routes] =
      (await ask(from, { routes: [{ prefix: probe.route, vrf: probe.vrf }] }))?.routes ?? [];
    const best = longestMatch(routes ?? [], probe.route);
    // A default route covers everything, so it answers only for itself.
    const isIt = best !== undefined && (lengthOf(best.prefix) > 0 || lengthOf(probe.route) === 0);
    const forwards = isIt && best.hops.some(({ kind }) => kind !== 'discard');
    return answerOf(routes && forwards, isIt ? 'it is discarded' : 'there is none');
  }
  const health = (await ask(from, { health: true }))?.health;
  return health ? compareCounts(health, probe.prefixes, earlier?.counts) : answerOf(undefined, '');
}

/** A session that comes or goes is a matter of health, so only those that are up both times count. */
function compareCounts(
  health: readonly ServiceState[],
  most: Amount,
  earlier: ReadonlyMap<string, number> | undefined,
): Answer {
  const counts = new Map(
    health.flatMap((service) =>
      service.state === 'up' && service.prefixes !== undefined
        ? [[describeService(service), service.prefixes] as const]
        : [],
    ),
  );
  if (counts.size === 0) {
    return { result: earlier ? 'passed' : 'unknown', cause: 'no session counts prefixes' };
  }
  for (const [session, count] of counts) {
    const was = earlier?.get(session) ?? count;
    const allowed = 'count' in most ? most.count : (was * most.percent) / 100;
    if (Math.abs(count - was) > allowed) {
      return {
        result: 'failed',
        cause: `${session} went from ${was} to ${count} prefixes`,
        counts,
      };
    }
  }
  return { result: 'passed', counts };
}

function answerOf(isSo: boolean | null | undefined, cause: string): Answer {
  if (isSo === true) return { result: 'passed' };
  return isSo === false
    ? { result: 'failed', cause }
    : { result: 'unknown', cause: 'the device cannot say' };
}
