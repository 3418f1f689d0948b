import { formerStatements } from '../../conformance/former.ts';
import { frr } from '../../conformance/real.ts';
import { conformance } from '../../conformance/suite.ts';

conformance(frr(8));
formerStatements(frr(8));
