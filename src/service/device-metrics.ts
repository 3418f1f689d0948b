import { type DeviceReport, hasWarning, STATUSES, type Warning } from '../reconcile/report.ts';

type Sample = readonly [labels: Record<string, string>, value: number];

interface DeviceGauge {
  readonly help: string;
  readonly samples: (report: DeviceReport) => Sample[];
}

/** Worked out anew at each scrape, so that no series outlives its device or its cause. */
const DEVICE_GAUGES: Record<string, DeviceGauge> = {
  device_info: {
    help: 'Always 1, for each device of the revision in force.',
    samples: ({ platform, mode }) => [[{ platform, mode }, 1]],
  },
  device_status: {
    help: "Always 1, with the device's status and the reason for it, if there is one.",
    samples: ({ status, reason = '' }) => [[{ status, reason }, 1]],
  },
  device_up: {
    help: 'Whether the last check could read the device. Absent while not known.',
    samples: (report) => only(report.status === 'unreachable' ? 0 : isRead(report) && 1),
  },
  device_in_sync: {
    help: 'Whether the device matches its intent. Absent while not known.',
    samples: (report) => only(isRead(report) && Number(report.status === 'in_sync')),
  },
  device_differences: {
    help: 'How many statements differ, by what moved. Absent while not known.',
    samples: (report) =>
      (isRead(report) ? ['git', 'device'] : []).map((cause) => [
        { cause },
        report.changes.filter((change) => change.cause === cause).length,
      ]),
  },
  device_last_checked_timestamp_seconds: {
    help: 'When the device was last read successfully.',
    samples: ({ checkedAt }) => only(checkedAt && checkedAt.getTime() / 1000),
  },
  device_out_of_sync_since_timestamp_seconds: {
    help: 'Since when the device has differed from its intent. Absent while it does not.',
    samples: ({ outOfSyncSince }) => only(outOfSyncSince && outOfSyncSince.getTime() / 1000),
  },
  device_kept_statements: {
    help: 'How many statements on_delete: keep has left on the device. Absent while none.',
    samples: ({ kept }) => only(kept?.length),
  },
  device_unsaved: flag('unsaved', 'Whether a restart would lose a change.'),
  device_rollback_due: flag('rollback_due', 'Whether a rollback is wanted and not done.'),
  device_paused: flag('paused', 'Whether writes to the device are paused.'),
};

/**
 * The series about devices, in Prometheus's text format, which prom-client writes far more slowly.
 * No label needs escaping: each is a fixed word, or a name that the inventory found safe.
 */
export function deviceMetrics(reports: readonly DeviceReport[]): string {
  const counts = STATUSES.map((status) => {
    const count = reports.filter((report) => report.status === status).length;
    return `netkeel_devices{status="${status}"} ${count}\n`;
  });
  const gauges = Object.entries(DEVICE_GAUGES).map(([name, { help, samples }]) => {
    const lines = reports.flatMap((report) =>
      samples(report).map((sample) => line(name, report.name, sample)),
    );
    return gauge(name, help, lines);
  });
  return [gauge('devices', 'Devices by status.', counts), ...gauges].join('\n');
}

function flag(kind: Warning['kind'], help: string): DeviceGauge {
  return { help, samples: (report) => only(Number(hasWarning(report, kind))) };
}

function gauge(name: string, help: string, lines: readonly string[]): string {
  return `# HELP netkeel_${name} ${help}\n# TYPE netkeel_${name} gauge\n${lines.join('')}`;
}

function line(name: string, device: string, [labels, value]: Sample): string {
  const more = Object.entries(labels).map(([label, text]) => `,${label}="${text}"`);
  return `netkeel_${name}{device="${device}"${more.join('')}} ${value}\n`;
}

/** What the state branch remembers from before a restart is not yet knowledge. */
function isRead({ status, checkedAt }: DeviceReport): boolean {
  return checkedAt !== undefined && !['unreachable', 'unknown', 'off'].includes(status);
}

function only(value: number | false | undefined): Sample[] {
  return typeof value === 'number' ? [[{}, value]] : [];
}
