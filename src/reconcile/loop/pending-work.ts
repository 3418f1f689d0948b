import { unexpected } from '../fleet/check.ts';
import type { Context } from '../fleet/context.ts';
import type { Action } from '../lifecycle/decide.ts';
import { finishRollbacks } from '../rollback/rollback.ts';
import type { Candidate } from '../rollout/claims.ts';
import { rollOut } from '../rollout/rollout.ts';
import { intentFingerprint } from '../state/record.ts';
import { ApprovedIntents } from './approved-intents.ts';
import { proposeDrift, type Proposer } from './proposals.ts';

/** Beyond this, drift waits and is corrected together, so that an edit of many devices goes in waves. */
const MOST_ROLLOUTS = 4;

/** Acts on what the checks found: corrects drift, rolls out changes, and records it all. */
export class PendingWork {
  readonly #context: Context;
  readonly #propose: Proposer | undefined;
  readonly #approved: ApprovedIntents;
  /** Devices that a pass has checked, and whose plans wait for their turn. */
  readonly #waiting = new Set<string>();
  /** The passes that are still reading devices whose intent has moved. */
  readonly #collecting = new Set<object>();
  readonly #underWay = new Set<Promise<unknown>>();
  /** When each running rollout last got further, by its tag. */
  readonly #progress = new Map<string, number>();
  #corrections = 0;

  constructor(context: Context, propose: Proposer | undefined) {
    const { events, clock } = context;
    this.#context = context;
    this.#propose = propose;
    this.#approved = new ApprovedIntents(context);
    events.on('rollout', ({ tag }) => this.#progress.set(tag, clock.elapsed()));
    events.on('changed', ({ tag }) => this.#progress.set(tag, clock.elapsed()));
    events.on('rollout_ended', ({ tag }) => this.#progress.delete(tag));
  }

  /** Holds changes back until the returned function is called, so that a commit is one rollout. */
  collect(): () => void {
    const pass = {};
    this.#collecting.add(pass);
    return () => void this.#collecting.delete(pass);
  }

  /** `again` takes the devices that need another check before anything more can be done. */
  apply(names: readonly string[], again: (names: readonly string[]) => void): Promise<void> {
    return this.track(async () => {
      const { fleet, store, clock } = this.#context;
      const gitWorks = await this.#context.poll();
      again(names.filter((name) => fleet.isStale(name)));
      fleet.findSteps();
      const due = fleet.withStepMates(names).filter((name) => fleet.review(name));
      try {
        if (gitWorks) again(await this.#carryOut(due));
        if (gitWorks) await proposeDrift(this.#context, names, this.#propose);
      } catch (error) {
        const failed = { type: 'read', result: unexpected(error), startedAt: clock.now() } as const;
        for (const name of due.filter((it) => fleet.review(it))) fleet.apply(name, failed);
        throw error;
      } finally {
        store.queueCommit(undefined, (name) => !fleet.locks.ownerOf(name));
        await this.#context.flush();
      }
    });
  }

  /** Whether a plan could go out, although no pass has it: its hold has ended, or Git is back. */
  isFree(name: string): boolean {
    const action = this.#context.fleet.review(name);
    return (action === 'change' || action === 'correction') && !this.#isBlocked(name, action);
  }

  /** When the slowest rollout last got further. */
  stalledSince(): number {
    return Math.min(...this.#progress.values());
  }

  track<Result>(write: () => Promise<Result>): Promise<Result> {
    const result = write();
    const settled = result.catch(() => undefined).finally(() => this.#underWay.delete(settled));
    this.#underWay.add(settled);
    return result;
  }

  async drain(): Promise<void> {
    while (this.#underWay.size > 0) await Promise.all(this.#underWay);
  }

  /** Returns the devices that need another check. */
  async #carryOut(due: readonly string[]): Promise<string[]> {
    const { fleet } = this.#context;
    const writing = [...this.#wanting('change', due), ...this.#wanting('correction', due)];
    for (const name of writing) this.#waiting.add(name);
    if (writing.length === 0) fleet.gitTrouble = undefined;

    const touched = new Set(due);
    const idle = (action: Action): string[] =>
      this.#wanting(action, [...touched]).filter((name) => !fleet.isLocked(name));
    const approved = await this.#approved.corrections(idle('keep_approved'));
    const retries = await this.#rollOutAll(approved, touched);
    await finishRollbacks(this.#context, idle('rollback'));
    await this.#save(idle('save'));
    return [...new Set([...retries, ...[...touched].filter((name) => fleet.isStale(name))])];
  }

  /** Corrections go first. Returns the devices that a rollout left out or kept waiting. */
  async #rollOutAll(approved: readonly Candidate[], touched: Set<string>): Promise<string[]> {
    const { fleet } = this.#context;
    const retries: string[] = [];
    for (const kind of ['correction', 'change'] as const) {
      const more = kind === 'correction' ? this.#approved.stillDue(approved) : [];
      const candidates = [...this.#take(kind), ...more];
      if (candidates.length === 0) continue;

      if (kind === 'correction') this.#corrections++;
      const result = await rollOut(this.#context, kind, candidates).finally(() => {
        if (kind === 'correction') this.#corrections--;
      });
      const gitFailed = 'gitError' in result;
      for (const { device } of candidates) {
        const { name } = device;
        const action = fleet.review(name);
        const ending = result.outcomes?.get(name)?.result;
        // A device that moved is left to the next pass, since someone may be at work on it.
        if (!gitFailed && (!ending || (ending === 'failed' && action === kind))) retries.push(name);
        if (ending) touched.add(name);
      }
      if (!gitFailed) retries.push(...this.#waiting);
    }
    return retries;
  }

  /** Takes the waiting devices that can go now, by name, as plans show their waves. */
  #take(kind: 'change' | 'correction'): Candidate[] {
    const { fleet } = this.#context;
    if (kind === 'change' ? this.#collecting.size > 0 : this.#corrections >= MOST_ROLLOUTS) {
      return [];
    }
    const isReady = (name: string): boolean => {
      const action = fleet.review(name);
      if (action !== 'change' && action !== 'correction') this.#waiting.delete(name);
      return action === kind && !this.#isBlocked(name, kind);
    };
    const ready = new Set([...this.#waiting].toSorted().filter(isReady));
    return [...ready].flatMap((name) => {
      const [device, read] = [fleet.device(name), fleet.read(name)];
      const isWhole = fleet.withStepMates([name]).every((mate) => ready.has(mate));
      if (!device || !read || !isWhole) return [];

      this.#waiting.delete(name);
      const { declaration } = fleet.facts(device);
      const intent = intentFingerprint(read.intent);
      return { kind, device, read, intent, declaration, job: fleet.jobFor(device) };
    });
  }

  #isBlocked(name: string, kind: 'change' | 'correction'): boolean {
    const { fleet } = this.#context;
    return fleet.isLocked(name) || (kind === 'change' && fleet.ownRolloutAhead(name) !== undefined);
  }

  #wanting(action: Action, names: readonly string[]): string[] {
    return names.filter((name) => this.#context.fleet.decide(name) === action);
  }

  /** A change that was confirmed and not saved would be lost at the next restart of the device. */
  async #save(names: readonly string[]): Promise<void> {
    const { fleet, work, writeSlots, stopping } = this.#context;
    const devices = names.flatMap((name) => fleet.device(name) ?? []);
    await writeSlots.map(devices, async (device) => {
      if (stopping.aborted) return;
      const version = fleet.version(device.name);
      const job = { ...fleet.jobFor(device), snapshot: fleet.record(device).snapshot ?? '' };
      const problem = await work.save(job).catch((error: unknown) => unexpected(error).message);
      if (fleet.version(device.name) !== version) return;
      fleet.apply(device.name, { type: 'save_ended', problem });
    });
  }
}
