import { NetkeelError } from '../../shared/errors.ts';
import { excerpt } from '../wire/packets.ts';

/** The labels and rules that hosts put around what they say. */
const DECORATION = /^(?:(?:remote|error):[ \t]*)*=*/gim;

const MISSING = /not appear to be a git repo|not (?:be )?found|cannot find|does not exist/i;
const FORBIDDEN =
  /denied|read.?only|write access|archived|permission|ownership|not allowed|(?:not |un)authori[sz]ed/i;

/** Tells a server's complaint about rights from one about a missing repository. */
export function explainComplaint(url: string, complaint: string, remedy: string): NetkeelError {
  const words = excerpt(complaint.replaceAll(DECORATION, ''));
  if (!words) {
    return new NetkeelError(
      'git_unreachable',
      `${url} hung up without a word. Check the Git server.`,
    );
  }
  const said = `${url} says: "${words}".`;
  if (MISSING.test(words)) {
    return new NetkeelError('git_not_found', `${said} Check the repository's address. ${remedy}`);
  }
  if (FORBIDDEN.test(words)) return new NetkeelError('git_auth', `${said} ${remedy}`);
  // Every host has words of its own, so this may be a refusal all the same.
  return new NetkeelError('git_unreachable', `${said} Check the Git server. ${remedy}`);
}
