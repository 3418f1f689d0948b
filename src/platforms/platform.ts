import type { Device, PlatformName, PlatformRules, YangModules } from '../intent/inventory.ts';
import type { FoundSecret, Hide, Reveal } from '../shared/placeholder.ts';
import type { Link, SshTarget } from '../transport/target.ts';
import type { Covers } from '../tree/diff.ts';
import type { Tree } from '../tree/node.ts';
import type { Delay } from './delay.ts';
import type { HarmlessStatements } from './harmless.ts';
import type { ServiceState } from './health.ts';
import type { Importer } from './importer.ts';
import type { Topology } from './topology.ts';
import type { Witness } from './witness.ts';

/** All that differs between platforms. The rest is done once, in `reconcile/`. */
export interface Platform extends PlatformRules {
  readonly name: PlatformName;
  readonly snapshotFile: 'running.cfg' | 'running.xml';
  /**
   * What it sends to syslog when its configuration changes; the group `user` says by whom. None may
   * match what a mere read makes a device log, or each check would bring on the next.
   */
  readonly changeMessages: readonly RegExp[] | 'of any vendor';
  /** What the device acts on only after a while. A change is not confirmed before it has. */
  readonly delays?: readonly Delay[];
  readonly harmless: HarmlessStatements;
  /** Whether its sessions can ping and look up routes, so that a plan can say what guards a change. */
  readonly isWitness?: true;
  /** The shortest timer that the device can run which is not shorter than this. */
  timerSeconds(wanted: number): number;
  /** `schema` is what `Session.learn` gave, for platforms whose devices describe themselves. */
  language(schema?: string, modules?: YangModules): Language;
  importer(schema: string | undefined, modules: YangModules): Importer;
  connect(target: SshTarget, options: { readonly enable?: string | undefined }): Promise<Session>;
}

/** How a platform's configuration is written and read. Pure. */
export interface Language {
  /** The topics and native text of a device, as one text that `parse` reads. */
  render(device: Device): string;
  /** Replaces each secret, in device or rendered text, by the word that `hide` gives. */
  conceal(text: string, hide: Hide): string;
  /** Whether a secret, as the device stores it, is this clear text; undefined if none can tell. */
  isSecret(stored: FoundSecret, clear: string): boolean | undefined;
  /** A value as it stands inside this language's text. */
  escape(value: string): string;
  /** Rendered text with each placeholder in quotes, where an escaped value needs them. */
  quotePlaceholders?(text: string): string;
  /**
   * Text to a tree in which equal meaning is equal nodes. Throws `invalid_config` with a line.
   * Intent is parsed beside the `live` tree, since some defaults depend on the device.
   */
  parse(text: string, live?: Tree): Tree;
  /** What to send so that a device holding `live` holds exactly `target`, and how to get back. */
  commandsFor(live: Tree, target: Tree): Edit;
  /** What `exclusive` means here: topic names, native prefixes, or everything. */
  covers(exclusive: readonly string[] | 'all'): Covers;
  topology(tree: Tree): Topology;
}

/** A line an element (of XML, on `netconf`), with placeholders where secrets go. */
export interface Edit {
  readonly commands: readonly string[];
  readonly undo: readonly string[];
}

export interface Reading {
  /** The whole configuration, secrets included, without volatile lines. */
  readonly text: string;
  readonly changedBy?: string | undefined;
}

export interface Readiness {
  /** Why the device cannot undo a change by itself, with the remedy. */
  readonly noTimer?: string | undefined;
  /** Who or what is in the way: a lock, uncommitted edits, a pending timer. */
  readonly locked?: string | undefined;
}

/**
 * One login. Calls come one at a time. Failures are `NetkeelError`s, and their messages may quote
 * the device: the caller redacts them.
 */
export interface Session {
  readonly link: Link;
  /** A cut-off or refused read throws `bad_reply`. */
  read(): Promise<Reading>;
  /**
   * The device's schema as far as the intent needs it (or all the data it holds, with `everything`),
   * never less than `known`. Returns `known` itself, asking the device nothing, if that will do.
   */
  learn?(need: {
    readonly device: Device;
    readonly modules: YangModules;
    readonly known: string | undefined;
    readonly everything: boolean;
  }): Promise<string | undefined>;
  /** Changes nothing, and never commits or checks a commit. */
  readiness(): Promise<Readiness>;
  /** What is up now, and what is not. It leaves out a kind that the account may not look at. */
  health(): Promise<ServiceState[]>;
  readonly witness?: Witness;
  /** Takes the device's lock, if it has one. Throws `locked`. `id` is unique, `[a-z0-9-]{1,20}`. */
  begin(id: string): Promise<Transaction>;
  /** Takes over the timer of a transaction whose login has ended, by its `timerName`. */
  takeOver?(timerName: string): Promise<RunningTimer>;
  /** Removes what a timer of netkeel's left behind when it fired. */
  tidy?(): Promise<void>;
  /** Saves to startup, where there is such a thing. */
  save(): Promise<void>;
  /** Calls back on each change that the device announces; false if it announces none. */
  watch?(onChange: (changedBy: string | undefined) => void): Promise<boolean>;
  /** Never throws. */
  close(): Promise<void>;
}

/** One change, on the session that began it. That session stays open until `release`. */
export interface Transaction {
  /**
   * Arms the timer, if given, then makes the edit live. Returns the device's warnings. Throws
   * `rejected`, naming the line; `deviceMayHaveChanged` says if any of it may have taken effect.
   */
  apply(
    edit: Edit,
    options: { timerSeconds: number | undefined; reveal: Reveal },
  ): Promise<string[]>;
  /** Stops this transaction's timer and no other. Throws if that timer is known to have fired. */
  confirm(): Promise<void>;
  /** Does now what the timer would do. Throws unless it is sure that no timer is left. */
  abort(): Promise<void>;
  /** Drops uncommitted edits of its own and the lock. A running timer runs on. Never throws. */
  release(): Promise<void>;
  /** Names its running timer, where another login can stop that. */
  timerName?(): string | undefined;
}

export type RunningTimer = Pick<Transaction, 'confirm' | 'abort' | 'release'>;
