import { mode } from '../cli/dialect.ts';
import { ACL, BGP, GLOBAL, INTERFACE, ROUTING, SHARED_MODES } from '../cli/modes.ts';

const VRF = 'rd, route-target, description, import, export, address-family';

export const TOP = mode(
  /^/,
  '',
  `${GLOBAL}, access-list, archive, call-home, diagnostic, enable, enable secret|password, event,
  file, flow, license, login on-success|on-failure|block-for, memory, multilink, netconf,
  netconf-yang, object-group, platform, privilege exec, redundancy, restconf, sdm, security,
  subscriber, tacacs server, radius server, transceiver, udld enable|aggressive, vrf definition, vtp,
  router eigrp, ipv6 cef|router, ip bootp|cef|classless|default-gateway|forward-protocol|scp|sla|bgp-community`,
  ...SHARED_MODES,
  mode(
    /^call-home$/,
    '(cfg-call-home)',
    'contact-email-addr, profile',
    mode(/^profile /, '(cfg-call-home-profile)', 'active, destination'),
  ),
  mode(
    /^interface /,
    'if',
    `${INTERFACE}, vrf forwarding, standby, glbp, negotiation, mop, keepalive, media-type, ospfv3,
    power, service instance, authentication, mab, carrier-delay`,
  ),
  mode(/^ip access-list standard /, 'std-nacl', ACL),
  mode(/^ip access-list extended /, 'ext-nacl', ACL),
  mode(/^ipv6 access-list /, 'ipv6-acl', `${ACL}, sequence`),
  mode(
    /^router bgp /,
    'router',
    `${BGP}, template, synchronization, auto-summary`,
    mode(/^address-family /, 'router-af', BGP.replace('address-family,', '')),
    mode(
      /^template /,
      'router-tmp',
      'remote-as, password, update-source, route-map, send-community',
    ),
  ),
  mode(/^(ipv6 )?router /, 'router', `${ROUTING}, version, auto-summary, eigrp, capability`),
  mode(
    /^vrf definition /,
    'vrf',
    VRF,
    mode(/^address-family /, 'vrf-af', 'route-target, import, export'),
  ),
  mode(
    /^line /,
    'line',
    `access-class, ipv6 access-class, authorization, exec, exec-timeout, history, length, login,
    logging synchronous, password, privilege, session-timeout, stopbits, transport`,
  ),
  mode(
    /^archive$/,
    'archive',
    'path, maximum, write-memory, time-period, log config',
    mode(/^log config/, 'archive-log-cfg', 'logging enable|size, hidekeys, notify'),
  ),
  mode(/^(tacacs|radius) server /, 'server', 'address, key, port, timeout, single-connection'),
  mode(
    /^ip dhcp pool /,
    '(dhcp-config)',
    'network, default-router, dns-server, domain-name, lease, option',
  ),
  mode(
    /^crypto pki trustpoint /,
    '(ca-trustpoint)',
    'enrollment, subject-name, revocation-check, rsakeypair',
  ),
  mode(/^crypto pki server /, '(cs-server)', 'database, grant, issuer-name, lifetime, shutdown'),
  mode(/^crypto ipsec profile /, '(ipsec-profile)', 'description, set'),
  mode(/^crypto ipsec transform-set /, '(cfg-crypto-trans)', 'mode'),
  mode(
    /^ip ssh pubkey-chain$/,
    '(conf-ssh-pubkey)',
    'username',
    mode(/^username /, '(conf-ssh-pubkey-user)', 'key-hash'),
  ),
  mode(/^object-group /, 'network-group', 'description, host, range, tcp, udp, group-object'),
);
