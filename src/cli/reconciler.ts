import type { DeviceWork } from '../reconcile/device/work.ts';
import type { AdoptResult } from '../import/propose.ts';
import type { Drift } from '../reconcile/loop/proposals.ts';
import type { Prometheus } from '../transport/prometheus.ts';
import type { Reconciler } from '../reconcile/reconciler.ts';
import type { RemoteWork } from '../service/workers/remote-work.ts';
import { NetkeelError } from '../shared/errors.ts';
import { InvalidInventory } from '../shared/problem.ts';
import { credential } from './environment.ts';
import { createLog } from './log.ts';
import type {
  GitOptions,
  LogOptions,
  ProbeOptions,
  ReconcilerOptions,
  SourceOptions,
} from './options.ts';
import { showProgress } from './output/progress.ts';
import { redisAddress, type RedisOptions } from './redis.ts';
import { sessionSettings, stateSettings } from './settings.ts';
import { stopRequested } from './signals.ts';

/** Commands may import this file at their top: it loads the core only when it is called. */

type OfflineOptions = GitOptions & SourceOptions & ProbeOptions & LogOptions;

/** For commands that write, to devices or to Git. */
export function demandRepository({ repo, dir }: GitOptions & SourceOptions): void {
  if (repo !== undefined && dir === undefined) return;
  throw new NetkeelError(
    'usage',
    'Only what is committed goes to a device. Name the repository with --repo, without --dir.',
  );
}

/** The workers behind `--redis`, if that is given. */
export async function workersOf(
  options: RedisOptions & LogOptions,
): Promise<RemoteWork | undefined> {
  const redis = redisAddress(options);
  if (!redis) return undefined;
  const { RemoteWork } = await import('../service/workers/remote-work.ts');
  return new RemoteWork({ redis, log: createLog(options) });
}

/** Opens a reconciler that has read nothing yet. Without `work`, it reaches devices itself. */
export async function connect(options: ReconcilerOptions, work?: DeviceWork): Promise<Reconciler> {
  const { concurrency, maxConnections, maxJumpConnections } = options;
  const { LocalWork } = await import('../reconcile/device/local-work.ts');
  // A change takes two connections, and one that had to wait for them could outlast its claim.
  const mostWrites = Math.floor(Math.min(maxConnections, maxJumpConnections) / 2);
  const chosen = work ?? new LocalWork(sessionSettings(options));
  return open(options, chosen, concurrency, mostWrites).catch(async (error: unknown) => {
    await chosen.close();
    throw error;
  });
}

/** For a command that runs once: loads the tip, shows progress, and closes. */
export async function withReconciler<Result>(
  options: ReconcilerOptions,
  use: (reconciler: Reconciler) => Promise<Result>,
): Promise<Result> {
  return once(await connect(options), options, use);
}

/** The same for a command that also takes `--redis`. */
export async function withDevicesOrWorkers<Result>(
  options: ReconcilerOptions & RedisOptions,
  use: (reconciler: Reconciler) => Promise<Result>,
): Promise<Result> {
  return once(await connect(options, await workersOf(options)), options, use);
}

/** The same with no device and no secret: checks read the state branch's snapshots. */
export async function withSnapshots<Result>(
  options: OfflineOptions,
  use: (reconciler: Reconciler) => Promise<Result>,
): Promise<Result> {
  return once(await open(options, 'offline', 1), options, use);
}

/** For what must work while the tip is invalid. Without patterns there are no names, which means all. */
export async function withRevisionInForce<Result>(
  options: OfflineOptions,
  patterns: readonly string[],
  use: (reconciler: Reconciler, names: string[] | undefined) => Promise<Result>,
): Promise<Result> {
  demandRepository(options);
  const reconciler = await open(options, 'offline', 1);
  try {
    await reconciler.poll();
    const { refused } = reconciler.revision;
    if (refused && !reconciler.source && patterns.length > 0) {
      throw new InvalidInventory(refused.problems);
    }
    return await use(reconciler, patterns.length > 0 ? reconciler.select(patterns) : undefined);
  } finally {
    await reconciler.close();
  }
}

/** Runs work that writes to devices. A signal lets the changes in flight end before it does. */
export async function stoppably<Result>(
  reconciler: Reconciler,
  options: LogOptions,
  work: () => Promise<Result>,
): Promise<{ result: Result; stoppedBy: NodeJS.Signals | undefined }> {
  let stoppedBy: NodeJS.Signals | undefined;
  void stopRequested().then((signal) => {
    stoppedBy = signal;
    createLog(options).warn(
      { event: 'stopping', signal },
      "Finishing or undoing the changes in flight. Another signal leaves them to the devices' timers.",
    );
    return reconciler.close().catch(() => undefined);
  });
  return { result: await work(), stoppedBy };
}

export async function adopt(drift: Drift): Promise<AdoptResult> {
  return (await import('../import/propose.ts')).adopt(drift);
}

async function open(
  options: OfflineOptions,
  work: DeviceWork | 'offline',
  concurrency: number,
  mostWrites?: number,
): Promise<Reconciler> {
  const { openReconciler } = await import('../reconcile/open.ts');
  const { branch, path, dir, allowedSigners } = options;
  const source = { branch, path, dir, allowedSigners, log: createLog(options) };
  return openReconciler({
    ...stateSettings(options),
    ...source,
    work,
    concurrency,
    mostWrites,
    propose: adopt,
    prometheus: await prometheusOf(options),
  });
}

async function prometheusOf({ prometheus }: ProbeOptions): Promise<Prometheus | undefined> {
  if (prometheus === undefined) return undefined;
  const { prometheusAt } = await import('../transport/prometheus.ts');
  return prometheusAt(prometheus, credential('NETKEEL_PROMETHEUS_TOKEN'));
}

async function once<Result>(
  reconciler: Reconciler,
  options: LogOptions,
  use: (reconciler: Reconciler) => Promise<Result>,
): Promise<Result> {
  const endProgress = showProgress(reconciler.events, options);
  try {
    await reconciler.load();
    return await use(reconciler);
  } finally {
    endProgress();
    await reconciler.close();
  }
}
