import { EventEmitter } from 'node:events';
import type { DeviceOptions, Outage } from './device.ts';
import { Fabric } from './fabric.ts';

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

export interface Timer {
  cancel(): void;
}

/** What every platform has: timers, a log, and the faults that it was told to have. */
export class Chassis extends EventEmitter<{ lost: [Outage]; regained: [] }> {
  readonly options: DeviceOptions;
  readonly fabric: Fabric;
  readonly log: string[] = [];
  readonly asked = { pings: 0, lookUps: 0 };
  rejected: string | RegExp | undefined;
  outage: Outage | undefined;
  #planned: Outage | undefined;
  readonly #timers = new Map<Timer, () => void>();

  constructor(options: DeviceOptions) {
    super();
    this.options = options;
    this.fabric = options.fabric ?? new Fabric();
  }

  rejects(text: string): boolean {
    const pattern = this.rejected;
    if (pattern === undefined) return false;
    return typeof pattern === 'string' ? text.includes(pattern) : text.search(pattern) >= 0;
  }

  /** Whether a session with this peer would come up. */
  peers(address: string, as: string): boolean {
    const truth = this.options.bgpPeers;
    return truth === undefined || String(truth[address]) === as;
  }

  after(seconds: number, action: () => void): Timer {
    const timer: Timer = {
      cancel: () => {
        clearTimeout(timeout);
        this.#timers.delete(timer);
      },
    };
    const fire = (): void => {
      timer.cancel();
      action();
    };
    const ms = seconds * 1000 * (this.options.timeScale ?? 1);
    const timeout = setTimeout(fire, Math.min(ms, LONGEST_TIMEOUT_MS)).unref();
    this.#timers.set(timer, fire);
    return timer;
  }

  get timerPending(): boolean {
    return this.#timers.size > 0;
  }

  expireTimers(): void {
    for (const fire of Array.from(this.#timers.values())) fire();
  }

  cancelTimers(): void {
    for (const timer of this.#timers.keys()) timer.cancel();
  }

  loseContact(outage: Outage): void {
    if ((outage.on ?? 'now') === 'now') this.#begin(outage);
    else this.#planned = outage;
  }

  regainContact(): void {
    this.#planned = undefined;
    if (!this.outage) return;
    this.outage = undefined;
    this.emit('regained');
  }

  /** The software calls this when a client has changed the running configuration. */
  wrote(running: () => string): void {
    const outage = this.#planned;
    if (!outage) return;
    if (outage.on instanceof RegExp && running().search(outage.on) < 0) return;
    this.#begin(outage);
  }

  /** The software calls this when it has put an earlier configuration back. */
  restored(): void {
    if (this.outage && this.outage.until !== 'regained') this.regainContact();
  }

  #begin(outage: Outage): void {
    this.#planned = undefined;
    this.outage = outage;
    this.emit('lost', outage);
  }
}
