import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { messageOf, NetkeelError } from '../../shared/errors.ts';
import { explainComplaint } from './complaint.ts';
import type { Remote } from './remote.ts';
import { streamSession } from './stream-session.ts';

/** Hooks must not see netkeel's secrets, and a hook that runs netkeel must not redirect Git. */
const WITHHELD = /^(?:NETKEEL_|GIT_(?!CONFIG|EXEC_PATH))/;

export function localRemote(path: string): Remote {
  return {
    displayUrl: path,
    async connect(service, watchdog) {
      const env = Object.fromEntries(
        Object.entries(process.env).filter(([name]) => !WITHHELD.test(name)),
      );
      const child = spawn(
        'git',
        ['-c', 'uploadpack.allowReachableSHA1InWant=true', service, path],
        {
          env: { ...env, LC_ALL: 'C' },
        },
      );
      await once(child, 'spawn').catch((cause: unknown) => {
        throw new NetkeelError(
          'usage',
          `Cannot run git to open ${path}: ${messageOf(cause)}. Install Git, or use an HTTPS or SSH URL.`,
          { cause },
        );
      });

      const { stdin, stdout, stderr } = child;
      watchdog.onAbort(() => {
        child.kill();
        for (const stream of [stdin, stdout, stderr]) stream.destroy();
      });
      return streamSession(
        { stdin, stdout, stderr, ended: once(child, 'close') },
        watchdog,
        (complaint) => explainComplaint(path, complaint, 'This user needs access to that folder.'),
      );
    },
  };
}
