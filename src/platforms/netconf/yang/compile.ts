import { dataChildren, type Definition, expand, isTransparent } from './expand.ts';
import { type Schema, type SchemaNode, type SchemaNodes, sorted } from './schema.ts';
import type { Source } from './scope.ts';
import { secretLeaves } from './secret-leaves.ts';
import { argumentOf } from './statements.ts';
import { defaultOf, typesOf } from './types.ts';

/**
 * The configuration nodes of the `wanted` modules, and the nodes above them. The other sources
 * supply typedefs, groupings and deviations.
 */
export function compile(sources: readonly Source[], wanted: ReadonlySet<string>): Schema {
  const inOrder = sources.toSorted((a, b) => (a.root.argument < b.root.argument ? -1 : 1));
  const namespaces: [string, string][] = [];
  const complete: [string, string][] = [];
  for (const { root: header, module, revision } of inOrder) {
    const namespace = argumentOf(header, 'namespace');
    if (namespace === undefined) continue;
    namespaces.push([module, namespace]);
    if (wanted.has(module)) complete.push([module, revision]);
  }
  const root = expand(inOrder);
  return {
    namespaces: Object.fromEntries(namespaces),
    complete: Object.fromEntries(complete),
    nodes: compileChildren(root, wanted),
    secrets: secretLeaves(root, wanted),
    examined: {},
  };
}

function compileChildren(parent: Definition, wanted: ReadonlySet<string>): SchemaNodes {
  const keys = keysOf(parent);
  const nodes = dataChildren(parent).flatMap((child): [string, SchemaNode][] => {
    if (isState(child)) return [];
    const isKey = child.module === parent.module && keys.includes(child.name);
    const node = { ...compileNode(child, isKey, wanted), cases: casesOf(child) };
    const leadsOn = Object.keys(node.children ?? {}).length > (node.keys?.length ?? 0);
    if (!wanted.has(child.module) && !isKey && !leadsOn) return [];
    return [[child.module === parent.module ? child.name : `${child.module}:${child.name}`, node]];
  });
  return sorted(Object.fromEntries(nodes));
}

function compileNode(node: Definition, isKey: boolean, wanted: ReadonlySet<string>): SchemaNode {
  const ordered = flag(property(node, 'ordered-by') === 'user');
  switch (node.keyword) {
    case 'container': {
      const presence = flag(node.properties.has('presence'));
      return { kind: 'container', presence, children: compileChildren(node, wanted) };
    }
    case 'list':
      return { kind: 'list', keys: keysOf(node), ordered, children: compileChildren(node, wanted) };
    case 'leaf-list':
      return { kind: 'leaf-list', ordered, types: typesOf(node) };
    case 'leaf': {
      const hasDefault = !isKey && property(node, 'mandatory') !== 'true' && !selectsCase(node);
      return {
        kind: 'leaf',
        required: flag(isRequired(node)),
        types: typesOf(node),
        default: hasDefault ? defaultOf(node) : undefined,
      };
    }
    default:
      return { kind: 'anydata' };
  }
}

function property(node: Definition, keyword: string): string | undefined {
  return node.properties.get(keyword)?.statement.argument;
}

function flag(isSet: boolean): true | undefined {
  return isSet || undefined;
}

function keysOf(list: Definition): string[] {
  return (property(list, 'key')?.match(/\S+/g) ?? []).map((key) => key.replace(/^[^:]*:/, ''));
}

function casesOf({ parent }: Definition): Record<string, string> | undefined {
  if (parent?.keyword !== 'case' || !parent.parent) return undefined;
  return { ...casesOf(parent.parent), [parent.parent.name]: parent.name };
}

function isState(node: Definition): boolean {
  if (property(node, 'config') === 'false') return true;
  return node.parent !== undefined && isTransparent(node.parent) && isState(node.parent);
}

function isRequired(leaf: Definition): boolean {
  if (property(leaf, 'mandatory') !== 'true' || leaf.properties.has('condition')) return false;
  return leaf.parent?.keyword === 'list' || leaf.parent?.properties.has('presence') === true;
}

/** Alone in a case that is not the default one, a leaf says something even at its default. */
function selectsCase({ parent }: Definition): boolean {
  if (parent?.keyword !== 'case' || parent.children.size > 1 || !parent.parent) return false;
  return property(parent.parent, 'default') !== parent.name;
}
