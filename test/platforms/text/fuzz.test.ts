import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { hasCode } from '../../../src/shared/errors.ts';
import { EMPTY } from '../../../src/tree/node.ts';
import { KINDS } from '../cisco/kinds.ts';
import { expand } from '../cisco/notation.ts';
import { VENDORS } from '../cisco/vendors.ts';

const ODD = [
  'no',
  'default',
  'exit',
  '!',
  '^C',
  'EOF',
  '"',
  '0',
  '-1',
  '1-4094',
  '9'.repeat(30),
  '::',
  '/',
  ',',
  '\t',
  '\x03',
  'é',
  '__proto__',
  'constructor',
  '(secret:a)',
  '',
];

describe.each(VENDORS)('any text for $name', ({ name, platform }) => {
  const language = platform.language();
  const lines = Object.values(KINDS[name])
    .flat()
    .flatMap((short) => expand(short).split('\n'));
  const word = fc.constantFrom(...ODD, ...new Set(lines.flatMap((line) => line.split(' '))));
  const mangled = fc
    .tuple(fc.constantFrom(...lines), fc.nat(5), fc.nat(2), fc.array(word, { maxLength: 2 }))
    .map(([line, at, cut, words]) =>
      line
        .split(' ')
        .toSpliced(at, cut, ...words)
        .join(' '),
    );
  const text = fc
    .array(fc.oneof(fc.constantFrom(...lines), mangled), { maxLength: 25, size: 'max' })
    .map((all) => all.join('\n'));

  function parsed(written: string, live = EMPTY) {
    try {
      return language.parse(
        language.conceal(written, () => '(redacted)'),
        live,
      );
    } catch (error) {
      if (!hasCode(error, 'invalid_config') || error.line === undefined) throw error;
      return EMPTY;
    }
  }

  it('gives a tree that can be spelled and equals itself, or an error with a line', () => {
    const holds = (one: string, other: string) => {
      const live = parsed(one);
      language.topology(live);
      language.commandsFor(live, parsed(other, live));
      expect(language.commandsFor(live, parsed(one)).commands).toEqual([]);
    };
    fc.assert(fc.property(text, text, holds), {
      seed: 4,
      numRuns: 150,
    });
  });

  it.each(['a', ' ', '1,', '1/', 'key ', 'auth ', 'a:', '1-'])(
    'is read with %j 20,000 times in a line',
    (filler) => {
      const starts = [
        '',
        'interface ',
        'vlan ',
        'snmp-server user a ',
        'path ',
        'ip access-list extended A\n permit tcp any any eq ',
      ];
      for (const start of starts) {
        const line = `${start}${filler.repeat(20_000)}x`.replace(
          'extended ',
          name === 'ios' ? 'extended ' : '',
        );
        expect(parsed(line).size).toBe(1);
      }
    },
  );
});
