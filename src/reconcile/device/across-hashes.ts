import type { Edit, Language } from '../../platforms/platform.ts';
import { nameSecrets } from './secret-names.ts';
import { NO_SECRETS, SecretMasker } from './masker.ts';

/**
 * The edit between two complete configurations, in which a secret in the clear equals the hash that
 * was made from it. Nothing, if there is no such pair: then the plain edit will do.
 */
export function editAcrossHashes(
  language: Language,
  running: string,
  intended: string,
): Edit | undefined {
  const masker = new SecretMasker(language, NO_SECRETS);
  const stored = language.parse(masker.concealLive(running));
  const wanted = language.parse(masker.concealLive(intended), stored);
  const pairs = new Map<string, string>();
  const live = nameSecrets(stored, wanted, (...pair) => masker.same(...pair) === true, pairs);
  if (pairs.size === 0) return undefined;

  const reveal = (line: string): string => masker.reveal(line, (value) => language.escape(value));
  const { commands, undo } = language.commandsFor(live, wanted);
  return { commands: commands.map(reveal), undo: undo.map(reveal) };
}
