import { describe, expect, test, vi } from 'vitest';
import { describeService, upIn } from '../../../src/reconcile/device/health.ts';
import { terminal } from '../../demo/devices/clients.ts';
import { change, commit, failure, PLATFORMS, SESSIONS, start } from './support.ts';

const NTP = ['ntp server 192.0.2.1'];

/** Lists what a change could leave on a device outside its configuration. */
const LEFTOVERS = {
  ios: 'show archive config rollback timer',
  eos: 'show configuration sessions | include pending ',
  nxos: 'show checkpoint summary',
};

describe.each(PLATFORMS)('%s', (platform) => {
  async function expectNothingLeft(device) {
    expect(device.timerPending()).toBe(false);
    expect(device.running() + device.startup()).not.toContain('netkeel-');
    const { type } = await terminal(device);
    expect(await type(LEFTOVERS[platform])).not.toMatch(/netkeel-|Timer value/);
  }

  test('a change runs under the timer, and is saved only once confirmed', async () => {
    const { device, login } = await start(platform);
    const [session, other] = [await login(), await login()];
    const transaction = await change(session, NTP);
    await transaction.applied;
    expect(device.timerPending()).toBe(true);
    const seen = await other.read();
    expect(seen.text).toContain(NTP[0]);
    await expect(other.save()).rejects.toMatchObject(failure('locked', 'running'));
    await expect(other.begin('second')).rejects.toMatchObject(failure('locked', 'running'));

    await transaction.confirm();
    await transaction.release();
    expect((await other.read()).text).toBe(seen.text);
    expect(device.startup()).not.toContain(NTP[0]);
    await session.save();
    expect(device.startup()).toContain(NTP[0]);
    await expectNothingLeft(device);
  });

  test('a refused line stops the change, and an abort takes back those before it', async () => {
    const { device, login } = await start(platform);
    const before = device.running();
    const transaction = await change(await login(), [...NTP, 'vlan 5000', 'hostname late']);
    await expect(transaction.applied).rejects.toMatchObject({
      ...failure('rejected', 'vlan 5000'),
      deviceMayHaveChanged: platform !== 'eos',
    });
    await transaction.abort();
    await transaction.release();
    expect(device.log).not.toContain('hostname late');
    expect(device.running()).toBe(before);
    await expectNothingLeft(device);
  });

  test('the timer outlives the login, and what it leaves is tidied away', async () => {
    const { device, login } = await start(platform);
    const before = device.running();
    const session = await login();
    const transaction = await change(session, NTP);
    await transaction.applied;
    await transaction.release();
    await session.close();
    device.expireTimer();

    const next = await login();
    expect((await next.readiness()).locked).toBeUndefined();
    await next.tidy();
    expect(device.running()).toBe(before);
    await expectNothingLeft(device);
  });

  test("a late change neither confirms nor aborts another's timer", async () => {
    const { device, login } = await start(platform);
    const late = await change(await login(), NTP);
    await late.applied;
    device.expireTimer();
    // IOS tells timers apart only by the second in which they were set.
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 120_000 });
    await (await change(await login(), ['ntp server 192.0.2.2'])).applied.finally(vi.useRealTimers);

    await expect(late.confirm()).rejects.toMatchObject(failure('timeout', 'ran out'));
    await late.abort();
    await late.release();
    expect(device.timerPending()).toBe(true);
    expect(device.running()).toContain('192.0.2.2');
  });

  test('an abort logs in again if the terminal is gone', async () => {
    const { device, login } = await start(platform);
    const session = await login();
    const transaction = await change(session, NTP);
    await transaction.applied;
    device.loseContact();
    device.regainContact();
    await expect.poll(() => session.link.isOpen).toBe(false);
    await expect(session.read()).rejects.toThrow();
    await transaction.abort();
    expect(device.running()).not.toContain(NTP[0]);
    await expectNothingLeft(device);
  });

  test('typing stops before the timer can fire in the middle of it', async () => {
    const { device, login } = await start(platform);
    const { applied } = await change(await login(), NTP, { timerSeconds: 1e-6 });
    await expect(applied).rejects.toMatchObject(failure('rejected', 'confirm_timeout'));
    expect(device.log).not.toContain(NTP[0]);
  });

  test('a secret with a blank is not sent, nor is anything before it', async () => {
    const { device, login } = await start(platform);
    const reveal = (text, escape) => text.replace('(secret:ro)', () => escape('open rw'));
    const commands = [...NTP, 'snmp-server community (secret:ro)'];
    const { applied } = await change(await login(), commands, { reveal });
    await expect(applied).rejects.toMatchObject(failure('rejected', '(secret:ro)" has a secret'));
    expect(device.log).toEqual([]);
  });

  test('health names what is up as the topology does', async () => {
    const bgpPeers = { '192.0.2.2': 2, '2001:db8::a': 2, '198.51.100.2': 2 };
    const { device, login } = await start(platform, { bgpPeers });
    const session = await login();
    const whatIsUp = async () =>
      upIn(await session.health())
        .map(describeService)
        .toSorted();
    expect((await whatIsUp()).filter((name) => !name.startsWith('link '))).toEqual([]);

    const { port, lines } = ROUTING[platform];
    device.edit(lines.split('; '));
    const up = await whatIsUp();
    expect(up).toContain(`link ${port}`);
    expect(up.filter((name) => !name.startsWith('link '))).toEqual([
      'bgp 192.0.2.2',
      'bgp 198.51.100.2 vrf blue',
      'bgp 2001:db8::a',
      `ospf 192.0.2.2 on ${port}`,
    ]);
    device.edit([`interface ${port}`, 'shutdown']);
    expect((await whatIsUp()).join()).not.toMatch(new RegExp(`${port}|192.0.2.2`));
  });
});

const PEERS =
  'router bgp 1; neighbor 192.0.2.2 remote-as 2; neighbor 2001:db8::a remote-as 2; neighbor 203.0.113.9 remote-as 9';
const ROUTING = {
  ios: {
    port: 'GigabitEthernet1',
    lines: `vrf definition blue; int gi1; ip address 192.0.2.1 255.255.255.252; ip ospf 1 area 0; router ospf 1; ${PEERS}; address-family ipv4 vrf blue; neighbor 198.51.100.2 remote-as 2`,
  },
  eos: {
    port: 'Ethernet1',
    lines: `int et1; no switchport; ip address 192.0.2.1/30; ip ospf area 0; router ospf 1; ${PEERS}; vrf blue; neighbor 198.51.100.2 remote-as 2`,
  },
  nxos: {
    port: 'Ethernet1/1',
    lines: `feature bgp; feature ospf; int e1/1; no switchport; no shutdown; ip address 192.0.2.1/30; ip router ospf 1 area 0; router ospf 1; ${PEERS}; vrf blue; neighbor 198.51.100.2 remote-as 2`,
  },
};

describe.each([
  ['ios', 'no archive', '"archive" and " path flash:archive"'],
  ['nxos', 'no feature scheduler', '"feature scheduler"'],
] as const)('the timer of %s after "%s"', (platform, removal, remedy) => {
  test('is missed with the lines to add, and never turned on', async () => {
    const { device, login } = await start(platform);
    device.edit(removal);
    const session = await login();
    expect((await session.readiness()).noTimer).toContain(remedy);
    await commit(session, NTP, { timerSeconds: undefined });
    expect(device.log).toEqual(NTP);
  });

  test('lets no line through if it does not start', async () => {
    const { device, login } = await start(platform);
    device.edit(removal);
    await expect((await change(await login(), NTP)).applied).rejects.toMatchObject({
      code: 'rejected',
      deviceMayHaveChanged: false,
    });
    expect(device.running()).not.toContain(NTP[0]);
  });

  test('would be gone, so a change may not send that', async () => {
    const { device, login } = await start(platform);
    const { applied } = await change(await login(), [removal]);
    await expect(applied).rejects.toMatchObject(failure('rejected', 'disable the timer'));
    expect(device.log).toEqual([]);
  });
});

test.each([
  ['ios', [5, 121, 1e6], [120, 180, 7200]],
  ['eos', [5, 90.5, 1e6], [5, 91, 86_399]],
  ['nxos', [5, 121, 1e6], [120, 180, 82_800]],
])('%s rounds timers of %j s to %j s', (platform, wanted, given) => {
  expect(wanted.map(SESSIONS[platform].timerSeconds)).toEqual(given);
});

test.each([
  ['ios', 180, 'show archive config rollback timer', () => 'Timer value: 3 min'],
  ['eos', 3725, 'show configuration sessions detail | json', (now) => `Time": ${now + 3725}`],
  ['nxos', 3600, 'show running-config | include time', () => 'time start 2030:01:01:01:01'],
])('%s is given %d s in its own unit', async (platform, timerSeconds, command, expected) => {
  const { device, login } = await start(platform);
  const session = await login();
  const now = Date.UTC(2030, 0, 1, 0, 0, 59);
  vi.useFakeTimers({ toFake: ['Date'], now });
  await (await change(session, NTP, { timerSeconds })).applied.finally(vi.useRealTimers);
  expect(await (await terminal(device)).type(command)).toContain(expected(now / 1000));
});

describe('eos', () => {
  test('a commit never takes back an edit that was made meanwhile', async () => {
    const { device, login } = await start('eos');
    const transaction = await (await login()).begin('t');
    device.edit('vlan 9');
    await expect(
      transaction.apply({ commands: NTP, undo: [] }, { timerSeconds: 60, reveal: (text) => text }),
    ).rejects.toMatchObject({ code: 'locked', deviceMayHaveChanged: false });
    await transaction.release();
    expect(device.running()).toContain('vlan 9');
    expect(device.running()).not.toContain(NTP[0]);
  });

  test("its own abandoned sessions make room, and others' never do", async () => {
    const { device, login } = await start('eos');
    const { type } = await terminal(device);
    for (const name of ['a', 'b', 'c', 'd', 'netkeel-old']) await type(`configure session ${name}`);
    const session = await login();
    await commit(session, NTP);
    await type('configure session e');
    expect((await session.readiness()).locked).toContain('a, b, c, d, e');
  });
});

describe('nxos', () => {
  test('a remote account has no timer until the scheduler has its password', async () => {
    const { device, login } = await start('nxos');
    device.edit('no username netops');
    const session = await login();
    expect((await session.readiness()).noTimer).toContain('scheduler aaa-authentication');
    device.edit('scheduler aaa-authentication username netops password example');
    expect((await session.readiness()).noTimer).toBeUndefined();
  });

  test("others' jobs and checkpoints are read, and left alone", async () => {
    const { device, login } = await start('nxos');
    const { type } = await terminal(device);
    await type('checkpoint mine', 'configure', 'scheduler job name backup', 'show clock', 'end');
    const session = await login();
    await commit(session, NTP);
    expect((await session.read()).text).toMatch(/job name backup\n +show clock\nend-job/);
    expect(await type('show checkpoint summary')).toContain('mine');
  });

  test('text cannot start a second command', async () => {
    const { device, login } = await start('nxos');
    const { applied } = await change(await login(), ['snmp-server location a ; hostname b']);
    await expect(applied).rejects.toMatchObject(failure('rejected', '" ;"'));
    expect(device.log).toEqual([]);
  });
});
