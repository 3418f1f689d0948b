import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, NetkeelError } from '../shared/errors.ts';
import { placeholdersIn, secretPlaceholder } from '../shared/placeholder.ts';
import type { Secrets } from '../shared/secrets.ts';
import { counted } from '../shared/wording.ts';
import { type Node, textOf, type Tree, treeOf } from '../tree/node.ts';
import { rename } from '../reconcile/device/secret-names.ts';
import type { SecretMasker } from '../reconcile/device/masker.ts';
import { demandOutsideGit } from './outside-git.ts';

/** A hash or a stored form, in a line for which the platform has no rule. */
export const HASH = /\$\w{1,6}\$[\w./$+=-]{8,}/g;

/** The secrets that exist, and those that an import is about to store. */
export class NewSecrets implements Pick<Secrets, 'find' | 'get'> {
  readonly #secrets: Secrets;
  readonly #folder: string | undefined;
  readonly #pending = new Map<string, string>();

  constructor(secrets: Secrets, folder: string | undefined) {
    this.#secrets = secrets;
    this.#folder = folder;
  }

  get names(): string[] {
    return [...this.#pending.keys()];
  }

  find(name: string): string | undefined {
    return this.#pending.get(name) ?? this.#secrets.find(name);
  }

  get(name: string): string {
    return this.#pending.get(name) ?? this.#secrets.get(name);
  }

  /** One of `known` that has this value; else `wish`, numbered if that is taken for another. */
  nameFor(value: string, wish: string, known: readonly string[]): string {
    const same = [...known, ...this.#pending.keys()].find((name) => this.find(name) === value);
    if (same !== undefined) return same;
    for (let number = 1; ; number++) {
      const name = number === 1 ? wish : `${wish}_${number}`;
      const present = this.find(name);
      if (present === value) return name;
      const hasFile = this.#folder !== undefined && existsSync(join(this.#folder, name));
      if (present !== undefined || hasFile) continue;
      this.#pending.set(name, value);
      this.#secrets.protect(value, secretPlaceholder(name));
      return name;
    }
  }

  /** Never replaces a file, and leaves none where Git would commit it. */
  store(): void {
    if (this.#pending.size === 0) return;
    if (this.#folder === undefined) {
      throw new NetkeelError(
        'usage',
        `The configuration holds ${counted(this.#pending.size, 'secret')}. Name a folder for them, outside Git, with --secrets DIR.`,
      );
    }
    demandOutsideGit(this.#folder, this.names);
    try {
      mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      for (const [name, value] of this.#pending) {
        writeFileSync(join(this.#folder, name), `${value}\n`, { mode: 0o600, flag: 'wx' });
      }
    } catch (cause) {
      const message = `A secret cannot be stored (${messageOf(cause)}). Give --secrets a folder that you may write.`;
      throw new NetkeelError('usage', message, { cause });
    }
  }
}

interface Naming {
  readonly device: string;
  readonly masker: SecretMasker;
  readonly secrets: NewSecrets;
  /** The names that the device's intent uses already. */
  readonly known: readonly string[];
}

/** A name for each nameless secret in these statements. The masker then hides them everywhere. */
export function nameSecretsIn(
  lineages: Iterable<readonly Node[]>,
  naming: Naming,
): Map<string, string> {
  const { device, masker, secrets, known } = naming;
  const names = new Map<string, string>();
  for (const lineage of lineages) {
    const texts = lineage.map(textOf);
    const text = texts.at(-1) ?? '';
    const nameless = placeholdersIn(text).filter((it) => it.startsWith('(redacted'));
    for (const found of [...nameless, ...(text.match(HASH) ?? [])]) {
      if (names.has(found)) continue;
      const { value, form } = masker.lookUp(found) ?? { value: found };
      const place = [...texts.slice(0, -1), text.slice(0, text.indexOf(found))];
      const name = secrets.nameFor(value, wishFor(device, place), known);
      names.set(found, secretPlaceholder(name, form));
    }
  }
  masker.learn([...names.values()].join(' '));
  return names;
}

/** The device, the start of the line (or of its section, if that is short) and the last keyword. */
function wishFor(device: string, place: readonly string[]): string {
  let words: string[] = [];
  for (const text of place.toReversed()) {
    const own = text.replaceAll(/\(\S*\)|\$\S+/g, '').match(/\S+/g) ?? [];
    const telling = own.length > 4 ? [...own.slice(0, 2), ...own.slice(-1)] : own;
    if (words.length < 3) words = [...telling, ...words];
  }
  const name = [device, ...new Set(words)].join('_').toLowerCase();
  return name
    .replaceAll(/[^a-z\d]+/g, '_')
    .slice(0, 100)
    .replace(/_$/, '');
}

/** The tree with its secrets named, and each statement spelled as the device prints it. */
export function withNames(
  tree: Tree,
  names: ReadonlyMap<string, string>,
  masker: SecretMasker,
): Tree {
  if (names.size === 0) return tree;
  return treeOf(
    Array.from(tree.values(), (node) => {
      const named = {
        ...node,
        key: rename(node.key, names),
        value: node.value && rename(node.value, names),
        text: node.text && rename(node.text, names),
        children: withNames(node.children, names, masker),
      };
      const text = masker.spellOut(textOf(named));
      return text === textOf(named) ? named : { ...named, text };
    }),
  );
}
