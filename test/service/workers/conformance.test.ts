import { describe } from 'vitest';
import { SIMULATED } from '../../conformance/simulated.ts';
import { conformance } from '../../conformance/suite.ts';
import { lacks } from '../../support/needs.ts';
import { throughTwoWorkers } from '../../support/redis.ts';

// A worker treats all platforms alike. This one speaks NETCONF; the lab tries one with a CLI.
const JUNOS = SIMULATED.filter(({ profile }) => profile.platform === 'junos');

describe.skipIf(lacks('redis'))('through two workers', () => {
  for (const bench of JUNOS) conformance(bench, throughTwoWorkers());
});
