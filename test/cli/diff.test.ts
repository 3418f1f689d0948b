import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { MAIN } from '../support/cli.ts';
import { folderWith } from './support.ts';

const RUNNING = 'hostname r1\nip route 10.0.0.0/8 blackhole\n';
const INTENDED = 'hostname r1\ninterface eth0\n description café\n';

test('diff prints the commands and their undo, and exits 2', async () => {
  const { run } = folderWith({ a: RUNNING, b: INTENDED });
  const json = await run('diff --platform FRR a b --format json');
  const { commands, undo, ...rest } = JSON.parse(json.stdout);
  expect([json.code, rest]).toEqual([2, {}]);
  expect(commands).toEqual(
    expect.arrayContaining([' description café', 'no ip route 10.0.0.0/8 blackhole']),
  );
  expect(undo).toContain('ip route 10.0.0.0/8 blackhole');
  expect((await run('diff --platform frr a b')).stdout).toBe(`${commands.join('\n')}\n`);
  expect((await run('diff --platform frr a b --undo')).stdout).toBe(`${undo.join('\n')}\n`);
});

test.each([
  ['a BOM and CRLF', `\uFEFF${INTENDED.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\uFEFF${INTENDED}`, 'utf16le')],
  ['Windows-1252', Buffer.from(INTENDED, 'latin1')],
])('a file with %s equals the clean one', async (_, saved) => {
  const ended = await folderWith({ a: INTENDED, b: saved }).run('diff --platform frr a b');
  expect(ended).toEqual({ code: 0, stdout: '', stderr: '' });
});

test.each([
  ['ios', '', 'banner motd ^C\nKeep\nout\n^C\n', 'out'],
  ['nxos', 'vlan 10\n', 'vlan 10\nvlan 20\n', 'vlan 20'],
  ['eos', 'hostname a\n', 'hostname b\n', 'hostname b'],
  ['junos', 'system {\n  host-name a;\n}\n', 'set system host-name b\n', 'set system host-name b'],
])('on %s a command line is an element', async (platform, a, b, line) => {
  const { stdout } = await folderWith({ a, b }).run(
    `diff --platform ${platform} a b --format json`,
  );
  const { commands, undo } = JSON.parse(stdout);
  expect(commands).toContain(line);
  expect([...commands, ...undo].filter((one) => /\n|^(conf|end$|commit)/.test(one))).toEqual([]);
});

test('one side may come from a pipe', () => {
  const args = [MAIN, 'diff', '--platform', 'frr', 'a', '-'];
  const options = { cwd: folderWith({ a: RUNNING }).root, input: 'hostname r1\n' };
  expect(spawnSync(process.execPath, args, options).stdout.toString()).toBe(
    'no ip route 10.0.0.0/8 blackhole\n',
  );
});

test.each([
  ['frr a conflict', 'conflict:2: This is a merge-conflict marker.'],
  ['frr escape a', 'escape:1: The text holds the control character U+001B'],
  ['frr a missing', 'missing cannot be read'],
  ['frr - -', 'Only one side'],
  ['netconf broken.xml broken.xml', 'broken.xml:3: '],
  ['vyos a a', 'Use one of: netconf, frr'],
])('diff --platform %s is an error with its place', async (line, message) => {
  const { code, stdout, stderr } = await folderWith({
    a: RUNNING,
    conflict: 'hostname r1\n<<<<<<< HEAD\n',
    escape: 'hostname \x1b[2J\n',
    'broken.xml': '<system>\n<hostname>\n</system>\n',
  }).run(`diff --platform ${line}`);
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toContain(message);
});

test('an empty file is taken as it is, with a warning', async () => {
  const { code, stderr } = await folderWith({ a: RUNNING, b: '\n' }).run('diff --platform frr a b');
  expect(code).toBe(2);
  expect(stderr).toContain('b is empty');
});

test.each([
  ['example-pass', 'hostname b\n'],
  ['another-pass', 'username ops secret another-pass\nhostname b\n'],
])('the clear text %s is checked against the hash', async (clear, stdout) => {
  // From `openssl passwd -1 -salt abcd example-pass`.
  const a = 'hostname a\nusername ops secret 5 $1$abcd$w9mne8U4VqdRgF20uyLMM.\n';
  const b = `hostname b\nusername ops secret ${clear}\n`;
  expect(await folderWith({ a, b }).run('diff --platform ios a b')).toMatchObject({ stdout });
});
