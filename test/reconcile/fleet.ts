import { onTestFinished } from 'vitest';
import { type DeviceOptions, startDevice } from '../../src/demo/devices/index.ts';
import type { LocalWork } from '../../src/reconcile/device/local-work.ts';
import type { ChangeJob, OpenChange, Outcome } from '../../src/reconcile/device/work.ts';
import { runStep } from '../../src/reconcile/rollout/step.ts';
import { NetconfClient } from '../../src/transport/netconf/client.ts';
import { connect } from '../../src/transport/ssh.ts';
import { createNetwork } from '../support/network.ts';

const LOGIN = { username: 'netops', password: 'login-Canary-41d8' };

export const system = (xml: string) =>
  `<system xmlns="urn:ietf:params:xml:ns:yang:ietf-system">${xml}</system>`;

/** Simulated NETCONF devices, and a repository in which nothing is declared yet. */
export async function startFleet(
  names: string[],
  policy = {},
  options: Partial<DeviceOptions> = {},
) {
  const network = createNetwork(policy);
  const started = await Promise.all(
    names.map((name) => startDevice({ platform: 'netconf', name, ...LOGIN, ...options })),
  );
  for (const device of started) onTestFinished(() => device.stop());
  const devices = Object.fromEntries(started.map((device) => [device.name, device]));
  const access = (name: string) =>
    network.access(name, 'netconf', { host: '127.0.0.1', port: devices[name].port, ...LOGIN });

  return {
    network,
    devices,
    access,
    /** Commits the same intent for these devices. */
    declare: (intent: object, only = names) =>
      network.declare(
        Object.fromEntries(only.map((name) => [name, { ...access(name), ...intent }])),
      ),
    /** The devices whose configuration holds this text. */
    holding: (text: string) => names.filter((name) => devices[name].running().includes(text)),
  };
}

/** Leaves an uncommitted edit in a device's candidate, as a colleague would. */
export async function editCandidate(port: number, xml: string) {
  const timeouts = { connect: 30_000, reply: 30_000 };
  const connection = await connect({ host: '127.0.0.1', port, credentials: LOGIN, timeouts });
  onTestFinished(() => connection.close());
  const client = await NetconfClient.open(await connection.subsystem('netconf'));
  await client.rpc(
    `<edit-config><target><candidate/></target><config>${xml}</config></edit-config>`,
  );
}

/** Lets a test act around each write, for `startReconciler`. */
export function aroundChanges(
  around: (job: ChangeJob, write: () => Promise<Outcome>) => Promise<Outcome>,
) {
  return {
    wrap(work: LocalWork) {
      const prepare = work.prepare.bind(work);
      const write = async (job: ChangeJob) => {
        const [outcome] = (await runStep({ prepare }, [job])).values();
        return outcome;
      };
      work.prepare = (job) => around(job, () => write(job));
      return work;
    },
  };
}

/** Lets a test act around one phase of each change. */
export function aroundPhase(
  phase: keyof OpenChange,
  around: (job: ChangeJob, run: () => Promise<unknown>) => Promise<unknown>,
) {
  return {
    wrap(work: LocalWork) {
      const prepare = work.prepare.bind(work);
      work.prepare = async (job) => {
        const change = await prepare(job);
        if ('result' in change) return change;
        return { ...change, [phase]: (fault) => around(job, () => change[phase](fault)) };
      };
      return work;
    },
  };
}
