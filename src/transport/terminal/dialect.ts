/** How a platform's command line talks. Patterns see one clean line, and take no `g` or `y` flag. */
export interface TerminalDialect {
  /** Any prompt of any mode, anchored at both ends. It sees no trailing blanks. */
  readonly prompt: RegExp;
  /** Lines that wait for a space, such as `/^--More--$/`. They see a trimmed line. */
  readonly pagers: readonly RegExp[];
  /** Questions that are safe to answer whenever they come. Any other fails the command. */
  readonly questions: readonly Question[];
  /** Lines of a reply that mean that the command was refused, unless they are `warnings` too. */
  readonly errors: readonly RegExp[];
  readonly warnings: readonly RegExp[];
}

export interface Question {
  /** It sees a trimmed line. */
  readonly pattern: RegExp;
  /** Typed with a newline after it, and never shown in output or errors. */
  readonly answer: string;
  readonly onAsked?: () => void;
}

export interface Accepted {
  readonly kind: 'accepted';
  /** Without echo, pagers or prompt. Lines are joined by `\n`. */
  readonly output: string;
  readonly warnings: readonly string[];
}

export interface Rejected {
  readonly kind: 'rejected';
  /** What the device said. */
  readonly reason: string;
}

export function matchesAny(patterns: readonly RegExp[], line: string): boolean {
  return patterns.some((pattern) => pattern.test(line));
}

/** Judges a reply by `evidence`, which is some or all of its lines. */
export function judge(
  dialect: TerminalDialect,
  lines: readonly string[],
  evidence: readonly string[],
): Accepted | Rejected {
  const warnings: string[] = [];
  const errors: string[] = [];
  for (const line of evidence) {
    if (matchesAny(dialect.warnings, line)) warnings.push(line.trim());
    else if (matchesAny(dialect.errors, line)) errors.push(line.trim());
  }
  if (errors.length > 0) return { kind: 'rejected', reason: errors.slice(0, 5).join(' ') };
  return { kind: 'accepted', output: lines.join('\n'), warnings };
}

/** Whether two prompts name one device. Some cut a long name short in configuration mode. */
export function isSameDevice(prompt: string, other: string): boolean {
  const isCutFrom = (cut: string, whole: string): boolean =>
    cut.includes('(') && nameIn(cut) !== '' && whole.startsWith(nameIn(cut));
  return nameIn(prompt) === nameIn(other) || isCutFrom(prompt, other) || isCutFrom(other, prompt);
}

/** A prompt may show the time, which is no part of the name. */
const CLOCK = /\d\d?:\d\d(?::\d\d)?(?![\d:])/;

function nameIn(prompt: string): string {
  return prompt.split(/[(>#]/, 1).join('').replace(CLOCK, '');
}
