import { lagOf } from '../../platforms/delay.ts';
import type { Session } from '../../platforms/platform.ts';
import { platformNamed } from '../../platforms/registry.ts';
import { hasCode, messageOf } from '../../shared/errors.ts';
import { sentence } from '../../shared/wording.ts';
import { apply } from '../../tree/apply.ts';
import type { Change } from '../../tree/change.ts';
import type { Tree } from '../../tree/node.ts';
import { type Attempt, onNewLogin } from './attempt.ts';
import { Countdown } from './countdown.ts';
import { awaitEffect } from './prove.ts';

export interface Repair {
  /** Unique among the transactions of one change. */
  readonly id: string;
  readonly live: Tree;
  readonly changes: readonly Change[];
}

export type RepairOutcome =
  | { readonly result: 'sent' }
  /** The device would not have it, and no timer is left running. */
  | { readonly result: 'refused'; readonly error: unknown }
  /** It could not be proved. It was taken back at once, or is left to the `timer`. */
  | { readonly result: 'unproved'; readonly error: unknown; readonly timer?: Countdown };

/**
 * Sends what a timer left behind, or the whole undo where there is no timer. Half an undo can cut
 * netkeel off like any change, so it gets a timer of its own, and stays only if a new login works.
 */
export async function sendRepair(
  attempt: Attempt,
  session: Session,
  { id, live, changes }: Repair,
): Promise<RepairOutcome> {
  const { job, inspector } = attempt;
  const { timerSeconds } = job;
  const { language, masker } = inspector.subject;
  const target = apply(live, changes);
  const edit = language.commandsFor(live, target);
  if (edit.commands.length === 0) return { result: 'sent' };

  const transaction = await session.begin(id);
  const countdown = Countdown.of(job);
  try {
    await transaction.apply(edit, { timerSeconds, reveal: masker.reveal });
    if (timerSeconds !== undefined) {
      const { delays = [] } = platformNamed(job.device.platform);
      await awaitEffect(lagOf(delays, changes, live, target), countdown.elapsed, countdown);
      await onNewLogin(
        attempt,
        () => 0,
        async () => undefined,
      );
    }
    await transaction.confirm();
    return { result: 'sent' };
  } catch (error) {
    const isRefusal = hasCode(error, 'rejected');
    if (timerSeconds === undefined && !isRefusal) throw error;
    try {
      if (timerSeconds !== undefined) await transaction.abort();
      return isRefusal ? { result: 'refused', error } : { result: 'unproved', error };
    } catch (abortError) {
      const message = `${sentence(messageOf(error))} It was left to its timer: ${messageOf(abortError)}`;
      return { result: 'unproved', error: new Error(message, { cause: error }), timer: countdown };
    }
  } finally {
    await transaction.release();
  }
}
