import type { Device, PlatformRules } from '../../intent/inventory.ts';
import type { Language } from '../platform.ts';
import { refuseByThrowing } from '../text/refuse.ts';
import { interfaceName } from './arguments.ts';
import { covers } from './covers.ts';
import { parse } from './parse.ts';
import { renderTopics } from './render/index.ts';
import { conceal, isSecret, quotePlaceholders, redactLine } from './secrets.ts';
import { spell } from './spell.ts';
import { topologyOf } from './topology/index.ts';
import { validate } from './validate.ts';
import { escape } from './words.ts';

export const RULES: PlatformRules = {
  defaultPort: 830,
  interfaceName: (name) => interfaceName(name) ?? name,
  validate,
  redactLine,
};

export const LANGUAGE: Language = {
  render,
  conceal: (text, hide) => conceal(text, ({ value }) => hide({ value })),
  isSecret,
  escape,
  quotePlaceholders,
  parse,
  commandsFor: spell,
  covers,
  topology: topologyOf,
};

function render(device: Device): string {
  const topics = renderTopics(device.topics, refuseByThrowing(device));
  // An `edit` in one piece must not reach into the next.
  const native = device.native.flatMap((piece) => [
    piece.trimEnd(),
    ...(/\bedi/i.test(piece) ? ['top'] : []),
  ]);
  return [...topics, ...native].map((line) => `${line}\n`).join('');
}
