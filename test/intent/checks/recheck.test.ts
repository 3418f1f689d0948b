import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkNetwork } from '../../../src/intent/checks/network.ts';
import { recheckNetwork } from '../../../src/intent/checks/recheck.ts';

/** Few values, so that devices often share one, and often do not. */
const address = fc.nat(120).map((n) => `192.0.2.${n}`);
const subnet = fc
  .tuple(fc.nat(5), fc.nat(255), fc.constantFrom(22, 24, 26, 26, 31, 31, 32, 32))
  .map(([third, fourth, length]) => `10.0.${third}.${fourth}/${length}`);
const asNumber = fc.constantFrom('65001', '65002');
const device = fc.record({
  host: address,
  mode: fc.constantFrom('enforce', 'enforce', 'enforce', 'off'),
  native: fc.constant([]),
  topics: fc.record({
    ospf: fc.record({ router_id: address }),
    bgp: fc.record({
      local_as: asNumber,
      router_id: address,
      neighbors: fc.array(fc.record({ peer: address, remote_as: asNumber }), { maxLength: 1 }),
    }),
    interfaces: fc.record({
      eth0: fc.record({
        addresses: address.map((each) => [`${each}/30`]),
        mtu: fc.constantFrom(1500, 9000),
      }),
      eth1: fc.record({ addresses: fc.array(subnet, { maxLength: 2 }) }),
      lo: fc.record({ addresses: fc.array(subnet, { maxLength: 1 }) }),
    }),
  }),
});

test('looking only around what a commit changes finds what a look at everything does', () => {
  const edit = fc.tuple(fc.nat(9), fc.option(device));
  const commits = fc.array(fc.array(edit, { maxLength: 2 }), { minLength: 30, maxLength: 30 });
  fc.assert(
    fc.property(commits, (history) => {
      const slots = [];
      let network;
      for (const edits of history) {
        for (const [n, each] of edits) {
          slots[n] = each && { device: { ...each, name: `d${n}` }, validation: {} };
        }
        network = recheckNetwork(slots.filter(Boolean), network);
        expect(network.problems).toEqual(checkNetwork(network.members));
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});
