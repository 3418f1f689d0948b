import { spawn } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { encrypt } from 'unixcrypt';
import { describe, expect, it, onTestFinished } from 'vitest';
import { PasswordGate } from '../../src/reconcile/device/password-gate.ts';
import { NetconfClient } from '../../src/transport/netconf/client.ts';
import { descendants } from '../../src/transport/netconf/xml.ts';
import { connect } from '../../src/transport/ssh.ts';
import { Terminal } from '../../src/transport/terminal/terminal.ts';
import { freePort, kill, prepareHost, untilListening } from '../support/lab/host.ts';
import { startFrr, startNetconfd } from '../support/lab/index.ts';
import { lacks } from '../support/needs.ts';

async function open(target) {
  const connection = await connect(target);
  onTestFinished(() => connection.close());
  return connection;
}

describe.skipIf(lacks('lab'))('the transport, on OpenSSH', () => {
  it.each(['1.0', '1.1'] as const)('speaks NETCONF %s to netconfd', async (version) => {
    const device = await startNetconfd({ protocols: [version] });
    const session = async () =>
      NetconfClient.open(await (await open(device.target)).subsystem('netconf'));
    const [client, other] = [await session(), await session()];
    await Promise.all([client.wake(), other.wake()]);
    const lock = '<lock><target><candidate/></target></lock>';

    await client.rpc(lock);
    await expect(other.rpc(lock)).rejects.toMatchObject({
      code: 'locked',
      problems: [{ sessionId: client.sessionId }],
    });
    await client.rpc(`<edit-config><target><candidate/></target><config>
      <system xmlns="urn:ietf:params:xml:ns:yang:ietf-system"><location>Zürich → 東京</location></system>
    </config></edit-config>`);
    const reply = await client.rpc('<get-config><source><candidate/></source></get-config>');
    expect(descendants(reply.root(), 'location')[0].text).toBe('Zürich → 東京');
    await client.close();
  });

  it('runs commands through a jump host, with the key that ssh-keygen shows', async () => {
    const { target, hostKey } = await startNetconfd();
    const connection = await open({ ...target, hostKey, via: { ...target, hostKey } });
    const input = '東京\n'.repeat(100_000);
    const result = await connection.exec('cat; echo trouble >&2; exit 3', input);
    expect(result).toEqual({
      stdout: input,
      stderr: expect.stringContaining('trouble\n'),
      exitCode: 3,
    });
  });

  it('has a stale password refused three times in twelve logins, and then logs in with a good one', async () => {
    const [host, port] = ['127.0.0.1', await freePort()];
    const { dir } = await prepareHost(() => [
      `ListenAddress ${host}:${port}`,
      'PermitRootLogin yes',
    ]);
    await writeFile(`${dir}/shadow`, `root:${encrypt('right')}:20000::::::\n`);
    // Only this sshd sees the password, in a mount namespace of its own.
    const script = `mount --bind ${dir}/shadow /etc/shadow && exec /usr/sbin/sshd -D -e -f ${dir}/sshd_config -o PasswordAuthentication=yes`;
    const sshd = spawn('unshare', ['--mount', 'sh', '-c', script]);
    onTestFinished(() => kill(sshd));
    let log = '';
    sshd.stderr.on('data', (text) => (log += text));
    await untilListening(host, port);

    const logIn = (password: string, admitPassword) =>
      open({
        host,
        port,
        credentials: { username: 'root', password },
        admitPassword,
        timeouts: { connect: 30_000, reply: 30_000 },
      });
    const gate = new PasswordGate('the password');
    await Promise.allSettled(
      Array.from({ length: 12 }, (_, at) => logIn('stale', () => gate.enter(`r${at}`))),
    );
    await logIn('right');
    await expect.poll(() => log).toContain('Accepted password');
    expect(log.match(/Failed (password|keyboard)/g)).toHaveLength(3);
  });

  it('holds a dialogue with vtysh', async () => {
    const router = await startFrr({ login: 'vtysh', daemons: [] });
    const terminal = await Terminal.open(await (await open(router.target)).shell(), {
      prompt: /^[\w.-]+(\([^)]+\))?[>#]$/,
      pagers: [],
      questions: [],
      errors: [/^%/],
      warnings: [],
    });
    await terminal.send('terminal length 0');
    await terminal.send('configure terminal');
    await terminal.send('interface lo');
    await terminal.send('description rack#');
    await expect(terminal.send(`nonsense ${'word '.repeat(150)}`)).rejects.toThrow(
      'Unknown command',
    );
    await terminal.send('end');
    expect(await terminal.read('show running-config')).toMatch(/^ description rack#$[^]*^end$/m);
  });
});
