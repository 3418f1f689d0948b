import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PLATFORM_NAMES } from '../../src/intent/inventory.ts';
import { platformNamed } from '../../src/platforms/registry.ts';

const ROOT = new URL('../../', import.meta.url);
const SHARED_FOLDERS = ['cisco', 'hashes', 'secret-net', 'text'];

test('every folder is a platform, or is known to be shared', () => {
  const folders = readdirSync(new URL('src/platforms/', ROOT), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name);
  expect(new Set(folders)).toEqual(new Set([...PLATFORM_NAMES, ...SHARED_FOLDERS]));
});

test.each(PLATFORM_NAMES)('%s is registered, documented and laid out like the others', (name) => {
  expect(platformNamed(name).name).toBe(name);
  const files = ['index', 'language', 'secrets', 'session'].map(
    (file) => `src/platforms/${name}/${file}.ts`,
  );
  const expected = [...files, `docs/platforms/${name}.md`, `test/platforms/${name}`];
  expect(expected.filter((path) => !existsSync(new URL(path, ROOT)))).toEqual([]);
});
