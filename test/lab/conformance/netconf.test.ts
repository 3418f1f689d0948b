import { formerStatements } from '../../conformance/former.ts';
import { netconfd } from '../../conformance/real.ts';
import { conformance } from '../../conformance/suite.ts';

conformance(netconfd);
formerStatements(netconfd);
