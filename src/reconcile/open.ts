import { openRepository } from '../git/open.ts';
import type { GitAccess, Repository } from '../git/repository.ts';
import { SYSTEM_CLOCK } from '../shared/clock.ts';
import { NetkeelError } from '../shared/errors.ts';
import { offlineWork } from './offline/offline-work.ts';
import type { DeviceWork } from './device/work.ts';
import type { Proposer } from './loop/proposals.ts';
import type { Prometheus } from '../transport/prometheus.ts';
import { Reconciler } from './reconciler.ts';
import { folderSource } from './source/folder-source.ts';
import { GitSource, type GitSourceSettings } from './source/git-source.ts';
import { StateStore } from './state/store.ts';

export interface StateSettings {
  readonly repo?: string | undefined;
  readonly stateRepo?: string | undefined;
  readonly stateBranch: string;
  readonly dataDir: string;
  readonly access: GitAccess;
}

export interface ReconcilerSettings extends StateSettings, GitSourceSettings {
  /** A working folder to take the intent from. The current one, if there is no `repo` either. */
  readonly dir?: string | undefined;
  /** `offline` plans against the snapshots on the state branch. */
  readonly work: DeviceWork | 'offline';
  readonly concurrency: number;
  /** Keeps writes further below `concurrency`. */
  readonly mostWrites?: number | undefined;
  readonly prometheus?: Prometheus | undefined;
  /** Pushes the branch that accepts a drift, for `on_drift: propose`. */
  readonly propose?: Proposer | undefined;
}

/** Asks nothing of Git or of a device yet: `poll` or `load` comes next. */
export async function openReconciler(settings: ReconcilerSettings): Promise<Reconciler> {
  const { repo, stateRepo = repo, dir, path, concurrency, mostWrites, propose } = settings;
  const state = await open(stateRepo, settings);
  const origin = repo === stateRepo ? state : await open(repo, settings);
  const commits = origin && new GitSource(origin, settings);
  const isFolder = dir !== undefined || !commits;
  const store = new StateStore(state, checkedBranch(settings.stateBranch), SYSTEM_CLOCK);
  return new Reconciler({
    source: isFolder ? folderSource(dir ?? '.', path, commits) : commits,
    origin: isFolder ? undefined : origin,
    store,
    sharesRemote: !isFolder && origin?.displayUrl === state?.displayUrl,
    propose,
    clock: SYSTEM_CLOCK,
    work: settings.work === 'offline' ? offlineWork((name) => store.get(name)) : settings.work,
    concurrency,
    mostWrites,
    prometheus: settings.prometheus,
    close: async () => {
      for (const repository of new Set([state, origin])) await repository?.close();
    },
  });
}

/** Reads the state branch alone, which needs no valid inventory. */
export async function withStore<Result>(
  settings: StateSettings,
  use: (store: StateStore) => Promise<Result>,
): Promise<Result> {
  const repository = await open(settings.stateRepo ?? settings.repo, settings);
  if (!repository) {
    throw new NetkeelError('usage', 'Name the repository that holds the state branch with --repo.');
  }
  try {
    const store = new StateStore(repository, checkedBranch(settings.stateBranch), SYSTEM_CLOCK);
    await store.refresh();
    return await use(store);
  } finally {
    await repository.close();
  }
}

async function open(
  url: string | undefined,
  { dataDir, access }: StateSettings,
): Promise<Repository | undefined> {
  return url === undefined ? undefined : openRepository({ url, dataDir, access });
}

function checkedBranch(name: string): string {
  if (/^\w[\w.-]*(?:\/\w[\w.-]*)*$/.test(name) && !/\.\.|\.$|\.lock(?:\/|$)/.test(name)) {
    return name;
  }
  throw new NetkeelError(
    'usage',
    `"${name}" cannot be a branch's name. Give --state-branch one like netkeel/state.`,
  );
}
