import { describe, expect, test } from 'vitest';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { secretNetFor } from '../../../src/platforms/secret-net/index.ts';
import { NO_SECRETS, SecretMasker } from '../../../src/reconcile/device/masker.ts';
import { withoutMaskNumbers } from '../../../src/shared/placeholder.ts';
import { casesOf, HARMLESS_LINES, SECRET_LINES } from './lines.ts';

function maskerFor(platform, patterns = {}) {
  const net = secretNetFor({ platform, secrets: { hide: [], show: [], ...patterns } });
  return new SecretMasker(platformNamed(platform).language(), NO_SECRETS, { net });
}

const backup = (platform, text, patterns?) =>
  withoutMaskNumbers(maskerFor(platform, patterns).concealLive(text));

describe.each(Object.keys(SECRET_LINES))('on %s', (platform) => {
  const language = platformNamed(platform).language();

  test.each(['Xk7vQp2w', '0822455D0A16', 'w0rd!x+Y', 'canary-ab12'])('%s is hidden', (value) => {
    for (const pattern of casesOf(SECRET_LINES[platform])) {
      const text = pattern.replaceAll('CANARY', value);
      const masker = maskerFor(platform);
      const concealed = masker.concealLive(text);
      const stored = withoutMaskNumbers(concealed);
      expect.soft(stored).not.toContain(value);
      expect.soft(maskerFor(platform).concealStored(stored)).toBe(stored);
      expect.soft(masker.reveal(concealed, language.escape)).toBe(text);
      expect
        .soft(platformNamed(platform).redactLine(text.trimEnd().split('\n').at(-1)))
        .not.toContain(value);
    }
  });

  test('harmless lines stay as they are', () => {
    for (const text of casesOf(HARMLESS_LINES[platform])) {
      expect.soft(backup(platform, text)).toBe(text);
    }
  });
});

const PEM =
  '-----BEGIN RSA PRIVATE KEY-----\nMIIEowIBAAKCAQEA\nc2Vj+/==\n-----END RSA PRIVATE KEY-----';
const leaf = (text) =>
  `<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">\n  <a xmlns="urn:a">\n    <b>${text}</b>\n  </a>\n</config>\n`;

test.each([
  [
    'ios',
    'snmp-server community «Zq81kv» RO\nsnmp-server group «Zq81kv» v2c\nalias exec w «Zq81kv»@10',
  ],
  ['ios', 'snmp-server community «public» RO\nsnmp-server group «public» v2c\nip nat pool public'],
  ['ios', 'enable password «cisco»\nsnmp-server enable traps ospf cisco\nclass-map cisco'],
  ['ios', 'enable password «Loopback0»\ninterface Loopback0\nntp source Loopback0'],
  ['ios', 'enable password «authentication»\ninterface Vlan1\n ip ospf authentication null'],
  ['ios', 'enable password «opensesame»\ninterface Vlan1\n description enable is «opensesame»'],
  ['ios', 'banner login ^C\nEnter your password to go on. The key is yours.\n^C'],
  ['ios', 'banner motd ^CGuest password: «Wifi2024»^C\nip scp password «to»'],
  ['eos', `banner login\n${PEM.replaceAll(/^[^-].*/gm, '«$&»')}\nEOF`],
  ['junos', 'snmp {\n  rmon {\n    event 1 {\n      community «ops»;\n    }\n  }\n}'],
  ['junos', 'edit services x\nset api-key "«two words»"\ntop'],
  [
    'junos',
    'set snmp community «public»\nset snmp v3 vacm security-to-group security-model v2c security-name «public» group G',
  ],
  ['netconf', leaf('ftp://me:«a&amp;b»@192.0.2.1/x?token=«T0k»&amp;page=2')],
])('on %s, just the marked words are hidden in %j', (platform, marked) => {
  const text = marked.replaceAll(/[«»]/g, '');
  const masker = maskerFor(platform);
  const concealed = masker.concealLive(text);
  expect(withoutMaskNumbers(concealed)).toBe(marked.replaceAll(/«.*?»/g, '(redacted)'));
  expect(masker.reveal(concealed, platformNamed(platform).language().escape)).toBe(text);
});

test.each([
  ['ios', '^snmp-server location', 'snmp-server location «Room 4»'],
  ['ios', 'CUST-\\d+', 'interface Vlan1\n description to «CUST-1 north»'],
  ['ios', '^ widget (one|two) \\S+', 'box\n widget two «zebra»'],
  ['ios', ' magic$', 'widget «zebra» magic'],
  ['ios', '(?i)ZEBRA', 'banner motd ^C\n«a zebra»\n^C'],
  ['junos', 'snmp location', 'set snmp location "«Room 4»"'],
  ['junos', '^set snmp location', 'snmp {\n  location «Room4»;\n}'],
  ['junos', 'interfaces \\S+ description', 'set interfaces ge-0/0/0 description «north»'],
  ['netconf', '<b>', leaf('«a &amp; b»')],
])('on %s, the pattern %s hides the marked words in %j', (platform, pattern, marked) => {
  const text = marked.replaceAll(/[«»]/g, '');
  const stored = backup(platform, text, { hide: [pattern] });
  expect(stored).toBe(marked.replaceAll(/«.*?»/g, '(redacted)'));
  expect(maskerFor(platform, { hide: [pattern] }).concealStored(stored)).toBe(stored);
});

test('show overrides a guess, and neither a rule nor hide', () => {
  const text = 'enable password one\nwidget token two\ngadget token three';
  expect(backup('ios', text, { show: ['.'], hide: ['^gadget token'] })).toBe(
    'enable password (redacted)\nwidget token two\ngadget token (redacted)',
  );
});

test('a pattern that would take a backtracking engine for ever ends', () => {
  const text = `hostname ${'a'.repeat(5000)}!`;
  expect(backup('ios', text, { hide: ['(a+)+$'], show: ['(a|aa)+$'] })).toBe(text);
});
