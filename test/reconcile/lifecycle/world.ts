import { Reconciler } from '../../../src/reconcile/reconciler.ts';
import { GitSource } from '../../../src/reconcile/source/git-source.ts';
import { StateStore } from '../../../src/reconcile/state/store.ts';
import { Loop } from '../../../src/service/loop/loop.ts';
import { type Clock, sleep } from '../../../src/shared/clock.ts';
import { NetkeelError } from '../../../src/shared/errors.ts';
import { FakeClock } from '../../support/clock.ts';
import { type Config, print, ToyDevice, toyWork } from './devices.ts';
import { Dice } from './dice.ts';
import { MemoryGit } from './git.ts';
import { Judge, type Rules } from './judge.ts';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
const SILENT = { debug() {}, info() {}, warn() {}, error() {} };
const FIRST: Config = { x: 'v0', y: 'v0' };

export interface Setting extends Partial<Rules> {
  readonly names: readonly string[];
  readonly rollout?: object;
}

export type Instance = ReturnType<World['start']>;

/** Toy devices, a Git server and real instances of netkeel, all on one fake clock. */
export class World {
  readonly clock = new FakeClock();
  readonly git = new MemoryGit(this.clock.now);
  readonly devices: Record<string, ToyDevice> = {};
  readonly judge: Judge;
  readonly services = new Set<Instance & { loop: Loop }>();
  /** The source commits, with what each declares. */
  readonly commits: { id: string; intents: Record<string, Config> }[] = [];
  readonly #dice: Dice;
  readonly #rules: Rules;
  readonly #policy: string;
  #instances = 0;

  constructor({ names, rollout, gated = [], partners = [] }: Setting, seed = 0) {
    this.#dice = new Dice(`delays ${seed}`);
    this.#rules = { gated, partners };
    this.judge = new Judge(this.devices, this.git, this.#rules, this.clock.elapsed);
    this.#policy = JSON.stringify({
      version: 1,
      rollout: {
        waves: [1, '100%'],
        confirm_timeout: '1m',
        health_timeout: '10s',
        approval: gated.length > 0 ? ['gated'] : [],
        one_at_a_time: partners.length > 0 ? ['pair'] : [],
        ...rollout,
      },
    });
    for (const name of names) {
      this.devices[name] = new ToyDevice(FIRST, this.clock);
      this.judge.approve(name, FIRST);
    }
    this.commit(names, FIRST);
  }

  commit(names: readonly string[], settings: Config) {
    const { intents } = this.judge;
    const { gated, partners } = this.#rules;
    const files = {
      'netkeel.yaml': this.#policy,
      'groups/gated.yaml': '{}',
      'groups/pair.yaml': '{}',
    };
    for (const name of names) {
      intents[name] = { ...intents[name], ...settings };
      this.judge.excuse(name);
      files[`devices/${name}.yaml`] = JSON.stringify({
        platform: 'eos',
        host: `${name}.example`,
        mode: 'enforce',
        login: { username: 'netops', password: { secret: 'login' } },
        groups: [gated.includes(name) ? 'gated' : [], partners.includes(name) ? 'pair' : []].flat(),
        cli: print(intents[name]),
      });
    }
    const id = this.git.merge(files, `Change ${this.commits.length}`);
    this.commits.push({ id, intents: { ...intents } });
    this.judge.note(
      `commit ${id.slice(0, 7)} ${names.join(' ')}: ${Object.entries(settings).join(' ')}`,
    );
    return id;
  }

  /** An instance with an empty cache. Once killed, none of its waits ever ends. */
  start() {
    let isAlive = true;
    const clock: Clock = {
      now: this.clock.now,
      elapsed: this.clock.elapsed,
      after: (time, callback) => this.clock.after(time, () => isAlive && callback()),
    };
    const wait = (most: number, least = 0) => sleep(clock, this.#dice.between(least, most));
    const link = { isDown: false };
    const worker = { isDown: false };
    const repository = this.git.connect(() => wait(this.#dice.chance(0.1) ? 2000 : 100), link);
    const reconciler = new Reconciler({
      source: new GitSource(repository, { log: SILENT }),
      origin: repository,
      store: new StateStore(repository, 'netkeel/state', clock),
      sharesRemote: true,
      work: toyWork(this.devices, this.judge, clock, wait, worker),
      clock,
      concurrency: 16,
      close: async () => {},
    });
    const label = `#${++this.#instances}`;
    reconciler.events.on('passed', ({ error }) => {
      if (error !== undefined && !error.includes('Git does not answer')) this.judge.crashed(error);
    });
    reconciler.events.on('rollout', ({ tag, kind, devices }) => {
      this.judge.note(`  ${label} ${kind} ${tag} ${devices.join(' ')}`);
    });
    reconciler.events.on('status', ({ name, status }) => {
      if (status === 'failed') this.judge.failing(name, label);
    });
    const kill = () => {
      this.judge.forgive(label);
      this.judge.note(`${label} is gone`);
      isAlive = false;
    };
    return { reconciler, clock, label, link, worker, kill };
  }

  /** As `netkeel serve`. */
  serve() {
    const instance = this.start();
    const { reconciler, clock, label } = instance;
    const poll = { every: this.#dice.between(30, 60) * SECOND };
    const check = { every: this.#dice.between(90, 120) * SECOND };
    const service = {
      ...instance,
      loop: new Loop(reconciler, { poll, check, clock, log: SILENT }),
    };
    this.judge.note(`${label} serves`);
    this.services.add(service);
    service.loop.start().catch((error) => this.judge.crashed(error));
    return service;
  }

  /** As a command that runs once. False if it ended with an error of the kind that users are told. */
  async command(
    what: string,
    run: (reconciler: Reconciler) => Promise<unknown>,
    instance = this.start(),
  ) {
    const { reconciler, label } = instance;
    this.judge.note(`${label} runs ${what}`);
    try {
      await reconciler.load();
      await run(reconciler);
      this.judge.note(`${label} is done`);
      return true;
    } catch (error) {
      if (error instanceof NetkeelError) this.judge.note(`${label} says: ${error.message}`);
      else this.judge.crashed(error);
      return false;
    } finally {
      await reconciler.close();
      if (reconciler.pushError) instance.kill();
    }
  }

  /** Moves the clock until some work has ended. */
  async finish<Result>(work: Promise<Result>) {
    const progress = { isDone: false };
    const result = work.finally(() => (progress.isDone = true));
    for (let seconds = 0; !progress.isDone; seconds++) {
      if (seconds > 3600) throw new Error(`It never ends:\n${this.judge.diary.join('\n')}`);
      await this.clock.advance(SECOND);
    }
    return result;
  }
}
