import type { Device } from '../../intent/inventory.ts';

export interface Caps {
  /** The most connections to devices that are open at once. Without it there is no limit. */
  readonly maxConnections?: number | undefined;
  /** The same for those through any one jump host. */
  readonly maxJumpConnections?: number | undefined;
}

/** The room for one connection, from before it is opened until it is closed. */
export interface Slot {
  readonly release: () => void;
  /** Set on a login that is kept for later: closes it, when another needs the room. */
  evict?: () => Promise<void>;
}

type Destination = Pick<Device, 'name' | 'via'>;

/** One device's connections by one way. It takes up `open` slots, or `reserved` if that is more. */
interface Share {
  readonly name: string;
  /** The caps that it counts towards: `ALL`, and its jump host. */
  readonly scopes: readonly string[];
  open: number;
  reserved: number;
}

interface Request {
  readonly field: 'open' | 'reserved';
  readonly counts: ReadonlyMap<Share, number>;
  readonly grant: (evictions: Promise<unknown>) => void;
}

const ALL = '';

/**
 * Keeps the number of open connections within hard caps. A change reserves all that it needs in one
 * go, and a login that is not in use gives way, so nothing that holds a slot waits for another.
 */
export class ConnectionCaps {
  readonly #caps: Caps;
  readonly #shares = new Map<string, Share>();
  readonly #taken = new Map<string, number>();
  readonly #slots = new Map<Slot, Share>();
  readonly #users = new Map<string, number>();
  readonly #waiting = { reserved: new Set<Request>(), open: new Set<Request>() };
  readonly #evictions = new Set<Promise<void>>();
  #isClosed = false;

  constructor(caps: Caps) {
    this.#caps = caps;
  }

  /**
   * Runs `work` once there is room for a connection to each of these; name a device twice for two.
   * What is too large for a cap runs alone.
   */
  async reserve<Result>(
    devices: readonly Destination[],
    work: () => Promise<Result>,
  ): Promise<Result> {
    const shares = devices.map((device) => this.#shareOf(device));
    await this.#request('reserved', shares, false);
    try {
      return await work();
    } finally {
      for (const share of shares) this.#count(share, 'reserved', -1);
      this.#serve();
    }
  }

  /** An urgent login takes a reserved, free or idle slot, and else goes over the cap. */
  async take(device: Destination, isUrgent: boolean): Promise<Slot> {
    const share = this.#shareOf(device);
    if (share.open < share.reserved) this.#count(share, 'open', 1);
    else await this.#request('open', [share], isUrgent);
    const slot: Slot = {
      release: () => {
        if (this.#free(slot)) this.#serve();
      },
    };
    this.#slots.set(slot, share);
    return slot;
  }

  /** Meanwhile the login that is kept for the device does not give way. */
  async using<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    add(this.#users, name, 1);
    try {
      return await work();
    } finally {
      add(this.#users, name, -1);
      this.#serve();
    }
  }

  /** Ends every wait at once. */
  close(): void {
    this.#isClosed = true;
    this.#serve();
  }

  #shareOf({ name, via }: Destination): Share {
    const scopes = via ? [ALL, `${via.host.toLowerCase()} ${via.port}`] : [ALL];
    const key = [name, ...scopes].join(' ');
    const share = this.#shares.get(key) ?? { name, scopes, open: 0, reserved: 0 };
    this.#shares.set(key, share);
    return share;
  }

  #request(field: Request['field'], shares: Share[], isUrgent: boolean): Promise<unknown> {
    const counts = new Map<Share, number>();
    for (const share of shares) add(counts, share, 1);
    return new Promise((grant) => {
      const request = { field, counts, grant };
      if (isUrgent) {
        this.#makeRoom(request);
        this.#grant(request);
      } else {
        this.#waiting[field].add(request);
        this.#serve();
      }
    });
  }

  /** Changes go before checks. A full jump host holds up only those who need it. */
  #serve(): void {
    const full = new Set<string>();
    for (const queue of [this.#waiting.reserved, this.#waiting.open]) {
      for (const request of queue) {
        const scopes = [...request.counts.keys()].flatMap((share) => share.scopes);
        if (scopes.some((scope) => full.has(scope))) continue;
        const lacking = this.#isClosed ? undefined : this.#makeRoom(request);
        if (lacking === ALL) return;
        if (lacking === undefined) this.#grant(request);
        else full.add(lacking);
      }
    }
  }

  #grant(request: Request): void {
    this.#waiting[request.field].delete(request);
    for (const [share, count] of request.counts) this.#count(share, request.field, count);
    // The room may be that of a connection which is still saying goodbye.
    request.grant(Promise.all(this.#evictions));
  }

  /** Closes idle logins until the request fits. Returns a scope in which it still does not. */
  #makeRoom({ field, counts }: Request): string | undefined {
    const wanted = new Map<string, number>();
    const held = new Map<string, number>();
    for (const [share, count] of counts) {
      for (const scope of share.scopes) {
        add(wanted, scope, sizeOf({ ...share, [field]: share[field] + count }));
        add(held, scope, sizeOf(share));
      }
    }
    // Jump hosts come first, since room that is made there counts for all too.
    for (const [scope, size] of [...wanted].toReversed()) {
      const cap = scope === ALL ? this.#caps.maxConnections : this.#caps.maxJumpConnections;
      const leftToOthers = Math.max((cap ?? Infinity) - size, 0) + (held.get(scope) ?? 0);
      while ((this.#taken.get(scope) ?? 0) > leftToOthers) {
        if (!this.#evict((share) => share.scopes.includes(scope) && !counts.has(share))) {
          return scope;
        }
      }
    }
    return undefined;
  }

  /** The newest goes: sweeps come round in order, and would otherwise find no login still open. */
  #evict(helps: (share: Share) => boolean): boolean {
    const [slot] =
      [...this.#slots].findLast(
        ([{ evict }, share]) =>
          evict && share.reserved === 0 && !this.#users.has(share.name) && helps(share),
      ) ?? [];
    if (!slot?.evict) return false;
    this.#free(slot);
    const closed = slot.evict().finally(() => this.#evictions.delete(closed));
    this.#evictions.add(closed);
    return true;
  }

  #free(slot: Slot): boolean {
    const share = this.#slots.get(slot);
    if (share) this.#count(share, 'open', -1);
    return this.#slots.delete(slot);
  }

  #count(share: Share, field: Request['field'], count: number): void {
    const before = sizeOf(share);
    share[field] += count;
    for (const scope of share.scopes) add(this.#taken, scope, sizeOf(share) - before);
  }
}

function sizeOf({ open, reserved }: Share): number {
  return Math.max(open, reserved);
}

function add<Key>(counts: Map<Key, number>, key: Key, more: number): void {
  const count = (counts.get(key) ?? 0) + more;
  if (count === 0) counts.delete(key);
  else counts.set(key, count);
}
