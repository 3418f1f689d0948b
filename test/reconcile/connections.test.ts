import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import ssh2 from 'ssh2';
import { expect, onTestFinished, test } from 'vitest';
import { recorded } from '../service/support.ts';
import { lacks } from '../support/needs.ts';
import { spawnWorker, startRedis } from '../support/redis.ts';
import { spawnService } from '../support/service.ts';
import { until } from '../support/wait.ts';
import { startFleet } from './fleet.ts';

const NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];
const BEHIND_JUMP = NAMES.slice(0, 4);
const CAPS = ['--max-connections', '4', '--max-jump-connections', '2'];

/** Counts the connections that its listeners hold together. */
function counter() {
  const open = new Set<Socket>();
  const seen = { most: 0 };
  async function listen(serve: (socket: Socket) => void) {
    const server = createServer({ noDelay: true }, (socket) => {
      seen.most = Math.max(seen.most, open.add(socket).size);
      for (const event of ['end', 'close', 'error']) socket.on(event, () => open.delete(socket));
      serve(socket);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    return server.address().port;
  }
  return { seen, listen };
}

function relay(from, port: number) {
  const to = connect({ port, host: '127.0.0.1', noDelay: true });
  to.on('error', () => from.destroy());
  from.on('error', () => to.destroy()).on('close', () => to.destroy());
  from.pipe(to).pipe(from);
}

function jumpHost() {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
  const hostKeys = [privateKey.export({ type: 'sec1', format: 'pem' })];
  const ssh = new ssh2.Server({ hostKeys }, (client) => {
    client.on('error', () => client.end());
    client.on('authentication', (context) => context.accept());
    client.on('tcpip', (accept, _reject, { destPort }) => relay(accept(), destPort));
  });
  return (socket: Socket) => ssh.injectSocket(socket);
}

/** Eight devices, half of them behind a jump host, with the most connections seen at each. */
async function countedFleet() {
  const { network, devices, access, holding } = await startFleet(NAMES, {
    rollout: { waves: ['100%'] },
  });
  const [atDevices, atJump] = [counter(), counter()];
  const via = {
    host: '127.0.0.1',
    port: await atJump.listen(jumpHost()),
    login: access('a').login,
  };
  const ways = {};
  for (const name of NAMES) {
    const port = await atDevices.listen((socket) => relay(socket, devices[name].port));
    ways[name] = { ...access(name), port, via: BEHIND_JUMP.includes(name) ? via : undefined };
  }
  const declare = (hostname: string) =>
    network.declare(Object.fromEntries(NAMES.map((name) => [name, { ...ways[name], hostname }])));
  function peaks() {
    const most = [atDevices.seen.most, atJump.seen.most];
    atDevices.seen.most = atJump.seen.most = 0;
    return most;
  }
  return { network, declare, holding, peaks };
}

test('plan, sync and serve keep within the caps, at the devices and at a jump host', async () => {
  const { network, declare, holding, peaks } = await countedFleet();
  declare('one');
  expect((await network.run('plan')).code).toBe(2);
  expect(peaks()).toEqual([8, 4]);
  expect((await network.run('plan', ...CAPS)).code).toBe(2);
  expect(peaks()).toEqual([4, 2]);

  expect((await network.run('sync', ...CAPS)).code).toBe(0);
  expect(holding('>one<')).toEqual(NAMES);
  expect(network.tags()).toHaveLength(1);
  expect(peaks()).toEqual([4, 2]);

  declare('two');
  const variables = { NETKEEL_MAX_CONNECTIONS: '4', NETKEEL_MAX_JUMP_CONNECTIONS: '2' };
  await spawnService(network, ['--check', '1s'], variables);
  await until('the change', () => holding('>two<').length === NAMES.length);
  expect(peaks()).toEqual([4, 2]);
});

test.skipIf(lacks('redis'))('so does a worker, which also notices a new secret', async () => {
  const { network, declare, holding, peaks } = await countedFleet();
  network.secret('h_password', 'stale-Canary-1');
  declare('one');
  const redis = await startRedis();
  await spawnWorker(redis, network, CAPS).waitFor(/Ready for work/);
  await spawnService(network, ['--check', '1h'], { NETKEEL_REDIS: redis.url });
  await recorded(network, 'h', 'unreachable');
  network.secret('h_password', 'login-Canary-41d8');
  await until('the change', () => holding('>one<').length === NAMES.length);
  expect(peaks()).toEqual([4, 2]);
});
