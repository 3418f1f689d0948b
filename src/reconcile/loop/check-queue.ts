import type { Clock } from '../../shared/clock.ts';
import { RateLimit } from '../../shared/rate-limit.ts';
import type { CheckResult } from '../device/work.ts';
import { ReadSlots } from './read-slots.ts';

const SECOND = 1000;
const MINUTE = 60 * SECOND;

/** A hint waits for quiet, since someone may still be typing. Forged chatter delays it only so long. */
const HINTS = { quiet: 2 * SECOND, longest: 30 * SECOND, burst: 6, interval: 10 * SECOND };
/** Hints that ripen within this time are checked together. */
const TICK = 100;

/** Each wait is twice the last. Devices and TACACS servers lock an account that keeps failing. */
const BACKOFF = {
  dead: { first: 5 * SECOND, longest: 3 * MINUTE },
  refusedLogin: { first: 5 * MINUTE, longest: 15 * MINUTE },
};

/** All that decides when one device is looked at next. */
interface Entry {
  /** A check that has not begun, which later requests share. */
  queued?: Promise<void> | undefined;
  running?: Promise<unknown> | undefined;
  /** When the running check began, and how long the last good one took. */
  since?: number | undefined;
  took?: number;
  hint?: { first: number; last: number } | undefined;
  backoff?:
    | { kind: keyof typeof BACKOFF; failures: number; until: number; wasHinted: boolean }
    | undefined;
}

export interface QueueSettings {
  readonly clock: Clock;
  readonly concurrency: number;
  readonly check: (name: string) => Promise<CheckResult>;
  /** Whether a check of the device would not count now. */
  readonly isChanging: (name: string) => boolean;
  /** Takes the devices whose hints have waited long enough. */
  readonly onRipe: (names: string[]) => void;
}

/**
 * The one queue of checks, for commits, sweeps, hints and retries. A device is never read twice at
 * once, and one that is added during its check is read again after it.
 */
export class CheckQueue {
  readonly #settings: QueueSettings;
  readonly #slots: ReadSlots;
  readonly #hintRate: RateLimit;
  readonly #entries = new Map<string, Entry>();
  readonly #hinted = new Set<string>();
  #cancelTick: (() => void) | undefined;

  constructor(settings: QueueSettings) {
    this.#settings = settings;
    this.#slots = new ReadSlots(settings.concurrency, settings.clock);
    this.#hintRate = new RateLimit(HINTS, settings.clock);
  }

  /** Ends with a check of the device that began after this call. */
  add(name: string): Promise<void> {
    const entry = this.#entry(name);
    entry.queued ??= Promise.resolve(entry.running).then(() =>
      this.#slots.run(() => this.#run(name, entry)),
    );
    return entry.queued;
  }

  /** Asks for a check once the device is quiet: late if need be, but never dropped. */
  hint(name: string): void {
    const entry = this.#entry(name);
    const last = this.#settings.clock.elapsed();
    entry.hint = { first: entry.hint?.first ?? last, last };
    this.#hinted.add(name);
    this.#cancelTick ??= this.#settings.clock.after(TICK, () => this.#tick());
  }

  stateOf(name: string): 'queued' | 'reading' | 'hinted' | 'backing_off' | 'idle' {
    const { running, queued, hint, backoff } = this.#entries.get(name) ?? {};
    if (running) return 'reading';
    if (queued) return 'queued';
    if (hint) return 'hinted';
    return this.#settings.clock.elapsed() < (backoff?.until ?? 0) ? 'backing_off' : 'idle';
  }

  timeOfLastCheck(name: string): number | undefined {
    return this.#entries.get(name)?.took;
  }

  /** When the oldest check under way began. */
  busySince(): number {
    const entries = [...this.#entries.values()];
    return entries.reduce((oldest, { since = Infinity }) => Math.min(oldest, since), Infinity);
  }

  /** Something new is known of the device, so its failures so far are no reason to wait. */
  endBackoff(name: string): void {
    this.#entry(name).backoff = undefined;
  }

  retain(names: ReadonlySet<string>): void {
    for (const [name, { running, queued, hint }] of this.#entries) {
      if (!names.has(name) && !running && !queued && !hint) this.#entries.delete(name);
    }
  }

  close(): void {
    this.#cancelTick?.();
    this.#hinted.clear();
  }

  #entry(name: string): Entry {
    const entry = this.#entries.get(name) ?? {};
    this.#entries.set(name, entry);
    return entry;
  }

  async #run(name: string, entry: Entry): Promise<void> {
    const { clock, check } = this.#settings;
    const started = clock.elapsed();
    const result = check(name);
    entry.since = started;
    entry.queued = undefined;
    entry.running = result.catch(() => undefined);
    try {
      const read = await result;
      if (read.status === 'reached') this.#slots.took((entry.took = clock.elapsed() - started));
      if (read.status !== 'unreachable') entry.backoff = undefined;
      else this.#backOff(entry, read.reason === 'auth' ? 'refusedLogin' : 'dead');
    } finally {
      entry.running = entry.since = undefined;
    }
  }

  #backOff(entry: Entry, kind: keyof typeof BACKOFF): void {
    const { failures = 0, wasHinted = false } = entry.backoff?.kind === kind ? entry.backoff : {};
    const { first, longest } = BACKOFF[kind];
    // The jitter keeps a site that failed together from being tried together.
    const wait = Math.min(first * 2 ** failures, longest) * (1 - Math.random() / 4);
    const until = this.#settings.clock.elapsed() + wait;
    entry.backoff = { kind, failures: failures + 1, until, wasHinted };
  }

  #tick(): void {
    const { clock, isChanging, onRipe } = this.#settings;
    const now = clock.elapsed();
    const ripe: string[] = [];
    for (const name of this.#hinted) {
      const entry = this.#entry(name);
      const { first = now, last = now } = entry.hint ?? {};
      const isRipe = now - last >= HINTS.quiet || now - first >= HINTS.longest;
      if (!isRipe || entry.running || isChanging(name) || !this.#hintRate.take(name)) continue;
      entry.hint = undefined;
      this.#hinted.delete(name);

      // Anyone can forge a hint, so hints buy a refused login only one early try.
      const { backoff } = entry;
      if (backoff?.kind === 'refusedLogin' && backoff.wasHinted && now < backoff.until) continue;
      if (backoff) backoff.wasHinted = true;
      ripe.push(name);
    }
    this.#cancelTick = this.#hinted.size > 0 ? clock.after(TICK, () => this.#tick()) : undefined;
    if (ripe.length > 0) onRipe(ripe);
  }
}
