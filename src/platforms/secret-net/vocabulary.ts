import { isDistinctive } from '../../shared/redact.ts';

/* What the net knows of the words that network devices use. None of it belongs to one command. */

function setOf(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

const PASSWORDS =
  'pass(?:w(?:or)?d)?(?<!-pass)|pwd|pass-?phrase|passcode|secret|m?psk|pmk|cak|(?:id|auth)?token|pin|unlock-code';
const KEYS = '(?:api|auth|priv|secret|hex)?key|keystring|key-octet|access-key-id|nthash|spi';
const CONTENT = '(?:[-_](?:string|value|text|data|hash|hex|ascii|clear|encrypt(?:ed)?))?';

/** A keyword that a password follows, which may be any text. */
export const BEFORE_PASSWORD = new RegExp(`(?:^|[-_])(?:${PASSWORDS})${CONTENT}$`);
/** A keyword that a key follows, or the number of a key. The name of a digest is one. */
export const BEFORE_KEY = new RegExp(
  `(?:^|[-_])(?:${KEYS})${CONTENT}$|^(?:hmac-|keyed-)?(?:md5|sha(?:-?\\d+)*)$`,
);
/** A keyword that a secret may follow, but more often another keyword. */
export const BEFORE_ODD_KEY =
  /^(?:(?:\w+-)?hash|encrypted|auth(?:enticat(?:e|ion))?|priv|license)$/;
/** A word that shows a line to be about secrets, though none need follow it. */
export const ABOUT_SECRETS =
  /pass(?!ive)|pwd|secret|key|psk|pmk|cak|token|\b(?:pin|spi|priv)\b|unlock|md5|sha(?![pr])|hash|cipher|crypt|credential|auth|licen|community/i;

/** Keys that are public, or are no keys at all. */
export const NO_SECRET =
  /^(?:no|deny|hide)-|(?:^|-)(?:public|host|trusted|hash|admin|gre|flow|ssh|rsa|dsa|ed25519|nistp\d+)-key$|^(?:key|symmetric)-hash$/;

/** Statements that speak of secrets and hold none. */
export const HARMLESS = new RegExp(
  [
    /^\s*(?:no |default )?(?:snmp-server enable|logging level|s?ntp (?:server|peer)) /,
    /^\s*(?:no |default )?aaa authentication /,
    /^\s*(?:no )?(?:ip ssh (?:server|client) algorithm|license (?:udi|boot|feature)) /,
    /^\s*(?:no )?crypto (?:key (?:generate|zeroize|pubkey-chain)|ipsec transform-set) /,
    /^\s*authentication fallback |^snmp-server host .* version 3 /,
    /\b(?:tunnel|lacp|gre) key \d+\s*$/,
    /\b(?:login|ppp|http|web) authentication /,
    /^set .*\b(?:login password|authentication-order|permissions|ssh-known-hosts) /,
  ]
    .map(({ source }) => source)
    .join('|'),
);

/** All that may end a line right behind "password" or "key" and be none. */
export const NO_VALUE = setOf(`
  default none null required prompt restriction encryption strength-check secure-mode keyboard
  keyboard-interactive publickey public-key enable disable auto only local remote authentication
  config-key message-digest common chain controller
`);

/** The words that say how the next one is stored. */
export const FORMS = setOf('0 3 4 5 6 7 8 8a 9');

/** Words that may stand between a keyword and its secret. */
export const QUALIFIERS = setOf(`
  ascii ascii-text hex hexadecimal clear cleartext clear-text plain plaintext plain-text text string
  simple encrypted unencrypted hidden value local remote inbound outbound ah esp cipher authenticator
  level fallback
`);

export const ALGORITHM =
  /^(?:(?:hmac|keyed|meticulous|esp|ah|cmac|gcm|ecdh|diffie-hellman|group\d*|exchange|curve\d+)[-_])*(?:md5|sha|aes|3?des|rsa|dsa|ecdsa|ed25519|scrypt|umac|null)(?:[-_]?(?:\d{1,4}(?!\d)|cbc|gcm|ctr|cmac|hmac|sha|xpn|nistp|etm))*(?:@openssh\.com)?$/i;

const NAMING = setOf(`
  access acl address alias application chain class context domain extended filter for forwarding
  group host hostname instance instances interface interfaces keychain keyring label list map
  match-all match-any member members name neighbor peer policy policy-statement pool profile realm
  role root-dn server source standard template term trustpoint url user username view vlan vlans
  vrf zone
`);

/** Keywords that free text follows. */
export const PROSE = setOf('description remark location contact message announcement comment');

const OTHER_KEYWORDS = setOf(`
  accounting aging algorithm all any api auth authentication authorization auto both burst change
  client common complexity config default deny derivation dhchap digest disable disabled enable encryption
  exchange expiry failure field file force format generate hash history iburst id identity immediate in
  infinite input interval ip ipsec ipv4 ipv6 keyboard length lifetime lockout macsec management max
  maximum maxpoll method min minimum minpoll mode none only option optional out output permit port
  pre prefer preference priority privilege prompt protocol publickey recovery required restriction
  retirement retransmit reversible rfc rollover rotation security seq set shared size storage strength
  time timeout transmit type version
`);

/** A small number, an address, a prefix, a time or a range. */
export const NUMERIC = /^(?:\d{1,5}(?:bit)?|\d+(?:[.:/,-]\d+)+|[\da-f]*:[\da-f]*:[\da-f:./]*)$/i;

const INTERFACE =
  /^(?:[a-z]*(?:ethernet|gige)|loopback|vlan|port-channel|tunnel|management|mgmt|dialer|eth|swp|irb\.|[gx]e-|et-)\d[\d/.:]*$/i;

export const FILE = /^(?:\/[\w.-]+){2,}$|^\w*flash:|\.(?:key|pem|crt|p12|txt)$/;

/** Whether a name follows this keyword, as one does `profile` and `route-map`. */
export function isNaming(word: string): boolean {
  return NAMING.has(word) || NAMING.has(word.slice(word.lastIndexOf('-') + 1));
}

/** Whether a word is a known keyword, or begins or ends as one does, like `idle-time`. */
export function isKeyword(word: string): boolean {
  if (isListed(word) || ALGORITHM.test(word)) return true;
  if (!/^(?:[a-z]+|l[23])(?:-[a-z]+)*-(?:[a-z]+|\d{1,4})$/.test(word)) return false;
  const parts = word.split('-');
  return isListed(parts[0] ?? '') || isListed(parts.at(-1) ?? '');
}

function isListed(word: string): boolean {
  return OTHER_KEYWORDS.has(word) || NAMING.has(word) || PROSE.has(word) || QUALIFIERS.has(word);
}

/** Whether a word is too odd to be a keyword, a number or a port. */
export function isOdd(word: string): boolean {
  if (/^(?:[a-z]{1,15}|l\d)(?:-[a-z]+)*(?:-\d)?$/.test(word)) return false;
  if (NUMERIC.test(word) || ALGORITHM.test(word) || INTERFACE.test(word)) return false;
  return isDistinctive(word) || /^[a-z]{6,}$/i.test(word);
}

/** Whether a word can only be the next of a password that has spaces in it. */
export function continuesPassword(word: string): boolean {
  const isOption = isKeyword(word) || BEFORE_PASSWORD.test(word) || BEFORE_KEY.test(word);
  return !isOption && !NUMERIC.test(word) && !/^[a-z]+(?:-[a-z]+|-\d)+$|^["(-]/.test(word);
}
