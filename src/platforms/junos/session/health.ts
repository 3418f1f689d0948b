import { type Reply, RpcError } from '../../../transport/netconf/reply.ts';
import {
  child,
  childrenNamed,
  childText,
  descendants,
  type XmlElement,
} from '../../../transport/netconf/xml.ts';
import { type HealthCheck, isServiceRow, type Row } from '../../survey.ts';
import { type Client, notUnderstood } from './client.ts';

const NOT_RUNNING = /not running|not configured|not valid on|syntax error/i;
const DENIED = /permission denied/i;

/** An operational request, and how to read its reply. */
export interface Table {
  readonly request: string;
  /** How the name of the element that answers starts. */
  readonly answer: string;
  readonly entry: string;
  rows(entry: XmlElement): Row | Row[];
}

export interface Check extends HealthCheck, Table {}

/** These units are up or down by themselves. Others follow their port, or come and go with its settings. */
const HAS_OWN_STATE = /^(?:irb|vlan|st\d+)\./;

/** Reads a row from an entry's children, which `elements` names. */
export function columns(elements: Readonly<Record<string, string>>): (entry: XmlElement) => Row {
  return (entry) =>
    Object.fromEntries(Object.entries(elements).map(([it, name]) => [it, childText(entry, name)]));
}

function ospf(kind: Check['kind'], name: string): Check {
  return {
    kind,
    request: `<get-${name}-neighbor-information><instance>all</instance></get-${name}-neighbor-information>`,
    answer: `${name}-neighbor-information`,
    entry: `${name}-neighbor`,
    rows: columns({
      name: 'neighbor-id',
      interface: 'interface-name',
      state: 'ospf-neighbor-state',
    }),
  };
}

export const HEALTH: readonly Check[] = [
  {
    kind: 'link',
    request: '<get-interface-information><terse/></get-interface-information>',
    answer: 'interface-information',
    entry: 'physical-interface',
    rows: (port) => [
      linkOf(port),
      ...childrenNamed(port, 'logical-interface')
        .map(linkOf)
        .filter(({ name = '' }) => HAS_OWN_STATE.test(name)),
    ],
  },
  {
    kind: 'bgp',
    request: '<get-bgp-summary-information/>',
    answer: 'bgp-information',
    entry: 'bgp-peer',
    rows: sessionOf,
  },
  ospf('ospf', 'ospf'),
  { ...ospf('ospfv3', 'ospf3'), when: /\bospf3\b/ },
  {
    kind: 'isis',
    when: /\bisis\b/,
    request: '<get-isis-adjacency-information/>',
    answer: 'isis-adjacency-information',
    entry: 'isis-adjacency',
    rows: columns({ name: 'system-name', interface: 'interface-name', state: 'adjacency-state' }),
  },
  {
    kind: 'bfd',
    when: /\bbfd-liveness-detection\b/,
    request: '<get-bfd-session-information/>',
    answer: 'bfd-session-information',
    entry: 'bfd-session',
    rows: columns({
      name: 'session-neighbor',
      interface: 'session-interface',
      state: 'session-state',
    }),
  },
  {
    kind: 'member',
    when: /\blacp\b/,
    request: '<get-lacp-interface-information/>',
    answer: 'lacp-interface-information',
    entry: 'lacp-interface-information',
    rows: (bundle) =>
      descendants(bundle, 'lag-lacp-protocol').map((member) => ({
        name: childText(child(bundle, 'lag-lacp-header'), 'aggregate-name'),
        ...columns({ interface: 'name', state: 'lacp-mux-state' })(member),
      })),
  },
  {
    kind: 'fhrp',
    when: /\bvrrp-(?:inet6-)?group\b/,
    request: '<get-vrrp-information/>',
    answer: 'vrrp-information',
    entry: 'vrrp-interface',
    rows(group) {
      const row = columns({ name: 'group', interface: 'interface', state: 'vrrp-state' })(group);
      const tagged = child(group, 'vrrp-vlan');
      const unit = `${childText(tagged, 'physical-interface')}.${childText(tagged, 'unit')}`;
      return tagged ? { ...row, interface: unit } : row;
    },
  },
];

/** Empty if the protocol does not run, or need not be shown. Any other failure throws. */
export async function ask(client: Client, check: Check): Promise<Row[]> {
  const isExcused = (said: string): boolean =>
    (check.kind !== 'link' && NOT_RUNNING.test(said)) || (!!check.when && DENIED.test(said));
  const reply = await attempt(client, check.request);
  if (reply instanceof RpcError) {
    if (isExcused(reply.message)) return [];
    throw reply;
  }
  const rows = rowsIn(reply, check);
  if (rows?.every(isServiceRow)) return rows;
  if (!rows && (isExcused(reply.body) || (check.when && reply.body.trim() === ''))) return [];
  throw notUnderstood(reply, check.answer);
}

/** A refusal is returned. A lost connection throws. */
export async function attempt(client: Client, request: string): Promise<Reply | RpcError> {
  try {
    return await client.rpc(request);
  } catch (error) {
    if (error instanceof RpcError) return error;
    throw error;
  }
}

/** Undefined if the reply does not answer the request. */
export function rowsIn(reply: Reply | RpcError, table: Table): Row[] | undefined {
  if (reply instanceof RpcError) return undefined;
  const root = reply.root();
  if (descendants(root, ({ name }) => name.startsWith(table.answer)).length === 0) return undefined;
  return descendants(root, table.entry).flatMap<Row>((entry) => table.rows(entry));
}

function linkOf(link: XmlElement): Row {
  const isShut = childText(link, 'admin-status') === 'down';
  const state = isShut ? 'disabled' : (childText(link, 'oper-status') ?? '');
  return { name: childText(link, 'name'), state };
}

/** The summary names a session's instance only through its tables, such as `blue.inet.0`. */
function sessionOf(peer: XmlElement): Row[] {
  const tables = childrenNamed(peer, 'bgp-rib');
  const session = {
    name: childText(peer, 'peer-address')?.split('+')[0],
    vrf: /^(.+)\.inet6?\.\d+$/.exec(childText(tables[0], 'name') ?? '')?.[1],
    state: childText(peer, 'peer-state'),
  };
  const counts = tables.map((table) => childText(table, 'accepted-prefix-count'));
  return [session, ...counts.map((prefixes) => ({ ...session, prefixes }))];
}
