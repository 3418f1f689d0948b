import { describe, expect, it } from 'vitest';
import { netconf } from '../../../src/platforms/netconf/index.ts';
import { connect, helloWith, problem } from './device.ts';
import { device, IETF, plan, port, system } from './intent.ts';

const CANDIDATE = ['base:1.1', 'candidate:1.0', 'confirmed-commit:1.1', 'validate:1.1'];
const STANDARD = helloWith(...CANDIDATE);
const RUNNING = ['base:1.1', 'writable-running:1.0'];
const EDIT = ['<config/>'];
const language = netconf.language();
const timed = { timerSeconds: 60, reveal: (text: string) => text };

describe.each(['base:1.0', 'base:1.1'])('over %s', (base) => {
  it.each([
    ['F1', 'Zürich → 東京'],
    ['F2', 'a]]>]]>b\n##\nc\r'],
  ])('%s: %j is sent and read back', async (_, description) => {
    const declared = { yang: { 'ietf-system:system': { contact: description } } };
    let stored = '';
    const { session, change } = await connect(
      helloWith(base, 'writable-running:1.0'),
      (name, xml) => {
        stored = /<system[^]*<\/system>/.exec(xml)?.[0] ?? stored;
        return name === 'get-config running' ? `<data>${stored}</data>` : undefined;
      },
    );
    await change(plan(language, '', declared).edit.commands);
    const tree = language.parse((await session.read()).text);
    expect(tree.get('ietf-system:system')?.children.get('contact')?.value).toBe(description);
  });
});

it.each([
  ['a refusal', problem('access-denied', 'no')],
  ['ok', '<ok/>'],
  ['text', '<data>Command authorization failed.</data>'],
  ['broken XML', '<data><system></data>'],
])('E4: takes %s for no configuration', async (_, reply) => {
  const { session } = await connect(STANDARD, () => reply);
  await expect(session.read()).rejects.toMatchObject({ code: 'bad_reply' });
});

describe('a change', () => {
  it('locks, edits, frees running for the timer, commits under a timer, confirms and unlocks', async () => {
    const { names, sent, change } = await connect(STANDARD);
    await change(EDIT, 120);
    expect(names.slice(2)).toEqual([
      'lock running',
      'lock candidate',
      'edit-config candidate',
      'unlock running',
      'commit',
      'commit',
      'discard-changes',
      'unlock candidate',
    ]);
    expect(sent('commit')).toEqual([
      '<commit><confirmed/><confirm-timeout>120</confirm-timeout><persist>netkeel-t1</persist></commit>',
      '<commit><persist-id>netkeel-t1</persist-id></commit>',
    ]);
  });

  it('uses nothing of RFC 6241 on a device that has only RFC 4741', async () => {
    const { sent, change } = await connect(
      helloWith('base:1.0', 'candidate:1.0', 'confirmed-commit:1.0'),
    );
    const { edit } = plan(language, system('<hostname>a</hostname>'), {}, { hostname: 'a' });
    await change(edit.commands, 120);
    expect(sent('edit-config candidate').join()).toContain('<hostname nc:operation="delete"/>');
    expect(sent('commit').join()).not.toContain('persist');
  });

  it('F3: discards and unlocks after a failed commit, and reports the first error', async () => {
    const { names, change } = await connect(STANDARD, (name) => {
      if (name === 'commit') return problem('operation-failed', 'first');
      return /discard|unlock candidate/.test(name)
        ? problem('operation-failed', 'later')
        : undefined;
    });
    await expect(change(EDIT, 60)).rejects.toMatchObject({
      code: 'rejected',
      message: expect.stringContaining('first'),
      deviceMayHaveChanged: false,
    });
    expect(names.slice(-2)).toEqual(['discard-changes', 'unlock candidate']);
  });

  it('F3: names who holds a lock, and gives back its own', async () => {
    const denied = problem('lock-denied', 'busy', 'error', '<session-id>41</session-id>');
    const { names, change } = await connect(STANDARD, (name) =>
      name === 'lock candidate' ? denied : undefined,
    );
    await expect(change(EDIT, 60)).rejects.toMatchObject({
      code: 'locked',
      message: expect.stringContaining('session 41'),
    });
    expect(names.slice(2)).toEqual(['lock running', 'lock candidate', 'unlock running']);
  });

  it("F3: leaves someone else's edit alone, even where the lock would be granted", async () => {
    const { session, names, change } = await connect(STANDARD, (name) =>
      name === 'get-config candidate'
        ? `<data>${system('<contact>x</contact>')}</data>`
        : undefined,
    );
    expect((await session.readiness()).locked).toContain('uncommitted');
    await expect(change(EDIT, 60)).rejects.toMatchObject({ code: 'locked' });
    expect(names.filter((name) => !name.startsWith('get'))).toEqual([]);
  });

  it('F4: succeeds with a warning, and fails with a nested error', async () => {
    const licence = problem('operation-failed', 'needs a licence', 'warning');
    const nested = `<commit-results>${problem('invalid-value', 'bad unit')}</commit-results>`;
    const commitWith = async (reply: string) =>
      (await connect(STANDARD, (name) => (name === 'commit' ? reply : undefined))).change(EDIT, 60);
    expect(await commitWith(`${licence}<ok/>`)).toEqual([expect.stringContaining('a licence')]);
    await expect(commitWith(licence + nested)).rejects.toThrow('bad unit');
  });

  it('F5: is not confirmed once the link has dropped', async () => {
    const { session, channel } = await connect(STANDARD);
    const transaction = await session.begin('t1');
    await transaction.apply({ commands: EDIT, undo: [] }, timed);
    channel.close();
    await expect(transaction.confirm()).rejects.toMatchObject({ code: 'bad_reply' });
  });

  it('F5: sees a pending confirmed commit without committing', async () => {
    const pending = problem('lock-denied', 'pending', 'error', '<session-id>41</session-id>');
    const { session, names } = await connect(STANDARD, (name) =>
      name === 'lock running' ? pending : undefined,
    );
    expect((await session.readiness()).locked).toContain('confirmed commit');
    expect(names).not.toContain('commit');
  });

  it('is never made without the timer that was asked for', async () => {
    const { names, change } = await connect(helloWith(...RUNNING));
    await expect(change(EDIT, 60)).rejects.toThrow('no confirmed commit');
    expect(names).toEqual(['lock running', 'unlock running']);
  });

  it.each([
    [[], 2],
    [['rollback-on-error:1.0'], 1],
  ])('that running refuses is undone unless the device does so (%j)', async (more, edits) => {
    const { session, sent } = await connect(helloWith(...RUNNING, ...more), (_, xml) =>
      xml.includes('<config/>') ? problem('invalid-value', 'no') : undefined,
    );
    const transaction = await session.begin('t1');
    const applying = transaction.apply(
      { commands: EDIT, undo: ['<config>undo</config>'] },
      { ...timed, timerSeconds: undefined },
    );
    await expect(applying).rejects.toMatchObject({ deviceMayHaveChanged: edits === 2 });
    await transaction.abort();
    expect(sent('edit-config running')).toHaveLength(edits);
  });
});

it('finds the links that are up in the NMDA tree too', async () => {
  const links =
    port('a', '<oper-status>up</oper-status>') + port('b', '<oper-status>down</oper-status>');
  const { session } = await connect(STANDARD, (_, xml) =>
    xml.includes('<interfaces-state') ? problem('unknown-element', 'no') : `<data>${links}</data>`,
  );
  expect(await session.health()).toEqual([
    { kind: 'link', name: 'a', interface: 'a', state: 'up' },
    { kind: 'link', name: 'b', interface: 'b', state: 'coming' },
  ]);
});

describe('a reply that is not understood', () => {
  const failed = problem('operation-failed', 'the back end is restarting');

  it.each([failed, problem('resource-denied', 'busy'), '', '<data>Try again later.</data>'])(
    'does not mean that nothing is up: %j',
    async (reply) => {
      const { session } = await connect(STANDARD, (_, xml) =>
        xml.includes('oper-status') ? reply : undefined,
      );
      await expect(session.health()).rejects.toMatchObject({ code: 'bad_reply' });
    },
  );

  it.each([
    [problem('unknown-namespace', 'no'), STANDARD],
    [problem('access-denied', 'no'), STANDARD],
    [problem('operation-failed', 'syntax error'), STANDARD],
    ['<ok/>', STANDARD],
    [failed, helloWith(...CANDIDATE, 'urn:other?module=other')],
  ])('differs from a device that reports no links: %#', async (reply, hello) => {
    const { session } = await connect(hello, (_, xml) =>
      xml.includes('oper-status') ? reply : undefined,
    );
    expect(await session.health()).toEqual([]);
  });

  it.each([
    [failed, expect.stringContaining('restarting')],
    [problem('operation-not-supported', 'no'), undefined],
  ])('does not mean that running is free: %#', async (reply, locked) => {
    const { session } = await connect(STANDARD, (name) =>
      name === 'lock running' ? reply : undefined,
    );
    expect((await session.readiness()).locked).toEqual(locked);
  });

  it.each(['lock candidate', 'edit-config candidate', 'commit', 'copy-config startup'])(
    'does not mean that %s was done',
    async (request) => {
      const { session, change } = await connect(helloWith(...CANDIDATE, 'startup:1.0'), (name) =>
        name === request ? '<status>queued</status>' : undefined,
      );
      await expect(change(EDIT, 60).then(() => session.save())).rejects.toThrow('does not say ok');
    },
  );

  it('does not mean that a late timer has fired', async () => {
    const { session } = await connect(STANDARD, (name) =>
      name === 'cancel-commit' ? problem('resource-denied', 'busy') : undefined,
    );
    const transaction = await session.begin('t1');
    await transaction.apply({ commands: EDIT, undo: [] }, { ...timed, timerSeconds: 0 });
    await expect(transaction.abort()).rejects.toThrow('busy');
  });
});

it('learns a YANG 1.1 module, which only the library lists, with its deviations', async () => {
  const modules = new Map([
    [
      'a',
      'module a { namespace "urn:a"; prefix a; leaf x { type uint8; } leaf y { type uint8; } }',
    ],
    [
      'b',
      'module b { namespace "urn:b"; import a { prefix a; } deviation /a:y { deviate not-supported; } }',
    ],
  ]);
  const library = `<modules-state xmlns="${IETF}:ietf-yang-library"><module><name>a</name>
    <namespace>urn:a</namespace><deviation><name>b</name></deviation></module></modules-state>`;
  const { session } = await connect(helloWith(...CANDIDATE, 'yang-library:1.0'), (_, xml) => {
    const module = modules.get(/<identifier>(\w+)/.exec(xml)?.[1] ?? '');
    return `<data>${module ?? (xml.includes('modules-state') ? library : '')}</data>`;
  });
  const wanted = device({ yang: { 'a:x': '07' } });
  const schema = await session.learn({
    device: wanted,
    modules: {},
    known: undefined,
    everything: false,
  });
  expect(netconf.language(schema).render(wanted)).toContain('<x xmlns="urn:a">7</x>');
  expect(() => netconf.language(schema).render(device({ yang: { 'a:y': '1' } }))).toThrow(
    'no configuration node a:y',
  );
});
