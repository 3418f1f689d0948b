import { LRUCache } from 'lru-cache';
import ssh2 from 'ssh2';
import type { AnyAuthMethod, KeyboardInteractiveAuthMethod, ParsedKey } from 'ssh2';
import { NetkeelError } from '../../shared/errors.ts';
import type { Credentials } from '../target.ts';

/** A pure memo. Unlocking a key is slow by design, and one key often serves every device. */
const parsedKeys = new LRUCache<string, ParsedKey | Error>({ max: 256 });

/** The ways to log in, best first. `giveUp` is told of a question that has no safe answer. */
export function loginMethods(
  peer: string,
  { username, password, privateKey, passphrase }: Credentials,
  giveUp: (error: NetkeelError) => void,
): AnyAuthMethod[] {
  // The first gets the host's list of methods, so that a password goes only by one that it takes.
  const methods: AnyAuthMethod[] = [
    privateKey === undefined
      ? { type: 'none', username }
      : { type: 'publickey', username, key: parseKey(peer, privateKey, passphrase) },
  ];
  if (password !== undefined) {
    methods.push(
      { type: 'password', username, password },
      { type: 'keyboard-interactive', username, prompt: answerOnce(peer, password, giveUp) },
    );
  }
  return methods;
}

export function sendsPassword({ type }: AnyAuthMethod): boolean {
  return type === 'password' || type === 'keyboard-interactive';
}

function parseKey(peer: string, text: string, passphrase: string | undefined): ParsedKey {
  const id = JSON.stringify([text, passphrase]);
  const key =
    parsedKeys.get(id) ?? ssh2.utils.parseKey(text.trim().replaceAll('\r\n', '\n'), passphrase);
  parsedKeys.set(id, key);

  if (key instanceof Error || !key.isPrivateKey()) {
    const cause = key instanceof Error ? key.message : 'it is a public key';
    throw new NetkeelError(
      'auth',
      `${peer}: the login key cannot be used (${cause}). ` +
        'Give a private key in OpenSSH or traditional PEM format, with its passphrase if it has one.',
    );
  }
  return key;
}

/** A second question wants a one-time code or a new password, and must not get this one. */
function answerOnce(
  peer: string,
  password: string,
  giveUp: (error: NetkeelError) => void,
): KeyboardInteractiveAuthMethod['prompt'] {
  let answered = false;
  return (_name, _instructions, _language, prompts, finish) => {
    const [first, ...others] = prompts;
    if (first === undefined) return finish([]);
    if (!answered && !first.echo && others.length === 0) {
      answered = true;
      return finish([password]);
    }
    const asked = prompts.map(({ prompt }) => JSON.stringify(prompt.trim())).join(' and ');
    giveUp(
      new NetkeelError(
        'auth',
        `${peer}: the login asked ${asked}, which netkeel cannot answer. ` +
          'Check that the password is right, has not expired, and is all that the account needs.',
      ),
    );
  };
}
