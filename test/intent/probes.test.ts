import { expect, test } from 'vitest';
import { load, messagesOf } from './support.ts';

const filesWith = (probe: string) => ({
  'netkeel.yaml': `version: 1\nprobes:\n  - ${probe}\n`,
  'devices/leaf1.yaml': 'host: a\ngroups: leaves',
  'groups/leaves.yaml': '',
});

test.each([
  ['{from: leaves, ping: 2001:DB8::1, vrf: default}', { from: 'leaves', ping: '2001:db8::1' }],
  ['{from: "leaf*", route: 192.0.2.1}', { from: 'leaf*', route: '192.0.2.1/32' }],
  ['{from: leaf1, prefixes: 20%}', { from: 'leaf1', prefixes: { percent: 20 } }],
  [
    '{from: all, show: Show vpc brief, contains: 1}',
    { from: 'all', show: 'vpc brief', contains: '1' },
  ],
  ["{prometheus: 'up == 1'}", { prometheus: 'up == 1' }],
])('%s is a probe', (probe, expected) => {
  expect(load(filesWith(probe)).policy.probes).toEqual([expected]);
});

test.each([
  ['{from: leaves}', 'needs exactly one of ping, route'],
  ['{from: leaves, ping: 192.0.2.1, route: 0.0.0.0/0}', 'needs exactly one'],
  ['{ping: 192.0.2.1}', 'a ping probe needs from'],
  ['{from: leaves, show: version}', 'a show probe needs contains'],
  ['{from: leaves, prometheus: up}', 'takes no from'],
  ['{from: leafs, ping: 192.0.2.1}', 'no device matches "leafs"'],
  ['{from: leaves, ping: host.example.net}', 'expected an IPv4 or IPv6 address'],
  ...[
    'version | save x',
    'version ; reload',
    'version > flash:x',
    'ver?',
    'version\\nreload',
    'a $(id)',
  ].map((text) => [`{from: leaves, show: "${text}", contains: x}`, 'one show command']),
])('%s is refused', (probe, message) => {
  expect(messagesOf(filesWith(probe))).toEqual([
    expect.stringMatching(/^netkeel.yaml:3:\d+: error/),
  ]);
  expect(messagesOf(filesWith(probe))[0]).toContain(message);
});
