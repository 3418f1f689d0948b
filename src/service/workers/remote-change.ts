import type { ChangeJob, Fault, OpenChange, Outcome } from '../../reconcile/device/work.ts';
import type { Dispatcher } from './dispatcher.ts';
import { LOST, noWorker, read } from './replies.ts';
import * as shapes from './shapes.ts';

const LATE = noWorker(
  'Its worker was busy with it until the change was too late to begin. If that recurs, raise rollout.confirm_timeout.',
);

export interface Route {
  readonly dispatcher: Dispatcher;
  readonly worker: string;
}

/** Prepares a change on a worker, hands it over, and waits for its end. Each phase is one order. */
export async function driveOnWorker(
  { dispatcher, worker }: Route,
  { deadline, ...job }: ChangeJob,
  handOver: (change: OpenChange | Outcome) => void,
): Promise<void> {
  if (Date.now() >= deadline) return handOver({ result: 'skipped', check: LATE });
  const id = await dispatcher.permit(deadline);
  if (id === undefined) return handOver({ result: 'skipped', check: LOST });

  const reply = read(
    await dispatcher.ask(worker, { kind: 'prepare', job }, { id }),
    shapes.prepared,
  );
  if (!('value' in reply)) {
    // Only the order to apply can write, and that is never sent.
    await dispatcher.withdraw(id);
    return handOver({ result: 'skipped', check: reply });
  }
  if (reply.value !== 'open') return handOver(reply.value);

  const allowance = 2 * job.timeouts.confirm_timeout;
  const phase = async (
    kind: 'apply' | 'prove' | 'confirm',
    permit?: string,
  ): Promise<Fault | undefined> => {
    const answer = await dispatcher.ask(worker, { kind, change: id }, { id: permit, allowance });
    const said = read(answer, shapes.fault.optional());
    if ('value' in said) return said.value;
    return { reason: 'lost_contact', message: said.message, isCleared: answer.kind === 'lost' };
  };
  const end = async (fault?: Fault): Promise<Outcome> => {
    const answer = await dispatcher.ask(worker, { kind: 'end', change: id, fault }, { allowance });
    const said = read(answer, shapes.outcome);
    return 'value' in said ? said.value : { result: 'unknown', check: said };
  };
  return new Promise((onEnd) =>
    handOver({
      apply: async (until = deadline) => phase('apply', await dispatcher.permit(until)),
      prove: () => phase('prove'),
      confirm: () => phase('confirm'),
      end: (fault) => end(fault).finally(onEnd),
    }),
  );
}
