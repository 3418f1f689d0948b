import { NETCONF_NAMESPACE } from '../../transport/netconf/xml.ts';
import { type Element } from './document.ts';

const OPERATION = 'nc:operation';
const INSERT = 'yang:insert';
const PREDICATE = /\[(?:[\w.-]+:)?([\w.-]+)=(?:'([^']*)'|"([^"]*)")\]/g;

type Leaf = Pick<Element, 'name' | 'text'>;

/** For a device that refuses `insert`: the edit without it. */
export function withoutInserts(edit: Element): Element {
  const attributes = new Map([...edit.attributes].filter(([name]) => !name.startsWith('yang:')));
  return { ...edit, attributes, children: edit.children.map(withoutInserts) };
}

/**
 * For a device that did not follow `insert`, the two edits that give the order asked for: one deletes the
 * entries from the first that is out of place, the other appends them. None if all is in order.
 */
export function reorderings(edit: Element, stored: Element): Element[] {
  const deleted = (entry: Element): Element => ({
    ...entry,
    attributes: new Map([[OPERATION, 'delete']]),
    prefixes: new Map([...entry.prefixes, ['nc', NETCONF_NAMESPACE]]),
  });
  return [rewrite(edit, stored, deleted), rewrite(edit, stored, (entry) => entry)].flatMap(
    (it) => it ?? [],
  );
}

function rewrite(
  edit: Element,
  stored: Element,
  spell: (entry: Element) => Element,
): Element | undefined {
  const deeper = edit.children.filter(holdsInserts).flatMap((child) => {
    const counterpart = find(stored.children, child, identityOf(child));
    return (counterpart && rewrite(child, counterpart, spell)) ?? [];
  });
  const misplaced = misplacedIn(edit, stored).map(spell);
  if (deeper.length + misplaced.length === 0) return undefined;
  const leaves = edit.children.filter((it) => it.children.length === 0 && it.attributes.size === 0);
  const keys = leaves.filter(
    (it) => it.text !== '' && !misplaced.some(({ name }) => name === it.name),
  );
  return { ...edit, attributes: new Map(), children: [...keys, ...deeper, ...misplaced] };
}

function holdsInserts(parent: Element): boolean {
  return parent.children.some((child) => child.attributes.has(INSERT) || holdsInserts(child));
}

function misplacedIn(edit: Element, stored: Element): Element[] {
  const inserts = edit.children.filter((child) => child.attributes.has(INSERT));
  return [...new Set(inserts.map(({ name }) => name))].flatMap((list) => {
    const present = stored.children.filter(({ name }) => name === list);
    const order = [...present];
    for (const insert of inserts.filter(({ name }) => name === list)) {
      const entry = find(present, insert, identityOf(insert));
      if (!entry) continue;
      order.splice(order.indexOf(entry), 1);
      const leader =
        insert.attributes.get(INSERT) === 'after' && find(present, insert, leaderOf(insert));
      order.splice(leader ? order.indexOf(leader) + 1 : 0, 0, entry);
    }
    const first = order.findIndex((entry, index) => entry !== present[index]);
    return first < 0 ? [] : order.slice(first);
  });
}

function identityOf(entry: Element): readonly Element[] {
  return entry.children.length > 0 ? entry.children : [entry];
}

function leaderOf({ name, attributes }: Element): Leaf[] {
  const text = attributes.get('yang:value');
  if (text !== undefined) return [{ name, text }];
  const predicates = [...(attributes.get('yang:key') ?? '').matchAll(PREDICATE)];
  return predicates.map(([, key = '', single, double]) => ({
    name: key,
    text: single ?? double ?? '',
  }));
}

/** An edit names the keys first, so its leading leaves tell an entry without a schema. */
function find(
  siblings: readonly Element[],
  like: Element,
  leaves: readonly Leaf[],
): Element | undefined {
  let found = siblings.filter((it) => it.name === like.name && it.namespace === like.namespace);
  for (const { name, text } of leaves) {
    if (found.length <= 1) break;
    found = found.filter((entry) =>
      identityOf(entry).some((leaf) => leaf.name === name && isValue(leaf, text)),
    );
  }
  return found[0];
}

/** The device chooses its own prefixes. */
function isValue(leaf: Element, text: string): boolean {
  return leaf.prefixes.size > 0
    ? leaf.text.split(':').at(-1) === text.split(':').at(-1)
    : leaf.text === text;
}
