import { afterAll, vi } from 'vitest';

// The next file runs in the same worker, and must not inherit a fake clock or a spy.
afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
});
