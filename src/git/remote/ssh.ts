import { homedir } from 'node:os';
import { join } from 'node:path';
import ssh2, { type ClientChannel, type ConnectConfig, type ServerHostKeyAlgorithm } from 'ssh2';
import { NetkeelError } from '../../shared/errors.ts';
import { keyFingerprint } from '../../shared/key-fingerprint.ts';
import type { GitAccess } from '../repository.ts';
import type { SshAddress } from './address.ts';
import { explainComplaint } from './complaint.ts';
import { readFlagFile } from './files.ts';
import { type KnownHost, knownHostName, lookUpHost } from './known-hosts.ts';
import type { Remote } from './remote.ts';
import { streamSession } from './stream-session.ts';

const HOST_KEY_ALGORITHMS: readonly ServerHostKeyAlgorithm[] = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'rsa-sha2-512',
  'rsa-sha2-256',
];

export function sshRemote(address: SshAddress, access: GitAccess): Remote {
  const { displayUrl, host, port, path } = address;
  return {
    displayUrl,
    async connect(service, watchdog) {
      const known = lookUpHost(await readKnownHosts(access), knownHostName(host, port));
      watchdog.signal.throwIfAborted();
      const client = new ssh2.Client();
      watchdog.onAbort(() => client.destroy());
      await logIn(client, address, known, credentials(access));

      const command = `git-${service} '${path.replaceAll(/['!]/g, "'\\$&'")}'`;
      const channel = await new Promise<ClientChannel>((resolve, reject) => {
        client.exec(command, (error, opened) => (error ? reject(error) : resolve(opened)));
      });
      const ended = new Promise((resolve) => channel.on('close', resolve).on('error', resolve));
      const right = service === 'receive-pack' ? 'write' : 'read';
      const session = await streamSession(
        { stdin: channel, stdout: channel, stderr: channel.stderr, ended },
        watchdog,
        (complaint) =>
          explainComplaint(displayUrl, complaint, `NETKEEL_GIT_KEY needs ${right} access to it.`),
      );
      return {
        ...session,
        async close() {
          await session.close();
          client.end();
        },
      };
    },
  };
}

async function readKnownHosts({ knownHostsFile }: GitAccess): Promise<string> {
  const read = (path: string): Promise<string> => readFlagFile('--git-known-hosts', path);
  if (knownHostsFile !== undefined) return read(knownHostsFile);
  const usual = [join(homedir(), '.ssh', 'known_hosts'), '/etc/ssh/ssh_known_hosts'];
  return (await Promise.all(usual.map((path) => read(path).catch(() => '')))).join('\n');
}

function credentials(access: GitAccess): ConnectConfig {
  const key = access.key?.()?.trim();
  const agent = process.env['SSH_AUTH_SOCK'];
  if (!key) {
    if (agent) return { agent };
    throw new NetkeelError(
      'git_auth',
      'Git over SSH needs a key. Set NETKEEL_GIT_KEY or NETKEEL_GIT_KEY_FILE to a private deploy key.',
    );
  }

  const privateKey = key.replaceAll('\r', '');
  const parsed = ssh2.utils.parseKey(privateKey);
  if (parsed instanceof Error || !parsed.isPrivateKey()) {
    throw new NetkeelError(
      'git_auth',
      'NETKEEL_GIT_KEY is not a private SSH key without a passphrase. Give the whole file, with its BEGIN and END lines.',
    );
  }
  return { privateKey };
}

function logIn(
  client: ssh2.Client,
  address: SshAddress,
  known: KnownHost,
  login: ConnectConfig,
): Promise<void> {
  const { displayUrl, host, port, username } = address;
  // A server has several keys; ask first for a kind that is on file.
  const isOnFile = (algorithm: string): boolean =>
    known.keys.some(({ type }) => type === algorithm.replace(/^rsa-.*/, 'ssh-rsa'));
  const serverHostKey = HOST_KEY_ALGORITHMS.toSorted(
    (a, b) => Number(isOnFile(b)) - Number(isOnFile(a)),
  );

  return new Promise((resolve, reject) => {
    client.on('ready', resolve).on('close', () => reject(new Error('the server hung up')));
    client.on('error', (error) => {
      if (error.level !== 'client-authentication') return reject(error);
      const remedy = 'Add the public half of NETKEEL_GIT_KEY to the repository as a deploy key';
      reject(
        new NetkeelError(
          'git_auth',
          `${displayUrl} refused the key. ${remedy}, and check the user.`,
        ),
      );
    });
    client.connect({
      ...login,
      host,
      port,
      username,
      algorithms: { serverHostKey },
      // The watchdog keeps the time.
      readyTimeout: 0,
      hostVerifier: (key: Buffer, accept: (isTrusted: boolean) => void): void => {
        const objection = objectionTo(key, known, address);
        if (objection) reject(objection);
        accept(objection === undefined);
      },
    });
    client.setNoDelay(true);
  });
}

function objectionTo(key: Buffer, known: KnownHost, address: SshAddress): NetkeelError | undefined {
  const isRevoked = known.revoked.some((revoked) => revoked.equals(key));
  if (!isRevoked && known.keys.some((each) => each.key.equals(key))) return undefined;

  const { host, port } = address;
  const mismatch = known.keys.length > 0 ? 'has changed' : 'is not known';
  return new NetkeelError(
    'git_untrusted',
    `The host key of ${knownHostName(host, port)} ${isRevoked ? 'is revoked' : mismatch}, so no credentials were sent. ` +
      `It is ${keyFingerprint(key)}. If the server's owner confirms that, put the output of ` +
      `\`ssh-keyscan -p ${port} ${host}\` in the file that --git-known-hosts names.`,
  );
}
