import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { kill, run } from '../support/lab/host.ts';
import type { Frr } from '../support/lab/index.ts';
import { INTERNET } from './fabric.ts';

/** Enough flows between the leaves that each spine carries some, whatever the hash. */
const FLOWS = 8;
const FLOWS_IN_IPV6 = 3;
const INTERVAL = 250;
/** A longer silence is a loss. */
const SILENCE = 1200;

export type Traffic = Awaited<ReturnType<typeof startTraffic>>;

/** The judge: hosts behind the two leaves that ping each other and the outside all the time. */
export async function startTraffic(leaf1: Frr, leaf2: Frr) {
  const [one, two] = await Promise.all([startHost(leaf1, 1), startHost(leaf2, 2)]);
  const flows = [
    ...one.addresses.map((from, index) => startFlow(one.network, from, two.addresses[index])),
    ...[one, two].map((host) => startFlow(host.network, host.addresses[0], INTERNET)),
  ];
  const isFlowing = (since: number) =>
    flows.every(({ replies }) => (replies[0] ?? Infinity) <= since && !silences(replies, since)[0]);

  return {
    /** Whether every flow has been answered throughout the last milliseconds. */
    hasFlowedFor: (time: number) => isFlowing(Date.now() - time),
    /** Counts netkeel's own way to this address as one more flow. */
    watch: (from: string, to: string) => flows.push(startFlow('--net=/proc/self/ns/net', from, to)),
    /** When any flow was first lost since then, and for how long the worst one was. */
    lossSince(since: number) {
      const lost = flows.map(({ replies }) => silences(replies, since));
      const lengths = lost.map((gaps) => gaps.reduce((sum, [from, to]) => sum + to - from, 0));
      const starts = lost.flat().map(([from]) => from);
      return {
        from: starts.length > 0 ? Math.min(...starts) : undefined,
        time: Math.max(...lengths),
      };
    },
    stop: () => Promise.all([...flows, one, two].map(({ child }) => kill(child))),
  };
}

function silences(replies: number[], since: number): number[][] {
  const times = [since, ...replies.filter((time) => time > since), Date.now()];
  return times
    .slice(1)
    .map((time, index) => [times[index] + INTERVAL, time])
    .filter(([from, to]) => to - from > SILENCE);
}

async function startHost(leaf: Frr, number: number) {
  const child = spawn('unshare', ['--net', 'sh', '-c', 'echo; exec sleep infinity']);
  await once(child.stdout, 'data');
  const network = `--net=/proc/${child.pid}/ns/net`;
  const four = (host: number) => `203.0.113.${64 * (number - 1) + host}`;
  const six = (host: number) => `2001:db8:${number}::${host}`;
  const addresses = [
    ...Array.from({ length: FLOWS }, (_, index) => four(index + 2)),
    ...Array.from({ length: FLOWS_IN_IPV6 }, (_, index) => six(index + 2)),
  ];
  const commands = [
    `link add eth0 type veth peer name users netns ${leaf.pid}`,
    'link set eth0 up',
    ...addresses.map((it) => `address add ${it}/${it.includes(':') ? '64 nodad' : 26} dev eth0`),
    ...[four(1), six(1)].map((gateway) => `route add default via ${gateway}`),
  ];
  await run('nsenter', [network, 'ip', '-batch', '-'], commands.join('\n'));
  await leaf.shell('ip link set users up');
  return { child, network, addresses };
}

function startFlow(network: string, from: string, to: string) {
  const ping = ['ping', '-n', '-D', '-i', `${INTERVAL / 1000}`, '-I', from, to];
  const child: ChildProcess = spawn('nsenter', [network, ...ping], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const replies: number[] = [];
  createInterface(child.stdout).on('line', (line) => {
    const time = /^\[([\d.]+)\] \d+ bytes from /.exec(line)?.[1];
    if (time) replies.push(Number(time) * 1000);
  });
  return { child, replies };
}
