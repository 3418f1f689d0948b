import { findAll, type Line, print } from '../cli/configuration.ts';
import { type Commands, Refusal } from '../cli/dialect.ts';
import { probeCommands } from '../cli/probes.ts';
import type { Router } from '../cli/router.ts';
import { runScheduler, showSchedules, timestamp } from './scheduler.ts';
import { PROBES } from './probes.ts';
import { statusCommands } from './status.ts';

const MAX_CHECKPOINTS = 10;

export function commands(router: Router): Commands {
  const checkpoints = new Map<string, { text: string; user: string; at: Date }>();
  const nameIn = (args: string): string => args.split(' ')[0] ?? '';
  const checkpoint = (args: string): string => {
    const found = checkpoints.get(nameIn(args));
    if (!found) throw new Refusal(`ERROR: Checkpoint ${nameIn(args)} does not exist`);
    return found.text;
  };
  const schedulerRoot = (): Line => {
    const root = router.configuration.read();
    if (findAll(root, /^feature scheduler$/).length > 0) return root;
    throw new Refusal(router.dialect.errors.invalid);
  };
  const executions = runScheduler(router);

  return {
    ...statusCommands(router),
    ...probeCommands(router, PROBES),
    'configure, configure terminal': (args, shell) => {
      if (args !== '') throw new Refusal(router.dialect.errors.invalid);
      shell.configure();
      return 'Enter configuration commands, one per line. End with CNTL/Z.';
    },
    checkpoint: (args, { user }) => {
      if (checkpoints.has(nameIn(args))) throw new Refusal('ERROR: Checkpoint name already exists');
      if (checkpoints.size >= MAX_CHECKPOINTS) {
        throw new Refusal('ERROR: Maximum number of user checkpoints reached');
      }
      checkpoints.set(nameIn(args), { text: router.running(), user, at: new Date() });
      return 'Done';
    },
    'no checkpoint': (args) => {
      checkpoint(args);
      checkpoints.delete(nameIn(args));
      return 'Done';
    },
    'show checkpoint': checkpoint,
    'show checkpoint summary': () => {
      const entries = [...checkpoints].map(
        ([name, { user, at, text }], index) =>
          `${index + 1}) ${name}:\nCreated by ${user}\nCreated at ${timestamp(at)}\nSize is ${text.length} bytes\nDescription: None\n`,
      );
      return ['User Checkpoint Summary', '-'.repeat(80), ...entries].join('\n');
    },
    'rollback running-config checkpoint': (args, { user }) => {
      router.restore(checkpoint(args), user);
      return 'Collecting Running-Config\nGenerating Rollback Patch\nExecuting Rollback Patch\n\nRollback completed successfully.';
    },
    'show scheduler config|job': () => {
      const children = findAll(schedulerRoot(), /^(feature )?scheduler\b/);
      return print({ text: '', children }, router.dialect);
    },
    'show scheduler schedule': (args) => showSchedules(schedulerRoot(), args, executions),
    'copy running-config startup-config': () => {
      router.saved = router.running();
      return `[${'#'.repeat(40)}] 100%\nCopy complete, now saving to disk (please wait)...\nCopy complete.`;
    },
  };
}
