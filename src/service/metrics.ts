import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Reconciler } from '../reconcile/reconciler.ts';
import { FAILURE_REASONS, PROBE_OUTCOMES } from '../reconcile/report.ts';
import { deviceMetrics } from './device-metrics.ts';
import { SYSLOG_RESULTS, type SyslogResult } from './hints/syslog.ts';
import { NOTICE_RESULTS, type NoticeResult } from './notify/outbox.ts';

/** Gauges of prom-client's that are named like counters, which `promtool` refuses. */
const MISNAMED = ['handles', 'requests', 'resources'].map((kind) => `nodejs_active_${kind}_total`);

export interface Metrics {
  readonly contentType: string;
  render(): Promise<string>;
  heard(result: SyslogResult): void;
  notified(result: NoticeResult, notices: number): void;
}

export interface Workforce {
  /** The zone of each worker that takes jobs; undefined while Redis is down. */
  workers(): string[] | undefined;
}

export function createMetrics(reconciler: Reconciler, workforce?: Workforce): Metrics {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  for (const name of MISNAMED) registry.removeSingleMetric(name);
  watchFleet(reconciler, registry);
  watchChanges(reconciler, registry);
  watchGit(reconciler, registry);
  watchProbes(reconciler, registry);
  const refreshWorkers = workerGauges(reconciler, registry);

  const lastSweep = new Gauge(
    named(registry, 'last_sweep_timestamp_seconds', 'When the last sweep ended; 0 before any.'),
  );
  const sweeps = new Histogram({
    ...named(registry, 'sweep_duration_seconds', "From a sweep's start to its last answer."),
    buckets: [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300, 600],
  });
  reconciler.events.on('swept', ({ seconds }) => {
    sweeps.observe(seconds);
    lastSweep.setToCurrentTime();
  });
  const syslog = byResult(registry, 'syslog_messages_total', 'Syslog messages.', SYSLOG_RESULTS);
  const notices = byResult(registry, 'notifications_total', 'Notifications.', NOTICE_RESULTS);
  return {
    contentType: registry.contentType,
    async render() {
      if (workforce) refreshWorkers(workforce.workers());
      return `${await registry.metrics()}\n${deviceMetrics(reconciler.reports())}`;
    },
    heard: (result) => syslog.inc({ result }),
    notified: (result, count) => notices.inc({ result }, count),
  };
}

function workerGauges(
  reconciler: Reconciler,
  registry: Registry,
): (zones: readonly string[] | undefined) => void {
  const up = new Gauge(named(registry, 'redis_up', 'Whether Redis answers. Absent without one.'));
  const workers = new Gauge(
    named(registry, 'workers', 'Workers that take jobs. Absent without Redis.', ['zone']),
  );
  up.remove();
  return (zones) => {
    up.set(zones ? 1 : 0);
    workers.reset();
    for (const { zone = '', mode } of reconciler.source?.inventory.devices.values() ?? []) {
      if (mode !== 'off') workers.set({ zone }, 0);
    }
    for (const zone of zones ?? []) workers.inc({ zone });
  };
}

function watchFleet(reconciler: Reconciler, registry: Registry): void {
  const drift = new Counter(
    named(registry, 'drift_events_total', 'Times that new drift was found.', ['device']),
  );
  const valid = new Gauge(
    named(
      registry,
      'revision_valid',
      "0 while the branch's tip is refused, else 1. Absent until it is read.",
    ),
  );
  const info = new Gauge(
    named(registry, 'revision_info', 'Always 1, with the commit in force.', ['commit']),
  );
  let known = new Set<string>();
  const follow = (): void => {
    const { commit, refused } = reconciler.revision;
    if (commit === undefined && !refused) valid.remove();
    else valid.set(refused ? 0 : 1);
    info.reset();
    if (commit !== undefined) info.set({ commit }, 1);
    const names = new Set(reconciler.source?.inventory.devices.keys());
    for (const device of known) if (!names.has(device)) drift.remove({ device });
    for (const device of names) drift.inc({ device }, 0);
    known = names;
  };
  follow();
  reconciler.events.on('revision', follow);
  reconciler.events.on('drift', ({ name }) => drift.inc({ device: name }));
}

function watchChanges({ events }: Reconciler, registry: Registry): void {
  const changes = byResult(registry, 'changes_total', 'Writes to devices, by how they ended.', [
    'applied',
    ...FAILURE_REASONS,
  ]);
  const delay = new Histogram({
    ...named(registry, 'commit_to_device_seconds', 'From a commit to its being on a device.'),
    buckets: [1, 2.5, 5, 10, 30, 60, 120, 300, 900, 3600, 14_400, 86_400],
  });
  events.on('changed', ({ kind, result, committedAt }) => {
    changes.inc({ result });
    if (kind === 'change' && result === 'applied') {
      delay.observe(Math.max(0, Date.now() - committedAt.getTime()) / 1000);
    }
  });
}

function watchProbes({ events }: Reconciler, registry: Registry): void {
  const latest = new Gauge(
    named(registry, 'probes', 'Paths and probes in the latest run, by result.', ['result']),
  );
  for (const result of PROBE_OUTCOMES) latest.set({ result }, 0);
  events.on('judged', ({ results }) => {
    for (const result of PROBE_OUTCOMES) {
      latest.set({ result }, results.filter((it) => it === result).length);
    }
  });
}

function watchGit({ events }: Reconciler, registry: Registry): void {
  const errors = new Counter(
    named(registry, 'git_errors_total', 'Git operations that failed.', ['operation']),
  );
  const lastSuccess = new Gauge(
    named(registry, 'git_last_success_timestamp_seconds', 'When it last worked; 0 if never.', [
      'operation',
    ]),
  );
  for (const operation of ['fetch', 'push']) {
    errors.inc({ operation }, 0);
    lastSuccess.set({ operation }, 0);
  }
  events.on('git', ({ operation, error }) => {
    if (error === undefined) lastSuccess.setToCurrentTime({ operation });
    else errors.inc({ operation });
  });
}

/** Each series starts at 0, since `increase()` cannot see one begin. */
function byResult(
  registry: Registry,
  name: string,
  help: string,
  results: readonly string[],
): Counter {
  const counter = new Counter(named(registry, name, help, ['result']));
  for (const result of results) counter.inc({ result }, 0);
  return counter;
}

function named(
  registry: Registry,
  name: string,
  help: string,
  labelNames: readonly string[] = [],
): { name: string; help: string; labelNames: readonly string[]; registers: Registry[] } {
  return { name: `netkeel_${name}`, help, labelNames, registers: [registry] };
}
