import { createHmac } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { RateLimit } from '../../shared/rate-limit.ts';
import { type Credential, fromHeader, isSame } from './access.ts';
import { type Route, text, tooMany } from './reply.ts';

const MOST_MEGABYTES = 5;
const MOST_BYTES = MOST_MEGABYTES * 2 ** 20;
const REFUSALS = { burst: 20, interval: 1000 };

interface Proof {
  readonly header: string;
  readonly expected: (known: { secret: string; signature: string }) => string;
}

/** How GitHub, Gitea and GitLab show that they know the secret. */
const PROOFS: readonly Proof[] = [
  { header: 'x-hub-signature-256', expected: ({ signature }) => `sha256=${signature}` },
  { header: 'x-gitea-signature', expected: ({ signature }) => signature },
  { header: 'x-gitlab-token', expected: ({ secret }) => secret },
];

/** A webhook only says "look now". Its body is hashed as it passes, and never kept or parsed. */
export function webhookRoute(credential: Credential | undefined, poll: () => void): Route {
  // Only refusals count: a true delivery may be the last word of a commit, and polls fold anyway.
  const refusals = new RateLimit(REFUSALS);
  return {
    method: 'POST',
    path: /^\/webhook$/,
    async handle(request) {
      const secret = credential?.();
      if (!secret) return text(403, 'Webhooks are off. Set NETKEEL_WEBHOOK_SECRET to take them.');

      const client = request.socket.remoteAddress ?? '';
      if (!refusals.allows(client)) return tooMany();
      const signature = await signatureOf(request, secret);
      // Asked again, or guesses sent side by side would all be judged.
      if (!refusals.allows(client)) return tooMany();

      if (signature !== undefined && isProven(request, { secret, signature })) {
        poll();
        return text(202, 'Polling Git.');
      }
      refusals.take(client);
      return signature === undefined
        ? text(413, `A webhook may have at most ${MOST_MEGABYTES} MiB.`)
        : text(401, "The webhook's secret is not the one in NETKEEL_WEBHOOK_SECRET.");
    },
  };
}

function isProven({ headers }: IncomingMessage, known: Parameters<Proof['expected']>[0]): boolean {
  return PROOFS.some(({ header, expected }) => {
    const offered = headers[header];
    return typeof offered === 'string' && isSame(fromHeader(offered), expected(known));
  });
}

/** Nothing, if the body is too large. The rest of it is thrown away as it comes. */
function signatureOf(request: IncomingMessage, secret: string): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    if (Number(request.headers['content-length']) > MOST_BYTES) return resolve(undefined);
    const hmac = createHmac('sha256', secret);
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > MOST_BYTES) resolve(undefined);
      else hmac.update(chunk);
    });
    request.on('end', () => resolve(hmac.digest('hex'))).on('error', reject);
  });
}
