import type { Amount } from '../../intent/inventory.ts';
import { listed } from '../../shared/wording.ts';
import type { DeviceRead } from '../device/work.ts';
import { windowState } from '../guards/windows.ts';
import {
  adoptionBranch,
  type FailureReason,
  type HoldReason,
  isHold,
  type RolloutKind,
} from '../report.ts';
import type { DeviceState } from '../state/device-state.ts';
import { isWaiting } from './backoff.ts';
import { configFingerprint, type Facts, kindOf } from './facts.ts';
import { pausedMessage, rollbackDueMessage, rolledBackMessage } from './messages.ts';

/** A plan, and all that it is weighed against. */
export interface GuardInput extends Facts {
  readonly read: DeviceRead;
  readonly state: DeviceState;
}

/** One reason why a plan is not simply applied. */
export interface Condition {
  readonly reason: FailureReason | HoldReason;
  /** Says why it holds, if it does. */
  readonly holds: (input: GuardInput) => string | false | undefined;
  /** When it holds, and what ends it besides `resume` and `--allow`, for the manual. */
  readonly when: string;
  readonly ends: string;
  /** The key of the record that `resume` clears to end it. */
  readonly resumeClears?: keyof DeviceState;
  /** `resume --allow` lets one plan pass it. */
  readonly isAllowable?: true;
  readonly holdsRollback?: true;
  /** It holds a device that matches its intent too. */
  readonly holdsInSync?: true;
}

const REMOVALS_ALWAYS_ALLOWED = 10;

/** The first that holds gives a device its status and its reason. */
export const CONDITIONS: readonly Condition[] = [
  failure('rejected', 'The device refused a line, or asked a question that has no safe answer.'),
  failure(
    'lost_contact',
    'The device stopped answering, let no new login in, or ran out its timer.',
  ),
  failure('not_converged', 'The device took the change, and still differs.'),
  failure('health', 'A link, a session, a path or a probe that worked did not come back.'),
  {
    reason: 'rollback_due',
    when: 'A rollback was wanted and is not done.',
    ends: 'the rollback, or a new intent once it has failed',
    resumeClears: 'rollback',
    holdsInSync: true,
    holds: ({ device, state }) => state.rollback && rollbackDueMessage(device.name, state.rollback),
  },
  {
    reason: 'paused',
    when: 'Someone ran `netkeel pause`.',
    ends: '`unpause`, or the time of `--for`',
    holds: ({ device, pause }) => pause && pausedMessage(device.name, pause),
  },
  {
    reason: 'rolled_back',
    when: 'The plan would redo all that was rolled back.',
    ends: 'a revert or a fix in Git',
    resumeClears: 'rolled_back',
    holds: ({ device, state }) =>
      state.rolled_back && rolledBackMessage(device.name, state.rolled_back),
  },
  {
    reason: 'upgrade',
    when: 'Neither Git nor the device has moved, but a new version of netkeel finds a difference.',
    ends: 'a commit that removes the difference',
    resumeClears: 'upgrade',
    holds: ({ device, state }) =>
      state.upgrade &&
      `This version of netkeel finds a difference that the one before it did not, in the same commit and the same configuration. The device is unchanged. Check the plan, and then run \`netkeel resume ${device.name}\`, or change Git so that it asks for what the device holds.`,
  },
  {
    reason: 'contested',
    when: 'One statement drifted again after `guards.max_corrections` corrections within an hour.',
    ends: 'a new intent',
    resumeClears: 'contested',
    holds: ({ device, state }) =>
      state.contested &&
      `Something keeps changing "${state.contested.statement}" back, so netkeel has stopped correcting the device. Stop the other writer and run \`netkeel resume ${device.name}\`, or accept its value in Git.`,
  },
  {
    reason: 'rollout_stopped',
    when: 'The rollout failed on another device, or its end there is not known yet.',
    ends: 'the end of that failure',
    resumeClears: 'stopped_by',
    holds: ({ device, state, read, stopOf }) => {
      const kind = kindOf(read);
      const stops = (by: RolloutKind | undefined): boolean =>
        by === kind || (kind === 'change' && by !== undefined);
      const names = state.stopped_by?.filter((name) => stops(stopOf(name)));
      if (!names?.length) return false;
      return `The rollout stopped at ${listed(names)}, where it failed or its end is not known yet; this device is unchanged. Fix the change in Git, resume the failed device, or run \`netkeel resume ${device.name}\` to go on here.`;
    },
  },
  {
    reason: 'approval',
    when: 'A change from Git is for a device in a group of `rollout.approval`.',
    ends: '`approve`',
    holds: ({ device, state, read, revision }) =>
      state.gated &&
      kindOf(read) === 'change' &&
      state.approved?.config !== configFingerprint(device) &&
      `The change needs approval, and the device does not have it yet. Check the plan, and then run \`netkeel approve ${revision?.slice(0, 12) ?? 'COMMIT'} ${device.name}\`.`,
  },
  {
    reason: 'lockout',
    when: 'The change would cut netkeel off.',
    ends: 'another plan',
    isAllowable: true,
    holdsRollback: true,
    holds: ({ read, policy }) =>
      policy.guards.lockout &&
      read.lockout &&
      `The change would cut netkeel off: ${read.lockout}. The device is unchanged. Fix the change in Git.`,
  },
  {
    reason: 'removals',
    when: 'The plan removes more than `guards.max_removals`. A share never holds 10 statements or fewer.',
    ends: 'another plan',
    isAllowable: true,
    holds: ({ read, policy }) =>
      removesTooMuch(read, policy.guards.max_removals) &&
      `The change removes ${read.removedStatements} statements where netkeel owns ${read.ownedStatements}, more than guards.max_removals allows. The device is unchanged. Check the plan.`,
  },
  {
    reason: 'drift',
    when: 'The device was edited by hand, and `on_drift` is `report` or `propose`.',
    ends: 'Git or the device giving way',
    isAllowable: true,
    holds: ({ device, read, state }) =>
      device.on_drift !== 'correct' &&
      read.changes.some(({ cause }) => cause === 'device') &&
      `The device was changed outside Git, and with on_drift: ${device.on_drift} it is left so. ${howToAccept(device.name, state)}`,
  },
  {
    reason: 'no_timer',
    when: 'The device cannot undo a change by itself. The message has the lines to add.',
    ends: 'those lines, or `require_timer: false`',
    isAllowable: true,
    holdsRollback: true,
    holds: ({ device, read }) =>
      device.require_timer &&
      read.noTimer &&
      `The device is unchanged, since it cannot undo a change by itself. ${read.noTimer}`,
  },
  {
    reason: 'window',
    when: 'The device has maintenance windows, and none is open.',
    ends: 'the next window',
    isAllowable: true,
    holds: ({ device, policy, now }) => {
      const window = windowState(policy.windows, device.groups, now);
      if (window.open) return false;
      const next = window.next ? `opens at ${window.next.toISOString()}` : 'never opens again';
      return `The device is unchanged, since its maintenance window is closed. The window ${next}.`;
    },
  },
  {
    reason: 'locked',
    when: 'A lock showed only as the change began, three times in a row.',
    ends: 'a wait of 2 minutes, which doubles up to 30; or a new intent',
    resumeClears: 'backoff',
    holds: ({ device, state: { backoff }, now }) =>
      isWaiting(backoff, now) &&
      `${backoff.cause} netkeel has changed nothing, and will try again after ${backoff.until}, or once you run \`netkeel resume ${device.name}\`.`,
  },
  {
    reason: 'locked',
    when: 'A lock, uncommitted edits or a running timer is in the way.',
    ends: 'itself',
    holdsRollback: true,
    holds: ({ read, state, now }) =>
      !isWaiting(state.backoff, now) &&
      read.locked &&
      `${read.locked} netkeel has changed nothing, and will try again.`,
  },
  {
    reason: 'locked',
    when: 'Another instance is changing the device or its partner.',
    ends: 'itself',
    holdsRollback: true,
    holds: ({ absentPartner }) => {
      const partner = absentPartner();
      return (
        partner?.claimed &&
        `Another instance is changing ${partner.name}, its partner in the one_at_a_time group ${partner.group}. This device is unchanged, and goes next.`
      );
    },
  },
  {
    reason: 'locked',
    when: 'Another instance is rolling out the same commit.',
    ends: 'itself',
    holds: ({ rolloutAhead, read }) => {
      const tag = kindOf(read) === 'change' && rolloutAhead();
      return (
        tag &&
        `Another instance is rolling out under ${tag}. This device is unchanged, and goes when that rollout has ended.`
      );
    },
  },
  {
    reason: 'rollout_stopped',
    when: 'A `one_at_a_time` partner does not answer.',
    ends: "the partner's return",
    holds: ({ absentPartner }) => {
      const partner = absentPartner();
      return (
        partner?.claimed === false &&
        `${partner.name}, its partner in the one_at_a_time group ${partner.group}, has not answered, so this device is unchanged. Bring ${partner.name} back, or set its mode to off.`
      );
    },
  },
  {
    reason: 'too_wide',
    when: 'Devices must change as one step, and that is wider than the policy allows.',
    ends: 'a narrower commit',
    isAllowable: true,
    holds: ({ step }) =>
      step?.tooWide &&
      `${listed(step.members)} must change as one step, since both ends of their sessions must agree, but ${step.tooWide}. The device is unchanged. Split the commit so that each part changes both ends of a few links, and leaves each device another uplink.`,
  },
  {
    reason: 'rollout_stopped',
    when: 'Another device of its step is held, has failed or does not answer.',
    ends: "that device's return",
    holds: ({ device, step }) => {
      const others = step?.held.filter((name) => name !== device.name) ?? [];
      return (
        others.length > 0 &&
        `It must change in one step with ${listed(others)}, which is held, has failed or has not been read. This device is unchanged, and goes when all of the step can.`
      );
    },
  },
  {
    reason: 'git_unavailable',
    when: 'No rollback point can be pushed. Checks and metrics go on.',
    ends: 'itself',
    holds: ({ gitTrouble }) =>
      gitTrouble &&
      `No rollback point can be pushed, so the device is unchanged until Git works again. ${gitTrouble}`,
  },
];

export const ALLOWABLE_HOLDS = CONDITIONS.flatMap((it) => (it.isAllowable ? it.reason : [])).filter(
  isHold,
);

/** `health` holds nothing beforehand: it lets a plan past its health, paths and probes. */
export const ALLOWABLE = [...ALLOWABLE_HOLDS, 'health'] as const;

export const ENDED_BY_RESUME = [...new Set(CONDITIONS.flatMap((it) => it.resumeClears ?? []))];

function failure(reason: FailureReason, when: string): Condition {
  return {
    reason,
    when,
    ends: 'a new intent',
    resumeClears: 'failure',
    holdsInSync: true,
    holds: ({ device, state: { failure: failed, rolled_back } }) => {
      if (failed?.reason !== reason) return false;
      const undone = rolled_back ? ['netkeel rolled it back.', rolled_back.note ?? []].flat() : [];
      const next = `It is not tried again until its intent changes in Git, or you run \`netkeel resume ${device.name}\`.`;
      const meant = `If that loss is meant, run \`netkeel resume ${device.name} --allow health\`.`;
      return [failed.message, ...undone, next, ...(reason === 'health' ? [meant] : [])].join(' ');
    },
  };
}

function howToAccept(device: string, { proposal }: DeviceState): string {
  if (proposal?.problem) return `No branch could be proposed: ${proposal.problem}`;
  const way = proposal
    ? `by merging ${adoptionBranch(device)}`
    : `with \`netkeel adopt ${device}\``;
  return `Accept that ${way}, or undo it on the device.`;
}

function removesTooMuch({ removedStatements, ownedStatements }: DeviceRead, most: Amount): boolean {
  if ('count' in most) return removedStatements > most.count;
  return (
    removedStatements > REMOVALS_ALWAYS_ALLOWED &&
    removedStatements * 100 > most.percent * ownedStatements
  );
}
