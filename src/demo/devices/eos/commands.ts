import { createHash } from 'node:crypto';
import type { Timer } from '../chassis.ts';
import { Configuration } from '../cli/configuration.ts';
import { type Commands, Refusal } from '../cli/dialect.ts';
import { json, table } from '../cli/health.ts';
import { probeCommands } from '../cli/probes.ts';
import type { Router } from '../cli/router.ts';
import type { Shell } from '../cli/shell.ts';
import { PROBES } from './probes.ts';
import { statusCommands } from './status.ts';

const MAX_OPEN_SESSIONS = 5;

interface Timed {
  readonly name: string;
  readonly user: string;
  readonly before: string;
  readonly expires: number;
  readonly timer: Timer;
}

/** A session starts from a snapshot, so its commit overwrites whatever was changed since. */
class Sessions {
  readonly #router: Router;
  readonly #open = new Map<string, Configuration>();
  #completed: { name: string; state: string; commitUser: string } | undefined;
  #timed: Timed | undefined;

  constructor(router: Router) {
    this.#router = router;
  }

  enter(name: string, shell: Shell): void {
    if (name === this.#completed?.name) {
      throw new Refusal(`% Cannot enter session ${name} (session already completed)`);
    }
    if (!this.#open.has(name) && this.#open.size >= MAX_OPEN_SESSIONS) {
      throw new Refusal('% Maximum number of pending sessions has been reached.');
    }
    const router = this.#router;
    const draft = this.#open.get(name) ?? new Configuration(router.running(), router.dialect);
    this.#open.set(name, draft);
    shell.configure(draft, name);
  }

  commit(name: string, args: string, shell: Shell): void {
    const router = this.#router;
    const timed = this.#timed;
    const [, hours, minutes, seconds] = /^timer (\d+):([0-5]?\d):([0-5]?\d)$/.exec(args) ?? [];
    const delay = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    if (args !== '' && !(delay > 0)) throw new Refusal(router.dialect.errors.invalid);
    if (timed && timed.name !== name) {
      throw new Refusal(`% Cannot commit: session ${timed.name} is pending commit timer`);
    }
    const draft = this.#open.get(name);
    if (!draft && !timed) throw new Refusal(`% Cannot commit session ${name}: it is not pending`);

    const { user } = shell;
    const before = timed?.before ?? router.running();
    timed?.timer.cancel();
    this.#timed = undefined;
    if (delay > 0) {
      const timer = router.chassis.after(delay, () => this.abort(name, user));
      this.#timed = { name, user, before, timer, expires: Date.now() / 1000 + delay };
    }
    this.#complete(name, 'committed', user);
    if (shell.session === name) shell.leaveConfiguration();
    if (!draft) return;
    router.configuration.text = draft.text;
    router.changedBy(user);
    router.chassis.wrote(() => draft.text);
  }

  abort(name: string, user: string): void {
    const timed = this.#timed;
    if (timed?.name === name) {
      timed.timer.cancel();
      this.#timed = undefined;
      this.#router.restore(timed.before, user);
    } else if (!this.#open.has(name)) {
      throw new Refusal(`% Cannot abort session ${name}: it is not pending`);
    }
    this.#complete(name, 'aborted', user);
  }

  forget(name: string): void {
    this.#open.delete(name);
    if (this.#completed?.name === name && !this.#timed) this.#completed = undefined;
  }

  /** As from 4.32: a timed session reads `committed`, and only the heading tells of the timer. */
  show(asJson: boolean): string {
    const timed = this.#timed;
    const sessions = [
      ...(this.#completed ? [this.#completed] : []),
      ...Array.from(this.#open.keys(), (name) => ({ name, state: 'pending', commitUser: '' })),
    ];
    if (asJson) {
      return json({
        sessions: Object.fromEntries(sessions.map(({ name, ...session }) => [name, session])),
        maxSavedSessions: 1,
        maxOpenSessions: MAX_OPEN_SESSIONS,
        mergeOnCommit: false,
        commitTimerSessionName: timed?.name,
        commitTimerExpireTime: timed?.expires,
      });
    }
    const rows = sessions.map(({ name, state, commitUser }) => [' ', name, state, commitUser]);
    return [
      'Maximum number of completed sessions: 1',
      `Maximum number of pending sessions: ${MAX_OPEN_SESSIONS}`,
      'Merge on commit is disabled\n',
      ...(timed ? [`Session with pending commit timer: ${timed.name}\n`] : []),
      table([1, 24, 10], [[' ', 'Name', 'State', 'User'], ['-', '----', '-----', '----'], ...rows]),
    ].join('\n');
  }

  #complete(name: string, state: string, commitUser: string): void {
    this.#open.delete(name);
    this.#completed = { name, state, commitUser };
  }
}

export function commands(router: Router): Commands {
  const sessions = new Sessions(router);
  const current = ({ session, editor }: Shell): { name: string; draft: Configuration } => {
    if (session && editor) return { name: session, draft: editor.configuration };
    throw new Refusal(router.dialect.errors.invalid);
  };
  return {
    ...statusCommands(router),
    ...probeCommands(router, PROBES),
    'terminal length': (rows, shell) => {
      shell.pageLength = Number(rows);
      return rows === '0' ? 'Pagination disabled.' : `Length set to ${rows} lines.`;
    },
    'terminal width': (columns) => `Width set to ${columns} columns.`,
    'configure session': (args, shell) => {
      const [name = '', action, ...rest] = args.split(' ');
      if (action === 'commit') sessions.commit(name, rest.join(' '), shell);
      else if (action === 'abort') sessions.abort(name, shell.user);
      else if (action && action !== 'description') throw new Refusal(router.dialect.errors.invalid);
      else sessions.enter(name || `sess-${Date.now()}`, shell);
    },
    'no configure session': (name) => sessions.forget(name),
    commit: (args, shell) => sessions.commit(current(shell).name, args, shell),
    abort: (_, shell) => {
      sessions.abort(current(shell).name, shell.user);
      shell.leaveConfiguration();
    },
    'rollback clean-config': (_, shell) => {
      current(shell).draft.text = '';
    },
    'show session-config': (_, shell) => router.dialect.show(current(shell).draft.text, router),
    'show session-config diffs': (_, shell) => diff(router.running(), current(shell).draft.text),
    'show configuration sessions': (_, shell) => sessions.show(shell.wantsJson),
    'show running-config diffs': () => diff(router.saved, router.running()),
    'show running-config digest': () => createHash('sha1').update(router.running()).digest('hex'),
    'write, write memory, copy running-config startup-config': () => {
      router.saved = router.running();
      return 'Copy completed successfully.';
    },
  };
}

function diff(before: string, after: string): string {
  const only = (text: string, other: string, sign: string): string[] => {
    const others = new Set(other.split('\n'));
    return text.split('\n').flatMap((row) => (others.has(row) ? [] : sign + row));
  };
  return [...only(before, after, '-'), ...only(after, before, '+')].join('\n');
}
