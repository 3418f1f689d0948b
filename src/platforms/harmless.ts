import { type Change, subjectOf } from '../tree/change.ts';
import type { Node } from '../tree/node.ts';

/**
 * The statements that can touch neither forwarding nor netkeel's login. Each pattern is tried on a
 * statement's keys from the top down, joined by ` > `.
 */
export type HarmlessStatements = readonly RegExp[];

/** What all Cisco-like command lines spell alike. Not `hostname`: CHAP, IKE and SSH keys use it. */
export const HARMLESS_LINES: HarmlessStatements = [
  /^(?:no )?(?:banner|ntp|logging)\b/,
  /^(?:interface|router bgp|vrf)\b.* > (?:neighbor \S+ )?description$/,
  /^vlan \d+ > name$/,
];

/** A new or removed section counts as a statement too: an empty route-map clause matches all. */
export function isHarmless(changes: readonly Change[], harmless: HarmlessStatements): boolean {
  const isListed = (node: Node, above: string, withChildren: boolean): boolean => {
    const path = above + node.key;
    if (harmless.some((pattern) => pattern.test(path))) return true;
    if (node.kind !== 'implied' || !withChildren) return false;
    return [...node.children.values()].every((child) => isListed(child, `${path} > `, true));
  };
  return changes.every((change) =>
    isListed(
      subjectOf(change),
      change.parents.map(({ key }) => `${key} > `).join(''),
      change.action === 'add' || change.action === 'remove',
    ),
  );
}
