import { expect, test } from 'vitest';
import { code, fenced, prose } from '../../src/cli/output/markdown.ts';
import { planMarkdown } from '../../src/cli/output/plan-markdown.ts';

function planOf(count: number, differing: (n: number, name: string) => object) {
  const devices = Array.from({ length: count }, (_, n) => {
    const name = `amsterdam-leaf-switch-${n}`;
    return {
      name,
      platform: 'frr',
      mode: 'enforce',
      status: 'out_of_sync',
      changes: [{ action: 'add', path: ['hostname'], cause: 'git' }],
      diff: '+ hostname new\n',
      commands: ['hostname new'],
      holds: [],
      notes: [],
      warnings: [],
      snapshotTime: new Date(n * 60_000),
      ...differing(n, name),
    };
  });
  const waves = [devices.filter(({ status }) => status === 'out_of_sync').map(({ name }) => name)];
  return planMarkdown({
    revision: undefined,
    offline: true,
    devices,
    waves,
    steps: [],
    protection: [],
    corrected: [],
    unreachable: [],
  });
}

test('the summary leads, and devices with one change share it', () => {
  const page = planOf(3, () => ({}));
  expect(page).toMatch(/^## netkeel plan\n\n\*\*3 of 3 devices would change/);
  expect(page.match(/```diff/g)).toHaveLength(1);
  expect(page).not.toContain('Shortened');
});

test('1,000 different changes fit a comment, and a rare guard is not crowded out', () => {
  const page = planOf(1000, (n, name) => {
    const lines = Array.from({ length: 50 }, (_, line) => `description ${name} 线路 ${line}`);
    const reason = n === 999 ? 'lockout' : 'removals';
    return {
      diff: lines.map((line) => `+ ${line}\n`).join(''),
      commands: lines,
      ...(n % 2 === 1 && { status: 'held', reason, holds: [{ reason, message: `Reason ${n}.` }] }),
    };
  });
  expect(Buffer.byteLength(page)).toBeLessThanOrEqual(65_536);
  expect(page).toContain('**held: removals** (499 devices)');
  expect(page).toContain('- `amsterdam-leaf-switch-999`: Reason 999.');
  expect(page).toMatch(/more devices\*\* with other changes[^]*Shortened to fit/);
  expect(page.match(/<details>/g)).toHaveLength(page.match(/<\/details>/g).length);
});

test('one huge change is cut, and says by how much', () => {
  const page = planOf(1, () => ({ diff: '+ permit ip any any\n'.repeat(200_000) }));
  expect(Buffer.byteLength(page)).toBeLessThanOrEqual(65_536);
  expect(page).toMatch(/```\n\n_\d+ more lines not shown/);
});

test.each([
  ['Ask @everyone about #12, or GH-7.', 'Ask `@everyone` about `#12`, or `GH-7`.'],
  [
    '<img src=x> **bold** [a](b) www.example.net',
    '`<img` `src=x>` `**bold**` `[a](b)` `www.example.net`',
  ],
  ['Run `netkeel resume a`.\n/close', 'Run `netkeel resume a`. `/close`'],
  ['a`b @c', '`` a`b `` `@c`'],
])('%j stays text in a sentence', (text, markdown) => {
  expect(prose(text)).toBe(markdown);
});

test('text cannot end its own code span or block', () => {
  expect(code('`` @a')).toBe('``` `` @a ```');
  expect(fenced(['````', '</details>'], 'text', 9)).toBe('`````text\n````\n</details>\n`````');
});
