import { describe, expect, test } from 'vitest';
import { openCli } from '../../../src/platforms/cisco/session/login.ts';
import { isConfigurationPrompt } from '../../../src/platforms/cisco/session/prompt.ts';
import { begin } from '../../../src/platforms/cisco/session/transaction.ts';
import { isSameDevice } from '../../../src/transport/terminal/dialect.ts';
import { createNetwork } from '../../support/network.ts';
import { scriptedChannel } from '../../support/scripted-channel.ts';
import {
  change,
  failure,
  healthOf,
  LINKS,
  LOGIN,
  PLATFORMS,
  scripted,
  start,
  VENDORS,
} from './support.ts';

const INVALID = "% Invalid input detected at '^' marker.";
const POOL = ['ip dhcp pool STAFF', ' network 192.0.2.0 255.255.255.0'];

describe('prompts', () => {
  test.each([
    ['ios', 'r1(dhcp-config)#', true],
    ['ios', 'r1(ca-trustpoint)#', true],
    ['ios', 'r1(ipsec-profile)#', true],
    ['ios', 'r1(cfg-crypto-trans)#', true],
    ['ios', 'r1(conf-ssh-pubkey)#', true],
    ['ios', 'r1(cs-server)#', true],
    ['ios', 'r1(boot)#', false],
    ['ios', 'r1(standby)#', false],
    ['nxos', 'n1(conf-tm-sensor)#', true],
    ['nxos', 'n1(maint-mode)#', false],
    ['nxos', 'n1(maint-mode)(config-if)#', true],
    ['eos', 'sw1(s1)(vrf:M)#', false],
    ['eos', 'sw1(s2-standby)#', false],
    ['eos', 'sw1(s1)(vrf:M)(config)#', true],
    ['eos', 'sw1 17:16:58(config-s-netkee-if-Et1)#', true],
    ['eos', 'sw1.17:16:58#', false],
    ['eos', 'sw1(17:16:58)#', false],
  ])('%s: %s is one, and configures: %s', (platform, prompt, configures) => {
    expect(prompt).toMatch(VENDORS[platform].dialect.prompt);
    expect(isConfigurationPrompt(prompt, 'r1#')).toBe(configures);
  });

  test('an unknown bracket that was there at login is no mode', () => {
    expect(isConfigurationPrompt('r1(lab)#', 'r1(lab)>')).toBe(false);
    expect(isConfigurationPrompt('r1(lab)(dhcp-config)#', 'r1(lab)>')).toBe(true);
  });

  test.each([
    ['sw1.17:16:58#', 'sw1.17:16:59#', true],
    ['sw1 09:59:59#', 'sw1 10:00:00(config)#', true],
    ['sw1 17:16:58#', 'sw2 17:16:58#', false],
  ])('%s and %s name one device: %s', (one, other, isSame) => {
    expect(isSameDevice(one, other)).toBe(isSame);
  });

  test('eos: a prompt with a blank, brackets and a running clock carries a dialogue', async () => {
    let second = 10;
    const prompt = () => `sw1(s1)(vrf:M) 17:16:${second++}#`;
    const respond = (written: string) => `${written}said\n${prompt()}`;
    const cli = await openCli(VENDORS.eos, scriptedChannel({ greeting: prompt(), respond }), LOGIN);
    expect(await cli.show('show clock', /said/)).toBe('said');
    expect(cli.isConfiguring).toBe(false);
  });

  test('no line is typed unless the prompt shows configuration mode', async () => {
    const cli = await scripted(VENDORS.ios, { 'configure terminal': 'Try again in a moment.' });
    const transaction = await begin(VENDORS.ios, { cli }, 'a');
    const applying = transaction.apply({ commands: POOL }, { reveal: (text) => text });
    await expect(applying).rejects.toMatchObject(failure('rejected', 'Try again'));
    expect(cli.channel.written.join()).not.toContain('pool');
  });

  test('ios: a sub-mode is changed by the command, and a failure inside it is undone at once', async () => {
    const { device } = await start('ios');
    const network = createNetwork();
    const access = network.access('r1', 'ios', { host: '127.0.0.1', port: device.port, ...LOGIN });
    network.declare({ r1: { ...access, cli: POOL.join('\n') } });
    expect(await network.json('sync')).toMatchObject({ code: 0, r1: { status: 'in_sync' } });
    const before = device.running();
    expect(before).toContain(POOL.join('\n'));

    device.reject('lease');
    network.declare({
      r1: { ...access, cli: [...POOL, ' domain-name a.example', ' lease 7'].join('\n') },
    });
    expect(await network.json('sync')).toMatchObject({ r1: { reason: 'rejected' } });
    expect([device.running(), device.timerPending()]).toEqual([before, false]);
  });
});

describe('health', () => {
  const PROTOCOLS = {
    ios: [VENDORS.ios.health[1].command, 'show ip ospf neighbor'],
    eos: ['show ip bgp summary vrf all | json', 'show ip ospf neighbor vrf all | json'],
    nxos: ['show bgp sessions vrf all | json', 'show ip ospf neighbors vrf all | json'],
  };
  async function healthWith(platform, command: string, reply: string) {
    const replies = Object.fromEntries([LINKS[platform], [command, reply]]);
    return healthOf(VENDORS[platform], replies);
  }

  test.each([
    ['ios', ''],
    ['ios', INVALID],
    ['ios', '% BGP not active'],
    ['ios', 'Load for five secs: 1%/0%\nTime source is NTP, 17:16:58'],
    ['eos', '% BGP inactive'],
    ['eos', '% Not supported'],
    ['eos', '{"errors": ["BGP inactive"]}'],
    ['eos', '{"warnings": ["BGP inactive"]}'],
    ['eos', '{"vrfs": {}, "warnings": ["IPv6 routing not enabled"]}'],
    ['nxos', "% Invalid command at '^' marker."],
    ['nxos', 'Note:  process currently not running'],
  ])('%s: %j means that a protocol does not run', async (platform, reply) => {
    for (const command of PROTOCOLS[platform]) {
      expect(await healthWith(platform, command, reply)).toEqual([
        { kind: 'link', name: 'Gi1', interface: 'Gi1', state: 'up' },
      ]);
    }
  });

  test.each([
    ...PLATFORMS.flatMap((platform) => [
      [platform, 'The system is busy. Try again later.'],
      [platform, '% Service temporarily unavailable'],
      [platform, '{"unexpected": true}'],
    ]),
    ['eos', '{"errors": ["Internal error"]}'],
    ['eos', '{"errors": ["BGP inactive", "Authorization denied"], "vrfs": {}}'],
    ['eos', '% Invalid input (privileged mode required)'],
  ])('%s: %j does not mean that nothing is up', async (platform, reply) => {
    for (const command of [LINKS[platform][0], ...PROTOCOLS[platform]]) {
      await expect(healthWith(platform, command, reply)).rejects.toMatchObject(
        failure('bad_reply', command),
      );
    }
  });

  test.each(PLATFORMS)('%s: every device has links to show', async (platform) => {
    for (const reply of [INVALID, '{}']) {
      await expect(healthWith(platform, LINKS[platform][0], reply)).rejects.toThrow(
        'show interface',
      );
    }
  });
});

describe('timers', () => {
  const SHOW_TIMER = 'show archive config rollback timer';
  const ARCHIVE = { 'show archive': 'The next archive file will be named flash:a-1' };
  const SCHEDULER = 'show running-config | include "^username|scheduler"';

  test.each([
    ['ios', { 'show archive': 'Busy.' }],
    ['ios', { ...ARCHIVE, [SHOW_TIMER]: 'Busy.' }],
    ['eos', { 'show configuration sessions detail | json': '{"errors": ["Busy"]}' }],
    ['eos', { 'show configuration sessions detail | json': INVALID }],
    ['nxos', { [SCHEDULER]: 'Busy.' }],
    ['nxos', { [SCHEDULER]: INVALID }],
    [
      'nxos',
      {
        [SCHEDULER]: 'scheduler schedule name netkeel-a',
        'show scheduler schedule name netkeel-a': 'Busy.',
      },
    ],
  ])('%s: %j does not mean that none runs', async (platform, replies) => {
    const cli = await scripted(VENDORS[platform], replies);
    await expect(VENDORS[platform].readiness(cli)).rejects.toMatchObject(failure('bad_reply'));
  });

  test.each([
    [{ 'show archive': '%Archive feature not enabled' }, 'flash:archive'],
    [{ 'show archive': INVALID }, 'flash:archive'],
    [{ ...ARCHIVE, [SHOW_TIMER]: INVALID }, '12.4'],
  ])('ios: %j means that it has none', async (replies, remedy) => {
    const readiness = await VENDORS.ios.readiness(await scripted(VENDORS.ios, replies));
    expect(readiness).toEqual({ noTimer: expect.stringContaining(remedy) });
  });

  test.each([
    ['ios', 'rollback timer'],
    ['eos', 'show configuration sessions'],
    ['nxos', 'show scheduler'],
  ])('%s: an abort fails if "%s" is refused once the timer is armed', async (platform, command) => {
    const { device, login } = await start(platform);
    const transaction = await change(await login(), ['ntp server 192.0.2.1']);
    await transaction.applied;
    device.reject(command);
    await expect(transaction.abort()).rejects.toMatchObject(failure('bad_reply', command));
    expect(device.timerPending()).toBe(true);
  });

  test.each(['confirm', 'abort'])('a timer that runs on fails the %s', async (step) => {
    const cli = await scripted(VENDORS.ios, {});
    const nothing = async () => {};
    const timer = { start: nothing, finish: nothing, confirm: nothing, revert: nothing };
    const vendor = {
      ...VENDORS.ios,
      revertTimer: async () => ({ ...timer, isRunning: async () => true }),
    };
    const transaction = await begin(vendor, { cli }, 'a');
    await transaction.apply({ commands: [] }, { timerSeconds: 120 });
    await expect(transaction[step]()).rejects.toThrow('still runs');
  });
});
