import { isList, isMap } from '../value.ts';
import { isEngineMap } from './answers.ts';

type Entries = readonly (readonly [unknown, unknown])[];

/** Stands for an order where maps that look alike were written in different ones. */
const UNCLEAR = Symbol('unclear');
type Orders = Map<string, readonly string[] | typeof UNCLEAR>;

/**
 * The engine sorts the keys of every map, and hands out only copies. So the order in which a map was
 * written is found again by its keys and, if that leaves doubt, by its values too.
 */
export class WrittenOrders {
  readonly #values: readonly unknown[];
  readonly #byKeys: Orders = new Map();
  #byContent: Orders | undefined;

  /** `values` hold maps at any depth; `keyOrders` are of maps whose values are not known yet. */
  constructor(values: readonly unknown[], keyOrders: readonly (readonly string[])[]) {
    this.#values = values;
    for (const keys of keyOrders) note(this.#byKeys, nameOfKeys(keys), keys);
    for (const entries of mapsIn(values)) {
      const keys = keysOf(entries);
      note(this.#byKeys, nameOfKeys(keys), keys);
    }
  }

  /** The same map in its written order, or nothing if that is not known. */
  restore(map: ReadonlyMap<unknown, unknown>): ReadonlyMap<unknown, unknown> | undefined {
    if (map.size < 2) return map;
    let order = this.#byKeys.get(nameOfKeys(keysOf([...map])));
    if (order === UNCLEAR) order = (this.#byContent ??= this.#readContent()).get(nameOf(map));
    if (order === undefined || order === UNCLEAR) return undefined;
    const keys = new Map(Array.from(map.keys(), (key) => [String(key), key]));
    return new Map(order.map((name) => [keys.get(name), map.get(keys.get(name))]));
  }

  #readContent(): Orders {
    const orders: Orders = new Map();
    for (const entries of mapsIn(this.#values)) {
      note(orders, nameOf(new Map(entries)), keysOf(entries));
    }
    return orders;
  }
}

function note(orders: Orders, name: string, keys: readonly string[]): void {
  const earlier = orders.get(name) ?? keys;
  const agree = earlier !== UNCLEAR && earlier.every((key, at) => key === keys[at]);
  orders.set(name, agree ? keys : UNCLEAR);
}

function entriesOf(value: unknown): Entries | undefined {
  if (isEngineMap(value)) return [...value];
  return isMap(value) ? Object.entries(value) : undefined;
}

function keysOf(entries: Entries): string[] {
  return entries.map(([key]) => String(key));
}

function* mapsIn(values: readonly unknown[]): Generator<Entries> {
  for (const value of values) {
    const entries = entriesOf(value);
    if (entries) yield entries;
    if (entries) yield* mapsIn(entries.map(([, child]) => child));
    else if (isList(value)) yield* mapsIn(value);
  }
}

function nameOfKeys(keys: readonly string[]): string {
  return JSON.stringify([...new Set(keys)].toSorted());
}

/** The same for values that differ only in the order of their keys. */
function nameOf(value: unknown): string {
  if (isList(value)) return `[${value.map(nameOf).join()}]`;
  const parts = entriesOf(value)?.map(([key, child]) => `${String(key)}:${nameOf(child)}`);
  if (parts) return `{${parts.toSorted().join()}}`;
  return typeof value === 'bigint' ? String(value) : JSON.stringify(value ?? null);
}
