import { NetkeelError } from '../../shared/errors.ts';
import { listed } from '../../shared/wording.ts';
import type { Context } from '../fleet/context.ts';
import { configFingerprint, isGated } from '../lifecycle/facts.ts';
import { recordOrders } from './orders.ts';

export interface Approval {
  readonly name: string;
  readonly approved: boolean;
  readonly message: string;
}

/** Lets the plans of one commit go out. Without names, it takes every device that needs approval. */
export async function approve(
  context: Context,
  typed: string,
  names: readonly string[] | undefined,
): Promise<{ commit: string; devices: Approval[] }> {
  const { fleet, source } = context;
  const { policy, devices } = fleet.inventory;
  const commit = await findCommit(context, typed);
  const then = (await source.at(commit))?.inventory;
  const short = commit.slice(0, 7);
  if (!then) {
    throw new NetkeelError('usage', `${short} holds no valid inventory. Approve a later commit.`);
  }

  const gated = new Set(
    [...devices.values()]
      .filter((device) => isGated(device, policy) || fleet.record(device).state.gated)
      .map(({ name }) => name),
  );
  const obstacles = await recordOrders(context, names ?? [...gated], {
    order(device) {
      if (!gated.has(device.name)) return 'It needs no approval: see rollout.approval.';
      const approved = then.devices.get(device.name);
      if (!approved || configFingerprint(approved) !== configFingerprint(device)) {
        return `A commit after ${short} has changed its plan. Check the plan, and approve the newest commit.`;
      }
      const leavesGate = !isGated(approved, then.policy) && !isGated(device, policy);
      return { type: 'approved', commit, leavesGate };
    },
    subject: (approved) => `Approve ${short} for ${listed(approved)}`,
  });
  const approvals = [...obstacles].map(([name, obstacle]) => ({
    name,
    approved: obstacle === undefined,
    message: obstacle ?? 'Approved. The next pass applies its plan, if it has one.',
  }));
  return { commit, devices: approvals };
}

async function findCommit({ fleet, source }: Context, typed: string): Promise<string> {
  const start = typed.toLowerCase();
  if (/^[\da-f]{7,40}$/.test(start)) {
    for await (const { id } of source.log()) if (id.startsWith(start)) return id;
  }
  const { branch, commit } = fleet.revision ?? {};
  throw new NetkeelError(
    'usage',
    `"${typed}" is no commit of ${branch}. Give at least 7 digits of a commit that is merged, such as ${commit?.id.slice(0, 7)}.`,
  );
}
