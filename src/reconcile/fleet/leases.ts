import type { Revision, Source } from '../source/source.ts';
import { lasts } from '../state/controls.ts';
import type { StateStore } from '../state/store.ts';
import type { Locks } from './locks.ts';

/** Tells from the leases how long claims last, and which rollouts a change must wait for. */
export class Leases {
  readonly #store: StateStore;
  readonly #locks: Locks;
  /** By tag, the earlier commits that are still rolling out, and that no newer one has overtaken. */
  #earlier = new Map<string, Revision>();

  constructor(store: StateStore, locks: Locks) {
    this.#store = store;
    this.#locks = locks;
  }

  /** When the claim on a device ends, in milliseconds since the epoch; 0 without one. */
  claimEnd(name: string): number {
    const { claim, in_doubt } = this.#store.get(name)?.state ?? {};
    if (!claim) return 0;
    if (claim.holder === this.#store.holder && !in_doubt) {
      return this.#locks.changing(name) ? Infinity : 0;
    }
    const renewed = this.#store.controls.leases.get(claim.tag)?.renewed;
    const extended = renewed && claim.seconds ? Date.parse(renewed) + claim.seconds * 1000 : 0;
    return Math.max(Date.parse(claim.until), extended);
  }

  /** Reads the commits of the rollouts that began before the revision in force. */
  async load(source: Source, current: Revision, now: Date): Promise<void> {
    const earlier = new Map<string, Revision>();
    for (const { tag, commit } of this.#changes(now)) {
      if (commit === current.commit?.id) continue;
      const revision = this.#earlier.get(tag) ?? (await source.at(commit));
      // A newer commit that changes some of its devices takes over after the wave.
      const isOvertaken = this.#store.names().some((name) => {
        const { claim, last_change } = this.#store.get(name)?.state ?? {};
        const isPart = claim?.tag === tag || last_change === tag;
        return isPart && revision?.declarationOf(name) !== current.declarationOf(name);
      });
      if (revision && !isOvertaken) earlier.set(tag, revision);
    }
    this.#earlier = earlier;
  }

  /**
   * A running rollout that a change to this device belongs to. Beside it, the change would give
   * one commit a second first wave.
   */
  ahead(name: string, current: Revision, now: Date, whose: 'ours' | 'theirs'): string | undefined {
    return this.#changes(now).find(({ tag, isOurs }) => {
      if (isOurs !== (whose === 'ours')) return false;
      const revision = this.#earlier.get(tag) ?? current;
      return revision.declarationOf(name) === current.declarationOf(name);
    })?.tag;
  }

  #changes(now: Date): { tag: string; commit: string; isOurs: boolean }[] {
    return [...this.#store.controls.leases].flatMap(([tag, lease]) => {
      const isOurs = lease.holder === this.#store.holder;
      const isRunning = isOurs ? this.#locks.tags.has(tag) : lasts(lease, now);
      return isRunning && lease.kind === 'change' ? { tag, commit: lease.revision, isOurs } : [];
    });
  }
}
