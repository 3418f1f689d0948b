import { covers, parseAddress, subnetOf, versionOf } from '../../../shared/addresses.ts';
import { EMPTY, type Node, type Tree } from '../../../tree/node.ts';
import type { DeclaredService } from '../../health.ts';
import type { TopologyInterface } from '../../topology.ts';
import { isOn } from '../draft.ts';
import { sectionsIn, settingsIn, termsOf, vrfIn } from '../sections.ts';
import { wordsOf } from '../words.ts';

interface Protocol {
  readonly kind: 'ospf' | 'ospfv3' | 'isis';
  readonly process: RegExp;
  /** What its lines on an interface start with. */
  readonly prefix: RegExp;
  /** The line that makes an interface take part. */
  readonly joins: RegExp;
  /** The lines of an interface, less their prefix, and of the process that both ends must share. */
  readonly agreed: RegExp;
}

const OSPF_TERMS = /^(?:(?:hello|dead)-interval|network [a-z]|authentication|message-digest-key)/;

const PROTOCOLS: readonly Protocol[] = [
  {
    kind: 'ospf',
    process: /^router ospf(?: |$)/,
    prefix: /^ip (?:router )?ospf\b ?/,
    joins: / area /,
    agreed: OSPF_TERMS,
  },
  {
    kind: 'ospfv3',
    process: /^(?:router ospf(?:6|v3)|ipv6 router ospf)\b/,
    prefix: /^(?:ipv6 (?:router )?ospf(?:6|v3)?|ospfv3)\b ?/,
    joins: / area /,
    agreed: OSPF_TERMS,
  },
  {
    kind: 'isis',
    process: /^router isis\b/,
    prefix: /^(?:ip(?:v6)? router )?isis\b ?/,
    joins: /^ip(?:v6)? router isis\b|^isis enable /,
    agreed: /^(?:circuit-type|is-type|network |authentication|(?:area-|domain-)?password)/,
  },
];

/** A routing process, as far as it serves one VRF. */
interface Process {
  readonly id: string | undefined;
  readonly vrf: string | undefined;
  readonly lines: Tree;
  readonly settings: readonly string[];
  readonly networks: readonly { readonly range: string; readonly area: string }[];
}

/** OSPF, OSPFv3 and IS-IS on each interface that takes part, and BFD where it watches them. */
export function igpServices(tree: Tree, ports: readonly TopologyInterface[]): DeclaredService[] {
  return PROTOCOLS.flatMap((protocol) => {
    const processes = sectionsIn(tree, protocol.process).flatMap(processesIn);
    if (processes.length === 0) return [];
    return ports.flatMap((port) => {
      const lines = tree.get(`interface ${port.name}`)?.children ?? EMPTY;
      return servicesOn(port, lines, protocol, processes);
    });
  });
}

function processesIn(section: Node): Process[] {
  const id = /(?:ospf\S*|isis) (?!vrf )(\S+)/.exec(section.key)?.[1];
  return [section, ...sectionsIn(section.children, /^(?:address-family .*)?vrf /)].map((scope) => {
    const families = sectionsIn(scope.children, /^address-family (?!.*vrf )/);
    const lines = new Map([scope, ...families].flatMap(({ children }) => [...children]));
    const settings = settingsIn(lines.values());
    const networks = settings.flatMap((line) => {
      const [, range, area] = /^network ([\d.]+[/ ][\d.]+) area (\S+)/.exec(line) ?? [];
      return range && area ? { range: range.replace(' ', '/'), area } : [];
    });
    return { id, vrf: vrfIn(scope.key), lines, settings, networks };
  });
}

function servicesOn(
  port: TopologyInterface,
  lines: Tree,
  { kind, prefix, joins, agreed }: Protocol,
  processes: readonly Process[],
): DeclaredService[] {
  const own = new Map(
    [...lines.values()]
      .filter(({ key }) => prefix.test(key))
      .map((node) => [node.key.replace(prefix, ''), node]),
  );
  const joining = settingsIn(own.values()).find((line) => joins.test(line));
  const { process, area } = placeOf(port, joining, processes) ?? {};
  if (!process) return [];

  const settings = settingsIn(own.values()).map((line) => line.replace(prefix, ''));
  const passive =
    own.get('passive') ??
    own.get('passive-interface') ??
    process.lines.get(`passive-interface ${port.name}`) ??
    process.lines.get('passive-interface default');
  const isShut = [...settings, ...process.settings].includes('shutdown');
  const enabled = port.enabled && !isOn(passive) && !isShut;
  const terms = termsOf([
    ...port.addresses.filter((it) => kind !== 'ospfv3' && versionOf(it) === 4).map(subnetOf),
    ...[...settings, ...process.settings].filter((line) => agreed.test(line)),
    ...areaTerms(area, process),
  ]);
  const place = { interface: port.name, vrf: port.vrf, enabled };
  const service = { kind, ...place, terms };
  return usesBfd(settings, process) ? [service, { kind: 'bfd', ...place }] : [service];
}

/** The process and area of an interface, by its own line or else by a `network` line. */
function placeOf(
  { addresses, vrf }: TopologyInterface,
  joining: string | undefined,
  processes: readonly Process[],
): { process: Process | undefined; area: string | undefined } | undefined {
  // FRR does not print the VRF of an interface.
  const inVrf = processes.filter((it) => it.vrf === vrf);
  const candidates = inVrf.length > 0 ? inVrf : processes;
  if (joining !== undefined) {
    const [head = '', tail = ''] = joining.split(' area ');
    const named = candidates.find(({ id = '' }) => wordsOf(head).includes(id));
    return { process: named ?? candidates[0], area: wordsOf(tail)[0] };
  }
  const hosts = addresses.flatMap((it) => parseAddress(it) ?? []);
  for (const process of candidates) {
    // An address that only the kernel knows may lie in any of the networks.
    const network = process.networks.find(
      ({ range }) => hosts.length === 0 || hosts.some((host) => covers(range, host)),
    );
    if (network) return { process, area: network.area };
  }
  return undefined;
}

/** An OSPF area's number, type and authentication, or the area in an IS-IS address. */
function areaTerms(area: string | undefined, { settings }: Process): string[] {
  if (area === undefined) {
    return settings.flatMap((line) => /^net \S+(?=(?:\.\w{4}){3}\.00$)/.exec(line)?.[0] ?? []);
  }
  const options = settings
    .filter((line) => line.startsWith(`area ${area} `))
    .flatMap((line) => /^area \S+ (?:stub|nssa|authentication.*)/.exec(line)?.[0] ?? []);
  return [`area ${area}`, ...options];
}

function usesBfd(settings: readonly string[], process: Process): boolean {
  if (settings.includes('bfd disable')) return false;
  return [...settings, ...process.settings].some((line) => /^bfd\b/.test(line));
}
