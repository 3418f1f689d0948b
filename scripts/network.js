import { parseArgs } from 'node:util';
import { build, installIfMissing, node } from './steps.js';

const { values } = parseArgs({
  options: {
    only: { type: 'string', default: '' },
    jobs: { type: 'string', default: '8' },
    frr10: { type: 'boolean', default: false },
    verbose: { type: 'boolean', default: false },
  },
});

if (!/^[1-9]\d*$/.test(values.jobs)) {
  console.error('--jobs takes a whole number, 1 or more.');
  process.exit(1);
}

process.env.NETWORK = JSON.stringify({
  only: values.only,
  jobs: Number(values.jobs),
  release: values.frr10 ? 10 : 8,
  verbose: values.verbose,
});
installIfMissing();
build();
node('node_modules/vitest/vitest.mjs', 'run', '--config', 'test/network/vitest.config.ts');
