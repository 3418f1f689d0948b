import { kebab } from '../secret-names.ts';
import { type Definition, isTransparent } from './expand.ts';
import { splitName } from './schema.ts';
import { type Scoped, substatements } from './scope.ts';
import { referent } from './types.ts';

/** Typedefs such as `Proprietary-password`, `password-extend`, `encrypted-leaf` and `hashed-leaf`. */
const SECRET_TYPE =
  /passw(or)?d|pass-?phrase|secret|(en)?crypt(ed)?(-|$)|hashed|cipher-?(text|string)|digest-string|credential|snmp.*community|(^|-)(pwd|psk|cak)(-|$)|(auth\w*|priv\w*|shared|enc|api|access|md5|type-?\d+)-?(key|token)|key-?string/;
/** Typedefs that only speak of secrets. */
const ABOUT_SECRET =
  /public|chain|-(name|id|ref|policy|profile|prompt|file|path|algorithm)(-type)?$/;
const NOT_TEXT =
  /^(?:u?int\d+|decimal64|boolean|empty|enumeration|bits|identityref|instance-identifier)$/;

/** The access rules are closed to readers as a whole, and hold no secret. */
const NACM = 'ietf-netconf-acm';
const MAX_CHAIN = 100;

/** The leaves of the wanted modules that their types or marks call secrets, as paths of bare names. */
export function secretLeaves(root: Definition, wanted: ReadonlySet<string>): string[] {
  const paths = new Set<string>();
  const visit = (node: Definition, above: string): void => {
    if (node.properties.get('config')?.statement.argument === 'false') return;
    const path = isTransparent(node) ? above : `${above}/${node.name}`;
    if (wanted.has(node.module) && isSecret(node, new Set())) paths.add(path.slice(1));
    for (const child of node.children.values()) visit(child, path);
  };
  for (const node of root.children.values()) visit(node, '');
  return [...paths].toSorted();
}

function isSecret(leaf: Definition, seen: Set<unknown>): boolean {
  /** `isCalledSecret` is what the way to this type has said. Only text can be a secret. */
  const visit = (type: Scoped | undefined, isCalledSecret: boolean, depth: number): boolean => {
    if (!type || depth > MAX_CHAIN) return false;
    const { argument } = type.statement;
    if (NOT_TEXT.test(argument)) return false;
    if (argument === 'string' || argument === 'binary') return isCalledSecret;
    if (argument === 'union') {
      return substatements(type, 'type').some((member) => visit(member, isCalledSecret, depth + 1));
    }
    if (argument === 'leafref') {
      const target = referent(leaf, substatements(type, 'path')[0]);
      if (!target || seen.has(target)) return false;
      return isSecret(target, seen.add(target));
    }
    const name = kebab(splitName(argument)[1]);
    const isCalled = isCalledSecret || (SECRET_TYPE.test(name) && !ABOUT_SECRET.test(name));
    const typedef = type.scope.find('typedef', argument);
    if (!typedef) return isCalled;
    // A typedef is followed once for each answer, so that unions of unions cannot multiply the work.
    const way = isCalled ? typedef.statement.children : typedef.statement;
    if (seen.has(way)) return false;
    seen.add(way);
    return visit(substatements(typedef, 'type')[0], isCalled, depth + 1);
  };
  const type = leaf.properties.get('type');
  return type !== undefined && visit(type, isMarked(leaf), 0);
}

/** A mark on a container or a list covers all in it but the keys, which name its entries. */
function isMarked(leaf: Definition): boolean {
  if (leaf.properties.has('sensitive')) return true;
  const keys = leaf.parent?.properties.get('key')?.statement.argument.split(/\s+/) ?? [];
  if (keys.includes(leaf.name)) return false;
  for (let above = leaf.parent; above; above = above.parent) {
    if (above.properties.has('sensitive')) return above.module !== NACM;
  }
  return false;
}
