import { counted, listed, oneLine } from '../../shared/wording.ts';
import { keptLines } from '../device/ownership.ts';
import { type Difference, ROLLOUT_KINDS, type RolloutKind, STATUSES } from '../report.ts';
import { changeFingerprint, type DeviceRecord } from './record.ts';

/** The state branch's commit messages: written for people, and read back for `history`. */

/** In the order in which they deserve the subject line. */
const EVENTS = [
  'drift',
  'applied',
  'planned',
  'forgotten',
  'paused',
  'unpaused',
  'approved',
  'unsaved',
  'saved',
  'kept',
  'snapshot',
  ...STATUSES,
] as const;
export type LogEvent = (typeof EVENTS)[number];

export interface LogEntry {
  readonly device: string;
  readonly event: LogEvent;
  readonly text: string;
}

export interface CommitMessage {
  /** Without one, the subject sums up the entries. */
  readonly subject?: string | undefined;
  readonly rollout?: { readonly tag: string; readonly kind: RolloutKind } | undefined;
  readonly entries: readonly LogEntry[];
}

const HEADINGS: Record<LogEvent, string> = {
  drift: 'Drift on',
  applied: 'Changed',
  planned: 'About to change',
  forgotten: 'Forgot',
  paused: 'Paused',
  unpaused: 'Unpaused',
  approved: 'Approved',
  unsaved: 'Not saved on',
  saved: 'Saved',
  kept: 'Kept statements on',
  snapshot: 'New configuration of',
  in_sync: 'In sync:',
  out_of_sync: 'Out of sync:',
  held: 'Held',
  failed: 'Failed on',
  unreachable: 'Cannot reach',
  off: 'Turned off',
  unknown: 'Could not check',
};

/** The differences that the device caused and that were not there before. */
export function newDrift(before: DeviceRecord | undefined, after: DeviceRecord): Difference[] {
  const drift = after.changes.filter(({ cause }) => cause === 'device');
  if (drift.length === 0) return [];
  const known = new Set(before?.changes.map(changeFingerprint));
  return drift.filter((change) => !known.has(changeFingerprint(change)));
}

export function entriesFor(
  device: string,
  before: DeviceRecord | undefined,
  after: DeviceRecord | undefined,
): LogEntry[] {
  if (!after) {
    return [{ device, event: 'forgotten', text: 'no longer in the inventory, and left as it is' }];
  }
  const { status, reason, message, claim, last_change, changed_by } = after.state;
  const { approved, save_error, rollback } = after.state;
  const by = changed_by === undefined ? '' : `changed by ${changed_by}: `;
  const drift = newDrift(before, after);
  const events: [LogEvent, string][] = [];

  if (before && last_change !== before.state.last_change) {
    events.push(['applied', `under ${last_change}`]);
  } else if (drift.length > 0) events.push(['drift', by + places(drift)]);
  else if (before?.snapshot !== after.snapshot) {
    events.push([
      'snapshot',
      before?.snapshot === undefined ? 'first read' : `${by}the configuration moved`,
    ]);
  }
  if (claim && claim.tag !== before?.state.claim?.tag) {
    events.push(['planned', `${claim.kind} under ${claim.tag}`]);
  }
  if (approved && approved.commit !== before?.state.approved?.commit) {
    events.push(['approved', approved.commit]);
  }
  const kept = keptLines(after.ownership, before?.ownership).map((line) => `"${line}"`);
  if (kept.length > 0) {
    events.push(['kept', `${counted(kept.length, 'statement')} no longer owned: ${listed(kept)}`]);
  }
  if (save_error !== before?.state.save_error) {
    events.push(save_error ? ['unsaved', save_error] : ['saved', 'to the startup configuration']);
  }
  if (
    status !== before?.state.status ||
    reason !== before.state.reason ||
    rollback?.problem !== before.state.rollback?.problem ||
    (after.diff && after.diff !== before.diff)
  ) {
    const detail =
      message ?? (after.changes.length > 0 ? places(after.changes) : 'nothing differs');
    const isUnsaid = rollback && reason !== 'rollback_due';
    const more = isUnsaid ? ` Its rollback to ${rollback.to} is not done.` : '';
    events.push([status, (reason ? `${reason}: ${detail}` : detail) + more]);
  }
  return events.map(([event, text]) => ({ device, event, text: oneLine(text) }));
}

export function formatMessage({ subject, rollout, entries }: CommitMessage): string {
  const paragraphs = [
    oneLine(subject ?? summaryOf(entries), 120),
    entries.map(({ device, event, text }) => `${device}: ${event}: ${text}`).join('\n'),
    rollout && `Rollout: ${rollout.tag}\nKind: ${rollout.kind}`,
  ];
  return `${paragraphs.filter(Boolean).join('\n\n')}\n`;
}

export function parseMessage(message: string): CommitMessage {
  const [subject, ...lines] = message.split('\n');
  const entries = lines.flatMap((line) => {
    const [, device = '', word, text = ''] = /^(\S+): (\w+): (.*)$/.exec(line) ?? [];
    const event = EVENTS.find((known) => known === word);
    return event ? { device, event, text } : [];
  });
  const [, tag, word] = /^Rollout: (\S+)\nKind: (\w+)$/m.exec(message) ?? [];
  const kind = ROLLOUT_KINDS.find((known) => known === word);
  return { subject, entries, rollout: tag && kind ? { tag, kind } : undefined };
}

/** What happened, each device named once under the weightiest of its events. */
function summaryOf(entries: readonly LogEntry[]): string {
  const named = new Set<string>();
  const order: readonly LogEvent[] = [
    'failed',
    'drift',
    'held',
    'applied',
    'unreachable',
    'out_of_sync',
    ...EVENTS,
  ];
  const parts = order.flatMap((event) => {
    const fresh = entries.filter((entry) => entry.event === event && !named.has(entry.device));
    for (const { device } of fresh) named.add(device);
    return fresh.length > 0 ? `${HEADINGS[event]} ${listed(fresh.map(labelOf))}` : [];
  });
  return parts.slice(0, 2).join('; ') || 'Bring the records up to date';
}

function labelOf({ device, event, text }: LogEntry): string {
  const author = /^changed (by .+?): /.exec(text)?.[1];
  const reason =
    event === 'held' || event === 'failed' || event === 'unreachable'
      ? /^\w+/.exec(text)?.[0]
      : undefined;
  const remark = author ?? reason;
  return remark ? `${device} (${remark})` : device;
}

function places(changes: readonly Difference[]): string {
  return `${counted(changes.length, 'difference')}: ${listed(changes.map(({ path }) => path.join(' > ')))}`;
}
