import { setTimeout as sleep } from 'node:timers/promises';
import type { Lag } from '../../platforms/delay.ts';
import type { Service } from '../../platforms/health.ts';
import type { Session, Transaction } from '../../platforms/platform.ts';
import { hasCode } from '../../shared/errors.ts';
import type { Countdown } from './countdown.ts';
import type { DeviceInspector, Inspection } from './inspector.ts';
import type { Baseline } from './leftovers.ts';
import type { Sessions } from './sessions.ts';
import type { ChangeJob } from './work.ts';

const BETWEEN_LOGINS = 1000;

/** What the phases of one device's change share. */
export interface Attempt {
  readonly job: ChangeJob;
  readonly inspector: DeviceInspector;
  readonly sessions: Sessions;
  readonly session: Session;
  readonly transaction: Transaction;
  readonly before: Inspection;
  readonly baseline: Baseline;
  readonly wasUp: readonly Service[];
  readonly lag: Lag;
  readonly countdown: Countdown;
}

/**
 * Runs something that may be repeated on a new login, since an open connection can outlive a change that
 * lets no one new in. It is repeated while there is time, as one failure decides nothing.
 */
export async function onNewLogin<Result>(
  { job, sessions, session: first }: Attempt,
  timeLeft: () => number,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const { hostKey, viaHostKey } = first.link;
  let refusals = 0;
  let lost: unknown;
  for (;;) {
    try {
      const session = await sessions.fresh({ ...job, hostKey, viaHostKey });
      return await work(session).finally(() => session.close());
    } catch (error) {
      // A device that lets netkeel in again without the change has restarted, or undone it.
      if (lost !== undefined && hasCode(error, 'not_converged')) throw lost;
      lost = error;
      // More refused logins could lock the account, and a lock that lasts is not about to end.
      const mayPass = hasCode(error, 'auth', 'locked')
        ? ++refusals < 2
        : hasCode(error, 'timeout', 'refused', 'bad_reply');
      if (!mayPass || timeLeft() < BETWEEN_LOGINS) throw error;
      await sleep(BETWEEN_LOGINS);
    }
  }
}
