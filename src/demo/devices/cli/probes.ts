import { isIP } from 'node:net';
import type { Route } from '../fabric.ts';
import { canonicalIpv6, maskLength } from '../network.ts';
import { type Commands, Refusal } from './dialect.ts';
import type { Router } from './router.ts';

/** How a platform prints the answers. */
export interface ProbeFormats {
  ping(to: string, isAnswered: boolean): string;
  routes(
    routes: readonly Route[],
    asked: { vrf: string; isList: boolean; isIpv6: boolean },
  ): string;
}

/** Pings and route look-ups, whose options may come in any order. */
export function probeCommands(router: Router, formats: ProbeFormats): Commands {
  const { chassis, dialect } = router;
  const parse = (args: string): { vrf: string; from: string | undefined; addresses: string[] } => {
    const words = args.split(' ').map(canonicalIpv6);
    const after = (word: string): string | undefined =>
      words.find((_, at) => words[at - 1] === word);
    const addresses = words.filter(
      (word, at) => isIP(word.replace(/\/\d+$/, '')) && words[at - 1] !== 'source',
    );
    if (addresses.length === 0) throw new Refusal(dialect.errors.invalid);
    return { vrf: after('vrf') ?? 'default', from: after('source'), addresses };
  };
  return {
    'ping, ping6': (args) => {
      const { vrf, from, addresses } = parse(args);
      const [to = ''] = addresses;
      chassis.asked.pings++;
      return formats.ping(to, chassis.fabric.ping(router, vrf, to, from));
    },
    'show ip|ipv6 route': (args) => {
      const { vrf, addresses } = parse(args);
      const [address = '', mask] = addresses;
      const sought = mask ? `${address}/${maskLength(mask)}` : address;
      const isList = args.includes('longer-prefixes');
      chassis.asked.lookUps++;
      const routes = chassis.fabric.routes(router, vrf, sought, isList);
      return formats.routes(routes, { vrf, isList, isIpv6: address.includes(':') });
    },
  };
}

/** The summary of a Unix `ping`. */
export function pingStatistics(to: string, isAnswered: boolean, received: string): string {
  const counts = `${Number(isAnswered)} ${received}, ${isAnswered ? 0 : 100}% packet loss`;
  return `PING ${to} (${to}): 56 data bytes\n\n--- ${to} ping statistics ---\n1 packets transmitted, ${counts}`;
}
