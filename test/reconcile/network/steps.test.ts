import { expect, test } from 'vitest';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { layoutOf, plannedLayout } from '../../../src/reconcile/device/layout.ts';
import { describeService } from '../../../src/reconcile/device/health.ts';
import { farEndsOf } from '../../../src/reconcile/network/far-ends.ts';
import { NetworkMap } from '../../../src/reconcile/network/map.ts';
import { layoutsAfter, stepsOf } from '../../../src/reconcile/network/steps.ts';
import { plannedWaves } from '../../../src/reconcile/rollout/waves.ts';

const FRR = platformNamed('frr').language();
const POLICY = { waves: [{ count: 1 }, { percent: 100 }], max_step: 8, one_at_a_time: [] };

const AS = { spine1: 65100, spine2: 65100, leaf1: 65001, leaf2: 65002 };
const LINKS = [
  ['spine1', 'leaf1'],
  ['spine1', 'leaf2'],
  ['spine2', 'leaf1'],
  ['spine2', 'leaf2'],
];

/** Link N is 198.51.100.2N/31, on a port named for its far end. */
function configOf(name: string): string {
  const ends = LINKS.flatMap((link, at) => {
    const side = link.indexOf(name);
    return side < 0 ? [] : { far: link[1 - side], own: 2 * at + side, peer: 2 * at + 1 - side };
  });
  return [
    ...ends.map(({ far, own }) => `interface ${far}\n ip address 198.51.100.${own}/31`),
    `router bgp ${AS[name]}`,
    ...ends.map(({ far, peer }) => ` neighbor 198.51.100.${peer} remote-as ${AS[far]}`),
    '',
  ].join('\n');
}

type Edits = Record<string, (config: string) => string>;
const topologyOf = (text: string) => FRR.topology(FRR.parse(text));
const adding = (lines: string) => (config: string) => `${config}${lines}\n`;
const password = (...peers: number[]) =>
  adding(peers.map((peer) => ` neighbor 198.51.100.${peer} password secret`).join('\n'));
const replacing =
  (...pairs: [string, string][]) =>
  (config: string) =>
    pairs.reduce((text, [from, to]) => text.replaceAll(from, to), config);

function planned(edits: Edits) {
  const names = Object.keys(AS).toSorted();
  const live = new NetworkMap(new Map(names.map((it) => [it, layoutOf(topologyOf(configOf(it)))])));
  const members = names
    .filter((name) => edits[name])
    .map((name) => ({
      device: { name, groups: [name.replace(/\d/, 's')] },
      read: {
        planned: plannedLayout(topologyOf(configOf(name)), topologyOf(edits[name](configOf(name)))),
      },
    }));
  return { live, members };
}

function stepsFor(edits: Edits, policy = {}) {
  const { live, members } = planned(edits);
  return stepsOf(members, () => live, { rollout: { ...POLICY, ...policy } });
}

const namesOf = (step) => step.members.map(({ device }) => device.name).join('+');
const NEW_AS = Object.fromEntries(
  ['leaf2', 'spine1', 'spine2'].map((name) => [name, replacing(['65002', '65009'])]),
);
const EVERY_PASSWORD = {
  spine1: password(1, 3),
  spine2: password(5, 7),
  leaf1: password(0, 4),
  leaf2: password(2, 6),
};

test.each<[string, Edits, string[]]>([
  ['a password on both ends', { spine1: password(3), leaf2: password(2) }, ['leaf2+spine1']],
  [
    'passwords on ends that do not face',
    { spine1: password(1), leaf2: password(2) },
    ['leaf2', 'spine1'],
  ],
  ['a new AS', NEW_AS, ['leaf2+spine1+spine2']],
  [
    'a renumbered link',
    {
      spine1: replacing(['100.2/', '100.20/'], ['100.3 ', '100.21 ']),
      leaf2: replacing(['100.3/', '100.21/'], ['100.2 ', '100.20 ']),
    },
    ['leaf2+spine1'],
  ],
  [
    'policy and descriptions',
    {
      spine1: adding(' neighbor 198.51.100.3 description leaf2'),
      leaf2: adding(' address-family ipv4 unicast\n  neighbor 198.51.100.2 route-map IN in'),
    },
    ['leaf2', 'spine1'],
  ],
  [
    'a session shut at both ends',
    {
      spine1: adding(' neighbor 198.51.100.3 shutdown'),
      leaf2: adding(' neighbor 198.51.100.2 shutdown'),
    },
    ['leaf2', 'spine1'],
  ],
  [
    'a pair and a bystander',
    { spine1: password(1), leaf1: password(0), spine2: adding('ip route 192.0.2.0/24 Null0') },
    ['spine2', 'leaf1+spine1'],
  ],
])('%s', (_title, edits, expected) => {
  const steps = stepsFor(edits);
  expect(steps.map(namesOf)).toEqual(expected);
  expect(steps.filter(({ tooWide }) => tooWide)).toEqual([]);
});

test.each([
  [EVERY_PASSWORD, {}, 'resets every uplink of leaf1, leaf2, spine1'],
  [NEW_AS, { max_step: 2 }, 'rollout.max_step allows 2'],
  [NEW_AS, { one_at_a_time: ['spines'] }, 'spine1, spine2 are in the one_at_a_time group'],
])('a step that would break apart is too wide, and stays whole (%#)', (edits, policy, why) => {
  expect(stepsFor(edits, policy)).toMatchObject([{ tooWide: expect.stringContaining(why) }]);
});

test('a wave that takes the whole fabric allows the step', () => {
  const [step] = stepsFor(EVERY_PASSWORD, { waves: [{ percent: 100 }], max_step: 2 });
  expect([step.members.length, step.tooWide]).toEqual([4, undefined]);
});

test('a step that is too wide goes one by one if that breaks nothing', () => {
  const linkTo = (own: number, peer: number, as: number) => (config: string) =>
    `interface new${own}\n ip address 198.51.100.${own}/31\n${config} neighbor 198.51.100.${peer} remote-as ${as}\n`;
  const edits = { spine1: linkTo(20, 21, 65100), spine2: linkTo(21, 20, 65100) };
  expect(stepsFor(edits).map(namesOf)).toEqual(['spine1+spine2']);
  expect(stepsFor(edits, { one_at_a_time: ['spines'] }).map(namesOf)).toEqual(['spine1', 'spine2']);
});

test('waves are filled with whole steps', () => {
  const steps = [['a'], ['b'], ['c', 'd'], ['e', 'f', 'g']].map((members) => ({ members }));
  const waves = plannedWaves([{ count: 1 }, { count: 3 }, { percent: 100 }], steps);
  expect(waves.map((wave) => wave.flatMap(({ members }) => members).join(''))).toEqual([
    'a',
    'b',
    'cd',
    'efg',
  ]);
});

test.each<[string, Edits, object]>([
  [
    'a far end that is shut excuses the session',
    { spine1: adding(' neighbor 198.51.100.3 shutdown'), leaf2: adding('') },
    { excused: ['bgp 198.51.100.2'], required: [] },
  ],
  [
    'a far port that is shut excuses the link',
    { spine1: adding('interface leaf2\n shutdown'), leaf2: adding('') },
    { excused: ['link spine1'], required: [] },
  ],
  [
    'a mistyped peer must come up',
    { leaf2: replacing(['100.2 ', '100.22 ']) },
    { excused: [], required: ['bgp 198.51.100.22'] },
  ],
  [
    'a new outside neighbour need not',
    { leaf2: adding(' neighbor 192.0.2.1 remote-as 64999') },
    { excused: [], required: [] },
  ],
])('%s', (_title, edits, expected) => {
  const { live, members } = planned(edits);
  const own = members.filter(({ device }) => device.name === 'leaf2');
  const maps = {
    live,
    next: live.after(layoutsAfter(own)),
    meant: live.after(layoutsAfter(members)),
  };
  const { excused, required } = farEndsOf('leaf2', maps, () => true);
  expect({
    excused: excused.map(describeService),
    required: required.map(describeService),
  }).toEqual(expected);
});

test.each([
  [{ leaf2: password(2) }, ['bgp 198.51.100.2']],
  [{ leaf2: password(2), spine1: password(3) }, []],
])('new terms at only one end of a session are known as such: %#', (edits, expected) => {
  const { live, members } = planned(edits);
  const next = live.after(layoutsAfter(members));
  const { oneSided } = farEndsOf('leaf2', { live, next, meant: next }, () => true);
  expect(oneSided.map(describeService)).toEqual(expected);
});
