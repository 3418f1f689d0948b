/**
 * Secrets travel through netkeel as placeholders: one word that needs no escaping in CLI text, XML
 * or YAML. Only a masker turns one back into its value, just before it is sent to a device.
 *
 *   (secret:NAME)       the named secret
 *   (secret:NAME:FORM)  the named secret, whose value is already in a stored form such as "7"
 *   (redacted:N)        a nameless value that one masker holds in memory
 *   (redacted)          a nameless value that nothing can bring back
 */
export const PLACEHOLDER = /\((?:secret:([a-z0-9_]+)(?::([\w-]+))?|redacted(?::\d+)?)\)/g;

export const REDACTED = '(redacted)';

export function secretPlaceholder(name: string, form?: string): string {
  return form === undefined ? `(secret:${name})` : `(secret:${name}:${form})`;
}

export function placeholdersIn(text: string): string[] {
  return text.match(PLACEHOLDER) ?? [];
}

export function isPlaceholder(text: string): boolean {
  return text.startsWith('(') && placeholdersIn(text)[0] === text;
}

export function secretNamesIn(text: string): string[] {
  return [...text.matchAll(PLACEHOLDER)].flatMap(([, name]) => name ?? []);
}

/** Drops the numbers of nameless values, which mean nothing outside their masker. */
export function withoutMaskNumbers(text: string): string {
  return text.replaceAll(/\(redacted:\d+\)/g, REDACTED);
}

/** A secret as it stands in configuration text. */
export interface FoundSecret {
  /** Without quotes or escapes. In rendered intent it may be a placeholder already. */
  readonly value: string;
  /** The word before it that says how it is stored ("7", "sha512"). None for clear text or "0". */
  readonly form?: string | undefined;
}

/** What a placeholder takes the place of, beside the secret and its form. */
export interface Spelling {
  /** The line up to there. */
  readonly before: string;
  readonly hasZero: boolean;
  readonly isQuoted: boolean;
}

/** Gives the one word that replaces a secret, together with its form word and quotes. */
export type Hide = (secret: FoundSecret, spelling?: Spelling) => string;

/** Replaces placeholders by their values (`FORM VALUE` if stored in a form), escaping each value. */
export type Reveal = (text: string, escape?: (value: string) => string) => string;
