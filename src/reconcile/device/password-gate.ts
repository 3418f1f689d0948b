import { NetkeelError } from '../../shared/errors.ts';
import { listed } from '../../shared/wording.ts';
import type { Verdict } from '../../transport/target.ts';

/** How many devices may refuse a password in a row. With fewer, two broken ones would shut out all. */
const MOST_REFUSALS = 3;
const PAUSE_MS = 15 * 60_000;
/** For the two devices that refused last, so that the next try goes to another. */
const LONG_PAUSE_MS = 4 * PAUSE_MS;

interface Waiter {
  readonly device: string;
  readonly admit: () => void;
  readonly refuse: (error: NetkeelError) => void;
}

/**
 * Keeps one stale password from locking its account. A TACACS+ or directory server counts refusals
 * from all devices together, so each success allows only three more tries, and three refusals end
 * them. After that, one device tries in each pause.
 */
export class PasswordGate {
  /** The password, as messages name it. */
  readonly #subject: string;
  readonly #waiting = new Set<Waiter>();
  /** Tries that began since the last success, and have no answer yet. */
  readonly #unanswered = new Set<object>();
  /** Since the last success, latest last. */
  readonly #refusedBy = new Set<string>();
  readonly #acceptedBy = new Set<string>();
  #refusedAt = 0;

  constructor(subject: string) {
    this.#subject = subject;
  }

  /**
   * Waits until the password may be sent to a device, and gives the way to report its answer. Throws
   * `auth` if it may not. A device that is being changed, and took it before, is never kept waiting:
   * its login proves the change or sees it undone.
   */
  enter(device: string, isChanging = false): Promise<(verdict: Verdict) => void> {
    return new Promise((resolve, refuse) => {
      const attempt = {};
      const admit = (): void => {
        this.#unanswered.add(attempt);
        resolve((verdict) => {
          this.#unanswered.delete(attempt);
          this.#note(device, verdict);
          this.#serve();
        });
      };
      if (isChanging && this.#acceptedBy.has(device)) return admit();
      this.#waiting.add({ device, admit, refuse });
      this.#serve();
    });
  }

  #note(device: string, verdict: Verdict): void {
    if (verdict === 'accepted') {
      this.#acceptedBy.add(device);
      this.#refusedBy.clear();
      this.#unanswered.clear();
    } else if (verdict === 'refused') {
      this.#refusedBy.delete(device);
      this.#refusedBy.add(device);
      this.#refusedAt = performance.now();
    }
  }

  #serve(): void {
    for (const waiter of this.#waiting) {
      const hasRoom = this.#refusedBy.size + this.#unanswered.size < MOST_REFUSALS;
      if (!hasRoom && this.#unanswered.size > 0) return;
      this.#waiting.delete(waiter);
      if (hasRoom || this.#hasPaused(waiter.device)) waiter.admit();
      else waiter.refuse(this.#notTried());
    }
  }

  #hasPaused(device: string): boolean {
    const refusedLast = [...this.#refusedBy].slice(1 - MOST_REFUSALS).includes(device);
    return performance.now() - this.#refusedAt >= (refusedLast ? LONG_PAUSE_MS : PAUSE_MS);
  }

  #notTried(): NetkeelError {
    const devices = listed([...this.#refusedBy].slice(-MOST_REFUSALS).toSorted());
    return new NetkeelError(
      'auth',
      `Not tried: ${this.#subject} was refused for ${devices}, and more tries could lock the account. ` +
        'Correct the secret. If it is right, mend those devices or give them a login of their own.',
    );
  }
}
