import { PLACEHOLDER } from './placeholder.ts';

/** Whether a value is too odd to be an ordinary word, and so is a secret wherever it turns up. */
export function isDistinctive(value: string): boolean {
  return value.length >= 12 || (value.length >= 6 && /[a-z]/i.test(value) && /[^a-z]/i.test(value));
}

/**
 * Replaces known values by their placeholders in one pass. A value that could be part of an
 * ordinary word is replaced only where it stands alone.
 */
export function redactor(placeholders: ReadonlyMap<string, string>): (text: string) => string {
  const patterns = [...placeholders.keys()]
    .filter((value) => value !== '')
    .toSorted((one, other) => other.length - one.length)
    .map((value) => {
      const literal = escapeRegExp(value);
      return isDistinctive(value) ? literal : String.raw`(?<![\w.:/-])${literal}(?![\w/-]|[.:]\w)`;
    });
  if (patterns.length === 0) return (text) => text;
  const known = new RegExp([PLACEHOLDER.source, ...patterns].join('|'), 'g');
  return (text) => text.replace(known, (found) => placeholders.get(found) ?? found);
}

export function escapeRegExp(text: string): string {
  return text.replaceAll(/[$()*+.?[\\\]^{|}]/g, String.raw`\$&`);
}
