import { isDeepStrictEqual } from 'node:util';
import type { Spot } from '../source.ts';
import { isList } from '../value.ts';
import { ANSWERS, argumentsOf, attributeOf, isEngineMap, WALKING_ANSWERS } from './answers.ts';
import type { Arguments } from './answers.ts';
import type { WrittenOrders } from './order.ts';

/** The names by which a rewritten template calls `see`, `instead` and `missing`. */
export const SEE = '__see';
export const INSTEAD = '__instead';
export const MISSING = '__missing';

export type Use =
  | 'print'
  /** It becomes part of a text; with `texts`, its items do. */
  | 'text'
  | 'texts'
  /** It is written as JSON, or the like. */
  | 'dump'
  /** Its items are sorted or chosen by an attribute. */
  | 'attribute'
  /** If it is a map, its keys are gone through. */
  | 'walk'
  /** It is kept for a later site, whose partner this one is. */
  | 'keep'
  /** It is the right side of `<` or the like, and the partner saw the left. */
  | 'order'
  /** It is the engine's answer to the call `name`, and the partner saw the input. */
  | 'answer'
  /** It is all that a variable holds. */
  | 'value';

export interface Purpose {
  readonly use: Use;
  /** How the template names the value, if it only looks it up. */
  readonly subject?: string;
  readonly partner?: number;
  readonly name?: string;
}

/** A place in a template at which a value is shown to netkeel. */
export interface Site extends Purpose {
  readonly at: () => Spot;
}

/** Follows one rendering: mends what the engine gets wrong, and notes where Ansible would differ. */
export class Watch {
  /** Where an undefined value was used as if it were empty. */
  readonly undefinedAt = new Set<Site>();
  /** Where a map is walked that was not written in sorted order. */
  readonly unsortedAt = new Set<Site>();
  readonly warnings = new Map<Site, string>();
  /** What a `value` site saw. */
  whole: { readonly value: unknown; readonly isLookup: boolean } | undefined;

  readonly #orders: () => WrittenOrders;
  readonly #isWritten: (site: Site) => boolean;
  readonly #kept = new Map<number | undefined, { value: unknown; args: Arguments }>();
  #replacement: unknown;

  /** `isWritten` says whether a site walks a map in its written order. */
  constructor(orders: () => WrittenOrders, isWritten: (site: Site) => boolean) {
    this.#orders = orders;
    this.#isWritten = isWritten;
  }

  see(id: number, site: Site, value: unknown, given: readonly unknown[]): void {
    this.#replacement = undefined;
    if (site.use === 'keep') this.#kept.set(id, { value, args: argumentsOf(given) });
    else if (site.use === 'answer') this.#replacement = this.#answer(site, value);
    else if (site.use === 'walk') {
      if (isEngineMap(value)) this.#replacement = [...this.#inOrder(site, value).keys()];
    } else if (site.use === 'value') {
      this.whole = { value: this.#asWritten(value), isLookup: /^\w+$/.test(site.subject ?? '') };
    } else {
      const warning = warningFor(site.use, value, given, this.#kept.get(site.partner)?.value);
      if (warning) this.warnings.set(site, warning);
    }
  }

  /** What takes the place of the value last seen: a list of one, or of none. */
  instead(): unknown[] {
    return this.#replacement === undefined ? [] : [this.#replacement];
  }

  missing(id: number, site: Site): void {
    this.#kept.delete(id);
    if (site.subject !== undefined) this.undefinedAt.add(site);
  }

  #answer(site: Site, engines: unknown): unknown {
    const { name = '', partner } = site;
    const kept = this.#kept.get(partner);
    if (kept === undefined) return undefined;
    const { value, args } = kept;
    const isWalk = WALKING_ANSWERS.has(name) && isEngineMap(value);
    const ansibles = ANSWERS.get(name)?.(isWalk ? this.#inOrder(site, value) : value, args);
    return isDeepStrictEqual(ansibles, engines) ? undefined : ansibles;
  }

  #inOrder(site: Site, sorted: ReadonlyMap<unknown, unknown>): ReadonlyMap<unknown, unknown> {
    const written = this.#orders().restore(sorted);
    if (written === undefined) {
      if (this.#isWritten(site)) this.warnings.set(site, UNKNOWN_ORDER);
      return sorted;
    }
    if (isDeepStrictEqual([...written.keys()], [...sorted.keys()])) return sorted;
    this.unsortedAt.add(site);
    return this.#isWritten(site) ? written : sorted;
  }

  #asWritten(value: unknown): unknown {
    if (isList(value)) return value.map((item) => this.#asWritten(item));
    if (!isEngineMap(value)) return value ?? null;
    const entries = [...(this.#orders().restore(value) ?? value)];
    return new Map(entries.map(([key, child]) => [key, this.#asWritten(child)]));
  }
}

const UNKNOWN_ORDER =
  'the written order of this map is not known, so its keys are sorted; use a list, or | dictsort';

/** Where released inventories may rely on the engine's result, that stays, and is warned of. */
function warningFor(
  use: Use,
  value: unknown,
  given: readonly unknown[],
  left: unknown,
): string | undefined {
  if (use === 'print') return value === undefined ? undefined : textWarning(value);
  if (use === 'text') return textWarning(value);
  if (use === 'texts' && isList(value)) {
    if (value.includes(undefined)) {
      return 'an item of this list is undefined or none; leave it out with | select';
    }
    return value.map(textWarning).find(Boolean);
  }
  if (use === 'dump' && typeof value === 'object') {
    return 'this is laid out otherwise than in Ansible; write the text with a loop or | join';
  }
  if (use === 'order' && [typeof left, typeof value].toSorted().join() === 'number,string') {
    return 'text is compared with a number, and always counts as the greater; add | int';
  }
  return use === 'attribute' && isList(value)
    ? attributeWarning(value, argumentsOf(given))
    : undefined;
}

function textWarning(value: unknown): string | undefined {
  if (typeof value === 'boolean') {
    return 'a truth value prints as true or false, and in Ansible as True or False; choose with | lower or | capitalize';
  }
  if (value === undefined) {
    return 'none becomes the text "none", and in Ansible "None"; test for it first';
  }
  if (typeof value === 'number' && !Number.isFinite(value)) return 'this divides by zero';
  const isPlain = isList(value)
    ? value.every((item) => typeof item === 'number')
    : !isEngineMap(value);
  return isPlain
    ? undefined
    : 'a whole list or map prints otherwise than in Ansible; use a loop or | join';
}

function attributeWarning(items: readonly unknown[], args: Arguments): string | undefined {
  const [attribute, test] = [args('attribute', 0), args('test', 1)];
  if (typeof attribute !== 'string' || items.length === 0) return undefined;
  if (
    test === 'defined' ||
    test === 'undefined' ||
    (args('default', 2) !== undefined && test === undefined)
  ) {
    return undefined;
  }
  const missing = attribute
    .split(',')
    .find((path) => items.every((item) => attributeOf(item, path) === undefined));
  return (
    missing &&
    `no item has "${missing}", which Ansible refuses; mend the name, or select by "defined" first`
  );
}
