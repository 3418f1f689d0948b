import type { TerminalDialect, Question } from '../../../transport/terminal/terminal.ts';
import type { Readiness, Reading } from '../../platform.ts';
import type { Argument } from '../../text/arguments.ts';
import type { Cli } from './cli.ts';
import type { Check } from './health.ts';
import type { WitnessCommands } from './witness.ts';

/** What differs between the command lines in the style of IOS. */
export interface Vendor {
  readonly dialect: TerminalDialect;
  /** Questions that only ask whether a configuration line, or a save, was meant. */
  readonly confirmations: readonly Question[];
  /** Text that this command line would act on, and what to tell the user about it. */
  readonly hazards?: readonly { readonly pattern: RegExp; readonly cause: string }[];
  /** Lines that take away what the timer needs. */
  readonly breaksTimer?: RegExp;
  /** Whether lines take effect only at `RevertTimer.finish`. */
  readonly isAtomic: boolean;
  readonly save: { readonly command: string; readonly success: RegExp };
  /** Whether the login may see and change everything, where the prompt does not prove it. */
  isPrivileged?(cli: Cli): Promise<boolean>;
  read(cli: Cli): Promise<Reading>;
  /** Who made the last change, where the configuration does not tell. */
  readonly changeLog?: { readonly command: string; readonly user: RegExp };
  readiness(cli: Cli): Promise<Readiness>;
  readonly health: readonly Check[];
  readonly witness: WitnessCommands;
  /** Reads an interface's name, however short, as the configuration spells it. */
  readonly interfaceName: Argument | undefined;
  /** `name` is for whatever the timer leaves on the device. */
  revertTimer(cli: Cli, name: string): Promise<RevertTimer>;
  /** Removes what netkeel's earlier guards left, but never a timer that is running. */
  tidy?(cli: Cli): Promise<void>;
}

/** The device's own protection of one change. Each step starts outside configuration mode. */
export interface RevertTimer {
  /** The command that enters configuration mode. */
  readonly configure: string;
  /** Before the first line. */
  start(cli: Cli, timerSeconds: number | undefined): Promise<void>;
  /** After the last line, and still in configuration mode. */
  finish(cli: Cli, timerSeconds: number | undefined): Promise<void>;
  /** Whether this timer, and not someone else's, is running. */
  isRunning(cli: Cli): Promise<boolean>;
  confirm(cli: Cli): Promise<void>;
  revert(cli: Cli): Promise<void>;
}

/** Starts the name of each session, checkpoint and job that netkeel makes on a device. */
export const OWN = 'netkeel-';

/** One minute has proved too short to write, verify and confirm. */
export function wholeMinutes(wanted: number, most: number): number {
  return Math.min(Math.max(Math.ceil(wanted / 60), 2), most) * 60;
}
