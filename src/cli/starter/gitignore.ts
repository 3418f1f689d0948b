import { verdictOf } from '../../git/work-tree.ts';
import { NetkeelError } from '../../shared/errors.ts';

export const GITIGNORE = '# Secrets never go into Git.\nsecrets/\n';

/** What a .gitignore of the user's lacks at its end, in its own line endings. */
export function missingFrom(file: string, bytes: Buffer): string {
  if (bytes.includes(0)) {
    throw new NetkeelError(
      'usage',
      `${file} is UTF-16, which Git cannot read, so it ignores nothing. Save it as UTF-8, then run init again.`,
    );
  }
  const text = bytes.toString();
  if (verdictOf(text, ['secrets'], true) && verdictOf(text, ['any', 'secrets'], true)) return '';
  const addition = (/[^\n\uFEFF]$/.test(text) ? '\n' : '') + GITIGNORE;
  return text.includes('\r\n') ? addition.replaceAll('\n', '\r\n') : addition;
}
