import { describe, expect, it } from 'vitest';
import { netconf } from '../../../src/platforms/netconf/index.ts';
import { NO_SECRETS } from '../../../src/reconcile/device/masker.ts';
import { DeviceInspector } from '../../../src/reconcile/device/inspector.ts';
import { connect, helloWith, problem } from './device.ts';
import { device, plan } from './intent.ts';

const moduleOf = (body: string, name = 'a') =>
  `module ${name} { namespace "urn:${name}"; prefix ${name}; ${body} }`;

/** Whether the leaf at the end of a path is hidden. */
function isHidden(language, path: string, value: string): boolean {
  const xml = path.split('/').reduceRight((inner, name) => `<${name}>${inner}</${name}>`, value);
  return language
    .conceal(xml.replace('>', ' xmlns="urn:a">'), () => '(redacted)')
    .includes('(redacted)');
}

describe('by type', () => {
  const hides = (body: string, path = 'x') =>
    isHidden(netconf.language(undefined, { 'a.yang': moduleOf(body) }), path, 'word');
  const typed = (name: string, base = 'string;') =>
    `typedef ${name} { type ${base} } typedef own { type ${name}; } leaf x { type own; }`;

  it.each([
    'Proprietary-password',
    'Type6-password',
    'password',
    'password-extend',
    'routing-password',
    'encrypted-leaf',
    'encrypted-leaf-hex-without-prefix',
    'hashed-leaf',
    'crypt-hash',
    'aaa_Passwd',
    'SharedKeyType',
    'aes-cfb-128-encrypted-string',
    'snmp-community-string',
  ])('%s is a secret', (name) => expect(hides(typed(name))).toBe(true));

  it.each([
    ['password-length', 'uint8;'],
    ['password-kind', 'enumeration { enum word; }'],
    ['password-policy-name', 'string;'],
    ['key-chain-ref', 'string;'],
    ['crypto-map', 'string;'],
    ['encrypted-public-key', 'binary;'],
  ])('%s of %s is none', (name, base) => expect(hides(typed(name, base))).toBe(false));

  const PASSWORD = 'typedef password { type string; }';
  const DENIED = 'nacm:default-deny-all;';
  const entries = `list l { ${DENIED} key x; leaf x { type string; } leaf y { type string; } }`;
  it.each([
    [`${PASSWORD} leaf x { type union { type string; type password; } }`, 'x', true],
    [`${PASSWORD} leaf y { type password; } leaf x { type leafref { path ../y; } }`, 'x', true],
    [`${PASSWORD} container c { choice h { leaf-list x { type password; } } }`, 'c/x', true],
    ['import absent { prefix t; } leaf x { type t:Type6-password; }', 'x', true],
    [`leaf x { ${DENIED} type string; }`, 'x', true],
    [`leaf x { ${DENIED} type enumeration { enum word; } }`, 'x', false],
    [entries, 'l/y', true],
    [entries, 'l/x', false],
  ])('in %s, %s is a secret: %s', (body, path, isSecret) =>
    expect(hides(body, path)).toBe(isSecret),
  );
});

describe('by name', () => {
  it.each([
    'server/config/secret-key-hashed',
    'key-clear-text',
    'tacacs-server/hosts/host/key/seven',
    'ntp/authentication-key/md5-cfg',
    'cellular/sim/pin-code',
    'bgp/neighbor/md5-digest',
    'smtp/auth/credential',
    'snmp-items/community-items/CommSecP-list/name',
    'user/v3/auth/sha/encryption-default',
    'user/v3/priv/aes/aes-128/encryption-aes',
    'neighbor/password/form/stored/ten',
    'key-chain/keys/key/cipher-string',
  ])('%s is a secret', (path) =>
    expect(isHidden(netconf.language(), path, '045802150C2E')).toBe(true),
  );

  it.each([
    ['key-chain/keys/key/config/key-id', 'K_2027_A'],
    ['keys/key/send-lifetime/start-date-time', '2027-01-01T00:00:00Z'],
    ['keys/key/crypto', 'hmac-sha-256'],
    ['password/minimum', '12'],
    ['authentication/user/name', 'Ops_2'],
    ['authentication/login/fallback', 'local'],
    ['authentication/key-chain', 'KC_OSPF1'],
    ['user/authorized-key/blob', 'AAAAB3NzaC1yc2E'],
    ['snmp/community/clients/name', '192.0.2.0/24'],
    ['password/far/down/below/x', 'Word_1'],
  ])('%s, holding %s, is none', (path, value) =>
    expect(isHidden(netconf.language(), path, value)).toBe(false),
  );
});

it('joins the parts of a value that has a secret inside it, and no other list', () => {
  const language = netconf.language(undefined, { 'a.yang': moduleOf('leaf x { type string; }') });
  const rendered = (x: unknown) => language.render(device({ yang: { 'a:x': x } }));
  expect(rendered(['ftp://me:', { secret: 'pw' }, '@host'])).toContain(
    '>ftp://me:(secret:pw)@host<',
  );
  expect(() => rendered(['one', 'two'])).toThrow('takes a single value');
});

describe("a device's own modules", () => {
  const SECRET = moduleOf('typedef password { type string; } leaf x { type password; }');
  const RELEASED = JSON.stringify({
    format: 1,
    namespaces: { a: 'urn:a' },
    complete: { a: '1' },
    nodes: { 'a:x': { kind: 'leaf' } },
  });

  async function login({ schema = `<data>${SECRET}</data>`, revision = '1' } = {}) {
    const hello = helloWith('base:1.1', `urn:a?module=a&revision=${revision}`);
    const { session, names } = await connect(hello, (name) => {
      if (name === 'get-config running') return '<data><x xmlns="urn:a">word</x></data>';
      return name === 'get-schema' ? schema : undefined;
    });
    const learn = (known?: string) =>
      session.learn({ device: device({}), modules: {}, known, everything: false });
    return { learn, names };
  }
  const hides = (schema?: string) => isHidden(netconf.language(schema), 'x', 'word');

  it('are asked for once, and again at a new revision', async () => {
    const known = await (await login()).learn();
    expect(hides(known)).toBe(true);
    const [same, upgraded] = [await login(), await login({ revision: '2' })];
    expect(await same.learn(known)).toBe(known);
    expect(same.names).toEqual(['get-config running']);
    await upgraded.learn(known);
    expect(upgraded.names).toContain('get-schema');
  });

  it('tell secrets only, so that no more is compared or removed than before', async () => {
    const language = netconf.language(await (await login()).learn());
    const live = '<x xmlns="urn:a">word</x>';
    expect(language.parse(live)).toEqual(netconf.language().parse(live));
    expect(plan(language, live, {}).changes).toEqual([]);
  });

  it('bring a schema of the first release up to date', async () => {
    expect(hides(RELEASED)).toBe(false);
    const known = await (await login()).learn(RELEASED);
    expect(hides(known)).toBe(true);
    expect(JSON.parse(known)).toMatchObject(JSON.parse(RELEASED));
  });

  it('are read as far as they can be', async () => {
    const schema = `<data>${SECRET.replace('leaf x', 'uses absent; leaf x')}</data>`;
    expect(hides(await (await login({ schema })).learn())).toBe(true);
  });

  it.each([problem('access-denied', 'no'), '<data>module a {</data>'])(
    'that cannot be had fail nothing, and are not taken to have no secrets: %#',
    async (schema) => {
      const { learn, names } = await login({ schema });
      expect([await learn(), await learn()]).toEqual([undefined, undefined]);
      expect(names.filter((name) => name === 'get-schema')).toHaveLength(1);
    },
  );

  it('are asked for when their data appears in the middle of a change', async () => {
    let data = '';
    const { session } = await connect(helloWith('base:1.1', 'urn:a?module=a'), (name) =>
      name === 'get-schema'
        ? `<data>${SECRET}</data>`
        : `<data>${name === 'get' ? '' : data}</data>`,
    );
    const inspector = new DeviceInspector(
      { device: { ...device({}), platform: 'netconf' }, modules: {}, ownership: {} },
      NO_SECRETS,
    );
    await inspector.inspect(session);
    data = '<x xmlns="urn:a">word</x>';
    expect((await inspector.inspect(session)).plan.snapshot).toContain('>(redacted)</x>');
  });

  it('are waited for if the device is only busy', async () => {
    const { learn } = await login({ schema: problem('resource-denied', 'busy') });
    await expect(learn()).rejects.toMatchObject({ code: 'bad_reply' });
  });
});
