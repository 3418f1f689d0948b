import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { junos } from '../../../src/platforms/junos/index.ts';
import { JunosSession } from '../../../src/platforms/junos/session.ts';
import { repair } from '../../../src/platforms/junos/session/client.ts';
import { describeService, matches, upIn } from '../../../src/reconcile/device/health.ts';
import { NetconfClient } from '../../../src/transport/netconf/client.ts';
import { connect } from '../../../src/transport/ssh.ts';
import { CORPUS, lacks } from '../../support/needs.ts';
import { scriptedChannel } from '../../support/scripted-channel.ts';
import { LOGIN, startJunos } from './support.ts';

const EDIT = { commands: ['set snmp contact ours'], undo: ['delete snmp contact'] };
const TIMED = { timerSeconds: 120, reveal: (text: string) => text };
const THEIRS =
  '<load-configuration action="set" format="text"><configuration-set>set snmp location theirs</configuration-set></load-configuration>';

async function start() {
  const device = await startJunos();
  const target = {
    host: '127.0.0.1',
    port: device.port,
    credentials: LOGIN,
    legacy: false,
    timeouts: { connect: 20_000, reply: 20_000 },
  };
  const [session, connection] = await Promise.all([junos.connect(target, {}), connect(target)]);
  const other = await NetconfClient.open(await connection.subsystem('netconf'));
  onTestFinished(() => Promise.all([session.close(), connection.close()]));
  return { device, session, other, factory: device.running() };
}

test('the timer is rounded up to minutes', () => {
  expect([1, 60, 61].map(junos.timerSeconds)).toEqual([60, 60, 120]);
});

describe('on the simulator', () => {
  test('a read is of what is committed, without the version, and says who did it', async () => {
    const { device, session, other } = await start();
    device.edit('set snmp contact "Zürich → 東京 ]]>]]>"', 'alice');
    await other.rpc(THEIRS);
    const { text, changedBy } = await session.read();
    expect(text).toBe(device.running().replace(/^set version .*\n/, ''));
    expect(changedBy).toBe('alice');
  });

  test('a change runs under a timer in minutes until it is confirmed', async () => {
    const { device, session, other } = await start();
    const transaction = await session.begin('a');
    await transaction.apply(EDIT, TIMED);
    expect((await other.rpc('<get-commit-information/>')).body).toContain('rollback in 2mins');
    await expect(other.rpc(THEIRS)).rejects.toMatchObject({ code: 'locked' });
    await transaction.confirm();
    await transaction.release();
    expect(device.timerPending()).toBe(false);
    expect(device.running()).toContain('ours');
    expect(await session.readiness()).toEqual({ locked: undefined });
  });

  test.each([120, undefined])(
    'abort puts it back at once, with a timer of %s',
    async (timerSeconds) => {
      const { device, session, factory } = await start();
      const transaction = await session.begin('a');
      await transaction.apply(EDIT, { ...TIMED, timerSeconds });
      await transaction.abort();
      expect([device.running(), device.timerPending()]).toEqual([factory, false]);
    },
  );

  test('once the timer has fired, nothing is confirmed or rolled back again', async () => {
    const { device, session, factory } = await start();
    const transaction = await session.begin('a');
    await transaction.apply(EDIT, TIMED);
    device.expireTimer();
    await expect(transaction.confirm()).rejects.toThrow('timer ran out');
    await transaction.abort();
    expect(device.running()).toBe(factory);
  });

  test('a timer that is left running is not confirmed by anything that follows', async () => {
    const { device, session } = await start();
    const transaction = await session.begin('a');
    await transaction.apply(EDIT, TIMED);
    await transaction.release();
    await session.read();
    await session.health();
    await session.save();
    expect((await session.readiness()).locked).toContain('confirmed commit by netops is waiting');
    await expect(session.begin('b')).rejects.toMatchObject({ code: 'locked' });
    expect(device.timerPending()).toBe(true);
  });

  test("someone's uncommitted edits are neither committed nor discarded", async () => {
    const { device, session, other, factory } = await start();
    await other.rpc(THEIRS);
    expect((await session.readiness()).locked).toContain('uncommitted edits');
    await expect(session.begin('a')).rejects.toMatchObject({ code: 'locked' });
    expect(device.running()).toBe(factory);
    expect((await other.rpc('<get-configuration format="set"/>')).body).toContain('theirs');
  });

  test("someone's lock is named", async () => {
    const { session, other } = await start();
    await other.rpc('<lock><target><candidate/></target></lock>');
    await expect(session.begin('a')).rejects.toMatchObject({
      code: 'locked',
      message: expect.stringContaining('locked by'),
    });
  });

  test.each([
    ['set interfaces ge-0/0/0 mtu 99999', 'in "set interfaces ge-0/0/0 mtu 99999"'],
    ['set protocols bgp export MISSING', 'not defined'],
  ])('after refusing %s, the device is as it was and free', async (line, message) => {
    const { device, session, other, factory } = await start();
    const transaction = await session.begin('a');
    await expect(
      transaction.apply({ ...EDIT, commands: [...EDIT.commands, line] }, TIMED),
    ).rejects.toMatchObject({
      code: 'rejected',
      deviceMayHaveChanged: false,
      message: expect.stringContaining(message),
    });
    await transaction.abort();
    await transaction.release();
    expect([device.running(), device.timerPending()]).toEqual([factory, false]);
    await other.rpc('<lock><target><candidate/></target></lock>');
  });

  test('what is up is named as the configuration names it', async () => {
    const { device, session } = await start();
    device.edit([
      'set interfaces ge-0/0/0 unit 0 family inet address 192.0.2.1/24',
      'set interfaces ge-0/0/1 disable',
      'set interfaces irb unit 5 family inet address 198.51.100.1/24',
      'set protocols ospf area 0 interface ge-0/0/0.0',
      'set protocols bgp group g neighbor 192.0.2.2 peer-as 2',
      'set routing-instances red protocols bgp group g neighbor 198.51.100.2 peer-as 3',
    ]);
    const up = upIn(await session.health());
    expect(up.map(describeService)).toEqual([
      'link ge-0/0/0',
      'link irb',
      'link irb.5',
      'bgp 192.0.2.2',
      'bgp 198.51.100.2 vrf red',
      'ospf 192.0.2.2 on ge-0/0/0.0',
    ]);
    const language = junos.language();
    const { services } = language.topology(language.parse(device.running()));
    expect(up.filter((it) => !services.some((declared) => matches(declared, it)))).toEqual([]);
  });
});

const NAMESPACE = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"';
const HELLO = `<hello ${NAMESPACE}><capabilities><capability>urn:ietf:params:netconf:base:1.0</capability></capabilities><session-id>1</session-id></hello>]]>]]>`;
const IDLE = ['ospf3', 'isis', 'bfd', 'lacp', 'vrrp'];
const WARNING =
  '<rpc-error><error-severity>warning</error-severity><error-message>needs a licence</error-message></rpc-error>';

/** A session whose replies come a byte at a time. Each key is a part of the request that it answers. */
async function scripted(replies: Record<string, string>, greeting = HELLO) {
  const all = {
    'compare=':
      '<configuration-information><configuration-output>\n</configuration-output></configuration-information>',
    '<get-commit': '<commit-information/>',
    '<get-interface': '<interface-information/>',
    '<get-bgp': '<output>BGP is not running</output>',
    '<get-ospf-': '<ospf-neighbor-information-all/>',
    ...Object.fromEntries(IDLE.map((name) => [`<get-${name}`, '<output>not running</output>'])),
    ...replies,
  };
  const channel = scriptedChannel({
    greeting,
    respond(request) {
      const id = /message-id="(\d+)"/.exec(request)?.[1];
      const [, body = '<ok/>'] = Object.entries(all).find(([part]) => request.includes(part)) ?? [];
      const inner = body.replaceAll(/^\uFEFF|<\/?(?:nc:)?rpc-reply[^>]*>/g, '');
      const prefixes = `${NAMESPACE.replace('=', ':nc=')} xmlns:junos="http://xml.juniper.net/junos/12.1X46/junos"`;
      return (
        id &&
        `<rpc-reply ${NAMESPACE} ${prefixes} message-id="${id}">${inner}</rpc-reply>\n]]>]]>\n`
      );
    },
  });
  const session = new JunosSession(
    {} as never,
    await NetconfClient.open(channel, { repair }),
    20_000,
  );
  const change = async () => (await session.begin('a')).apply(EDIT, TIMED);
  return { session, change, sent: () => channel.written.join('') };
}

describe('replies', () => {
  test.each([
    ['nothing', '<configuration-set>\n</configuration-set>', 'no Junos configuration'],
    ['no text', '<ok/>', 'no Junos configuration'],
    [
      'a part',
      '<configuration-text>system { /* ACCESS-DENIED */ };</configuration-text>',
      'withholds',
    ],
    [
      'no secrets',
      '<configuration-set>set system root-authentication encrypted-password /* SECRET-DATA */</configuration-set>',
      'withholds',
    ],
    ['half', '<configuration-set>set system host-name a', 'cut off'],
  ])('a read that gives %s is an error', async (_, reply, message) => {
    const { session } = await scripted({ 'database="committed"': reply });
    await expect(session.read()).rejects.toMatchObject({
      code: 'bad_reply',
      message: expect.stringContaining(message),
    });
  });

  test.each([
    `${WARNING}<ok/>`,
    `<commit-results>${WARNING}<routing-engine junos:style="normal"><name>re0</name><commit-success/></commit-results>`,
  ])('a commit with a warning succeeds, and shows it: %#', async (reply) => {
    const { change } = await scripted({ '<commit-configuration>': reply });
    expect(await change()).toEqual(['needs a licence']);
  });

  const engine = (name: string) => `<routing-engine><name>${name}</name><commit-success/>`;
  test.each([
    `${engine('re0')}<ok/>`,
    `<commit-results>${engine('re0')}</routing-engine>${engine('re1')}</commit-results>`,
    `${engine('re0')}${engine('re1')}</routing-engine><ok/>`,
  ])('a commit whose reply leaves a routing engine open succeeds: %#', async (reply) => {
    const { change } = await scripted({ '<commit-configuration>': reply });
    expect(await change()).toEqual([]);
  });

  const comparison = (text: string) =>
    `<configuration-information><configuration-output>${text}</configuration-output></configuration-information>`;
  test.each([
    comparison('+  interfaces <*> { mtu 9000; }'),
    comparison('+ export (A && B);'),
    WARNING,
  ])('a comparison that is unescaped, or only a warning, holds the device: %#', async (reply) => {
    const { session } = await scripted({ 'compare=': reply });
    expect((await session.readiness()).locked).toContain('uncommitted edits');
    await expect(session.begin('a')).rejects.toMatchObject({ code: 'locked' });
  });

  test('unescaped text in a configuration is read as it stands', async () => {
    const reply =
      '<configuration-set>set groups g interfaces <*> description "$& &amp; &lt;b>"</configuration-set>';
    const { session } = await scripted({ 'database="committed"': reply, '<get-commit': '<ok/>' });
    expect((await session.read()).text).toBe(
      'set groups g interfaces <*> description "$& & <b>"\n',
    );
  });

  test.each([
    ['<get-commit', '<ok/>', 'readiness'],
    ['<get-commit', '<commit-information><output>busy</output></commit-information>', 'readiness'],
    ['compare=', '<ok/>', 'readiness'],
    ['<get-interface', '<output>busy</output>', 'health'],
    ['<get-bgp', '<output>timeout communicating with routing daemon</output>', 'health'],
    ['<get-ospf-', WARNING, 'health'],
  ])('%s answered with %s is not taken for "none"', async (request, reply, question) => {
    const { session } = await scripted({ [request]: reply });
    await expect(session[question]()).rejects.toMatchObject({ code: 'bad_reply' });
  });

  test('a commit with only a warning is not taken as done', async () => {
    const { change } = await scripted({ '<commit-configuration>': WARNING });
    await expect(change()).rejects.toMatchObject({ code: 'rejected', deviceMayHaveChanged: true });
  });

  test('a protocol that is not running has nothing up, but a refusal is no answer', async () => {
    const refusal = (message: string) =>
      `<rpc-error><error-severity>error</error-severity><error-message>${message}</error-message></rpc-error>`;
    const idle = await scripted({ '<get-bgp': refusal('the routing subsystem is not running') });
    expect(await idle.session.health()).toEqual([]);
    const denied = await scripted({ '<get-bgp': refusal('permission denied') });
    await expect(denied.session.health()).rejects.toThrow('permission denied');
  });
});

describe.skipIf(lacks('corpus'))('captured replies', () => {
  const capture = (name: string) => readFileSync(join(CORPUS, name), 'utf8');
  const hello = () => `${capture('netconf/junos-1.0-hello-errors.txt').split(']]>]]>')[0]}]]>]]>`;

  test('a release without the set format is read as brace text', async () => {
    const { session } = await scripted(
      {
        'format="set"': capture('junos/running-firefly.xml'),
        'database="committed"': capture('junos/running-firefly.text.xml'),
      },
      hello(),
    );
    const { text } = await session.read();
    expect(text).toMatch(/^system \{\n {4}host-name firefly;[^]*\n\}\n$/);
  });

  test.each([
    ['<load-configuration', 'junos-load-error.xml', 'syntax error (element system1)'],
    ['<commit-configuration>', 'junos-commit-xnm-error.xml', 'Only unit 0 is valid'],
  ])('%s is refused by %s', async (request, file, message) => {
    const { change } = await scripted({ [request]: capture(`netconf/${file}`) }, hello());
    await expect(change()).rejects.toMatchObject({
      code: 'rejected',
      deviceMayHaveChanged: false,
      message: expect.stringContaining(message),
    });
  });

  test('warnings do not stop a change', async () => {
    const { change, sent } = await scripted(
      { '<load-configuration': capture('netconf/junos-warnings.xml') },
      hello(),
    );
    expect(await change()).toEqual(['Rebooting re0 in 1 min', 'Initiating Junos shutdown...']);
    expect(sent()).toContain(
      '<confirmed/><confirm-timeout>2</confirm-timeout><log>netkeel a</log>',
    );
  });
});
