import { platformNamed } from '../../src/platforms/registry.ts';
import { run } from '../support/lab/host.ts';
import { type Frr, type FrrRelease, linkRouters, startFrr } from '../support/lab/index.ts';
import { deviceWith } from '../support/text.ts';
import { until } from '../support/wait.ts';
import { add, type Fabric, OUTSIDE_CONFIG, permit, type Routing, SPINES } from './fabric.ts';
import { startTraffic } from './traffic.ts';

export type Lab = Awaited<ReturnType<typeof startLab>>;

/** OSPF keeps only 16 characters of a key. */
export const PASSWORDS = { first: 'Canary-5e0d', second: 'Canary-77ab' };

/** Each router logs the commands that it is given, which tells when a change was undone. */
const LOGGING = 'log file /tmp/frr.log\nlog timestamp precision 3\nlog commands';
const CONFIGURING = /^(\S+ \S+) .*@\S*\(config\S*# /gm;

function configOf({ cli, ...topics }): string {
  const language = platformNamed('frr').language();
  const tree = language.parse(language.render(deviceWith('frr', topics, cli)));
  // FRR's usual default is to forward, but a new namespace does not.
  const forwarding = ['ip forwarding', 'ipv6 forwarding'];
  const text = [...forwarding, ...language.commandsFor(new Map(), tree).commands].join('\n');
  return text.replaceAll(/\(secret:(\w+)\)/g, (_, name) => PASSWORDS[name]);
}

/** Real routers that hold this inventory, and carry their users' traffic. A `blank` leaf is cabled too. */
export async function startLab(
  fabric: Fabric,
  routing: Routing,
  { release, blank }: { release?: FrrRelease; blank?: string },
) {
  const daemons = ['bgpd', 'bfdd', ...(routing === 'ospf' ? ['ospfd', 'ospf6d'] : [])];
  const names = [...Object.keys(fabric), 'outside', ...(blank ? [blank] : [])];
  const routers: Record<string, Frr> = Object.fromEntries(
    await Promise.all(
      names.map(async (hostname) => [
        hostname,
        await startFrr({
          hostname,
          release,
          config: LOGGING,
          daemons: hostname === 'outside' ? ['bgpd'] : daemons,
        }),
      ]),
    ),
  );
  const all = Object.values(routers);
  // New namespaces copy these from the machine, and equal-cost paths are not symmetric.
  const settings = 'net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.default.rp_filter=0';
  await Promise.all(all.map((it) => it.shell(`sysctl -qw ${settings}`)));
  for (const leaf of names.filter((name) => name.startsWith('leaf'))) {
    for (const spine of SPINES) await linkRouters(routers[spine], routers[leaf], leaf, spine);
  }
  await linkRouters(routers.leaf1, routers.outside, 'outside', 'leaf1');
  await linkRouters(routers.leaf1, routers.outside, 'idle');
  if (blank) await routers[blank].shell('ip link add users up type bridge');
  const traffic = await startTraffic(routers.leaf1, routers.leaf2);

  const configure = (name: string, config: string) =>
    routers[name].shell(`vtysh -f /dev/stdin <<'END'\n${config}\nEND`);

  return {
    routers,
    traffic,
    /** Types the inventory into the routers, as it stood before netkeel came. */
    async configure(): Promise<void> {
      await Promise.all([
        configure('outside', OUTSIDE_CONFIG),
        ...Object.entries(fabric).map(([name, device]) => configure(name, configOf(device))),
      ]);
      await until('the sessions of the lab', () => isConverged(routers, routing), 120_000);
    },
    /** The running configurations of the routers in the inventory. */
    running: () => Promise.all(Object.keys(fabric).map((name) => routers[name].running())),
    /** When any router of the inventory was last configured. */
    async lastConfigured(): Promise<number> {
      const logs = Object.keys(fabric).map((name) => routers[name].shell('cat /tmp/frr.log'));
      const lines = [...(await Promise.all(logs)).join('').matchAll(CONFIGURING)];
      return Math.max(...lines.map(([, time]) => new Date(time).getTime()));
    },
    stop: () => Promise.all([traffic.stop(), ...all.map((it) => it.destroy())]),
  };
}

/** Traffic flows as soon as one spine is up, but a scenario starts from both. */
async function isConverged(routers: Record<string, Frr>, routing: Routing): Promise<boolean> {
  const show = 'ip route; ip -6 route';
  const tables = await Promise.all(SPINES.map((name) => routers[name].shell(show)));
  const learned = ['192.0.2.1', '192.0.2.2', '2001:db8:1::/64', '2001:db8:2::/64'];
  const protocol = routing === 'ospf' ? 'ospf' : 'bgp';
  const has = (table: string, prefix: string) =>
    table.split('\n').some((line) => line.startsWith(`${prefix} `) && line.includes(protocol));
  return tables.every((table) => learned.every((prefix) => has(table, prefix)));
}

/** Makes netkeel reach leaf2 at a loopback, through leaf1 and the spines. Gives that address. */
export async function manageInBand(fabric: Fabric, { routers, traffic }: Lab): Promise<string> {
  const { leaf1, leaf2 } = fabric;
  // Labs run side by side, so each needs an address of its own.
  const loopback = routers.leaf2.host.replace(/^10\.(\d+)/, (_, byte) => `10.${byte - 128}`);
  for (const device of Object.values(fabric)) {
    device.prefix_lists.SITE.push(permit(40, { prefix: '10.0.0.0/8', le: 32 }));
  }
  leaf2.interfaces.lo.addresses.push(`${loopback}/32`);
  if (leaf1.ospf) add(leaf1, 'interface eth0', 'ip ospf area 0', 'ip ospf passive');
  else {
    leaf1.bgp.networks.push(routers.leaf1.host.replace(/\d+$/, '0/24'));
    leaf2.bgp.networks.push(`${loopback}/32`);
  }
  await run('ip', ['route', 'add', loopback, 'via', routers.leaf1.host]);
  traffic.watch(routers.leaf1.clientAddress, loopback);
  return loopback;
}
