import { expect, test } from 'vitest';
import { deviceOf, messagesOf } from '../support.ts';

const device = (text, files = {}) => ({
  'devices/a/device.yaml': 'host: a\nvars: {site: ams}',
  'devices/a/x.cfg.j2': text,
  ...files,
});

test('a template sees variables, topics, secrets by name and included files', () => {
  const yaml = `vars: {site: ams, release: 1.10, ports: 2, lab: no}
interfaces: {et1: {mtu: 9000}}
cli: |
  {% for port, settings in interfaces.items() %}
  {{ port }} {{ settings.mtu }} {{ release }} {{ ports + 1 }}
  {% endfor %}
  {% if lab %}never{% endif %}
  {% include "templates/snmp.j2" %}
`;
  const included = '{{ name }}@{{ site }} {{ secret("ro") }} {{ secret("old", 7) }}\n';
  expect(deviceOf(yaml, { 'templates/snmp.j2': included }).native).toEqual([
    'Ethernet1 9000 1.10 3\na@ams (secret:ro) (secret:old:7)\n',
  ]);
});

test.each([
  [device('a\n  b {{ stie }}'), /x.cfg.j2:2:3: error: .*"stie" is undefined; did you mean "site"/],
  [device('a\n{% if %}'), /x.cfg.j2:2:1: error: template: syntax error/],
  [device('a\nkey {{ secret("A/b") }}'), /x.cfg.j2:2:1: error: secret\(\) needs a name/],
  [device('{{ secret(nothing) }}'), /secret\(\) needs a name/],
  [device('key (secret:a)'), /x.cfg.j2:1:5: error: this looks like the placeholder/],
  [device('{% include "../netkeel.yaml" %}'), /template not found/],
  [
    device('{% include "templates/i.j2" %}', { 'templates/i.j2': '\n\n{{ x }}' }),
    /^templates\/i.j2:3:/,
  ],
  [
    device('{% for v in [1] %}\n{% include "templates/i.j2" %}{% endfor %}', {
      'templates/i.j2': '{{ v }}{{ x }}',
    }),
    /x.cfg.j2:2:1: .*error in "templates/,
  ],
  [device('a', { 'templates/i.j2': '\n{% if %}' }), /^templates\/i.j2:2:1: error/],
  [device('{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}'), /x.cfg.j2:1:1: error: /],
  [device('{% for i in range(9999) %}{% for j in range(9999) %}{% endfor %}{% endfor %}'), /steps/],
  [device('{% for i in range(3) %}\nx\n{% endfor %}\nreload {{ site }}'), /j2:4:1: error: never/],
  [{ 'devices/a.yaml': 'host: a\ncli: |\n  a\n\n  {{ x }}' }, /a.yaml:5:3: error: template/],
  [{ 'devices/a.yaml': 'host: a\ncli: |\n  a\n   reload' }, /a.yaml:4:4: error: never sent/],
])('problem %# points to the line of the template', (files, message) => {
  expect(messagesOf(files)).toEqual([expect.stringMatching(message)]);
});

test('a template that exhausts memory is refused, and the next one still runs', () => {
  const files = device('{{ "x" * 2000000000 }}', { 'devices/b.yaml': 'host: b\ncli: "{{ x }}"' });
  expect(messagesOf(files)).toEqual([
    expect.stringMatching(/x.cfg.j2:1:1: error: the template needs more than 256 MiB/),
    expect.stringMatching(/b.yaml:2:7: error: template: "x" is undefined/),
  ]);
});
