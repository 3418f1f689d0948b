import { type Element, element } from './document.ts';
import { own, type Schema, type SchemaNode, splitName } from './yang/schema.ts';
import { canonicalValue } from './yang/values.ts';

/** A node of the schema, and where it stands. */
export interface Site {
  /** As in RFC 7951: with its module, where that is not the parent's. */
  readonly name: string;
  readonly module: string;
  /** The names from the root, joined by `/`. */
  readonly path: string;
  /** None where the schema does not know it. */
  readonly node: SchemaNode | undefined;
}

/** How modules customarily name their namespaces: `[start of the name, what replaces it]`. */
const CUSTOMS = [
  ['ietf-', 'urn:ietf:params:xml:ns:yang:ietf-'],
  ['iana-', 'urn:ietf:params:xml:ns:yang:iana-'],
  ['openconfig-', 'http://openconfig.net/yang/'],
  ['Cisco-IOS-', 'http://cisco.com/ns/yang/Cisco-IOS-'],
  ['', 'urn:unknown-module:'],
] as const;

/** A quoted literal, or a module before a name. */
const QUALIFIER = /'[^']*'|"[^"]*"|(?<![\w.-])(\{[^{}]*\}|[A-Za-z_][\w.-]*):(?=[A-Za-z_])/g;

/** Carries names and values between XML and a schema. A module of unknown name is `{NAMESPACE}`. */
export class Model {
  readonly root: Site;
  readonly #schema: Schema;
  readonly #secrets: ReadonlySet<string>;
  readonly #modules: ReadonlyMap<string, string>;
  readonly #namespaces: ReadonlyMap<string, string>;
  /** By parent and reference. Only what the schema knows is kept, so no device can make it grow. */
  readonly #sites = new WeakMap<Site, Map<string, Site>>();

  constructor(schema: Schema) {
    this.root = {
      name: '',
      module: '',
      path: '',
      node: { kind: 'container', children: schema.nodes },
    };
    this.#schema = schema;
    this.#secrets = new Set(schema.secrets);
    this.#modules = new Map(Object.entries(schema.namespaces).map(([name, uri]) => [uri, name]));
    this.#namespaces = new Map(Object.entries(schema.namespaces));
  }

  /** Whether a node of this module that the schema lacks cannot exist. */
  isComplete(module: string): boolean {
    return own(this.#schema.complete, module) !== undefined;
  }

  /** Whether its module calls the leaf a secret. Takes the bare names from the top down. */
  isSecret(names: readonly string[]): boolean {
    return this.#secrets.size > 0 && this.#secrets.has(names.join('/'));
  }

  moduleOf(namespace: string): string {
    const known = this.#modules.get(namespace);
    if (known !== undefined) return known;
    const [start, uri] = CUSTOMS.find(([, it]) => namespace.startsWith(it)) ?? [];
    const module = start + namespace.slice(uri?.length);
    const fits = uri && /^[\w.-]+$/.test(module) && this.namespaceOf(module) === namespace;
    return fits ? module : `{${namespace}}`;
  }

  namespaceOf(module: string): string {
    const known = this.#namespaces.get(module);
    if (known !== undefined) return known;
    if (module.startsWith('{')) return module.slice(1, -1);
    const [start, uri] = CUSTOMS.find(([it]) => module.startsWith(it)) ?? ['', ''];
    return uri + module.slice(start.length);
  }

  child(parent: Site, reference: string): Site {
    const siblings = this.#sites.get(parent);
    const known = siblings?.get(reference);
    if (known) return known;
    const [module = parent.module, local] = splitName(reference);
    const name = module === parent.module ? local : reference;
    const path = parent.path === '' ? name : `${parent.path}/${name}`;
    const site = { name, module, path, node: own(parent.node?.children ?? {}, name) };
    if (site.node) {
      this.#sites.set(parent, (siblings ?? new Map<string, Site>()).set(reference, site));
    }
    return site;
  }

  siteOf(parent: Site, child: Element): Site {
    const module = this.moduleOf(child.namespace);
    return this.child(parent, module === parent.module ? child.name : `${module}:${child.name}`);
  }

  valueOf(site: Site, leaf: Element): string {
    return canonicalValue(leaf.text, site.node?.types ?? [], (prefix) => {
      const namespace = prefix === '' ? leaf.namespace : leaf.prefixes.get(prefix);
      // Some devices name the module and declare no prefix.
      return namespace === undefined ? prefix : this.moduleOf(namespace);
    });
  }

  /** The element for a node; `value` is canonical. */
  element(site: Site, value = ''): Element {
    const prefixes = new Map<string, string>();
    const text = this.spellValue(site, value, prefixes);
    return element(splitName(site.name)[1], this.namespaceOf(site.module), { text, prefixes });
  }

  /** A canonical value as XML has it. The prefixes that it needs are added to `prefixes`. */
  spellValue(site: Site, value: string, prefixes: Map<string, string>): string {
    const types = site.node?.types ?? [];
    if (value.startsWith('(')) return types.includes('crypt-hash') ? `$0$${value}` : value;
    if (!types.includes('identity') && !types.includes('path')) return value;
    return value.replaceAll(QUALIFIER, (whole, module?: string) =>
      module === undefined ? whole : `${this.declare(module, prefixes)}:`,
    );
  }

  /** Gives a prefix for a module, and adds it to `prefixes`. */
  declare(module: string, prefixes: Map<string, string>): string {
    const prefix = module.startsWith('{') ? `ns${prefixes.size}` : module;
    prefixes.set(prefix, this.namespaceOf(module));
    return prefix;
  }
}

/** A list entry's key in the tree: its key values, quoted only where that is needed to part them. */
export function joinKeys(values: readonly string[]): string {
  if (values.length === 1) return values.join('');
  return values.map((value) => (/^[^\s"]+$/.test(value) ? value : JSON.stringify(value))).join(' ');
}

export function splitKeys(key: string, count: number): string[] {
  if (count === 1) return [key];
  const words = key.match(/"(?:[^"\\]|\\.)*"|\S+/g) ?? [];
  return words.map((word) => (word.startsWith('"') ? String(JSON.parse(word)) : word));
}
