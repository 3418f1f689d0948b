/** What Ansible answers where MiniJinja has the same filter, method or test and answers otherwise. */
import { isList } from '../value.ts';

/** Gives nothing where the engine's own answer stands. */
type Answer = (input: unknown, args: Arguments) => unknown;

/** Gives an argument by its name, or by its position. */
export type Arguments = (name: string, position: number) => unknown;

/** The engine hands over the named arguments as a last map. */
export function argumentsOf(given: readonly unknown[]): Arguments {
  const last = given.at(-1);
  const named = isEngineMap(last) ? last : undefined;
  const positional = named ? given.slice(0, -1) : given;
  return (name, position) => named?.get(name) ?? positional[position];
}

export function isEngineMap(value: unknown): value is ReadonlyMap<unknown, unknown> {
  return value instanceof Map;
}

/** Follows a path such as `a.b.0`. */
export function attributeOf(value: unknown, path: string): unknown {
  return path.split('.').reduce((found, step) => {
    if (isEngineMap(found)) return found.get(step);
    return isList(found) ? found[Number(step)] : undefined;
  }, value);
}

function ofText(answer: (text: string, args: Arguments) => unknown): Answer {
  return (input, args) => (typeof input === 'string' ? answer(input, args) : undefined);
}

function capitalize(word: string): string {
  const [first = '', ...rest] = word;
  return first.toUpperCase() + rest.join('').toLowerCase();
}

const isLower = (text: string): boolean => /\p{Ll}/u.test(text) && !/\p{Lu}/u.test(text);
const isUpper = (text: string): boolean => /\p{Lu}/u.test(text) && !/\p{Ll}/u.test(text);
const notIfEmpty = ofText((text) => (text === '' ? false : undefined));

/** MiniJinja drops the last line's end, which joins that line to the next. */
const indent = ofText((text, args) => {
  const width = args('width', 0);
  if (typeof width !== 'number' || width > 1000 || !text.endsWith('\n')) return undefined;
  const [first, blank] = [args('first', 1), args('blank', 2)];
  const lines = text.split('\n').map((line, at) => {
    const isIndented = at === 0 ? first : line !== '' || blank;
    return isIndented ? ' '.repeat(width) + line : line;
  });
  return lines.join('\n');
});

/** Python rounds the exact value, and a half to the even digit. */
function round(value: unknown, args: Arguments): unknown {
  const places = args('precision', 0) ?? 0;
  if (typeof value !== 'number' || Number.isInteger(value)) return undefined;
  if (typeof places !== 'number' || places < 0 || places > 20) return undefined;
  const isHalf = Math.abs((value * 2 ** (places + 1)) % 2) === 1;
  const cut = value.toFixed(places + 1).slice(0, -1);
  return Number(isHalf && /[02468]\.?$/.test(cut) ? cut : value.toFixed(places));
}

/** Text is compared without its case. NaN where Python would refuse. */
function compare(a: unknown, b: unknown, withCase = false): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (typeof a !== 'string' || typeof b !== 'string') return Number.NaN;
  const [left, right] = withCase ? [a, b] : [a.toLowerCase(), b.toLowerCase()];
  return Number(left > right) - Number(left < right);
}

/** MiniJinja takes `a,b` for one attribute, and turns equal items round under `reverse`. */
function sort(items: unknown, args: Arguments): unknown {
  if (!isList(items)) return undefined;
  const attribute = args('attribute', 2);
  const paths = typeof attribute === 'string' ? attribute.split(',') : [undefined];
  const direction = args('reverse', 0) ? -1 : 1;
  let isKnown = true;
  const sorted = items.toSorted((a, b) => {
    for (const path of paths) {
      const [left, right] = path ? [attributeOf(a, path), attributeOf(b, path)] : [a, b];
      const order = compare(left, right, Boolean(args('case_sensitive', 1)));
      isKnown &&= !Number.isNaN(order);
      if (order) return order * direction;
    }
    return 0;
  });
  return isKnown ? sorted : undefined;
}

function extreme(direction: number): Answer {
  return (items) =>
    isList(items) && items.length > 0 && items.every((item) => typeof item === 'string')
      ? items.reduce((best, item) => (compare(item, best) * direction > 0 ? item : best))
      : undefined;
}

/** What walks a map is given that map in the order that is wanted. */
function walk(part: 'entries' | 'keys' | 'values'): Answer {
  return (map) => (isEngineMap(map) ? [...map[part]()] : undefined);
}

export const WALKING_ANSWERS: ReadonlyMap<string, Answer> = new Map([
  ['|items', walk('entries')],
  ['.items', walk('entries')],
  ['.keys', walk('keys')],
  ['.values', walk('values')],
]);

/** `|name` is a filter, and `.name` a method. */
export const ANSWERS: ReadonlyMap<string, Answer> = new Map([
  ...WALKING_ANSWERS,
  ['|indent', indent],
  ['|max', extreme(1)],
  ['|min', extreme(-1)],
  ['|round', round],
  ['|sort', sort],
  ['|title', ofText((text) => text.replaceAll(/[^-\s({[<]+/g, capitalize))],
  ['.title', ofText((text) => text.replaceAll(/\p{L}+/gu, capitalize))],
  ['.islower', ofText(isLower)],
  ['.isupper', ofText(isUpper)],
  ['.isalnum', notIfEmpty],
  ['.isalpha', notIfEmpty],
  ['.isdigit', notIfEmpty],
  ['.isnumeric', notIfEmpty],
  ['.isspace', notIfEmpty],
]);

/** These replace the engine's own, so that `map('bool')` and `select('lower')` get them too. */
export const FILTERS: Readonly<Record<string, (value: unknown) => unknown>> = {
  bool: (value) =>
    typeof value === 'string' ? /^(?:yes|on|1|true)$/i.test(value) : value === true || value === 1,
};

const hasItems = (value: unknown): boolean =>
  typeof value === 'string' || isList(value) || isEngineMap(value);

export const TESTS: Readonly<Record<string, (value: unknown) => boolean>> = {
  iterable: hasItems,
  sequence: hasItems,
  lower: (value) => typeof value === 'string' && isLower(value),
  upper: (value) => typeof value === 'string' && isUpper(value),
};
