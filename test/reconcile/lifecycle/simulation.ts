import { Dice } from './dice.ts';
import { type Instance, MINUTE, SECOND, World } from './world.ts';

const NAMES = ['a', 'b', 'c', 'd'];
const EVENTS = 40;
const JUDGED_LATER = ['failure shows', 'settles', 'converges', 'quiet'];

/**
 * One seed's story: a storm of events, a calm, a sound commit, and a quiet network.
 * With `sought`, it ends as soon as that invariant has been judged.
 */
export async function simulate(seed: number, sought = '') {
  // netkeel's jitter and its pauses for the event loop would make a seed run otherwise each time.
  const { random } = Math;
  Math.random = new Dice(`jitter ${seed}`).next;
  performance.now = () => 0;
  try {
    return await new Story(seed).run(sought);
  } finally {
    Math.random = random;
    Reflect.deleteProperty(performance, 'now');
  }
}

class Story {
  readonly #dice: Dice;
  readonly #world: World;
  readonly #commands = new Set<Instance>();
  /** People agree among themselves whether a device is paused, so they take turns. */
  #pausing: Promise<unknown> = Promise.resolve();
  #values = 0;

  constructor(seed: number) {
    const dice = new Dice(`events ${seed}`);
    const setting = {
      names: NAMES,
      gated: dice.pick([[], ['d'], ['b', 'd']]),
      partners: dice.pick([[], ['b', 'c']]),
      rollout: {
        soak: dice.pick(['0s', '20s', '2m']),
        on_failure: dice.pick(['stop', 'rollback']),
      },
    };
    this.#dice = dice;
    this.#world = new World(setting, seed);
    this.#world.judge.note(JSON.stringify(setting));
  }

  async run(sought: string) {
    const world = this.#world;
    const { clock, judge } = world;
    world.serve();
    world.serve();
    // Each story leaves some kinds of event out, so that the others meet more often.
    const events = [
      () => this.#commit(this.#dice.pick(['v', 'v', 'bad', 'sick'])),
      ...this.#dice.some(this.#events),
    ];
    for (let count = 0; count < EVENTS; count++) {
      await this.#awaitMoment();
      this.#dice.pick(events)();
      if (judge.broken.has(sought)) return judge;
    }

    if (sought && !JUDGED_LATER.includes(sought)) return judge;

    judge.note('calm');
    world.commit([], {});
    await clock.advance(12 * MINUTE);
    judge.settled();
    if (judge.broken.has(sought)) return judge;

    const id = world.commit(NAMES, { x: 'v999', y: 'v999' });
    for (const name of NAMES) judge.approve(name, judge.intents[name]);
    judge.pausedSince.clear();
    await world.finish(world.command('unpause', (it) => it.unpause()));
    // A command that another instance overtook says so, and is run again.
    for (let tries = 0; tries < 5 && judge.laggards().length > 0; tries++) {
      await world.finish(world.command('approve', (it) => it.approve(id)));
      await clock.advance(3 * MINUTE);
    }
    judge.converged();
    // The last soak ends with a commit.
    await clock.advance(2.5 * MINUTE);
    await judge.quietDuring(() => clock.advance(3 * MINUTE));
    return judge;
  }

  /** Most faults matter only in the middle of something, so many wait for netkeel to act. */
  async #awaitMoment() {
    const { clock, judge } = this.#world;
    const dice = this.#dice;
    if (dice.chance(0.5)) return clock.advance(dice.between(0, dice.pick([1, 10, 60]) * SECOND));
    const { actions } = judge;
    for (let ticks = 0; ticks < 100 && judge.actions === actions; ticks++) await clock.advance(200);
  }

  readonly #events = [
    () => this.#commit('v'),
    () => this.#commit('v'),
    () => this.#commit(this.#dice.pick(['bad', 'sick'])),
    () => this.#mend(),
    () => this.#editByHand(),
    () => this.#editByHand(),
    () => this.#fault('Git is down', this.#world.git, 'isDown'),
    () => this.#cutOff('link'),
    () => this.#cutOff('worker'),
    () => this.#commitNonsense(),
    () => this.#reboot(),
    () => this.#deviceFault('isDown'),
    () => this.#deviceFault(this.#dice.pick(['isDown', 'refusesSave'])),
    () => this.#kill(),
    () => this.#pause(),
    () => this.#approve(),
    () => this.#resume(),
    () => this.#command('sync', (it) => it.pass()),
    () => this.#rollBack(),
  ];

  #commit(word: string) {
    const key = this.#dice.pick(['x', 'y']);
    this.#world.commit(this.#dice.some(NAMES), { [key]: `${word}${++this.#values}` });
    if (this.#dice.chance(0.7)) for (const { loop } of this.#world.services) loop.poll();
  }

  #mend() {
    const value = `v${++this.#values}`;
    this.#world.commit(NAMES, { x: value, y: value });
    this.#approve();
  }

  #cutOff(part: 'link' | 'worker') {
    const victim = this.#dice.pick([...this.#world.services, ...this.#commands]);
    if (victim) this.#fault(`the ${part} of ${victim.label} is down`, victim[part], 'isDown');
  }

  /** The next commit mends it. */
  #commitNonsense() {
    this.#world.judge.note('commit of an invalid policy');
    this.#world.git.merge({ 'netkeel.yaml': 'version: none' }, 'Break the policy');
  }

  #reboot() {
    const name = this.#dice.pick(NAMES);
    this.#world.judge.note(`${name} reboots`);
    this.#world.devices[name].reboot();
  }

  #editByHand() {
    const { devices, judge, services } = this.#world;
    const name = this.#dice.pick(NAMES);
    const key = this.#dice.pick(['x', 'y']);
    judge.note(`hand edit of ${key} on ${name}`);
    devices[name].running = { ...devices[name].running, [key]: `hand${++this.#values}` };
    if (this.#dice.chance(0.7)) for (const { loop } of services) loop.hint({ device: name });
  }

  #deviceFault(flag: 'isDown' | 'refusesSave') {
    const name = this.#dice.pick(NAMES);
    this.#fault(`${name} ${flag}`, this.#world.devices[name], flag);
  }

  #fault<Flag extends string>(what: string, victim: Record<Flag, boolean>, flag: Flag) {
    const { clock, judge } = this.#world;
    judge.note(what);
    victim[flag] = true;
    clock.after(this.#dice.between(0, this.#dice.pick([5, 30, 200]) * SECOND), () => {
      judge.note(`no longer: ${what}`);
      victim[flag] = false;
    });
  }

  #kill() {
    const { clock, services } = this.#world;
    const victim = this.#dice.pick([...services, ...this.#commands]);
    if (!victim) return;
    this.#commands.delete(victim);
    if (!('loop' in victim)) return victim.kill();

    services.delete(victim);
    clock.after(this.#dice.between(0, MINUTE), () => this.#world.serve());
    if (this.#dice.chance(0.7)) return victim.kill();
    victim.loop.stop();
    void victim.reconciler.close().then(victim.kill);
  }

  #pause() {
    const world = this.#world;
    const { pausedSince } = world.judge;
    const names = this.#dice.chance(0.3) ? undefined : this.#dice.some(NAMES);
    const label = names?.join(' ') ?? 'all';
    const pause = async () => {
      if (!(await world.command(`pause ${label}`, (it) => it.pause(names)))) return;
      for (const name of names ?? NAMES) pausedSince.set(name, world.clock.elapsed());
    };
    const unpause = () => {
      for (const name of names ?? NAMES) pausedSince.delete(name);
      return world.command(`unpause ${label}`, (it) => it.unpause(names));
    };
    this.#pausing = this.#pausing.then(pause);
    world.clock.after(this.#dice.between(0, 2 * MINUTE), () => {
      this.#pausing = this.#pausing.then(unpause);
    });
  }

  #approve() {
    const { commits, judge } = this.#world;
    const { id, intents } = this.#dice.pick(commits.slice(-2));
    for (const name of NAMES) judge.approve(name, intents[name]);
    this.#command(`approve ${id.slice(0, 7)}`, (it) => it.approve(id));
  }

  #resume() {
    const names = this.#dice.some(NAMES);
    for (const name of names) this.#world.judge.resume(name);
    this.#command(`resume ${names.join(' ')}`, (it) => it.resume(names));
  }

  #rollBack() {
    const tags = this.#world.git.tags().map(({ name }) => name);
    const tag = this.#dice.pick(['last', 'last', ...tags.slice(-2)]);
    this.#command(`rollback ${tag}`, (it) => it.rollBack({ tag }));
  }

  #command(what: string, run: Parameters<World['command']>[1]) {
    const instance = this.#world.start();
    this.#commands.add(instance);
    void this.#world.command(what, run, instance).then(() => this.#commands.delete(instance));
  }
}
