import { describe, expect, onTestFinished, test } from 'vitest';
import { FRR_RELEASES, type FrrOptions, lacksFrr, startFrr } from '../support/lab/index.ts';
import { createNetwork } from '../support/network.ts';

const AS_BEFORE = 'The change is undone: the device holds what it held before.';
const REFUSED = '\nrouter bgp 65001\n neighbor 192.0.2.9 no-such-option';

const tenant = (routerId: string) => `router bgp 65001
router bgp 65001 vrf blue
 bgp router-id ${routerId}
 address-family ipv4 unicast
  rd vpn export 65001:1
  rt vpn both 65001:7
  export vpn
  import vpn`;
const isis = (name: string) => `interface eth1
 ip router isis ${name}
 isis passive
router isis ${name}
 net 49.0001.0000.0000.0001.00`;
const link = (own: number, other: number) => `interface eth1
 ip address 192.0.2.${own}/30
ip route 203.0.113.0/24 192.0.2.${other}`;
const PEER = 'router bgp 65001\n neighbor 192.0.2.2 remote-as 65002';

interface Case {
  daemons: string[];
  /** What the router holds, and netkeel owns. */
  from: string;
  /** What it holds besides. */
  foreign?: string;
  /** An intent that fails. */
  to: string;
  only?: FrrOptions['release'];
}

/** In each but the first, FRR changes more than it is told to. */
const CASES: Record<string, Case> = {
  address: { daemons: ['bgpd'], from: link(1, 2), to: link(5, 6) + REFUSED },
  targets: { daemons: ['bgpd'], from: tenant('192.0.2.1'), to: tenant('192.0.2.2') },
  isis: { daemons: ['isisd'], from: isis('CORE'), to: isis('EDGE') },
  dependent: {
    daemons: ['isisd'],
    from: 'router isis CORE\n net 49.0001.0000.0000.0001.00',
    foreign: 'interface eth1\n ip router isis CORE\n isis passive',
    to: 'router isis EDGE\n no-such-option',
  },
  vlink: {
    daemons: ['ospfd'],
    from: 'router ospf',
    to: 'router ospf\n area 1 virtual-link 192.0.2.9 hello-interval 10',
  },
  firstas: {
    daemons: ['bgpd'],
    from: PEER,
    to: `${PEER}\n neighbor 192.0.2.2 enforce-first-as`,
    only: 10,
  },
};

describe.for(FRR_RELEASES)('FRR %i', (release) => {
  async function router(options: FrrOptions) {
    const started = await startFrr({ ...options, release });
    onTestFinished(started.destroy);
    return started;
  }

  test.skipIf(lacksFrr(release))('prints after a failed change what it did before', async () => {
    const network = createNetwork({ rollout: { waves: ['100%'], confirm_timeout: '2m' } });
    const cases = Object.entries(CASES).filter(([, { only = release }]) => only === release);
    const routers = await Promise.all(
      cases.map(async ([name, { daemons, from, foreign = '', to }]) => {
        const started = await router({ daemons, config: `${from}\n${foreign}` });
        const access = network.access(name, 'frr', started);
        return { name, from, to, access, running: started.running, was: await started.running() };
      }),
    );
    const sync = (intent: 'from' | 'to') => {
      const files = routers.map((it) => [it.name, { ...it.access, cli: it[intent] }]);
      network.declare(Object.fromEntries(files));
      return network.json('sync');
    };
    expect(await sync('from')).toMatchObject({ code: 0 });

    const result = await sync('to');
    for (const { name, running, was } of routers) {
      expect.soft(await running(), result[name].message).toBe(was);
      expect.soft(result[name], name).toMatchObject({
        status: 'failed',
        message: expect.stringContaining(AS_BEFORE),
      });
    }
  });

  test.skipIf(lacksFrr(release))('comes back after its management port is shut', async () => {
    const r1 = await router({ daemons: [] });
    const before = await r1.running();
    const network = createNetwork({
      guards: { lockout: false },
      rollout: { confirm_timeout: '10s' },
    });
    network.declare({
      r1: { ...network.access('r1', 'frr', r1), interfaces: { eth0: { enabled: false } } },
    });
    const result = await network.json('sync', '--reply-timeout', '4s', '--connect-timeout', '4s');
    expect(result.r1).toMatchObject({
      status: 'failed',
      reason: 'lost_contact',
      message: expect.stringContaining(AS_BEFORE),
    });
    expect(await r1.running()).toBe(before);
  });
});
