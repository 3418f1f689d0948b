import { isIPv4 } from 'node:net';
import ipaddr from 'ipaddr.js';

export type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** Takes a bare address or the address of a prefix. An IPv4-mapped address counts as IPv4. */
export function parseAddress(text: string): Address | undefined {
  const [bare = ''] = text.split(/[/%]/);
  if (isIPv4(bare)) return new ipaddr.IPv4(bare.split('.').map(Number));
  return bare.includes(':') && ipaddr.IPv6.isValid(bare) ? ipaddr.process(bare) : undefined;
}

export function isAddressOf(prefix: string, address: Address): boolean {
  return parseAddress(prefix)?.toString() === address.toString();
}

export function lengthOf(prefix: string): number {
  return Number(prefix.split('/')[1]);
}

/** Whether `address/length`, `address/wildcard` or a bare address takes in this address. */
export function covers(prefix: string, address: Address): boolean {
  const base = parseAddress(prefix);
  if (base?.kind() !== address.kind()) return false;

  const [, suffix] = prefix.split('/');
  if (suffix === undefined) return isAddressOf(prefix, address);

  const wildcard = parseAddress(suffix)?.toByteArray();
  const bytes = address.toByteArray();
  return base.toByteArray().every((byte, index) => {
    const fixedBits = Math.min(Math.max(Number(suffix) - 8 * index, 0), 8);
    const ignored = wildcard?.[index] ?? 0xff >> fixedBits;
    return (byte | ignored) === ((bytes[index] ?? 0) | ignored);
  });
}

/** An address in its one spelling, without its length or zone. */
export function hostOf(text: string): string {
  return parseAddress(text)?.toString() ?? text;
}

/** `address/length` without its host bits. A bare address is a prefix of full length. */
export function subnetOf(text: string): string {
  const address = parseAddress(text);
  if (!address) return text;
  const bytes = address.toByteArray();
  const length = text.includes('/') ? lengthOf(text) : 8 * bytes.length;
  const kept = bytes.map(
    (byte, index) => byte & ~(0xff >> Math.min(Math.max(length - 8 * index, 0), 8)),
  );
  return `${ipaddr.fromByteArray(kept).toString()}/${length}`;
}

/** Whether one prefix lies inside another, or equals it. */
export function isInside(inner: string, outer: string): boolean {
  const address = parseAddress(inner);
  return address !== undefined && covers(outer, address) && !(lengthOf(inner) < lengthOf(outer));
}

export function versionOf(address: string): 4 | 6 {
  return address.includes(':') ? 6 : 4;
}

/** The first address of a prefix that none of the prefixes inside it takes in. */
export function addressOutside(prefix: string, inner: readonly string[]): string | undefined {
  const within = inner.filter((it) => isInside(it, prefix));
  const length = lengthOf(prefix);
  if (within.length === 0) return hostOf(prefix);
  if (within.some((it) => lengthOf(it) === length)) return undefined;

  const bytes = parseAddress(prefix)?.toByteArray() ?? [];
  const upper = bytes.map((byte, index) =>
    index === length >> 3 ? byte | (0x80 >> (length % 8)) : byte,
  );
  const inHalf = (half: number[]): string | undefined =>
    addressOutside(`${ipaddr.fromByteArray(half).toString()}/${length + 1}`, within);
  return inHalf(bytes) ?? inHalf(upper);
}
