import { type Commands, Refusal } from '../cli/dialect.ts';
import { json, peersAskedFor } from '../cli/health.ts';
import type { Router } from '../cli/router.ts';
import type { Peer, Port } from '../network.ts';

/** NX-OS gives a lone row as an object, several as an array, and none as nothing. */
export function rows(name: string, values: readonly object[]): object {
  if (values.length === 0) return {};
  return { [`TABLE_${name}`]: { [`ROW_${name}`]: values.length === 1 ? values[0] : values } };
}

function families(peers: readonly Peer[]): object[] {
  return [1, 2].flatMap((id) => {
    const neighbors = peers
      .filter(({ address }) => address.includes(':') === (id === 2))
      .map(({ address, as, state }) => ({
        neighborid: address,
        neighboras: as,
        state: state === 'Idle' ? 'Shut (Admin)' : state,
      }));
    const name = `IPv${id === 2 ? 6 : 4} Unicast`;
    const unicast = { safi: '1', 'af-name': name, ...rows('neighbor', neighbors) };
    return neighbors.length > 0 ? { 'af-id': String(id), ...rows('saf', [unicast]) } : [];
  });
}

/** These answer in JSON, with or without `| json`. */
export function statusCommands(router: Router): Commands {
  const requireFeature = (name: string): void => {
    if (router.running().includes(`\nfeature ${name}\n`)) return;
    throw new Refusal(router.dialect.errors.invalid);
  };
  const interfaces = (describe: (port: Port) => object): string => {
    const ports = router.network().ports.map((it) => ({ interface: it.name, ...describe(it) }));
    return json(rows('interface', ports));
  };
  const bgp = (command: string): string => {
    requireFeature('bgp');
    const network = router.network();
    const sessions = (peers: Peer[]): object[] =>
      peers.map(({ address, as, state }) => ({ 'neighbor-id': address, remoteas: as, state }));
    const wantsSessions = command.includes('sessions');
    const vrfs = peersAskedFor(wantsSessions ? `all ${command}` : command, network).map(
      ([vrf, peers]) => ({
        'vrf-name-out': vrf,
        'vrf-local-as': network.localAs,
        ...(wantsSessions ? rows('neighbor', sessions(peers)) : rows('af', families(peers))),
      }),
    );
    return vrfs.length > 0 ? json(rows('vrf', vrfs)) : '';
  };

  return {
    'show version': () => 'Cisco Nexus Operating System (NX-OS) Software\n  NXOS: version 9.3(12)',
    'show logging': () =>
      router.authors
        .map((user) => `%VSHD-5-VSHD_SYSLOG_CONFIG_I: Configured from vty by ${user} on pts/0`)
        .join('\n'),
    'show interface, show interface brief': () =>
      interfaces(({ name, up }) => {
        const state = up ? 'up' : 'down';
        if (name.startsWith('Vlan')) return { svi_admin_state: state, svi_line_proto: state };
        return { state, admin_state: state, state_rsn_desc: up ? 'none' : 'Administratively down' };
      }),
    'show interface status': () =>
      interfaces(({ up }) => ({ state: up ? 'connected' : 'disabled' })),
    'show bgp, show ip bgp': bgp,
    'show ipv6 bgp': (args) => bgp(`ipv6 ${args}`),
    'show ip ospf neighbors': () => {
      requireFeature('ospf');
      const neighbors = router.network().adjacencies.map(({ address, port }) => ({
        rid: address,
        state: 'FULL',
        addr: address,
        intf: port.replace('Ethernet', 'Eth'),
      }));
      const context = { ptag: '1', cname: 'default', ...rows('nbr', neighbors) };
      return neighbors.length > 0 ? json(rows('ctx', [context])) : '';
    },
  };
}
