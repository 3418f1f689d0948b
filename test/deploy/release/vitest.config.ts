import { defineConfig } from 'vitest/config';
import { isolatedPool } from '../../support/lab/pool.ts';

const patience = { testTimeout: 900_000, expect: { poll: { timeout: 60_000 } } };

// These tests take minutes and need the npm registry, so `npm test` leaves them to `.ci/run`.
export default defineConfig({
  test: {
    maxWorkers: 2,
    reporters: './test/support/summary.ts',
    projects: [
      { test: { ...patience, name: 'package', include: ['test/deploy/release/package.test.ts'] } },
      {
        test: {
          ...patience,
          name: 'image',
          include: ['test/deploy/release/image.test.ts'],
          // The build needs the network, which the lab has not.
          globalSetup: 'test/deploy/release/build-image.ts',
          pool: isolatedPool,
        },
      },
    ],
  },
});
