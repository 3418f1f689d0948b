import {
  child,
  childrenNamed,
  childText,
  escapeXml,
  type XmlElement,
} from '../../transport/netconf/xml.ts';
import { type Client, getState, MONITORING, unlessRefused } from './requests.ts';

const LIBRARY = 'urn:ietf:params:xml:ns:yang:ietf-yang-library';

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
  readonly #client: Client;
  #listed: Promise<ReadonlyMap<string, Listing>> | undefined;

  constructor(client: Client) {
    this.#client = client;
    this.announced = new Map(client.capabilities.flatMap(listingIn));
  }

  list(): Promise<ReadonlyMap<string, Listing>> {
    return (this.#listed ??= this.#ask());
  }

  /** The text of a module or submodule, if the device gives it. */
  async fetch(name: string, revision: string | undefined): Promise<string | undefined> {
    const version = revision ? `<version>${escapeXml(revision)}</version>` : '';
    const request = `<get-schema xmlns="${MONITORING}"><identifier>${escapeXml(name)}</identifier>${version}</get-schema>`;
    const reply = await unlessRefused(this.#client.rpc(request));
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
    return (await unlessRefused(getState(this.#client, filter, name))) ?? [];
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
