/** The kinds of value that have more than one spelling. Anything else is compared as text. */
export const VALUE_TYPES = [
  'boolean',
  'integer',
  'decimal',
  'empty',
  'identity',
  'path',
  'ip',
  'hex',
  'bits',
  'binary',
  'crypt-hash',
] as const;
export type ValueType = (typeof VALUE_TYPES)[number];

/** What comparing and editing need to know of a configuration node. Choices are flattened away. */
export interface SchemaNode {
  readonly kind: 'container' | 'list' | 'leaf' | 'leaf-list' | 'anydata';
  readonly keys?: readonly string[] | undefined;
  readonly ordered?: true | undefined;
  readonly presence?: true | undefined;
  /** A leaf that exists exactly as long as its parent does. */
  readonly required?: true | undefined;
  /** More than one for a union, in its order. */
  readonly types?: readonly ValueType[] | undefined;
  readonly default?: string | undefined;
  /** The case that it belongs to, by choice. */
  readonly cases?: Readonly<Record<string, string>> | undefined;
  readonly children?: SchemaNodes | undefined;
}

/** By name, as RFC 7951 writes it: `module:name` wherever the module changes. */
export type SchemaNodes = Readonly<Record<string, SchemaNode>>;

export interface Schema {
  readonly namespaces: Readonly<Record<string, string>>;
  /** The modules whose every node is here, with their revisions. */
  readonly complete: Readonly<Record<string, string>>;
  readonly nodes: SchemaNodes;
  /** The leaves that their modules call secrets, as paths of bare names. `nodes` need not have them. */
  readonly secrets: readonly string[];
  /** The namespaces whose every secret leaf is here, each with the edition of its module. */
  readonly examined: Readonly<Record<string, string>>;
}

export const NO_SCHEMA: Schema = {
  namespaces: {},
  complete: {},
  nodes: {},
  secrets: [],
  examined: {},
};

/** All that either knows. Where both describe a node, the second is right. */
export function mergeSchemas(under: Schema, over: Schema): Schema {
  return {
    namespaces: { ...under.namespaces, ...over.namespaces },
    complete: { ...under.complete, ...over.complete },
    nodes: mergeNodes(under.nodes, over.nodes),
    secrets: [...new Set([...under.secrets, ...over.secrets])],
    examined: { ...under.examined, ...over.examined },
  };
}

function mergeNodes(under: SchemaNodes, over: SchemaNodes): SchemaNodes {
  const merged = Object.entries(over).map(([name, node]): [string, SchemaNode] => {
    const beneath = own(under, name)?.children;
    return [name, beneath ? { ...node, children: mergeNodes(beneath, node.children ?? {}) } : node];
  });
  return { ...under, ...Object.fromEntries(merged) };
}

/** The namespaces of the modules whose every node is known. */
export function namespacesOf({ complete, namespaces }: Schema): string[] {
  return Object.keys(complete).flatMap((module) => own(namespaces, module) ?? []);
}

export function sorted<T>(record: Readonly<Record<string, T>>): Record<string, T> {
  return Object.fromEntries(Object.entries(record).toSorted(([a], [b]) => (a < b ? -1 : 1)));
}

/** A look-up that `constructor`, a valid YANG name, cannot fool. */
export function own<T>(record: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Splits `prefix:name`. */
export function splitName(name: string): [prefix: string | undefined, name: string] {
  const colon = name.lastIndexOf(':');
  return colon < 0 ? [undefined, name] : [name.slice(0, colon), name.slice(colon + 1)];
}
