import { parseArgs } from 'node:util';
import { build, installIfMissing, node } from './steps.js';

const { values } = parseArgs({
  options: {
    runs: { type: 'string', default: '100' },
    seed: { type: 'string', default: '0' },
    jobs: { type: 'string', default: '6' },
    timer: { type: 'string', default: '5' },
    fault: { type: 'string' },
    kind: { type: 'string' },
    verbose: { type: 'boolean' },
  },
});

function whole(flag, least) {
  if (/^\d+$/.test(values[flag]) && Number(values[flag]) >= least) return Number(values[flag]);
  console.error(`--${flag} takes a whole number, ${least} or more.`);
  return process.exit(1);
}

process.env.CAMPAIGN = JSON.stringify({
  runs: whole('runs', 1),
  seed: whole('seed', 0),
  jobs: whole('jobs', 1),
  timer: whole('timer', 5),
  faults: values.fault?.split(','),
  kind: values.kind,
  verbose: values.verbose,
});
installIfMissing();
build();
node('node_modules/vitest/vitest.mjs', 'run', '--config', 'test/campaign/vitest.config.ts');
