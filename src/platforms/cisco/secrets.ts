import type { FoundSecret } from '../../shared/placeholder.ts';
import { matchesCiscoHash, revealType7 } from '../hashes/cisco.ts';
import { matchesCrypt } from '../hashes/crypt.ts';
import type { SecretRule } from '../text/secrets.ts';

/** The words that say how a secret is stored. */
export const FORMS = ['0', '3', '4', '5', '6', '7', '8', '8a', '9', 'sha512'];

/** Rules for secrets that may stand behind a form word. */
export function stored(
  options: Omit<SecretRule, 'after'>,
  places: readonly string[],
): SecretRule[] {
  return places.map((after) => ({ after, forms: FORMS, ...options }));
}

/** Secrets that end their line, and so may hold spaces. */
const TO_END = [
  'enable [algorithm-type *] secret|password [level *]',
  'tacacs-server|radius-server key',
  'ip ospf authentication-key',
  'ip ospf message-digest-key * md5|sha1|sha256|sha384|sha512',
  'area * virtual-link ... authentication-key|md5',
  'key-string',
  'ip ftp password',
  'ip http client password',
];

const ONE_WORD = [
  'tacacs-server|radius-server host * ... key',
  'standby|vrrp|glbp [ipv4] ... authentication md5|ietf-md5 key-string',
  'isis password|authentication-key',
  'isis authentication key',
  'domain-password|area-password',
  'ip msdp password peer *',
  'ip pim hello-authentication ah-md5',
  'vtp password',
  'ntp|sntp authentication-key * *',
  'snmp-server community',
];

const NOT_A_COMMUNITY = ['auth', 'noauth', 'priv', 'use-vrf', 'filter-vrf', 'source-interface'];
const AES_SIZES = '[128|192|256]';

/** What IOS, EOS and NX-OS have in common. */
export const COMMON_SECRETS: readonly SecretRule[] = [
  ...stored({ toEnd: true, quoted: true }, TO_END),
  ...stored({ toEnd: true, quoted: true, unless: / password shared-secret profile / }, [
    'neighbor * password',
  ]),
  ...stored({ quoted: true }, ONE_WORD),
  ...stored(
    {
      toEnd: true,
      except: [
        'encryption',
        'encryption-key',
        'strength-check',
        'minimum',
        'policy',
        'secure-mode',
        'prompt',
        'required',
      ],
      unless: /^\s*password shared-secret profile /,
    },
    ['password'],
  ),
  ...stored({ except: ['md5', 'ietf-md5', 'text'] }, [
    'standby|vrrp|glbp ... authentication [text]',
  ]),
  {
    after: 'snmp-server host * [vrf *] [traps|informs] [version *]',
    except: NOT_A_COMMUNITY,
    forms: ['0', '7'],
  },
  { after: 'snmp-server user * ... auth * [256|384|512]' },
  {
    after: `snmp-server user * ... auth * * ... priv [aes|aes-128|aes192|aes256|des|des56|3des] ${AES_SIZES}`,
  },
  { after: 'rmon event * [log] trap' },
  // Whatever the command, a stored form gives a secret away.
  ...stored({ formed: true, quoted: true }, [
    '... password|secret|key-string|key-octet-string|md5',
  ]),
  ...stored({ formed: true, quoted: true, numbered: true, unless: /\bs?ntp /i }, [
    '... key|authentication-key',
  ]),
  {
    after: 'path|boot|url|destination|action|cli|command|schedule|alias',
    inside: /^([^:]{1,20}:\/\/[^:/@]*:)(.+)@/,
  },
];

/** SNMP keys read back as digests of the secret and the device's engine id. */
const LOCALIZED = /^(?:0x)?[\da-f]{32,}$/i;

export function isSecret({ value, form }: FoundSecret, clear: string): boolean | undefined {
  if (form === undefined) {
    // An NTP key has its form behind it.
    if (value === clear || revealType7(value) === clear) return true;
    return LOCALIZED.test(value) ? undefined : false;
  }
  if (form !== '7') return matchesCrypt(value, clear) ?? matchesCiscoHash(value, clear);
  const revealed = revealType7(value);
  return revealed === undefined ? undefined : revealed === clear;
}
