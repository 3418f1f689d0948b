import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { FRR10, lacks } from '../needs.ts';
import { until } from '../wait.ts';
import { kill, prepareHost, run, targetOf, untilListening } from './host.ts';

/** Debian 12's release, which is installed, and Debian 13's, which `LAB_FRR10` names. */
export const FRR_RELEASES = [8, 10] as const;

export type FrrRelease = (typeof FRR_RELEASES)[number];

/** For `describe.skipIf(lacksFrr(release))`. */
export function lacksFrr(release: FrrRelease): boolean {
  return release === 10 && lacks('frr10');
}

export interface FrrOptions {
  release?: FrrRelease;
  /**
   * `vtysh` is a login that OpenSSH forces into the CLI; `vtysh-shell` an account whose shell it is.
   */
  login?: 'shell' | 'vtysh' | 'vtysh-shell';
  /** The startup configuration. */
  config?: string;
  hostname?: string;
  /** The daemons besides zebra, staticd and, in release 10, mgmtd. */
  daemons?: string[];
}

export type Frr = Awaited<ReturnType<typeof startFrr>>;

const USERNAME = 'netops';
const PORT = 22;

/**
 * A real router behind OpenSSH, in namespaces of its own, with an unprivileged login. It is managed
 * over `eth0`, whose address the kernel holds, so the configuration does not show it. Both
 * `ip route CLIENT_ADDRESS/32 blackhole` and shutting `eth0` down really cut it off.
 */
export async function startFrr(options: FrrOptions = {}) {
  const { login = 'shell', config = '', hostname = 'router', release = 8 } = options;
  const essential = release === 10 ? ['mgmtd', 'zebra', 'staticd'] : ['zebra', 'staticd'];
  const daemons = [...essential, ...(options.daemons ?? ['bgpd', 'ospfd'])];
  const { dir, ...keys } = await prepareHost(() =>
    login === 'vtysh' ? ['ForceCommand /usr/bin/vtysh'] : [],
  );
  await writeFiles(dir, {
    config,
    daemons,
    shell: login === 'vtysh-shell' ? '/usr/bin/vtysh' : '/bin/sh',
  });

  // This process holds the network while the router's own processes stop and start.
  const chassis = spawn('unshare', ['--net', 'sh', '-c', 'echo; exec sleep infinity']);
  await once(chassis.stdout, 'data');
  const pid = Number(chassis.pid);
  const network = `--net=/proc/${pid}/ns/net`;

  // A process number is unique in the lab, so a subnet made from it is too.
  const subnet = `10.${128 + ((pid >> 8) % 128)}.${pid % 256}`;
  const [clientAddress, host] = [`${subnet}.1`, `${subnet}.2`];
  await run('sh', [
    '-ec',
    `ip link add mgmt${pid} type veth peer name eth0 netns ${pid}
     ip address add ${clientAddress}/24 dev mgmt${pid}
     ip link set mgmt${pid} up
     nsenter ${network} ip address add ${host}/24 dev eth0`,
  ]);

  async function boot() {
    const namespaces = ['--mount', '--uts', '--pid', '--fork', '--kill-child', '--mount-proc'];
    const script = bootScript(dir, hostname, daemons, release);
    const system = spawn('nsenter', [network, 'unshare', ...namespaces, 'sh', '-ec', script]);
    let log = '';
    for (const stream of [system.stdout, system.stderr]) stream.on('data', (text) => (log += text));
    await until('FRR', () => log.includes('booted') || system.exitCode !== null);
    if (system.exitCode !== null) throw new Error(`FRR did not start:\n${log}`);
    await untilListening(host, PORT);
    return system;
  }

  let system = await boot();

  /** Runs a program on the router as root, without using the network. */
  function inside(args: string[], input?: string): Promise<string> {
    const processes = `--pid=/proc/${system.pid}/ns/pid_for_children`;
    return run(
      'nsenter',
      [`--target=${system.pid}`, '--net', '--mount', '--uts', processes, ...args],
      input,
    );
  }

  const vtysh = (...commands: string[]) =>
    inside(['vtysh', ...commands.flatMap((command) => ['-c', command])]);

  async function stop(): Promise<void> {
    // Every process of the router holds these pipes or dies with process 1, which does.
    if (system.kill('SIGKILL')) await once(system, 'close');
  }

  const access = { host, port: PORT, username: USERNAME, ...keys };
  return {
    ...access,
    target: targetOf(access),
    /** netkeel's address as the router sees it. */
    clientAddress,
    /** The process that holds the router's network namespace. */
    pid,
    vtysh,
    /** A hand edit. */
    configure: (...lines: string[]) => vtysh('configure terminal', ...lines),
    running: () => vtysh('show running-config'),
    startup: () => readFile(`${dir}/frr/frr.conf`, 'utf8'),
    shell: (script: string) => inside(['sh', '-ec', script]),
    /** Powers the router off. */
    stop,
    /** Boots again from what was saved, with the same address, keys and links. Works after `stop`. */
    async restart(): Promise<void> {
      await stop();
      system = await boot();
    },
    /** Stops it for good, and takes its links away. */
    async destroy(): Promise<void> {
      await stop();
      await kill(chassis);
    },
  };
}

/** Joins two routers by a cable, which is up and has no addresses. */
export async function linkRouters(a: Frr, b: Frr, nameOnA = 'eth1', nameOnB = nameOnA) {
  await run(
    'ip',
    `link add ${nameOnA} netns ${a.pid} type veth peer name ${nameOnB} netns ${b.pid}`.split(' '),
  );
  await a.shell(`ip link set ${nameOnA} up`);
  await b.shell(`ip link set ${nameOnB} up`);
}

async function writeFiles(
  dir: string,
  router: { config: string; daemons: string[]; shell: string },
) {
  const accounts = await readFile('/etc/passwd', 'utf8');
  const groups = await readFile('/etc/group', 'utf8');
  const files = {
    passwd: `${accounts}${USERNAME}:*:4000:100::/home/${USERNAME}:${router.shell}\n`,
    group: groups.replace(/^(frrvty:.*:).*$/m, `$1frr,root,${USERNAME}`),
    'frr/vtysh.conf': 'service integrated-vtysh-config\n',
    'frr/daemons': router.daemons.map((daemon) => `${daemon}=yes\n`).join(''),
    'frr/frr.conf': `${router.config}\n`,
  };
  await mkdir(`${dir}/frr`);
  for (const [name, text] of Object.entries(files)) await writeFile(`${dir}/${name}`, text);
}

/** watchfrr only watches, so that a daemon which a test kills stays dead. */
function bootScript(dir: string, hostname: string, daemons: string[], release: FrrRelease): string {
  return `
    hostname ${hostname}
    for proto in 196 bgp ospf; do ip route flush proto $proto || true; done
    ip link set lo up
    ip link set eth0 up
    mkdir -p /run/frr
    ${release === 10 ? keepFrr10(dir) : ''}
    for folder in /run/frr /tmp /var/tmp /dev/shm /home /root; do mount -t tmpfs router $folder; done
    for name in passwd group frr; do mount --bind ${dir}/$name /etc/$name; done
    ${release === 10 ? useFrr10(dir) : ''}
    # netkeel's timer locks this file, so no two routers may share it.
    cp /usr/bin/vtysh /dev/shm/vtysh
    mount --bind /dev/shm/vtysh /usr/bin/vtysh
    install -d -o ${USERNAME} /home/${USERNAME}
    chown -R frr:frr /etc/frr /run/frr
    for daemon in ${daemons.join(' ')}; do /usr/lib/frr/$daemon -d -P 0; done
    /usr/lib/frr/watchfrr -d --dry --interval 1 ${daemons.join(' ')}
    vtysh --boot
    /usr/sbin/sshd -f ${dir}/sshd_config
    echo booted
    sleep infinity`;
}

/** The router's own /tmp and /root may hide the folder, so it is first mounted somewhere else. */
function keepFrr10(dir: string): string {
  return `mkdir -p ${dir}/frr10 && mount --bind '${FRR10}' ${dir}/frr10`;
}

function useFrr10(dir: string): string {
  return `
    mkdir -p '${FRR10}'
    mount --bind ${dir}/frr10 '${FRR10}'
    mount --bind ${dir}/frr10/lib /usr/lib/frr
    mount --bind ${dir}/frr10/vtysh /usr/bin/vtysh
    mount -t tmpfs router /var/lib
    install -d -o frr -g frr /var/lib/frr`;
}
