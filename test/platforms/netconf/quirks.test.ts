import { describe, expect, it } from 'vitest';
import { netconf } from '../../../src/platforms/netconf/index.ts';
import { connect, helloWith, problem } from './device.ts';
import { plan, port, system } from './intent.ts';

const TIMED = ['base:1.1', 'candidate:1.0', 'confirmed-commit:1.1'];
const NOTIFYING = ['notification:1.0', 'interleave:1.0'];
const EDIT = ['<config/>'];

/** A candidate that differs from running, though nobody has edited it. */
const emptyCandidate = (name: string) =>
  name === 'get-config running' ? `<data>${system('<hostname>a</hostname>')}</data>` : undefined;

describe('an unknown server', () => {
  const hello = helloWith(...TIMED, 'validate:1.1');

  it('is not asked to validate, and has running unlocked before its timer starts', async () => {
    const { names, change } = await connect(hello);
    await change(EDIT, 60);
    expect(names.slice(4, 7)).toEqual(['edit-config candidate', 'unlock running', 'commit']);
  });

  it('is asked again for a lock that no session holds', async () => {
    const replies = [problem('lock-denied', 'busy', 'error', '<session-id>0</session-id>')];
    const { names, change } = await connect(hello, (name) =>
      name === 'lock running' ? replies.shift() : undefined,
    );
    await change(EDIT, 60);
    expect(names.slice(2, 5)).toEqual(['lock running', 'lock running', 'lock candidate']);
  });

  it('gets one lock if that covers both datastores', async () => {
    const replies = [problem('lock-denied', 'yours', 'error', '<session-id>7</session-id>')];
    const { names, change } = await connect(hello, (name) =>
      name === 'lock candidate' ? replies.shift() : undefined,
    );
    await change(EDIT, 60);
    expect(names.slice(4, 7)).toEqual([
      'unlock running',
      'lock candidate',
      'edit-config candidate',
    ]);
  });
});

describe('IOS-XE', () => {
  const hello = helloWith(
    'base:1.1',
    'writable-running:1.0',
    'rollback-on-error:1.0',
    'http://cisco.com/ns/yang/Cisco-IOS-XE-native?module=Cisco-IOS-XE-native',
  );

  it('says how to get a timer, and saves by its own RPC', async () => {
    const { session, names } = await connect(hello);
    expect((await session.readiness()).noTimer).toContain(
      'netconf-yang feature candidate-datastore',
    );
    await session.save();
    expect(names).toEqual(['save-config']);
  });

  it.each([
    ['Save running-config successful', 'fulfilled'],
    ['Save running-config failed', 'rejected'],
    ['Save running-config unsuccessful', 'rejected'],
  ])('answers a save with %j, which is %s', async (result, status) => {
    const { session } = await connect(hello, () => `<result>${result}</result>`);
    expect(await Promise.allSettled([session.save()])).toMatchObject([{ status }]);
  });

  it('waits for the lock that the device holds for a moment', async () => {
    const replies = [problem('in-use', 'Sync is in progress')];
    const { names, change } = await connect(hello, () => replies.shift());
    await change(EDIT);
    expect(names.slice(0, 3)).toEqual(['lock running', 'lock running', 'edit-config running']);
  });

  it('gets netmasks in ietf-ip, and reads them back as lengths', async () => {
    const declared = { interfaces: { Gi1: { addresses: ['192.0.2.1/26', '2001:db8::1/64'] } } };
    const { sent, change } = await connect(hello);
    await change(plan(netconf.language(), port('Gi1'), declared).edit.commands);
    const [config = ''] = /<config [^]*<\/config>/.exec(sent('edit-config running').join()) ?? [];
    expect(config).toMatch(/^<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"/);
    expect(config).toMatch(/<netmask>255.255.255.192<[^]*<prefix-length>64</);
    expect(plan(netconf.language(), config, declared).changes).not.toContainEqual(
      expect.stringContaining('address'),
    );
  });

  it('gets prefix lengths in OpenConfig', async () => {
    const ip = '<ip>192.0.2.1</ip>';
    const address = `<address>${ip}<config>${ip}<prefix-length>24</prefix-length></config></address>`;
    const { sent, change } = await connect(hello);
    await change([address]);
    expect(sent('edit-config running').join()).toContain(address);
  });
});

it('IOS-XR: has a candidate for each session, and saves at each commit', async () => {
  const hello = helloWith(...TIMED, 'http://cisco.com/ns/yang/Cisco-IOS-XR-ifmgr-cfg?module=x');
  const { session, names, change } = await connect(hello, emptyCandidate);
  await change(EDIT, 60);
  await session.save();
  expect(names).toEqual([
    'lock candidate',
    'edit-config candidate',
    'commit',
    'commit',
    'discard-changes',
    'unlock candidate',
  ]);
});

it('NX-OS: has an empty candidate until it is locked, and saves by its own RPC', async () => {
  const hello = helloWith(...TIMED, 'http://cisco.com/ns/yang/cisco-nx-os-device?revision=x');
  const { session, names } = await connect(hello, emptyCandidate);
  expect(await session.readiness()).toEqual({});
  await session.save();
  expect(names.at(-1)).toBe('copy_running_config_src');
});

describe('SR OS', () => {
  it('takes one lock, and is saved by a copy to startup', async () => {
    const hello = helloWith(...TIMED, 'startup:1.0', 'urn:nokia.com:sros:ns:yang:sr:conf');
    const { session, names, change } = await connect(hello);
    await change(EDIT, 60);
    await session.save();
    expect(names.filter((name) => /^lock|copy/.test(name))).toEqual([
      'lock candidate',
      'copy-config startup',
    ]);
  });

  it('says how to get a timer in classic mode', async () => {
    const { session } = await connect(
      helloWith('base:1.1', 'urn:alcatel-lucent.com:sros:ns:yang:x'),
    );
    expect((await session.readiness()).noTimer).toContain('model-driven');
  });
});

it.each([
  ['SR Linux', [...NOTIFYING, 'urn:nokia.com:srlinux:chassis:interfaces'], false],
  ['a device that cannot interleave', ['notification:1.0'], false],
  ['any other', NOTIFYING, true],
])('%s: is watched only if that works', async (_, capabilities, isWatched) => {
  const { session, names } = await connect(helloWith(...TIMED, ...capabilities));
  expect(await session.watch(() => {})).toBe(isWatched);
  expect(names).toEqual(isWatched ? ['create-subscription'] : []);
});
