import type { DeviceOptions } from '../device.ts';
import type { Layout, Line } from './configuration.ts';
import { type Phrases, phrases } from './keywords.ts';
import type { Router } from './router.ts';
import type { Shell } from './shell.ts';

/** A command that the device does not take. The message is the device's reply. */
export class Refusal extends Error {}

export interface Mode {
  /** Matches the line that enters it. */
  readonly opens: RegExp;
  /** What follows `config-` in the prompt, or the whole of it in brackets. `$1` stands for a group of `opens`. */
  readonly prompt: string;
  readonly keywords: Phrases;
  readonly modes: readonly Mode[];
}

export function mode(opens: RegExp, prompt: string, keywords: string, ...modes: Mode[]): Mode {
  return { opens, prompt, keywords: phrases(keywords), modes };
}

/** One configuration command, spelled as the device prints it. */
export interface Edit {
  readonly root: Line;
  parent: Line;
  /** Without `no` or `default`. */
  text: string;
  readonly verb: 'set' | 'no' | 'default';
  readonly dialect: Dialect;
  readonly options: DeviceOptions;
  /** Messages that are no errors. */
  readonly notices: string[];
}

/**
 * A place is the lines from the top of the configuration down to a command, one to a row, as in
 * `interface Ethernet1\nshutdown`. A rule answers `done` if the command needs no storing.
 */
export type Rule = readonly [place: RegExp, apply: (edit: Edit) => 'done' | void];

export type Rewrite = (text: string, parent: Line, root: Line) => string;

/** By the command's phrases. A command gets the words after its phrase. */
export type Commands = Readonly<Record<string, (args: string, shell: Shell) => string | void>>;

export interface Dialect extends Layout {
  readonly errors: Readonly<Record<'invalid' | 'incomplete' | 'ambiguous', string>>;
  readonly promptSuffix: string;
  /** How much of the host name shows while configuring. */
  readonly promptWidth: number;
  readonly hasEnable: boolean;
  readonly top: Mode;
  /** The first words of sections, in the order printed. Other lines go before them. */
  readonly order: readonly string[];
  readonly rewrites: readonly Rewrite[];
  readonly rules: readonly Rule[];
  /** What else changes once a command has taken effect. */
  afterEdit?(edit: Edit): void;
  /** Places that are never printed. */
  readonly hidden: RegExp;
  /** Places that are printed only in their `no` form. */
  readonly onByDefault: RegExp;
  /** Places that are printed in both forms. */
  readonly alwaysShown?: RegExp;
  /** Places that set a timer up: they are no write that could lose contact. */
  readonly timerLines?: RegExp;
  /** Sections whose lines are stored unread. */
  readonly scripts?: RegExp;
  /** Other commands that work in configuration mode without `do`. */
  readonly execAnywhere?: RegExp;
  /** The question that a configuration command asks first, if any. */
  confirmation?(text: string): string | undefined;
  bannerPrompt(delimiter: string | undefined): string;
  /** Interfaces that are down until told `no shutdown`. */
  startsDown?(port: Line): boolean;
  factory(options: DeviceOptions): string;
  /** The reply to `show running-config`. */
  show(text: string, router: Router): string;
  /** Called once for each device, so that the commands can share state. */
  commands(router: Router): Commands;
}
