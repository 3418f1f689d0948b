import { Readable, type Writable } from 'node:stream';
import { FLUSH, packetSize, excerpt, ProtocolError } from '../wire/packets.ts';
import { MAX_REPLY_BYTES, type Session, slices, TOO_LARGE } from './remote.ts';
import type { Watchdog } from './watchdog.ts';

/** A running Git service: a child process, or a command over SSH. */
export interface ServiceProcess {
  readonly stdin: Writable;
  readonly stdout: Readable;
  readonly stderr: Readable;
  /** Resolves once the service has ended and all of its output has been delivered. */
  readonly ended: Promise<unknown>;
}

const MAX_COMPLAINT = 4096;

export async function streamSession(
  service: ServiceProcess,
  watchdog: Watchdog,
  explain: (complaint: string) => Error,
): Promise<Session> {
  let chunks: Buffer[] = [];
  let received = 0;
  let complaint = '';

  // A service that ends early breaks the pipe; what it printed says why.
  service.stdin.on('error', () => undefined);
  service.stderr.on('data', (chunk: Buffer) => {
    complaint = (complaint + chunk.toString()).slice(-MAX_COMPLAINT);
  });
  service.stdout.on('data', (chunk: Buffer) => {
    watchdog.feed();
    received += chunk.length;
    if (received > MAX_REPLY_BYTES) watchdog.abort(new ProtocolError(TOO_LARGE));
    else chunks.push(chunk);
  });

  const isListed = await Promise.race([
    untilFlush(service.stdout),
    service.ended.then(() => false),
  ]);
  if (!isListed) throw explain(complaint);
  const advertisement = Buffer.concat(chunks);
  chunks = [];
  let isAsked = false;

  return {
    advertisement,
    async request(body) {
      isAsked = true;
      Readable.from(slices(body, watchdog)).pipe(service.stdin);
      await service.ended;
      if (chunks.length === 0) throw new ProtocolError(excerpt(complaint) || 'no reply came');
      return Buffer.concat(chunks);
    },
    async close() {
      if (!isAsked) service.stdin.end(FLUSH);
      await service.ended;
    },
  };
}

function untilFlush(stream: Readable): Promise<true> {
  return new Promise((resolve, reject) => {
    let rest = Buffer.alloc(0);
    stream.on('data', function scan(chunk: Buffer) {
      rest = Buffer.concat([rest, chunk]);
      try {
        for (let size = packetSize(rest, 0); size !== undefined; size = packetSize(rest, 0)) {
          if (rest.toString('latin1', 0, 4) === FLUSH || rest.toString('latin1', 4, 8) === 'ERR ') {
            stream.off('data', scan);
            return resolve(true);
          }
          rest = rest.subarray(size);
        }
      } catch (error) {
        reject(error);
      }
    });
  });
}
