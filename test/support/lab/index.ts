/**
 * Real devices for the tests in `test/lab/`. Each test file runs in network, mount and process
 * namespaces of its own (see `pool.ts`): no packet can leave, files can run side by side, and
 * whatever a file starts ends with it.
 */
export {
  type Frr,
  type FrrOptions,
  type FrrRelease,
  FRR_RELEASES,
  lacksFrr,
  linkRouters,
  startFrr,
} from './frr.ts';
export { freePort } from './host.ts';
export { IETF_MODULES, type Netconfd, type NetconfdOptions, startNetconfd } from './netconfd.ts';
