import { setTimeout } from 'node:timers/promises';
import type { FrrRelease } from '../support/lab/index.ts';
import { createNetwork, type Network } from '../support/network.ts';
import { until } from '../support/wait.ts';
import { createFabric, type Routing } from './fabric.ts';
import { type Lab, manageInBand, PASSWORDS, startLab } from './lab.ts';
import type { Scenario } from './scenario.ts';

export interface Run extends Scenario {
  routing: Routing;
  isHarmful: boolean;
  release?: FrrRelease;
}

export interface Outcome {
  run: Run;
  isRollback?: boolean;
  /** Why it did not end as it should. */
  fault?: string;
  /** What netkeel said of the devices that are not in sync. */
  said: string;
  /** Seconds for which the worst flow was lost, and from the first loss to the undo. */
  lost: number;
  undoneAfter?: number;
  /** Seconds that the command took, and its log. */
  took: number;
  log: string;
}

/** One pass of netkeel. By default it is the built command. */
export type Sync = (network: Network, ...args: string[]) => Promise<Pass>;
type Pass = { code: number; devices: { name; status; reason?; message? }[]; log: string };

/** Longer than FRR's route-map delay and the lab's dead interval, so that late harm shows. */
const WATCHED = 9000;
const RECOVERY = 30_000;

const command: Sync = async (network, ...args) => {
  const { code, stdout, stderr } = await network.run(...args, '--format', 'json');
  const { devices, error } = JSON.parse(stdout || '{}');
  if (error?.code === 'invalid_inventory') {
    const [{ file, message }] = error.problems;
    return {
      code,
      devices: [{ name: file, status: 'invalid', reason: 'validate', message }],
      log: stderr,
    };
  }
  if (!devices) throw new Error(`netkeel ${args[0]} gave no result:\n${stdout}${stderr}`);
  return { code, devices, log: stderr };
};

/** Builds a lab, merges the scenario's commit, and lets the users' traffic judge. */
export async function play(run: Run, sync = command): Promise<Outcome[]> {
  const fabric = createFabric(run.routing);
  run.given?.(fabric, run.routing);
  const lab = await startLab(fabric, run.routing, run);
  const over = new AbortController();
  try {
    const hosts = run.inBand ? { leaf2: await manageInBand(fabric, lab) } : {};
    const network = createNetwork();
    const policy = { version: 1, rollout: run.timers ?? {} };
    network.origin.commit({ 'netkeel.yaml': JSON.stringify(policy) });
    for (const [name, value] of Object.entries(PASSWORDS)) network.secret(name, value);
    const declare = (devices: object) => {
      const files = Object.entries(devices).map(([name, intent]) => {
        const router = { ...lab.routers[name], host: hosts[name] ?? lab.routers[name].host };
        return [name, { ...network.access(name, 'frr', router), ...intent }];
      });
      network.declare(Object.fromEntries(files));
    };

    await lab.configure();
    const untilFlowing = () => until('the traffic', () => lab.traffic.hasFlowedFor(2000));
    if (!run.byHand) await untilFlowing();
    declare(fabric);
    const first = await command(network, 'sync');
    if (first.code !== 0 || network.tags().length > 0) {
      throw new Error(`The lab did not start in sync: ${describe(first)}\n${first.log}`);
    }

    await run.byHand?.(lab);
    await untilFlowing();
    const before = await lab.running();
    const changed = structuredClone(fabric);
    run.change?.(changed, run.routing);
    if (run.change) declare(changed);
    const flapping = run.flaps && flap(lab, run.flaps, over.signal);

    const outcome = await judge(run, lab, async () => {
      const pass = await sync(network, 'sync');
      // The service would come back to these by itself.
      const isPassing = run.flaps && !run.isHarmful && pass.code !== 0;
      if (!run.byHand && !isPassing) return pass;
      await setTimeout(run.byHand ? 0 : RECOVERY);
      return await sync(network, 'sync');
    });
    over.abort();
    await flapping;
    if (!run.rollback || outcome.fault) return [outcome];

    const back = await judge(run, lab, () => command(network, 'rollback', 'last'));
    if (String(await lab.running()) !== String(before)) back.fault ??= 'not as it was';
    return [outcome, { ...back, isRollback: true }];
  } finally {
    over.abort();
    await lab.stop();
  }
}

async function judge(run: Run, lab: Lab, act: () => Promise<Pass>): Promise<Outcome> {
  const start = Date.now();
  const pass = await act();
  const ended = Date.now();
  const configured = await lab.lastConfigured();
  await setTimeout(Math.max(configured + WATCHED - Date.now(), 0));
  const flows = await until('traffic', () => lab.traffic.hasFlowedFor(2000), RECOVERY).catch(
    () => false,
  );
  const { from, time } = lab.traffic.lossSince(start);

  let fault;
  if (run.isHarmful && pass.code === 0) fault = 'confirmed';
  if (!run.isHarmful && pass.code !== 0) fault = 'refused';
  if (!run.isHarmful && configured < start) fault ??= 'nothing was sent';
  if (!flows) fault = `${fault ?? (run.isHarmful ? 'undone' : 'applied')}, and traffic is lost`;
  const wasUndone = run.isHarmful && from !== undefined && configured > from;
  return {
    run,
    fault,
    said: describe(pass),
    lost: time / 1000,
    undoneAfter: wasUndone ? (configured - from) / 1000 : undefined,
    took: (ended - start) / 1000,
    log: pass.log,
  };
}

function describe({ devices }: Pass): string {
  return devices
    .filter(({ status, reason }) => status !== 'in_sync' && reason !== 'rollout_stopped')
    .map(({ name, status, reason, message }) => `${name} ${status}: ${reason}. ${message}`)
    .join('\n');
}

/** The session first goes down once netkeel has seen it up, and has begun to change a router. */
async function flap(lab: Lab, [down, up]: number[], signal: AbortSignal): Promise<void> {
  const start = Date.now();
  await until('the change', async () => signal.aborted || (await lab.lastConfigured()) > start);
  for (let isUp = false; !signal.aborted; isUp = !isUp) {
    const line = `${isUp ? 'no ' : ''}neighbor 198.51.100.102 shutdown`;
    await lab.routers.outside.configure('router bgp 64999', line);
    await setTimeout(1000 * (isUp ? up : down), undefined, { signal }).catch(() => {});
  }
}
