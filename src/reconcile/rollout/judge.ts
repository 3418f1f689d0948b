import { counted, listed } from '../../shared/wording.ts';
import { awaitHealthy, isOnItsWay, type Look, missingFrom, upIn } from '../device/health.ts';
import type { Fault } from '../device/work.ts';
import type { Context } from '../fleet/context.ts';
import { type Examination, Examiner, type Findings, type Means } from '../network/examiner.ts';
import type { Maps } from '../network/far-ends.ts';
import { describePath } from '../network/paths.ts';
import { describeProbe, type ProbeResult } from '../network/probes.ts';
import { describeBreak, routesSeen } from '../network/verdict.ts';
import type { Cover, Member } from './cover.ts';

const BETWEEN_LOOKS = 500;
const MOST_NAMED = 3;

/** Which findings fail a step. The others are only reported. */
export interface Enforced {
  readonly paths: boolean;
  readonly probes: boolean;
}

export interface Case {
  readonly members: readonly Member[];
  readonly cover: Cover;
  readonly maps: Maps;
  /** All the devices that change at this time, in this step or beside it. */
  readonly changed: readonly string[];
  readonly enforced: Enforced;
}

interface Verdict extends Look {
  readonly findings: Findings;
  readonly paths: readonly string[];
  readonly probes: readonly string[];
}

/** Holds a step to one rule: what could be reached before, and is still meant to exist, still can. */
export class Judge {
  /** What the last verdict found that fails nothing. */
  notes: string[] = [];
  readonly #context: Context;
  readonly #case: Case;
  readonly #examiner: Examiner;
  readonly #before: Examination;
  #lastSeen: string;

  /** Takes the baseline. No unconfirmed change may be live meanwhile. */
  static async begin(context: Context, given: Case, means: Means): Promise<Judge> {
    const { cover, maps, changed } = given;
    const examiner = new Examiner(cover.scope, cover.probes, means);
    const before = await examiner.baseline({ before: maps.live, now: maps.live, changed });
    return new Judge(context, given, examiner, before);
  }

  private constructor(context: Context, given: Case, examiner: Examiner, before: Examination) {
    this.#context = context;
    this.#case = given;
    this.#examiner = examiner;
    this.#before = before;
    this.#lastSeen = routesSeen(given.cover.scope.paths, before.sighting);
  }

  /** Judges the network with the step in place, for no longer than until `end` on the clock. */
  async verdict(end = Infinity): Promise<Fault | undefined> {
    const { enforced } = this.#case;
    const { findings, paths, probes } = await this.#await('next', end);
    const failing = [...(enforced.paths ? paths : []), ...(enforced.probes ? probes : [])];
    const cut = [...paths, ...probes].filter((problem) => !failing.includes(problem));
    const thinner = findings.paths
      .filter((it) => it.hasFewerWays)
      .map(({ path }) => describePath(path));
    this.notes = [
      cut.length > 0 ? `The change broke ${listed(cut, MOST_NAMED)}.` : [],
      thinner.length > 0
        ? `${counted(thinner.length, 'path')} now with fewer ways than before: ${listed(thinner, MOST_NAMED)}.`
        : [],
    ].flat();
    if (failing.length === 0) return undefined;
    const isCut = enforced.paths && findings.paths.some(({ result }) => result === 'failed');
    const remedy = isCut ? ' A cut that is meant goes under paths.ignore.' : '';
    return {
      reason: 'health',
      message: `The change broke ${listed(failing, MOST_NAMED)}.${remedy}`,
    };
  }

  /** What is still broken once the step is undone. */
  async afterUndo(): Promise<string | undefined> {
    const { problems } = await this.#await('live', Infinity);
    if (problems.length === 0) return undefined;
    return `Still broken after the undo: ${listed(problems, MOST_NAMED)}.`;
  }

  async #await(state: 'live' | 'next', end: number): Promise<Verdict> {
    const { fleet, clock } = this.#context;
    const limit = Math.min(end, clock.elapsed() + fleet.inventory.policy.rollout.health_timeout);
    const waiting = { clock, interval: BETWEEN_LOOKS, timeLeft: () => limit - clock.elapsed() };
    const verdict = await awaitHealthy(() => this.#look(state), waiting);

    this.#announce(verdict, state, this.#before.probes);
    return verdict;
  }

  /** While anything fails, each sweep asks again, so that an alert ends with its cause. */
  #announce(verdict: Verdict, state: 'live' | 'next', all: readonly ProbeResult[]): void {
    const { fleet, events } = this.#context;
    const { paths, probes, lostLogins } = verdict.findings;
    const uncounted = all.filter((_probe, at) => this.#before.probes[at]?.result !== 'passed');
    const results = [
      ...[...paths, ...probes, ...uncounted].map(({ result }) => result),
      ...lostLogins.map(() => 'failed' as const),
    ];
    const devices = this.#case.members.map(({ device }) => device.name);
    events.emit('judged', { devices, broken: verdict.problems, results });

    const again = async (): Promise<void> =>
      this.#announce(await this.#look(state), state, await this.#examiner.probe());
    fleet.wiring.recheck = results.includes('failed') ? again : undefined;
  }

  async #look(state: 'live' | 'next'): Promise<Verdict> {
    const { maps, changed, cover } = this.#case;
    const terrain = { before: maps.live, now: maps[state], changed };
    const findings = await this.#examiner.compare(this.#before, terrain);
    const paths = [
      ...findings.lostLogins.map((device) => `netkeel's login to ${device}`),
      ...findings.paths.filter(({ result }) => result === 'failed').map(describeBreak),
    ];
    // A probe that passed before and cannot be asked now may have lost its own path.
    const probes = findings.probes
      .filter(({ result }) => result !== 'passed')
      .map((probe) => `${describeProbe(probe)} (${probe.cause})`);
    const problems = [...paths, ...probes];

    const seen = routesSeen(cover.scope.paths, findings.sighting);
    const hasMoved = seen !== this.#lastSeen;
    this.#lastSeen = seen;
    // An undo can take effect late too, and giving up on it early would gain nothing.
    const isUnsettled =
      hasMoved ||
      (problems.length > 0 && (state === 'live' || (await this.#isAnyComingUp(findings))));
    return { findings, paths, probes, problems, isUnsettled };
  }

  /** Whether a port or a session is on its way up that could yet mend a path. */
  async #isAnyComingUp({ loggedIn }: Findings): Promise<boolean> {
    const { members, maps, changed } = this.#case;
    const { live } = maps;
    // A witness's own neighbour may be flapping. What faces a changed device is the change's doing.
    for (const [device, health] of loggedIn) {
      const isOwnAffair = missingFrom(health, upIn(this.#before.loggedIn.get(device) ?? [])).some(
        (service) => {
          const port = live.portOf(device, service);
          const far = [
            ...live.holders(service.name ?? '', service.vrf),
            ...live.farPorts(device, port ?? ''),
          ];
          return isOnItsWay(service, health) && !far.some((it) => changed.includes(it.device));
        },
      );
      if (isOwnAffair) return true;
    }

    const rising = await Promise.all(
      members.map(async ({ device, read }) => {
        const added = read.planned?.ends.filter(({ change }) => change === 'new') ?? [];
        if (added.length === 0) return false;
        const { health = [] } =
          (await this.#examiner.askBriefly(device.name, { health: true })) ?? {};
        return added.some((end) => isOnItsWay(end, health));
      }),
    );
    return rising.includes(true);
  }
}
