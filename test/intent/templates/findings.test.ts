import { expect, test } from 'vitest';
import { load, messagesOf } from '../support.ts';

/** The variables start on line 3 of the device's file. */
const device = (vars: string[], template: string, files = {}) => ({
  'devices/a/device.yaml':
    ['host: a', 'vars:', '  site: ams'].join('\n') + ['', ...vars].join('\n  '),
  'devices/a/x.cfg.j2': template,
  ...files,
});
const textOf = (files) => load(files).devices.get('a').native.join('');
const WRITTEN = { 'netkeel.yaml': 'version: 1\ntemplates: {order: written}' };
const RULES = 'rules: {web: 80, ssh: 22, deny: 0}';

test('a map is walked by its sorted keys, with a warning at each loop that this changes', () => {
  const template = `{{ rules.keys() | sort | first }}{{ rules | length }}
{% for name in rules %}{{ name }} {% endfor %}`;
  const files = device([RULES], template);
  expect(textOf(files)).toBe('deny3\ndeny ssh web ');
  expect(messagesOf(files)).toEqual([expect.stringMatching(/j2:2:1: warning: .*order: written/)]);
});

test.each([
  [['rules: {a: 1, b: 2}'], '{{ rules | join }}'],
  [[RULES], '{{ rules.web }} {{ rules | dictsort | first | first }} {{ rules.values() | sum }}'],
  [['mode: on', 'ids: {10: a, 20: b}'], '{{ ids | join }} {{ "x" if mode }}'],
  [['mode: "off"', 'ids: {"10": a}'], '{{ mode }} {{ ids[10] | default("") }}'],
  [['a: "{{ a }}"', 'b: "{{ 1 +"', 'c: ["{{ nowhere }}"]'], '{{ site }} {{ site.a | default }}'],
  [['a: "{% for a in [1] %}{{ a }}{% endfor %}"'], '{{ a }}'],
])('%j with %j draws no warning', (vars, template) => {
  expect(messagesOf(device(vars, template))).toEqual([]);
});

test('the written order is that of the layers, in topics and included files too', () => {
  const files = device(['rules: {deny: 0, ssh: 2}'], '{% include "templates/i.j2" %}', {
    ...WRITTEN,
    'groups/all.yaml': `platform: eos
login: {username: u, key: {secret: k}}
vars: {rules: {web: 80, ssh: 22}}
interfaces: {et2: {mtu: 9000}, et10: {mtu: 9000}}`,
    'templates/i.j2': '{{ rules.values() | join(",") }} {{ interfaces | join(",") }}',
  });
  expect(textOf(files)).toBe('80,2,0 Ethernet2,Ethernet10');
});

test('a variable is expanded for each device, wherever it is used, and may name a secret', () => {
  const { devices } = load({
    'groups/g.yaml': `vars: {line: "{{ name }} {{ secret('ro') }}"}
cli: '{% from "templates/m.j2" import snmp %}{{ snmp() }}'`,
    'templates/m.j2': '{% macro snmp() %}{{ line }}{% endmacro %}',
    'devices/a.yaml': 'host: a\ngroups: [g]',
    'devices/b.yaml': 'host: b\ngroups: [g]',
  });
  expect([...devices.values()].flatMap(({ native }) => native)).toEqual([
    'a (secret:ro)',
    'b (secret:ro)',
  ]);
});

const CHAIN = Array.from({ length: 70 }, (_, at) => `v${at}: "{{ v${at + 1} }}"`);
const BULK = ['a', 'b', 'c'].map((name) => `${name}: "{{ 'x' * 30000000 }}"`);

test.each([
  [['a: "{{ stie }}"'], '{{ a }}', /yaml:4:7: error: .*"stie" is undefined; did you mean "site"/],
  [['a: "{{ stie }}"'], '{{ "x" ~ a | upper }}', /yaml:4:7: error: .*"stie" is undefined/],
  [['a: "{{ stie }}"'], '{% if a == "x" %}{% endif %}', /yaml:4:7: error: /],
  [['a: "{{ stie | upper }}"'], '{{ a }}', /yaml:4:7: error: .*"stie" is undefined/],
  [['a: {b: ["{{ stie }}"]}'], '{{ a.b | join }}', /yaml:4:12: error: /],
  [['a: {b: "{{ stie }}"}'], '{{ a | tojson }}', /yaml:4:11: error: /],
  [['a: "{{ site }"'], '{{ a }}', /yaml:4:7: error: template: syntax error/],
  [['a: |', '  x', '  {{ y }}'], '{{ a }}', /yaml:6:5: error: .*"y" is undefined/],
  [['a: "{{ b }}"', 'b: ["{{ a }}"]'], '{{ a }}', /yaml:5:8: error: .*circle \(a -> b -> a\)/],
  [['name: "{{ name }}-x"'], '{{ name }}', /yaml:4:10: error: .*\(name -> name\)/],
  [['a: {"{{ site }}": 1}'], '{{ a | join }}', /yaml:4:8: error: a key is never expanded/],
  [[], '{{ nowhere | unique }}', /j2:1:1: error: template: undefined value$/m],
  [[], `{{ ${'site | sort('.repeat(60)}${')'.repeat(60)} }}`, /j2:1:1: error: /],
  [CHAIN, '{{ v0 }}', /error: a chain of more than 64 variables/],
  [BULK, '{{ a[0] }}{{ b[0] }}{{ c[0] }}', /yaml:6:7: error: .*more than 64 MiB/],
  [[], '{{ ([1] * 2000000000) | join }}', /j2:1:1: error: .*more than 256 MiB/],

  [['a: {b: 1, c: "{{ stie }}"}'], '{{ a.b }}', /yaml:4:17: warning: .*"stie" is undefined/],
  [['a: "{{ a }}"'], '{{ a | default(1) }}', /yaml:4:7: warning: .*circle/],
  [[], 'a\n{{ "vlan " ~ stie }}', /j2:2:1: warning: .*"stie" is undefined and counts as empty/],
  [[], '{{ vlan | int }}', /warning: .*"vlan" is undefined/],
  [[], '{% if role == "spine" %}{% endif %}', /warning: .*"role" is undefined/],
  [[], '{% if not site.big %}{% endif %}', /warning: .*"site.big" is undefined/],
  [[], '{{ site | replace("a", to) }}', /warning: .*"to" is undefined/],
  [[], '{% if "50" > 100 %}{% endif %}', /warning: .*text is compared with a number/],
  [[], '{{ 1 / 0 }}', /warning: .*divides by zero/],
  [['l: [{a: 1}]'], '{{ l | map(attribute="b") | join }}', /warning: .*undefined or none/],
  [['l: [{a: 1}]'], '{{ l | selectattr("b") | join }}', /warning: .*no item has "b"/],
  [['mode: on', 'fc: off'], '{{ "x" if mode }}{{ "y" if fc }}', /yaml:5:7: warning: /],
])('problem %# names its place', (vars, template, message) => {
  expect(messagesOf(device(vars, template))).toEqual([expect.stringMatching(message)]);
});

test('an alias does not carry a variable to a device with its braces', () => {
  const yaml = 'host: a\nvars: {a: &a "{{ name }}-x"}\ninterfaces: {et1: {description: *a}}';
  expect(messagesOf({ 'devices/a.yaml': yaml })).toContainEqual(
    expect.stringMatching(/a.yaml:3:1: error: interfaces: an alias brings in a variable/),
  );
});

test('maps that differ only in their order are not told apart in silence', () => {
  const files = device(['x: [{b: 1, a: 2}, {a: 2, b: 1}]'], '{{ x[0] | join }}', WRITTEN);
  expect(messagesOf(files)).toEqual([expect.stringMatching(/warning: .*order .* is not known/)]);
});
