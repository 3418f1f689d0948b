import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { isolatedPool } from './test/support/lab/pool.ts';
import { lacks } from './test/support/needs.ts';

// The limits are generous because the tests must pass on a loaded machine.
const patience = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  expect: { poll: { timeout: 30_000 } },
};

// Loading netkeel anew takes longer than most files do, so a worker runs one file after another.
const sharingWorkers = { ...patience, isolate: false, setupFiles: 'test/support/tidy.ts' };

/** The tests that mostly compute. The others start Git, the built command or a server, and wait. */
const UNIT = 'test/{intent,platforms,shared,transport,tree}/**/*.test.ts';

export default defineConfig({
  test: {
    maxWorkers: Math.min(3 * availableParallelism(), 12),
    globalSetup: 'test/support/setup.ts',
    reporters: './test/support/summary.ts',
    // Vitest starts projects in the order of their names, which here is the slowest first.
    projects: [
      {
        test: {
          ...patience,
          name: 'lab',
          include: lacks('lab') ? [] : ['test/lab/**/*.test.ts'],
          pool: isolatedPool,
        },
      },
      {
        test: {
          ...sharingWorkers,
          name: 'system',
          include: ['test/**/*.test.ts'],
          exclude: [UNIT, 'test/lab/**', 'test/deploy/release/**'],
        },
      },
      { test: { ...sharingWorkers, name: 'unit', include: [UNIT] } },
    ],
  },
});
