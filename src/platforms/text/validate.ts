import type { Device, DeviceProblem, Place, SeeAddresses } from '../../intent/inventory.ts';
import { isPlaceholder, REDACTED } from '../../shared/placeholder.ts';
import { AddressPlaces } from '../addresses.ts';
import { LITERAL_SECRET, likelySecrets } from '../secret-net/warnings.ts';
import type { Dialect, Refuse } from './dialect.ts';
import { controlCharacterIn } from './forbidden.ts';
import type { Grammar } from './grammar.ts';
import { TEXT_NOTATION } from './notation.ts';
import { parse, PIECE_MARK, type Report, type Source } from './parse.ts';
import type { SecretFinder } from './secrets.ts';
import { interfacesOf } from './topology.ts';

interface Engine {
  readonly dialect: Dialect;
  readonly grammar: Grammar;
  readonly secrets: SecretFinder;
}

const BEARS_ON_ADDRESSES = /^[ \t]*(?:default )?int/im;

export function validate(
  device: Device,
  { dialect, grammar, secrets }: Engine,
  see?: SeeAddresses,
): DeviceProblem[] {
  const problems: DeviceProblem[] = [];
  const refuse: Refuse = (path, message, severity = 'error') => {
    problems.push({ severity, message, at: { path } });
  };
  const { yang, ...topics } = device.topics;
  if (yang !== undefined) {
    refuse(['yang'], `${dialect.name} takes no YANG data. Write native text under "cli".`);
  }
  checkTexts(topics, [], (text) => controlCharacterIn(text) ?? dialect.refuses?.(text), refuse);
  const rendered = dialect.render(device.topics, refuse);

  // The pieces are read together with the topics, since they can contradict each other.
  const isRendered = !problems.some(({ severity }) => severity === 'error');
  const lines = isRendered ? [...rendered] : [];
  const starts: number[] = [];
  for (const [piece, text] of device.native.entries()) {
    starts.push(lines.push(PIECE_MARK));
    for (const line of text.split(/\r{0,2}\n|\r/)) lines.push(line);
    const ruled = secrets.conceal(text, ({ value }, line) => {
      if (!isPlaceholder(value)) {
        problems.push({ severity: 'warning', message: LITERAL_SECRET, at: { piece, line } });
      }
      return REDACTED;
    });
    problems.push(...likelySecrets(TEXT_NOTATION, device, piece, ruled));
  }
  const placeOf = (line: number): Place => {
    const piece = starts.findLastIndex((start) => start < line);
    return piece < 0 ? { path: [] } : { piece, line: line - (starts[piece] ?? 0) };
  };
  const report: Report = (line, message, severity) => {
    problems.push({ severity, message, at: placeOf(line) });
  };
  const places = new AddressPlaces();
  // The tree drops the VRF of "interface eth0 vrf red", which only repeats what the kernel has set.
  const vrfs = new Map<string, string>();
  const trace: Source['trace'] = (line, section, [first = '', second = '', third = '', fourth]) => {
    if (line <= (starts[0] ?? line)) return;
    if (/^add/i.test(second)) places.note(section.slice('interface '.length), third, placeOf(line));
    else if (fourth && BEARS_ON_ADDRESSES.test(first) && third === 'vrf') vrfs.set(second, fourth);
  };
  const tree = parse(lines.join('\n'), { dialect, grammar, report, trace });
  if (isRendered && device.native.some((text) => BEARS_ON_ADDRESSES.test(text))) {
    // As in the topics, a port counts as up unless it is declared shut.
    const ports = interfacesOf(tree, { isShared: dialect.topology?.isShared });
    see?.(places.addressesOf(ports, vrfs));
  }
  return problems;
}

/** Checks every key and string in the topics, since each ends up inside a command. */
function checkTexts(
  value: unknown,
  path: readonly (string | number)[],
  check: (text: string) => string | undefined,
  refuse: Refuse,
): void {
  const problem = typeof value === 'string' ? check(value) : undefined;
  if (problem) refuse(path, problem);
  if (typeof value !== 'object' || value === null) return;
  for (const [key, inner] of Object.entries(value)) {
    const place = [...path, Array.isArray(value) ? Number(key) : key];
    checkTexts(key, place, check, refuse);
    checkTexts(inner, place, check, refuse);
  }
}
