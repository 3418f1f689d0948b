import type { SecretPatterns } from '../../intent/inventory.ts';
import {
  type FoundSecret,
  type Hide,
  isPlaceholder,
  PLACEHOLDER,
  REDACTED,
  type Reveal,
} from '../../shared/placeholder.ts';
import { matchesCrypt } from '../hashes/crypt.ts';
import { decodeJuniper } from '../hashes/juniper.ts';
import { SecretNet } from '../secret-net/net.ts';
import { verbOf } from './commands.ts';
import { JUNOS_NOTATION } from './notation.ts';
import { MAX_DEPTH, type Statement, statementsIn, type Word } from './scan.ts';
import { stepsOf } from './steps.ts';
import { escape, unescape, unquote } from './words.ts';

/** The ends of the paths after which a secret stands. */
const BEFORE_SECRET = new RegExp(
  `(?:${[
    / (?:[\w-]*-)?(?:password|password-value|passphrase)/,
    / (?:[\w-]*(?:shared|chap|client)-)?secret/,
    / (?:hello-)?authentication-key(?<! ntp authentication-key)/,
    / (?:privacy-key|community-name|snmp-community|cak|ascii-text|hexadecimal)/,
    / md5 \S+ key/,
    / authentication-key \d+ (?:type \S+ )?value/,
    // Traps carry the name of their group as the community.
    / snmp (?:community|trap-group)/,
    / license keys key/,
    / certificates local \S+/,
  ]
    .map(({ source }) => source)
    .join('|')})$`,
);

/** Where one of those words is a section or a choice instead. */
const BEFORE_NO_SECRET =
  / (?:login password|master-password|authentication-order(?: \S+)* password|permissions(?: \S+)* secret|no-[\w-]+|(?:user|class|group|term|description) \S+)$/;

/** A quick test for those keywords, however short, which spares most words the slow one. */
const MAY_PRECEDE_SECRET =
  /^(?:au|en|pl|co|tr|va|ke|as|he|ca|se)|(?:password|secret|passphrase|key|community)$/i;

const STORED_FORM = /^\$(?:\d|sha1|2[aby])\$/;

/** Secrets that show by their shape, even in a comment or inside a longer word. */
const BY_SHAPE = /\$(?:\d|sha1|2[aby])\$[\w$./=+-]+|(?<=:\/\/[^\s:/@"]{0,128}:)[^\s"]{1,256}(?=@)/g;

export interface Secret extends FoundSecret {
  /** Where it starts in the text. */
  readonly offset: number;
}

export function conceal(text: string, hide: (secret: Secret) => ReturnType<Hide>): string {
  const parts: string[] = [];
  let at = 0;
  const copyUpTo = (end: number): void => {
    const hideShape = (value: string, offset: number): string =>
      hide({ value: unescape(value), offset: at + offset });
    parts.push(text.slice(at, end).replace(BY_SHAPE, hideShape));
  };
  let level: readonly string[] = [];
  for (const statement of statementsIn(text, () => undefined)) {
    const [first, ...rest] = statement.words;
    const verb = statement.parents.length === 0 ? verbOf(first?.text ?? '') : undefined;
    for (const word of secretsIn(statement, verb ? rest : statement.words, level)) {
      copyUpTo(word.start);
      parts.push(hide({ value: unescape(word.text), offset: word.start }));
      at = word.end;
    }
    if (verb === 'top') level = rest.slice(1).map((word) => word.text);
    if (verb === 'edit') level = [...level, ...rest.map((word) => word.text)].slice(-MAX_DEPTH);
  }
  copyUpTo(text.length);
  return parts.join('');
}

function secretsIn(
  { parents, remark }: Statement,
  words: readonly Word[],
  level: readonly string[],
): Word[] {
  const texts = words.map(({ text }) => text);
  // After `up` or `exit` the level is not known here, so each that it could be is tried.
  const contexts = [...level.keys(), level.length].map((depth) => [
    ...level.slice(0, depth),
    ...parents,
  ]);
  const found = words.filter((word, index) => {
    if (STORED_FORM.test(word.text)) return true;
    if (index > MAX_DEPTH || (!word.isQuoted && /^[[\]]$/.test(word.text))) return false;
    const keyword = texts[index - 1] ?? parents.at(-1) ?? '';
    if (
      !MAY_PRECEDE_SECRET.test(keyword) &&
      texts[index - 2] !== 'local' &&
      parents.at(-2) !== 'local'
    ) {
      return false;
    }
    return contexts.some((context) => precedesSecret([...context, ...texts.slice(0, index)]));
  });
  const last = words.at(-1);
  return found.length === 0 && last && remark?.includes('SECRET-DATA') ? [last] : found;
}

function precedesSecret(path: readonly string[]): boolean {
  // Spelled out, since a keyword may be cut short.
  const steps = stepsOf(path);
  const text = steps
    .map(({ key, value }) => (value === undefined ? ` ${key}` : ` ${key} ${value}`))
    .join('');
  const last = steps.at(-1);
  // A VLAN or a filter may be called `secret`.
  const isName = last?.rule.name && !last.lacksName && !text.includes(' certificates local ');
  return !isName && BEFORE_SECRET.test(text) && !BEFORE_NO_SECRET.test(text);
}

/** One line cannot show which block it stands in, so it is taken to be in each that holds secrets. */
export function redactLine(line: string, patterns?: SecretPatterns): string {
  const bare = line.replace(
    /^(\s*(?:inactive: )?(?:community|trap-group|key|value)\s+)("(?:[^"\\]|\\.)*"|[^\s;]+)/,
    `$1${REDACTED}`,
  );
  const ruled = conceal(bare, ({ value }) => (isPlaceholder(value) ? value : REDACTED));
  return new SecretNet(JUNOS_NOTATION, patterns).redactLine(ruled);
}

export function quotePlaceholders(text: string): string {
  const bare = [...statementsIn(text, () => {})]
    .flatMap(({ words }) => words)
    .filter((word) => !word.isQuoted && word.text.search(PLACEHOLDER) >= 0);
  return bare.reduceRight(
    (result, word) => `${result.slice(0, word.start)}"${word.text}"${result.slice(word.end)}`,
    text,
  );
}

export function isSecret({ value: stored }: FoundSecret, clear: string): boolean | undefined {
  if (stored === clear) return true;
  const decoded = decodeJuniper(stored);
  if (decoded !== undefined) return decoded === (decodeJuniper(clear) ?? clear);
  // A secret that is given as a hash is stored as it is.
  if (!STORED_FORM.test(stored) || STORED_FORM.test(clear)) return false;
  return matchesCrypt(stored, clear);
}

/** For two words of whole configurations, which unlike a plan's trees hold their secrets. */
export function isStoredFormOf(stored: string, typed: string): boolean {
  if (!stored.startsWith('"$')) return false;
  return isSecret({ value: unescape(unquote(stored)) }, unescape(unquote(typed))) === true;
}

const NAMED_PASSWORD =
  /^(set .* )(?:encrypted-password|plain-text-password-value)( "\(secret:\w+\)")$/;

/**
 * A command with its secrets. A snapshot names a password by its secret even though the device holds
 * the hash, so only the value tells which keyword takes it.
 */
export function revealIn(command: string, reveal: Reveal): string {
  const [, start, placeholder] = NAMED_PASSWORD.exec(command) ?? [];
  if (start === undefined || placeholder === undefined) return reveal(command, escape);
  const password = reveal(placeholder, escape);
  const isHash = STORED_FORM.test(password.slice(2)) || /^ "[*!]+"$/.test(password);
  return `${reveal(start, escape)}${isHash ? 'encrypted-password' : 'plain-text-password-value'}${password}`;
}
