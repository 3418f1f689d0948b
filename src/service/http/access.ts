import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isLoopback } from '../address.ts';
import { RateLimit } from '../../shared/rate-limit.ts';
import { type Reply, type Route, text, tooMany } from './reply.ts';

/** One of the service's own secrets, read anew at each use. It throws if its file cannot be read. */
export type Credential = () => string | undefined;

const WRONG_GUESSES = { burst: 20, interval: 1000 };

/** Puts routes behind the token. Without one, they answer only on loopback. */
export function behindToken(
  routes: readonly Route[],
  { token, host }: { token: Credential | undefined; host: string },
): Route[] {
  const guesses = new RateLimit(WRONG_GUESSES);

  const refusal = (request: IncomingMessage): Reply | undefined => {
    const expected = token?.();
    if (!expected) return refusalWithoutToken(request, host);

    const client = request.socket.remoteAddress ?? '';
    if (!guesses.allows(client)) return tooMany();

    const offered = offeredToken(request.headers.authorization);
    if (offered !== undefined && isSame(offered, expected)) return undefined;
    if (offered !== undefined) guesses.take(client);
    return text(401, 'Give NETKEEL_HTTP_TOKEN as a Bearer token, or as the password of any user.', {
      'www-authenticate': 'Basic realm="netkeel", charset="UTF-8"',
    });
  };

  return routes.map((route) => ({
    ...route,
    handle: (request, part) => refusal(request) ?? route.handle(request, part),
  }));
}

/** Takes the same time wherever the two differ, and whatever their lengths. */
export function isSame(offered: string, expected: string): boolean {
  return timingSafeEqual(sha256(offered), sha256(expected));
}

function refusalWithoutToken({ headers }: IncomingMessage, host: string): Reply | undefined {
  if (!isLoopback(host)) {
    return text(403, 'netkeel listens beyond loopback, so this needs NETKEEL_HTTP_TOKEN. Set it.');
  }

  // A web page can point its own name at 127.0.0.1, but its requests still carry that name.
  const [, bracketed, plain] = /^(?:\[(.+)\]|([^:]+))(?::\d+)?$/.exec(headers.host ?? '') ?? [];
  if (isLoopback(bracketed ?? plain ?? '')) return undefined;
  return text(403, 'Ask for localhost or 127.0.0.1. Any other name needs NETKEEL_HTTP_TOKEN.');
}

function offeredToken(header = ''): string | undefined {
  const [, scheme, value = ''] = /^(bearer|basic) +(.+)$/i.exec(header) ?? [];
  if (scheme === undefined) return undefined;
  if (scheme.toLowerCase() === 'bearer') return fromHeader(value);

  const pair = Buffer.from(value, 'base64').toString();
  return pair.slice(pair.indexOf(':') + 1);
}

/** Node reads a header as Latin-1, and clients send UTF-8. */
export function fromHeader(value: string): string {
  return Buffer.from(value, 'latin1').toString();
}

function sha256(value: string): Buffer {
  return createHash('sha256').update(value).digest();
}
