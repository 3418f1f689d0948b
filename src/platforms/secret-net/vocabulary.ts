import { isDistinctive } from '../../shared/redact.ts';

/* What the net knows of the words that network devices use. None of it belongs to one command. */

function setOf(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

const PASSWORDS =
  'passw(?:or)?d|pwd|pass-?phrase|passcode|secret|m?psk|pmk|cak|(?:id)?token|pin|unlock-code';
const KEYS = '(?:api|auth|priv)?key|keystring|key-octet|access-key-id|nthash|authenticator';
const CONTENT = '(?:[-_](?:string|value|text|data|hash|hex|ascii|clear|encrypt(?:ed)?))?';

/** A keyword that a password follows, which may be any text. */
export const BEFORE_PASSWORD = new RegExp(`(?:^|[-_])(?:${PASSWORDS})${CONTENT}$`);
/** A keyword that a key follows, or the number of a key. */
export const BEFORE_KEY = new RegExp(`(?:^|[-_])(?:${KEYS})${CONTENT}$`);
/** A keyword that a key may follow, but more often nothing or another keyword. */
export const BEFORE_ODD_KEY =
  /(?:^|-)(?:md5|sha-?\d*(?:-\d+)?|hash|cipher|encrypted|credentials?|authenticate|authentication|license)$/;
/** A word that shows a line to be about secrets, though none need follow it. */
export const ABOUT_SECRETS =
  /pass(?!ive)|pwd|secret|key|psk|pmk|cak|token|\bpin\b|unlock|md5|sha(?![pr])|hash|cipher|crypt|credential|auth|licen|community/i;

/** Keys that are public, or are no keys at all. */
export const NO_SECRET =
  /^(?:no|deny|hide)-|(?:^|-)(?:public|host|trusted|hash|admin|gre|flow|ssh|rsa|dsa|ed25519|nistp\d+|rekey)-key$|^(?:key|symmetric)-hash$/;

/** Statements that speak of secrets and hold none. */
export const HARMLESS = new RegExp(
  [
    /^(?:no |default )?(?:snmp-server enable|logging level|aaa (?:authentication|authorization|accounting)|ip ssh (?:server|client) algorithm|crypto (?:key generate|ipsec transform-set|pki token)|license (?:udi|boot|feature)|certificate \S+ key) /,
    /\b(?:tunnel|lacp|gre) key \S+$/,
    /\b(?:login|ppp|http|web) authentication /,
    /\b(?:login password|authentication-order|permissions|ssh-known-hosts) /,
  ]
    .map(({ source }) => source)
    .join('|'),
);

/** The words that say how the next one is stored. */
export const FORMS = setOf('0 3 4 5 6 7 8 8a 9');

/** Words that may stand between a keyword and its secret. */
export const QUALIFIERS = setOf(`
  ascii ascii-text hex hexadecimal clear cleartext clear-text plain plaintext plain-text text string
  simple encrypted unencrypted hidden value local remote inbound outbound ah esp cipher level fallback
`);

export const ALGORITHM =
  /^(?:(?:hmac|keyed|meticulous|esp|ah|cmac|gcm)[-_])*(?:md5|sha|aes|3?des|rsa|dsa|ecdsa|ed25519|scrypt|null)(?:[-_]?(?:\d+|cbc|gcm|ctr|cmac|hmac|sha|xpn|nistp))*$/i;

/** Keywords that a name follows. */
export const NAMING = setOf(`
  access access-class access-group access-list acl address address-set alias application chain class
  class-map context domain extended filter for forwarding group host hostname id instance interface
  interfaces key-chain keychain keyring label list match-all match-any member members name neighbor
  peer policy policy-map policy-statement pool prefix-list profile realm role route-map
  routing-instance routing-instances security-zone server source standard template term trustpoint
  use-vrf user username view vlan vlans vrf zone
`);

/** Keywords that free text follows. */
export const PROSE = setOf('description remark location contact message announcement comment');

const OTHER_KEYWORDS = setOf(`
  accounting aging algorithm all any authentication authorization auto both burst change common
  complexity config default deny dhchap disable disabled enable encryption exchange expiry failure
  file force format generate history iburst identity immediate in infinite input interval ip ipsec
  ipv4 ipv6 key keyboard length lifetime lockout management max maximum maxpoll method min minimum
  minpoll mode none only option optional out output permit port prefer preference priority privilege
  prompt protocol publickey recovery required restriction retirement retransmit reversible rollover
  rotation security seq size spi storage strength time timeout transmit type version
`);

/** A number, an address, a prefix, a time or a range. */
export const NUMERIC = /^(?:\d{1,5}|\d+(?:[.:/,-]\d+)+|[\da-f]*:[\da-f]*:[\da-f:./]*)$/i;

export const INTERFACE =
  /^(?:[a-z]*(?:ethernet|gige)|loopback|vlan|port-channel|tunnel|management|mgmt|dialer|eth|swp|irb\.|[gx]e-|et-)\d[\d/.:]*$/i;

/** Whether a word is a keyword that is known, or is built from one, as `idle-time` is. */
export function isKeyword(word: string): boolean {
  const isKnown = (part: string): boolean =>
    OTHER_KEYWORDS.has(part) || NAMING.has(part) || PROSE.has(part) || QUALIFIERS.has(part);
  if (isKnown(word) || ALGORITHM.test(word)) return true;
  return /^[a-z]+(?:-[a-z]+)*-(?:[a-z]+|\d)$/.test(word) && word.split('-').some(isKnown);
}

/** Whether a word is too odd to be a keyword, a number or a port. */
export function isOdd(word: string): boolean {
  if (/^[a-z]+(?:-[a-z]+)*(?:-\d{1,4})?$|^\//.test(word)) return false;
  if (NUMERIC.test(word) || ALGORITHM.test(word) || INTERFACE.test(word)) return false;
  return isDistinctive(word) || /^[a-z]{6,}$/i.test(word);
}

/** Whether a word can only be the next of a password that has spaces in it. */
export function continuesPassword(word: string): boolean {
  const isOption = isKeyword(word) || BEFORE_PASSWORD.test(word) || BEFORE_KEY.test(word);
  return !isOption && !NUMERIC.test(word) && !/^(?:[a-z]+(?:-[a-z\d]+)+|hash|\(.*)$/.test(word);
}
