import { versionOf } from '../../../shared/addresses.ts';
import { RpcError } from '../../../transport/netconf/reply.ts';
import {
  child,
  childrenNamed,
  childText,
  descendants,
  escapeXml,
  type XmlElement,
} from '../../../transport/netconf/xml.ts';
import { type LookUp, witnessOf } from '../../look-up.ts';
import type { Row } from '../../survey.ts';
import type { Witness } from '../../witness.ts';
import type { Client } from './client.ts';
import { attempt, columns, HEALTH, rowsIn, type Table } from './health.ts';

const LLDP: Table = {
  request: '<get-lldp-neighbors-information/>',
  answer: 'lldp-neighbors-information',
  entry: 'lldp-neighbor-information',
  rows: (entry) => ({
    interface: childText(entry, 'lldp-local-interface') ?? childText(entry, 'lldp-local-port-id'),
    hostname: childText(entry, 'lldp-remote-system-name'),
  }),
};

const MATCHES = { inside: '', exact: '<exact/>', best: '<best/>' };

/** What a next hop has if it leads into a label path or another table. */
const CARRIED = ['mpls-label', 'lsp-name', 'label-element', 'nh-table'];

export function witness(client: Client): Witness {
  const rowsOf = async (table: Table): Promise<Row[] | undefined> =>
    rowsIn(await attempt(client, table.request), table);

  return witnessOf({
    async echo({ to, from, vrf }) {
      const options = elements({ host: to, source: from, 'routing-instance': vrf });
      const request = `<ping>${options}<count>1</count><wait>1</wait><no-resolve/></ping>`;
      const reply = await attempt(client, request);
      if (reply instanceof RpcError) {
        return /No route to host|Network is unreachable/i.test(reply.message) ? false : undefined;
      }
      const [received] = descendants(reply.root(), 'responses-received');
      return received && Number(received.text) > 0;
    },
    lookUp: (query) => rowsOf(routeTable(query)),
    async neighbors() {
      const rows = (await rowsOf(LLDP)) ?? [];
      for (const check of HEALTH.filter(({ kind }) => kind.startsWith('ospf'))) {
        const heard = (await rowsOf(check)) ?? [];
        rows.push(...heard.map((row) => ({ ...row, routerId: row['name'] })));
      }
      return rows;
    },
    async show(text) {
      const command = `<command format="text">show ${escapeXml(text)}</command>`;
      const reply = await attempt(client, command);
      if (reply instanceof RpcError) return undefined;
      const outputs = descendants(reply.root(), ({ name }) => name.endsWith('output'));
      return outputs.length > 0 ? outputs.map((output) => output.text).join('\n') : undefined;
    },
  });
}

function elements(values: Row): string {
  return Object.entries(values)
    .map(([name, value]) => (value ? `<${name}>${escapeXml(value)}</${name}>` : ''))
    .join('');
}

function routeTable({ prefix, vrf, match }: LookUp): Table {
  const table = `${vrf ? `${vrf}.` : ''}${versionOf(prefix) === 4 ? 'inet' : 'inet6'}.0`;
  const options = `${elements({ destination: prefix, table })}${MATCHES[match]}<active-path/>`;
  return {
    request: `<get-route-information>${options}</get-route-information>`,
    answer: 'route-information',
    entry: 'rt',
    rows(route) {
      const parts = [childText(route, 'rt-destination'), childText(route, 'rt-prefix-length')];
      const found = parts.filter(Boolean).join('/');
      // `#` marks the entry that forwards, where another is used for routing alone.
      return childrenNamed(route, 'rt-entry')
        .filter((entry) => /[*#]/.test(childText(entry, 'active-tag') ?? ''))
        .flatMap(hopsOf)
        .map((hop) => ({ ...hop, prefix: found }));
    },
  };
}

function hopsOf(entry: XmlElement): Row[] {
  const type = childText(entry, 'nh-type') ?? '';
  if (/^(?:Discard|Reject)$/.test(type)) return [{ kind: 'discard' }];
  const protocol = childText(entry, 'protocol-name') ?? '';
  const isConnected = /^(?:Direct|Local)$/.test(protocol) || type === 'Receive';
  const hops = childrenNamed(entry, 'nh').map((hop): Row => {
    const row = columns({ address: 'to', interface: 'via', own: 'nh-local-interface' })(hop);
    if (isConnected) return { kind: 'connected', interface: row['interface'] ?? row['own'] };
    const isCarried = protocol === 'EVPN' || CARRIED.some((name) => child(hop, name));
    return isCarried ? { ...row, kind: 'tunnel' } : row;
  });
  return hops.length > 0 ? hops : [{ kind: isConnected ? 'connected' : undefined }];
}
