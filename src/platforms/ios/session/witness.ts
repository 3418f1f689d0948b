import { hostOf, lengthOf, parseAddress, versionOf } from '../../../shared/addresses.ts';
import { matchesIn, text } from '../../cisco/session/tables.ts';
import { type WitnessCommands, words } from '../../cisco/session/witness.ts';
import type { Row } from '../../survey.ts';
import { maskOf } from '../../text/arguments.ts';

const LEGEND = /^(?:Codes: |Gateway of last resort|IPv6 Routing Table)/m;

const HOP_LINE = /^.* (?:via|is directly) /gm;

/** A route in a list: its code, its prefix, and a line for each next hop. */
const LISTED = [
  /^(?<protocol>\S.{0,7}?) +(?<prefix>[\dA-F.:]+\/\d+)(?<rest>.*(?:\n +(?:\[|via |is ).*)*)/gm,
  /(?<hop>(?:via|is directly|is a summary|\],) .*)/g,
];

/** One route in detail. Each next hop has deeper lines of its own. */
const DETAILED = [
  /^Routing entry for (?<prefix>[^\s,]+).*\n +Known via "(?<protocol>\w+)[^]*?Routing (?:Descriptor Blocks|paths):(?<rest>(?:\n +.*)*)/gm,
  /^ {2}[ *] (?<hop>\S.*)(?<details>(?:\n {5,}.*)*)/gm,
];

export const WITNESS: WitnessCommands = {
  ping: ({ to, from, vrf }) =>
    words('ping', vrf && `vrf ${vrf}`, to, from && `source ${from}`, 'repeat 1 timeout 1'),
  routes({ prefix, vrf, match }) {
    const isIpv4 = versionOf(prefix) === 4;
    const hasMask = isIpv4 && match !== 'best';
    return {
      command: words(
        isIpv4 ? 'show ip route' : 'show ipv6 route',
        vrf && `vrf ${vrf}`,
        hasMask ? `${hostOf(prefix)} ${maskOf(lengthOf(prefix))}` : prefix,
        match === 'inside' && 'longer-prefixes',
      ),
      rows(output) {
        const detailed = matchesIn(output, DETAILED);
        if (detailed.length > 0) return detailed.map(hopIn);
        const listed = matchesIn(withLengths(output), LISTED);
        const isWhole =
          LEGEND.test(output) && listed.length >= (output.match(HOP_LINE)?.length ?? 0);
        return isWhole ? listed.map(hopIn) : undefined;
      },
    };
  },
  listsHideLabels: true,
  lldp: text('show lldp neighbors detail | include Local Intf|System Name', /^Local Intf/m, [
    /^Local Intf: (?<interface>\S+) *\nSystem Name: (?<hostname>\S+)/gm,
  ]),
};

/** Where the subnets of a classful network have one length, only the line above them says which. */
function withLengths(output: string): string {
  let length = '';
  return output.replaceAll(
    /(\/\d+) is subnetted|^\S.{0,7}? +(?:\d+\.){3}\d+(?=\s)/gm,
    (found, heading: string | undefined) => {
      length = heading ?? length;
      return heading ? found : found + length;
    },
  );
}

function hopIn({ prefix, protocol = '', hop = '', details = '' }: Row): Row {
  const parts = hop.replace(/from \S+/, '').split(/[ ,]+/);
  const isConnected = /^(?:L?C|L|connected|local)\b/.test(protocol);
  // A VRF in brackets or after `%` is where the next hop lies, if not in the route's own.
  const isCarried = /\(\S+\)|%\w/.test(hop) || /MPLS label: \d/.test(details);
  return {
    prefix,
    kind: (isConnected && 'connected') || (isCarried && 'tunnel') || undefined,
    address: parts.find((part) => parseAddress(part)),
    interface: parts.findLast((part) => /^[a-z-]+\d[\d/.:]*$/i.test(part) && !parseAddress(part)),
  };
}
