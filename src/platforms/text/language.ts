import type { Device, PlatformRules } from '../../intent/inventory.ts';
import { NetkeelError } from '../../shared/errors.ts';
import type { Language } from '../platform.ts';
import { SecretNet } from '../secret-net/net.ts';
import { ARGUMENTS } from './arguments.ts';
import { covers } from './covers.ts';
import type { Dialect } from './dialect.ts';
import { controlCharacterIn } from './forbidden.ts';
import { Grammar } from './grammar.ts';
import { TEXT_NOTATION } from './notation.ts';
import { parse, PIECE_MARK } from './parse.ts';
import { refuseByThrowing } from './refuse.ts';
import { SecretFinder } from './secrets.ts';
import { spell } from './spell.ts';
import { topologyOf } from './topology.ts';
import { validate } from './validate.ts';
import { wordsOf } from './words.ts';

const CONTROL_IN_SECRET = 'It holds a line break, a tab or another control character. Remove it.';

/** All of a `Platform` that follows from its dialect. */
export function textPlatform(dialect: Dialect): PlatformRules & { language(): Language } {
  const types = { ...ARGUMENTS, ...dialect.arguments };
  const grammar = new Grammar(dialect.rules, types);
  const secrets = new SecretFinder(dialect.secrets);
  const language: Language = {
    render: (device) => render(device, dialect),
    conceal: (text, hide) =>
      secrets.conceal(text, (secret, _line, spelling) => hide(secret, spelling)),
    isSecret: dialect.isSecret,
    escape: (value) => sendable(value, dialect),
    parse: (text, live) => parse(text, { dialect, grammar, live, report: throwErrors }),
    commandsFor: (live, target) => spell(live, target, grammar, dialect),
    covers: (exclusive) => covers(exclusive, grammar),
    topology: (tree) => topologyOf(tree, dialect.topology ?? {}),
  };
  return {
    defaultPort: 22,
    interfaceName(name) {
      const words = wordsOf(name);
      const [canonical, used] = types['interface']?.(words, 0) ?? [name, 0];
      return used === words.length ? canonical : name;
    },
    validate: (device, _modules, see) => validate(device, { dialect, grammar, secrets }, see),
    redactLine: (line, patterns) =>
      new SecretNet(TEXT_NOTATION, patterns).redactLine(secrets.redactLine(line)),
    language: () => language,
  };
}

function render(device: Device, dialect: Dialect): string {
  const topics = dialect.render(device.topics, refuseByThrowing(device));
  const native = device.native.flatMap((piece) => [PIECE_MARK, piece.trimEnd()]);
  return [...topics, ...native].map((line) => `${line}\n`).join('');
}

/** A command line has no escapes, so a value that would end or edit the line cannot be sent. */
function sendable(value: string, { refuses }: Dialect): string {
  const problem = controlCharacterIn(value.replaceAll('\t', '\0')) && CONTROL_IN_SECRET;
  const reason = problem ?? refuses?.(value);
  if (reason === undefined) return value;
  throw new NetkeelError('invalid_config', `A secret cannot be sent to the device. ${reason}`);
}

function throwErrors(line: number, message: string, severity: 'error' | 'warning'): void {
  if (severity !== 'error') return;
  throw new NetkeelError('invalid_config', `Line ${line}: ${message}`, { line });
}
