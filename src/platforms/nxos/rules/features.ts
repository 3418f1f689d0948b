import type { Tree } from '../../../tree/node.ts';
import { isSet, once } from '../../cisco/rules/idioms.ts';
import { each, line, type Rules } from '../../text/rule.ts';

/** The feature that a line needs, at the top or in an interface. */
const NEEDS: Readonly<Record<string, RegExp>> = {
  bgp: /^router bgp/,
  ospf: /^(?:router ospf |ip (?:router )?ospf )/,
  'interface-vlan': /^interface Vlan(?!1$)/,
  lacp: /^channel-group \d+ mode (?:active|passive)/,
  hsrp: /^hsrp /,
  vrrp: /^vrrp /,
  vpc: /^vpc /,
  'tacacs+': /^(?:tacacs-server |aaa group server tacacs)/,
  'nv overlay': /^interface nve/,
};
const ANY_NEED = new RegExp(
  Object.values(NEEDS)
    .map(({ source }) => source)
    .join('|'),
);

const featuresUsed = once((tree: Tree) => {
  const lines = [...tree.values()]
    .flatMap((node) =>
      node.key.startsWith('interface ') ? [node, ...node.children.values()] : [node],
    )
    .filter(isSet)
    .map(({ key, value = '' }) => `${key} ${value}`.trimEnd())
    .filter((text) => ANY_NEED.test(text));
  return Object.entries(NEEDS).flatMap(([name, need]) =>
    lines.some((text) => need.test(text)) ? [`feature ${name}`] : [],
  );
});

/** Until its feature is on, a command is a syntax error. A device that holds one has it on. */
export function neededFeatures(tree: Tree, live: Tree | undefined): string[][] {
  if (!live) return [];
  return featuresUsed(tree)
    .filter((key) => !tree.has(key) && (live.has(key) || !featuresUsed(live).includes(key)))
    .map((key) => [key]);
}

export const FEATURES: Rules = each({ weight: 1 }, [
  // `no feature` erases all that depends on it, foreign lines too.
  line(`feature (${Object.keys(NEEDS).join('|')})`, { neverRemoved: true }),
  line('feature ssh', { default: true }),
  'feature <text>',
  line('nv overlay evpn', { weight: 2 }),
]);
