import { COMMON_SECRETS, stored } from '../cisco/secrets.ts';
import type { SecretRule } from '../text/secrets.ts';

export const SECRETS: readonly SecretRule[] = [
  ...stored({ toEnd: true, quoted: true }, [
    'username * ... secret|password',
    'server-private * ... key',
    'radius-server|tacacs-server host * ... key',
    'server-key',
    'client * ... server-key',
    'ppp chap password',
    'ppp pap sent-username * password',
    'wpa-psk ascii|hex',
    'security wpa psk set-key ascii|hex',
    'ip nhrp authentication',
    'authentication mode hmac-sha-256',
    'mpls ldp neighbor ... password',
    'ip wccp ... password',
  ]),
  ...stored(
    { toEnd: true, quoted: true, within: /^(?:(?:tacacs|radius) server|crypto isakmp client) /i },
    ['[pac] key'],
  ),
  ...stored({}, [
    'crypto isakmp key',
    'pre-shared-key address|hostname ... key',
    'snmp mib community-map',
  ]),
  ...stored({ except: ['address', 'hostname'] }, ['pre-shared-key [local|remote] [hex]']),
  ...stored({}, ['authentication local|remote pre-share key', 'authentication text']),
  { after: 'ipv6|ospfv3 ... ipsec spi * ... md5|sha1', forms: ['0', '7'] },
  { after: 'license smart trust idtoken' },
  { after: 'syscon address *' },
  { after: 'cellular * gsm profile create * * chap|pap *' },
  { after: 'url authentication * *' },
  // Of two rules for one place the first wins, and on IOS a server's key ends its line.
  ...COMMON_SECRETS,
];
