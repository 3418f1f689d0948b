import ipaddr from 'ipaddr.js';
import { EMPTY, isVacant, type Node, type Tree, treeOf } from '../../tree/node.ts';
import { hasRival } from './choices.ts';
import { type Element, linesOf } from './document.ts';
import { joinKeys, type Model, type Site } from './model.ts';
import { ENTRIES, GENERATED, INCIDENTAL, INTERFACE, WHOLE } from './ownership.ts';
import { INFERRED } from './render.ts';

const NETMASK = `${INTERFACE}/ietf-ip:ipv4/address/netmask`;

/** What a node's children are read with. */
interface Context {
  readonly model: Model;
  /** What the device has at the same place, when reading intent. */
  readonly live: Tree | undefined;
  readonly withinWhole: boolean;
  /** The device is in another case of a choice, so no default here is in force (RFC 7950, 7.9.3). */
  readonly isOutranked: boolean;
}

/**
 * A container or a leaf is a node under its name. A list is an implied node under its name, with a
 * child for each entry under its key values. Data without a schema is one node, whose value is XML.
 */
export function parse(model: Model, config: Element, live: Tree | undefined): Tree {
  return childrenOf([config], model.root, { model, live, withinWhole: false, isOutranked: false });
}

function childrenOf(parents: readonly Element[], site: Site, context: Context): Tree {
  const { model } = context;
  const members = new Map<string, { site: Site; elements: Element[] }>();
  const tree = new Map<string, Node>();
  for (const { children, emptyLists } of parents) {
    for (const child of children) {
      const childSite = model.siteOf(site, child);
      if (site.node?.keys?.includes(childSite.name)) continue;
      const member = members.get(childSite.name);
      if (member) member.elements.push(child);
      else members.set(childSite.name, { site: childSite, elements: [child] });
    }
    for (const path of emptyLists) {
      for (const node of emptyList(site, path.split('/'), context)) tree.set(node.key, node);
    }
  }
  const present = [...(context.live?.values() ?? [])];
  for (const [name, member] of members) {
    const isOutranked = member.site.node?.cases && hasRival(model, site, name, present);
    const inner = isOutranked ? { ...context, isOutranked } : context;
    const node = nodeOf(member.elements, member.site, inner);
    tree.set(node.key, node);
  }
  return tree;
}

function nodeOf(elements: readonly Element[], site: Site, outer: Context): Node {
  const whole = WHOLE.has(site.path) || site.node?.kind === 'leaf-list' || undefined;
  const live = outer.live?.get(site.name);
  const context = { ...outer, live: live?.children, withinWhole: outer.withinWhole || !!whole };
  const [first] = elements;
  switch (site.node?.kind) {
    case 'container':
      return containerOf(site, childrenOf(elements, site, context), whole);
    case 'list':
    case 'leaf-list': {
      const children = entriesOf(elements, site, context);
      return { key: site.name, children, kind: 'implied', whole, ordered: site.node.ordered };
    }
    case 'leaf':
      if (first && elements.length === 1 && first.children.length === 0) {
        return leafOf(first, site, outer, live);
      }
  }
  const value = elements
    .flatMap(linesOf)
    .map((line) => line.trimStart())
    .join('');
  // A vendor's additions to a server or an address cannot be judged, so they are left alone.
  const generated = (outer.withinWhole && !site.node) || undefined;
  return { key: site.name, value, children: EMPTY, generated };
}

function containerOf(site: Site, children: Tree, whole: true | undefined): Node {
  const isIncidental = INCIDENTAL.has(site.path);
  const hasContent = (): boolean => [...children.values()].some((child) => !isVacant(child));
  const standsAlone = site.node?.presence && !(isIncidental && hasContent());
  const generated = GENERATED.has(site.path) || (isIncidental && standsAlone) || undefined;
  return { key: site.name, children, kind: standsAlone ? undefined : 'implied', whole, generated };
}

function entriesOf(elements: readonly Element[], site: Site, context: Context): Tree {
  const { model } = context;
  const kind = ENTRIES.has(site.path) ? 'entry' : undefined;
  const keySites = (site.node?.keys ?? []).map((name) => model.child(site, name));
  const entries = new Map<string, Node>();
  for (const entry of elements) {
    const parts = (site.node?.kind === 'list' ? keySites : [site]).map((part) => {
      const leaf = part === site ? entry : entry.children.find(({ name }) => name === part.name);
      const value = leaf ? model.valueOf(part, leaf) : '';
      const isRespelled = part.node?.types?.some((type) => type === 'ip' || type === 'hex');
      return { value, spelling: leaf && isRespelled ? leaf.text : value };
    });
    const own = joinKeys(parts.map(({ value }) => value));
    const spelling = joinKeys(parts.map((part) => part.spelling));
    const text = spelling === own ? undefined : spelling;
    // In a backup, entries whose keys are secrets all look alike.
    const key = entries.has(own) ? `${own} #${entries.size + 1}` : own;
    const live = context.live?.get(key)?.children;
    entries.set(key, {
      key,
      text,
      kind,
      children: childrenOf([entry], site, { ...context, live }),
    });
  }
  return entries;
}

function leafOf(leaf: Element, site: Site, context: Context, live: Node | undefined): Node {
  const { model, isOutranked } = context;
  const length = site.path === NETMASK ? lengthOfMask(leaf.text) : undefined;
  if (length !== undefined) return { key: 'prefix-length', value: `${length}`, children: EMPTY };
  if (live && leaf.prefixes.has(INFERRED)) return live;
  const value = model.valueOf(site, leaf);
  return {
    key: site.name,
    value: value === '' && site.node?.types?.includes('empty') ? undefined : value,
    children: EMPTY,
    // A mandatory leaf comes and goes with its parent, and is only ever changed.
    kind: site.node?.required && 'implied',
    isDefault: (value === site.node?.default && !isOutranked) || undefined,
  };
}

function lengthOfMask(mask: string): number | undefined {
  if (!ipaddr.IPv4.isValidFourPartDecimal(mask)) return undefined;
  return ipaddr.IPv4.parse(mask).prefixLengthFromSubnetMask() ?? undefined;
}

function emptyList(parent: Site, [name, ...deeper]: string[], context: Context): Node[] {
  const site = context.model.child(parent, name ?? '');
  if (!site.node) return [];
  if (deeper.length === 0) {
    return site.node.kind.endsWith('list') ? [nodeOf([], site, context)] : [];
  }
  return [{ key: site.name, kind: 'implied', children: treeOf(emptyList(site, deeper, context)) }];
}
