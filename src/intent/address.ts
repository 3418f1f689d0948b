import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

/** An address as devices print it (IPv6 compressed, in lower case); nothing for other text. */
export function canonicalAddress(text: string): string | undefined {
  const version = isIP(text);
  if (version === 4) return text;
  return version === 6 && !text.includes('%') ? ipaddr.parse(text).toString() : undefined;
}

/** The same for `ADDRESS/LENGTH`. */
export function canonicalCidr(text: string): string | undefined {
  const [, typed = '', length = ''] = /^([^/]+)\/(\d{1,3})$/.exec(text) ?? [];
  const address = canonicalAddress(typed);
  if (address === undefined || Number(length) > bitsOf(address)) return undefined;
  return `${address}/${Number(length)}`;
}

export function bitsOf(addressOrCidr: string): 32 | 128 {
  return addressOrCidr.includes(':') ? 128 : 32;
}

export function splitCidr(cidr: string): { address: string; length: number } {
  const [address = '', length] = cidr.split('/');
  return { address, length: Number(length) };
}

/** `192.0.2.1/24` is in `192.0.2.0/24`. */
export function networkOf(cidr: string): string {
  const family = bitsOf(cidr) === 32 ? ipaddr.IPv4 : ipaddr.IPv6;
  return `${family.networkAddressFromCIDR(cidr).toString()}/${splitCidr(cidr).length}`;
}

/** A subnet's first and last address as numbers, all of IPv6 coming after all of IPv4. */
export function rangeOf(cidr: string): { first: bigint; last: bigint } {
  const { address, length } = splitCidr(cidr);
  const number = numberOf(address);
  const hostMask = (1n << BigInt(bitsOf(address) - length)) - 1n;
  return { first: number & ~hostMask, last: number | hostMask };
}

/** IPv4 is read without the library, which is slow for a fleet's worth of addresses. */
function numberOf(address: string): bigint {
  if (bitsOf(address) === 32) {
    return BigInt(address.split('.').reduce((total, byte) => total * 256 + Number(byte), 1));
  }
  return BigInt(`0x1${Buffer.from(ipaddr.parse(address).toByteArray()).toString('hex')}`);
}

/** An AS number, plain or dotted, as one number: `1.10` is 65546. */
export function asPlain(asNumber: string): number {
  return asNumber.split('.').reduce((total, part) => total * 65_536 + Number(part), 0);
}
