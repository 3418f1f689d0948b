/** What a device may print otherwise after an undo: a line, and what it is compared as. */
const RESPELLINGS: [RegExp, string][] = [
  // A secret that is sent again gets a new salt.
  [/ (secret|password|key) (\d|sha512) \S+/, ' $1 $2'],
  // The simulators keep what they are typed, where a device has one spelling.
  [/^(.*)route-target both (\S+)$/, '$1route-target import $2\n$1route-target export $2'],
  [/^vlan (\d+),(\d+)$/, 'vlan $1\nvlan $2'],
  [/ source-interface lo(\d+)$/, ' source-interface Loopback$1'],
  [/ use-vrf default$/, ''],
  // No rule keeps the order of name servers, which a resolver tries in turn.
  [/^ip name-server ([\d.]+) ([\d.]+)$/, 'ip name-server $1\nip name-server $2'],
];

/** Lines that may come or go: they head an empty section, or say what holds anyway. */
const IDLE = [
  /^(?:interface (?:Gigabit)?Ethernet\S+|management ssh|router bgp \d+ > address-family [\w ]+)$/,
  /^interface (?:Vlan|Loopback)\d+ > no shutdown$/,
  /^interface (?:Vlan|Ethernet)\d+ > mtu 1500$/,
  /^(?:no enable password|no ip routing vrf \S+|logging console errors|logging monitor 5)$/,
];

/** A configuration's lines, each behind its sections, read by indentation alone. */
export function printedLines(text: string): string[] {
  let open: string[] = [];
  const depthOf = (line: string) => line.length - line.trimStart().length;
  const lines = text.split('\n').flatMap((line) => {
    if (/^\s*(?:!.*|exit-address-family)?$/.test(line)) return [];
    open = [...open.filter((section) => depthOf(section) < depthOf(line)), line];
    const path = open.map((part) => part.trim()).join(' > ');
    return RESPELLINGS.reduce((it, [from, to]) => it.replace(from, to), path).split('\n');
  });
  return [...new Set(lines)].filter((line) => !IDLE.some((idle) => idle.test(line))).sort();
}
