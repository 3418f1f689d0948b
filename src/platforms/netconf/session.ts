import type { ServiceState } from '../health.ts';
import { child, childText, descendants } from '../../transport/netconf/xml.ts';
import type { SshConnection } from '../../transport/ssh.ts';
import type { Link } from '../../transport/target.ts';
import type { Readiness, Reading, RunningTimer, Session, Transaction } from '../platform.ts';
import { Catalog } from './catalog.ts';
import { configOf, Datastores } from './datastores.ts';
import { writeConfig } from './document.ts';
import { examine } from './examine.ts';
import { health } from './health.ts';
import { learn } from './learn.ts';
import { type Client, perform, unlessRefused } from './requests.ts';
import type { Schemas } from './schemas.ts';
import { NetconfTransaction } from './transaction.ts';

const NOTIFICATIONS = 'urn:ietf:params:xml:ns:netconf:notification:1.0';

type Connection = Link & Pick<SshConnection, 'close'>;

export class NetconfSession implements Session {
  readonly #connection: Connection;
  readonly #client: Client;
  readonly #schemas: Schemas;
  readonly #stores: Datastores;
  readonly #catalog: Catalog;
  #last: (Reading & { readonly body: string }) | undefined;
  #changedBy: string | undefined;

  constructor(connection: Connection, client: Client, schemas: Schemas) {
    this.#connection = connection;
    this.#client = client;
    this.#schemas = schemas;
    this.#stores = new Datastores(client);
    this.#catalog = new Catalog(client);
  }

  get link(): Link {
    const { hostKey, viaHostKey, clientAddress, deviceAddress } = this.#connection;
    const isOpen = this.#connection.isOpen && this.#client.isOpen;
    return { hostKey, viaHostKey, clientAddress, deviceAddress, isOpen };
  }

  async read(): Promise<Reading> {
    const reply = await this.#stores.get('running');
    const changedBy = this.#changedBy;
    if (reply.body !== this.#last?.body || changedBy !== this.#last.changedBy) {
      this.#last = { body: reply.body, text: writeConfig(configOf(reply)), changedBy };
    }
    return this.#last;
  }

  async learn(need: Parameters<NonNullable<Session['learn']>>[0]): Promise<string | undefined> {
    const wantsAll = need.everything || need.device.exclusive === 'all';
    const { text } = this.#last ?? (await this.read());
    const known = await learn(this.#schemas, this.#catalog, {
      ...need,
      config: wantsAll ? text : undefined,
    });
    return examine(this.#schemas, this.#catalog, { known, modules: need.modules, config: text });
  }

  readiness(): Promise<Readiness> {
    return this.#stores.readiness();
  }

  health(): Promise<ServiceState[]> {
    return health(this.#client, this.#catalog);
  }

  async begin(id: string): Promise<Transaction> {
    return new NetconfTransaction(this.#stores, await this.#stores.lock(), id, () => this.close());
  }

  takeOver(timerName: string): Promise<RunningTimer> {
    return NetconfTransaction.takeOver(this.#stores, timerName, () => this.close());
  }

  async save(): Promise<void> {
    const copy =
      '<copy-config><target><startup/></target><source><running/></source></copy-config>';
    const request =
      this.#stores.quirks.save ?? (this.#client.supports('startup') ? copy : undefined);
    if (request !== undefined) await perform(this.#client, request);
  }

  async watch(onChange: (changedBy: string | undefined) => void): Promise<boolean> {
    // Without interleave, a session that subscribes can do nothing else.
    const isOffered = this.#client.supports('notification') && this.#client.supports('interleave');
    if (!isOffered || !this.#stores.quirks.notifies) return false;
    this.#client.onNotification((notification) => {
      const change = child(notification, 'netconf-config-change');
      if (!change || (childText(change, 'datastore') ?? 'running') !== 'running') return;
      this.#changedBy = descendants(change, 'username')[0]?.text.trim();
      onChange(this.#changedBy);
    });
    const subscribed = await unlessRefused(
      this.#client.rpc(`<create-subscription xmlns="${NOTIFICATIONS}"/>`),
    );
    return subscribed !== undefined;
  }

  async close(): Promise<void> {
    await this.#client.close();
    await this.#connection.close();
  }
}
