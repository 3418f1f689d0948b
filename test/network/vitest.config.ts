import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { isolatedPool } from '../support/lab/pool.ts';

export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: { include: ['test/network/all.ts'], pool: isolatedPool },
});
