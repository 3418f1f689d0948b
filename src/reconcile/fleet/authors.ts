import { oneLine } from '../../shared/wording.ts';
import type { CheckResult } from '../device/work.ts';

/** Who changed each device by the word of a hint, until a check has seen that change. */
export class Authors {
  readonly #authors = new Map<string, { user: string; time: Date }>();

  note(device: string, user: string, time: Date): void {
    this.#authors.set(device, { user: oneLine(user, 64), time });
  }

  /** Names the author in a finding, if the device itself names no one. */
  attributed(device: string, finding: CheckResult, readAt: Date): CheckResult {
    const author = this.#authors.get(device);
    if (!author || finding.status !== 'reached') return finding;
    // A read that began before the hint may have missed the change.
    if (readAt > author.time) this.#authors.delete(device);
    return { ...finding, changedBy: finding.changedBy ?? author.user };
  }
}
