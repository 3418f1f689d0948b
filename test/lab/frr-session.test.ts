import { afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { connect } from '../../src/platforms/frr/session.ts';
import type { Session } from '../../src/platforms/platform.ts';
import type { Reveal } from '../../src/shared/placeholder.ts';
import { startRelay } from '../campaign/relay.ts';
import { type Frr, FRR_RELEASES, lacksFrr, startFrr } from '../support/lab/index.ts';

const SECRET = "hunter2'$(id)?";
const reveal: Reveal = (text, escape = (value) => value) =>
  text
    .replaceAll('(secret:peer)', () => escape(SECRET))
    .replaceAll('(secret:blank)', () => escape('a b'));

const route = (prefix: string) => `ip route ${prefix} blackhole`;
const onLoopback = (line: string) => ['interface lo', ` ${line}`, 'exit'];
const ROUTE = route('203.0.113.0/24');
const ADD_ROUTE = { commands: [ROUTE], undo: [`no ${ROUTE}`] };

async function login(router: Frr) {
  const session = await connect(router.target);
  onTestFinished(() => session.close());
  return session;
}

async function change(session: Session, commands: string[]) {
  const transaction = await session.begin('plain');
  try {
    return await transaction.apply({ commands, undo: [] }, { timerSeconds: undefined, reveal });
  } finally {
    await transaction.release();
  }
}

describe.each(['shell', 'vtysh', 'vtysh-shell'] as const)('with a %s login', (kind) => {
  let router: Frr;
  beforeAll(async () => {
    router = await startFrr({ login: kind, config: 'router bgp 65001' });
    return () => router.destroy();
  });

  test('knows its link, its timer and what is up, and reads it all', async () => {
    const session = await login(router);
    expect(session.link).toMatchObject({
      clientAddress: router.clientAddress,
      deviceInterface: { name: 'eth0', address: `${router.host}/24` },
    });
    const noTimer = kind === 'shell' ? undefined : expect.stringContaining('require_timer');
    expect(await session.readiness()).toEqual({ noTimer });
    expect(await session.health()).toMatchObject([
      { name: 'eth0', state: 'up' },
      { name: 'lo', state: 'up' },
    ]);
    expect((await session.read()).text).toBe((await router.running()).split('configuration:\n')[1]);
  });

  test('text arrives as typed, and is saved', async () => {
    const session = await login(router);
    for (const text of [
      `"a" 'b' $(id) \`id\` <&> why? a|b \\ ! # 0042`,
      'Zürich 東京 🙂',
      'error? '.repeat(100).trim(),
    ]) {
      expect(await change(session, onLoopback(`description ${text}`))).toEqual([]);
      expect(await router.running()).toContain(` description ${text}\n`);
      expect((await session.read()).text).toContain(` description ${text}\n`);
    }
    await session.save();
    expect(await router.startup()).toContain('description error?');
  });

  test.each([
    ['ip bogus', 'Unknown command', false],
    ['router bgp 65002', 'already running', true],
    ['router rip', 'not running', true],
  ])('stops at "%s"', async (line, reason, deviceMayHaveChanged) => {
    await expect(change(await login(router), [line, ROUTE])).rejects.toMatchObject({
      code: 'rejected',
      message: expect.stringMatching(`"${line}".*${reason}`),
      deviceMayHaveChanged,
    });
    expect(await router.running()).not.toContain(ROUTE);
  });

  test('a dead daemon is an error, not a shorter configuration', async () => {
    const session = await login(router);
    await router.shell('kill -9 $(cat /run/frr/bgpd.pid)');
    await expect.poll(() => router.vtysh('show daemons')).not.toContain('bgpd');
    await expect(session.read()).rejects.toMatchObject({
      code: 'bad_reply',
      message: expect.stringContaining('bgpd'),
    });
    await expect(session.save()).rejects.toThrow('bgpd');
  });
});

describe.for(FRR_RELEASES.filter((release) => !lacksFrr(release)))(
  'the timer on FRR %i',
  (release) => {
    let router: Frr;
    let original: string;
    const runOut = () => router.shell('kill $(pgrep -u netops -x sleep)');
    const traces = () =>
      router.shell(
        'find /tmp /home/netops -xdev -mindepth 1 -user netops; pgrep -u netops -ax sleep || true',
      );

    beforeAll(async () => {
      router = await startFrr({
        release,
        config: 'router bgp 65001\n neighbor 192.0.2.2 remote-as 65002',
      });
      original = await router.running();
    });
    afterEach(async () => {
      await expect.poll(router.running).toBe(original);
      await expect.poll(traces).toBe('');
    });

    test('a confirmed change stays, and the lock lasts until it is released', async () => {
      const [session, other] = await Promise.all([login(router), login(router)]);
      const transaction = await session.begin('one');
      await expect(other.begin('two')).rejects.toMatchObject({ code: 'locked' });
      await transaction.apply(ADD_ROUTE, { timerSeconds: 600, reveal });
      await transaction.confirm();
      expect(await traces()).toBe('');
      expect((await other.readiness()).locked).toContain('another netkeel');
      await transaction.release();
      await expect.poll(() => other.readiness()).toEqual({});
      expect(await router.running()).toContain(ROUTE);
      await change(other, ADD_ROUTE.undo);
    });

    test('undoes a blackhole over the management path', async () => {
      const cut = route(`${router.clientAddress}/32`);
      const session = await login(router);
      const transaction = await session.begin('cut');
      const edit = { commands: [ROUTE, cut], undo: [`no ${cut}`, `no ${ROUTE}`] };
      // Whether the last prompt gets out before the route is in is a matter of chance.
      const applied = transaction.apply(edit, { timerSeconds: 10, reveal }).catch(() => []);
      await expect
        .poll(() => router.shell('ip route'))
        .toContain(`blackhole ${router.clientAddress}`);
      await session.close();
      await applied;
      await expect.poll(router.running).toBe(original);
      const next = await login(router);
      await expect.poll(() => next.readiness()).toEqual({});
    });

    test('outlives its connection, and holds others off', async () => {
      const session = await login(router);
      await (await session.begin('orphan')).apply(ADD_ROUTE, { timerSeconds: 600, reveal });
      await session.close();
      const other = await login(router);
      expect((await other.readiness()).locked).toContain('timer');
      await expect(other.begin('next')).rejects.toMatchObject({ code: 'locked' });
      expect(await router.running()).toContain(ROUTE);
      await runOut();
    });

    test('cannot be confirmed once it has fired', async () => {
      const transaction = await (await login(router)).begin('late');
      await transaction.apply(ADD_ROUTE, { timerSeconds: 600, reveal });
      await runOut();
      await expect.poll(router.running).toBe(original);
      await expect(transaction.confirm()).rejects.toThrow('undid the change');
    });

    test('is not taken for gone when the answer to its start was lost', async () => {
      const relay = await startRelay(router.target);
      const session = await connect({ ...router.target, host: '127.0.0.1', port: relay.port });
      const transaction = await session.begin('unheard');
      relay.onStep = async () => {
        if ((await router.shell('ls /tmp')).includes('netkeel-unheard')) relay.cut();
      };
      await expect(transaction.apply(ADD_ROUTE, { timerSeconds: 600, reveal })).rejects.toThrow(
        'closed',
      );
      await expect(transaction.abort()).rejects.toThrow('closed');
      expect((await (await login(router)).readiness()).locked).toContain('timer');
      await runOut();
    });

    test('ends an apply that is still running before it undoes', async () => {
      const commands = Array.from({ length: 50_000 }, (_, n) =>
        onLoopback(`description ${n}`),
      ).flat();
      const transaction = await (await login(router)).begin('slow');
      const edit = { commands, undo: onLoopback('no description') };
      await expect(transaction.apply(edit, { timerSeconds: 1, reveal })).rejects.toMatchObject({
        deviceMayHaveChanged: true,
      });
    });

    test('aborts half a change, past blocks that cannot be entered, and shows no secret', async () => {
      const password = ' neighbor 192.0.2.2 password (secret:peer)';
      const transaction = await (await login(router)).begin('half');
      const edit = {
        commands: [ROUTE, 'router bgp 65001', password, 'exit', 'router bgp 65009'],
        undo: [
          'router bgp 65009',
          ' no bgp router-id',
          'exit',
          'router bgp 65001',
          ` no${password}`,
          'exit',
          `no ${route('198.51.100.0/24')}`,
          'no ip prefix-list NEVER seq 5 permit any',
          'no route-map NEVER permit 10',
          `no ${ROUTE}`,
          'no interface eth0',
        ],
      };
      await expect(transaction.apply(edit, { timerSeconds: 600, reveal })).rejects.toMatchObject({
        deviceMayHaveChanged: true,
      });
      expect(await router.running()).toContain(`password ${SECRET}\n`);
      expect(await router.shell('ps axeww; find /tmp /home -xdev -type f')).not.toMatch(
        /hunter2|^\/(tmp|home)/m,
      );
      await transaction.abort();
      expect(await router.running()).toBe(original);
    });

    test('runs each line of the undo by itself, and as it is written', async () => {
      const description = `description why? "a" 'b' $(id) \\ Zürich 東京`;
      const inMap = (...lines: string[]) => ['route-map M permit 10', ...lines, 'exit'];
      const transaction = await (await login(router)).begin('typed');
      const edit = {
        commands: inMap(' set metric +5'),
        undo: inMap(' no set metric +5', ' set metric 10', ` ${description}`),
      };
      await transaction.apply(edit, { timerSeconds: 600, reveal });
      await transaction.abort();
      expect(await router.running()).toContain(` ${description}\n`);
      // In a batch, the line would be in the configuration but out of effect.
      expect(await router.vtysh('show route-map M')).toMatch(/BGP:[^]*metric 10/);
      await router.configure('no route-map M');
    });

    test.each([
      'description a | b',
      'description a\nend',
      'description (secret:blank)',
      `description ${'x'.repeat(4096)}`,
    ])('is not armed for a line that cannot be sent (%#)', async (line) => {
      const transaction = await (await login(router)).begin('unsent');
      const edit = { commands: [ROUTE, ...onLoopback(line)], undo: [] };
      await expect(transaction.apply(edit, { timerSeconds: 600, reveal })).rejects.toThrow(
        'Nothing was sent',
      );
    });
  },
);
