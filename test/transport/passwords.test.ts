import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import ssh2 from 'ssh2';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { PasswordGate } from '../../src/reconcile/device/password-gate.ts';
import { Sessions } from '../../src/reconcile/device/sessions.ts';
import { createNetwork } from '../support/network.ts';

const HOST_KEY = ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 }).private;
const FLEET = Array.from({ length: 30 }, (_, at) => `r${at}`);
const MINUTE = 60_000;

/** An SSH server with the prompt of a switch. It counts refusals, as a TACACS+ server does. */
async function standIn({
  methods = ['password', 'keyboard-interactive'],
  enable = '',
  answers = 'always',
} = {}) {
  const host = { password: 'right', refused: 0, port: 0 };
  const ssh = new ssh2.Server({ hostKeys: [HOST_KEY] }, (client) => {
    client.on('error', () => {});
    client.on('authentication', (login) => {
      const judge = (password: string) => {
        if (answers === 'never') return;
        if (password === host.password && methods.includes(login.method)) return login.accept();
        host.refused++;
        if (answers === 'by hanging up') client.end();
        else login.reject(methods);
      };
      if (login.method === 'password') judge(login.password);
      else if (login.method !== 'keyboard-interactive') login.reject(methods);
      else login.prompt({ prompt: 'Password:', echo: false }, ([typed]) => judge(typed));
    });
    client.on('tcpip', (accept, reject, { destPort }) => {
      const onward = connect(destPort, '127.0.0.1', () => onward.pipe(accept()).pipe(onward));
      onward.on('error', reject);
    });
    client.on('session', (accept) => {
      const session = accept().on('pty', (grant) => grant());
      session.on('shell', (open) => {
        let prompt = enable ? 'r1>' : 'r1#';
        const shell = open().on('data', (typed) => {
          const isPassword = prompt === 'Password:';
          if (isPassword) prompt = `${typed}`.trim() === enable ? 'r1#' : 'r1>';
          if (isPassword && prompt === 'r1>') host.refused++;
          if (`${typed}` === 'enable\n') prompt = 'Password:';
          shell.write(`${isPassword ? '\n' : typed}${prompt}`);
        });
        shell.write(prompt);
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
  return Object.assign(host, { port: server.address().port });
}

function fleet(password: string, connectTimeout = 30_000) {
  const secrets = new Map([
    ['pw', password],
    ['enable', 'stale'],
  ]);
  const sessions = new Sessions({ secrets, timeouts: { connect: connectTimeout, reply: 30_000 } });
  const login = { username: 'netops', password: '(secret:pw)', enable: '(secret:enable)' };

  /** Logs in to all at once, and gives what became of each. */
  async function sweep(port: number, { names = FLEET, jumpPort = 0 } = {}) {
    const via = jumpPort ? { host: '127.0.0.1', port: jumpPort, login } : undefined;
    const logins = names.map(async (name) => {
      const device = { name, platform: 'eos', host: '127.0.0.1', port, login, via };
      await (await sessions.fresh({ device })).close();
      return 'in';
    });
    return Promise.all(
      logins.map((one) => one.catch(({ code, message }) => `${code}: ${message}`)),
    );
  }
  return { secrets, sweep };
}

const notTried = (results: string[]) => results.filter((it) => it.startsWith('auth: Not tried'));
const ALL_IN = FLEET.map(() => 'in');

describe('a stale password', () => {
  test('is refused three times in a plan of thirty devices, which says why the rest were not tried', async () => {
    const hosts = await Promise.all(FLEET.map(() => standIn()));
    const network = createNetwork();
    const login = { username: 'netops', password: network.secret('pw', 'stale-Canary') };
    const device = { platform: 'eos', host: '127.0.0.1', login };
    network.declare(
      Object.fromEntries(hosts.map(({ port }, at) => [FLEET[at], { ...device, port }])),
    );

    const { devices } = await network.json('plan');
    expect(hosts.reduce((sum, { refused }) => sum + refused, 0)).toBe(3);
    expect(devices).toMatchObject(FLEET.map(() => ({ status: 'unreachable', reason: 'auth' })));
    const why =
      /^Not tried: the password of netops was refused for r\d+, r\d+, r\d+, and more tries could lock/;
    expect(devices.filter(({ message }) => why.test(message))).toHaveLength(27);
    expect(JSON.stringify(devices)).not.toContain('Canary');
  });

  test.each([{ methods: ['keyboard-interactive'] }, { answers: 'by hanging up' }])(
    'is refused three times by %j, and a corrected one is tried at once',
    async (habits) => {
      const host = await standIn(habits);
      const { secrets, sweep } = fleet('stale');
      expect(notTried(await sweep(host.port))).toHaveLength(27);
      secrets.set('pw', 'right');
      expect(await sweep(host.port)).toEqual(ALL_IN);
      expect(host.refused).toBe(3);
    },
  );

  test('that worked a moment ago is refused three times too', async () => {
    const host = await standIn();
    const { sweep } = fleet('right');
    expect(await sweep(host.port)).toEqual(ALL_IN);
    host.password = 'rotated';
    await sweep(host.port);
    await sweep(host.port);
    expect(host.refused).toBe(3);
  });

  test.each(['jump', 'device'])(
    'is refused three times through a jump host, by the %s',
    async (stale) => {
      const hosts = { jump: await standIn(), device: await standIn() };
      hosts[stale].password = 'rotated';
      const results = await fleet('right').sweep(hosts.device.port, { jumpPort: hosts.jump.port });
      expect([hosts[stale].refused, notTried(results).length]).toEqual([3, 27]);
    },
  );

  test('for enable is refused three times', async () => {
    const host = await standIn({ enable: 'higher' });
    const { secrets, sweep } = fleet('right');
    expect(notTried(await sweep(host.port))).toHaveLength(27);
    secrets.set('enable', 'higher');
    expect(await sweep(host.port)).toEqual(ALL_IN);
    expect(host.refused).toBe(3);
  });
});

describe('a good password', () => {
  test('reaches the fleet, though the first two devices refuse it every time', async () => {
    const [broken, host] = [await standIn(), await standIn()];
    broken.password = 'another';
    const { sweep } = fleet('right');
    for (let round = 0; round < 3; round++) await sweep(broken.port, { names: ['a', 'b'] });
    expect(await sweep(host.port)).toEqual(ALL_IN);
  });

  test('is not held back by devices that never answered it', async () => {
    const [silent, host] = [await standIn({ answers: 'never' }), await standIn()];
    const { sweep } = fleet('right', 2000);
    const hung = await sweep(silent.port, { names: ['a', 'b', 'c'] });
    expect(hung).toEqual(hung.map(() => expect.stringMatching(/^timeout/)));
    expect(await sweep(host.port, { names: ['d'] })).toEqual(['in']);
  });
});

describe('after three refusals', () => {
  async function closedGate() {
    vi.useFakeTimers({ toFake: ['performance'] });
    onTestFinished(() => void vi.useRealTimers());
    const gate = new PasswordGate('the password');
    const tries = (device: string, verdict = 'refused', isChanging = false) =>
      gate.enter(device, isChanging).then(
        (report) => (report(verdict), [device]),
        () => [],
      );
    await tries('old', 'accepted');
    for (const device of 'abc') await tries(device);
    /** The devices that were sent the password. */
    const sweep = async (devices: string, verdict?: string) =>
      (await Promise.all(devices.split('').map((device) => tries(device, verdict))))
        .flat()
        .join('');
    return { tries, sweep };
  }

  test('one device is tried in each pause, another each time, until one takes it', async () => {
    const { sweep } = await closedGate();
    vi.advanceTimersByTime(14 * MINUTE);
    expect(await sweep('bcde')).toBe('');
    for (const next of 'dbc') {
      vi.advanceTimersByTime(15 * MINUTE);
      expect(await sweep('bcde')).toBe(next);
    }
    vi.advanceTimersByTime(15 * MINUTE);
    expect(await sweep('def', 'accepted')).toBe('def');
  });

  test('the devices that refused last get their turn if no other asks', async () => {
    const { sweep } = await closedGate();
    vi.advanceTimersByTime(60 * MINUTE);
    expect(await sweep('bc')).toBe('b');
  });

  test('a change can still log in to its device, if that took the password before', async () => {
    const { tries } = await closedGate();
    expect(await tries('old', 'refused', true)).toEqual(['old']);
    expect(await tries('new', 'refused', true)).toEqual([]);
  });
});
