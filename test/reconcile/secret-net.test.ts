import { describe, expect, test } from 'vitest';
import { platformNamed } from '../../src/platforms/registry.ts';
import { secretNetFor } from '../../src/platforms/secret-net/index.ts';
import { compare, subjectOf } from '../../src/reconcile/device/compare.ts';
import { offlineWork } from '../../src/reconcile/offline/offline-work.ts';
import { draft } from '../../src/reconcile/device/plan.ts';
import { redactedMessage, redactedRecord } from '../../src/reconcile/offline/stored-text.ts';
import { SecretMasker } from '../../src/reconcile/device/masker.ts';
import { revisionOf } from '../../src/reconcile/source/source.ts';
import { Secrets } from '../../src/shared/secrets.ts';

const login = { username: 'ops', password: { secret: 'login' } };

function jobOf({ platform = 'ios', intent = '', policy = '', owned, rollback }) {
  const files = {
    'netkeel.yaml': `version: 1\n${policy && `secrets: ${policy}`}\n`,
    'devices/d.yaml': JSON.stringify({
      platform,
      mode: 'observe',
      host: '192.0.2.1',
      login,
      cli: `${intent}\n`,
    }),
  };
  const { inventory } = revisionOf(
    '',
    new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)])),
  );
  const ownership = owned === undefined ? {} : { owned, matched: { text: owned, exclusive: [] } };
  return {
    device: inventory.devices.get('d'),
    modules: {},
    ownership,
    rollback,
    warnings: inventory.warnings,
  };
}

/** The plan for a device that holds `live`, and what would be sent to it. */
function check(live, given) {
  const job = jobOf(given);
  const language = platformNamed(job.device.platform).language();
  const secrets = new Secrets(undefined, { NETKEEL_SECRET_X: given.x });
  const masker = new SecretMasker(language, secrets, { net: secretNetFor(job.device) });
  const subject = subjectOf(job, language, masker);
  const { plan, edit } = draft(
    subject,
    compare(subject, masker.concealLive(`${live}\n`)),
    undefined,
  );
  const sent = (lines) =>
    lines.map((line) => masker.reveal(line, given.escape ?? language.escape).trim());
  return { plan, sent: sent(edit.commands), undo: sent(edit.undo) };
}

function offline(snapshot, given) {
  const job = jobOf(given);
  return offlineWork(() => ({ snapshot, state: { platform: job.device.platform } })).check(job);
}

const LINES = [
  ['ios', 'vpdn username u password VALUE', 'no '],
  ['ios', 'mpls ldp password option 1 for LDP 7 VALUE', 'no '],
  ['ios', 'wlccp ap username u password 0 VALUE', 'no '],
  ['ios', 'ip dhcp database ftp://u:VALUE@192.0.2.1/x', 'no '],
  ['junos', 'set services feeds api-key VALUE', 'delete '],
];

describe.each(LINES)('on %s, %s', (platform, line, removal) => {
  describe.each(['Xk7vQp2w', 'cisco'])('with %s', (value) => {
    const held = line.replace('VALUE', value);
    const other = line.replace('VALUE', 'Other123');
    const named = line.replace('VALUE', '{{ secret("x") }}');
    const bare = (lines) => lines.map((it) => it.replaceAll('"', ''));

    test.each([held, named])('declared as %s, is in sync, drifts and is sent', async (intent) => {
      const given = { platform, intent, x: value };
      const { plan } = check(held, given);
      expect(plan.changes).toEqual([]);
      expect(JSON.stringify(plan)).not.toContain(value);
      const stored = { ...given, owned: plan.intent.text };
      expect((await offline(plan.snapshot, stored)).changes).toEqual([]);

      const drifted = check(other, stored);
      expect(bare(drifted.sent)).toContain(held);
      expect(drifted.plan.changes.map(({ cause }) => cause)).not.toContain('git');
      expect(JSON.stringify(drifted.plan)).not.toMatch(new RegExp(`${value}|Other123`));

      const removed = check(held, { ...stored, intent: '' });
      expect(removed.sent).toEqual([expect.stringMatching(`^${removal}`)]);
      expect(bare(removed.undo)).toEqual([held]);
    });

    test('stored in the clear by the first release, moves nothing and is never shown', async () => {
      const given = { platform, intent: held, owned: `${held}\n` };
      expect(check(held, given).plan.changes).toEqual([]);
      expect((await offline(`${held}\n`, given)).changes).toEqual([]);

      const { commands, diff, changes } = await offline(`${held}\n`, { ...given, intent: '' });
      expect(commands).toHaveLength(1);
      expect(JSON.stringify([commands, diff, changes])).not.toContain(value);

      const back = check(other, { platform, rollback: { snapshot: `${held}\n` } });
      expect(bare(back.sent)).toContain(held);
      expect(JSON.stringify(back.plan)).not.toContain(value);
    });
  });
});

test('a footprint in the clear still says what to take back', () => {
  const line = 'vpdn username u password Xk7vQp2w';
  const footprints = [`${JSON.stringify([0, line])}\n`];
  const undone = check(`hostname a\n${line}`, {
    rollback: { snapshot: 'hostname b\n', footprints },
  });
  expect(undone.sent).toEqual([`no ${line}`]);
  const redone = check('hostname a', { rollback: { snapshot: `${line}\n`, footprints } });
  expect(redone.sent).toEqual([line]);
});

test("a key's number is compared, and its old redaction moves nothing", async () => {
  const line = 'ntp server 192.0.2.1 key 5 prefer';
  const old = 'ntp server 192.0.2.1 key (redacted)\n';
  const given = { intent: line, owned: old };
  const { plan } = check(line, given);
  expect(plan.changes).toEqual([]);
  expect((await offline(old, given)).changes).toEqual([]);
  expect(check(line, { rollback: { snapshot: old } }).sent).toEqual([]);
  const footprints = [JSON.stringify([0, old.trim()])];
  expect(check(line, { rollback: { snapshot: '', footprints } }).sent).toEqual([
    expect.stringMatching(/^no ntp server/),
  ]);
  expect((await offline(plan.snapshot, { intent: line.replace('5', '7') })).changes).toHaveLength(
    1,
  );
});

describe.each([
  ['ios', 'interface Loopback1\n description north', 'int lo1\n desc north', '{hide: description}'],
  ['ios', 'logging host 192.0.2.1', undefined, '{hide: ^logging host}'],
  ['ios', 'widget token north', undefined, '{show: ^widget}'],
  ['junos', 'set snmp location north', 'snmp { location north; }', '{hide: location}'],
  ['junos', 'set services feeds api-key north', undefined, '{show: feeds}'],
])('on %s, for %j', (platform, live, intent = live, pattern) => {
  test.each([
    ['', pattern],
    [pattern, ''],
    [pattern, pattern],
  ])('going from the patterns "%s" to "%s" moves nothing', async (before, policy) => {
    const { plan } = check(live, { platform, intent, policy: before });
    expect(plan.changes).toEqual([]);
    const given = { platform, intent, policy, owned: plan.intent.text };
    expect(check(live, given).sent).toEqual([]);
    expect((await offline(plan.snapshot, given)).commands).toEqual([]);
    expect(check(live, { ...given, rollback: { snapshot: plan.snapshot } }).sent).toEqual([]);
    expect(check(live, { ...given, intent: '' }).sent).not.toEqual([]);
  });
});

test('a declared line that repeats an undeclared community is in sync, and stored without it', async () => {
  const intent = 'snmp-server group Zq81kv v2c read V';
  const { plan } = check(`snmp-server community Zq81kv RO\n${intent}`, { intent });
  expect(plan.changes).toEqual([]);
  expect(JSON.stringify(plan)).not.toContain('Zq81kv');
  expect(plan.notes).toEqual([
    expect.stringContaining('"snmp-server group (redacted) v2c read V"'),
  ]);
  expect((await offline(plan.snapshot, { intent, owned: plan.intent.text })).changes).toEqual([]);
});

test.each([
  ['ios', 'cts sxp default password Xk7vQp2w', '- cts sxp default password Xk7vQp2w\n'],
  ['ios', '', '+ cts sxp default password Xk7vQp2w\n'],
  ['junos', '', '  services\n+   api-key\n+     Xk7vQp2w\n'],
])('stored drift on %s is redacted again', (platform, snapshot, diff) => {
  const changes = [{ action: 'remove', path: ['Xk7vQp2w'], from: diff, cause: 'git' }];
  const shown = redactedRecord({ state: { platform }, snapshot, diff, changes, ownership: {} });
  expect(shown.diff).toBe(diff.replace('Xk7vQp2w', '(redacted)'));
  expect(JSON.stringify(shown.changes)).not.toContain('Xk7vQp2w');
});

test.each([
  ['ios', '2 differences: cts sxp default password «Xk7vQp2w», hostname'],
  ['ios', 'changed by ops: 9 differences: vpdn-group 1 > l2tp tunnel password «north» and 8 more'],
  ['ios', '1 difference: ip scp password «Xk7vQp2w» Its rollback to x is not done.'],
  ['ios', 'rejected: r1: refused "ip scp password «Xk7vQp2w»": % Bad word «Xk7vQp2w»'],
  ['nxos', 'rejected: r1: refused "sap pmk "«ab12cd34»" modelist x": % Invalid. See "show log".'],
  ['ios', 'auth: The password was refused for "ops". Correct the secret "login" and try again.'],
  ['junos', '1 difference: snmp > rmon > event 1 > community «Xk7vQp2w»'],
  ['junos', 'Something keeps changing "services > api-key > «Xk7vQp2w»" back, so it has stopped.'],
  ['netconf', '2 differences: system > authentication > user[name=ops] > password, system > ntp'],
  ['junos', '1 difference: security > ike > policy P > pre-shared-key > ascii-text'],
  ['nxos', 'Add the line "scheduler aaa-authentication username ops password PASSWORD" there.'],
  [undefined, '1 difference: cable shared-secret «Xk7vQp2w»'],
])('a stored message on %s: %s', (platform, marked) => {
  const shown = redactedMessage(marked.replaceAll(/[«»]/g, ''), platform);
  expect(shown).toBe(marked.replaceAll(/«.*?»/g, '(redacted)'));
});

test('a literal that only the net finds is a warning, which does not quote it', () => {
  const { warnings } = jobOf({ intent: 'ip scp password Xk7vQp2w' });
  expect(warnings).toMatchObject([{ message: expect.stringContaining('seems to hold a secret') }]);
  expect(JSON.stringify(warnings)).not.toContain('Xk7vQp2w');
  expect(jobOf({ intent: 'ip scp password x', policy: '{show: scp}' }).warnings).toEqual([]);
});

test.each(["'(a'", "'a(?=b)'", String.raw`'(a)\1'`, "''"])(
  'the pattern %s is refused at its place',
  (pattern) => {
    expect(() => jobOf({ policy: `\n  hide:\n    - ok\n    - ${pattern}` })).toThrow(
      expect.objectContaining({
        problems: [expect.objectContaining({ file: 'netkeel.yaml', line: 5 })],
      }),
    );
  },
);

test.each([
  ['snmp-server location Room 4', true],
  ['snmp-server location {{ secret("x") }}', true],
  ['ap profile A\n dot1x username u password 0 {{ secret("x") }}', true],
  ['snmp-server community {{ secret("x") }} RO', false],
])('a session may send the blank in %j: %s', (intent, isSent) => {
  const escape = (value) => value.replace(' ', '<refused>');
  const { sent } = check('hostname a', { intent, x: 'Room 4', policy: '{hide: location}', escape });
  expect(sent.join()).toContain(isSent ? 'Room 4' : '<refused>');
});
