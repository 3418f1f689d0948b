import { RpcError } from '../netconf/session.ts';
import { fields, tag } from '../netconf/xml.ts';
import type { Network } from '../network.ts';
import { first, unitsOf } from './routing.ts';
import { at, type Statement, under } from './statements.ts';

function interfaces(root: Statement): string {
  const status = (name: string, up: boolean): string => {
    const state = up ? 'up' : 'down';
    // Junos puts line breaks around these values.
    return fields({
      name: `\n${name}\n`,
      'admin-status': `\n${state}\n`,
      'oper-status': `\n${state}\n`,
    });
  };
  const ports = under(root, 'interfaces').map((port) => {
    const units = unitsOf(port, root).map(({ name, up }) =>
      tag('logical-interface', status(name, up)),
    );
    return tag('physical-interface', status(port.word, !at(port, 'disable')) + units.join(''));
  });
  return tag('interface-information', ports.join('\n'));
}

function bgp({ peers }: Network): string {
  if (peers.length === 0) return fields({ output: 'BGP is not running' });
  const entries = peers.map(({ address, as, vrf, state }) => {
    const table = tag('bgp-rib', fields({ name: vrf === 'default' ? 'inet.0' : `${vrf}.inet.0` }));
    const session = fields({ 'peer-address': address, 'peer-as': as, 'peer-state': state });
    return tag('bgp-peer', state === 'Established' ? session + table : session);
  });
  return tag('bgp-information', fields({ 'peer-count': peers.length }) + entries.join('\n'));
}

function ospf(root: Statement, { adjacencies }: Network): string {
  if (!at(root, 'protocols', 'ospf')) return fields({ output: 'OSPF instance is not running' });
  const neighbors = adjacencies.map(({ address, port }) =>
    fields({
      'neighbor-address': address,
      'interface-name': port,
      'ospf-neighbor-state': 'Full',
      'neighbor-id': address,
    }),
  );
  return tag('ospf-neighbor-information', neighbors.map((it) => tag('ospf-neighbor', it)).join(''));
}

export function operationalReply(rpc: string, root: Statement, network: Network): string {
  switch (rpc) {
    case 'get-interface-information':
      return interfaces(root);
    case 'get-bgp-summary-information':
    case 'get-bgp-neighbor-information':
      return bgp(network);
    case 'get-ospf-neighbor-information':
      return ospf(root, network);
    case 'get-ospf3-neighbor-information':
      return fields({ output: 'OSPF instance is not running' });
    case 'get-software-information': {
      const name = first(at(root, 'system'), 'host-name');
      return tag('software-information', fields({ 'host-name': name, 'junos-version': '22.4R3' }));
    }
    default:
      throw new RpcError('operation-not-supported', 'syntax error', { 'bad-element': rpc });
  }
}

/** What a commit check finds: the use of a routing policy that is not defined. */
export function undefinedPolicy(root: Statement, node = at(root, 'protocols')): string | undefined {
  const used = [...under(node, 'import'), ...under(node, 'export')];
  const missing = used.find(({ word }) => !at(root, 'policy-options', 'policy-statement', word));
  return (
    missing?.word ??
    under(node)
      .map((inner) => undefinedPolicy(root, inner))
      .find(Boolean)
  );
}
