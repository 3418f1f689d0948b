import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';

/** Keeps the user's and the system's Git settings out of tests. */
export const GIT_ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'netops',
  GIT_AUTHOR_EMAIL: 'netops@example.net',
  GIT_COMMITTER_NAME: 'netops',
  GIT_COMMITTER_EMAIL: 'netops@example.net',
};

export function runGit(cwd: string, args: string[], input?: string | Uint8Array): string {
  const options = { cwd, env: GIT_ENV, input, stdio: 'pipe', maxBuffer: 2 ** 28 } as const;
  return execFileSync('git', args, options).toString().trimEnd();
}

/** Spares each commit, fetch and push a process for housekeeping, and a wait for the disk. */
const FRUGAL = `[maintenance]
auto = false
[receive]
autogc = false
[core]
fsync = none
[fastimport]
unpackLimit = 0
`;

function init(path: string, branch: string, kind: 'bare' | 'working'): void {
  const flags = kind === 'bare' ? ['--bare'] : [];
  runGit(dirname(path), ['init', '-q', '--template=', ...flags, '-b', branch, path]);
  const gitFolder = kind === 'bare' ? path : join(path, '.git');
  appendFileSync(join(gitFolder, 'config'), FRUGAL);
  mkdirSync(join(gitFolder, 'hooks'));
}

/** By their paths; `null` deletes. */
type Files = Record<string, string | Uint8Array | null>;

/** Commits straight into a bare repository, in one process where a working folder takes six. */
function importCommit(path: string, ref: string, files: Files, message: string, parent?: string) {
  const data = (content: string | Uint8Array) => [`data ${Buffer.byteLength(content)}\n`, content];
  const stream = [
    `commit ${ref}\nmark :1\ncommitter netops <netops@example.net> now\n`,
    ...data(`${message.trimEnd()}\n`),
    parent ? `from ${parent}\n` : '',
    ...Object.entries(files).flatMap(([name, content]) =>
      content === null ? [`D ${name}\n`] : [`M 644 inline ${name}\n`, ...data(content), '\n'],
    ),
    '\nget-mark :1\n',
  ];
  const input = Buffer.concat(stream.map((part) => Buffer.from(part)));
  return runGit(path, ['fast-import', '--quiet', '--date-format=now'], input);
}

export type Origin = ReturnType<typeof createOrigin>;

/** A bare repository whose HEAD is `branch`, in a temporary folder. Call `remove` afterwards. */
export function createOrigin({ branch = 'main' } = {}) {
  const root = mkdtempSync(join(tmpdir(), 'netkeel-git-'));
  const path = join(root, 'origin.git');
  const work = join(root, 'work');
  init(path, branch, 'bare');
  const git = (...args: string[]) => runGit(path, args);
  let lastCommit: string | undefined;

  function checkOut(commit: string | undefined): void {
    if (!existsSync(work)) init(work, branch, 'working');
    if (commit === undefined) return;
    runGit(work, ['fetch', '-q', path, commit]);
    runGit(work, ['reset', '-q', '--hard', commit]);
  }

  function tipOf(ref: string): string | undefined {
    if (existsSync(join(path, ref))) return readFileSync(join(path, ref), 'utf8').trim();
    if (!existsSync(join(path, 'packed-refs'))) return undefined;
    return git('for-each-ref', '--format=%(objectname)', ref) || undefined;
  }

  return {
    /** A temporary folder with room for anything else that the test needs. */
    root,
    /** The bare repository, usable as a URL. */
    path,
    /** A working folder. Once it has been asked for, `commit` goes through it. */
    get work() {
      if (!existsSync(work)) checkOut(lastCommit);
      return work;
    },
    /** Runs git in the bare repository and returns what it printed. */
    git,
    /** Commits files on top of a branch. Returns the commit's id. */
    commit(files: Files, message = 'Change the network', { onto = branch, amend = false } = {}) {
      const ref = `refs/heads/${onto}`;
      if (!amend && !existsSync(work)) {
        lastCommit = importCommit(path, ref, files, message, tipOf(ref) ?? lastCommit);
        return lastCommit;
      }
      checkOut(tipOf(ref));
      for (const [name, content] of Object.entries(files)) {
        const file = join(work, name);
        if (content === null) {
          rmSync(file, { recursive: true, force: true });
        } else {
          mkdirSync(dirname(file), { recursive: true });
          writeFileSync(file, content);
        }
      }
      runGit(work, ['add', '-A']);
      runGit(work, ['commit', '-q', '--allow-empty', '-m', message, ...(amend ? ['--amend'] : [])]);
      runGit(work, ['push', '-q', '--force', path, `HEAD:${ref}`]);
      return runGit(work, ['rev-parse', 'HEAD']);
    },
    /** Installs a shell script as a server hook; `null` removes it. */
    hook(name: string, script: string | null): void {
      const file = join(path, 'hooks', name);
      if (script === null) rmSync(file, { force: true });
      else writeFileSync(file, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    },
    remove: () => rmSync(root, { recursive: true, force: true, maxRetries: 3 }),
  };
}

type Reply = Uint8Array | undefined;

export type GitServer = Awaited<ReturnType<typeof serveOrigin>>;

/** Serves an origin by `git http-backend` behind TLS, on loopback. Call `close` afterwards. */
export async function serveOrigin(origin: Origin) {
  const folder = mkdtempSync(join(origin.root, 'tls-'));
  const [keyFile, caFile] = [join(folder, 'key.pem'), join(folder, 'ca.pem')];
  const command =
    'req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=localhost ' +
    '-addext subjectAltName=DNS:localhost,IP:127.0.0.1';
  execFileSync('openssl', [...command.split(' '), '-keyout', keyFile, '-out', caFile], {
    stdio: 'pipe',
  });

  const server = createServer({ key: readFileSync(keyFile), cert: readFileSync(caFile) });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const served = {
    url: `https://127.0.0.1:${(server.address() as AddressInfo).port}/origin.git`,
    caFile,
    token: 'token-that-may-write',
    readOnlyToken: 'token-that-may-read',
    /** Every request that reached Git, with the sizes of its body and of the reply. */
    requests: [] as { method: string; url: string; sent: number; received: number }[],
    /** Answers a request instead of Git, by returning true. */
    intercept: (_request: IncomingMessage, _response: ServerResponse): boolean | Promise<boolean> =>
      false,
    /** Changes the reply once Git has done its work; `undefined` drops the connection. */
    tamper: (_url: string, reply: Uint8Array): Reply | Promise<Reply> => reply,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };

  async function answer(request: IncomingMessage, response: ServerResponse) {
    const { method = 'GET', url = '/', headers } = request;
    if (await served.intercept(request, response)) return;
    const login = Buffer.from(headers.authorization?.split(' ')[1] ?? '', 'base64').toString();
    const token = login.slice(login.indexOf(':') + 1);
    if (token !== served.token && token !== served.readOnlyToken) {
      return response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end();
    }
    if (token === served.readOnlyToken && url.includes('receive-pack')) {
      return response.writeHead(403).end();
    }

    const body = await buffer(request);
    const { status, fields, reply } = await runBackend(origin.root, request, body);
    served.requests.push({ method, url, sent: body.length, received: reply.length });
    const tampered = await served.tamper(url, reply);
    if (tampered) response.writeHead(status, fields).end(tampered);
    else response.destroy();
  }
  server.on('request', (request, response) => {
    answer(request, response).catch(() => response.destroy());
  });
  return served;
}

async function runBackend(root: string, request: IncomingMessage, body: Buffer) {
  const [path, query = ''] = (request.url ?? '').split('?');
  const backend = spawn('git', ['http-backend'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: {
      ...GIT_ENV,
      GIT_PROJECT_ROOT: root,
      GIT_HTTP_EXPORT_ALL: '1',
      REMOTE_USER: 'netkeel',
      REQUEST_METHOD: request.method,
      PATH_INFO: path,
      QUERY_STRING: query,
      CONTENT_TYPE: request.headers['content-type'],
      HTTP_CONTENT_ENCODING: request.headers['content-encoding'],
    },
  });
  backend.stdin.on('error', () => {}).end(body);
  const output = await buffer(backend.stdout);
  const gap = output.indexOf('\r\n\r\n');
  const lines = output.toString('latin1', 0, gap).split('\r\n');
  const { Status = '200', ...fields } = Object.fromEntries(lines.map((line) => line.split(': ')));
  return { status: Number.parseInt(Status), fields, reply: output.subarray(gap + 4) };
}
