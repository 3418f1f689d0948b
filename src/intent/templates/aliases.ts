import { keySpot } from '../node.ts';
import type { Node, ScalarNode } from '../node.ts';
import { errorAt, mention } from '../source.ts';
import type { Finding } from '../source.ts';
import { isTemplate } from './tags.ts';

/** A YAML alias can carry a variable out of `vars`, to a key that would send it with its braces. */
export function aliasedTemplates(device: Node): Finding[] {
  if (device.kind !== 'map') return [];
  const { vars, ...others } = Object.fromEntries(device.entries);
  const placeOf = (node: Node): string => `${mention(node)}:${node.offset}`;
  const variables = new Set(vars ? templatesIn(vars).map(placeOf) : []);
  if (variables.size === 0) return [];
  return Object.entries(others)
    .filter(([, node]) => templatesIn(node).some((text) => variables.has(placeOf(text))))
    .map(([key, node]) => {
      const message = `${key}: an alias brings in a variable that holds a template, which is expanded only in cli and *.cfg.j2; write the value here, or use the variable there`;
      return errorAt(keySpot(node), message);
    });
}

function templatesIn(node: Node): ScalarNode[] {
  if (node.kind === 'scalar') {
    return typeof node.value === 'string' && isTemplate(node.value) ? [node] : [];
  }
  return (node.kind === 'list' ? node.items : [...node.entries.values()]).flatMap(templatesIn);
}
