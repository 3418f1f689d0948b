import type { Timer } from '../chassis.ts';
import { find, findAll, parse, print, valueOf } from '../cli/configuration.ts';
import { type Commands, Refusal } from '../cli/dialect.ts';
import { probeCommands } from '../cli/probes.ts';
import type { Router } from '../cli/router.ts';
import { PROBES } from './probes.ts';
import { statusCommands } from './status.ts';

const CONFIGURING = 'Enter configuration commands, one per line.  End with CNTL/Z.';
const NOT_PENDING = '%No Rollback Confirmed Change pending';

interface Revert {
  readonly before: string;
  readonly user: string;
  readonly minutes: number;
  readonly at: Date;
  readonly timer: Timer;
}

export function timestamp(date: Date): string {
  const [weekday = '', day, month, year, time] = date.toUTCString().split(' ');
  return `${time} UTC ${weekday.slice(0, 3)} ${month} ${Number(day)} ${year}`;
}

export function commands(router: Router): Commands {
  let pending: Revert | undefined;
  let archives = 0;
  const archivePath = (): string | undefined =>
    valueOf(find(router.configuration.read(), 'archive'), 'path');

  const take = (): Revert => {
    const revert = pending;
    if (!revert) throw new Refusal(NOT_PENDING);
    revert.timer.cancel();
    pending = undefined;
    return revert;
  };
  const rollBack = (): void => {
    const { before, user } = take();
    router.restore(withSurvivingVlans(before, router), user);
  };
  const minutesIn = (args: string): number => {
    const minutes = Number(args.replace('idle ', ''));
    if (minutes >= 1 && minutes <= 120) return minutes;
    throw new Refusal(router.dialect.errors.invalid);
  };
  const arm = (minutes: number, { before, user }: Pick<Revert, 'before' | 'user'>): void => {
    const timer = router.chassis.after(minutes * 60, rollBack);
    pending = { before, user, minutes, at: new Date(), timer };
  };
  const save = (): string => {
    router.saved = router.running();
    return 'Building configuration...\n[OK]';
  };

  return {
    ...statusCommands(router),
    ...probeCommands(router, PROBES),
    'configure terminal': (args, shell) => {
      if (args !== '' && args !== 'lock') throw new Refusal(router.dialect.errors.invalid);
      shell.configure();
      return CONFIGURING;
    },
    'configure terminal revert timer': (args, shell) => {
      const minutes = minutesIn(args);
      const path = archivePath();
      if (!path) {
        throw new Refusal('%Turn config archive on before using Rollback Confirmed Change');
      }
      if (pending) throw new Refusal('%Rollback Confirmed Change is already activated on a config');
      arm(minutes, { before: router.running(), user: shell.user });
      shell.configure();
      const file = `${path}-${archives++}`;
      const warning = `%ARCHIVE_DIFF-5-ROLLBK_CNFMD_CHG_WARNING_ABSTIMER: System will rollback to config ${file} in one minute.\n`;
      const backup = `Rollback Confirmed Change: Backing up current running config to ${file}`;
      return `${backup}\n\n${minutes === 1 ? warning : ''}${CONFIGURING}`;
    },
    'configure confirm': () => {
      take();
    },
    'configure revert now': () => {
      rollBack();
      return `Rollback Confirmed Change: Rolling to:${archivePath()}-${archives - 1}\n\nTotal number of passes: 1\nRollback Done\n`;
    },
    'configure revert timer': (args) => arm(minutesIn(args), take()),
    'show archive': () => {
      const path = archivePath();
      if (!path) return ' Archive feature not enabled';
      return `The maximum archive configurations allowed is 10.\nThe next archive file will be named ${path}-<timestamp>-${archives}\n Archive #  Name`;
    },
    'show archive config rollback timer': () => {
      if (!pending) return NOT_PENDING;
      const { at, minutes, user } = pending;
      return `Time configured(or reconfigured): ${timestamp(at)}\nTimer type: absolute timer\nTimer value: ${minutes} min\nUser: ${user}`;
    },
    'write, write memory': save,
    'copy running-config startup-config': (_, shell) => {
      if (find(router.configuration.read(), 'file prompt quiet')) return save();
      shell.question = { prompt: 'Destination filename [startup-config]? ', answer: save };
      return '';
    },
  };
}

/** Unless VTP is transparent, VLANs live in vlan.dat, which a rollback does not touch. */
function withSurvivingVlans(before: string, router: Router): string {
  const root = parse(before);
  if (findAll(root, /^vtp mode (transparent|off)/).length > 0) return before;
  const added = findAll(router.configuration.read(), /^vlan \d/).filter(
    ({ text }) => !find(root, text),
  );
  root.children.push(...added);
  return print(root, router.dialect);
}
