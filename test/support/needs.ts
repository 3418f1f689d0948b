import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Public device captures, which are kept outside the repository. */
export const CORPUS = fileURLToPath(new URL('../../../shared/corpus', import.meta.url));

/** The folder that `scripts/unpack-frr10.sh` has filled. */
export const FRR10 = process.env.LAB_FRR10 ? resolve(process.env.LAB_FRR10) : undefined;

const FOLDERS = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/lib/frr'];

export function whereIs(program: string): string | undefined {
  return FOLDERS.map((folder) => join(folder, program)).find((path) => existsSync(path));
}

function installed(...programs: string[]): boolean {
  return programs.every((program) => whereIs(program) !== undefined);
}

function succeeds(program: string, ...args: string[]): boolean {
  return spawnSync(program, args, { stdio: 'ignore' }).status === 0;
}

function isRoot(): boolean {
  return process.getuid?.() === 0;
}

function hasPython(module: string): boolean {
  return existsSync(`/usr/lib/python3/dist-packages/${module}`);
}

/** What some tests need beyond Node and Git. `.ci/run` installs all but the corpus. */
const NEEDS = {
  lab: () =>
    isRoot() &&
    installed('netconfd', 'zebra', 'vtysh', 'sshd', 'ssh', 'ip', 'nsenter', 'setpriv') &&
    succeeds('unshare', '--net', '--mount', '--pid', '--fork', '--mount-proc', 'true'),
  frr10: () => FRR10 !== undefined && existsSync(join(FRR10, 'vtysh')),
  corpus: () => existsSync(CORPUS),
  openssh: () => installed('sshd', 'ssh', 'ssh-keygen'),
  gpg: () => installed('gpg'),
  promtool: () => installed('promtool'),
  prometheus: () => installed('prometheus'),
  yanglint: () => installed('yanglint'),
  redis: () => installed('redis-server'),
  chromium: () => installed('chromium'),
  buildah: () => isRoot() && installed('buildah', 'crun'),
  systemd: () => installed('systemd-analyze'),
  gitea: () => installed('gitea'),
  actionlint: () => installed('actionlint'),
  compose: () => installed('docker-compose'),
  kubectl: () => installed('kubectl'),
  ansible: () => installed('ansible-playbook'),
  ncclient: () => hasPython('ncclient'),
  netmiko: () => hasPython('netmiko'),
};

export type Need = keyof typeof NEEDS;

/** For `describe.skipIf(lacks('redis'))`. */
export function lacks(...needs: Need[]): boolean {
  return needs.some((need) => !NEEDS[need]());
}

export function missingNeeds(): string[] {
  return Object.entries(NEEDS).flatMap(([need, isMet]) => (isMet() ? [] : [need]));
}
