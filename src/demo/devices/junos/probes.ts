import type { Chassis } from '../chassis.ts';
import type { Member, Route } from '../fabric.ts';
import { child, type Element, fields, tag, textOf } from '../netconf/xml.ts';

const PROTOCOLS = { connected: 'Direct', static: 'Static', bgp: 'BGP' };

export function ping(rpc: Element, device: Member, { fabric, asked }: Chassis): string {
  const vrf = textOf(rpc, 'routing-instance') ?? 'default';
  const isAnswered = fabric.ping(device, vrf, textOf(rpc, 'host') ?? '', textOf(rpc, 'source'));
  const counts = fields({
    'probes-sent': '\n1\n',
    'responses-received': `\n${Number(isAnswered)}\n`,
  });
  asked.pings++;
  return tag('ping-results', tag('probe-results-summary', counts));
}

export function routes(rpc: Element, device: Member, { fabric, asked }: Chassis): string {
  const name = textOf(rpc, 'table') ?? 'inet.0';
  const vrf = /^(.+)\.inet6?\.0$/.exec(name)?.[1] ?? 'default';
  const found = fabric.routes(device, vrf, textOf(rpc, 'destination') ?? '', !child(rpc, 'exact'));
  const table = tag('route-table', fields({ 'table-name': name }) + found.map(entry).join(''));
  asked.lookUps++;
  return tag('route-information', found.length > 0 ? table : '');
}

function entry({ prefix, source, hops }: Route): string {
  const about = fields({
    'active-tag': '*',
    'protocol-name': PROTOCOLS[source],
    'nh-type': hops.length > 0 ? undefined : 'Discard',
  });
  const ways = hops.map(({ address, port }) => tag('nh', fields({ to: address, via: port })));
  return tag('rt', fields({ 'rt-destination': prefix }) + tag('rt-entry', about + ways.join('')));
}
