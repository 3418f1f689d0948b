import { execFile, spawn } from 'node:child_process';
import { chownSync, copyFileSync, mkdtempSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { whereIs } from '../needs.ts';
import { until } from '../wait.ts';
import { freePort, kill } from './host.ts';

const OWNER = 'netops';
const PASSWORD = 'gitea-Sesame-41f7';
const NOBODY = 65_534;

function settings(dir: string, port: number, sshPort: number): string {
  return `WORK_PATH = ${dir}
RUN_USER = nobody
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
START_SSH_SERVER = true
BUILTIN_SSH_SERVER_USER = git
SSH_LISTEN_HOST = 127.0.0.1
SSH_PORT = ${sshPort}
[database]
DB_TYPE = sqlite3
[security]
INSTALL_LOCK = true
[webhook]
ALLOWED_HOST_LIST = loopback
`;
}

export type Gitea = Awaited<ReturnType<typeof startGitea>>;

/** A real Git host, with one account that owns every repository. */
export async function startGitea() {
  // Gitea will not run as root, and may be installed where no one else can reach it.
  const dir = mkdtempSync('/run/gitea-');
  const [port, sshPort] = await Promise.all([freePort(), freePort()]);
  const [program, config] = [`${dir}/gitea`, `${dir}/app.ini`];
  copyFileSync(whereIs('gitea')!, program);
  writeFileSync(config, settings(dir, port, sshPort));
  for (const path of [dir, config]) chownSync(path, NOBODY, NOBODY);
  const env = { PATH: '/usr/bin:/bin', HOME: dir, USER: 'nobody' };
  const options = { uid: NOBODY, gid: NOBODY, cwd: dir, env };

  const server = spawn(program, ['--config', config, 'web'], { ...options, stdio: 'ignore' });
  const url = `http://127.0.0.1:${port}`;
  await until('Gitea', async () => (await fetch(`${url}/api/healthz`)).ok);

  async function addUser(name: string) {
    const account = `--username ${name} --password ${PASSWORD} --email ${name}@example.net`;
    const command = `--config ${config} admin user create ${account} --must-change-password=false`;
    await promisify(execFile)(program, command.split(' '), options);
  }
  async function api(method: string, path: string, body?: object) {
    const response = await fetch(`${url}/api/v1${path}`, {
      method,
      headers: {
        authorization: `Basic ${btoa(`${OWNER}:${PASSWORD}`)}`,
        'content-type': 'application/json',
      },
      body: body && JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} answered ${response.status}: ${text}`);
    return text && JSON.parse(text);
  }

  await addUser(OWNER);
  return { url, sshPort, owner: OWNER, api, addUser, stop: () => kill(server) };
}
