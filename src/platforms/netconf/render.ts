import { closest } from 'fastest-levenshtein';
import type { DeviceProblem, Topics, YangValue } from '../../intent/inventory.ts';
import { isPlaceholder } from '../../shared/placeholder.ts';
import { NETCONF_NAMESPACE } from '../../transport/netconf/xml.ts';
import { type Element, element } from './document.ts';
import { joinKeys, type Model, type Site } from './model.ts';
import { INCIDENTAL, INTERFACE } from './ownership.ts';
import { topicData, typeByName } from './topics.ts';
import { canonicalValue } from './yang/values.ts';

/** The prefix of a type that was guessed from the interface's name, and yields to the device's. */
export const INFERRED = 'inferred';

type Path = readonly (string | number)[];

/** A value, and its place in the user's file; none if it comes from a topic. */
interface Declared {
  readonly value: YangValue;
  readonly at: Path | undefined;
}

export interface Rendering {
  readonly config: Element;
  readonly problems: readonly DeviceProblem[];
  readonly origins: ReadonlyMap<Element, Path>;
}

const NAME = /^(?:[A-Za-z_][\w.-]*:)?[A-Za-z_][\w.-]*$/;
const NOT_IN_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** The topics and `yang:`, merged into one configuration. */
export function render(model: Model, topics: Topics): Rendering {
  const renderer = new Renderer(model);
  const config = element('config', NETCONF_NAMESPACE);
  renderer.fill(config, model.root, [
    { value: topicData(topics), at: undefined },
    { value: topics.yang ?? {}, at: ['yang'] },
  ]);
  return { config, problems: renderer.problems, origins: renderer.origins };
}

export function isObject(value: YangValue): value is Record<string, YangValue> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isEmptyLeaf(value: YangValue): boolean {
  return value === null || (Array.isArray(value) && value.length === 1 && value[0] === null);
}

/** A value with a secret inside it, such as a URL, is written as the list of its parts. */
function joined(value: YangValue): YangValue {
  if (!Array.isArray(value) || !value.every((part) => typeof part === 'string')) return value;
  return value.some(isPlaceholder) ? value.join('') : value;
}

function itemsOf({ value, at }: Declared): Declared[] {
  if (!Array.isArray(value)) return [{ value, at }];
  return value.map((item, index) => ({ value: item, at: at && [...at, index] }));
}

class Renderer {
  readonly problems: DeviceProblem[] = [];
  readonly origins = new Map<Element, Path>();
  readonly #model: Model;

  constructor(model: Model) {
    this.#model = model;
  }

  /** Gives an element the members of all the objects that describe it, keys first. */
  fill(target: Element, site: Site, objects: readonly Declared[]): Element {
    const members = new Map<string, Declared[]>(site.node?.keys?.map((key) => [key, []]));
    for (const { value, at } of objects) {
      if (!isObject(value)) {
        this.#refuse(at, `${site.path} holds named nodes; write it as a map, or as {} if empty`);
        continue;
      }
      for (const [name, member] of Object.entries(value)) {
        const declared = { value: member, at: at && [...at, name] };
        const child = this.#member(site, name, declared.at);
        if (child) members.set(child.name, members.get(child.name)?.concat(declared) ?? [declared]);
      }
    }
    for (const [name, values] of members) this.#add(target, this.#model.child(site, name), values);
    if (site.path === INTERFACE && !members.has('type')) this.#inferType(target);
    return target;
  }

  #member(parent: Site, name: string, at: Path | undefined): Site | undefined {
    if (!NAME.test(name)) return this.#refuse(at, `"${name}" is not a YANG name`);
    const site = this.#model.child(parent, name);
    if (site.module === '') {
      return this.#refuse(at, `"${name}" needs its module, as in ietf-system:system`);
    }
    const isChecked = parent.node?.children && this.#model.isComplete(site.module);
    if (site.node || !isChecked) return site;
    const known = Object.keys(parent.node?.children ?? {});
    const meant = known.find((it) => it.endsWith(`:${name}`)) ?? closest(name, known);
    const hint = known.length > 0 ? `; did you mean "${meant}"?` : '';
    return this.#refuse(at, `${site.module} has no configuration node ${site.path}${hint}`);
  }

  #add(parent: Element, site: Site, values: readonly Declared[]): void {
    const kind = site.node?.kind;
    if (kind === 'container') return this.#addContainer(parent, site, values);
    if (kind === 'leaf') return this.#addLeaf(parent, site, values);
    const items = values.flatMap(itemsOf);
    if (kind === 'list' || kind === 'leaf-list') {
      if (items.length === 0) parent.emptyLists.push(site.name);
      for (const entry of this.#entries(site, items)) {
        if (kind === 'leaf-list') this.#addLeaf(parent, site, entry);
        else parent.children.push(this.fill(this.#model.element(site), site, entry));
      }
      return;
    }
    // Without a schema, the shape of the data is all there is to go by.
    for (const item of items) {
      if (!isObject(item.value)) this.#addLeaf(parent, site, [item]);
      else parent.children.push(this.fill(this.#model.element(site), site, [item]));
    }
  }

  #addContainer(parent: Element, site: Site, values: readonly Declared[]): void {
    const container = this.fill(this.#model.element(site), site, values);
    const { children, emptyLists } = container;
    if (INCIDENTAL.has(site.path) && children.length === 0 && emptyLists.length > 0) {
      parent.emptyLists.push(...emptyLists.map((path) => `${site.name}/${path}`));
    } else {
      parent.children.push(container);
    }
  }

  #addLeaf(parent: Element, site: Site, values: readonly Declared[]): void {
    const texts = values.map((declared) => this.#text(site, declared));
    const at = values.at(-1)?.at;
    const text = texts[0];
    if (texts.some((other) => other !== text)) {
      this.#refuse(at, `${site.path} is declared twice with different values; remove one`);
    }
    if (text === undefined) return;
    const leaf = this.#model.element(site, text);
    parent.children.push(leaf);
    if (at) this.origins.set(leaf, at);
  }

  #text(site: Site, { value: given, at }: Declared): string | undefined {
    const value = joined(given);
    const types = site.node?.types ?? [];
    if (isEmptyLeaf(value) && (!site.node || types.includes('empty'))) return '';
    if (types.length === 1 && types[0] === 'empty') {
      return this.#refuse(at, `${site.path} takes no value; write [null]`);
    }
    if (typeof value !== 'string') return this.#refuse(at, `${site.path} takes a single value`);
    if (NOT_IN_XML.test(value)) {
      return this.#refuse(at, `${site.path} holds a control character, which XML cannot carry`);
    }
    return canonicalValue(value, types, (prefix) => prefix || site.module);
  }

  /** Groups the items that describe one entry. */
  #entries(site: Site, items: readonly Declared[]): Iterable<Declared[]> {
    const entries = new Map<string, Declared[]>();
    for (const item of items) {
      const key = site.node?.kind === 'list' ? this.#keyOf(site, item) : this.#text(site, item);
      if (key === undefined) continue;
      const entry = entries.get(key) ?? [];
      entry.push(item);
      entries.set(key, entry);
    }
    return entries.values();
  }

  #keyOf(site: Site, { value, at }: Declared): string | undefined {
    const members = new Map(isObject(value) ? Object.entries(value) : []);
    const values: string[] = [];
    for (const key of site.node?.keys ?? []) {
      const member = members.get(key) ?? members.get(`${site.module}:${key}`);
      if (member === undefined) {
        return this.#refuse(at, `an entry of ${site.path} needs its key "${key}"`);
      }
      const text = this.#text(this.#model.child(site, key), { value: member, at });
      if (text === undefined) return undefined;
      values.push(text);
    }
    return joinKeys(values);
  }

  #inferType(port: Element): void {
    const text = `${INFERRED}:${typeByName(port.children[0]?.text ?? '')}`;
    const prefixes = new Map([[INFERRED, this.#model.namespaceOf('iana-if-type')]]);
    port.children.splice(1, 0, element('type', port.namespace, { text, prefixes }));
  }

  #refuse(at: Path | undefined, message: string): undefined {
    this.problems.push({ severity: 'error', message, at: { path: at ?? [] } });
    return undefined;
  }
}
