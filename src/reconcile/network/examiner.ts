import type { ServiceState } from '../../platforms/health.ts';
import type { Clock } from '../../shared/clock.ts';
import type { Prometheus } from '../../transport/prometheus.ts';
import type { Observation, Questions } from '../device/work.ts';
import type { Scope } from './paths.ts';
import { type ProbeResult, type ProbeRun, runProbe } from './probes.ts';
import { type Ask, surveyPings, surveyRoutes } from './survey.ts';
import type { Terrain } from './trace.ts';
import { judgePaths, type PathResult, type Sighting } from './verdict.ts';

/** Under a timer, a device that takes this much longer than it did before counts as silent. */
const PATIENCE = { least: 4000, timesBefore: 4, forEachPing: 3000 };

/** One look at the network around a step. */
export interface Examination {
  /** The health of the unchanged devices that let netkeel log in. */
  readonly loggedIn: ReadonlyMap<string, readonly ServiceState[]>;
  readonly sighting: Sighting;
  readonly probes: readonly ProbeResult[];
}

export interface Findings extends Examination {
  readonly lostLogins: readonly string[];
  readonly paths: readonly PathResult[];
}

export interface Means {
  readonly observe: (
    device: string,
    questions: Questions,
    isUrgent: boolean,
  ) => Promise<Observation | undefined>;
  readonly isWitness: (device: string) => boolean;
  readonly prometheus: Prometheus | undefined;
  readonly clock: Clock;
}

type Maps = Omit<Terrain, 'table'>;

/** Asks the witnesses the same questions before a change and after it. */
export class Examiner {
  readonly #scope: Scope;
  readonly #probes: readonly ProbeRun[];
  readonly #means: Means;
  /** The longest that each device took to answer before the change, pings aside. */
  readonly #slowest = new Map<string, number>();

  constructor(scope: Scope, probes: readonly ProbeRun[], means: Means) {
    this.#scope = scope;
    this.#probes = probes;
    this.#means = means;
  }

  async baseline(maps: Maps): Promise<Examination> {
    const { observe, clock } = this.#means;
    const timed: Ask = async (device, questions) => {
      const start = clock.elapsed();
      const answer = await observe(device, questions, false);
      const took = questions.pings ? 0 : clock.elapsed() - start;
      this.#slowest.set(device, Math.max(took, this.#slowest.get(device) ?? 0));
      return answer;
    };
    const { paths, logins } = this.#scope;
    const loggedIn = await this.#logIn(logins, timed);
    const ask = this.#witnesses(
      timed,
      logins.filter((device) => !loggedIn.has(device)),
    );
    const [sighting, pings, probes] = await Promise.all([
      surveyRoutes(paths, maps, ask),
      surveyPings(paths, ask, { stopsAtLoss: false }),
      Promise.all(this.#probes.map((run) => runProbe(run, { ...this.#means, ask }))),
    ]);
    return { loggedIn, sighting: { ...sighting, pings }, probes };
  }

  /** Asks again about all that worked before. */
  async compare(before: Examination, maps: Maps): Promise<Findings> {
    const { paths, logins } = this.#scope;
    const loggedIn = await this.#logIn([...before.loggedIn.keys()], this.askBriefly);
    const ask = this.#witnesses(
      this.askBriefly,
      logins.filter((device) => !loggedIn.has(device)),
    );
    const passed = before.probes.filter(({ result }) => result === 'passed');
    const [routes, probes] = await Promise.all([
      surveyRoutes(paths, maps, ask),
      Promise.all(passed.map((earlier) => runProbe(earlier, { ...this.#means, ask }, earlier))),
    ]);

    // A path that is lost for certain needs no ping to time out on it.
    const judged = (sighting: Sighting): PathResult[] =>
      judgePaths(paths, before.sighting, sighting);
    const answered = paths.filter((path) => before.sighting.pings.get(path) === true);
    const hopeful = { ...routes, pings: new Map(answered.map((path) => [path, true])) };
    const isLost = judged(hopeful).some(({ result }) => result === 'failed');
    const sighting = isLost
      ? hopeful
      : { ...routes, pings: await surveyPings(answered, ask, { stopsAtLoss: true }) };

    const lostLogins = [...before.loggedIn.keys()].filter((device) => !loggedIn.has(device));
    return { loggedIn, sighting, probes, lostLogins, paths: judged(sighting) };
  }

  /** Runs every probe, whatever it gave before. */
  probe(): Promise<ProbeResult[]> {
    const ask = this.#witnesses(this.askBriefly, []);
    return Promise.all(this.#probes.map((run) => runProbe(run, { ...this.#means, ask })));
  }

  /** Gives up on a device long before its connection would, since a timer is running. */
  readonly askBriefly: Ask = (device, questions) => {
    const { observe, clock } = this.#means;
    const usual = PATIENCE.timesBefore * (this.#slowest.get(device) ?? 0);
    const limit =
      Math.max(PATIENCE.least, usual) + PATIENCE.forEachPing * (questions.pings?.length ?? 0);
    return new Promise((resolve, reject) => {
      const cancel = clock.after(limit, () => resolve(undefined));
      observe(device, questions, true).then(resolve, reject).finally(cancel);
    });
  };

  async #logIn(devices: readonly string[], ask: Ask): Promise<Examination['loggedIn']> {
    const { witnesses } = this.#scope;
    const answers = await Promise.all(
      devices.map(async (device) => {
        const answer = await ask(device, { newLogin: true, health: witnesses.includes(device) });
        return answer ? [[device, answer.health ?? []] as const] : [];
      }),
    );
    return new Map(answers.flat());
  }

  #witnesses(ask: Ask, silent: readonly string[]): Ask {
    return async (device, questions) =>
      this.#means.isWitness(device) && !silent.includes(device)
        ? ask(device, questions)
        : undefined;
  }
}
