import { NetkeelError, hasCode } from '../../../shared/errors.ts';
import { Terminal } from '../../../transport/terminal/terminal.ts';
import type { TerminalDialect } from '../../../transport/terminal/terminal.ts';
import type { Router } from './login.ts';
import { shellCommand } from './shell.ts';

/** vtysh would otherwise write each line, secrets included, to a history file. */
export const START_VTYSH = 'exec env VTYSH_HISTFILE=/dev/null LC_ALL=C.UTF-8 vtysh';

export const VTYSH: TerminalDialect = {
  prompt: /^[\w.@-]{1,255}(?:\([^()]{1,80}\))?[#>]$/,
  pagers: [/^--More--/],
  questions: [],
  // A terminal shows no exit status, and many of FRR's refusals lack the usual percent sign.
  errors: [
    /^\s*%/,
    /^(?![\s"{]).*\b(?:already|can ?not|can't|could ?not|does ?n[o']t|error|fail(?:ed|ure)?|invalid|malformed|mismatch|must|no such|not (?:allowed|found|running|supported)|please|unable|unknown)\b/i,
  ],
  warnings: [
    /^[%\s]*(?:warning|note)\b/i,
    /\btake effect\b/i,
    // These sound like refusals, but the line is taken.
    /^[%\s]*(?:OSPF: )?Reference bandwidth is changed|^\s*Please ensure reference bandwidth/,
    /^[%\s]*The route-map '.*' does not exist/,
    /^[%\s]*Echo mode works correctly/,
    /^Please be aware that removing the password/,
  ],
};

/** Each task gets a new vtysh, since an old one never finds a daemon that started after it. */
export async function withVtysh<T>(
  router: Router,
  task: (vtysh: Terminal) => Promise<T>,
): Promise<T> {
  const vtysh = await openUnpaged(router);
  try {
    return await task(vtysh);
  } finally {
    vtysh.close();
  }
}

export async function openUnpaged(router: Router, dialect = VTYSH): Promise<Terminal> {
  const vtysh = await openVtysh(router, dialect);
  await vtysh.attempt('no terminal paginate');
  return vtysh;
}

export async function openVtysh(
  { name, ssh, hasShell }: Router,
  dialect = VTYSH,
): Promise<Terminal> {
  try {
    return await Terminal.open(
      await ssh.shell(hasShell ? shellCommand(START_VTYSH) : undefined),
      dialect,
    );
  } catch (cause) {
    if (!hasCode(cause, 'bad_reply') || !ssh.isOpen) throw cause;
    throw new NetkeelError(
      'bad_reply',
      `${name}: vtysh did not start. Check that FRR is running and that the account is in the group frrvty.`,
      { cause },
    );
  }
}

export async function runningDaemons(vtysh: Terminal): Promise<string[]> {
  return (await vtysh.read('show daemons')).trim().split(/\s+/);
}
