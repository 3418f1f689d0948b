import { mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createNetconf } from '../../src/platforms/netconf/index.ts';
import type { Edit } from '../../src/platforms/platform.ts';
import { sameMeaning } from '../../src/tree/diff.ts';
import { device, EVERY_TOPIC, IETF, plan, port, system } from '../platforms/netconf/intent.ts';
import { IETF_MODULES, type NetconfdOptions, startNetconfd } from '../support/lab/index.ts';
import { createNetwork } from '../support/network.ts';

const reveal = (text: string, escape = (value: string) => value) =>
  text.replaceAll('(secret:pw)', () => escape('p<&>"ss'));

async function start(options: NetconfdOptions = {}) {
  const netconf = createNetconf();
  const server = await startNetconfd(options);
  onTestFinished(() => server.stop());
  const connect = async () => {
    const opened = await netconf.connect(server.target);
    onTestFinished(() => opened.close());
    return opened;
  };
  const session = await connect();
  let schema: string | undefined;
  let enforced = {};

  async function planFor(declared: object, before = {}) {
    schema = await session.learn?.({
      device: device(declared),
      modules: {},
      known: schema,
      everything: false,
    });
    return plan(netconf.language(schema), (await session.read()).text, declared, before);
  }

  async function send(edit: Edit) {
    const timerSeconds = options.target === 'running' ? undefined : 60;
    const transaction = await session.begin('t1');
    try {
      await transaction.apply(edit, { timerSeconds, reveal });
      await transaction.confirm();
    } finally {
      await transaction.release();
    }
  }

  /** Makes the change, takes it back and makes it again, checking the device each time. */
  async function converge(declared: object) {
    const { changes, edit } = await planFor(declared, enforced);
    const tree = async () => netconf.language(schema).parse((await session.read()).text);
    const before = await tree();
    await send(edit);
    await send({ commands: edit.undo, undo: edit.commands });
    expect(sameMeaning(await tree(), before)).toBe(true);
    await send(edit);
    expect((await planFor(declared, enforced)).changes).toEqual([]);
    enforced = declared;
    return changes;
  }

  async function rename(hostname: string, timerSeconds?: number) {
    const { edit } = await planFor({ hostname });
    const transaction = await session.begin('t2');
    await transaction.apply(edit, { timerSeconds, reveal });
    return transaction;
  }

  return { netconf, server, session, connect, planFor, send, converge, rename };
}

describe('the topics', () => {
  test.each<[string, NetconfdOptions]>([
    ['the candidate, framing 1.1', { protocols: ['1.1'] }],
    ['the candidate, framing 1.0', { protocols: ['1.0'] }],
    ['running', { target: 'running' }],
    ['a device that reports all defaults', { flags: ['--default-style=report-all'] }],
    ['a device that trims defaults', { flags: ['--default-style=trim'] }],
    [
      'the NMDA models',
      { flags: ['--modpath=/usr/share/yuma/nmda-modules:/usr/share/yuma/modules'] },
    ],
  ])('are made, changed and removed on %s', async (_, options) => {
    const { server, converge } = await start({
      ...options,
      startup: system('<location>ams</location>'),
    });
    await converge(EVERY_TOPIC);
    expect(await server.running()).toContain('Zürich → 東京');

    await converge({
      ...EVERY_TOPIC,
      dns: { servers: ['2001:db8::53', '192.0.2.54', '192.0.2.53'] },
      ntp: { servers: [] },
      interfaces: { eth0: { addresses: ['198.51.100.1/30'] }, eth1: { enabled: true } },
      static_routes: [
        { prefix: '203.0.113.0/24', next_hop: 'blackhole' },
        { prefix: '0.0.0.0/0', next_hop: '198.51.100.2' },
      ],
    });
    expect(await server.running()).not.toMatch(/<ipv6 [^>]*:ietf-ip"|<ntp|lo0|9000/);

    await converge({});
    expect(await server.running()).not.toMatch(/eth0|eth1|<hostname|<route|192\.0\.2/);
    expect(await server.running()).toContain('ams');
  });

  test('leave an interface its type and what others put in it', async () => {
    const { server, converge } = await start({
      startup: port('eth0', '<description>theirs</description>', 'other'),
    });
    await converge({ interfaces: { eth0: { mtu: 1400 } } });
    expect(await converge({})).toEqual(['remove interface eth0 ietf-ip:ipv4 mtu']);
    expect(await server.running()).toMatch(/theirs[^]*:other|:other[^]*theirs/);
  });
});

describe('yang: data', () => {
  const MODULE = `module lab {
    namespace "urn:example:lab"; prefix l;
    identity colour; identity red { base colour; } identity blue { base colour; }
    container lab {
      leaf ratio { type decimal64 { fraction-digits 2; } }
      leaf colour { type identityref { base colour; } default red; }
      leaf flag { type empty; }
      choice how { default every; leaf every { type uint8; default 30; } leaf by { type string; } }
      leaf-list ids { type uint8; }
      leaf-list steps { type string; ordered-by user; }
      list rule { key "zone name"; ordered-by user;
        leaf action { type string; } leaf name { type string; } leaf zone { type uint8; } }
    }
  }`;
  async function startWithModule(options: NetconfdOptions = {}) {
    const file = `${await mkdtemp(`${tmpdir()}/yang-`)}/lab.yang`;
    await writeFile(file, MODULE);
    return start({ ...options, modules: [...IETF_MODULES, file] });
  }
  const lab = (data: object) => ({ yang: { 'lab:lab': data } });
  const rule = (...names: string[]) =>
    names.map((name) => ({ action: 'permit', name, zone: '01' }));

  test("converges by the device's own schema, in order", async () => {
    const { server, session, converge, planFor } = await startWithModule();
    const data = {
      ratio: '1.50',
      colour: 'blue',
      flag: [null],
      ids: [20, 10],
      steps: ['a', 'b', 'c'],
      rule: rule('x', 'y y', 'z'),
    };
    await converge(lab(data));
    expect((await planFor(lab({ ...data, ratio: '01.5', ids: [10, 20] }))).changes).toEqual([]);
    await converge(lab({ ids: [10], steps: ['c', 'n', 'a'], rule: rule('y y', 'w', 'z', 'x') }));
    expect(await server.running()).toMatch(/>y y<[^]*>w<[^]*>z<[^]*>x</);
    expect(await session.readiness()).toEqual({});
    await expect(planFor(lab({ ration: 1 }))).rejects.toThrow(
      /lab:lab\/ration; did you mean "ratio"/,
    );
    await expect(planFor({ yang: { 'absent:x': {} } })).rejects.toThrow(
      /does not list the YANG module absent/,
    );
  });

  test('is put in order on an unknown server that refuses insert', async () => {
    const { server, session, converge, planFor } = await startWithModule({ disguised: true });
    await converge(lab({ rule: rule('x', 'y', 'z') }));
    const { edit } = await planFor(lab({ rule: rule('y', 'w', 'z', 'x') }));
    await (await session.begin('t2')).apply(edit, { timerSeconds: 60, reveal });
    expect(await server.running()).toMatch(/>y<[^]*>w<[^]*>z<[^]*>x</);
  });

  test.each(['explicit', 'trim', 'report-all'])(
    'a declared default replaces another case of its choice, in mode %s',
    async (mode) => {
      const { server, converge } = await startWithModule({
        flags: [`--default-style=${mode}`],
        startup: '<lab xmlns="urn:example:lab"><by>hand</by></lab>',
      });
      expect(await server.running()).toContain('>hand<');
      await converge(lab({ every: 30 }));
      expect(await server.running()).not.toContain('>hand<');
    },
  );

  test('gives the same schema from every device, and all of it on request', async () => {
    const [one, other] = await Promise.all([start({ startup: port('eth0') }), start()]);
    const need = {
      device: device({ yang: { 'ietf-system:system': {} } }),
      modules: {},
      known: undefined,
      everything: false,
    };
    const known = await one.session.learn?.(need);
    expect(Object.keys(JSON.parse(known ?? '').complete)).toEqual(['ietf-system']);
    expect(await other.session.learn?.(need)).toBe(known);
    const all = await one.session.learn?.({ ...need, known, everything: true });
    expect(JSON.parse(all ?? '').complete).toHaveProperty('ietf-interfaces');
    await one.session.close();
    expect(await one.session.learn?.({ ...need, known: all })).toBe(all);
  });

  test('carries a secret to the device, and finds it there', async () => {
    const { netconf, session, planFor, send } = await start();
    const user = [{ name: 'netops', password: { secret: 'pw' } }];
    const declared = { yang: { 'ietf-system:system': { authentication: { user } } } };
    await send((await planFor(declared)).edit);
    const language = netconf.language();
    const hidden = language.conceal((await session.read()).text, (found) =>
      language.isSecret(found, 'p<&>"ss') ? '(secret:pw)' : '(redacted)',
    );
    expect(plan(language, hidden, declared).changes).toEqual([]);
  });
});

describe('a transaction', () => {
  const startup = system('<hostname>old</hostname>');
  const dirty = `<edit-config><target><candidate/></target><config>${system('<contact>theirs</contact>')}</config></edit-config>`;
  const candidate = '<get-config><source><candidate/></source></get-config>';

  test('shows on a second login, holds others off, and is saved once confirmed', async () => {
    const { server, session, connect, rename } = await start({
      startup,
      flags: ['--with-startup=true'],
    });
    expect(await session.readiness()).toEqual({});
    const transaction = await rename('new', 60);
    const second = await connect();
    expect((await second.read()).text).toContain('<hostname>new<');
    expect(await second.health()).toEqual([]);
    await transaction.confirm();
    await transaction.release();
    await session.save();
    expect(await second.readiness()).toEqual({});
    await server.restart();
    expect(await server.running()).toContain('>new<');
  });

  test.each<[string, NetconfdOptions, number | undefined]>([
    ['cancel-commit', {}, 60],
    ['ending the session', { protocols: ['1.0'] }, 60],
    ['its own undo', { target: 'running' }, undefined],
  ])('is aborted by %s', async (_, options, timer) => {
    const { connect, rename } = await start({ ...options, startup });
    const transaction = await rename('new', timer);
    await transaction.abort();
    await transaction.release();
    const second = await connect();
    expect((await second.read()).text).toContain('<hostname>old<');
    expect((await second.readiness()).locked).toBeUndefined();
  });

  test('that is left pending holds the device', async () => {
    const { session, connect, rename } = await start({ startup });
    await (await rename('new', 60)).release();
    await session.close();
    const second = await connect();
    expect((await second.readiness()).locked).toMatch(/confirmed commit/);
    await expect(second.begin('t3')).rejects.toMatchObject({ code: 'locked' });
    expect((await second.read()).text).toContain('<hostname>new<');
  });

  test.each(['1.0', '1.1'] as const)(
    'cannot be confirmed once its timer has fired (%s)',
    async (version) => {
      const { server, rename } = await start({ startup, protocols: [version] });
      const transaction = await rename('new', 1);
      // netconfd looks at its timer only while it is idle.
      await expect
        .poll(() => server.running(), { interval: 2500, timeout: 30_000 })
        .toContain('>old<');
      await expect(transaction.confirm()).rejects.toMatchObject({ code: 'rejected' });
    },
  );

  test('that is rejected leaves no lock and a clean candidate', async () => {
    const { server, session, planFor, send } = await start({ startup });
    const { edit } = await planFor({
      hostname: 'new',
      static_routes: [{ prefix: '0.0.0.0/0', next_hop: 'eth9' }],
    });
    await expect(send(edit)).rejects.toMatchObject({
      code: 'rejected',
      deviceMayHaveChanged: false,
    });
    expect(await session.readiness()).toEqual({});
    expect(await server.rpc('<lock><target><candidate/></target></lock>', candidate)).toContain(
      '>old<',
    );
  });

  test("neither commits nor discards someone else's edit", async () => {
    const { server, session } = await start({ startup });
    const other = await server.session();
    await other.rpc(dirty);
    expect((await session.readiness()).locked).toMatch(/uncommitted/);
    await expect(session.begin('t1')).rejects.toMatchObject({ code: 'locked' });
    expect(await other.rpc(candidate)).toContain('theirs');
    expect(await server.running()).not.toContain('theirs');
  });

  test('names the holder of a lock, and keeps none of its own', async () => {
    const { server, session } = await start({ startup });
    const other = await server.session();
    await other.rpc('<lock><target><candidate/></target></lock>');
    expect((await session.readiness()).locked).toMatch(/candidate is locked by NETCONF session \d/);
    await expect(session.begin('t1')).rejects.toMatchObject({ code: 'locked' });
    await other.rpc('<lock><target><running/></target></lock>');
  });

  test('has no timer without a candidate', async () => {
    const { session } = await start({ target: 'running' });
    expect((await session.readiness()).noTimer).toContain('require_timer: false');
  });
});

test('a hand edit is announced with its author', async () => {
  const { server, session } = await start();
  const authors: unknown[] = [];
  expect(await session.watch?.((author) => authors.push(author))).toBe(true);
  await server.edit(system('<location>ams</location>'));
  await expect.poll(() => authors).toEqual(['root']);
  const reading = await session.read();
  expect(reading.changedBy).toBe('root');
  expect(reading.text).toContain(
    `  <system xmlns="${IETF}:ietf-system">\n    <location>ams</location>\n`,
  );
});

test('the timer of an unknown server restores it, though the session that was cut off lives on', async () => {
  const server = await startNetconfd({
    disguised: true,
    startup: system('<hostname>old</hostname>'),
  });
  onTestFinished(() => server.stop());
  const network = createNetwork({ rollout: { confirm_timeout: '10s' } });
  network.declare({ nc: { ...network.access('nc', 'netconf', server), hostname: 'new' } });
  await server.cutAfterTimedCommit();

  const sync = network.spawn('sync');
  onTestFinished(() => sync.stop('SIGKILL'));
  await expect.poll(() => server.running(), { interval: 500 }).toContain('>new<');
  // Stopped, netkeel can neither undo the change nor hang up.
  sync.child.kill('SIGSTOP');
  await expect.poll(() => server.running(), { interval: 4000 }).toContain('>old<');
});
