import { canonicalAddress } from '../../../intent/address.ts';
import { type Reply, RpcError } from '../../../transport/netconf/reply.ts';
import {
  childrenNamed,
  childText,
  descendants,
  type XmlElement,
} from '../../../transport/netconf/xml.ts';
import { answerIn, type Client, notUnderstood } from './client.ts';

const NOT_RUNNING = /not running|not configured|not valid on|syntax error/i;

interface Protocol {
  readonly request: string;
  /** How the name of the element that answers starts. */
  readonly answer: string;
  readonly entry: string;
}

const BGP: Protocol = {
  request: '<get-bgp-summary-information/>',
  answer: 'bgp-information',
  entry: 'bgp-peer',
};

const OSPF: Protocol = {
  request:
    '<get-ospf-neighbor-information><instance>all</instance></get-ospf-neighbor-information>',
  answer: 'ospf-neighbor-information',
  entry: 'ospf-neighbor',
};

/** These units are up or down by themselves. Others follow their port, or come and go with its settings. */
const HAS_OWN_STATE = /^(?:irb|vlan|st\d+)\./;

export async function health(client: Client): Promise<string[]> {
  const links = await client.rpc('<get-interface-information><terse/></get-interface-information>');
  const ports = childrenNamed(answerIn(links, 'interface-information'), 'physical-interface');
  const peers = await askProtocol(client, BGP);
  const neighbors = await askProtocol(client, OSPF);
  const units = ports
    .flatMap((port) => childrenNamed(port, 'logical-interface'))
    .filter((unit) => HAS_OWN_STATE.test(childText(unit, 'name') ?? ''));
  const up = [
    ...having([...ports, ...units], 'oper-status', 'up').map(
      (link) => `link ${childText(link, 'name')}`,
    ),
    ...having(peers, 'peer-state', 'Established').map(sessionOf),
    ...having(neighbors, 'ospf-neighbor-state', 'Full').map(
      (neighbor) => `ospf ${childText(neighbor, 'interface-name')}`,
    ),
  ];
  return [...new Set(up)];
}

/** A protocol that the device lacks or does not run has nothing up. */
async function askProtocol(
  client: Client,
  { request, answer, entry }: Protocol,
): Promise<XmlElement[]> {
  let reply: Reply;
  try {
    reply = await client.rpc(request);
  } catch (error) {
    if (error instanceof RpcError && NOT_RUNNING.test(error.message)) return [];
    throw error;
  }
  const root = reply.root();
  const isAnswered = descendants(root, ({ name }) => name.startsWith(answer)).length > 0;
  if (isAnswered) return descendants(root, entry);
  if (NOT_RUNNING.test(reply.body)) return [];
  throw notUnderstood(reply, answer);
}

function having(elements: readonly XmlElement[], field: string, value: string): XmlElement[] {
  return elements.filter((element) => childText(element, field) === value);
}

/** The summary names a session's instance only through its tables, such as `blue.inet.0`. */
function sessionOf(peer: XmlElement): string {
  const [address = ''] = (childText(peer, 'peer-address') ?? '').split('+');
  const [table = ''] = childrenNamed(peer, 'bgp-rib').map((rib) => childText(rib, 'name'));
  const vrf = /^(.+)\.inet6?\.\d+$/.exec(table)?.[1];
  return `bgp ${canonicalAddress(address) ?? address}${vrf === undefined ? '' : ` vrf ${vrf}`}`;
}
