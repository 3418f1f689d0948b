import { NetkeelError } from '../../shared/errors.ts';
import {
  escapeAttribute,
  escapeXml,
  NETCONF_NAMESPACE,
  parseXml,
  resolvePrefix,
  type XmlElement,
} from '../../transport/netconf/xml.ts';

/** An element of configuration. It carries the prefixes that it uses, so it can be moved. */
export interface Element {
  readonly name: string;
  readonly namespace: string;
  readonly text: string;
  readonly children: Element[];
  readonly prefixes: Map<string, string>;
  readonly attributes: Map<string, string>;
  /** Paths of lists declared empty. XML cannot say that, so a comment does: `no ntp/server`. */
  readonly emptyLists: string[];
}

const NOTE = /<!-- no ([\w.:/-]+) -->/g;
const NOTES = 'urn:netkeel:notes';
const WRAPPERS = new Set(['config', 'data', 'rpc-reply']);
const PREFIX = /(?<![\w.-])[A-Za-z_][\w.-]*(?=:)/g;

export function element(name: string, namespace: string, content: Partial<Element> = {}): Element {
  const { text = '', children = [], emptyLists = [] } = content;
  const { prefixes = new Map<string, string>(), attributes = new Map<string, string>() } = content;
  return { name, namespace, text, children, prefixes, attributes, emptyLists };
}

/** Reads top-level data elements, bare or inside `<config>`, `<data>` or a reply, as a `<config>`. */
export function readConfig(text: string): Element {
  const body = text
    .replace(/^\s*<\?xml [^>\n]*>/, '')
    .replaceAll(NOTE, `<note xmlns="${NOTES}">$1</note>`);
  return configIn(parseXml(`<document>${body}</document>`, 'invalid_config'));
}

export function configIn(outer: XmlElement): Element {
  const inner = outer.children.find(
    (it) => WRAPPERS.has(it.name) && (it.namespace === NETCONF_NAMESPACE || it.namespace === ''),
  );
  if (inner) return configIn(inner);
  if (outer.name === 'rpc-reply') {
    throw new NetkeelError(
      'invalid_config',
      'the reply holds no <data>, so it is no configuration',
    );
  }
  const { children, emptyLists, text } = adopt(outer);
  if (text.trim() !== '') {
    throw new NetkeelError(
      'invalid_config',
      'the configuration holds text outside any element; netconf takes XML',
    );
  }
  return element('config', NETCONF_NAMESPACE, { children, emptyLists });
}

function adopt(source: XmlElement): Element {
  const isLayout =
    source.children.length > 0 || (source.text.includes('\n') && source.text.trim() === '');
  const text = isLayout ? source.text.trim() : source.text;
  const adopted = element(source.name, source.namespace, { text });
  for (const inner of source.children) {
    if (inner.namespace === NOTES) adopted.emptyLists.push(inner.text);
    else adopted.children.push(adopt(inner));
  }
  for (const prefix of text.match(PREFIX) ?? []) {
    const namespace = resolvePrefix(source, prefix);
    if (namespace !== undefined) adopted.prefixes.set(prefix, namespace);
  }
  for (const { name, prefix, namespace, value } of source.attributes) {
    adopted.attributes.set(prefix === '' ? name : `${prefix}:${name}`, value);
    if (prefix !== '') adopted.prefixes.set(prefix, namespace);
  }
  return adopted;
}

export function writeConfig(config: Element): string {
  return `${linesOf(config).join('\n')}\n`;
}

/** Indented XML: a line for each leaf, each opening tag and each closing one. */
export function linesOf(root: Element): string[] {
  const lines: string[] = [];
  const write = (it: Element, indent: string, inherited: string | undefined): void => {
    let tag = it.name;
    if (it.namespace !== inherited) tag += ` xmlns="${escapeAttribute(it.namespace)}"`;
    it.prefixes.forEach((uri, prefix) => (tag += ` xmlns:${prefix}="${escapeAttribute(uri)}"`));
    it.attributes.forEach((value, name) => (tag += ` ${name}="${escapeAttribute(value)}"`));
    const opening = `${indent}<${tag}>${escapeXml(it.text).replaceAll('\n', '&#10;')}`;
    if (it.children.length === 0 && (it.emptyLists.length === 0 || it.text !== '')) {
      lines.push(it.text === '' ? `${indent}<${tag}/>` : `${opening}</${it.name}>`);
      return;
    }
    lines.push(opening);
    for (const child of it.children) write(child, `${indent}  `, it.namespace);
    for (const path of it.emptyLists) lines.push(`${indent}  <!-- no ${path} -->`);
    lines.push(`${indent}</${it.name}>`);
  };
  write(root, '', undefined);
  return lines;
}

/** The namespaces of the data in a written configuration, without that of the `<config>` around it. */
export function namespacesIn(config: string): string[] {
  const data = config.slice(config.indexOf('>'));
  const found = data.matchAll(/ xmlns="([^"]+)"/g);
  return [...new Set(Array.from(found, ([, namespace = '']) => namespace))];
}
