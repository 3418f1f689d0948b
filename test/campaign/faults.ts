import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort, kill, run as exec, untilListening } from '../support/lab/host.ts';
import type { Statement } from './devices.ts';
import { noteConfirmation } from './promises.ts';
import type { Run } from './run.ts';
import { type Place, POLICIES, type Runner, TIMER } from './scenario.ts';

export interface Fault {
  /** Where it can strike; by default anywhere. */
  places?: Place[];
  runner?: Runner;
  sparesRollbacks?: boolean;
  /** A command cannot be expected to leave a true record: things moved unseen, or Git was closed. */
  hidesTruth?: boolean;
  /** It may take away the record of a rollback, or the rollback itself. */
  endsHolds?: boolean;
  /** It may take away the record of how one attempt ended. */
  losesOutcome?: boolean;
  prepare?(run: Run): unknown;
  /** The step waits for this. What goes on afterwards is handed to `run.lasting`. */
  strike(run: Run): unknown;
}

const DEVICES: Place[] = ['router', 'router', 'switch'];

/** In timers: well within one, about one, longer than a claim, and longer than netkeel waits. */
const SPELLS = [0.2, 0.2, 0.6, 1, 1, 2.2, 2.2, 6];

const spell = (run: Run) => sleep(run.pick('spell', SPELLS) * TIMER);

function forASpell(run: Run, set: (isOn: boolean) => void) {
  set(true);
  run.lasting(spell(run).then(() => set(false)));
}

/** A fault of the wire alone, which must not cost a change that is confirmed. */
function onTheWire(strike: Fault['strike']): Fault {
  return {
    places: DEVICES,
    async strike(run) {
      await noteConfirmation(run);
      strike(run);
    },
  };
}

async function editByHand(run: Run, statement: Statement) {
  const word = statement === 'foreign' ? 'foreign-by-hand' : 'by-hand';
  // A NETCONF lock turns the edit away.
  await run
    .unaudited((device) => device.edit(statement, word))
    .then(
      () => (run.handEdit = { name: run.victim, statement, word }),
      (error) => {
        if (!/lock-denied|in-use|resource-denied/.test(error.message)) throw error;
      },
    );
}

/** Redis writes every command to a file, which is searched for secrets. */
async function startWorker(run: Run) {
  const port = await freePort();
  const folder = mkdtempSync(join(run.bench.origin.root, 'redis-'));
  const flags = `--bind 127.0.0.1 --port ${port} --appendonly yes --appendfsync always`;
  const redis = spawn('redis-server', flags.split(' '), { cwd: folder, stdio: 'ignore' });
  run.atEnd.push(() => kill(redis));
  run.stores.Redis = () => exec('sh', ['-c', 'cat "$0"/appendonlydir/*', folder]);
  await untilListening('127.0.0.1', port);
  run.env.NETKEEL_REDIS = `redis://127.0.0.1:${port}`;
  run.worker = run.start('worker');
}

export const FAULTS: Record<string, Fault> = {
  kill: {
    losesOutcome: true,
    async strike(run) {
      await run.netkeel.stop('SIGKILL');
      const traces = await run.bench.devices.router.traces();
      run.stores['the router, under its timer'] = async () => traces;
    },
  },
  terminate: { strike: (run) => run.netkeel.child.kill('SIGTERM') },
  /** It wakes up to find that its claim has run out, and that another instance has taken over. */
  freeze: {
    losesOutcome: true,
    strike(run) {
      run.netkeel.child.kill('SIGSTOP');
      const takeOver = sleep(TIMER * 2.1).then(async () => {
        const { ended } = run.start('sync');
        await Promise.race([ended, sleep(run.pick('overlap', [1500, 2500, 60_000]))]);
        run.netkeel.child.kill('SIGCONT');
        await ended;
      });
      run.lasting(takeOver);
    },
    hidesTruth: true,
  },
  second_instance: {
    async strike(run) {
      const { ended } = run.start('sync');
      run.lasting(ended);
      await Promise.race([ended, sleep(run.pick('head start', [0, 1000, 2000]))]);
    },
  },
  worker_dies: {
    losesOutcome: true,
    runner: 'workers',
    prepare: startWorker,
    async strike(run) {
      await run.worker?.stop('SIGKILL');
      const replace = async () => {
        await sleep(run.pick('restart', [0, TIMER]));
        await run.start('worker').waitFor(/Ready for work/);
        await run.netkeel.waitFor(/worker_joined.*worker_joined/s);
      };
      run.lasting(replace());
    },
  },

  cut: onTheWire((run) => run.relay.cut()),
  outage: onTheWire((run) => {
    run.relay.cut();
    forASpell(run, (isOn) => (run.relay.isRefusing = isOn));
  }),
  stall: onTheWire((run) => run.lasting((run.relay.silence = spell(run).then(run.relay.cut)))),
  late: onTheWire((run) => run.lasting((run.relay.silence = spell(run)))),
  truncate: onTheWire((run) => (run.relay.truncates = true)),
  restart: {
    places: DEVICES,
    hidesTruth: true,
    endsHolds: true,
    strike: (run) => run.unaudited((device) => device.restart()),
  },
  edit_foreign: { places: DEVICES, hidesTruth: true, strike: (run) => editByHand(run, 'foreign') },
  edit_owned: {
    places: DEVICES,
    hidesTruth: true,
    endsHolds: true,
    strike: (run) => editByHand(run, run.scenario.isHarmless ? 'label' : 'owned'),
  },

  git_down: {
    losesOutcome: true,
    hidesTruth: true,
    strike: (run) => forASpell(run, (isOn) => (run.remote.isDown = isOn)),
  },
  git_refuses: {
    losesOutcome: true,
    hidesTruth: true,
    strike: (run) =>
      forASpell(run, (isOn) => run.bench.origin.hook('pre-receive', isOn ? 'exit 1' : null)),
  },
  /** The next push is taken and not answered. The server may then be down, so nobody can ask. */
  git_loses_reply: {
    losesOutcome: true,
    hidesTruth: true,
    strike(run) {
      run.remote.onLostReply = () => {
        if (run.pick('then down', [true, false])) {
          forASpell(run, (isOn) => (run.remote.isDown = isOn));
        }
      };
    },
  },
  state_forced: {
    losesOutcome: true,
    hidesTruth: true,
    // Nothing else knows of a rollback's hold, so that is lost: a limit that the docs state.
    sparesRollbacks: true,
    strike: (run) => run.remote.git('update-ref', 'refs/heads/netkeel/state', run.remote.firstTip),
  },
  source_forced: {
    hidesTruth: true,
    endsHolds: true,
    strike(run) {
      const rollout = { confirm_timeout: `${TIMER}ms`, ...POLICIES[run.scenario.policy] };
      run.declared = run.versions.old;
      const files = run.bench.inventory(run.declared, rollout);
      run.remote.source = run.bench.origin.commit(files, 'Think again', { amend: true });
    },
  },

  data_full: {
    async prepare(run) {
      await exec('mount', ['-t', 'tmpfs', '-o', 'size=256k', 'data', run.data]);
      run.atEnd.push(() => exec('umount', [run.data]));
    },
    strike: (run) => exec('sh', ['-c', 'cat /dev/zero >"$0" || true', join(run.data, 'ballast')]),
  },
  data_deleted: { strike: (run) => rmSync(run.data, { recursive: true, maxRetries: 5 }) },
  clock_jumps: {
    prepare(run) {
      const seconds = run.pick('jump', [-86_400, -3600, -8, 8, 3600, 86_400]);
      run.env.NODE_OPTIONS = `--import=${new URL('clock.js', import.meta.url).href}`;
      run.env.CLOCK_JUMP_MS = String(seconds * 1000);
    },
    strike: (run) => run.netkeel.child.kill('SIGUSR2'),
  },
};
