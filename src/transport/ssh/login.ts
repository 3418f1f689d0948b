import type { Duplex } from 'node:stream';
import ssh2 from 'ssh2';
import type { AnyAuthMethod, Client, ServerHostKeyAlgorithm } from 'ssh2';
import { hasCode, messageOf, NetkeelError } from '../../shared/errors.ts';
import { keyFingerprint } from '../../shared/key-fingerprint.ts';
import type { SshHost, SshTarget, Verdict } from '../target.ts';
import { algorithms, hostKeyAlgorithms } from './algorithms.ts';
import { loginMethods, sendsPassword } from './credentials.ts';
import { connectTimeout, hostKeyChanged, loginFailure, nameOf } from './failures.ts';

const KEEPALIVE_MS = 15_000;
const KEEPALIVES_MISSED = 3;
const HUNG_UP = 'it closed the connection';

export interface Login<Stream extends Duplex = Duplex> {
  readonly client: Client;
  readonly socket: Stream;
  readonly hostKey: string;
}

type Settings = Pick<SshTarget, 'legacy' | 'timeouts'>;

interface WrongKey {
  readonly wrongKey: string;
  readonly type: string;
}

/**
 * Logs in over a stream from `dial`. A host holds a key of each type but shows only one, so it is
 * asked for the others before its key counts as changed.
 */
export async function logIn<Stream extends Duplex>(
  host: SshHost,
  settings: Settings,
  dial: () => Promise<Stream>,
): Promise<Login<Stream>> {
  const seen: WrongKey[] = [];
  for (;;) {
    const seenTypes = seen.map(({ type }) => type);
    const offer = hostKeyAlgorithms(settings.legacy, seenTypes);
    const changed = seen[0] && hostKeyChanged(host, seen[0].wrongKey);
    if (changed && (offer.length === 0 || new Set(seenTypes).size < seen.length)) throw changed;

    try {
      const deadline = performance.now() + settings.timeouts.connect;
      const outcome = await handshake(host, settings, offer, await dial(), deadline);
      if ('client' in outcome) return outcome;
      seen.push(outcome);
    } catch (error) {
      const failure = loginFailure(host, settings.legacy, error);
      throw changed && failure.code !== 'auth' ? changed : failure;
    }
  }
}

async function handshake<Stream extends Duplex>(
  host: SshHost,
  { legacy, timeouts }: Settings,
  offer: ServerHostKeyAlgorithm[],
  socket: Stream,
  deadline: number,
): Promise<Login<Stream> | WrongKey> {
  const peer = nameOf(host);
  const client = new ssh2.Client();
  let timer: NodeJS.Timeout | undefined;
  let loggedIn = false;
  let isOver = false;
  /** Set once the password is on its way. */
  let report: ((verdict: Verdict) => void) | undefined;

  const outcome = new Promise<Login<Stream> | WrongKey>((resolve, reject) => {
    // These listeners stay for good: an error may come twice, or after the close.
    socket.on('error', reject);
    client.on('error', reject);
    client.on('close', () => reject(new Error(HUNG_UP)));
    client.on('change password', () => {
      reject(new NetkeelError('auth', `${peer}: the password has expired. Set a new one.`));
    });

    let methods = loginMethods(peer, host.credentials, reject);
    let last: AnyAuthMethod | undefined;
    let hostKey = host.hostKey?.replace(/=+$/, '') ?? '';
    client.on('ready', () => {
      loggedIn = true;
      resolve({ client, socket, hostKey });
    });

    let step = 'SSH handshake';
    client.once('handshake', () => (step = 'answer to the login'));
    const allow = (time: number, shown = time): void => {
      clearTimeout(timer);
      timer = setTimeout(() => reject(connectTimeout(host, step, shown)), time);
    };
    allow(Math.max(0, deadline - performance.now()), timeouts.connect);

    /** The wait for a turn has a time of its own, which outlasts a try on a device that hangs. */
    const takeTurn = async (send: () => void): Promise<void> => {
      if (report || !host.admitPassword) return send();
      step = 'answer from the devices that were sent the same password first';
      allow(2 * timeouts.connect);
      const admitted = await host.admitPassword();
      if (isOver) return admitted('unanswered');
      report = admitted;
      step = 'answer to the login';
      allow(timeouts.connect);
      send();
    };

    client.connect({
      sock: socket,
      username: host.credentials.username,
      algorithms: algorithms(legacy, offer),
      readyTimeout: 0,
      keepaliveInterval: Math.min(KEEPALIVE_MS, timeouts.reply),
      keepaliveCountMax: Math.max(KEEPALIVES_MISSED, Math.ceil(timeouts.reply / KEEPALIVE_MS)),
      // Must stay synchronous: ssh2 takes a promise for a yes.
      hostVerifier: (key: Buffer): boolean => {
        const offered = keyFingerprint(key);
        hostKey ||= offered;
        if (offered !== hostKey) resolve({ wrongKey: offered, type: typeOf(key) });
        return offered === hostKey;
      },
      authHandler: (accepted: string[] | null, isPartial, next) => {
        // A second method would make a refused password count twice against its account.
        if (last && sendsPassword(last) && !isPartial) {
          methods = methods.filter((other) => !sendsPassword(other));
        }
        // Some hosts list no method, and take a password all the same.
        const method = methods.find(
          ({ type }) => !accepted?.some(Boolean) || accepted.includes(type),
        );
        methods = methods.filter((other) => other !== method);
        last = method;
        if (method === undefined) reject(new Error('Every authentication method failed'));
        else if (sendsPassword(method)) takeTurn(() => next(method)).catch(reject);
        else next(method);
      },
    });
  });

  try {
    const login = await outcome;
    report?.(loggedIn ? 'accepted' : 'unanswered');
    return login;
  } catch (error) {
    report?.(isRefusal(host, error) ? 'refused' : 'unanswered');
    throw error;
  } finally {
    isOver = true;
    clearTimeout(timer);
    if (!loggedIn) socket.destroy();
  }
}

/** Some hosts answer a wrong password by hanging up, with a reason or without. */
function isRefusal(host: SshHost, error: unknown): boolean {
  const isDisconnect = error instanceof Error && 'code' in error && typeof error.code === 'number';
  return (
    isDisconnect ||
    messageOf(error) === HUNG_UP ||
    hasCode(loginFailure(host, false, error), 'auth')
  );
}

function typeOf(key: Buffer): string {
  return key.toString('latin1', 4, 4 + key.readUInt32BE(0));
}
