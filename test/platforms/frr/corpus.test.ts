import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { frr } from '../../../src/platforms/frr/index.ts';
import { difference } from '../../../src/tree/diff.ts';
import { CORPUS, lacks } from '../../support/needs.ts';
import { editBetween } from '../../support/text.ts';

const language = frr.language();
const read = (name: string) => readFileSync(`${CORPUS}/frr/${name}`, 'utf8');
const files = lacks('corpus') ? [] : readdirSync(`${CORPUS}/frr`);

describe.skipIf(lacks('corpus'))('the FRR corpus', () => {
  it.each(files)('%s means the same when written out again, and without indentation', (name) => {
    const tree = language.parse(read(name));
    expect(language.commandsFor(tree, language.parse(read(name)))).toEqual({
      commands: [],
      undo: [],
    });
    const written = language.commandsFor(new Map(), tree).commands.join('\n');
    expect(difference(tree, language.parse(written))).toEqual([]);
    expect(difference(tree, language.parse(written.replace(/^ +/gm, '')))).toEqual([]);
  });

  it.each(files)('%s loses no line', (name) => {
    const lines = read(name).split('\n');
    const tree = JSON.stringify(language.parse(lines.join('\n')), asPairs);
    const silent = lines.filter((line, index) => {
      // Leaving out a section's first line or its end moves other lines, which proves nothing.
      if (/^\s*(?:!|$|exit|address-family|router|interface|vrf)/.test(line)) return false;
      return JSON.stringify(language.parse(lines.toSpliced(index, 1).join('\n')), asPairs) === tree;
    });
    expect(silent.filter((line) => !/activate$|bfd$/.test(line))).toEqual([]);
  });

  it('remedies the BFD triple', () => {
    const edit = editBetween(
      language,
      read('triple-bfd.running.cfg'),
      read('triple-bfd.intended.cfg'),
    );
    expect(edit.commands).toMatchInlineSnapshot(`
      [
        "ip prefix-list 192.168.1.2-allowed-ipv4 seq 1 deny any",
        "no ip prefix-list 192.168.1.2-allowed-ipv4 seq 2 permit 192.170.0.0/22",
        "bfd",
        "profile test",
        "receive-interval 100",
        "transmit-interval 200",
        "echo-mode",
        "echo transmit-interval 25",
        "echo receive-interval 25",
        "passive-mode",
        "minimum-ttl 20",
        "exit",
        "profile testdefault",
        "exit",
        "exit",
        "router bgp 65000",
        "neighbor 192.168.1.2 bfd",
        "neighbor 192.168.1.2 bfd profile test",
        "no neighbor 192.168.1.2 port",
        "address-family ipv4 unicast",
        "no network 192.170.0.0/22",
        "no network 192.169.1.0/24",
        "exit-address-family",
        "exit",
      ]
    `);
  });
});

function asPairs(_key: string, value: unknown) {
  return value instanceof Map ? [...value] : value;
}
