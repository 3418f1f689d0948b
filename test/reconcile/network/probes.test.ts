import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runProbe } from '../../../src/reconcile/network/probes.ts';
import { prometheusAt } from '../../../src/transport/prometheus.ts';
import { lacks } from '../../support/needs.ts';
import { until } from '../../support/wait.ts';
import { startFleet } from '../fleet.ts';

test.each([
  [{ percent: 20 }, 120, 'passed'],
  [{ percent: 20 }, 121, 'failed'],
  [{ percent: 20 }, 79, 'failed'],
  [{ count: 5 }, 106, 'failed'],
])(
  'with prefixes: %j, a session that goes from 100 to %i has %s',
  async (prefixes, count, result) => {
    const counting = (accepted: number) => ({
      ask: async () => ({
        health: [{ kind: 'bgp', name: '192.0.2.1', state: 'up', prefixes: accepted }],
      }),
    });
    const run = { probe: { from: 'a', prefixes }, from: 'a' };
    const before = await runProbe(run, counting(100));
    expect((await runProbe(run, counting(count), before)).result).toBe(result);
  },
);

test.each([
  ['192.0.2.0/25', '192.0.2.0/24', 'gateway', 'passed'],
  ['192.0.2.0/25', '192.0.2.0/24', 'discard', 'failed'],
  ['192.0.2.0/25', '0.0.0.0/0', 'gateway', 'failed'],
  ['0.0.0.0/0', '0.0.0.0/0', 'gateway', 'passed'],
])('the route to %s, by %s as a %s, has %s', async (route, prefix, kind, result) => {
  const ask = async () => ({ routes: [[{ prefix, hops: [{ kind }] }]] });
  expect((await runProbe({ probe: { from: 'a', route }, from: 'a' }, { ask })).result).toBe(result);
});

/** A real Prometheus, which scrapes one gauge five times a second. */
async function startPrometheus(gauge: () => number) {
  const exporter = createServer((_request, response) => response.end(`probe_success ${gauge()}\n`));
  await once(exporter.listen(0, '127.0.0.1'), 'listening');
  const folder = mkdtempSync(join(tmpdir(), 'netkeel-prometheus-'));
  const job = {
    job_name: 'probe',
    static_configs: [{ targets: [`127.0.0.1:${exporter.address().port}`] }],
  };
  const config = { global: { scrape_interval: '200ms' }, scrape_configs: [job] };
  writeFileSync(join(folder, 'prometheus.yml'), JSON.stringify(config));
  const flags = [
    '--config.file=prometheus.yml',
    '--storage.tsdb.path=data',
    '--web.listen-address=127.0.0.1:0',
  ];
  const server = spawn('prometheus', flags, { cwd: folder });
  onTestFinished(async () => {
    if (server.kill('SIGKILL')) await once(server, 'exit');
    exporter.close();
    rmSync(folder, { recursive: true });
  });
  let log = '';
  server.stderr.on('data', (text) => (log += text));
  const url = `http://${await until('its port', () => /Listening on.*(127\.0\.0\.1:\d+)/.exec(log)?.[1])}`;
  await until('a scrape', () => prometheusAt(url)('probe_success').catch(() => false));
  return url;
}

test.skipIf(lacks('prometheus'))(
  'a change that fails a Prometheus probe does not stay',
  async () => {
    const probes = [{ prometheus: 'sum(probe_success) >= 1' }];
    const policy = { rollout: { soak: '1s', health_timeout: '1s' }, probes };
    const { network, declare, holding } = await startFleet(['a'], policy);
    const url = await startPrometheus(() => Number(holding('harmful').length === 0));
    await expect(prometheusAt(url)('sum(')).rejects.toThrow('parse error');

    declare({ hostname: 'harmful' });
    const { a } = await network.json('sync', '--prometheus', url);
    expect(a).toMatchObject({ status: 'failed', reason: 'health' });
    expect(a.message).toContain(
      'the Prometheus query "sum(probe_success) >= 1" (it returns no sample)',
    );
    expect(holding('harmful')).toEqual([]);

    await until('the recovery', () => prometheusAt(url)(probes[0].prometheus));
    expect((await network.run('verify', '--prometheus', url)).code).toBe(0);
    expect(await network.json('verify')).toMatchObject({
      code: 1,
      probes: [{ result: 'unknown' }],
    });
  },
);
