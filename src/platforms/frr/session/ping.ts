import { isIP } from 'node:net';
import type { PingRequest } from '../../witness.ts';
import type { Router } from './login.ts';
import { quote, wholeScript } from './shell.ts';

/** How many pings run side by side. */
const AT_ONCE = 24;

/** Sends an echo every 0.3 s, and ends at the first reply or after a second. */
const PING = 'LC_ALL=C ping -n -q -c 1 -i 0.3 -w 1';

/** Linux refuses at once where it has no route, or one that discards or prohibits. */
const LOST =
  / 0 (?:packets )?received|(?:connect|sendto|sendmsg): .*(?:unreachable|No route|Invalid argument|Permission denied)/;

/** The `ping` of vtysh takes no source, VRF or count, so a login without a shell cannot tell. */
export async function ping(
  { ssh, hasShell }: Router,
  requests: readonly PingRequest[],
): Promise<(boolean | undefined)[]> {
  const results: (boolean | undefined)[] = [];
  for (let start = 0; start < requests.length; start += AT_ONCE) {
    const batch = requests.slice(start, start + AT_ONCE);
    const script = wholeScript([...batch.map(pingLine), 'wait'].join('\n'));
    const stdout = hasShell ? (await ssh.exec('exec sh', script)).stdout : '';
    for (const index of batch.keys()) {
      const said = RegExp(`^${index}: (.*)`, 'm').exec(stdout)?.[1] ?? '';
      if (/ [1-9]\d* (?:packets )?received/.test(said)) results.push(true);
      else results.push(LOST.test(said) ? false : undefined);
    }
  }
  return results;
}

function pingLine({ to, from, vrf }: PingRequest, index: number): string {
  if (!isIP(to) || (from !== undefined && !isIP(from))) return '';
  const sources = [vrf, from].flatMap((it) => (it === undefined ? [] : `-I ${quote(it)}`));
  return `echo "${index}: $(${PING} ${sources.join(' ')} ${quote(to)} 2>&1 | tr '\\n' ' ')" &`;
}
