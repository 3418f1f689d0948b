import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { isolatedPool } from './test/support/lab/pool.ts';
import { lacks } from './test/support/needs.ts';

// The limits are generous because the tests must pass on a loaded machine.
const patience = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  expect: { poll: { timeout: 30_000, interval: 150 } },
};

/** These mostly compute. The others start Git, the built command or a server, and wait. */
const COMPUTING = /\/test\/(?:intent|platforms|shared|transport|tree)\//;

/** Keeps the short files for the end, where they fill the time that the long ones still wait. */
class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const isShort = ({ moduleId }: TestSpecification) => Number(COMPUTING.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => isShort(a) - isShort(b));
  }
}

export default defineConfig({
  test: {
    maxWorkers: Math.min(3 * availableParallelism(), 12),
    sequence: { sequencer: LongestFirst },
    globalSetup: 'test/support/setup.ts',
    reporters: './test/support/summary.ts',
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
          ...patience,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/lab/**', 'test/deploy/release/**'],
          // To load netkeel anew takes longer than most files do, so files share a worker.
          isolate: false,
          setupFiles: 'test/support/tidy.ts',
        },
      },
    ],
  },
});
