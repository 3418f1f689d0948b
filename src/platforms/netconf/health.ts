import { NetkeelError } from '../../shared/errors.ts';
import { RpcError } from '../../transport/netconf/reply.ts';
import { child, childText } from '../../transport/netconf/xml.ts';
import type { Catalog } from './catalog.ts';
import { type Client, getState, isNotOffered } from './requests.ts';

const INTERFACES = 'urn:ietf:params:xml:ns:yang:ietf-interfaces';

/** The state of links has its own tree in RFC 7223, and stands beside their configuration in RFC 8343. */
const LINK_STATE_TREES = ['interfaces-state', 'interfaces'];

/** The links that are up; none on a device that does not report links in ietf-interfaces. */
export async function health(client: Client, catalog: Catalog): Promise<string[]> {
  let failure: RpcError | undefined;
  for (const tree of LINK_STATE_TREES) {
    const filter = `<${tree} xmlns="${INTERFACES}"><interface><name/><oper-status/></interface></${tree}>`;
    try {
      const entries = await getState(client, filter, 'interface');
      const links = entries.filter((it) => child(it, 'oper-status'));
      const up = links.filter((it) => childText(it, 'oper-status') === 'up');
      if (links.length > 0) return up.map((it) => `link ${childText(it, 'name')}`);
    } catch (error) {
      if (!(error instanceof RpcError)) throw error;
      if (!isNotOffered(error)) failure = error;
    }
  }
  if (!failure) return [];
  // A server may word its refusal of a module that it lacks in any way.
  const modules = await catalog.list();
  if (modules.size > 0 && !modules.has('ietf-interfaces')) return [];
  const message = `the state of the links cannot be read: ${failure.message}`;
  throw new NetkeelError('bad_reply', message, { cause: failure });
}
