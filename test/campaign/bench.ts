import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { runNetkeel } from '../support/cli.ts';
import { createOrigin, serveOrigin } from '../support/git.ts';
import { type Device, linesOf, secretOf, startRouter, startSwitch } from './devices.ts';
import { type Version, VERSIONS } from './devices.ts';
import { startRelay } from './relay.ts';
import { type Name, NAMES, POLICIES, type Scenario, TIMER, versionsOf } from './scenario.ts';

export type Bench = Awaited<ReturnType<typeof startBench>>;

export async function forEachDevice<T>(work: (name: Name) => Promise<T>) {
  const results = await Promise.all(NAMES.map(async (name) => [name, await work(name)]));
  return Object.fromEntries(results) as Record<Name, T>;
}

/** A router, a switch and a Git server, which are kept from run to run. */
export async function startBench() {
  // The lab's own memory: it is quick, and goes when the lab does.
  process.env.TMPDIR = '/run';
  const origin = createOrigin();
  const [router, netconf, git] = await Promise.all([
    startRouter(),
    startSwitch(),
    serveOrigin(origin),
  ]);
  const devices: Record<Name, Device> = { router, switch: netconf };
  const relays = await forEachDevice((name) => startRelay(devices[name].login));
  const put = (version: Version) => forEachDevice((name) => devices[name].put(version));

  const secrets = {
    ...Object.fromEntries(VERSIONS.map((version) => [version, secretOf(version)])),
    ...Object.fromEntries(NAMES.map((name) => [name, devices[name].login.privateKey])),
  };
  const env = {
    NETKEEL_REPO: git.url,
    NETKEEL_GIT_CA: git.caFile,
    NETKEEL_GIT_TOKEN: git.token,
    NETKEEL_SECRETS: join(origin.root, 'secrets'),
  };
  mkdirSync(env.NETKEEL_SECRETS);
  for (const [name, value] of Object.entries(secrets)) {
    writeFileSync(join(env.NETKEEL_SECRETS, name), value);
  }

  /** The inventory's files. With `cutsOff`, the router is to blackhole its way back. */
  function inventory(version: Version, rollout: object, cutsOff = false) {
    const files = NAMES.map((name) => {
      const { platform, login, intent } = devices[name];
      const file: Record<string, unknown> = {
        platform,
        host: '127.0.0.1',
        port: relays[name].port,
        mode: 'enforce',
        login: { username: login.username, key: { secret: name } },
        ...intent(version),
      };
      if (cutsOff && name === 'router') file.cli = `${router.cutOff}\n${String(file.cli)}`;
      return [`devices/${name}.yaml`, dump(file)];
    });
    const policy = { version: 1, rollout, guards: { lockout: !cutsOff } };
    return { ...Object.fromEntries(files), 'netkeel.yaml': dump(policy) };
  }

  /** What each version looks like when it is written by hand. */
  const references = {} as Record<Version, Record<Name, string[]>>;
  for (const version of VERSIONS.toReversed()) {
    await put(version);
    references[version] = await forEachDevice(async (name) =>
      linesOf(await devices[name].running()),
    );
  }

  // The remote is copied as it stands with each declared version in sync.
  const copyAt = (version: Version) => join(origin.root, `at-${version}`);
  for (const version of ['old', 'new', 'relabelled'] as const) {
    origin.commit(inventory(version, { confirm_timeout: '2m' }), `Declare the ${version} network`);
    const data = mkdtempSync(join(origin.root, 'data-'));
    const { code, stdout, stderr } = await runNetkeel(['sync', '--data-dir', data], { env });
    if (code !== 0) throw new Error(`The bench did not come into sync:\n${stdout}${stderr}`);
    cpSync(origin.path, copyAt(version), { recursive: true });
  }

  return {
    origin,
    git,
    devices,
    relays,
    references,
    env,
    inventory,
    cutOff: router.cutOff,
    secrets: [...Object.values(secrets), git.token],
    /** Puts the devices and the remote where a scenario starts, whatever the last run left. */
    async reset(scenario: Scenario) {
      const { operation, policy } = scenario;
      const { from, recorded, declared } = versionsOf(scenario);
      rmSync(origin.path, { recursive: true });
      cpSync(copyAt(recorded), origin.path, { recursive: true });
      const rollout = { confirm_timeout: `${TIMER}ms`, ...POLICIES[policy] };
      origin.commit(inventory(declared, rollout, operation === 'lockout'));
      await put(from);
    },
    async stop() {
      git.close();
      await forEachDevice((name) => devices[name].stop());
      origin.remove();
    },
  };
}
