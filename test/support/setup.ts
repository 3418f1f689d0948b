import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { missingNeeds } from './needs.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs once before all tests: builds the command that they run, and says what will be skipped. */
export default function setup(): () => void {
  execFileSync(process.execPath, ['scripts/build.js'], {
    cwd: ROOT,
    stdio: 'inherit',
  });

  const missing = missingNeeds();
  if (missing.length > 0) {
    const corpus = missing.includes('corpus') ? '; the corpus belongs in ../shared/corpus' : '';
    console.log(
      `Skipping the tests that need ${missing.join(', ')}: ` +
        `run .ci/run as root on Debian to install the programs${corpus}.`,
    );
  }

  // From Node 22 on, the command is then compiled once, and not at each of its many starts.
  const cache = mkdtempSync(join(tmpdir(), 'netkeel-compiled-'));
  process.env.NODE_COMPILE_CACHE = cache;
  return () => rmSync(cache, { recursive: true, force: true, maxRetries: 3 });
}
