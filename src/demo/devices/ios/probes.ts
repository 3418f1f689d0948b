import type { ProbeFormats } from '../cli/probes.ts';
import type { Route } from '../fabric.ts';

/** IOS names the port of a next hop only where it has no address, or a link-local one. */
export const PROBES: ProbeFormats = {
  ping: (to, isAnswered) =>
    `Type escape sequence to abort.\nSending 1, 100-byte ICMP Echos to ${to}, timeout is 1 seconds:\n${
      isAnswered ? '!\nSuccess rate is 100 percent (1/1)' : '.\nSuccess rate is 0 percent (0/1)'
    }`,
  routes(routes, { isList, isIpv6 }) {
    const legend = 'Codes: L - local, C - connected, S - static, B - BGP\n';
    if (isList) return [legend, ...routes.map(isIpv6 ? listedIpv6 : listed)].join('\n');
    return routes[0]
      ? detailed(routes[0])
      : isIpv6
        ? '% Route not found'
        : '% Network not in table';
  },
};

function waysOf({ hops }: Route, gateway: string, port: (name: string) => string): string[] {
  if (hops.length === 0) return [port('Null0')];
  return hops.map((hop) => (hop.address ? gateway + hop.address.toUpperCase() : port(hop.port)));
}

function codeOf({ source }: Route): string {
  return source.charAt(0).toUpperCase();
}

function listed(route: Route): string {
  const ways = waysOf(route, '[20/0] via ', (name) => `is directly connected, ${name}`);
  return `${codeOf(route)}        ${route.prefix} ${ways.join(`\n${' '.repeat(22)}`)}`;
}

function listedIpv6(route: Route): string {
  const ways = waysOf(route, '', (name) => `${name}, directly connected`);
  return [`${codeOf(route)}   ${route.prefix.toUpperCase()} [20/0]`, ...ways].join('\n     via ');
}

function detailed(route: Route): string {
  const heading = route.prefix.includes(':') ? 'Routing paths' : 'Routing Descriptor Blocks';
  return [
    `Routing entry for ${route.prefix.toUpperCase()}\n  Known via "${route.source}", distance 1, metric 0\n  ${heading}:`,
    ...waysOf(route, '', (name) => `directly connected, via ${name}`),
  ].join('\n    ');
}
