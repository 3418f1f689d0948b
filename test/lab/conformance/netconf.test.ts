import { netconfd } from '../../conformance/real.ts';
import { conformance } from '../../conformance/suite.ts';

conformance(netconfd);
