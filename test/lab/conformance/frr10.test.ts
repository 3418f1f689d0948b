import { describe } from 'vitest';
import { frr } from '../../conformance/real.ts';
import { conformance } from '../../conformance/suite.ts';
import { lacks } from '../../support/needs.ts';

describe.skipIf(lacks('frr10'))('release 10', () => conformance(frr(10)));
