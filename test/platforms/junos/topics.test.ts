import { describe, expect, test } from 'vitest';
import { LANGUAGE, RULES } from '../../../src/platforms/junos/language.ts';
import { readFootprint, writeFootprint } from '../../../src/reconcile/device/footprint-file.ts';
import { apply } from '../../../src/tree/apply.ts';
import { footprintOf, restore } from '../../../src/tree/footprint.ts';
import { between, deviceWith, EVERY_TOPIC, plan, startJunos } from './support.ts';

const PORT = 'interfaces ge-0/0/1';
const COUNT = 'chassis aggregated-devices ethernet device-count';
const OWN_GROUP = 'protocols bgp group netkeel-ebgp';
const port = (settings: object) => ({ interfaces: { 'ge-0/0/1': settings } });
const peer = (settings = {}) => ({
  bgp: { local_as: 1, neighbors: [{ peer: '192.0.2.2', remote_as: 2, ...settings }] },
});
const route = (next_hop: string) => ({ static_routes: [{ prefix: '10.0.0.0/8', next_hop }] });

test('every topic is valid, and is rendered as an engineer would write it', async () => {
  expect(RULES.validate(deviceWith(EVERY_TOPIC), {})).toEqual([]);
  await expect(`${plan('', EVERY_TOPIC).commands.join('\n')}\n`).toMatchFileSnapshot(
    'every-topic.cfg',
  );
});

describe('a correction is exact, converges, and can be rolled back and undone', () => {
  test.each([
    [
      'a routed port stops switching',
      `set ${PORT} unit 0 family ethernet-switching vlan members 5`,
      port({ addresses: ['192.0.2.1/24'] }),
      [
        `delete ${PORT} unit 0 family ethernet-switching`,
        `set ${PORT} unit 0 family inet address 192.0.2.1/24`,
      ],
    ],
    [
      'a new VRF keeps the addresses',
      `set ${PORT} unit 0 family inet address 192.0.2.1/24\nset routing-instances red instance-type virtual-router`,
      port({ vrf: 'red', addresses: ['192.0.2.1/24'] }),
      ['set routing-instances red interface ge-0/0/1.0'],
    ],
    [
      'a port is enabled',
      `set ${PORT} disable\nset ${PORT} mtu 9000`,
      port({ enabled: true }),
      [`delete ${PORT} disable`],
    ],
    [
      'the count of bundles is never lowered',
      `set ${COUNT} 8\nset ${PORT} unit 0`,
      port({ lag: 1 }),
      [
        `delete ${PORT} unit 0`,
        `set ${PORT} ether-options 802.3ad ae1`,
        'set interfaces ae1 aggregated-ether-options lacp active',
      ],
    ],
    [
      'a VLAN without a name takes the one it has',
      'set vlans cameras vlan-id 50',
      { vlans: [{ id: 50, description: 'x' }] },
      ['set vlans cameras description x'],
    ],
    [
      'a renamed VLAN keeps what it holds',
      `set vlans old vlan-id 50\nset vlans old l3-interface irb.50\nset ${PORT} unit 0 family ethernet-switching interface-mode access\nset ${PORT} unit 0 family ethernet-switching vlan members old`,
      { vlans: [{ id: 50, name: 'new' }], ...port({ access_vlan: 50 }) },
      [
        'delete vlans old',
        `delete ${PORT} unit 0 family ethernet-switching vlan members old`,
        'set vlans new vlan-id 50',
        'set vlans new l3-interface irb.50',
        `set ${PORT} unit 0 family ethernet-switching vlan members 50`,
      ],
    ],
    [
      'a neighbour stays in its group',
      'set routing-options autonomous-system 1\nset protocols bgp group isp neighbor 192.0.2.2 peer-as 9',
      peer(),
      ['set protocols bgp group isp neighbor 192.0.2.2 peer-as 2'],
    ],
    [
      'a route stops discarding',
      'set routing-options static route 10.0.0.0/8 discard',
      route('192.0.2.2'),
      [
        'delete routing-options static route 10.0.0.0/8 discard',
        'set routing-options static route 10.0.0.0/8 next-hop 192.0.2.2',
      ],
    ],
    [
      'a list of servers is owned whole',
      'set system ntp server 192.0.2.9 prefer\nset system ntp boot-server 192.0.2.9',
      { ntp: { servers: [] } },
      ['delete system ntp server 192.0.2.9'],
    ],
    [
      'name servers keep their order',
      'set system name-server 192.0.2.1\nset system name-server 192.0.2.2',
      { dns: { servers: ['192.0.2.2', '192.0.2.1'] } },
      ['insert system name-server 192.0.2.2 before 192.0.2.1'],
    ],
    [
      'a deactivated statement is drift',
      'set system host-name a\ndeactivate system host-name',
      { hostname: 'a' },
      ['activate system host-name'],
    ],
    [
      'delete declares an absence',
      'set system services telnet\nset system services ssh',
      { cli: 'delete system services telnet\ndelete system services ftp' },
      ['delete system services telnet'],
    ],
    [
      'delete activates nothing',
      `set ${PORT} unit 5\ndeactivate ${PORT} unit 5`,
      { cli: `delete ${PORT} unit 5 disable` },
      [],
    ],
    [
      'replace: declares a whole section',
      'set protocols lldp interface all\nset protocols lldp hold-multiplier 4',
      { cli: 'protocols { replace: lldp { interface all; } }' },
      ['delete protocols lldp hold-multiplier'],
    ],
    [
      'an edit ends with its piece',
      '',
      { cli: ['edit snmp\nset contact a', 'set system host-name b'] },
      ['set snmp contact a', 'set system host-name b'],
    ],
  ])('%s', async (_, config, intent, commands) => {
    const edit = plan(config, intent);
    expect(edit.commands).toEqual(commands);

    const device = await startJunos({ config });
    const original = device.running().split('\n').toSorted();
    device.edit(edit.commands);
    expect(plan(device.running(), intent, intent).changes).toEqual([]);
    const changed = LANGUAGE.parse(device.running());
    const footprint = readFootprint(writeFootprint(footprintOf(edit.changes)));
    const rolledBack = apply(changed, restore(changed, LANGUAGE.parse(config, changed), footprint));
    const rollback = LANGUAGE.commandsFor(changed, rolledBack).commands;
    expect(between([device.running(), ...rollback].join('\n'), config).commands).toEqual([]);

    device.edit(edit.undo);
    expect(device.running().split('\n').toSorted()).toEqual(original);
  });
});

describe('what is no longer declared goes, and what is foreign stays', () => {
  test.each([
    [
      'a neighbour goes whole',
      peer(),
      `set ${OWN_GROUP} neighbor 192.0.2.2 hold-time 30\nset ${OWN_GROUP} neighbor 192.0.2.3 peer-as 3`,
      [
        'delete routing-options autonomous-system',
        `delete ${OWN_GROUP} type`,
        `delete ${OWN_GROUP} neighbor 192.0.2.2`,
      ],
    ],
    [
      'a part of a neighbour goes alone',
      { cli: 'set protocols bgp group g neighbor 192.0.2.2 description x' },
      'set protocols bgp group g neighbor 192.0.2.2 peer-as 2',
      ['delete protocols bgp group g neighbor 192.0.2.2 description'],
    ],
    [
      'another next hop stays',
      route('192.0.2.2'),
      'set routing-options static route 10.0.0.0/8 next-hop 192.0.2.3',
      ['delete routing-options static route 10.0.0.0/8 next-hop 192.0.2.2'],
    ],
    [
      'SSH outlives its options',
      { cli: 'set system services ssh root-login deny' },
      '',
      ['delete system services ssh root-login', 'set system services ssh'],
    ],
    [
      'a foreign bundle keeps its room',
      port({ lag: 1 }),
      'set interfaces ae0 mtu 9000',
      [
        `delete ${PORT} ether-options 802.3ad`,
        'delete interfaces ae1 aggregated-ether-options lacp',
      ],
    ],
    [
      'a foreign VRF stays',
      port({ vrf: 'red' }),
      'set routing-instances red instance-type vrf',
      ['delete routing-instances red interface ge-0/0/1.0'],
    ],
  ])('%s', (_, before, foreign, commands) => {
    expect(plan([...plan('', before).commands, foreign].join('\n'), {}, before).commands).toEqual(
      commands,
    );
  });

  test('an option leaves the value before it alone', () => {
    const [running, cli] = ['1', 'loops 2'].map(
      (it) => `set routing-options autonomous-system ${it}`,
    );
    expect(plan(running, { cli }).commands).toEqual([cli]);
  });

  test('exclusive takes topics and native prefixes', () => {
    const running = `set vlans a vlan-id 5
      set vlans default vlan-id 1
      set protocols lldp interface all
      set protocols rstp interface all
      set system login user ops uid 2000
      set system login user ops full-name Ops
      set routing-instances red routing-options rib red.inet6.0 static route ::/0 discard`;
    const exclusive = ['vlans', 'static_routes', 'prot lldp', 'system login'];
    expect(
      plan(
        running,
        { cli: 'set system login user ops full-name Ops' },
        undefined,
        exclusive,
      ).commands.toSorted(),
    ).toEqual([
      'delete protocols lldp',
      'delete routing-instances red routing-options rib red.inet6.0',
      'delete vlans a',
      'set routing-instances red',
    ]);
  });
});

test.each([
  [{ yang: {} }, 'yang'],
  [{ interfaces: { Ethernet1: {} } }, 'interfaces.Ethernet1'],
  [port({ type: 'other' }), 'interfaces.ge-0/0/1.type'],
  [port({ access_vlan: 5, acl_in: 'A' }), 'interfaces.ge-0/0/1.acl_in'],
  [port({ trunk: {}, addresses: ['192.0.2.1/24'] }), 'interfaces.ge-0/0/1.addresses'],
  [{ interfaces: { 'irb.5': { lag: 1 } } }, 'interfaces.irb.5.lag'],
  [
    { interfaces: { ae1: { mtu: 9000 }, 'ge-0/0/1': { lag: 1, mtu: 1500 } } },
    'interfaces.ge-0/0/1.mtu',
  ],
  [{ vlans: [{ id: 5, name: 'two words' }] }, 'vlans.0.name'],
  [{ vlans: [5, 6].map((id) => ({ id, name: 'a' })) }, 'vlans.1.name'],
  [{ acls: { A: [] } }, 'acls.A'],
  [{ acls: { A: [{ action: 'deny', remark: 'x' }] } }, 'acls.A.0.remark'],
  [
    { prefix_lists: { A: [{ action: 'deny', prefix: '10.0.0.0/8' }] }, route_maps: { A: [] } },
    'prefix_lists.A',
  ],
  [
    { static_routes: [...route('blackhole').static_routes, ...route('192.0.2.1').static_routes] },
    'static_routes.1.next_hop',
  ],
  [route('Null0'), 'static_routes.0.next_hop'],
  [
    { ospf: { router_id: '192.0.2.1' }, bgp: { local_as: 1, router_id: '192.0.2.2' } },
    'bgp.router_id',
  ],
  [peer({ update_source: 'lo0' }), 'bgp.neighbors.0.update_source'],
  [{ monitoring: { snmp: { targets: ['192.0.2.1'] } } }, 'monitoring.snmp.targets'],
])('what Junos cannot express is an error: %j', (intent, path) => {
  const problems = RULES.validate(deviceWith(intent), {});
  expect(problems.map(({ severity, at }) => `${severity} ${at.path.join('.')}`)).toEqual([
    `error ${path}`,
  ]);
  expect(() => LANGUAGE.render(deviceWith(intent))).toThrow(path);
});

test.each([
  ['set snmp contact two words', 'error', 'Put it in quotes'],
  ['set system host-name', 'error', 'needs a value'],
  ['set rou static route 0/0 discard', 'error', 'routing-instances or routing-options'],
  ['set system root-authentication plain-text-password', 'error', 'at a prompt'],
  ['deactivate protocols bgp', 'error', 'Set it first'],
  ['set system host-name other', 'warning', 'replaces'],
  ['delete system', 'warning', 'deletes'],
  ['annotate system "x"', 'warning', 'neither compares nor sends'],
  ['set snmp community public', 'warning', 'secret in the clear'],
])('native text: %s', (line, severity, message) => {
  expect(RULES.validate(deviceWith({ hostname: 'a', cli: `# one\r\n${line}` }), {})).toEqual([
    { severity, message: expect.stringContaining(message), at: { piece: 0, line: 2 } },
  ]);
});
