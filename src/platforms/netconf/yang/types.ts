import { dataChildren, type Definition, isTransparent } from './expand.ts';
import { splitName, type ValueType } from './schema.ts';
import { type Scoped, substatements } from './scope.ts';
import { canonicalValue } from './values.ts';

const BUILT_IN: ReadonlyMap<string, ValueType> = new Map([
  ['boolean', 'boolean'],
  ['decimal64', 'decimal'],
  ['empty', 'empty'],
  ['identityref', 'identity'],
  ['instance-identifier', 'path'],
  ['bits', 'bits'],
  ['binary', 'binary'],
]);

/** Strings whose meaning only their description tells. Vendors' typedefs copy the IETF's names. */
const BY_NAME: readonly (readonly [RegExp, ValueType])[] = [
  [/^u?int(8|16|32|64)$/, 'integer'],
  [/^ip(v6)?-(address|prefix)(-no-zone|-zoned)?$/, 'ip'],
  [/^(mac-address|phys-address|hex-string|uuid)$/, 'hex'],
  [/^(xpath1\.0|node-instance-identifier)$/, 'path'],
  [/^crypt-(hash|password-type)$/, 'crypt-hash'],
];

const MAX_CHAIN = 100;

/** The types behind a leaf's typedefs, unions and leafrefs; undefined for plain text. */
export function typesOf(leaf: Definition): ValueType[] | undefined {
  const types = new Set<ValueType>();
  const seen = new Set<unknown>();

  /** Returns whether the type takes any text, which hides the later members of a union. */
  const visit = (type: Scoped | undefined, at: Definition, depth: number): boolean => {
    if (!type || depth > MAX_CHAIN) return false;
    const { statement, scope } = type;
    const [, name] = splitName(statement.argument);
    const known = BUILT_IN.get(statement.argument) ?? BY_NAME.find(([it]) => it.test(name))?.[1];
    if (known) {
      types.add(known);
      return false;
    }
    switch (statement.argument) {
      case 'string':
        return statement.children.length === 0;
      case 'union':
        return substatements(type, 'type').some((member) => visit(member, at, depth + 1));
      case 'leafref': {
        const target = referent(at, substatements(type, 'path')[0]);
        if (!target || seen.has(target)) return false;
        seen.add(target);
        return visit(target.properties.get('type'), target, depth + 1);
      }
      default: {
        const typedef = scope.find('typedef', statement.argument);
        if (!typedef || seen.has(typedef.statement)) return false;
        seen.add(typedef.statement);
        return visit(substatements(typedef, 'type')[0], at, depth + 1);
      }
    }
  };

  visit(leaf.properties.get('type'), leaf, 0);
  return types.size > 0 ? [...types] : undefined;
}

/** The leaf's default or its typedef's, in canonical form. */
export function defaultOf(leaf: Definition): string | undefined {
  let found = leaf.properties.get('default');
  let type = leaf.properties.get('type');
  for (let depth = 0; !found && type && depth < MAX_CHAIN; depth++) {
    const typedef = type.scope.find('typedef', type.statement.argument);
    if (!typedef) break;
    [found] = substatements(typedef, 'default');
    [type] = substatements(typedef, 'type');
  }
  if (!found) return undefined;
  const { statement, scope } = found;
  const types = typesOf(leaf) ?? [];
  const text = types.includes('integer') ? inDecimal(statement.argument) : statement.argument;
  return canonicalValue(text, types, (prefix) => scope.resolve(prefix ? `${prefix}:_` : '_')[0]);
}

/** Unlike data, a module may write an integer in octal or hexadecimal. */
function inDecimal(text: string): string {
  return text.replace(/(?<=^[+-]?)0(?:([0-7]{1,40})|x[\da-f]{1,40})$/i, (whole, octal?: string) =>
    BigInt(octal === undefined ? whole : `0o${octal}`).toString(),
  );
}

export function referent(leaf: Definition, path: Scoped | undefined): Definition | undefined {
  if (!path) return undefined;
  const text = path.statement.argument.replaceAll(/\[[^[\]]*\]|\s/g, '');
  let node: Definition | undefined = leaf;
  if (text.startsWith('/')) while (node.parent) node = node.parent;
  for (const step of text.match(/[^/]+/g) ?? []) {
    node = step === '..' ? dataParent(node) : dataChild(node, ...path.scope.resolve(step));
    if (!node) return undefined;
  }
  return node;
}

function dataParent({ parent }: Definition): Definition | undefined {
  return parent && isTransparent(parent) ? dataParent(parent) : parent;
}

function dataChild(parent: Definition, module: string, name: string): Definition | undefined {
  const direct = parent.children.get(`${module}:${name}`);
  if (direct && !isTransparent(direct)) return direct;
  return dataChildren(parent).find((child) => child.name === name);
}
