import type { FoundSecret, Spelling } from '../../shared/placeholder.ts';

/**
 * A placeholder takes the place of a secret together with its quotes and the form `0`, so that all
 * spellings compare equal. Some commands need those, so they are put back where the secret is
 * written out again.
 */
export class Spellings {
  readonly #known = new Map<string, Spelling>();

  /** The first spelling of a secret in a command wins, which is the intent's. */
  note(secret: FoundSecret, spelling: Spelling): void {
    for (const key of keysOf(secret, spelling.before)) {
      if (!this.#known.has(key)) this.#known.set(key, spelling);
    }
  }

  /** `value` as it is written behind `before`, or nothing if that is as its placeholder says. */
  spell(secret: FoundSecret, before: string, value: string): string | undefined {
    const [own, sibling] = keysOf(secret, before).map((key) => this.#known.get(key));
    const { hasZero, isQuoted } = own ?? sibling ?? {};
    if (!/\s$/.test(before) || !(hasZero || isQuoted)) return undefined;
    const form = hasZero ? '0' : secret.form;
    return [form, isQuoted ? `"${value}"` : value].filter(Boolean).join(' ');
  }
}

/** One for this value in a command, and one for any value there, such as one that a rollback brings. */
function keysOf({ value, form }: FoundSecret, before: string): string[] {
  const words = before.toLowerCase().match(/\S+/g) ?? [];
  // A command is known by its first word and by the one before its secret.
  const command = `${words.find((word) => word !== 'no')} ${words.at(-1)} ${form}`;
  return [`${command} ${value}`, command];
}
