import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { spawnNetkeel } from '../support/cli.ts';
import { type Bench, forEachDevice } from './bench.ts';
import type { Device, Statement, Version } from './devices.ts';
import type { Fault } from './faults.ts';
import { Remote } from './remote.ts';
import {
  type Name,
  NAMES,
  pick,
  type Place,
  type Scenario,
  TIMER,
  versionsOf,
} from './scenario.ts';

export type Process = ReturnType<typeof spawnNetkeel>;

/** One write of the change, and whether the device took a new connection before its timer ended. */
interface Attempt {
  seenAt: number;
  hasLetIn: boolean;
}

/** One scenario on a bench: counts the steps, lets the fault strike, and notes what happens. */
export class Run {
  readonly bench: Bench;
  readonly scenario: Scenario;
  readonly remote: Remote;
  readonly data: string;
  readonly env: Record<string, string> = {};
  readonly processes: Process[] = [];
  /** Where there are workers, the one that takes the jobs. */
  worker: Process | undefined;
  /** The instance that the fault is aimed at. */
  netkeel!: Process;
  /** What the source branch says now. */
  declared: Version;
  handEdit: { name: Name; statement: Statement; word: string } | undefined;

  readonly versions: ReturnType<typeof versionsOf>;
  /** The victim's attempts so far, if the last of them was confirmed when the fault struck. */
  confirmedAfter: number | undefined;
  readonly #attempts: Record<Name, Attempt[]> = { router: [], switch: [] };

  readonly steps = { router: 0, switch: 0, git: 0 };
  struck: 'in a rollout' | 'between rollouts' | undefined;
  /** Each tag that the remote took, with the devices' audits up to that moment. */
  readonly tags: { name: string; audits: Record<Name, string> }[] = [];
  /** More places that must hold no secret. */
  readonly stores: Record<string, () => Promise<string>> = {};
  readonly atEnd: (() => Promise<unknown>)[] = [];

  #fault: Fault | undefined;
  #hasBegun = false;
  #underWay = 0;
  readonly #lasting: Promise<unknown>[] = [];
  readonly #audits = {} as Record<Name, { kept: string; from: number }>;

  constructor(bench: Bench, scenario: Scenario, fault: Fault) {
    this.bench = bench;
    this.scenario = scenario;
    this.#fault = fault;
    this.versions = versionsOf(scenario);
    this.declared = this.versions.declared;
    this.data = mkdtempSync(join(bench.origin.root, 'data-'));
    this.remote = new Remote(bench, {
      step: (isPush) => {
        this.#hasBegun ||= isPush;
        return this.#step('git');
      },
      tag: (name) => this.tags.push({ name, audits: this.audits() }),
    });
    for (const name of NAMES) {
      bench.relays[name].onStep = () => {
        this.attempts(name);
        return this.#step(name);
      };
      bench.relays[name].onGreeting = () => {
        const last = this.attempts(name).at(-1);
        if (last && performance.now() - last.seenAt < TIMER) last.hasLetIn = true;
      };
      this.#audits[name] = { kept: '', from: bench.devices[name].audit().length };
    }
  }

  /** The device that the fault is aimed at. */
  get victim(): Name {
    return this.scenario.place === 'switch' ? 'switch' : 'router';
  }

  get relay() {
    return this.bench.relays[this.victim];
  }

  get isFaultUnderWay(): boolean {
    return this.#underWay > 0;
  }

  pick<T>(question: string, choices: readonly T[]): T {
    return pick(this.scenario.seed, question, choices);
  }

  start(...args: string[]): Process {
    const patience = ['--connect-timeout', '6s', '--reply-timeout', '6s'];
    const env = { ...this.bench.env, NETKEEL_DATA_DIR: this.data, ...this.env };
    const started = spawnNetkeel([...args, ...patience, '--log-level', 'debug'], { env });
    this.processes.push(started);
    return started;
  }

  /** The fault is gone when all that was handed over here has ended. */
  lasting(effect: Promise<unknown>): void {
    this.#underWay++;
    // Its failure is thrown by `faultGone`.
    void effect.catch(() => undefined).then(() => this.#underWay--);
    this.#lasting.push(effect);
  }

  /** Calls off a fault that has not struck, and waits for the end of one that has. */
  async faultGone(): Promise<void> {
    this.#fault = undefined;
    this.remote.onLostReply = undefined;
    this.relay.truncates = false;
    for (const effect of this.#lasting) await effect;
  }

  /** What the devices were told in this run, less what the fault itself told them. */
  audits(): Record<Name, string> {
    return { router: this.#audit('router'), switch: this.#audit('switch') };
  }

  #audit(name: Name): string {
    const { kept, from } = this.#audits[name];
    return kept + this.bench.devices[name].audit().slice(from);
  }

  /** What a device's audit shows once at each attempt to write the change. */
  attemptMark(name: Name): RegExp {
    const { operation, isHarmless } = this.scenario;
    return name === 'router' && operation === 'lockout'
      ? new RegExp(`STATIC.*# +${this.bench.cutOff}`, 'g')
      : this.bench.devices[name].attemptAt(this.versions.to, isHarmless);
  }

  /** Takes note of the attempts that the audit has gained, and returns all. */
  attempts(name: Name): Attempt[] {
    const attempts = this.#attempts[name];
    const count = this.#audit(name).match(this.attemptMark(name))?.length ?? 0;
    while (attempts.length < count) attempts.push({ seenAt: performance.now(), hasLetIn: false });
    return attempts;
  }

  async unaudited(work: (device: Device) => Promise<unknown>): Promise<void> {
    const device = this.bench.devices[this.victim];
    const audit = { kept: this.audits()[this.victim], from: Infinity };
    this.#audits[this.victim] = audit;
    await work(device).finally(() => (audit.from = device.audit().length));
  }

  statuses() {
    return forEachDevice((name) => this.remote.status(name));
  }

  async end(): Promise<void> {
    await Promise.all(this.processes.map((process) => process.stop('SIGKILL')));
    for (const name of NAMES) this.bench.relays[name].cut();
    for (const cleanUp of this.atEnd) await cleanUp();
    rmSync(this.data, { recursive: true, force: true });
  }

  async #step(place: Place): Promise<void> {
    if (!this.#hasBegun) return;
    const fault = this.#fault;
    const count = ++this.steps[place];
    if (!fault || place !== this.scenario.place || count !== this.scenario.step) return;
    const strike = this.#strike(fault);
    this.lasting(strike);
    await strike.catch(() => undefined);
  }

  async #strike(fault: Fault): Promise<void> {
    const isClaimed = Object.values(await this.statuses()).some(({ claim }) => claim);
    // Before the first tag, the step is part of its push.
    this.struck = isClaimed || this.tags.length === 0 ? 'in a rollout' : 'between rollouts';
    await fault.strike(this);
  }
}
