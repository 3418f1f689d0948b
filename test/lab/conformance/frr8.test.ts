import { frr } from '../../conformance/real.ts';
import { conformance } from '../../conformance/suite.ts';

conformance(frr(8));
