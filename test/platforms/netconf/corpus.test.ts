import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { netconf } from '../../../src/platforms/netconf/index.ts';
import { parseXml, type XmlElement } from '../../../src/transport/netconf/xml.ts';
import { difference } from '../../../src/tree/diff.ts';
import { EMPTY } from '../../../src/tree/node.ts';
import { CORPUS, lacks } from '../../support/needs.ts';
import { connect } from './device.ts';

const language = netconf.language();
const capture = (name: string) => readFileSync(`${CORPUS}/netconf/${name}`, 'utf8');
/** The IOS-XE capture was published without its middle chunks, so what they closed is closed here. */
const unframed = (name: string) =>
  capture(name)
    .replace(/\n#832\n.*?(?=<nacm)/, '</mop></GigabitEthernet></interface></native>')
    .replaceAll(/^#\d+\n|\n##$/g, '');
const helloIn = (name: string) => `${capture(name).split(']]>]]>')[0]}]]>]]>`;

/** Each value with the names above it. Prefixes are the writer's choice, so they are left out. */
function valuesIn({ name, namespace, text, children }: XmlElement, above = ''): string[] {
  const path =
    /^(rpc-reply|data|config)$/.test(name) && above === '' ? '' : `${above}/{${namespace}}${name}`;
  if (children.length > 0) return children.flatMap((child) => valuesIn(child, path)).toSorted();
  const value = text.trim().replace(/^[\w-]+:(?=[a-z])/i, '');
  return value === '' ? [] : [`${path} ${value}`];
}

describe.skipIf(lacks('corpus'))('the NETCONF corpus', () => {
  describe.each([
    'eos-get-config-reply.xml',
    'iosxe-1.1-chunked-reply.txt',
    'iosxe-cli-block-reply.xml',
    'iosxr-1.1-hashes-in-chunk.txt',
    'junos-get-config-reply.xml',
  ])('%s', (name) => {
    it('loses no value in a backup, or on its way through a tree', () => {
      const text = unframed(name);
      const values = valuesIn(parseXml(text));
      expect(values).not.toEqual([]);
      expect(valuesIn(parseXml(language.conceal(text, ({ value }) => value)))).toEqual(values);

      // A tree holds a netmask as a length, and a default as good as not at all.
      const kept = (all: string[]) =>
        all.filter((it) => !/(netmask|prefix-length) |}enabled true$/.test(it));
      const { commands } = language.commandsFor(EMPTY, language.parse(text));
      expect(kept(valuesIn(parseXml(commands.join('\n'))))).toEqual(kept(values));
    });

    it('does not differ from its backup', () => {
      const backup = language.conceal(unframed(name), ({ value }) => value);
      expect(difference(language.parse(unframed(name)), language.parse(backup))).toEqual([]);
    });

    it('G1: shows no hash or password once concealed', () => {
      expect(language.conceal(unframed(name), () => '(redacted)')).not.toMatch(
        /\$\d\$|<password>\w/,
      );
    });
  });

  it.each([
    [
      'iosxe-1.1-hello-get-config.txt',
      undefined,
      ['lock running', 'edit-config running'],
      /rollback-on-error/,
    ],
    [
      'junos-1.0-hello-errors.txt',
      60,
      ['lock candidate', 'commit'],
      /<\/confirm-timeout><\/commit>/,
    ],
    ['netopeer-1.1-hello-error.txt', 60, ['lock candidate', 'commit'], /<persist>/],
  ])('%s is changed as its hello allows', async (name, timer, operations, detail) => {
    const { names, sent, change } = await connect(helloIn(name));
    await change(['<config/>'], timer);
    expect(names).toEqual(expect.arrayContaining(operations));
    expect(operations.flatMap(sent).join()).toMatch(detail);
  });
});
