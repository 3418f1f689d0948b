import { onTestFinished } from 'vitest';
import { type FrrRelease, startFrr, startNetconfd } from '../support/lab/index.ts';
import type { Bench } from './bench.ts';
import { FRR, NETCONF } from './profiles.ts';

export const netconfd: Bench = {
  profile: NETCONF,
  async start() {
    const server = await startNetconfd({ flags: ['--with-startup=true'] });
    onTestFinished(() => server.stop());
    const stored = async (datastore: string) => {
      const reply = await server.rpc(`<get-config><source><${datastore}/></source></get-config>`);
      return reply.slice(reply.indexOf('<data'));
    };
    return { ...server, running: () => stored('running'), startup: () => stored('startup') };
  },
};

export function frr(release: FrrRelease): Bench {
  return {
    profile: FRR,
    async start() {
      // Each change of policy waits this delay out.
      const router = await startFrr({ release, config: 'bgp route-map delay-timer 1' });
      onTestFinished(() => router.destroy());
      return { ...router, edit: (lines) => router.configure(...lines.split('\n')) };
    },
  };
}

/** For tests under `test/lab/`. */
export const REAL = [netconfd, frr(8)];
