import { InvalidArgumentError, Option } from 'commander';
import { parseDuration } from '../shared/duration.ts';

/** The flags that commands share, in groups. Each group has the type of its parsed values. */

export interface GitOptions {
  readonly repo?: string;
  readonly stateRepo?: string;
  readonly stateBranch: string;
  readonly dataDir?: string;
  readonly gitCa?: string;
  readonly gitKnownHosts?: string;
}

export function gitOptions(): Option[] {
  return grouped('Git:', [
    new Option('--repo <URL>', 'the repository: an HTTPS or SSH URL, or a local path'),
    new Option('--state-repo <URL>', 'another repository for the state branch and the tags'),
    new Option('--state-branch <NAME>', 'the branch that netkeel writes').default('netkeel/state'),
    new Option('--data-dir <DIR>', "the cache; by default netkeel/ in the user's cache folder"),
    new Option('--git-ca <FILE>', 'certificate authorities to trust for HTTPS'),
    new Option('--git-known-hosts <FILE>', 'host keys to trust for SSH'),
  ]);
}

export interface SourceOptions {
  readonly branch?: string;
  readonly path?: string;
  readonly dir?: string;
  readonly allowedSigners?: string;
}

export function sourceOptions(): Option[] {
  return grouped('Intent:', [
    new Option('--branch <NAME>', "the branch to read; by default the remote's HEAD"),
    new Option('--path <DIR>', 'the folder of netkeel.yaml; by default the root, else inventory/'),
    new Option('--dir <DIR>', 'read a working folder; without --repo, the current one'),
    new Option('--allowed-signers <FILE>', 'accept only commits signed by these keys'),
  ]);
}

export interface DeviceOptions {
  readonly secrets?: string;
  readonly concurrency: number;
  readonly maxConnections: number;
  readonly maxJumpConnections: number;
  readonly loginRate: number;
  /** Both in milliseconds. */
  readonly connectTimeout: number;
  readonly replyTimeout: number;
}

export function secretsOption(): Option {
  return new Option('--secrets <DIR>', 'a folder with a file for each secret');
}

export function deviceOptions(): Option[] {
  return grouped('Devices:', [
    secretsOption(),
    new Option('--concurrency <N>', 'devices to work on at once; a slow read stops counting')
      .argParser(count)
      .default(32),
    new Option('--max-connections <N>', 'the most connections to devices that this process holds')
      .argParser(connections)
      .default(10_000),
    new Option('--max-jump-connections <N>', 'the most of those through any one jump host')
      .argParser(connections)
      .default(1000),
    new Option('--login-rate <N>', 'new logins a second, after a burst of N or 20 if that is more')
      .argParser(count)
      .default(50),
    new Option('--connect-timeout <TIME>', 'the longest wait for a login')
      .argParser(duration)
      .default(15_000, '15s'),
    new Option('--reply-timeout <TIME>', "the longest wait for a device's reply")
      .argParser(duration)
      .default(60_000, '60s'),
  ]);
}

export interface ProbeOptions {
  readonly prometheus?: string;
}

export function probeOptions(): Option[] {
  return [new Option('--prometheus <URL>', 'the server that `prometheus` probes ask')];
}

export interface OutputOptions {
  readonly format: 'text' | 'json' | 'markdown';
}

export function outputOptions(...more: 'markdown'[]): Option[] {
  return grouped('Output:', [
    new Option('--format <FORMAT>', 'the form of the result')
      .choices(['text', 'json', ...more])
      .default('text'),
  ]);
}

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

export interface LogOptions {
  readonly logLevel: (typeof LOG_LEVELS)[number];
  readonly logFormat: 'text' | 'json';
}

export function logOptions(format: LogOptions['logFormat'] = 'text'): Option[] {
  return grouped('Output:', [
    new Option('--log-level <LEVEL>', 'the least that is logged to standard error')
      .choices(LOG_LEVELS)
      .default('info'),
    new Option('--log-format <FORMAT>', 'the form of the log')
      .choices(['text', 'json'])
      .default(format),
  ]);
}

/** All that `connect` needs to open a reconciler. */
export type ReconcilerOptions = GitOptions &
  SourceOptions &
  DeviceOptions &
  ProbeOptions &
  LogOptions;

export function reconcilerOptions(logFormat?: LogOptions['logFormat']): Option[] {
  return [...gitOptions(), ...sourceOptions(), ...deviceOptions(), ...logOptions(logFormat)];
}

export function count(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text.trim())) return Number(text);
  throw new InvalidArgumentError('Give a whole number, 1 or more.');
}

function connections(text: string): number {
  if (!/^[01]$/.test(text.trim())) return count(text);
  throw new InvalidArgumentError('Give 2 or more: a change is proved through a second login.');
}

function duration(text: string): number {
  const time = parseDuration(text);
  if (time) return time;
  throw new InvalidArgumentError('Give a time with its unit, such as 30s or 2m.');
}

function grouped(heading: string, options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(heading));
}

export type OrderOptions = OutputOptions & LogOptions & GitOptions & SourceOptions;

/** For commands that write a person's decision to the state branch, and reach no device. */
export function orderOptions(): Option[] {
  return [...outputOptions(), ...logOptions(), ...gitOptions(), ...sourceOptions()];
}
