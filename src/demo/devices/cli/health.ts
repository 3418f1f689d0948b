import { isIP } from 'node:net';
import type { Chassis } from '../chassis.ts';
import {
  adjacencyOn,
  canonicalIpv6,
  contains,
  isCutOff,
  maskLength,
  type Network,
  type Peer,
  type Port,
  wildcardLength,
} from '../network.ts';
import { find, findAll, type Line, valueOf } from './configuration.ts';
import type { Dialect } from './dialect.ts';
import { policyOf, staticRoutes } from './policy.ts';

export function addressesOf(port: Line): string[] {
  return findAll(port, /^ip(v6)? address [\dA-Fa-f]*[.:]/).map(({ text }) => {
    const [, , address = '', mask = ''] = text.split(' ');
    return address.includes('/') ? address : `${address}/${maskLength(mask)}`;
  });
}

export function networkOf(root: Line, dialect: Dialect, chassis: Chassis): Network {
  const links = findAll(root, /^interface /).map((line) => {
    const port: Port = {
      name: line.text.replace('interface ', ''),
      description: valueOf(line, 'description') ?? '',
      up: dialect.startsDown?.(line) ? !!find(line, 'no shutdown') : !find(line, 'shutdown'),
      addresses: addressesOf(line).map(canonicalIpv6),
      vrf:
        findAll(line, /^(ip )?vrf /)[0]
          ?.text.split(' ')
          .at(-1) ?? 'default',
    };
    return { line, port };
  });
  const ports = links.map(({ port }) => port);
  const [bgp] = findAll(root, /^router bgp /);
  const [ospf] = findAll(root, /^router ospf /);
  const sections = bgp ? [bgp, ...findAll(bgp, /(^| )vrf /)] : [];
  return {
    localAs: valueOf(root, 'router bgp'),
    ports,
    peers: sections.flatMap((section) => peersIn(section, root, ports, chassis)),
    adjacencies: links
      .filter(({ line, port }) => ospf && speaksOspf(line, port, ospf))
      .flatMap(({ port }) => adjacencyOn(port)),
    statics: staticRoutes(root),
  };
}

function peersIn(section: Line, root: Line, ports: Port[], chassis: Chassis): Peer[] {
  const [bgp] = findAll(root, /^router bgp /);
  const vrf = /vrf (\S+)/.exec(section.text)?.[1] ?? 'default';
  const names = findAll(section, /^neighbor /).map(({ text }) => text.split(' ')[1] ?? '');
  return [...new Set(names)].filter(isIP).flatMap((printed) => {
    const neighbor = `neighbor ${printed}`;
    const block = find(section, neighbor);
    const own = (words: string): string | undefined =>
      valueOf(section, `${neighbor} ${words}`) ?? valueOf(block, words);
    const group = own('peer-group') ?? own('peer group') ?? own('inherit peer');
    const as =
      own('remote-as') ??
      valueOf(bgp, `neighbor ${group} remote-as`) ??
      valueOf(find(bgp, `template peer ${group}`), 'remote-as');
    if (as === undefined) return [];
    const address = printed.toLowerCase();
    const shut = find(section, `${neighbor} shutdown`) ?? find(block, 'shutdown');
    const up = chassis.peers(address, as) && !isCutOff(address, ports);
    const policy = policyOf(root, section, group ? [printed, group] : [printed]);
    return { address, as, vrf, state: shut ? 'Idle' : up ? 'Established' : 'Active', ...policy };
  });
}

function speaksOspf(line: Line, port: Port, ospf: Line): boolean {
  const passive = find(ospf, 'passive-interface default')
    ? !find(ospf, `no passive-interface ${port.name}`) &&
      !find(line, 'no ip ospf passive-interface')
    : (find(ospf, `passive-interface ${port.name}`) ?? find(line, 'ip ospf passive-interface'));
  const covered = findAll(ospf, /^network /).some(({ text }) => {
    const [, network = '', wildcard = ''] = text.split(' ');
    const prefix = network.includes('/') ? network : `${network}/${wildcardLength(wildcard)}`;
    return port.addresses.some((address) => contains(prefix, address.replace(/\/.*/, '')));
  });
  return !passive && (covered || findAll(line, /^ip (router )?ospf .*area /).length > 0);
}

/** The peers that a `show` command asks for, by VRF. */
export function peersAskedFor(command: string, { peers }: Network): [string, Peer[]][] {
  const vrf = /\bvrf (\S+)/.exec(command)?.[1] ?? 'default';
  const everyFamily = /\ball\b|^show bgp (sum|ses)/.test(command.replace(/vrf \S+/, ''));
  const asked = peers
    .filter((peer) => vrf === 'all' || peer.vrf === vrf)
    .filter(({ address }) => everyFamily || address.includes(':') === command.includes('ipv6'));
  const vrfs = new Set(asked.map((peer) => peer.vrf));
  return [...vrfs].map((name) => [name, asked.filter((peer) => peer.vrf === name)]);
}

/** Pads each cell to its width; a negative width aligns to the right. */
export function table(widths: readonly number[], rows: readonly (readonly string[])[]): string {
  const pad = (cell: string, at: number): string => {
    const width = widths[at] ?? 0;
    return width < 0 ? cell.padStart(-width) : cell.padEnd(width);
  };
  return rows.map((row) => row.map(pad).join(' ').trimEnd()).join('\n');
}

export function json(value: unknown): string {
  return JSON.stringify(value, undefined, 4);
}
