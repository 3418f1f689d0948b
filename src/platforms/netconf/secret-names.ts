import { ALGORITHM, isKeyword, isOdd, NUMERIC } from '../secret-net/vocabulary.ts';

/* What names tell of secrets, for data whose module is not at hand or calls a secret a string. */

/** Words that may follow the telling one, as in `key-clear-text` and `md5-cfg`. */
const FORM =
  '(-?(string|value|data|text|hash|hashed|enc|encrypted|unencrypted|clear|plain|cipher|hex|ascii|cfg|config|code|digest))*';
const PASSWORD = new RegExp(
  `(^|-)(password|passwd|pass-?phrase|pwd|secret|psk|token|pin|cak|credential)(-?(key|\\d+))?${FORM}$`,
);
const KEY = new RegExp(`(^|-)((auth|priv|api|pre-?shared|shared)?key|md5)${FORM}$`);
const HARMLESS_KEY =
  /(^|-)(public|pub|authorized|host|admin|oper|actor|partner|trusted|gre|tunnel)-?key/;
const PUBLIC_KEYS = /(public|pub|authorized)-?key/;
/** Leaves that take their meaning from the element around them. */
const CONTENT =
  /^((clear|plain|cipher|encrypted|unencrypted|hashed|hex|hexadecimal|ascii)-?)?(text|string|value|data|hash|hex|hexadecimal|ascii|encrypted|unencrypted|clear|cipher)$/;

/** How many ancestors can make a leaf a secret. */
const NEAREST = 3;
/** Ancestors that hold a secret as often as something else, so that the value has to look like one. */
const MAY_HOLD_SECRET =
  /(^|-)(auth|authentication|priv|privacy|credentials?|encryption|encrypted|hmac|sha\d*|aes\d*|des\d*)(-\d+)?$/;
/** What stands beside a secret: its name, its use and its lifetime. */
const ABOUT_SECRET =
  /(^|-)(name|username|user|id|index|number|label|tag|description|descr|algorithm|algo|protocol|type|format|mode|methods?|order|level|strength|state|status|action|event|time|lifetime|date|month|length|size|address|ip|mask|host|server|port|interface|vrf|instance|domain|realm|group|role|class|view|acl|list|chain|keychain|keyring|policy|profile|trustpoint|certificate|cert|fingerprint|prompt|file|path|ref)$/;

const COMMUNITY = /(^|-)(community|comm)(-(string|name|config|or-user|p))?$/;
/** NX-OS calls its list `CommSecP-list`. */
const COMMUNITY_LIST = /(^|-)(community|comm(-sec-p)?)(-(string|name|config|or-user|p|list))?$/;
const COMMUNITY_CONTENT = /^((text|binary)-)?name$/;
const ROUTING_POLICY = /bgp|polic|route-map|rtmap|rpl|defined-sets|community-(list|set)|vlan/i;
const BGP_COMMUNITY = /^((\w+:)?[\d.]+:\d+(:\d+)? ?)+$|^no[-_](export|advertise|peer)/i;

/** Passes every name that the patterns above look for, and spares most leaves the rest. */
const MAY_TELL =
  /pass|pwd|secret|psk|token|pin|cak|key|md5|auth|priv|cred|crypt|hmac|sha|aes|des(?!c)|comm/i;

export interface NamedValue {
  /** From the top of the configuration down to the leaf. */
  readonly names: readonly string[];
  /** With the modules' names. */
  readonly path: string;
  readonly value: string;
}

export function isNamedAsSecret(leaf: NamedValue): boolean {
  const nearest = leaf.names.slice(-1 - NEAREST);
  if (!nearest.some((name) => MAY_TELL.test(name))) return false;
  const [name = '', ...ancestors] = nearest.map(kebab).toReversed();
  const [parent = ''] = ancestors;
  const subject = CONTENT.test(name) ? parent : name;
  if (PASSWORD.test(subject)) return true;
  if (KEY.test(subject)) {
    return !HARMLESS_KEY.test(subject) && (/private/.test(subject) || !PUBLIC_KEYS.test(parent));
  }
  const isCommunity = COMMUNITY_CONTENT.test(name)
    ? COMMUNITY_LIST.test(parent)
    : COMMUNITY.test(subject);
  return isCommunity ? isOfSnmp(leaf) : liesUnderSecret(name, ancestors, leaf.value);
}

/** For a name that stands alone. */
export function mayNameSecret(name: string): boolean {
  return PASSWORD.test(name) || KEY.test(name) || COMMUNITY.test(name) || name === 'text-name';
}

/** NX-OS and EOS write `authPwd` where the others write `auth-pwd`. */
export function kebab(name: string): string {
  if (!/[A-Z_]/.test(name)) return name;
  return name.replaceAll(/(?<=[a-z\d])(?=[A-Z])|_/g, '-').toLowerCase();
}

function isOfSnmp({ path, value }: NamedValue): boolean {
  return /snmp/i.test(path) || !(ROUTING_POLICY.test(path) || BGP_COMMUNITY.test(value));
}

/** As `seven` does in `host/key/seven`. */
function liesUnderSecret(leaf: string, ancestors: readonly string[], value: string): boolean {
  const isSure = ancestors.some((name) => PASSWORD.test(name) || KEY.test(name));
  if (!isSure && !ancestors.some((name) => MAY_HOLD_SECRET.test(name))) return false;
  if (ABOUT_SECRET.test(leaf)) return false;
  if ([leaf, ...ancestors].some((name) => HARMLESS_KEY.test(name))) return false;
  return isSure
    ? !(NUMERIC.test(value) || ALGORITHM.test(value) || isKeyword(value))
    : isOdd(value);
}
