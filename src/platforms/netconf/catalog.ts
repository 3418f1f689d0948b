import { NetkeelError } from '../../shared/errors.ts';
import { RpcError } from '../../transport/netconf/reply.ts';
import {
  child,
  childrenNamed,
  childText,
  escapeXml,
  type XmlElement,
} from '../../transport/netconf/xml.ts';
import { type Client, getState, MONITORING } from './requests.ts';

const LIBRARY = 'urn:ietf:params:xml:ns:yang:ietf-yang-library';
const BUSY = new Set(['in-use', 'resource-denied', 'lock-denied']);

/** A module as a device lists it. */
export interface Listing {
  readonly namespace: string;
  readonly revision: string;
  readonly deviations: readonly string[];
}

/** The modules of one device. It is asked for each thing once. */
export class Catalog {
  /** Known without asking. YANG 1.1 modules are not among them. */
  readonly announced: ReadonlyMap<string, Listing>;
  /** The namespaces whose modules could not be had or read. Only a new login asks for them again. */
  readonly unreadable = new Set<string>();
  readonly #client: Client;
  #listed: Promise<ReadonlyMap<string, Listing>> | undefined;

  constructor(client: Client) {
    this.#client = client;
    this.announced = new Map(client.capabilities.flatMap(listingIn));
  }

  list(): Promise<ReadonlyMap<string, Listing>> {
    return (this.#listed ??= this.#ask());
  }

  /** A text that changes when the module of a namespace does. It is known without asking. */
  editionOf(namespace: string): string {
    const listing = [...this.announced.values()].find((it) => it.namespace === namespace);
    if (listing) return listing.revision;
    const library = this.#client.capabilities.find((it) =>
      it.includes(':capability:yang-library:'),
    );
    return /[?&](?:content|module-set)-id=([^&]*)/.exec(library ?? '')?.[1] ?? '';
  }

  /** The text of a module or submodule, if the device gives it. */
  async fetch(name: string, revision: string | undefined): Promise<string | undefined> {
    const version = revision ? `<version>${escapeXml(revision)}</version>` : '';
    const request = `<get-schema xmlns="${MONITORING}"><identifier>${escapeXml(name)}</identifier>${version}</get-schema>`;
    const reply = await unlessWithheld(this.#client.rpc(request));
    return (reply && childText(reply.root(), 'data')) || undefined;
  }

  async #ask(): Promise<ReadonlyMap<string, Listing>> {
    const listed = new Map<string, Listing>();
    const schemas = `<netconf-state xmlns="${MONITORING}"><schemas/></netconf-state>`;
    const library = `<modules-state xmlns="${LIBRARY}"/>`;
    const hasLibrary =
      this.#client.supports('yang-library') || this.announced.has('ietf-yang-library');
    const entries = [
      ...(await this.#entries(schemas, 'schema')),
      ...(hasLibrary ? await this.#entries(library, 'module') : []),
    ];
    for (const entry of entries) {
      if (childText(entry, 'conformance-type') === 'import') continue;
      const name = child(entry, 'identifier') ?? child(entry, 'name');
      listed.set(name?.text.trim() ?? '', {
        namespace: childText(entry, 'namespace') ?? '',
        revision: childText(entry, 'version') ?? childText(entry, 'revision') ?? '',
        deviations: childrenNamed(entry, 'deviation').flatMap((it) => childText(it, 'name') ?? []),
      });
    }
    return new Map([...listed, ...this.announced]);
  }

  async #entries(filter: string, name: string): Promise<XmlElement[]> {
    return (await unlessWithheld(getState(this.#client, filter, name))) ?? [];
  }
}

/** A device that is only busy has not withheld its modules, and its secrets would go unseen. */
async function unlessWithheld<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (cause) {
    if (!(cause instanceof RpcError)) throw cause;
    if (!cause.problems.some(({ tag = '' }) => BUSY.has(tag))) return undefined;
    throw new NetkeelError('bad_reply', cause.message, { cause });
  }
}

function listingIn(capability: string): [string, Listing][] {
  const [namespace = '', query] = capability.split('?');
  const parameters = new URLSearchParams(query);
  const name = parameters.get('module');
  const deviations = parameters.get('deviations')?.split(',') ?? [];
  return name
    ? [[name, { namespace, revision: parameters.get('revision') ?? '', deviations }]]
    : [];
}
