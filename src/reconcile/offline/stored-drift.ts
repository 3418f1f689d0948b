import type { SecretPatterns } from '../../intent/inventory.ts';
import { platformNamed } from '../../platforms/registry.ts';
import { secretNetFor } from '../../platforms/secret-net/index.ts';
import { SecretNet } from '../../platforms/secret-net/net.ts';
import { TEXT_NOTATION } from '../../platforms/text/notation.ts';
import { hasCode } from '../../shared/errors.ts';
import { type FoundSecret, isPlaceholder, REDACTED } from '../../shared/placeholder.ts';
import { redactor } from '../../shared/redact.ts';
import type { DeviceRecord } from '../state/record.ts';

type Drift = Pick<DeviceRecord, 'changes' | 'diff'>;

/**
 * A record's drift, fit to be shown: an earlier version, or other patterns, may have left a secret
 * in it. It reads the whole snapshot, so keep the result for as long as the record lasts.
 */
export function redactedDrift(record: DeviceRecord, patterns?: SecretPatterns): Drift {
  const { changes, diff } = record;
  if (changes.length === 0 && diff === '') return { changes, diff };
  const redact = redactor(secretsIn(record, patterns));
  return {
    diff: redact(diff),
    changes: changes.map(({ path, from, to, ...rest }) => ({
      ...rest,
      path: path.map((key) => redact(key)),
      from: from && redact(from),
      to: to && redact(to),
    })),
  };
}

/** A difference shows a statement in pieces, so its secrets are found where it stands whole. */
function secretsIn(record: DeviceRecord, secrets: SecretPatterns | undefined): Map<string, string> {
  const { state, snapshot = '', schema, diff } = record;
  const found = new Map<string, string>();
  const note = ({ value }: FoundSecret): string => {
    if (isPlaceholder(value)) return value;
    // Quotes and backslashes are escaped in a difference as they are in JSON.
    found.set(value, REDACTED).set(JSON.stringify(value).slice(1, -1), REDACTED);
    return REDACTED;
  };

  const net = secretNetFor({ platform: state.platform, secrets });
  try {
    net.conceal(platformNamed(state.platform).language(schema).conceal(snapshot, note), note);
  } catch (error) {
    // The differences themselves are still searched.
    if (!hasCode(error, 'invalid_config')) throw error;
  }
  const lines = diff.split('\n').map((line) => line.slice(2));
  const statements = net.kind === 'line' ? lines : pathsOf(lines);
  new SecretNet(TEXT_NOTATION, secrets).conceal(statements.join('\n'), note);
  return found;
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
