import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { load } from 'js-yaml';
import { describe, expect, onTestFinished, test } from 'vitest';
import { platformNamed } from '../../src/platforms/registry.ts';
import { SecretMasker } from '../../src/reconcile/device/masker.ts';
import { importDevices } from '../../src/import/folder.ts';
import { readSaved } from '../../src/import/saved.ts';
import { readFolder } from '../../src/reconcile/source/folder-source.ts';
import { Secrets } from '../../src/shared/secrets.ts';
import { casesOf, SECRET_LINES } from '../platforms/secret-net/lines.ts';
import { CORPUS, lacks } from '../support/needs.ts';

function workspace(files = {}) {
  const dir = mkdtempSync(join(tmpdir(), 'netkeel-import-'));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  const write = (path, content) => {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), content);
  };
  for (const entry of Object.entries({ 'netkeel.yaml': 'version: 1\n', ...files })) write(...entry);
  const read = (path = 'devices/d.yaml') => readFileSync(join(dir, path), 'utf8');
  const folder = join(dir, 'secrets');
  const secrets = new Secrets(folder, {});

  const run = (patterns, platform, more = {}) =>
    importDevices({
      patterns,
      platform,
      dir,
      from: join(dir, 'saved'),
      secretsFolder: folder,
      sessions: { secrets },
      concurrency: 1,
      recordOf: () => undefined,
      ...more,
    });
  return {
    dir,
    read,
    run,
    stored: () => (existsSync(folder) ? readdirSync(folder).map((name) => secrets.get(name)) : []),
    async imported(platform, text, more = {}) {
      write('saved', text);
      return (await run(['d'], platform, more))[0];
    },
    /** As `render --reveal` has it. */
    rendered() {
      const device = readFolder(dir, undefined).inventory.devices.get('d');
      const language = platformNamed(device.platform).language();
      return new SecretMasker(language, secrets).reveal(language.render(device), language.escape);
    },
  };
}

function expectSame(platform, original, rendered) {
  const language = platformNamed(platform).language();
  const tree = language.parse(original);
  expect(language.commandsFor(tree, language.parse(rendered, tree))).toEqual({
    commands: [],
    undo: [],
  });
}

const SWITCH = `Building configuration...
!
hostname sw1
enable secret 5 $1$mERr$hx5rVt7rPNoS4wqbXKX7m0
ip domain name example.net
vlan 100
 name Production
interface GigabitEthernet0/1
 description Café: 1.10 # of 2
 switchport mode access
 switchport access vlan 100
 spanning-tree portfast
interface Vlan100
 ip address 192.0.2.1 255.255.255.0
 ip access-group EDGE in
ip access-list extended EDGE
 remark The web
 permit tcp any 203.0.113.0 0.0.0.255 eq www
 deny ip any any log
router bgp 65001
 neighbor 192.0.2.2 remote-as 65002
 neighbor 192.0.2.2 password 7 0822455D0A16
snmp-server community Canary-7f3a RO
line vty 0 4
 transport input ssh
end
`;

const SWITCH_YAML = `platform: ios
mode: observe
hostname: sw1

dns:
  domain: example.net

monitoring:
  snmp:
    community: {secret: d_snmp_server_community}

vlans:
  - {id: 100, name: Production}

interfaces:
  GigabitEthernet0/1:
    description: 'Café: 1.10 # of 2'
    access_vlan: 100
  Vlan100:
    addresses: [192.0.2.1/24]
    acl_in: EDGE

acls:
  EDGE:
    - action: permit
      protocol: tcp
      destination: 203.0.113.0/24
      destination_port: 80
      remark: The web
    - {action: deny, log: true}

bgp:
  local_as: 65001
  neighbors:
    - {peer: 192.0.2.2, remote_as: 65002}

cli: |
  enable secret {{ secret("d_enable_secret", "5") }}
  interface GigabitEthernet0/1
   spanning-tree portfast
  !
  router bgp 65001
   neighbor 192.0.2.2 password {{ secret("d_neighbor_192_0_2_2_password", "7") }}
  !
  line vty 0 4
   transport input ssh
`;

test.each([
  ['UTF-8', Buffer.from(SWITCH)],
  ['UTF-16 with CRLF', Buffer.from(`\uFEFF${SWITCH.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['Windows-1252', Buffer.from(SWITCH, 'latin1')],
  ['a terminal log', Buffer.from(`Password:\nsw1>enable\nsw1#sh run\n${SWITCH}\nsw1#exit\n`)],
])('a configuration in %s becomes topics, native text and secrets', async (_, bytes) => {
  const { imported, read, stored, dir, rendered } = workspace();
  expect(await imported('ios', bytes)).toMatchObject({ files: ['devices/d.yaml'], notes: [] });
  expect(read()).toBe(SWITCH_YAML);
  expect(stored()).toEqual(['$1$mERr$hx5rVt7rPNoS4wqbXKX7m0', '0822455D0A16', 'Canary-7f3a']);
  expect(statSync(join(dir, 'secrets/d_enable_secret')).mode & 0o777).toBe(0o600);
  expectSame('ios', SWITCH, rendered());
  expect(await imported('ios', bytes)).toMatchObject({ files: [], secrets: [] });
});

test('what the file holds stays, and what a group says otherwise is overridden', async () => {
  const own = '# Rack 4.\nplatform: ios  # old\nvlans:\n  - {id: 100, description: Servers}\n';
  const { imported, read, rendered } = workspace({
    'groups/all.yaml': `ntp: {servers: [192.0.2.123]}
dns: {domain: example.net}
monitoring: {snmp: {community: {secret: snmp_ro}}}`,
    'secrets/snmp_ro': 'Canary-7f3a\n',
    'devices/d.yaml': own,
  });
  const { notes, secrets } = await imported(undefined, SWITCH);
  expect(notes).toEqual([expect.stringContaining('ntp.servers')]);
  expect(secrets).toHaveLength(2);
  expect(read()).toMatch(/^# Rack 4.\nplatform: ios {2}# old\nhostname: sw1\nntp: null\n/);
  expect(read()).toContain('  - {id: 100, description: Servers, name: Production}\n');
  expect(read()).not.toMatch(/dns|community/);
  expectSame('ios', SWITCH, rendered());
});

test('a second import edits only what the device changed, and overwrites no secret', async () => {
  const { imported, read } = workspace();
  await imported('ios', SWITCH);
  const changed = SWITCH.replace('0822455D0A16', '1511021F0725').replace(
    'portfast',
    'bpduguard enable',
  );
  await imported('ios', changed);
  expect(read()).toBe(
    SWITCH_YAML.replace('2_password', '2_password_2').replace('portfast', 'bpduguard enable'),
  );
  expect(read('secrets/d_neighbor_192_0_2_2_password')).toBe('0822455D0A16\n');
});

test("a device's text stays text", async () => {
  const text = `interface Loopback0
 description {{ secret("login") }} {% raw %}
snmp-server location (secret:login) {# x #} {{{
banner motd ^C
\u00a0<<<<<<< {% include "templates/x.j2" %}
\tcli: |
^C
`;
  const { imported, rendered, dir } = workspace({ 'secrets/login': 'Canary-7f3a' });
  expect((await imported('ios', text)).error).toBeUndefined();
  expectSame('ios', text, rendered());
  expect(readFolder(dir, undefined).inventory.warnings).toEqual([
    expect.objectContaining({ message: expect.stringContaining('add host and login') }),
  ]);
});

test('a hash or a known secret in a line without a rule is moved too', async () => {
  const text =
    'frobnicate $6$salt$abcdefghijk\nsnmp-server community Canary-7f3a ro\nalias x Canary-7f3a\n';
  const { imported, read, rendered } = workspace();
  await imported('eos', text);
  expect(read()).not.toMatch(/Canary|salt/);
  expectSame('eos', text, rendered());
});

test('a secret that the backup masks is not taken for its value', async () => {
  const { imported, read, stored } = workspace();
  const text = 'hostname a\nenable secret <secret hidden>\n!username b password <removed>\n';
  expect((await imported('ios', text)).notes).toEqual([
    expect.stringMatching(/^2 lines .*: 2, 3\./),
  ]);
  expect(read()).not.toContain('secret');
  expect(stored()).toEqual([]);
});

test('a masked Junos block is left out whole', async () => {
  const { imported, read } = workspace();
  const community = '    community "<removed>" {\n        authorization read-only;\n    }\n';
  await imported('junos', `snmp {\n${community}    location ams;\n}\n`);
  expect(load(read()).cli).toBe('set snmp location ams\n');
});

test('many guesses that fail leave the sound ones beside them', async () => {
  const { imported, read } = workspace();
  const port = (n) =>
    `interface GigabitEthernet0/${n}\n description Desk\n switchport access vlan 7\n`;
  await imported('ios', Array.from({ length: 12 }, (_, n) => port(n)).join(''));
  const { interfaces, cli } = load(read());
  expect(Object.values(interfaces)).toEqual(Array(12).fill({ description: 'Desk' }));
  expect(cli.match(/access vlan 7/g)).toHaveLength(12);
});

test.each([
  ['without --secrets', SWITCH, { secretsFolder: undefined }, /3 secrets.*--secrets DIR/],
  ['an empty file', '!\n', {}, /holds no statement/],
  ['a snapshot', 'enable secret (secret:a)\n', {}, /in place of a secret/],
  ['commands', 'hostname a\nreload\n', {}, /Line 2: "reload"/],
  ['a file that is not there', SWITCH, { from: 'nowhere' }, /nowhere cannot be read/],
])('%s, nothing is written', async (_, text, more, message) => {
  const { imported, dir } = workspace();
  expect((await imported('ios', text, more)).error.message).toMatch(message);
  expect(readdirSync(dir)).toEqual(['netkeel.yaml', 'saved']);
});

test('if no edit gives an empty plan, nothing is written', async () => {
  const { imported, dir } = workspace({ 'groups/all.yaml': 'cli: frobnicate all\n' });
  expect((await imported('ios', SWITCH)).error.message).toContain('"frobnicate all"');
  expect(readdirSync(dir)).toEqual(['groups', 'netkeel.yaml', 'saved']);
});

test('a folder of backups gives a valid inventory, even where devices share an address', async () => {
  const router = 'interface lo\n ip address 192.0.2.1/32\n';
  const { run, read, dir } = workspace({
    'groups/all.yaml': 'ntp: {servers: [192.0.2.123]}\nmode: enforce\n',
    'saved/a.example.net': router,
    'saved/B': router,
  });
  const [a, missing, b] = await run(['a', 'c', 'b'], 'frr');
  expect([a.error, b.error]).toEqual([undefined, undefined]);
  expect(missing.error.message).toContain('has no file for it');
  expect(b.notes.join()).toContain('192.0.2.1');
  expect(load(read('devices/b.yaml'))).toMatchObject({
    ntp: null,
    validation: { skip: ['duplicate_address'] },
  });
  expect([...readFolder(dir, undefined).inventory.devices.keys()]).toEqual(['a', 'b']);
});

const TOPICS = {
  hostname: 'd',
  dns: { domain: 'example.net', servers: ['192.0.2.53', '192.0.2.35'] },
  ntp: { servers: ['192.0.2.123'] },
  monitoring: { syslog: { server: '192.0.2.200', port: 5514, level: 'warnings' } },
  vlans: [{ id: 100, name: 'Production' }],
  vrfs: { blue: { rd: '65001:1' } },
  static_routes: [
    { prefix: '203.0.113.0/24', next_hop: 'blackhole' },
    { prefix: '2001:db8:1::/48', next_hop: '2001:db8::2', distance: 7 },
    { prefix: '0.0.0.0/0', next_hop: '198.51.100.0', vrf: 'blue' },
  ],
  acls: {
    EDGE: [
      { action: 'permit', protocol: 'tcp', source: '192.0.2.0/24', destination_port: '22-23' },
      { seq: 25, action: 'deny', log: true },
    ],
  },
  prefix_lists: { OURS: [{ action: 'permit', prefix: '203.0.113.0/24', le: 25 }] },
  route_maps: {
    OUT: [
      { action: 'permit', match: { prefix_list: 'OURS' }, set: { metric: 10, community: ['1:2'] } },
    ],
  },
  ospf: { router_id: '192.0.2.1' },
  bgp: {
    local_as: 65001,
    router_id: '192.0.2.1',
    networks: ['203.0.113.0/24'],
    neighbors: [
      { peer: '198.51.100.0', remote_as: 65002, description: 'The ISP', export: 'OUT' },
      { peer: '2001:db8::2', remote_as: 65001, enabled: false, import: 'OUT' },
      { peer: '198.51.100.9', vrf: 'blue', remote_as: 65003 },
    ],
  },
};

const portsNamed = (start) => ({
  [`${start}1`]: {
    description: 'Uplink',
    mtu: 9000,
    addresses: ['198.51.100.1/31', '2001:db8::1/64'],
    acl_in: 'EDGE',
    ospf: { area: 0, cost: 5, network: 'point-to-point' },
  },
  [`${start}2`]: { access_vlan: 100 },
  [`${start}3`]: { trunk: { vlans: '100,200-210', native_vlan: 100 } },
  [`${start}4`]: { vrf: 'blue', addresses: ['198.51.100.8/31'] },
});

const { prefix_lists, route_maps, ospf, bgp, dns, ntp, static_routes } = TOPICS;
test.each([
  ['ios', { ...TOPICS, interfaces: portsNamed('GigabitEthernet0/') }],
  ['eos', { ...TOPICS, interfaces: portsNamed('Ethernet') }],
  ['nxos', { ...TOPICS, interfaces: portsNamed('Ethernet1/') }],
  ['junos', { ...TOPICS, interfaces: portsNamed('ge-0/0/') }],
  ['frr', { prefix_lists, route_maps, ospf, bgp, static_routes, vrfs: TOPICS.vrfs }],
  [
    'netconf',
    {
      dns,
      ntp,
      static_routes: static_routes.slice(0, 1),
      interfaces: { eth0: { type: 'tunnel', mtu: 9000, addresses: ['198.51.100.1/31'] } },
      yang: { 'ietf-system:system': { location: 'ams' } },
    },
  ],
])('on %s, what the topics render comes back as those topics', async (platform, topics) => {
  const text = workspace({ 'devices/d.yaml': JSON.stringify({ platform, ...topics }) }).rendered();
  const { imported, read } = workspace();
  expect(
    (await imported(platform, text.replaceAll(/^delete .*\n| ## .*/gm, ''))).error,
  ).toBeUndefined();
  expect(load(read())).toEqual({ platform, mode: 'observe', ...topics });
});

describe.each(Object.keys(SECRET_LINES))('a secret that only the net finds on %s', (platform) => {
  const cases = casesOf(SECRET_LINES[platform]).map((text) =>
    text.replaceAll('CANARY', 'Xk7vQp2w'),
  );

  // A sample, since each is an import of its own.
  test.each(cases.filter((_, at) => at % 6 === 0))('%s', async (text) => {
    const { imported, read, stored, rendered } = workspace();
    expect((await imported(platform, text)).error).toBeUndefined();
    expect(read()).not.toContain('Xk7vQp2w');
    expect(stored().join()).toContain('Xk7vQp2w');
    expectSame(platform, text, rendered());
  });
});

test.each([
  ['nxos', 'tacacs-server key 7 "abcd1234"', 'abcd1234'],
  ['nxos', 'radius-server host 192.0.2.9 key 7 "abcd 1234" authentication accounting', 'abcd 1234'],
  ['ios', 'interface Dialer1\n ppp chap password 0 Abcdef12', 'Abcdef12'],
  ['ios', 'wlan staff 1 staff\n security wpa psk set-key ascii 0 Example Pass1', 'Example Pass1'],
  ['ios', 'username ops privilege 15 password 0 cisco', 'cisco'],
  ['ios', 'ntp authentication-key 5 md5 0822455D0A16 7', '0822455D0A16'],
  ['ios', 'crypto isakmp key 0 "odd" address 192.0.2.1', '"odd"'],
  ['ios', 'cts sxp default password cisco\nsnmp-server contact cisco', 'cisco'],
  ['ios', 'snmp-server group public v2c read V\nsnmp-server community public RO', 'public'],
  ['eos', 'dot1x\n   supplicant profile UP\n      passphrase 0 opensesame', 'opensesame'],
])('on %s, %s comes back as the device prints it', async (platform, text, value) => {
  const { imported, stored, rendered } = workspace();
  expect((await imported(platform, `${text}\n`)).error).toBeUndefined();
  expect(stored()).toEqual([value]);
  for (const line of text.split('\n')) expect(rendered()).toContain(line.trim());
});

test("the user's patterns reach an import, and a note names what was a guess", async () => {
  const { imported, read, stored } = workspace({
    'netkeel.yaml': "version: 1\nsecrets: {hide: ['CUST-\\d+', '^widget code'], show: [licence]}\n",
  });
  const text =
    'widget code zebra\nlicence token Open123\nvpdn username u password Xk7vQp2w\ninterface Loopback1\n description CUST-17 north\n';
  const { notes } = await imported('ios', text);
  expect(stored().toSorted()).toEqual(['CUST-17 north', 'Xk7vQp2w', 'zebra']);
  expect(read()).toContain('licence token Open123');
  expect(notes).toEqual([expect.stringContaining(': "vpdn username u password (redacted)". If')]);
});

test('a preview gives the backup and writes nothing', async () => {
  const { dir, imported } = workspace();
  const { backup } = await imported('ios', 'ip scp password Xk7vQp2w\n', { preview: true });
  expect(backup).toBe('ip scp password (redacted)\n');
  expect(readdirSync(dir).toSorted()).toEqual(['netkeel.yaml', 'saved']);
});

test('nothing is written if Git would commit the secrets', async () => {
  const { dir, imported } = workspace({ '.git/HEAD': 'ref: refs/heads/main\n' });
  const { error } = await imported('ios', 'enable password Xk7vQp2w\n');
  expect(error.message).toContain('Add the line "/secrets/" to');
  expect(readdirSync(dir).toSorted()).toEqual(['.git', 'netkeel.yaml', 'saved']);
});

describe.skipIf(lacks('corpus'))('the corpus', () => {
  const CONFIGURATION =
    /(?<!remediation)\.cfg$|session-.*\.txt$|\.text\.xml$|get-config-reply\.xml$/;
  const files = lacks('corpus') ? [] : readdirSync(CORPUS, { recursive: true, encoding: 'utf8' });

  test.each(files.filter((file) => CONFIGURATION.test(file) && !file.startsWith('frr-typed')))(
    '%s',
    async (file) => {
      const [platform] = file.split('/');
      const bytes = readFileSync(join(CORPUS, file));
      const { imported, read, stored, rendered } = workspace();
      expect((await imported(platform, bytes)).error).toBeUndefined();
      if (platform !== 'netconf') expectSame(platform, readSaved(bytes).text, rendered());
      expect(read()).not.toMatch(/\$\d\$/);
      for (const value of stored().filter(({ length }) => length >= 14)) {
        expect(read()).not.toContain(value);
      }
      expect(await imported(platform, bytes)).toMatchObject({ files: [], secrets: [] });
    },
  );
});
