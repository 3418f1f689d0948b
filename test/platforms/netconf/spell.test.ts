import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readConfig } from '../../../src/platforms/netconf/document.ts';
import { netconf } from '../../../src/platforms/netconf/index.ts';
import { reorderings } from '../../../src/platforms/netconf/reorder.ts';
import { device, IETF, plan, port, system } from './intent.ts';

const language = netconf.language(undefined, {
  'a.yang': `module a { namespace "urn:a"; prefix a;
    container c {
      leaf name { type string; }
      leaf-list ids { type uint8; }
      leaf-list steps { type string; ordered-by user; }
      list rule { key "zone name"; ordered-by user; leaf action; leaf name; leaf zone; }
      choice how { leaf this { type string; } leaf that { type string; } }
      choice when {
        default interval;
        leaf interval { type uint8; default 30; }
        container daily { leaf hour { type uint8; default 1; } }
        leaf manual { type empty; }
      }
    }
  }`,
});
const declare = (data: object) => ({ yang: { 'a:c': data } });
const stored = (data: object) => language.render(device(declare(data)));

/** On one line, without the envelope and the namespaces. */
const brief = (lines: readonly string[]) =>
  lines
    .slice(1, -1)
    .map((line) => line.trim().replaceAll(/ xmlns(:[\w-]+)?="[^"]*"/g, ''))
    .join('');

describe('A6', () => {
  it('compares an identity by its module, whatever the prefix', () => {
    const declared = { interfaces: { eth0: { type: 'ethernetCsmacd' } } };
    expect(plan(language, port('eth0'), declared).changes).toEqual([]);
    const foreign = port('eth0').replace(`${IETF}:iana-if-type`, 'urn:other');
    expect(plan(language, foreign, declared).changes).toEqual(['change interface eth0 type']);
  });

  it('minds order only where the user orders', () => {
    const running =
      '<c xmlns="urn:a">\n\t<ids>20</ids> <ids>010</ids><steps>b</steps><steps>a</steps></c>';
    expect(plan(language, running, declare({ ids: [10, 20] })).changes).toEqual([]);
    expect(plan(language, running, declare({ steps: ['a', 'b'] })).changes).toHaveLength(1);
  });

  it('edits a leaf-list, and leaves its siblings alone', () => {
    const { edit } = plan(
      language,
      stored({ name: 'x', ids: [10, 20] }),
      declare({ ids: [10, 30] }),
    );
    expect(brief(edit.commands)).toMatchInlineSnapshot(
      `"<c><ids nc:operation="remove">20</ids><ids>30</ids></c>"`,
    );
  });
});

describe('the smallest edit', () => {
  it('is nothing where nothing differs', () => {
    expect(plan(language, stored({ name: 'x' }), declare({ name: 'x' })).edit).toEqual({
      commands: [],
      undo: [],
    });
  });

  it('names the keys and the leaf that changes', () => {
    const running = port('eth0', '<description>old</description><enabled>false</enabled>');
    const { edit } = plan(language, running, { interfaces: { eth0: { description: 'new' } } });
    const only = (text: string) =>
      `<interfaces><interface><name>eth0</name><description>${text}</description></interface></interfaces>`;
    expect([brief(edit.commands), brief(edit.undo)]).toEqual([only('new'), only('old')]);
  });

  it('removes an entry by its key as the device spells it, and the undo restores it whole', () => {
    const address = '<address><ip>2001:DB8:0::1</ip><prefix-length>64</prefix-length></address>';
    const running = port('eth0', `<ipv6 xmlns="${IETF}:ietf-ip"><mtu>1400</mtu>${address}</ipv6>`);
    const { edit } = plan(language, running, { interfaces: { eth0: { addresses: [] } } });
    expect(brief(edit.commands)).toContain(
      '<address nc:operation="remove"><ip>2001:DB8:0::1</ip></address>',
    );
    expect(brief(edit.undo)).toContain(address);
  });

  it.each([
    [{ interval: 30 }, '<interval>30</interval>'],
    [{ daily: { hour: 1 } }, '<daily><hour>1</hour></daily>'],
  ])('writes the default %j while another case is in force, and then no more', (data, xml) => {
    const { edit } = plan(language, stored({ manual: [null] }), declare(data));
    expect([brief(edit.commands), brief(edit.undo)]).toEqual([`<c>${xml}</c>`, '<c><manual/></c>']);
    for (const after of [stored(data), stored({})]) {
      expect(plan(language, after, declare(data)).changes).toEqual([]);
    }
  });

  it('names one case of a choice, since that removes the others', () => {
    const { edit } = plan(
      language,
      stored({ this: 'x' }),
      declare({ that: 'y' }),
      declare({ this: 'x' }),
    );
    expect([brief(edit.commands), brief(edit.undo)]).toEqual([
      '<c><that>y</that></c>',
      '<c><this>x</this></c>',
    ]);
  });

  it('brings back the case that nobody declared, when it is undone', () => {
    const { edit } = plan(language, stored({ this: 'x' }), declare({ that: 'y' }));
    expect([brief(edit.commands), brief(edit.undo)]).toEqual([
      '<c><that>y</that></c>',
      '<c><this>x</this></c>',
    ]);
  });

  it('never touches data without a schema, or the access rules, even when exclusive', () => {
    const running = `${system('<location>x</location><y xmlns="urn:y">1</y>')}<nacm xmlns="${IETF}:ietf-netconf-acm"/>`;
    expect(plan(language, running, {}, {}, 'all').changes).toEqual(['remove location']);
  });
});

describe('a list that the user orders', () => {
  /** What a server does with the entries of an edit, by RFC 7950, section 7.7.9. */
  function edited(list: readonly string[], lines: readonly string[]) {
    let result = [...list];
    for (const [, attributes = '', value = ''] of lines.join('').matchAll(/<steps([^>]*)>(\w)</g)) {
      const others = result.filter((it) => it !== value);
      const leader = /yang:value="(\w)"/.exec(attributes)?.[1];
      if (leader !== undefined) expect(others).toContain(leader);
      if (/"remove"|"delete"/.test(attributes)) result = others;
      else if (attributes.includes('yang:insert')) {
        result = others.toSpliced(others.indexOf(leader ?? '') + 1, 0, value);
      } else if (!result.includes(value)) result.push(value);
    }
    return result;
  }

  it('comes to any order and back', () => {
    const steps = fc.shuffledSubarray(['a', 'b', 'c', 'd', 'e', 'f']);
    fc.assert(
      fc.property(steps, steps, (from, to) => {
        const { edit } = plan(language, stored({ steps: from }), declare({ steps: to }));
        expect(edited(from, edit.commands)).toEqual(to);
        expect(edited(to, edit.undo)).toEqual(from);
      }),
      { seed: 6, numRuns: 100 },
    );
  });

  const rules = (...names: string[]) => ({ rule: names.map((name) => ({ name, zone: "o'ne" })) });
  const { edit } = plan(
    language,
    stored(rules('w', 'x', 'y', 'z')),
    declare(rules('w', 'z', 'x', 'y')),
  );

  it('moves one entry, behind a leader that is named by all its keys', () => {
    expect(brief(edit.commands)).toMatchInlineSnapshot(
      `"<c><rule nc:operation="merge" yang:insert="after" yang:key="[a:zone=&quot;o'ne&quot;][a:name='w']"><zone>o'ne</zone><name>z</name></rule></c>"`,
    );
  });

  it('is put in order by deleting and appending, where the device ignores insert', () => {
    const steps = reorderings(
      readConfig(edit.commands.join('\n')),
      readConfig(stored(rules('w', 'x', 'y', 'z'))),
    );
    const entries = steps.map((step) =>
      step.children[0]?.children.map((it) =>
        [...it.attributes.values(), it.children[1]?.text].join(' '),
      ),
    );
    expect(entries).toEqual([
      ['delete z', 'delete x', 'delete y'],
      ['z', 'x', 'y'],
    ]);
  });
});
