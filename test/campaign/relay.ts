import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export type Relay = Awaited<ReturnType<typeof startRelay>>;

/**
 * The wire to a device, on loopback. It cannot read SSH, so a step is a turn in the conversation:
 * the first bytes of a request after a reply, or of a reply after a request.
 */
export async function startRelay(to: { host: string; port: number }) {
  const sockets = new Set<Socket>();
  const relay = {
    port: 0,
    /** The step's bytes wait for this. */
    onStep: async (): Promise<void> => {},
    /** The device's greeting on a new connection has got through. */
    onGreeting: (): void => {},
    /** Nothing passes until this settles. */
    silence: Promise.resolve<unknown>(undefined),
    isRefusing: false,
    /** Ends the connection halfway through the next reply. */
    truncates: false,
    cut() {
      for (const socket of sockets) socket.destroy();
    },
  };

  function join(near: Socket) {
    const far = connect({ host: to.host, port: to.port, noDelay: true });
    let speaker: Socket | undefined;

    async function carry(from: Socket, onto: Socket) {
      let isGreeting = from === far;
      for await (const bytes of from) {
        const isTurn = speaker !== from;
        speaker = from;
        if (isTurn) await relay.onStep();
        await relay.silence;
        if (relay.truncates && from === far) {
          relay.truncates = false;
          onto.write(bytes.subarray(0, bytes.length >> 1));
          return;
        }
        onto.write(bytes);
        if (isGreeting && !onto.destroyed) relay.onGreeting();
        isGreeting = false;
      }
    }

    for (const [from, onto] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from.on('error', () => {}).on('close', () => sockets.delete(from)));
      void carry(from, onto)
        .catch(() => undefined)
        .then(() => relay.silence)
        .then(() => onto.destroySoon());
    }
  }

  const server = createServer({ noDelay: true }, (near) =>
    relay.isRefusing ? near.resetAndDestroy() : join(near),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  relay.port = (server.address() as AddressInfo).port;
  return relay;
}
