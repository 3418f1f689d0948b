import { expect, onTestFinished, test } from 'vitest';
import { type FrrOptions, linkRouters, startFrr, startNetconfd } from '../support/lab/index.ts';
import { createNetwork } from '../support/network.ts';
import { until } from '../support/wait.ts';

const SYSTEM = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-system"';

async function router(options?: FrrOptions) {
  const started = await startFrr(options);
  onTestFinished(started.destroy);
  return started;
}

async function server(options?: Parameters<typeof startNetconfd>[0]) {
  const started = await startNetconfd(options);
  onTestFinished(started.stop);
  return started;
}

const described = (description: string) => ({ interfaces: { lo: { description } } });

test('a change that breaks a BGP session is undone and not tried again; removing the peer is fine', async () => {
  const peering = (own: number, other: number) =>
    `interface eth1\n ip address 198.51.100.${own}/30\nrouter bgp 6500${own}\n timers bgp 1 3\n neighbor 198.51.100.${other} remote-as 6500${other}\n neighbor 198.51.100.${other} timers connect 1`;
  const [r1, r2] = await Promise.all([
    router({ config: peering(1, 2) }),
    router({ config: peering(2, 1) }),
  ]);
  await linkRouters(r1, r2);
  const established = () =>
    until('BGP', async () => /"Established"/.test(await r1.vtysh('show bgp summary json')));
  await established();
  const network = createNetwork();
  const withPeers = (...neighbors: object[]) => ({
    r1: { ...network.access('r1', 'frr', r1), bgp: { local_as: 65001, neighbors } },
  });
  network.declare(withPeers({ peer: '198.51.100.2', remote_as: 65002 }));
  expect(await network.json('sync')).toMatchObject({ code: 0 });

  network.declare(withPeers({ peer: '198.51.100.2', remote_as: 65099 }));
  const failed = { code: 1, r1: { status: 'failed', reason: 'health' } };
  expect(await network.json('sync')).toMatchObject(failed);
  await established();
  expect(await network.json('sync')).toMatchObject(failed);
  expect(network.tags()).toHaveLength(1);

  network.declare(withPeers());
  expect(await network.json('sync')).toMatchObject({ code: 0 });
  expect(await r1.running()).not.toContain('neighbor');
});

test.each(['shell', 'vtysh'] as const)(
  'a line that FRR rejects stops the rollout and leaves nothing (%s)',
  async (login) => {
    const [r1, r2] = await Promise.all([router({ login }), router({ login })]);
    const network = createNetwork();
    const before = [await r1.running(), await r2.running()];
    const change = {
      ...described('new'),
      require_timer: false,
      cli: 'router bgp 65001\n neighbor 192.0.2.9 no-such-option',
    };
    network.declare({
      r1: { ...network.access('r1', 'frr', r1), ...change },
      r2: { ...network.access('r2', 'frr', r2), ...change },
    });
    for (let pass = 1; pass <= 2; pass++) {
      const result = await network.json('sync');
      expect(result).toMatchObject({
        code: 1,
        r1: {
          status: 'failed',
          reason: 'rejected',
          message: expect.stringMatching(/no-such-option.*undone.*resume r1/),
        },
        r2: { status: 'held', reason: 'rollout_stopped' },
      });
    }
    expect([await r1.running(), await r2.running()]).toEqual(before);
    expect(network.tags()).toHaveLength(1);

    network.declare({
      r1: { ...network.access('r1', 'frr', r1), ...described('new'), require_timer: false },
      r2: null,
    });
    expect(await network.json('sync')).toMatchObject({ code: 0 });
  },
);

test('a value that a NETCONF device rejects leaves no lock and no dirty candidate', async () => {
  const [a, b] = await Promise.all([server(), server()]);
  const network = createNetwork();
  const change = {
    hostname: 'fine',
    yang: { 'ietf-system:system': { clock: { 'timezone-utc-offset': 9999 } } },
  };
  network.declare({
    a: { ...network.access('a', 'netconf', a), ...change },
    b: { ...network.access('b', 'netconf', b), ...change },
  });
  expect(await network.json('sync')).toMatchObject({
    a: { status: 'failed', reason: 'rejected' },
    b: { status: 'held', reason: 'rollout_stopped' },
  });
  const candidate = await a.rpc(
    '<lock><target><candidate/></target></lock>',
    '<get-config><source><candidate/></source></get-config>',
  );
  expect(candidate + (await a.running()) + (await b.running())).not.toContain('fine');
});

test("someone else's uncommitted edit is neither committed nor discarded", async () => {
  const nc = await server();
  const network = createNetwork();
  const other = await nc.session();
  await other.rpc(
    `<edit-config><target><candidate/></target><config><system ${SYSTEM}><contact>unfinished</contact></system></config></edit-config>`,
  );
  network.declare({ nc: { ...network.access('nc', 'netconf', nc), hostname: 'nc1' } });

  expect(await network.json('sync')).toMatchObject({
    code: 2,
    nc: { status: 'held', reason: 'locked' },
  });
  expect(await nc.running()).not.toMatch(/unfinished|nc1/);
  expect(await other.rpc('<get-config><source><candidate/></source></get-config>')).toContain(
    'unfinished',
  );

  await other.rpc('<discard-changes/>');
  await other.close();
  expect(await network.json('sync')).toMatchObject({ code: 0 });
});

test('a device with no timer is held until that is accepted', async () => {
  const nc = await server({ target: 'running' });
  const network = createNetwork();
  const intent = { ...network.access('nc', 'netconf', nc), hostname: 'nc1' };
  network.declare({ nc: intent });
  expect(await network.json('sync')).toMatchObject({
    nc: {
      status: 'held',
      reason: 'no_timer',
      message: expect.stringContaining('require_timer: false'),
    },
  });
  network.declare({ nc: { ...intent, require_timer: false } });
  expect(await network.json('sync')).toMatchObject({ code: 0 });
  expect(await nc.running()).toContain('nc1');
});

test('two processes started together make one rollout and one tag', async () => {
  const [r1, nc] = await Promise.all([router(), server()]);
  const network = createNetwork();
  network.declare({
    r1: { ...network.access('r1', 'frr', r1), ...described('once') },
    nc: { ...network.access('nc', 'netconf', nc), hostname: 'once' },
  });
  const results = await Promise.all([network.run('sync'), network.run('sync')]);
  expect(results.map(({ code }) => code)).toContain(0);
  expect(results.map(({ code }) => code)).not.toContain(1);
  expect(network.tags()).toHaveLength(1);
  expect(await network.json('status')).toMatchObject({ code: 0 });
});

test('a rollback holds across restarts and unrelated commits, until Git reverts the change', async () => {
  const [r1, nc] = await Promise.all([
    router({ config: 'interface lo\n description foreign' }),
    server(),
  ]);
  const network = createNetwork();
  const first = {
    r1: { ...network.access('r1', 'frr', r1), cli: 'ip route 203.0.113.0/25 blackhole' },
    nc: { ...network.access('nc', 'netconf', nc), hostname: 'old' },
  };
  network.declare(first);
  await network.run('sync');
  const second = {
    r1: { ...first.r1, ...described('new'), cli: 'ip route 203.0.113.128/25 blackhole' },
    nc: { ...first.nc, hostname: 'new' },
  };
  const bad = network.declare(second);
  await network.run('sync');
  await r1.configure('ip route 192.0.2.128/25 blackhole');

  const rollback = await network.run('rollback', 'last');
  expect(rollback).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(new RegExp(`git revert .*${bad.slice(0, 7)}`)),
  });
  const rolledBack = await r1.running();
  expect(rolledBack).toMatch(/192\.0\.2\.128\/25[^]*203\.0\.113\.0\/25[^]*description foreign/);
  expect(rolledBack).not.toContain('203.0.113.128/25');
  expect(await nc.running()).toContain('<hostname>old</hostname>');
  expect(network.tags()).toHaveLength(3);

  const held = { status: 'held', reason: 'rolled_back' };
  expect(await network.json('sync')).toMatchObject({ code: 2, r1: held, nc: held });
  network.declare({ nc: { ...second.nc, ntp: { servers: ['192.0.2.123'] } } });
  expect(await network.json('sync')).toMatchObject({ code: 2, r1: held, nc: held });

  network.declare(first);
  expect(await network.json('sync')).toMatchObject({ code: 0 });
  expect([await r1.running(), network.tags().length]).toEqual([rolledBack, 3]);
});
