import { hostOf, parseAddress } from '../shared/addresses.ts';
import type { Service, ServiceState } from './health.ts';
import type { Transaction } from './platform.ts';

/** One row of a table that a device printed, by the names of its columns. */
export type Row = Readonly<Record<string, string | undefined>>;

/** A question about one kind of service. Its rows have the fields of `ServiceState`, as printed. */
export interface HealthCheck {
  readonly kind: Service['kind'];
  /**
   * What a configuration says if the question is worth asking; the account then need not be allowed
   * to. A check without this is always made, and must be allowed.
   */
  readonly when?: RegExp;
}

/** The vendors' words for working. A router that stands by in a first-hop group does its job. */
const UP: Record<Service['kind'], RegExp> = {
  link: /^up$/i,
  bgp: /^established/i,
  ospf: /^full/i,
  ospfv3: /^full/i,
  isis: /^up$/i,
  bfd: /^up$/i,
  member: /^(?:P|activePorts|Collecting distributing)$/,
  mlag: /^(?:up|1|enabled|peer-ok|connected)$/i,
  fhrp: /^(?:active|standby|listen|master|backup)$/i,
};

/** Shut down, by someone or by a limit. */
const STAYS_DOWN = /admin|shut|disabled|maxpath|pfx/i;

/** The checks that one session makes, which keeps a look at a plain device cheap. */
export class Survey<Check extends HealthCheck> {
  readonly #checks: readonly Check[];
  /** It only grows, since an undo can bring back what a later reading lacked. */
  #mentioned: Set<Check> | undefined;

  constructor(checks: readonly Check[]) {
    this.#checks = checks;
  }

  noteConfiguration(text: string): void {
    this.#mentioned ??= new Set();
    this.#note(text);
  }

  /** The same transaction, whose commands count as configuration from then on. */
  watching(transaction: Transaction): Transaction {
    return {
      apply: (edit, options) => {
        this.#note(edit.commands.join('\n'));
        return transaction.apply(edit, options);
      },
      confirm: () => transaction.confirm(),
      abort: () => transaction.abort(),
      release: () => transaction.release(),
      timerName: () => transaction.timerName?.(),
    };
  }

  #note(text: string): void {
    for (const check of this.#checks) {
      if (check.when?.test(text) ?? true) this.#mentioned?.add(check);
    }
  }

  /** Makes every check until a configuration has been read. */
  async look(ask: (check: Check) => Promise<readonly Row[]>): Promise<ServiceState[]> {
    const found = new Map<string, ServiceState>();
    for (const check of this.#checks) {
      if (this.#mentioned && !this.#mentioned.has(check)) continue;
      for (const row of await ask(check)) {
        const service = stateOf(check.kind, row);
        const key = [service.kind, service.name, service.interface, service.vrf].join(' ');
        found.set(key, merged(found.get(key), service));
      }
    }
    return [...found.values()];
  }
}

export function isServiceRow({ name, state }: Row): boolean {
  return name !== undefined && state !== undefined;
}

function stateOf(kind: Service['kind'], row: Row): ServiceState {
  const { name = '', state = '', vrf, prefixes } = row;
  const idle = STAYS_DOWN.test(state) ? 'down' : 'coming';
  return {
    kind,
    name: parseAddress(name) ? name.replace(/^[^%]+/, hostOf) : name,
    interface: kind === 'link' ? name : row['interface'] || undefined,
    vrf: vrf === 'default' ? undefined : vrf,
    state: UP[kind].test(state) ? 'up' : idle,
    prefixes: prefixes === undefined ? undefined : Number(prefixes),
  };
}

/** A session has a row for each family, and an adjacency one for each level. */
function merged(first: ServiceState | undefined, next: ServiceState): ServiceState {
  if (!first) return next;
  return {
    ...(next.state === 'up' ? next : first),
    prefixes: next.prefixes === undefined ? first.prefixes : (first.prefixes ?? 0) + next.prefixes,
  };
}
