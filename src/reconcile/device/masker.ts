import type { Language } from '../../platforms/platform.ts';
import type { SecretNet } from '../../platforms/secret-net/net.ts';
import { hasCode, NetkeelError } from '../../shared/errors.ts';
import {
  type FoundSecret,
  type Hide,
  PLACEHOLDER,
  placeholdersIn,
  REDACTED,
  secretNamesIn,
  secretPlaceholder,
} from '../../shared/placeholder.ts';
import { isDistinctive, redactor } from '../../shared/redact.ts';
import { Secrets } from '../../shared/secrets.ts';
import { Spellings } from './spellings.ts';

const ONE_PLACEHOLDER = new RegExp(`^${PLACEHOLDER.source}$`);

export const NO_SECRETS = new Secrets(undefined, {});

export interface VaultOptions {
  /** What hides the secrets that the language's rules do not know. */
  readonly net?: SecretNet | undefined;
  /** Hides nameless values as stored text does, for good and all alike. */
  readonly forgets?: boolean;
}

/** The only place where one device's secrets and their placeholders meet. It lasts for one job. */
export class SecretMasker {
  readonly #language: Language;
  readonly #secrets: Pick<Secrets, 'find' | 'get'>;
  readonly #options: VaultOptions;
  readonly #named = new Map<string, string | undefined>();
  readonly #nameless = new Map<string, FoundSecret>();
  readonly #numbers = new Map<string, string>();
  /** Values that are replaced wherever they stand, as this language writes them. */
  readonly #loose = new Map<string, string>();
  /** The named secrets that the net would hide whole, were their values in their place. */
  readonly #coveredByNet = new Set<string>();
  readonly #spellings = new Spellings();
  #guessed: readonly string[] = [];

  constructor(
    language: Language,
    secrets: Pick<Secrets, 'find' | 'get'>,
    options: VaultOptions = {},
  ) {
    this.#language = language;
    this.#secrets = secrets;
    this.#options = options;
  }

  /** The lines of the last live text in which only the net found something, redacted. */
  get guessed(): readonly string[] {
    return this.#guessed;
  }

  /** Notes the secrets that a text names, so that they are hidden even in lines with no rule. */
  learn(text: string): void {
    for (const name of new Set(secretNamesIn(text))) {
      const value = this.#valueOf(name);
      if (value !== undefined && isDistinctive(value) && !value.includes('\n')) this.#loosen(name);
    }
  }

  /** Rendered intent with its literal secrets hidden, and each form word inside its placeholder. */
  concealIntent(text: string): string {
    if (text.search(PLACEHOLDER) >= 0) {
      for (const name of this.#namesOutOfReach(text)) this.#loosen(name);
    }
    return this.#behindRules(this.#byRules(text, this.#hideDeclared), this.#hideDeclared);
  }

  /** Concealed intent, with the values hidden too that a rule has found since in another text. */
  concealEchoes(text: string): string {
    return this.#options.net?.conceal(text, this.#hideDeclared) ?? text;
  }

  /** Text from the state branch, which an earlier version or other patterns may have left bare. */
  concealStored(text: string): string {
    const ruled = this.#language.conceal(text, (found, spelling) => {
      if (spelling?.hasZero || spelling?.isQuoted) this.#spellings.note(found, spelling);
      return this.#hideDeclared(found);
    });
    return this.#behindRules(ruled, this.#hideDeclared);
  }

  concealLive(text: string): string {
    // Text on a device that looks like a placeholder must never fetch a secret.
    const inert = text.replace(PLACEHOLDER, (value) => this.#hide({ value }));
    const hide: Hide = (secret) => this.#hide({ ...secret, value: this.reveal(secret.value) });
    const guesses: number[] = [];
    const concealed = this.#behindRules(this.#byRules(inert, hide), hide, guesses);
    this.#guessed = [...new Set(guesses.map((offset) => lineAt(concealed, offset)))];
    return concealed;
  }

  canReveal(text: string): boolean {
    return placeholdersIn(text).every((placeholder) => this.lookUp(placeholder) !== undefined);
  }

  /** Throws unless every secret that the text names exists and can be written in this language. */
  demand(text: string): void {
    for (const name of new Set(secretNamesIn(text))) {
      this.#language.escape(this.#valueOf(name) ?? this.#secrets.get(name));
    }
  }

  readonly reveal = (text: string, escape = (value: string): string => value): string =>
    replacePlaceholders(text, (placeholder, before) => {
      const secret = this.lookUp(placeholder);
      if (!secret) {
        throw new NetkeelError(
          'secret_missing',
          `${placeholder} has no value, so it cannot be sent.`,
        );
      }
      // `escape` may refuse a blank, which would make two words of a value that must be one.
      const value = this.#keepsBlanks(placeholder, secret, before)
        ? secret.value
            .split(' ')
            .map((word) => escape(word))
            .join(' ')
        : escape(secret.value);
      return this.#spellings.spell(secret, before, value) ?? formed(secret.form, value);
    });

  /** For comparing: the values that are known, and the other placeholders as they stand. */
  readonly revealKnown = (text: string): string =>
    text.replace(PLACEHOLDER, (placeholder) => {
      const secret = this.lookUp(placeholder);
      return secret ? formed(secret.form, this.#written(secret.value)) : placeholder;
    });

  /** A statement with the quotes and the form `0` that the device prints around a named secret. */
  spellOut(text: string): string {
    return replacePlaceholders(text, (placeholder, before) => {
      const [name] = secretNamesIn(placeholder);
      const secret = this.lookUp(placeholder);
      if (name === undefined || !secret) return placeholder;
      return this.#spellings.spell(secret, before, secretPlaceholder(name)) ?? placeholder;
    });
  }

  /** Whether the device's secret is the declared one; undefined if its stored form cannot tell. */
  same(live: string, declared: string): boolean | undefined {
    if (live === declared) return true;
    const stored = this.lookUp(live);
    const wanted = this.lookUp(declared);
    if (!stored || !wanted) return false;
    if (stored.value === wanted.value && stored.form === wanted.form) return true;
    return wanted.form === undefined ? this.#language.isSecret(stored, wanted.value) : false;
  }

  /** For messages, which may quote what was sent to the device or read from it. */
  redact(text: string): string {
    const known = new Map(this.#loose);
    for (const { value } of this.#nameless.values()) {
      known.set(value, REDACTED).set(this.#written(value), REDACTED);
    }
    for (const [name, value] of this.#named) if (value) known.set(value, secretPlaceholder(name));
    return redactor(known)(text);
  }

  lookUp(placeholder: string): FoundSecret | undefined {
    const [, name, form] = ONE_PLACEHOLDER.exec(placeholder) ?? [];
    if (name === undefined) return this.#nameless.get(placeholder);
    const value = this.#valueOf(name);
    return value === undefined ? undefined : { value, form };
  }

  /** Whether a value is known to be read as one with its blanks, in its place. */
  #keepsBlanks(placeholder: string, secret: FoundSecret, before: string): boolean {
    if (!secret.value.includes(' ')) return false;
    if (this.#nameless.has(placeholder) || this.#spellings.spell(secret, before, '')) return true;
    return this.#coveredByNet.has(placeholder);
  }

  /** Notes what the rules find: how it is spelled, and that the net is to look for it elsewhere. */
  #byRules(text: string, hide: Hide, word?: string): string {
    return this.#language.conceal(text, (found, spelling) => {
      const placeholder = hide(found);
      const secret = this.lookUp(placeholder) ?? found;
      if (spelling) this.#spellings.note(secret, spelling);
      if (secret.value.search(PLACEHOLDER) < 0) {
        this.#options.net?.remember(this.#written(secret.value));
      }
      return word ?? placeholder;
    });
  }

  /** `guesses` gains the place in the result of all that the net hid of its own accord. */
  #behindRules(text: string, hide: Hide, guesses: number[] = []): string {
    const named = redactor(this.#loose)(text);
    const concealed = this.#options.net?.conceal(named, (secret, { offset, isGuess }) => {
      if (isGuess) guesses.push(offset);
      return hide(secret);
    });
    return concealed ?? named;
  }

  /** The names whose values, as a device prints them, neither a rule nor the net would just cover. */
  #namesOutOfReach(text: string): string[] {
    const unruled = this.#byRules(text, this.#hideDeclared, REDACTED);
    const { net } = this.#options;
    if (!net || unruled.search(/\(secret:/) < 0) return secretNamesIn(unruled);
    const linesOf = (part: string): string[] =>
      net
        .conceal(part, () => REDACTED)
        .replace(PLACEHOLDER, REDACTED)
        .split('\n');
    const [declared, printed] = [linesOf(unruled), linesOf(this.revealKnown(unruled))];
    return unruled.split('\n').flatMap((line, at) => {
      if (declared[at] !== printed[at]) return secretNamesIn(line);
      for (const placeholder of placeholdersIn(line)) this.#coveredByNet.add(placeholder);
      return [];
    });
  }

  /** A name stays a name, and what was hidden before stays as it is. */
  readonly #hideDeclared = (secret: FoundSecret): string => {
    const [placeholder, name, form] = ONE_PLACEHOLDER.exec(secret.value) ?? [];
    if (name !== undefined) return secretPlaceholder(name, form ?? secret.form);
    if (placeholder === REDACTED || !this.canReveal(secret.value)) return REDACTED;
    if (placeholder !== undefined && secret.form === undefined) return placeholder;
    return this.#hide({ ...secret, value: this.reveal(secret.value) });
  };

  #hide({ value, form }: FoundSecret): string {
    const identity = `${form ?? ''} ${value}`;
    const placeholder = this.#numbers.get(identity) ?? `(redacted:${this.#numbers.size + 1})`;
    this.#numbers.set(identity, placeholder);
    this.#nameless.set(placeholder, { value, form });
    return this.#options.forgets ? REDACTED : placeholder;
  }

  #loosen(name: string): void {
    const value = this.#valueOf(name);
    if (value === undefined) return;
    const placeholder = secretPlaceholder(name);
    this.#loose.set(value, placeholder).set(this.#written(value), placeholder);
  }

  #written(value: string): string {
    try {
      return this.#language.escape(value);
    } catch (error) {
      // A value that this language cannot write has no other spelling.
      if (hasCode(error, 'invalid_config')) return value;
      throw error;
    }
  }

  #valueOf(name: string): string | undefined {
    if (!this.#named.has(name)) this.#named.set(name, this.#secrets.find(name));
    return this.#named.get(name);
  }
}

function formed(form: string | undefined, value: string): string {
  return form === undefined ? value : `${form} ${value}`;
}

/** `replace` also gets the words before a placeholder on its line. */
function replacePlaceholders(
  text: string,
  replace: (placeholder: string, before: string) => string,
): string {
  return text.replace(PLACEHOLDER, (placeholder, _name, _form, offset: number) =>
    replace(placeholder, text.slice(text.lastIndexOf('\n', offset) + 1, offset)),
  );
}

function lineAt(text: string, offset: number): string {
  const end = text.indexOf('\n', offset);
  return text.slice(text.lastIndexOf('\n', offset) + 1, end < 0 ? undefined : end).trim();
}
