import { load } from 'js-yaml';
import { type Config, print, type ToyDevice, type Witness, type Write } from './devices.ts';
import { MAIN_REF, type MemoryGit, STATE_REF } from './git.ts';

/** A step looks for a pause before it begins. That look is a round trip to Git old, and a second. */
const PAUSE_TAKES = 6000;
/** A write this soon after a person's order may have been decided before it, or because of it. */
const ORDER_TAKES = 60_000;

interface Status {
  status?: string;
  reason?: string;
  message?: string;
  claim?: unknown;
  unsaved?: boolean;
  in_doubt?: string;
  failure?: { kind: string };
  rollback?: { stuck?: string };
}

export interface Rules {
  readonly gated: readonly string[];
  readonly partners: readonly string[];
}

/** Knows only what the people did, what the devices hold and what Git has. It runs no code of netkeel. */
export class Judge implements Witness {
  readonly broken = new Map<string, string>();
  readonly diary: string[] = [];
  /** Counts tags, writes and confirmations. */
  actions = 0;
  readonly intents: Record<string, Config> = {};
  readonly pausedSince = new Map<string, number>();
  readonly #devices: Record<string, ToyDevice>;
  readonly #git: MemoryGit;
  readonly #rules: Rules;
  readonly #time: () => number;
  readonly #approved = new Set<string>();
  /** The last change from Git that each device was sent: its tag, and the newest value it declared. */
  readonly #changes = new Map<string, { tag: string; commit: string }>();
  readonly #before = new Map<string, Config>();
  readonly #provenTags = new Set<string>();
  /** The devices whose failure nobody has had a reason to clear since their last write. */
  readonly #unexcused = new Set<string>();
  readonly #excusedAt = new Map<string, number>();
  /** The failures that an instance has met and Git has not shown yet: the instance by device. */
  readonly #untold = new Map<string, string>();
  /** A failure does not stop a device that is claimed for something else at that moment. */
  readonly #beyondReach = new Set<string>();
  readonly #resumed = new Set<string>();
  /** By device: the declared values that a rollback took away, and the newest that it has taken. */
  readonly #rolledBack = new Map<string, string[]>();
  readonly #newest = new Map<string, number>();

  constructor(
    devices: Record<string, ToyDevice>,
    git: MemoryGit,
    rules: Rules,
    time: () => number,
  ) {
    this.#devices = devices;
    this.#git = git;
    this.#rules = rules;
    this.#time = time;
    git.onPush = (updates) => {
      if (updates.length > 1) this.actions++;
      for (const { ref, from, to } of updates) if (ref === STATE_REF && to) this.#pushed(from, to);
    };
  }

  note(text: string) {
    this.diary.push(`${(this.#time() / 1000).toFixed(1).padStart(7)} ${text}`);
  }

  approve(name: string, intent: Config) {
    for (const value of Object.values(intent)) this.#approved.add(`${name} ${value}`);
  }

  /** A new intent or `resume` may end the device's failure. */
  excuse(name: string) {
    this.#unexcused.delete(name);
    this.#rolledBack.delete(name);
    this.#untold.delete(name);
    this.#excusedAt.set(name, this.#time());
  }

  resume(name: string) {
    this.excuse(name);
    this.#resumed.add(name);
  }

  failing(name: string, instance: string) {
    this.note(`${instance} sees ${name} fail`);
    if (!this.#status(name).failure && this.#unexcused.has(name)) this.#untold.set(name, instance);
  }

  /** An instance that is gone takes with it what it had not pushed. */
  forgive(instance: string) {
    for (const [name, holder] of this.#untold) if (holder === instance) this.#untold.delete(name);
  }

  writing({ name, settings, isRollback, askedAt }: Write) {
    this.note(
      `${isRollback ? 'ROLLBACK' : 'WRITE'} ${name}: ${Object.entries(settings).join(' ')}`,
    );
    this.actions++;
    const busy = Object.keys(this.#devices).filter((it) => this.#devices[it].isUnderTimer);
    const { gated, partners } = this.#rules;
    this.#demand('one writer', !busy.includes(name), `${name} is under a timer`);
    const isPartnerBusy = partners.some((it) => it !== name && busy.includes(it));
    this.#demand('one at a time', !(partners.includes(name) && isPartnerBusy), name);

    const tag = this.#git
      .tags()
      .findLast(({ message }) => field(message, 'Devices').includes(name));
    const kept = this.#git.read(tag?.commit, `devices/${name}/running.cfg`);
    this.#demand(
      'tag first',
      kept === print(this.#devices[name].running),
      `${name} under ${tag?.name}`,
    );
    this.#changes.delete(name);
    this.#before.set(name, this.#devices[name].running);
    if (isRollback || !tag) return;

    this.#demandUnpaused(name, askedAt);
    const isApproved = Object.values(settings).every((it) => this.#approved.has(`${name} ${it}`));
    this.#demand('approval', isApproved || !gated.includes(name), name);
    this.#demand(
      'failure stays',
      !this.#status(name).failure,
      `${name} has failed, and is written`,
    );
    if (this.#isUnexcused(name, askedAt) || this.#isCurrent(name, tag.message)) {
      this.#unexcused.add(name);
    }
    for (const [key, value] of Object.entries(settings)) {
      const isOlder = ageOf(value) < (this.#newest.get(`${name} ${key}`) ?? 0);
      // While a commit awaits approval, drift goes back to the last intent that is known to have landed.
      this.#demand('never backwards', !isOlder || gated.includes(name), `${name} gets ${value}`);
      const isRedone = this.#rolledBack.get(name)?.includes(value);
      this.#demand('rollback stays', !isRedone, `${name} gets ${value}`);
      const failed = Object.keys(this.intents).find(
        (it) =>
          this.#unexcused.has(it) &&
          this.#status(it, tag.commit).failure?.kind === 'change' &&
          this.intents[it][key] === value,
      );
      this.#demand(
        'failure stops',
        !failed || value.startsWith('v') || this.#resumed.has(name) || this.#beyondReach.has(name),
        `${name} gets ${value} after ${failed}`,
      );
    }
    if (field(tag.message, 'Kind')[0] !== 'change') return;

    const [commit] = field(tag.message, 'Commit');
    const isBeside = busy.some((it) => {
      const other = this.#changes.get(it);
      // `resume` says to go on although the end of the first wave is not known.
      if (this.#resumed.has(name) && this.#status(it).in_doubt) return false;
      return (
        other?.commit === commit && !(other.tag === tag.name && this.#provenTags.has(tag.name))
      );
    });
    this.#demand('one first wave', !isBeside, `${name} beside ${busy.join(' ')}`);
    this.#changes.set(name, { tag: tag.name, commit });
  }

  confirmed({ name, settings, isRollback, askedAt }: Write) {
    this.actions++;
    for (const [key, value] of Object.entries(settings)) {
      this.#newest.set(`${name} ${key}`, isRollback ? 0 : ageOf(value));
    }
    if (isRollback && this.#isUnexcused(name, askedAt)) {
      const taken = Object.entries(this.intents[name]).filter(
        ([key, value]) => this.#before.get(name)?.[key] === value && key in settings,
      );
      this.#rolledBack.set(
        name,
        taken.map(([, value]) => value),
      );
    }
    this.note(`CONFIRM ${name}`);
    this.#provenTags.add(this.#changes.get(name)?.tag ?? '');
  }

  saving(name: string) {
    this.#demandUnpaused(name, this.#time());
  }

  /** Once the faults have ended: Git tells the truth, and only a person's business is left. */
  settled() {
    this.#demand('failure shows', this.#untold.size === 0, [...this.#untold].join(' '));
    for (const [name, { running }] of Object.entries(this.#devices)) {
      const { status, reason, message, claim } = this.#status(name);
      const standing = `${status}: ${reason}`;
      const matches = print(running) === print(this.intents[name]);
      const isTrue = status === 'in_sync' ? matches : this.#needsPerson(name) && !!message;
      this.#demand('settles', isTrue && !claim, `${name} is ${standing}`);
      const kept = this.#git.read(this.#git.refs.get(STATE_REF), `devices/${name}/running.cfg`);
      this.#demand('settles', kept === print(running), `Git has an old snapshot of ${name}`);
    }
  }

  /** The devices that do not hold their intent, saved, with Git saying so. */
  laggards() {
    return Object.entries(this.#devices).flatMap(([name, { running, startup }]) => {
      const { status, reason, unsaved } = this.#status(name);
      const isDone = [running, startup].every((it) => print(it) === print(this.intents[name]));
      if (isDone && status === 'in_sync' && !unsaved) return [];
      return `${name} is ${status} (${reason}) with ${JSON.stringify({ running, startup })}`;
    });
  }

  /** Once a sound commit is merged and approved, and nothing is paused. */
  converged() {
    this.#demand('converges', this.laggards().length === 0, this.laggards().join('; '));
  }

  /** Every write and every commit is in the diary. */
  async quietDuring(time: () => Promise<void>) {
    const lines = this.diary.length;
    await time();
    this.#demand('quiet', this.diary.length === lines, this.diary.at(-1) ?? '');
  }

  crashed(error: unknown) {
    this.#demand('no crash', false, error instanceof Error ? `${error.stack}` : String(error));
  }

  #pushed(from: string | undefined, to: string) {
    this.note(`  push: ${this.#git.message(to).trim().replaceAll(/\n+/g, ' | ').slice(0, 400)}`);
    for (const name of this.#untold.keys()) {
      if (this.#status(name).failure) this.#untold.delete(name);
    }
    for (const name of this.#unexcused) {
      const [before, after] = [this.#status(name, from), this.#status(name, to)];
      if (after.failure && !before.failure) {
        const claimed = Object.keys(this.intents).filter((it) => this.#status(it, to).claim);
        for (const it of claimed) this.#beyondReach.add(it);
      }
      const isLost = before.failure?.kind === 'change' && !after.failure;
      this.#demand('failure stays', !isLost, `${name} is now ${after.status}`);
    }
  }

  /** All other holds must end by themselves. */
  #needsPerson(name: string) {
    const { status, reason = '', rollback } = this.#status(name);
    const isRightly = {
      approval: this.#rules.gated.includes(name),
      paused: this.#git.read(this.#git.refs.get(STATE_REF), 'pauses.yaml'),
      rollout_stopped: Object.keys(this.intents).some((it) => this.#status(it).failure),
      rollback_due: rollback?.stuck,
      rolled_back: true,
      contested: true,
    };
    return status === 'failed' || (status === 'held' && Boolean(isRightly[reason]));
  }

  /** Whether a rollout brings the newest commit, to a device that nobody has resumed. */
  #isCurrent(name: string, tagMessage: string) {
    const isNewest = field(tagMessage, 'Commit')[0] === this.#git.refs.get(MAIN_REF);
    return isNewest && !this.#resumed.has(name);
  }

  #isUnexcused(name: string, at: number) {
    return at - (this.#excusedAt.get(name) ?? 0) > ORDER_TAKES;
  }

  #demandUnpaused(name: string, askedAt: number) {
    const since = this.pausedSince.get(name) ?? Infinity;
    this.#demand('pause', askedAt < since + PAUSE_TAKES, name);
  }

  #status(name: string, commit = this.#git.refs.get(STATE_REF)): Status {
    return load(this.#git.read(commit, `devices/${name}/status.yaml`) ?? '{}') as Status;
  }

  #demand(invariant: string, isKept: boolean, detail: string) {
    if (isKept || this.broken.has(invariant)) return;
    this.broken.set(invariant, detail);
    this.note(`!!! ${invariant}: ${detail}`);
  }
}

function field(message: string, name: string) {
  return new RegExp(`^${name}: (.*)$`, 'm').exec(message)?.[1].split(' ') ?? [];
}

/** Values are numbered in the order in which people wrote them. */
function ageOf(value: string) {
  return Number(value.replace(/\D+/, ''));
}
