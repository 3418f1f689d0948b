import { describe, expect, test } from 'vitest';
import { platformNamed } from '../../src/platforms/registry.ts';
import { offlineSubject, offlineWork } from '../../src/reconcile/offline/offline-work.ts';
import { adoptDrift } from '../../src/import/adopt.ts';
import { revisionOf } from '../../src/reconcile/source/source.ts';
import { keysInPlace } from '../../src/tree/order.ts';

function revisionWith(files) {
  const all = Object.entries({ 'netkeel.yaml': 'version: 1\n', ...files });
  return revisionOf('', new Map(all.map(([path, text]) => [path, Buffer.from(text)])));
}

function jobIn(revision) {
  return { device: revision.inventory.devices.get('d'), modules: {}, ownership: {} };
}

/** Adopts a change to the text of a device that was in sync. Gives the lines that differ, by file. */
async function adopted(files, change: (running: string) => string, later = {}) {
  const { intent } = offlineSubject(jobIn(revisionWith(files)));
  const revision = revisionWith({ ...files, ...later });
  const job = { ...jobIn(revision), ownership: { matched: intent, owned: intent.text } };
  const { platform } = job.device;
  const running = change(intent.text.replaceAll(/^! native text\n|^delete .*\n| ## .*/gm, ''));
  const snapshot = platformNamed(platform)
    .language()
    .conceal(running, ({ value }) => (value.startsWith('(') ? value : '(redacted)'));
  const finding = await offlineWork(() => ({ snapshot, state: { platform } })).check(job);
  expect(finding.changes?.length, finding.message).toBeGreaterThan(0);

  const { writes } = adoptDrift(revision, job, finding);
  const edits = [...writes].map(([path, bytes]) => [
    path,
    lineDiff({ ...files, ...later }[path], Buffer.from(bytes).toString()),
  ]);
  return Object.fromEntries(edits);
}

function lineDiff(before: string, after: string): string[] {
  const [old, now] = [before, after].map((text) => {
    const lines = text.split('\n').filter(Boolean);
    return lines.map(
      (line, at) => `${lines.slice(0, at).filter((it) => it === line).length}:${line}`,
    );
  });
  const kept = keysInPlace(old, now);
  const marked = (lines, mark) =>
    lines.filter((line) => !kept.has(line)).map((line) => line.replace(/^\d+:/, mark));
  return [...marked(old, '-'), ...marked(now, '+')];
}

const swap = (from, to) => (text) => text.replace(from, to);
const append =
  (...lines) =>
  (text) =>
    `${text}${lines.join('\n')}\n`;

const GROUP = `
ntp: {servers: [192.0.2.123]}
vlans:
  - {id: 100, name: Production}
interfaces:
  Ethernet3: {description: Spare, mtu: 9000}
cli: |
  snmp-server location {{ site }}
  ip virtual-router mac-address 00:1c:73:00:00:99
`;

const LEAF = `# The first leaf.
platform: eos
groups: [leaves]
exclusive: [vlans, static_routes, bgp]
vars: {site: ams}

vlans:
  - {id: 200, name: Storage, description: For the filers}  # NET-7
interfaces:
  et1:
    description: "Uplink"   # to spine
    enabled: yes
    addresses:
      - 198.51.100.1/31
  Ethernet2: {access_vlan: 200}
acls:
  EDGE:
    # The web servers.
    - {action: permit, protocol: tcp, source: any, destination: 203.0.113.0/24, destination_port: 443}
    - {action: deny, protocol: ip, log: yes}
route_maps:
  OUT: [{action: permit, set: {metric: 10}}]
bgp:
  local_as: 65001
  neighbors:
    - peer: 198.51.100.0
      remote_as: 65002
      password: {secret: isp}

cli: |
  ! Tuning.
  interface Ethernet1
     load-interval 5
  interface Ethernet2
     load-interval 5
     spanning-tree portfast
  snmp-server contact noc@{{ site }}.example.net
  route-map OUT permit 10
     set weight 7
  banner motd
  Keep out
  EOF
  ip access-list standard ADMINS
     10 permit 192.0.2.0/24
     20 deny any
`;

describe('on a Cisco-like device', () => {
  const files = { 'groups/leaves.yaml': GROUP, 'devices/d.yaml': LEAF };
  test.each([
    [
      'a value',
      swap('description Uplink', 'description To {x}: "new" #2'),
      [
        '-    description: "Uplink"   # to spine',
        '+    description: "To {x}: \\"new\\" #2"   # to spine',
      ],
    ],
    [
      'a declared default',
      swap('no shutdown', 'shutdown'),
      ['-    enabled: yes', '+    enabled: false'],
    ],
    [
      'a value that is gone',
      swap(/ description Uplink\n/, ''),
      ['-    description: "Uplink"   # to spine'],
    ],
    [
      'one more in a list',
      swap(' ip address 198.51.100.1/31\n', '$& ip address 203.0.113.1/24 secondary\n'),
      ['+      - 203.0.113.1/24'],
    ],
    [
      'an entry with a note',
      swap('name Storage', 'name Filers'),
      [
        '-  - {id: 200, name: Storage, description: For the filers}  # NET-7',
        '+  - {id: 200, name: Filers, description: For the filers}  # NET-7',
      ],
    ],
    ['a new entry', append('vlan 300', ' name Guests'), ['+  - {id: 300, name: Guests}']],
    [
      'a new topic',
      append('ip route 0.0.0.0/0 198.51.100.0'),
      ['+static_routes:', '+  - {prefix: 0.0.0.0/0, next_hop: 198.51.100.0}'],
    ],
    [
      'an ACL entry',
      swap(' 20 deny', ' 15 permit udp host 192.0.2.9 any eq 53\n$&'),
      [
        '-    - {action: deny, protocol: ip, log: yes}',
        '+    - {seq: 15, action: permit, protocol: udp, source: 192.0.2.9, destination_port: 53}',
        '+    - {action: deny, protocol: ip, log: yes, seq: 20}',
      ],
    ],
    [
      'a new neighbour, with what no topic says',
      append(
        'router bgp 65001',
        ' neighbor 192.0.2.7 remote-as 65007',
        ' neighbor 192.0.2.7 next-hop-self',
      ),
      [
        '+    - peer: 192.0.2.7',
        '+      remote_as: 65007',
        '+  router bgp 65001',
        '+     neighbor 192.0.2.7 next-hop-self',
      ],
    ],
    [
      'the AS of a neighbour',
      swap('65002', '65003'),
      ['-      remote_as: 65002', '+      remote_as: 65003'],
    ],
    ['an inherited value', swap('mtu 9000', 'mtu 9100'), ['+  Ethernet3: {mtu: 9100}']],
    [
      'an inherited value that is gone',
      swap(' description Spare\n', ''),
      ['+  Ethernet3: {description: null}'],
    ],
    [
      'an inherited entry that is gone',
      swap(/vlan 100\n.*\n/, ''),
      ['+  - {id: 100, absent: true}'],
    ],
    [
      'an inherited list',
      append('ntp server 192.0.2.124'),
      ['+ntp:', '+  servers: [192.0.2.123, 192.0.2.124]'],
    ],
    [
      'a list member that no topic says',
      append('ntp server 192.0.2.9 prefer'),
      ['+  ntp server 192.0.2.9 prefer'],
    ],
    [
      'one of two equal native lines',
      swap(/(Ethernet2\n +load-interval) 5/, '$1 30'),
      ['-     load-interval 5', '+     load-interval 30'],
    ],
    [
      'a native line that is gone',
      swap(/ +spanning-tree portfast\n/, ''),
      ['-     spanning-tree portfast'],
    ],
    [
      'a line of a template, with text like Jinja',
      swap(/contact .*/, 'contact {{ 7 * 7 }}'),
      [
        '-  snmp-server contact noc@{{ site }}.example.net',
        '+  snmp-server contact {{ "{{" }} 7 * 7 }}',
      ],
    ],
    [
      'native text inside a topic',
      swap('weight 7', 'weight 8'),
      ['-     set weight 7', '+     set weight 8'],
    ],
    [
      'a topic with native text inside',
      swap('metric 10', 'metric 20'),
      [
        '-  OUT: [{action: permit, set: {metric: 10}}]',
        '+  OUT: [{action: permit, set: {metric: 20}}]',
      ],
    ],
    ['a banner', swap('Keep out', 'Keep out\nor else'), ['+  or else']],
    [
      'a native list',
      swap('   20 deny any', '   15 permit 203.0.113.0/24\n$&'),
      ['+     15 permit 203.0.113.0/24'],
    ],
    [
      "a group's native line",
      swap('location ams', 'location fra'),
      ['+  snmp-server location fra'],
    ],
    [
      "a group's native line that is gone",
      swap(/snmp-server location.*\n/, ''),
      ['+  no snmp-server location'],
    ],
  ])('%s', async (_, change, lines) => {
    expect(await adopted(files, change)).toEqual({ 'devices/d.yaml': lines });
  });

  test('what Git asks for and the device has yet to get stays asked for', async () => {
    const later = { 'devices/d.yaml': LEAF.replace('"Uplink"', 'Planned') };
    expect(await adopted(files, swap('65002', '65003'), later)).toEqual({
      'devices/d.yaml': ['-      remote_as: 65002', '+      remote_as: 65003'],
    });
  });

  test('a new secret is refused', async () => {
    await expect(adopted(files, swap('(secret:isp)', 'Hunter-2-hunter'))).rejects.toThrow(
      /a secret that netkeel has no name for.*netkeel import d --secrets/,
    );
  });

  test('a reference to what only the device has is declared so', async () => {
    expect(await adopted(files, swap('access vlan 200', 'access vlan 999'))).toEqual({
      'devices/d.yaml': [
        '-  Ethernet2: {access_vlan: 200}',
        '+validation:',
        '+  on_device:',
        '+    vlans: 999',
        '+  Ethernet2: {access_vlan: 999}',
      ],
    });
  });
});

test("in a device's folder, each edit goes to the file that holds the statement", async () => {
  const files = {
    'devices/d/device.yaml': 'platform: ios\nexclusive: all\n',
    'devices/d/vlans.yaml': 'vlans:\r\n- {id: 10, name: Ten}\r\n',
    'devices/d/a.cfg': 'line vty 0 4\n exec-timeout 5 0\n',
    'devices/d/b.cfg.j2': '{% for n in [1, 2] %}\nip host h{{ n }} 192.0.2.{{ n }}\n{% endfor %}\n',
  };
  const change = (text) =>
    `${text.replace('timeout 5 0', 'timeout 9 0\n logging synchronous')}vlan 20\nip cef distributed\n`;
  expect(await adopted(files, change)).toEqual({
    'devices/d/vlans.yaml': ['+- {id: 20}\r'],
    'devices/d/a.cfg': ['- exec-timeout 5 0', '+ exec-timeout 9 0', '+ logging synchronous'],
    'devices/d/b.cfg.j2': ['+ip cef distributed'],
  });
});

test('a section that loses its last line stays, and so does the style of its block', async () => {
  const family = 'set interfaces ge-0/0/1 unit 0 family ethernet-switching';
  const text = `platform: junos\ncli: |- # why\n    set snmp name d\n    ${family} vlan members a\n`;
  expect(await adopted({ 'devices/d.yaml': text }, swap(' vlan members a', ''))).toEqual({
    'devices/d.yaml': [`-    ${family} vlan members a`, `+    ${family}`],
  });
});

test('a line that cannot be taken away from one device is named', async () => {
  const files = {
    'groups/all.yaml': 'cli: frobnicate all\n',
    'devices/d.yaml': 'platform: ios\nhostname: d\n',
  };
  await expect(adopted(files, swap('frobnicate all\n', ''))).rejects.toThrow(
    /"frobnicate all".*by hand/,
  );
});

describe('on Junos', () => {
  const files = {
    'groups/all.yaml': 'cli: set system time-zone UTC\n',
    'devices/d.yaml': `platform: junos
interfaces:
  ge-0/0/0: {description: Uplink, enabled: true, addresses: [198.51.100.1/31]}
acls:
  EDGE:
    - {action: permit, protocol: tcp, destination_port: 22}
bgp:
  local_as: 65001
  networks: [203.0.113.0/24]
  neighbors:
    - {peer: 198.51.100.0, remote_as: 65002}
cli: |
  set snmp location Amsterdam
  snmp {
      contact noc;
      name core;
  }
  set firewall family inet filter LO term a then accept
  set firewall family inet filter LO term c then discard
`,
  };
  const LO = 'set firewall family inet filter LO term';
  test.each([
    [
      'a port',
      swap('port 22', 'port 830'),
      [
        '-    - {action: permit, protocol: tcp, destination_port: 22}',
        '+    - {action: permit, protocol: tcp, destination_port: 830}',
      ],
    ],
    [
      'a deactivated neighbour',
      append('deactivate protocols bgp group netkeel-ebgp neighbor 198.51.100.0'),
      [
        '-    - {peer: 198.51.100.0, remote_as: 65002}',
        '+    - {peer: 198.51.100.0, remote_as: 65002, enabled: false}',
      ],
    ],
    [
      'a set line',
      swap('Amsterdam', '"Den Haag"'),
      ['-  set snmp location Amsterdam', '+  set snmp location "Den Haag"'],
    ],
    ['a line in braces', swap('noc;', 'ops;'), ['-      contact noc;', '+      contact ops;']],
    ['a line in braces that is gone', swap('name core;', ''), ['-      name core;']],
    ['a term in the middle', swap(`${LO} c`, `${LO} b then log\n$&`), [`+  ${LO} b then log`]],
    ['a deactivated section', append('deactivate snmp'), ['+  deactivate snmp']],
    ["a group's line that is gone", swap(/set system time.*/, ''), ['+  delete system time-zone']],
  ])('%s', async (_, change, lines) => {
    expect(await adopted(files, change)).toEqual({ 'devices/d.yaml': lines });
  });
});

describe('on netconf', () => {
  const files = {
    'groups/all.yaml': 'yang:\n  ietf-system:system: {contact: noc}\n',
    'devices/d.yaml': `platform: netconf
exclusive: all
ntp: {servers: [192.0.2.123]}
yang:
  ietf-system:system:
    location: ams  # the site
  ietf-interfaces:interfaces:
    interface:
      - {name: eth0, description: First, enabled: true}
      - {name: eth1, description: Second}
`,
  };
  test.each([
    [
      'a topic',
      swap(/192.0.2.123/g, '192.0.2.124'),
      ['-ntp: {servers: [192.0.2.123]}', '+ntp: {servers: [192.0.2.124]}'],
    ],
    [
      'a leaf',
      swap('>ams<', '>1.10<'),
      ['-    location: ams  # the site', "+    location: '1.10'  # the site"],
    ],
    ['an inherited leaf', swap(/<contact>.*/, ''), ['+    contact: null']],
    [
      'a leaf of an entry',
      swap('Second', 'Other'),
      ['-      - {name: eth1, description: Second}', '+      - {name: eth1, description: Other}'],
    ],
    ['a new leaf', swap('<location>', '<hostname>d</hostname>$&'), ['+hostname: d']],
  ])('%s', async (_, change, lines) => {
    expect(await adopted(files, change)).toEqual({ 'devices/d.yaml': lines });
  });
});
