import type { PlatformName, SecretPatterns } from '../../intent/inventory.ts';
import { platformNamed } from '../../platforms/registry.ts';
import { secretNetFor } from '../../platforms/secret-net/index.ts';
import { SecretNet } from '../../platforms/secret-net/net.ts';
import { TEXT_NOTATION } from '../../platforms/text/notation.ts';
import { hasCode } from '../../shared/errors.ts';
import { type FoundSecret, isPlaceholder, REDACTED } from '../../shared/placeholder.ts';
import { redactor } from '../../shared/redact.ts';
import { history, type HistoryPage } from '../state/history.ts';
import type { DeviceRecord } from '../state/record.ts';
import type { StateStore } from '../state/store.ts';

/* An earlier version, or other patterns, may have left a secret in what the state branch holds. */

/** How a message names statements: in quotes, or as a list behind a count of differences. */
const QUOTED = /"((?:[^"]|(?<= )"[^" ][^"]*")+)"/g;
const LISTED = /\b\d+ differences?: (.+?)(?: and \d+ more)?(?: Its rollback .*)?$/;
/** What ends a statement that is named without its value: a key's notation, or a blank to fill in. */
const NO_VALUE = / (?:> (?:ascii-text|hexadecimal)|PASSWORD)$/;

/** Searching a snapshot is costly, and a service shows the same record again and again. */
const shown = new WeakMap<DeviceRecord, [SecretPatterns | undefined, DeviceRecord]>();

/** A record with its differences and messages fit to be shown. */
export function redactedRecord(record: DeviceRecord, patterns?: SecretPatterns): DeviceRecord {
  if (!hasText(record)) return record;
  const [usedPatterns, known] = shown.get(record) ?? [];
  if (known && usedPatterns === patterns) return known;

  const { state, snapshot = '', schema, diff, changes, check, ownership } = record;
  const finder = new Finder(state.platform, patterns);
  // The differences that this instance has just found are redacted already.
  const isFresh = (changes.length === 0 && !ownership.kept) || check?.result?.status === 'reached';
  // A difference shows a statement in pieces, so its secrets are found where it stands whole.
  if (!isFresh) finder.searchConfiguration(snapshot, schema).searchDiff(diff);
  const redact = finder.searchMessage(state.message ?? '').redactor();
  const result = {
    ...record,
    state: { ...state, message: state.message && redact(state.message) },
    ...(!isFresh && {
      ownership: {
        ...ownership,
        kept: ownership.kept?.map(({ path, value }) => ({
          path: path.map((key) => redact(key)),
          value: value && redact(value),
        })),
      },
      diff: redact(diff),
      changes: changes.map(({ path, from, to, ...rest }) => ({
        ...rest,
        path: path.map((key) => redact(key)),
        from: from && redact(from),
        to: to && redact(to),
      })),
    }),
  };
  shown.set(record, [patterns, result]);
  return result;
}

/** Whether a record shows anything that could quote a configuration. */
export function hasText({ state, changes, ownership }: DeviceRecord): boolean {
  return changes.length > 0 || Boolean(ownership.kept ?? state.message?.includes('"'));
}

/** Every commit of the state branch, with its entries about the wanted devices fit to be shown. */
export async function* redactedHistory(
  store: StateStore,
  patterns: SecretPatterns | undefined,
  isWanted: (device: string) => boolean = () => true,
): AsyncGenerator<HistoryPage> {
  for await (const page of history(store)) {
    const entries = page.entries
      .filter(({ device }) => isWanted(device))
      .map((entry) => ({
        ...entry,
        text: redactedMessage(entry.text, store.get(entry.device)?.state.platform, patterns),
      }));
    yield { ...page, entries };
  }
}

/** A line of the logbook. The platform of a forgotten device is not known. */
export function redactedMessage(
  text: string,
  platform: PlatformName | undefined,
  patterns?: SecretPatterns,
): string {
  if (statementsIn(text).length === 0) return text;
  return new Finder(platform ?? 'ios', patterns).searchMessage(text).redactor()(text);
}

/** Collects the secrets in some texts, by a platform's rules and the net behind them. */
class Finder {
  readonly #platform: PlatformName;
  readonly #net: SecretNet;
  readonly #lineNet: SecretNet;
  readonly #found = new Map<string, string>();

  constructor(platform: PlatformName, secrets: SecretPatterns | undefined) {
    this.#platform = platform;
    this.#net = secretNetFor({ platform, secrets });
    this.#lineNet = new SecretNet(TEXT_NOTATION, secrets);
  }

  searchConfiguration(text: string, schema?: string): this {
    try {
      const language = platformNamed(this.#platform).language(schema);
      this.#net.conceal(language.conceal(text, this.#note), this.#note);
    } catch (error) {
      // The net still searches whatever is shown of it.
      if (!hasCode(error, 'invalid_config')) throw error;
    }
    return this;
  }

  searchDiff(diff: string): this {
    const lines = diff.split('\n').map((line) => line.slice(2));
    return this.#searchStatements(this.#net.kind === 'path' ? pathsOf(lines) : lines);
  }

  /** Only the statements that it names: the net would take its own words for secrets. */
  searchMessage(text: string): this {
    return this.#searchStatements(
      statementsIn(text).flatMap((statement) => {
        const keys = statement.replace(NO_VALUE, '').split(' > ');
        if (this.#net.kind !== 'path') return keys.map((key, depth) => ' '.repeat(depth) + key);
        return `set ${keys.join(' ').replace(/^(?:set|delete) /, '')}`;
      }),
    );
  }

  redactor(): (text: string) => string {
    return redactor(this.#found);
  }

  #searchStatements(statements: readonly string[]): this {
    if (statements.length === 0) return this;
    const text = statements.join('\n');
    if (this.#net.kind !== 'leaf') this.searchConfiguration(text);
    if (this.#net.kind !== 'line') this.#lineNet.conceal(text, this.#note);
    return this;
  }

  readonly #note = ({ value }: FoundSecret): string => {
    if (isPlaceholder(value)) return value;
    // Quotes and backslashes are escaped in a difference as they are in JSON.
    this.#found.set(value, REDACTED).set(JSON.stringify(value).slice(1, -1), REDACTED);
    return REDACTED;
  };
}

function statementsIn(message: string): string[] {
  const listed = LISTED.exec(message)?.[1]?.split(', ');
  return listed ?? Array.from(message.matchAll(QUOTED), ([, statement = '']) => statement);
}

/** The innermost of some indented lines, each behind the lines that hold it. */
function pathsOf(lines: readonly string[]): string[] {
  const depthOf = (line = ''): number => (line.length - line.trimStart().length) >> 1;
  const path: string[] = [];
  return lines.flatMap((line, at) => {
    path.splice(depthOf(line), Infinity, line.trim());
    return depthOf(lines[at + 1]) > depthOf(line) ? [] : ['set', ...path].join(' ');
  });
}
