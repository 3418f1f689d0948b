import picocolors from 'picocolors';
import type { Secrets } from '../shared/secrets.ts';
import { redactor } from '../shared/redact.ts';
import { REDACTED } from '../shared/placeholder.ts';

/** Every byte that netkeel prints passes through here, and loses the secrets known so far. */

export type Colors = ReturnType<typeof picocolors.createColors>;

/** Control characters but tab and newline, and the marks that reorder or break a line. */
const UNPRINTABLE = /[^\P{Cc}\t\n]|[\u2028-\u202e\u2066-\u2069]/gu;
const ERASE_LINE = '\r\x1b[K';

const opened = new Set<Secrets>();
const credentials = new Map<string, string>();
let redactCredentials = redactor(credentials);
let statusLine = '';

export function hideSecretsOf(secrets: Secrets): void {
  opened.add(secrets);
}

/** Hides one more value, such as the Git token, from all output. */
export function protect(value: string): void {
  if (credentials.has(value)) return;
  redactCredentials = redactor(credentials.set(value, REDACTED));
}

export function redact(text: string): string {
  return [...opened].reduce((rest, secrets) => secrets.redact(rest), redactCredentials(text));
}

/** Text from a device, a file or Git, made unable to steer a terminal. Colour it afterwards. */
export function printable(text: string): string {
  return escaped(redact(text));
}

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isWanted = FORCE_COLOR ? !/^(0|false)$/.test(FORCE_COLOR) : stream.isTTY && TERM !== 'dumb';
  return picocolors.createColors(!NO_COLOR && isWanted === true);
}

export function toJson(value: unknown, indent = 0): string {
  const redacted = (_: string, each: unknown): unknown =>
    typeof each === 'string' ? redact(each) : each;
  return escaped(JSON.stringify(value, redacted, indent));
}

/** JSON that cannot steer a terminal, with its secrets left in. */
export function revealedJson(value: unknown): string {
  return escaped(JSON.stringify(value, undefined, 2));
}

/** Writes a result to standard output. */
export function print(text: string): void {
  printRevealed(redact(text));
}

export function printJson(value: unknown): void {
  printRevealed(toJson(value, 2));
}

/** Writes a result as it is, secrets and all. */
export function printRevealed(text: string): void {
  showStatus('');
  process.stdout.write(`${text}\n`);
}

/** Writes a line of progress or of the log to standard error. */
export function tell(text: string): void {
  process.stderr.write(`${statusLine && ERASE_LINE}${redact(text)}\n${statusLine}`);
}

/** Keeps one line up to date beneath the log. For a terminal only; `''` takes it away. */
export function showStatus(text: string): void {
  if (text === statusLine) return;
  statusLine = text.slice(0, (process.stderr.columns || 80) - 1);
  process.stderr.write(ERASE_LINE + statusLine);
}

/** A reader that leaves early, as `head` does, must not end a change in flight. */
export function outliveReaders(): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    tell(`error: Standard output cannot be written: ${error.message}`);
    process.once('exit', () => (process.exitCode = 1));
  });
}

export async function flush(): Promise<void> {
  showStatus('');
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.write('', () => setImmediate(resolve)));
  }
}

/** As `printable`, with the secrets left in. */
export function escaped(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
