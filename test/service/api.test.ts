import { EventEmitter } from 'node:events';
import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { apiRoutes } from '../../src/service/http/api.ts';
import { createNetwork } from '../support/network.ts';
import { LOGIN, serve, serveSmallFleet } from './page-support.ts';

const ROUTES = ['status', 'devices', 'devices/edge1', 'devices/edge1/history'];

function client(url: string) {
  const ask = (route: string, init?: RequestInit) => fetch(`${url}/api/v1/${route}`, init);
  return { ask, get: async (route: string) => (await ask(route)).json() };
}

test('the API tells of the fleet, a device and its history, and of no secret', async () => {
  const { url, revision } = await serveSmallFleet();
  const { ask, get } = client(url);

  const edge1 = {
    name: 'edge1',
    status: 'held',
    reason: 'drift',
    resume_command: 'netkeel resume edge1 --allow drift',
    changes: [{ action: 'change', from: 'typo', to: 'ams', cause: 'device' }],
  };
  expect(await get('devices/edge1')).toMatchObject(edge1);
  expect(await get('devices')).toMatchObject({
    revision,
    devices: [edge1, { status: 'in_sync' }, { reason: 'secret_missing' }, { status: 'off' }],
  });
  expect(await get('status')).toMatchObject({
    revision,
    commit: { branch: 'main', subject: 'Declare the edge' },
    devices: [{ name: 'edge1', differences: 1 }, {}, {}, { name: 'spare1', zone: 'lisbon' }],
  });
  await expect
    .poll(() => get('devices/edge1/history'))
    .toMatchObject({
      complete: true,
      entries: ['held', 'drift', 'in_sync', 'snapshot'].map((event) => ({ event })),
    });
  for (const route of ROUTES) expect(await (await ask(route)).text()).not.toContain(LOGIN.password);

  for (const route of ['devices/edge9', 'devices/edge9/history']) {
    const missing = await ask(route);
    expect(missing.status).toBe(404);
    expect(await missing.json()).toEqual({ error: 'The revision in force has no device "edge9".' });
  }
  expect((await ask('devices/edge1', { method: 'POST' })).status).toBe(405);
});

test('an answer is sent again only when it has changed', async () => {
  const { url, network } = await serveSmallFleet();
  const { ask } = client(url);
  const headers = { 'if-none-match': (await ask('status')).headers.get('etag') ?? '' };
  expect((await ask('status', { headers })).status).toBe(304);

  network.declare({ spare1: null });
  await expect.poll(async () => (await ask('status', { headers })).status).toBe(200);
});

test('no valid revision is not an empty fleet, and the status says why', async () => {
  const network = createNetwork();
  const refused = network.declare({ edge1: { platform: 'frr', hostnme: 'edge1' } });
  const { ask, get } = client((await serve(network)).url);

  expect((await ask('devices')).status).toBe(503);
  expect((await get('status')).refused).toMatchObject({
    revision: refused,
    problems: [{ file: 'devices/edge1.yaml', line: 2, severity: 'error' }],
  });

  const { path } = network.origin;
  renameSync(path, `${path}.away`);
  await expect.poll(async () => (await get('status')).git_errors.fetch).toContain(path);
  renameSync(`${path}.away`, path);
  await expect.poll(async () => (await get('status')).git_errors).toEqual({});
});

test('the page and every route need the token', async () => {
  const { url } = await serveSmallFleet({ httpToken: () => 'sesame' });
  for (const path of ['', 'assets/main.js', ...ROUTES.map((route) => `api/v1/${route}`)]) {
    expect((await fetch(`${url}/${path}`)).status).toBe(401);
    const headers = { authorization: 'Bearer sesame' };
    expect((await fetch(`${url}/${path}`, { headers })).status).toBe(200);
  }
});

test('a long state branch is read only in part, and once for each tip', async () => {
  let read = 0;
  const reconciler = {
    source: {},
    events: new EventEmitter(),
    reports: () => [{ name: 'edge1', holds: [], notes: [], warnings: [] }],
    async *history() {
      for (let age = 0; age < 100_000; age++, read++) {
        yield { commit: `commit${age}`, time: new Date(), entries: [] };
      }
    },
  };
  const route = apiRoutes(reconciler).find(({ path }) =>
    path.test('/api/v1/devices/edge1/history'),
  );
  for (const _ of ['first', 'second']) {
    const { body } = await route.handle({ headers: {} }, 'edge1');
    expect(JSON.parse(body)).toEqual({ entries: [], complete: false });
    expect(read).toBe(1000);
  }
});
