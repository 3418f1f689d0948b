import { NetkeelError } from '../../shared/errors.ts';
import { RpcError } from '../../transport/netconf/reply.ts';
import { child, childText } from '../../transport/netconf/xml.ts';
import type { ServiceState } from '../health.ts';
import type { Catalog } from './catalog.ts';
import { type Client, getState, isNotOffered } from './requests.ts';

const INTERFACES = 'urn:ietf:params:xml:ns:yang:ietf-interfaces';

/** The state of links has its own tree in RFC 7223, and stands beside their configuration in RFC 8343. */
const LINK_STATE_TREES = ['interfaces-state', 'interfaces'];

/** The links; none on a device that does not report links in ietf-interfaces. */
export async function health(client: Client, catalog: Catalog): Promise<ServiceState[]> {
  let failure: RpcError | undefined;
  for (const tree of LINK_STATE_TREES) {
    const filter = `<${tree} xmlns="${INTERFACES}"><interface><name/><oper-status/></interface></${tree}>`;
    try {
      const entries = await getState(client, filter, 'interface');
      const links = entries.filter((it) => child(it, 'oper-status'));
      if (links.length > 0) {
        return links.map((it) => link(childText(it, 'name'), childText(it, 'oper-status')));
      }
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

/** `oper-status` does not tell a port that is shut from one that still negotiates. */
function link(name = '', status = ''): ServiceState {
  const notUp = status === 'not-present' ? 'down' : 'coming';
  return { kind: 'link', name, interface: name, state: status === 'up' ? 'up' : notUp };
}
