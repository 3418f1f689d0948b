import type { Device, DeviceProblem } from '../../intent/inventory.ts';
import { isPlaceholder, REDACTED } from '../../shared/placeholder.ts';
import { LITERAL_SECRET, likelySecrets } from '../secret-net/warnings.ts';
import type { Dialect, Refuse } from './dialect.ts';
import { controlCharacterIn } from './forbidden.ts';
import type { Grammar } from './grammar.ts';
import { TEXT_NOTATION } from './notation.ts';
import { parse, PIECE_MARK, type Report } from './parse.ts';
import type { SecretFinder } from './secrets.ts';

interface Engine {
  readonly dialect: Dialect;
  readonly grammar: Grammar;
  readonly secrets: SecretFinder;
}

export function validate(device: Device, { dialect, grammar, secrets }: Engine): DeviceProblem[] {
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
  const lines = problems.some(({ severity }) => severity === 'error') ? [] : [...rendered];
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
  const report: Report = (line, message, severity) => {
    const piece = starts.findLastIndex((start) => start < line);
    const at = piece < 0 ? { path: [] } : { piece, line: line - (starts[piece] ?? 0) };
    problems.push({ severity, message, at });
  };
  parse(lines.join('\n'), { dialect, grammar, report });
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
