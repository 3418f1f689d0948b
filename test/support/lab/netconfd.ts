import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { until } from '../wait.ts';
import { freePort, kill, prepareHost, targetOf, untilListening } from './host.ts';
import { BASE, openSession } from './netconf-client.ts';

const DISGUISE = fileURLToPath(new URL('unknown-server.js', import.meta.url));

export const IETF_MODULES = [
  'iana-if-type',
  'ietf-interfaces',
  'ietf-ip',
  'ietf-system',
  'ietf-routing',
  'ietf-ipv4-unicast-routing',
  'ietf-ipv6-unicast-routing',
];

export interface NetconfdOptions {
  /** `running` makes a device with no candidate, and so with no timer. */
  target?: 'candidate' | 'running';
  /** The framings on offer. */
  protocols?: ('1.0' | '1.1')[];
  /** The XML inside `<config>` at the first start. */
  startup?: string;
  /** Module names, or paths of `.yang` files, instead of `IETF_MODULES`. */
  modules?: string[];
  /** More flags for netconfd, such as `--with-startup=true`. */
  flags?: string[];
  /** Hides that it is netconfd. See `unknown-server.js`. */
  disguised?: boolean;
}

export type Netconfd = Awaited<ReturnType<typeof startNetconfd>>;

/** A real NETCONF server behind OpenSSH, on loopback. */
export async function startNetconfd(options: NetconfdOptions = {}) {
  const { target = 'candidate', protocols = ['1.0', '1.1'], startup = '' } = options;
  const { modules = IETF_MODULES, flags = [] } = options;
  const host = '127.0.0.1';
  const port = await freePort();
  const { dir, ...keys } = await prepareHost((folder) => [
    `ListenAddress ${host}:${port}`,
    // sshd starts a subsystem through root's shell, whose start-up files can take seconds.
    `SetEnv HOME=${folder}`,
    `Subsystem netconf ${options.disguised ? `${process.execPath} ${DISGUISE} ${folder}/cut ` : ''}/usr/sbin/netconf-subsystem --ncxserver-sockname=${port}@${folder}/nc.sock`,
  ]);
  const socket = `${dir}/nc.sock`;
  await writeFile(`${dir}/startup.xml`, `<config xmlns="${BASE}">${startup}</config>`);

  async function boot() {
    await rm(socket, { force: true });
    const args = [
      ...modules.map((module) => `--module=${module}`),
      `--target=${target}`,
      `--protocols=${protocols.map((version) => `netconf${version}`).join(' ')}`,
      `--startup=${dir}/startup.xml`,
      `--port=${port}`,
      `--ncxserver-sockname=${socket}`,
      `--log=${dir}/log`,
      '--superuser=root',
      ...flags,
    ];
    const server = spawn('netconfd', args, {
      cwd: dir,
      env: { ...process.env, HOME: dir },
      stdio: 'ignore',
    });
    await until('netconfd', () => existsSync(socket) || server.exitCode !== null);
    if (server.exitCode !== null) throw new Error(await readFile(`${dir}/log`, 'utf8'));
    const sshd = spawn('/usr/sbin/sshd', ['-D', '-e', '-f', `${dir}/sshd_config`], {
      stdio: 'ignore',
    });
    await untilListening(host, port);
    return [sshd, server];
  }

  let processes = await boot();
  const session = () => openSession(port, keys.privateKeyFile, protocols[0] ?? '1.0');

  /** Sends these in one session of their own, and gives the last reply. An error throws. */
  async function rpc(...operations: string[]): Promise<string> {
    const client = await session();
    try {
      let reply = '';
      for (const operation of operations) reply = await client.rpc(operation);
      return reply;
    } finally {
      await client.close();
    }
  }

  async function stop(): Promise<void> {
    await Promise.all(processes.map(kill));
  }

  const login = { host, port, username: 'root', ...keys };
  return {
    ...login,
    target: targetOf(login),
    /** A session that stays open, to hold a lock for example. */
    session,
    rpc,
    running: () => rpc('<get-config><source><running/></source></get-config>'),
    /** A hand edit, committed. `xml` is what goes inside `<config>`. */
    edit: (xml: string) =>
      rpc(
        `<edit-config><target><${target}/></target><config>${xml}</config></edit-config>`,
        ...(target === 'candidate' ? ['<commit/>'] : []),
      ),
    /** Silences the next session of a disguised server that makes a confirmed commit. */
    cutAfterTimedCommit: () => writeFile(`${dir}/cut`, ''),
    stop,
    /** Boots again from what was saved, at the same port and with the same keys. Works after `stop`. */
    async restart(): Promise<void> {
      await stop();
      processes = await boot();
    },
  };
}
