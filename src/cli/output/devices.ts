import { type DeviceReport, hasWarning, type Status } from '../../reconcile/report.ts';
import { counted } from '../../shared/wording.ts';

/** What the text and Markdown forms both say of devices. */

const STATUS_WORDS: Readonly<Record<Status, string>> = {
  failed: 'failed',
  unreachable: 'unreachable',
  unknown: 'unknown',
  held: 'held',
  out_of_sync: 'out of sync',
  in_sync: 'in sync',
  off: 'off',
};

/** The warnings that stand beside a status. */
const FLAGS = ['unsaved', 'paused'] as const;

/** 1 if a device failed or could not be judged, 2 if one differs or is unsaved, else 0. */
export function exitCodeOf(reports: readonly DeviceReport[]): number {
  const isError = ({ status, reason }: DeviceReport): boolean =>
    status === 'failed' || status === 'unreachable' || (status === 'unknown' && !!reason);
  if (reports.some(isError)) return 1;
  const isWell = (report: DeviceReport): boolean =>
    report.status === 'off' || (report.status === 'in_sync' && !hasWarning(report, 'unsaved'));
  return reports.every(isWell) ? 0 : 2;
}

/** Such as "1 held, 2 out of sync, 7 in sync", the worst first. */
export function statusCounts(reports: readonly DeviceReport[]): string {
  const counts = (all: [words: string, test: (report: DeviceReport) => boolean][]): string =>
    all
      .map(([words, test]) => `${reports.filter(test).length} ${words}`)
      .filter((text) => !text.startsWith('0 '))
      .join(', ');
  const statuses = counts(
    Object.entries(STATUS_WORDS).map(([status, words]) => [words, (it) => it.status === status]),
  );
  const warnings = counts(FLAGS.map((kind) => [kind, (it) => hasWarning(it, kind)]));
  return warnings ? `${statuses} (${warnings})` : statuses;
}

export function statusOf(report: DeviceReport): string {
  const { status, reason } = report;
  const flags = FLAGS.filter((kind) => kind !== reason && hasWarning(report, kind));
  return [reason ? `${STATUS_WORDS[status]}: ${reason}` : STATUS_WORDS[status], ...flags].join(
    ', ',
  );
}

/** Groups, in the order of their first members. */
export function fold<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => unknown,
): [Item, ...Item[]][] {
  const groups = new Map<string, [Item, ...Item[]]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** A message without the device's name in the commands that it suggests, so that it can be shared. */
export function forAnyDevice(message: string, name: string): string {
  return message.replaceAll(
    /(?<=`netkeel (?:resume|adopt|unpause|(?:approve|rollback) \S+) )[^ `]+/g,
    (word) => (word === name ? 'DEVICE' : word),
  );
}

/** Such as "2 changes from Git, 1 difference from drift". */
export function causesOf({ changes, changedBy }: DeviceReport): string {
  const drifted = changes.filter(({ cause }) => cause === 'device').length;
  const author = changedBy === undefined ? '' : ` (last changed by ${changedBy})`;
  return [
    changes.length > drifted ? `${counted(changes.length - drifted, 'change')} from Git` : [],
    drifted > 0 ? `${counted(drifted, 'difference')} from drift${author}` : [],
  ]
    .flat()
    .join(', ');
}

export function minuteOf(time: Date): string {
  return `${time.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}
