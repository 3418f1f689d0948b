import { once } from 'node:events';
import { symlinkSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import ssh2 from 'ssh2';
import { expect, onTestFinished, test } from 'vitest';
import { startFleet } from './reconcile/fleet.ts';
import { runNetkeel } from './support/cli.ts';
import { createOrigin } from './support/git.ts';

const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=512' };
const MiB = 2 ** 20;
const lines = (count: number, line: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => `${line(at)}\n`).join('');

function inventory() {
  const origin = createOrigin();
  onTestFinished(origin.remove);
  origin.commit({ 'netkeel.yaml': 'version: 1', 'devices/a/device.yaml': 'platform: ios' });
  return origin.work;
}

const aliasBomb = lines(9, (at) => `  l${at + 1}: &l${at + 1} [${`*l${at},`.repeat(20)}]`);

test.each([
  ['a large YAML file', 'x.yaml', () => `# ${'x'.repeat(9 * MiB)}`, /8 MiB/],
  ['many values', 'x.yaml', () => `vars: {a: [${'1,'.repeat(3.9 * MiB)}]}`, /values/],
  ['deep YAML', 'x.yaml', () => `vars: {a: ${'['.repeat(100_000)}}`, /deep|nest/],
  ['an alias bomb', 'x.yaml', () => `vars:\n  l0: &l0 x\n${aliasBomb}`, /values/],
  ['a vast range', 'x.yaml', () => 'interfaces: {Gi1: {trunk: {vlans: 1-999999999}}}', /4094/],
  ['a large text file', 'x.cfg', () => '!\n'.repeat(33 * MiB), /64 MiB/],
  ['many lines', 'x.cfg', () => 'x 1234567\n'.repeat(5_000_000), /lines/],
  ['deep text', 'x.cfg', () => lines(3000, (at) => `${' '.repeat(at)}x`), /deep|nest/],
  ['a vast range of ports', 'x.cfg', () => 'interface range Gi1/0/1-999999999\n mtu 9000', /range/],
  ['a vast range of VLANs', 'x.cfg', () => 'vlan 1-999999999', /VLAN|vlan/],
  [
    'many ranges',
    'x.cfg',
    () => lines(9000, (at) => `interface range Gi${at}/0/1-4000\n mtu 9000`),
    /lines|statements/,
  ],
  [
    'a template that never ends',
    'x.cfg.j2',
    () => '{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}',
    /steps|long/,
  ],
  [
    'a template that says too much',
    'x.cfg.j2',
    () => "{% for a in range(9999) %}{{ 'x' * 9999 }}{% endfor %}",
    /MiB/,
  ],
  ['a template of many lines', 'x.cfg.j2', () => "{{ 'x\\n' * 20000000 }}", /lines/],
  ['a template that looks outside', 'x.cfg.j2', () => '{% include "/etc/passwd" %}', /templates\//],
])('%s is refused by its name', async (_, file, content, cause) => {
  const cwd = inventory();
  writeFileSync(join(cwd, 'devices/a', file), content());
  const { code, stdout, stderr } = await runNetkeel(['validate'], { cwd, env: SMALL_HEAP });
  const refusal = stdout.split('\n').find((line) => line.includes(': error: '));
  expect({ code, refusal, stderr }).toEqual({
    code: 1,
    refusal: expect.stringMatching(cause),
    stderr: '',
  });
  expect(refusal).toContain(`devices/a/${file}:`);
});

test('a symbolic link is not followed', async () => {
  const cwd = inventory();
  symlinkSync('/etc/passwd', join(cwd, 'devices/a/x.cfg'));
  const ended = await runNetkeel(['render', 'a'], { cwd });
  expect(ended).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/x\.cfg.*link/),
  });
});

/** An SSH server whose every channel starts with `greeting` and then never stops talking. */
async function startBabbler(greeting: string, babble: string) {
  const hostKeys = [ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 }).private];
  const block = Buffer.alloc(MiB, babble);
  function* forEver() {
    yield greeting;
    for (;;) yield block;
  }
  const talk = (accept) => void Readable.from(forEver()).pipe(accept().resume());
  const server = new ssh2.Server({ hostKeys }, (client) => {
    client.on('error', () => {}).on('authentication', (context) => context.accept());
    client.on('session', (accept) =>
      accept()
        .on('pty', (grant) => grant())
        .on('shell', talk)
        .on('subsystem', talk),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  return { host: '127.0.0.1', port, username: 'netops', password: 'any-password' };
}

test.each([
  ['ios', '', 'x\n'],
  ['ios', '', 'x'],
  ['netconf', '<hello>', '<a/>'],
])(
  '%s that never stops talking is cut off, and the rest goes on',
  async (platform, greeting, babble) => {
    const { network, declare } = await startFleet(['calm']);
    declare({ hostname: 'new' });
    network.declare({
      rude: network.access('rude', platform, await startBabbler(greeting, babble)),
    });
    const { stdout, stderr } = await runNetkeel(['sync', '--format=json'], {
      env: { ...network.env(), ...SMALL_HEAP },
    });
    expect(stderr).not.toContain('heap');
    expect(JSON.parse(stdout)).toMatchObject({
      devices: [
        { name: 'calm', status: 'in_sync' },
        { name: 'rude', reason: 'bad_reply', message: expect.stringContaining('MiB') },
      ],
    });
  },
);
