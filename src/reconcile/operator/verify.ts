import pLimit from 'p-limit';
import type { Context } from '../fleet/context.ts';
import { Examiner } from '../network/examiner.ts';
import { scopeOf } from '../network/paths.ts';
import { describeProbe, type ProbeResult, runProbe } from '../network/probes.ts';
import { judgePath, troubleWith } from '../network/verdict.ts';
import { meansOf, probeRuns } from '../rollout/cover.ts';

export interface VerifiedPath {
  readonly from: string;
  /** An address, or a default route. */
  readonly to: string;
  /** The device that holds the address. */
  readonly device?: string | undefined;
  readonly vrf?: string | undefined;
  readonly result: 'reached' | 'not_reached' | 'unknown';
  readonly cause?: string | undefined;
}

export interface VerifiedProbe extends Pick<ProbeResult, 'from' | 'result' | 'cause'> {
  readonly probe: string;
}

export interface Verification {
  readonly paths: readonly VerifiedPath[];
  readonly probes: readonly VerifiedProbe[];
}

/** Runs the paths and probes of these devices once, as each would before a change of its own. */
export async function verify(context: Context, names: readonly string[]): Promise<Verification> {
  const { fleet, concurrency } = context;
  const { roles } = fleet.wiring;
  const means = meansOf(context);
  const limit = pLimit(concurrency);
  const live = fleet.wiring.map();

  const witnesses = names.filter((name) => roles.isWitness(name) && live.layoutOf(name));
  const paths = await limit.map(witnesses, async (name) => {
    const scope = scopeOf({ changed: [name], diff: '', maps: { live, meant: live }, ...roles });
    const own = scope.paths.filter(({ witness }) => witness === name);
    const examiner = new Examiner({ witnesses: [name], paths: own, logins: [] }, [], means);
    const { sighting } = await examiner.baseline({ before: live, now: live, changed: [] });
    return own.map((path): VerifiedPath => {
      const { target, subnet, vrf } = path;
      const cause = troubleWith(path, sighting);
      const isSeen = judgePath(path, sighting, sighting).result === 'passed';
      const known = isSeen ? 'reached' : 'unknown';
      const result = cause === undefined ? known : 'not_reached';
      return {
        from: name,
        to: target?.address ?? subnet,
        device: target?.device,
        vrf,
        result,
        cause,
      };
    });
  });

  const chosen = new Set(names);
  const runs = probeRuns(fleet, fleet.inventory.policy.probes, (all) =>
    all.filter((it) => chosen.has(it)),
  );
  const probes = await limit.map(runs, async (run) => {
    const { from, result, cause } = await runProbe(run, {
      prometheus: means.prometheus,
      ask: (device, questions) => means.observe(device, questions, false),
    });
    return { probe: describeProbe(run), from, result, cause };
  });
  return { paths: paths.flat(), probes };
}
