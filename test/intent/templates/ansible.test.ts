import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { lacks } from '../../support/needs.ts';
import { load } from '../support.ts';

const VARS = String.raw`
site: ams
base: 100
shut: "no"
flag: yes
flow: off
words: [b, A, a, C]
rules: {web: eq 80, ssh: eq 22, deny_rest: deny}
twins: [{b: 1, a: 2}, {a: 3, b: 4}]
named: {100: servers, 20: voice}
peers: [{n: p, g: w}, {n: r, g: x}, {n: q, g: X}, {n: o, g: w}]
label: "{{ site }}-x"
chained: "{{ label | upper }}!"
nested: {list: ["{{ site }}", {deep: "{{ base + 1 }}"}]}
choice: "{% if base > 50 %}big{% else %}small{% endif %}"
block: |
  {% for word in words[:2] %}
  line {{ word }}
  {% endfor %}
same_rules: "{{ rules }}"
same_base: "{{ base }}"
sum: "{{ base + 1 }}"
half: "{{ base / 2 }}"
picked: "{{ peers | selectattr('g', 'eq', 'w') | list }}"
is_small: "{{ base < 50 }}"
said_false: "{% if base < 50 %}True{% else %}False{% endif %}"
built: "[{% for word in words %}'{{ word }}1', {% endfor %}]"
address: "[2001:db8::{{ base }}]"
escaped: "{% raw %}{{ site }}{% endraw %}"
commented: "a{# why #}b"
needs_more: "{{ nowhere }}"
never_used: "{{ never_used | nonsense(}}"
`;

/** Prints each truth value as 1 or 0, since the two spell them differently. */
const truths = (...tests: string[]) => tests.map((it) => `{{ 1 if ${it} else 0 }}`).join('');
const names = "| map(attribute='n') | join";

/** A template, and what both give. */
const SAME = [
  ['{% if shut | bool %}shutdown{% endif %}', ''],
  [
    truths(...['"Yes"', '"on"', '"1"', '"TRUE"', '1', '1.0', 'true'].map((it) => `${it} | bool`)),
    '1111111',
  ],
  [
    truths(
      ...['"off"', '"false"', '"0"', '"y"', '""', '2', '[1]', 'none'].map((it) => `${it} | bool`),
    ),
    '00000000',
  ],
  ['{{ ["no", "yes"] | map("bool") | select | list | length }}', '1'],
  ['{{ "0100" | int }} {{ "1.9" | int }} {{ -1.9 | int }} {{ "1" | float }}', '100 1 -1 1.0'],
  [
    '{{ 10 / 2 }} {{ -7 // 2 }} {{ -7 % 3 }} {{ 2 ** 70 }} {{ -1 | abs }}',
    '5.0 -4 2 1180591620717411303424 1',
  ],
  [
    '{{ 2.5 | round }} {{ 3.5 | round }} {{ -2.5 | round }} {{ 5 | round }} {{ 5.0 | round }}',
    '2.0 4.0 -2.0 5 5.0',
  ],
  [
    '{{ 0.125 | round(2) }} {{ 2.675 | round(2) }} {{ 2.26 | round(1) }} {{ 0.5 | round | int }}',
    '0.12 2.67 2.3 0',
  ],
  [
    truths('1 < base < 10', '1 < base <= 100', '3 > 2 > 1', 'not 1 in [1]', '2 not in [1]'),
    '01101',
  ],
  ['[{{ none }}{{ rules.get("x") }}{{ "a" if false }}{{ "b" ~ ("c" if false) }}]', '[b]'],
  ['{{ nowhere | default("d") }}{{ "" | default("d") }}{{ "" | default("e", true) }}', 'de'],
  ['{{ flag | lower }} {{ flag | capitalize }} {{ [1, 2] }}', 'true True [1, 2]'],
  ['{{ words | sort | join }} {{ words | sort(reverse=true) | join }}', 'AabC CbAa'],
  [`{{ peers | sort(attribute="g", reverse=true) ${names} }}`, 'rqpo'],
  [`{{ peers | sort(attribute="g,n") ${names} }}`, 'opqr'],
  [
    '{{ words | unique | join }} {{ words | max }} {{ ["B", "a"] | min }} {{ [4 / 2, 1] | max }}',
    'bAC C a 2.0',
  ],
  [
    `{{ "up-link it's a_b x.y" | title }} {{ "gi0/1a a_b".title() }}`,
    "Up-Link It's A_b X.y Gi0/1A A_B",
  ],
  [String.raw`{{ "a\n\nb\n" | indent(2) }}c {{ "a\nb" | indent(1, true) }}`, 'a\n\n  b\nc  a\n b'],
  [
    truths('"".isdigit()', '"1".isdigit()', '"a1".islower()', '"A1" is upper', '"" is lower'),
    '01110',
  ],
  [truths('"a" is sequence', 'range(2) is sequence', '1 is sequence', 'none is iterable'), '1100'],
  [
    truths('base is divisibleby 5', 'base is not odd and site is in ["ams"]', 'flow is defined'),
    '111',
  ],
  [
    '{% for n in [1, 2] %}{% if n == 1 %}{% set t = "x" %}{% endif %}{{ t | default("-") }}{% endfor %}',
    'x-',
  ],
  [
    '{% for n in [] %}{% set t = 1 %}{% else %}{% if base %}a{% else %}b{% endif %}{% endfor %}',
    'a',
  ],
  [
    '{% set ns = namespace(n=0) %}{% for n in [1, 2] %}{% set ns.n = ns.n + n %}{% endfor %}{{ ns.n }}',
    '3',
  ],
  [
    '{% for n in [[1], 2] recursive %}{% set t = n %}{{ loop(t) if t is sequence else t }}{% endfor %}',
    '12',
  ],
  [
    'a\n  {% for n in [1, 2] %}\n  {% set t = n %}\n {{ t }}{{ loop.cycle("x", "y") }}\n  {% endfor %}\nb',
    'a\n 1x\n 2y\nb',
  ],
  ['a {%- for n in [1] -%} \n {% set t = n %}{{- t -}} {%- endfor -%} b', 'a1b'],
  [
    '{% macro port(n, mtu=9) %}e{{ n }}:{{ mtu }}{% endmacro %}{{ port(1) }} {{ port(2, mtu=base) }}',
    'e1:9 e2:100',
  ],
  [
    '{% set text | upper %}{{ site }}{% endset %}{{ text }}{% with a = base, b = 1 %}{{ a - b }}{% endwith %}',
    'AMS99',
  ],
  [
    '{# {{ a #}{% raw %}{{ b }}{% endraw %}{{ "}}" ~ {"a": {"b": 1}}.a.b }}{{ words[0] }}{{ site[1:] }}',
    '{{ b }}}}1bms',
  ],

  [
    '{% for name, rule in rules.items() %}{{ name }} {{ rule }};{% endfor %}',
    'web eq 80;ssh eq 22;deny_rest deny;',
  ],
  ['{% for name in rules if name != "ssh" %}{{ name }};{% endfor %}', 'web;deny_rest;'],
  ['{% for name in nowhere | default(rules) %}{{ name[0] }}{% endfor %}', 'wsd'],
  [
    '{{ rules | first }} {{ rules | join(",") }} {{ rules.keys() | list | last }}',
    'web web,ssh,deny_rest deny_rest',
  ],
  ['{{ rules.values() | join }} {{ rules | items | map("first") | first }}', 'eq 80eq 22deny web'],
  [
    '{{ rules | dictsort | map("first") | join }} {{ rules.keys() | sort | first }}',
    'deny_restsshweb deny_rest',
  ],
  [
    '{% for twin in twins %}{{ twin.values() | join }}{% endfor %} {{ named.values() | join }}',
    '1234 serversvoice',
  ],
  ['{{ {"z": 1, "y": 2} | join }} {{ dict(x=1, w=2) | join }}', 'zy xw'],

  [`{{ site${' | replace("a", "b")'.repeat(40)} }}{{ "a" "b" | upper }}`, 'bmsAB'],
  ['{{ label }} {{ chained }} {{ choice }} {{ label | length }}', 'ams-x AMS-X! big 5'],
  ['{{ nested.list[0] }} {{ nested.list[1].deep }}', 'ams 101'],
  ['{{ block }}end', 'line b\nline A\nend'],
  [
    `{{ same_rules | join(",") }} {{ picked ${names} }} {{ built | join }}`,
    'web,ssh,deny_rest po b1A1a1C1',
  ],
  ['{{ same_base + 1 }} {{ sum | int + 1 }} {{ half }}', '101 102 50.0'],
  [truths('is_small', 'said_false', 'sum is string', 'needs_more is defined'), '0010'],
  ['{{ address }} {{ escaped }} {{ commented }}', '[2001:db8::100] {{ site }} ab'],
  ['{{ needs_more | default("d") }}{% if false %}{{ needs_more }}{% endif %}', 'd'],
];

/** A template, what netkeel has always given, what Ansible gives, and the warning. */
const WARNED = [
  ['{{ flag }}', 'true', 'True', /truth value/],
  ['{{ "is " ~ flag }}', 'is true', 'is True', /truth value/],
  [truths('flag | string == "True"'), '0', '1', /truth value/],
  ['{{ [1, flag] | join }}', '1true', '1True', /truth value/],
  ['{{ "a" ~ none }}', 'anone', 'aNone', /none/],
  ['{{ words[:1] }}', '["b"]', "['b']", /whole list or map/],
  ['{{ [1, 2] | tojson }}', '[1,2]', '[1, 2]', /laid out/],
  ['{% if flow %}on{% endif %}', 'on', '', /a truth value to Ansible/],
  [truths('20 in named'), '0', '1', /numbers to Ansible/],
  ['{{ named[20] | default("-") }}', '-', 'voice', /numbers to Ansible/],
] as const;

function rendered(template: string) {
  const { devices, warnings } = load({
    'netkeel.yaml': 'version: 1\ntemplates: {order: written}',
    'devices/a/device.yaml': `host: a\nvars:${VARS.replaceAll('\n', '\n  ')}`,
    'devices/a/x.cfg.j2': template,
  });
  return { text: devices.get('a').native[0], warnings: warnings.map(({ message }) => message) };
}

test.each(SAME)('%j gives %j', (template, text) => {
  expect(rendered(template)).toEqual({ text, warnings: [] });
});

test.each(WARNED)('%j still gives %j, and warns', (template, text, _, warning) => {
  expect(rendered(template)).toEqual({ text, warnings: [expect.stringMatching(warning)] });
});

test.skipIf(lacks('ansible'))('Ansible gives what these tables say', async () => {
  const cases = [...SAME, ...WARNED.map(([template, , ansibles]) => [template, ansibles])];
  const folder = mkdtempSync(join(tmpdir(), 'netkeel-ansible-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
  write('vars.yaml', VARS);
  write('cases.j2', cases.map(([template]) => `${template}§`).join(''));
  const task = { template: { src: 'cases.j2', dest: join(folder, 'out'), lstrip_blocks: true } };
  const play = {
    hosts: 'localhost',
    gather_facts: false,
    vars_files: ['vars.yaml'],
    tasks: [task],
  };
  write('play.json', JSON.stringify([play]));

  const env = {
    PATH: process.env.PATH,
    HOME: folder,
    LC_ALL: 'C.UTF-8',
    ANSIBLE_REMOTE_TMP: folder,
  };
  await promisify(execFile)('ansible-playbook', ['play.json'], { cwd: folder, env }).catch(
    (error) => {
      throw new Error(error.stdout + error.stderr);
    },
  );
  const texts = readFileSync(join(folder, 'out'), 'utf8').split('§');
  expect(cases.map(([template], at) => [template, texts[at]])).toEqual(cases);
});
