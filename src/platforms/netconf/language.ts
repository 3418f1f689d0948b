import { LRUCache } from 'lru-cache';
import type { Device, DeviceProblem, PortAddress, SeeAddresses } from '../../intent/inventory.ts';
import { NetkeelError } from '../../shared/errors.ts';
import { secretNamesIn } from '../../shared/placeholder.ts';
import { escapeAttribute } from '../../transport/netconf/xml.ts';
import { AddressPlaces } from '../addresses.ts';
import type { Language } from '../platform.ts';
import { type Element, readConfig, writeConfig } from './document.ts';
import { IETF_SCHEMA } from './ietf.ts';
import { Model } from './model.ts';
import { covers, TOPIC_ROOTS } from './ownership.ts';
import { parse } from './parse.ts';
import { render, type Rendering } from './render.ts';
import { conceal, isSecret } from './secrets.ts';
import { spell } from './spell.ts';
import { inexpressible } from './topics.ts';
import { topology } from './topology.ts';

/** For a device of which only the IETF models are known. */
export const LANGUAGE: Language = languageOf(new Model(IETF_SCHEMA));

export function languageOf(model: Model): Language {
  // A check conceals the live and the wanted text, and then parses them: unchanged, if they hold no secret.
  const recent = new LRUCache<string, Element>({ max: 2, memoMethod: readConfig });
  return {
    render(device) {
      const { config, problems } = render(model, device.topics);
      const causes = [...inexpressible(device.topics), ...problems].map(({ message }) => message);
      if (causes.length > 0) {
        throw new NetkeelError('invalid_config', `${device.name}: ${causes.join('. ')}`);
      }
      return writeConfig(config);
    },
    conceal: (text, hide) =>
      writeConfig(conceal(model, recent.memo(text), (secret) => hide(secret))),
    isSecret,
    escape: escapeAttribute,
    parse: (text, live) => parse(model, recent.memo(text), live),
    commandsFor: (live, target) => spell(model, live, target),
    covers: (exclusive) => covers(model, exclusive),
    topology,
  };
}

export function validate(model: Model, device: Device, see?: SeeAddresses): DeviceProblem[] {
  const rendering = render(model, device.topics);
  const problems = [...inexpressible(device.topics), ...rendering.problems];
  for (const piece of device.native.keys()) {
    const message =
      'netconf takes no CLI text; declare it under yang:, or use the platform for its CLI';
    problems.push({ severity: 'error', message, at: { piece, line: 1 } });
  }
  for (const [index, scope] of (device.exclusive === 'all' ? [] : device.exclusive).entries()) {
    if (TOPIC_ROOTS.has(scope) || /^[\w.-]+:[\w.-]+(\/|$)/.test(scope)) continue;
    const message = `on netconf, exclusive takes ${[...TOPIC_ROOTS.keys()].join(', ')} or a path such as ietf-system:system/radius`;
    problems.push({ severity: 'error', message, at: { path: ['exclusive', index] } });
  }
  conceal(model, rendering.config, ({ value }, leaf) => {
    const path = rendering.origins.get(leaf);
    if (path && secretNamesIn(value).length === 0) {
      const message = `${leaf.name} is a secret written in Git; use {secret: NAME}`;
      problems.push({ severity: 'warning', message, at: { path } });
    }
    return value;
  });
  if (Object.keys(device.topics.yang ?? {}).some((name) => name.startsWith('ietf-interfaces:'))) {
    see?.(addressesIn(model, rendering));
  }
  return problems;
}

function addressesIn(model: Model, { config, origins }: Rendering): PortAddress[] {
  const places = new AddressPlaces();
  const vrfs = new Map<string, string>();
  for (const port of childrenNamed([config], 'interfaces', 'interface')) {
    const name = childrenNamed([port], 'name')[0]?.text ?? '';
    const [instance] = childrenNamed([port, ...port.children], 'bind-ni-name');
    if (instance) vrfs.set(name, instance.text);
    for (const leaf of childrenNamed(port.children, 'address', 'ip')) {
      const path = origins.get(leaf);
      if (path) places.note(name, leaf.text, { path });
    }
  }
  const { interfaces } = topology(parse(model, config, undefined));
  return places.addressesOf(interfaces, vrfs);
}

function childrenNamed(parents: readonly Element[], ...path: string[]): readonly Element[] {
  return path.reduce(
    (found, name) => found.flatMap(({ children }) => children.filter((it) => it.name === name)),
    parents,
  );
}
