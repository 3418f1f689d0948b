import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { onTestFinished } from 'vitest';
import { LocalWork } from '../../src/reconcile/device/local-work.ts';
import { parseRedisUrl } from '../../src/service/workers/address.ts';
import { RemoteWork } from '../../src/service/workers/remote-work.ts';
import { DeviceWorker } from '../../src/service/workers/worker.ts';
import { Secrets } from '../../src/shared/secrets.ts';
import { spawnNetkeel } from './cli.ts';
import type { Network } from './network.ts';
import { startReconciler } from './reconciler.ts';
import { until } from './wait.ts';

export const REDIS_PASSWORD = 'redis/Sesame#5e0d';
const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

export type TestRedis = Awaited<ReturnType<typeof startRedis>>;

/** A real Redis with a password, which stores nothing: after `stop` and `start` it is empty. */
export async function startRedis(tls?: { cert: string; key: string }) {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), 'netkeel-redis-'));
  const listening = tls
    ? `--port 0 --tls-port ${port} --tls-cert-file ${tls.cert} --tls-key-file ${tls.key} --tls-auth-clients no`
    : `--port ${port}`;
  const flags = `${listening} --bind 127.0.0.1 --requirepass ${REDIS_PASSWORD}`.split(' ');
  const url = `${tls ? 'rediss' : 'redis'}://:${encodeURIComponent(REDIS_PASSWORD)}@127.0.0.1:${port}`;
  let server: ChildProcess | undefined;

  async function start() {
    let output = '';
    server = spawn('redis-server', [...flags, '--save', ''], { cwd: folder });
    server.stdout?.on('data', (text) => (output += text));
    await until('Redis', () => output.includes('Ready to accept'));
  }
  async function stop() {
    if (server?.kill('SIGKILL')) await once(server, 'exit');
  }
  function client() {
    const redis = new Redis(url, { protocol: 2, retryStrategy: () => null }).on('error', () => {});
    onTestFinished(() => redis.disconnect());
    return redis;
  }
  /** Gives a function for every command from now on, those of scripts too. */
  async function monitor() {
    const commands: string[] = [];
    const watcher = await client().monitor();
    watcher.on('monitor', (_, words) => commands.push(words.join(' '))).on('error', () => {});
    onTestFinished(() => watcher.disconnect());
    return () => commands.join('\n');
  }
  onTestFinished(async () => {
    await stop();
    rmSync(folder, { recursive: true });
  });
  await start();
  return { url, start, stop, client, monitor };
}

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A worker in this process. `jobs` lists what it was asked, as in `check a`. */
export function startWorker(
  { url }: TestRedis,
  network: Network,
  { zone = '', wrap = (work: LocalWork) => work } = {},
) {
  const secrets = new Secrets(network.secrets, {});
  const work = wrap(new LocalWork({ secrets, timeouts: { connect: 20_000, reply: 20_000 } }));
  const jobs: string[] = [];
  for (const kind of ['check', 'prepare'] as const) {
    const run = work[kind].bind(work);
    work[kind] = (job) => (jobs.push(`${kind} ${job.device.name}`), run(job));
  }
  const worker = new DeviceWorker(work, { redis: () => parseRedisUrl(url), log: SILENT, zone });
  onTestFinished(() => worker.stop());
  return { jobs, stop: () => worker.stop() };
}

/** The built `netkeel worker`. */
export function spawnWorker({ url }: TestRedis, network: Network, args: string[] = []) {
  const env = { NETKEEL_REDIS: url, NETKEEL_SECRETS: network.secrets };
  const worker = spawnNetkeel(['worker', ...args], { env });
  onTestFinished(async () => {
    await worker.stop('SIGKILL');
  });
  return worker;
}

/** An instance in this process that has no secrets, once it sees this many workers. */
export async function startThroughRedis({ url }: TestRedis, network: Network, workers: number) {
  const work = new RemoteWork({ redis: () => parseRedisUrl(url), log: SILENT });
  const netkeel = await startReconciler(network, { wrap: () => work });
  const sees = (count: number) => until(`${count} workers`, () => work.workers()?.length === count);
  await sees(workers);
  return { ...netkeel, work, sees };
}

/** For the conformance suite. It also holds that no planted secret ever passed through Redis. */
export function throughTwoWorkers() {
  const servers = new WeakMap<Network, TestRedis>();
  return async (network: Network) => {
    let redis = servers.get(network);
    if (!redis) {
      redis = await startRedis();
      servers.set(network, redis);
      const traffic = await redis.monitor();
      onTestFinished(() => {
        if (!traffic().includes('snapshot')) throw new Error('No result was seen in Redis');
        const [leak] = /.{0,80}(Canary|PRIVATE KEY|\$[1569]\$)/.exec(traffic()) ?? [];
        if (leak) throw new Error(`A secret was in Redis: ${leak}`);
      });
      startWorker(redis, network);
      startWorker(redis, network);
    }
    return startThroughRedis(redis, network, 2);
  };
}
