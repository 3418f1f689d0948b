import type { Device } from '../../intent/inventory.ts';
import { secretNamesIn } from '../../shared/placeholder.ts';
import type { Secrets } from '../../shared/secrets.ts';

const LOOK_EVERY = 2000;

type Values = ReadonlyMap<string, string | undefined>;

/** Watches the secrets of logins that were refused. It tells that one has changed, and no more. */
export class RefusedLogins {
  readonly #secrets: Secrets;
  readonly #onNewSecret: (device: string) => void;
  readonly #refused = new Map<string, Values>();
  #timer: NodeJS.Timeout | undefined;

  constructor(secrets: Secrets, onNewSecret: (device: string) => void) {
    this.#secrets = secrets;
    this.#onNewSecret = onNewSecret;
  }

  /** Call it before a login, and what it returns if that is refused. */
  attempt({ name, login, via }: Device): () => void {
    const values = this.#read(secretNamesIn(JSON.stringify([login, via])));
    this.#refused.delete(name);
    return () => {
      this.#refused.set(name, values);
      this.#timer ??= setInterval(() => this.#look(), LOOK_EVERY).unref();
    };
  }

  close(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #look(): void {
    const now = this.#read([...this.#refused.values()].flatMap((tried) => [...tried.keys()]));
    for (const [device, tried] of this.#refused) {
      if ([...tried].every(([name, value]) => (now.get(name) ?? value) === value)) continue;
      this.#refused.delete(device);
      this.#onNewSecret(device);
    }
    if (this.#refused.size === 0) this.close();
  }

  #read(names: readonly string[]): Values {
    return new Map([...new Set(names)].map((name) => [name, this.#find(name)]));
  }

  #find(name: string): string | undefined {
    try {
      return this.#secrets.find(name);
    } catch {
      // A secret that cannot be read is no new one, and the next login reports it.
      return undefined;
    }
  }
}
