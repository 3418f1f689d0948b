import { NetkeelError } from '../../shared/errors.ts';
import type { NetconfClient } from '../../transport/netconf/client.ts';
import { type Reply, RpcError } from '../../transport/netconf/reply.ts';
import { child, childText, descendants, type XmlElement } from '../../transport/netconf/xml.ts';

export type Client = Pick<
  NetconfClient,
  'rpc' | 'supports' | 'capabilities' | 'sessionId' | 'isOpen' | 'close' | 'onNotification'
>;

export const MONITORING = 'urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring';

const NOT_OFFERED_TAG =
  /^(?:operation-not-supported|access-denied|invalid-value|bad-element|unknown-(?:element|namespace))$/;
/** Some servers give every refusal the tag `operation-failed`. */
const NOT_OFFERED_MESSAGE =
  /syntax error|not supported|unsupported|(?:unknown|unexpected|invalid) (?:element|namespace)/i;

/** IOS-XE answers a save with a sentence. */
const SUCCESS = /(?<!\bnot )\bsuccessful/i;

/** Whether the device lacks what was asked for, or keeps it from this account. Any other refusal is no answer. */
export function isNotOffered(error: unknown): boolean {
  return (
    error instanceof RpcError &&
    error.problems.every(
      ({ tag = '', message = '' }) =>
        NOT_OFFERED_TAG.test(tag) || NOT_OFFERED_MESSAGE.test(message),
    )
  );
}

/** For a request that netkeel can do without. A broken session still throws. */
export async function unlessRefused<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof RpcError) return undefined;
    throw error;
  }
}

/** Sends an operation, and throws unless the reply says that it was done. */
export async function perform(client: Client, operation: string): Promise<Reply> {
  const reply = await client.rpc(operation);
  // By RFC 6241, warnings take the place of <ok/>.
  const isDone =
    descendants(reply.root(), 'ok').length > 0 ||
    reply.warnings.length > 0 ||
    SUCCESS.test(childText(reply.root(), 'result') ?? '');
  if (isDone) return reply;
  const name = /<([\w:.-]+)/.exec(operation)?.[1];
  const said = reply.body.trim().slice(0, 200);
  throw new NetkeelError('bad_reply', `the reply to <${name}> does not say ok ("${said}")`);
}

/** The elements of one name in the state data that a filter selects. A refusal throws `RpcError`. */
export async function getState(
  client: Client,
  filter: string,
  name: string,
): Promise<XmlElement[]> {
  const root = (await client.rpc(`<get><filter type="subtree">${filter}</filter></get>`)).root();
  // Some servers answer a filter that selects nothing with <ok/>.
  const data = child(root, 'data') ?? child(root, 'ok');
  if (data?.text.trim() === '') return descendants(data, name);
  throw new NetkeelError('bad_reply', 'the reply to <get> holds no XML <data>');
}
