import { z } from 'zod';
import { NetkeelError } from '../shared/errors.ts';
import { oneLine } from '../shared/wording.ts';

const TIMEOUT = 5000;

/** Whether a query returns a sample. Throws if Prometheus cannot be asked. */
export type Prometheus = (query: string) => Promise<boolean>;

const Reply = z.union([
  z.object({ data: z.object({ resultType: z.string(), result: z.array(z.unknown()) }) }),
  z.object({ error: z.string() }),
]);

/** Asks the instant-query API. `token` is read at each request, so that it can be rotated. */
export function prometheusAt(address: string, token?: () => string | undefined): Prometheus {
  const url = /^https?:\/\//i.test(address) && URL.canParse(address) ? new URL(address) : undefined;
  if (!url) {
    throw new NetkeelError(
      'usage',
      "--prometheus is not a URL. Give the server's address, such as http://prometheus:9090.",
    );
  }
  const basic =
    url.username && `Basic ${btoa(decodeURIComponent(`${url.username}:${url.password}`))}`;
  const endpoint = `${url.origin}${url.pathname.replace(/\/+$/, '')}/api/v1/query`;

  return async (query) => {
    const bearer = token?.();
    const authorization = bearer ? `Bearer ${bearer}` : basic;
    const response = await fetch(endpoint, {
      method: 'POST',
      headers: authorization ? { authorization } : {},
      body: new URLSearchParams({ query }),
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT),
    }).catch((cause: unknown) => {
      throw new NetkeelError('refused', `Prometheus at ${url.host} does not answer`, { cause });
    });
    const reply = Reply.safeParse(await response.json().catch(() => undefined)).data;
    if (reply && 'data' in reply) return reply.data.result.length > 0;
    const said = reply ? oneLine(reply.error, 200) : `HTTP ${response.status}`;
    throw new NetkeelError('bad_reply', `Prometheus at ${url.host} gave no result: ${said}`);
  };
}
