import { renameSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { LocalWork } from '../../src/reconcile/device/local-work.ts';
import { adopt } from '../../src/import/propose.ts';
import { openReconciler } from '../../src/reconcile/open.ts';
import { type ServiceSettings, startService } from '../../src/service/service.ts';
import { Secrets } from '../../src/shared/secrets.ts';
import { system } from '../reconcile/fleet.ts';
import type { Network } from '../support/network.ts';
import { clientOf, WEBHOOK_SECRET } from '../support/service.ts';
import { until } from '../support/wait.ts';

export const hostname = (name: string) => system(`<hostname>${name}</hostname>`);

/** For devices that announce nothing. */
export const MUTE = { without: ['notification'] };

export function memoryLog() {
  const lines: Record<string, unknown>[] = [];
  const at = (level: string) => (fields: object, msg: string) =>
    void lines.push({ level, msg, ...fields });
  return { lines, debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

/** The service in this process. Unless a test says otherwise, no schedule ever comes round. */
export async function serve(
  network: Network,
  settings: Partial<ServiceSettings> & {
    wrap?: (work: LocalWork) => LocalWork;
    dataDir?: string;
  } = {},
) {
  const { wrap = (work) => work, dataDir = network.env().NETKEEL_DATA_DIR } = settings;
  const log = memoryLog();
  const secrets = new Secrets(network.secrets, {});
  const reconciler = await openReconciler({
    repo: network.origin.path,
    stateBranch: 'netkeel/state',
    dataDir,
    access: {},
    work: wrap(new LocalWork({ secrets, timeouts: { connect: 100_000, reply: 100_000 } })),
    concurrency: 16,
    propose: adopt,
    log,
  });
  const checks: string[] = [];
  reconciler.events.on('checked', ({ device }) => checks.push(device));
  const service = await startService(reconciler, {
    listen: '127.0.0.1:0',
    poll: '1h',
    check: '1h',
    webhookSecret: () => WEBHOOK_SECRET,
    log,
    ...settings,
  });
  onTestFinished(() => service.stop());
  await service.started;

  const client = clientOf(service.url);
  const checksOf = (name: string) => checks.filter((each) => each === name).length;
  const statusOf = (name: string) => {
    const [report] = reconciler.reports([name]);
    return [report?.status, report?.reason].filter(Boolean).join(': ');
  };
  return {
    ...service,
    ...client,
    reconciler,
    logs: log.lines,
    checksOf,
    /** Waits until this process has judged a device so, as in `held: drift`. */
    reaches: (name: string, status: string) =>
      until(`${name} to be ${status}`, () => checksOf(name) > 0 && statusOf(name) === status),
    async moreChecks(name: string, count = 3) {
      const wanted = checksOf(name) + count;
      await until(`checks of ${name}`, () => checksOf(name) >= wanted);
    },
  };
}

/** Returns what brings it back. */
export function takeGitDown({ origin }: Network) {
  renameSync(origin.path, `${origin.path}.away`);
  return () => renameSync(`${origin.path}.away`, origin.path);
}

export function recorded(network: Network, device: string, status: string) {
  return until(`a record of ${device} as ${status}`, () => {
    const state = network.state(device);
    return state.status === status && !state.claim;
  });
}
