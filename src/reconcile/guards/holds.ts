import type { Amount, Device, Policy } from '../../intent/inventory.ts';
import { listed } from '../../shared/wording.ts';
import type { Reached } from '../device/work.ts';
import { adoptionBranch, type Hold, type HoldReason } from '../report.ts';
import type { DeviceState, RolledBack } from '../state/device-state.ts';
import { planFingerprint } from '../state/record.ts';
import { isWaiting } from './backoff.ts';
import { windowState } from './windows.ts';

/** A plan and all that the guards weigh it against. */
export interface Case {
  readonly device: Device;
  readonly finding: Reached;
  readonly state: DeviceState;
  readonly policy: Policy;
  readonly now: Date;
  /** The failed devices that stop this plan. */
  readonly stoppedBy: readonly string[];
  /** A `one_at_a_time` partner that cannot be counted on, and why. */
  readonly absentPartner?: { name: string; group: string; claimed: boolean } | undefined;
}

/** The guards that `resume --allow` lets one plan pass. */
export const ALLOWABLE: readonly HoldReason[] = [
  'lockout',
  'removals',
  'window',
  'no_timer',
  'drift',
];

const ROLLBACK_GUARDS: readonly HoldReason[] = ['lockout', 'no_timer', 'locked'];
const REMOVALS_ALWAYS_ALLOWED = 10;

type Guard = (subject: Case) => string | false | undefined;

/** Each guard says why it holds a plan. The first that does gives the device its reason. */
const GUARDS: readonly (readonly [HoldReason, Guard])[] = [
  [
    'rolled_back',
    ({ device, state }) => state.rolled_back && rolledBackMessage(device.name, state.rolled_back),
  ],
  [
    'contested',
    ({ device, state }) =>
      state.contested &&
      `Something keeps changing "${state.contested.statement}" back, so netkeel has stopped correcting the device. Stop the other writer and run \`netkeel resume ${device.name}\`, or accept its value in Git.`,
  ],
  [
    'rollout_stopped',
    ({ device, stoppedBy }) =>
      stoppedBy.length > 0 &&
      `The rollout stopped at ${listed(stoppedBy)}, where it failed or its end is not known yet; this device is unchanged. Fix the change in Git, resume the failed device, or run \`netkeel resume ${device.name}\` to go on here.`,
  ],
  [
    'lockout',
    ({ finding, policy }) =>
      policy.guards.lockout &&
      finding.lockout &&
      `The change would cut netkeel off: ${finding.lockout}. The device is unchanged. Fix the change in Git.`,
  ],
  [
    'removals',
    ({ finding, policy }) =>
      removesTooMuch(finding, policy.guards.max_removals) &&
      `The change removes ${finding.removedStatements} statements where netkeel owns ${finding.ownedStatements}, more than guards.max_removals allows. The device is unchanged. Check the plan.`,
  ],
  [
    'drift',
    ({ device, finding, state }) =>
      device.on_drift !== 'correct' &&
      finding.changes.some(({ cause }) => cause === 'device') &&
      `The device was changed outside Git, and with on_drift: ${device.on_drift} it is left so. ${howToAccept(device.name, state)}`,
  ],
  [
    'no_timer',
    ({ device, finding }) =>
      device.require_timer &&
      finding.noTimer &&
      `The device is unchanged, since it cannot undo a change by itself. ${finding.noTimer}`,
  ],
  [
    'window',
    ({ device, policy, now }) => {
      const window = windowState(policy.windows, device.groups, now);
      if (window.open) return false;
      const next = window.next ? `opens at ${window.next.toISOString()}` : 'never opens again';
      return `The device is unchanged, since its maintenance window is closed. The window ${next}.`;
    },
  ],
  [
    'locked',
    ({ device, finding, state: { backoff }, now }) =>
      isWaiting(backoff, now)
        ? `${backoff.cause} netkeel has changed nothing, and will try again after ${backoff.until}, or once you run \`netkeel resume ${device.name}\`.`
        : finding.locked && `${finding.locked} netkeel has changed nothing, and will try again.`,
  ],
  [
    'locked',
    ({ absentPartner: partner }) =>
      partner?.claimed &&
      `Another instance is changing ${partner.name}, its partner in the one_at_a_time group ${partner.group}. This device is unchanged, and goes next.`,
  ],
  [
    'rollout_stopped',
    ({ absentPartner: partner }) =>
      partner?.claimed === false &&
      `${partner.name}, its partner in the one_at_a_time group ${partner.group}, has not answered, so this device is unchanged. Bring ${partner.name} back, or set its mode to off.`,
  ],
];

export function holdsOn(subject: Case): Hold[] {
  const { allow } = subject.state;
  const allowed =
    allow && allow.plan === planFingerprint(subject.finding.changes) ? allow.reasons : [];
  return holdsAmong(subject, (reason) => !allowed.includes(reason)).map(({ reason, message }) => {
    if (!ALLOWABLE.includes(reason)) return { reason, message };
    const command = `netkeel resume ${subject.device.name} --allow ${reason}`;
    return { reason, message: `${message} To apply this plan all the same, run \`${command}\`.` };
  });
}

export function holdsOnRollback(subject: Case): Hold[] {
  const state = { ...subject.state, backoff: undefined };
  return holdsAmong({ ...subject, state }, (reason) => ROLLBACK_GUARDS.includes(reason));
}

export function rolledBackMessage(device: string, { to, note }: RolledBack): string {
  return `It was rolled back to ${to}, and stays so while Git asks for the same change.${note ? ` ${note}` : ''} Revert or fix the change in Git, or run \`netkeel resume ${device}\` to apply it again.`;
}

function holdsAmong(subject: Case, applies: (reason: HoldReason) => boolean): Hold[] {
  return GUARDS.flatMap(([reason, guard]) => {
    const message = applies(reason) && guard(subject);
    return message ? { reason, message } : [];
  });
}

function howToAccept(device: string, { proposal }: DeviceState): string {
  if (proposal?.problem) return `No branch could be proposed: ${proposal.problem}`;
  const way = proposal
    ? `by merging ${adoptionBranch(device)}`
    : `with \`netkeel adopt ${device}\``;
  return `Accept that ${way}, or undo it on the device.`;
}

function removesTooMuch({ removedStatements, ownedStatements }: Reached, most: Amount): boolean {
  if ('count' in most) return removedStatements > most.count;
  return (
    removedStatements > REMOVALS_ALWAYS_ALLOWED &&
    removedStatements * 100 > most.percent * ownedStatements
  );
}
