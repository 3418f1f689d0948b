import { type FoundSecret, REDACTED, type Reveal, PLACEHOLDER } from '../../shared/placeholder.ts';
import { escapeAttribute } from '../../transport/netconf/xml.ts';
import { matchesCrypt } from '../hashes/crypt.ts';
import type { Element } from './document.ts';
import type { Model, Site } from './model.ts';
import { isNamedAsSecret, kebab, mayNameSecret } from './secret-names.ts';

/** How iana-crypt-hash marks a password that is not hashed yet. */
const CLEAR = '$0$';

/** Secret wherever it stands: a hash, a private key, or a whole CLI configuration in one leaf. */
const SECRET_VALUE = /^\$(\d|2[aby]|y|sha1)\$|PRIVATE KEY-----|\n\s*(enable secret|username) /;

/** A configuration with each secret replaced by what `replace` gives for it. The rest is shared. */
export function conceal(
  model: Model,
  config: Element,
  replace: (secret: FoundSecret, leaf: Element) => string,
): Element {
  const visit = (it: Element, site: Site, names: readonly string[]): Element => {
    const children = it.children.map((child) =>
      visit(child, model.siteOf(site, child), [...names, child.name]),
    );
    if (!holdsSecret(model, it, site, names)) {
      return children.every((child, at) => child === it.children[at]) ? it : { ...it, children };
    }
    const mark = it.text.startsWith(CLEAR) ? CLEAR : '';
    const text = mark + replace({ value: it.text.slice(mark.length) }, it);
    const prefixes = [...it.prefixes].filter(([prefix]) => !it.text.includes(`${prefix}:`));
    return { ...it, children, text, prefixes: new Map(prefixes) };
  };
  return visit(config, model.root, []);
}

/** `names` leads from the top of the configuration down to the leaf. */
function holdsSecret(model: Model, leaf: Element, site: Site, names: readonly string[]): boolean {
  const { text } = leaf;
  if (text === '') return false;
  if (model.isSecret(names)) return true;
  if (text === 'true' || text === 'false') return false;
  const types = site.node?.types ?? [];
  if (types.includes('crypt-hash') || SECRET_VALUE.test(text)) return true;
  if (types.length === 1 && (types[0] === 'integer' || types[0] === 'identity')) return false;
  return isNamedAsSecret({ names, path: site.path, value: text });
}

export function isSecret({ value }: FoundSecret, clear: string): boolean | undefined {
  const password = clear.startsWith(CLEAR) ? clear.slice(CLEAR.length) : clear;
  if (value === clear || value === password) return true;
  return /^\$\w{1,4}\$/.test(value) ? matchesCrypt(value, password) : false;
}

/** Puts the secrets into an edit. One that is a hash already must not be marked as clear text. */
export function revealIn(xml: string, reveal: Reveal): string {
  const marked = new RegExp(`(?:\\$0\\$)?${PLACEHOLDER.source}`, 'g');
  return xml.replaceAll(marked, (found) =>
    reveal(found, escapeAttribute).replace(/^\$0\$(?=\$[0156]\$)/, ''),
  );
}

/** Cuts a line of YAML or XML after the first name that may hold a secret. */
export function redactLine(line: string): string {
  for (const found of line.matchAll(/(?<![\w.-])([\w.-]+)["']?(?::\s+|:(?=["'])|>)/g)) {
    const name = kebab(found[1] ?? '');
    const end = found.index + found[0].length;
    const isNamed = /^\{\s*secret:\s*\w+\s*\}\s*$/.test(line.slice(end));
    if (mayNameSecret(name)) {
      return isNamed || line.slice(end).trim() === '' ? line : line.slice(0, end) + REDACTED;
    }
  }
  return line.replace(/\$\d\$.*/, REDACTED);
}
