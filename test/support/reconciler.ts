import { onTestFinished } from 'vitest';
import { LocalWork } from '../../src/reconcile/device/local-work.ts';
import { adopt } from '../../src/import/propose.ts';
import { openReconciler } from '../../src/reconcile/open.ts';
import { Secrets } from '../../src/shared/secrets.ts';
import type { Network } from './network.ts';

const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

/** An instance of netkeel in this process, with an empty data folder. */
export async function startReconciler(
  network: Network,
  { wrap = (work: LocalWork) => work, timeout = 20_000, loginRate = 1000 } = {},
) {
  const secrets = new Secrets(network.secrets, {});
  const reconciler = await openReconciler({
    repo: network.origin.path,
    stateBranch: 'netkeel/state',
    dataDir: network.env().NETKEEL_DATA_DIR,
    access: {},
    work: wrap(
      new LocalWork({ secrets, timeouts: { connect: timeout, reply: timeout }, loginRate }),
    ),
    concurrency: 16,
    propose: adopt,
    log: SILENT,
  });
  onTestFinished(() => reconciler.close());
  await reconciler.poll();

  const report = (name: string) => reconciler.reports([name])[0];
  /** Each device's status, with its reason if it has one. */
  const statuses = () =>
    Object.fromEntries(
      reconciler
        .reports()
        .map(({ name, status, reason }) => [name, reason ? `${status}: ${reason}` : status]),
    );
  async function sync(names?: string[]) {
    await reconciler.poll();
    await reconciler.pass(names);
    return statuses();
  }
  return { reconciler, report, statuses, sync };
}
