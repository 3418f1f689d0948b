import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import ssh2 from 'ssh2';
import { describe, expect, onTestFinished, test } from 'vitest';
import { type } from '../../../src/platforms/cisco/session/lines.ts';
import { openCli } from '../../../src/platforms/cisco/session/login.ts';
import { startRelay } from '../../campaign/relay.ts';
import { scriptedChannel } from '../../support/scripted-channel.ts';
import {
  change,
  commit,
  failure,
  LOGIN,
  PLATFORMS,
  scripted,
  SESSIONS,
  start,
  targetAt,
  VENDORS,
} from './support.ts';

const BANNERS = {
  ios: (body: string) => `banner motd ^\n${body}\n^`,
  eos: (body: string) => `banner motd\n${body}\nEOF`,
  nxos: (body: string) => `banner motd ^\n${body}\n^`,
};

const line = (text: string) => ({ shown: text, text, body: [] });

describe.each(PLATFORMS)('%s', (platform) => {
  const vendor = VENDORS[platform];

  test('E1: a long name is cut short and then changed in the middle of a push', async () => {
    const { login } = await start(platform, { name: 'branch-office-access-switch-07' });
    const session = await login();
    await commit(session, ['hostname sw07', 'interface loopback1', ' description rack #', 'exit']);
    expect((await session.read()).text).toMatch(/^hostname sw07$[^]*description rack #$/m);
  });

  test('E2: with paging forced on, a read is the same', async () => {
    const { device, login } = await start(platform);
    device.edit(Array.from({ length: 60 }, (_, at) => `ntp server 192.0.2.${at + 1}`));
    const unpaged = await (await login()).read();
    device.reject('terminal length');
    expect(await (await login()).read()).toEqual(unpaged);
  });

  test.each([
    'Command authorization failed.',
    '% Permission denied for the role',
    '% Configuration buffer full, cannot add command',
    'Building configuration...\n\nCurrent configuration : 0 bytes',
    '',
  ])('E4: %j is no configuration', async (reply) => {
    const cli = await scripted(vendor, { 'show running-config': reply });
    await expect(vendor.read(cli)).rejects.toMatchObject(failure('bad_reply'));
  });

  test('E4: nor is one whose channel closes', async () => {
    const cli = await scripted(vendor, {});
    cli.channel.write = (written) => {
      cli.channel.say(`${written}hostname r1\n`);
      cli.channel.close();
    };
    await expect(vendor.read(cli)).rejects.toMatchObject(failure('bad_reply', 'closed'));
  });

  test('E5: an unfamiliar refusal is one, an echo is none, and a warning is kept', async () => {
    const cli = await scripted(vendor, { odd: '% Policy is in use', loud: '%Warning: mind this' });
    await expect(type(vendor, cli, line('odd'))).rejects.toMatchObject(
      failure('rejected', '"odd": % Policy is in use'),
    );
    expect(await type(vendor, cli, line('remark error: see ticket'))).toBeUndefined();
    expect(await type(vendor, cli, line('loud'))).toBe('%Warning: mind this');
  });

  test('a question mark and a banner that looks like trouble stay text', async () => {
    const { login } = await start(platform);
    const session = await login();
    const body = 'Who are you?\n% Invalid input\n\nend\nexit\nr1 #';
    await commit(session, [
      BANNERS[platform](body),
      'interface loopback1',
      ' description why? Zürich',
      'exit',
    ]);
    const { text } = await session.read();
    expect(text).toContain(body);
    expect(text).toContain('description why? Zürich');
  });

  test('the text of a refused banner is never run', async () => {
    const { device, login } = await start(platform);
    device.reject('banner');
    const { applied } = await change(await login(), [BANNERS[platform]('hostname taken')]);
    await expect(applied).rejects.toMatchObject(failure('rejected', 'banner motd'));
    expect(device.log).not.toContain('hostname taken');
  });

  test('a stray exit does not let the next line out of the change', async () => {
    const { device, login } = await start(platform);
    const transaction = await change(await login(), ['exit', 'ntp server 192.0.2.1', 'exit']);
    await transaction.applied;
    expect(device.running()).toContain('ntp server');
    await transaction.abort();
    expect(device.running()).not.toContain('ntp server');
  });

  test('an abort fails while a timer whose start went unanswered is left', async () => {
    const { device, login } = await start(platform);
    const relay = await startRelay(targetAt(device.port));
    relay.onStep = async () => {
      if (!device.timerPending()) return;
      relay.onStep = async () => {};
      relay.cut();
    };
    const transaction = await change(await login({ port: relay.port }), ['ntp server 192.0.2.1']);
    await expect(transaction.applied).rejects.toThrow(/closed/);
    const [{ status }] = await Promise.allSettled([transaction.abort()]);
    expect(status).toBe(device.timerPending() ? 'rejected' : 'fulfilled');
  });

  test('a read holds nothing that moves by itself, and names who made the last change', async () => {
    const { device, login } = await start(platform);
    const session = await login();
    const before = await session.read();
    device.edit('ntp server 192.0.2.1', 'night-shift');
    expect((await session.read()).changedBy).toBe('night-shift');
    device.edit('no ntp server 192.0.2.1', 'day-shift');
    expect(await session.read()).toEqual({ text: before.text, changedBy: 'day-shift' });
  });

  test('a line of the login banner is not taken for the prompt', async () => {
    const respond = (written: string) => `${written}r1#`;
    const channel = scriptedChannel({ greeting: 'Keep-out>\n\nr1#', respond });
    await openCli(vendor, channel, LOGIN);
    expect(channel.written).not.toContain('enable\n');
  });

  test('a jump host carries the session', async () => {
    const { login } = await start(platform);
    const jump = await sshServer();
    const session = await login({ via: targetAt(jump.port) });
    expect((await session.read()).text).toContain('hostname r1');
    expect(session.link.viaHostKey).toMatch(/^SHA256:/);
    expect(jump.tunnels).toHaveLength(1);
  });

  test('E6: old algorithms are refused by name, and taken with legacy_ssh', async () => {
    const { port } = await sshServer({
      kex: ['diffie-hellman-group1-sha1'],
      cipher: ['aes128-cbc'],
    });
    await expect(SESSIONS[platform].connect(targetAt(port), {})).rejects.toThrow('legacy_ssh');
    const session = await SESSIONS[platform].connect({ ...targetAt(port), legacy: true }, {});
    expect(session.link.isOpen).toBe(true);
    await session.close();
  });

  test('E6: a socket that is reset during close troubles no one', async () => {
    const { port, reset } = await sshServer();
    const session = await SESSIONS[platform].connect(targetAt(port), {});
    const closed = session.close();
    reset();
    await closed;
    expect(session.link.isOpen).toBe(false);
  });
});

describe.each(['ios', 'eos'] as const)('enable on %s', (platform) => {
  test('takes the password, and paging goes off afterwards', async () => {
    const { login } = await start(platform, { enable: 'higher' });
    expect((await (await login()).read()).text).toContain('hostname r1');
  });

  test.each(['wrong-Canary-1', null])('with %s it fails as auth', async (enable) => {
    const { login } = await start(platform, { enable: 'higher' });
    const error = await login({ enable }).catch((thrown) => thrown);
    expect(error).toMatchObject(failure('auth', 'login.enable'));
    expect(error.message).not.toContain('Canary');
  });
});

describe('ios', () => {
  test('a # prompt below level 15 is not trusted', async () => {
    await expect(
      scripted(VENDORS.ios, { 'show privilege': 'Current privilege level is 7' }),
    ).rejects.toMatchObject(failure('auth', 'privilege 15'));
  });

  test('E3: the question on removing a user is answered', async () => {
    const { device, login } = await start('ios');
    device.edit('username temp secret example');
    await commit(await login(), ['no username temp', 'ntp server 192.0.2.1']);
    expect(device.running()).not.toContain('username temp');
    expect(device.running()).toContain('ntp server');
  });

  test.each([
    '% Interface GigabitEthernet1 IPv4 disabled and address(es) removed due to enabling VRF blue',
    '% IPv4 and IPv6 addresses from all interfaces in VRF blue have been removed',
    '% Access VLAN does not exist. Creating vlan 30',
    '%Default route without gateway, if not a point-to-point interface, may impact performance',
    '% OSPF: Reload or use "clear ip ospf process" command, for this to take effect',
  ])('E5: %j is a remark', async (remark) => {
    const cli = await scripted(VENDORS.ios, { line: remark });
    expect(await type(VENDORS.ios, cli, line('line'))).toBe(remark);
  });

  test.each([
    'Bad mask /24 for address 192.0.2.0',
    '% 192.0.2.0 overlaps with GigabitEthernet1',
    'Command rejected: An interface whose trunk encapsulation is "Auto" can not be configured',
    'BGP is already running; AS is 65001',
  ])('E5: %j is a refusal', async (refusal) => {
    const cli = await scripted(VENDORS.ios, { line: refusal });
    await expect(type(VENDORS.ios, cli, line('line'))).rejects.toThrow(refusal);
  });

  test('the VLANs of a VTP server are read from its database', async () => {
    const { device, login } = await start('ios');
    device.edit(['vtp mode server', 'vlan 10', 'name Guest Wifi', 'vlan 20', 'vlan 2000']);
    const session = await login();
    const { text } = await session.read();
    expect(text.match(/^vlan .*(\n name .*)?/gm)).toEqual([
      'vlan 2000',
      'vlan 10\n name Guest Wifi',
      'vlan 20',
    ]);
  });

  test('a refused list of VLANs is not an empty one', async () => {
    const cli = await scripted(VENDORS.ios, {
      'show running-config': 'Current configuration : 9 bytes\nhostname r1\nend',
      'show vlan brief': 'Command authorization failed.',
    });
    await expect(VENDORS.ios.read(cli)).rejects.toMatchObject(failure('bad_reply', 'show vlan'));
  });
});

/** An SSH server that makes tunnels on loopback, and whose shell takes any line. */
async function sshServer(algorithms = {}) {
  const hostKeys = [ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 }).private];
  const tunnels: number[] = [];
  const ssh = new ssh2.Server({ hostKeys, algorithms }, (client) => {
    client.on('error', () => {});
    client.on('authentication', (context) => context.accept());
    client.on('tcpip', (accept, reject, { destPort }) => {
      tunnels.push(destPort);
      const onward = connect(destPort, '127.0.0.1', () => onward.pipe(accept()).pipe(onward));
      onward.on('error', reject);
    });
    client.on('session', (accept) => {
      const session = accept().on('pty', (grant) => grant());
      session.on('shell', (open) => {
        const shell = open().on('data', (typed) => shell.write(`${typed}r1#`));
        shell.write('r1#');
      });
    });
  });
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket.on('error', () => {}));
    ssh.injectSocket(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const reset = () => sockets.forEach((socket) => socket.resetAndDestroy());
  return { port: server.address().port, tunnels, reset };
}
