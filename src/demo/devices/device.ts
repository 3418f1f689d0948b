import type { Fabric } from './fabric.ts';

export type SimulatedPlatform = 'netconf' | 'ios' | 'eos' | 'nxos' | 'junos';

export interface DeviceOptions {
  readonly platform: SimulatedPlatform;
  readonly name: string;
  readonly username: string;
  readonly password: string;
  /** A public key, as a line of `authorized_keys`, that logs in too. */
  readonly authorizedKey?: string;
  /** With one, a login to IOS or EOS starts unprivileged. */
  readonly enable?: string;
  /** The whole configuration, as the device prints it. The default is a small factory one. */
  readonly config?: string;
  /** The physical ports of a CLI device. Without this, a port exists once it is named. */
  readonly ports?: readonly string[];
  /** On 127.0.0.1. The default is a free one. */
  readonly port?: number;
  /** Added to each round trip of a session. */
  readonly delayMs?: number;
  /** Multiplies the device's timers: at 0.01 a minute lasts 600 ms. */
  readonly timeScale?: number;
  /** The true peers and their AS. Without it, every configured session comes up. */
  readonly bgpPeers?: Readonly<Record<string, number | string>>;
  /** The network that it is wired into. Without one, it reaches only itself. */
  readonly fabric?: Fabric;
  /** A private key. The default is one key for the whole process. */
  readonly privateHostKey?: string;
  /** Parts of capability names that a `netconf` device lacks, such as `:candidate`. */
  readonly without?: readonly string[];
}

export interface Outage {
  /** `write` is the next change of the running configuration; a pattern, the next that matches. */
  readonly on?: 'now' | 'write' | RegExp;
  /** `restored` ends it when the device's timer has put the configuration back. */
  readonly until?: 'restored' | 'regained';
  /** Leaves connections hanging instead of closing them. */
  readonly silent?: boolean;
}

export interface SimulatedDevice {
  readonly name: string;
  readonly port: number;
  /** The fingerprint, `SHA256:…`. */
  readonly hostKey: string;
  /** The configuration commands and edits received over SSH, oldest first. */
  readonly log: readonly string[];
  /** How many pings and route look-ups it has been asked for. */
  readonly asked: { readonly pings: number; readonly lookUps: number };
  /** Without the header lines that hold times. Junos gives `set` lines. */
  running(): string;
  startup(): string;
  /** A hand edit: CLI lines, Junos `set` lines, or the XML inside an edit's `<config>`. */
  edit(lines: string | readonly string[], user?: string): void;
  /** Refuses every line or edit that matches. With no pattern, stops refusing. */
  reject(pattern?: string | RegExp): void;
  /** The default is now, until the configuration is restored or contact is regained. */
  loseContact(outage?: Outage): void;
  regainContact(): void;
  timerPending(): boolean;
  /** Lets the pending timers run out at once. */
  expireTimer(): void;
  stop(): Promise<void>;
}

/** One SSH channel, as the device's software sees it. */
export interface Link {
  readonly user: string;
  write(text: string): void;
  close(): void;
}

export interface Conversation {
  receive(data: Buffer): void;
  closed(): void;
}

/** What differs between platforms. */
export interface Software {
  running(): string;
  startup(): string;
  edit(text: string, user: string): void;
  shell?(link: Link): Conversation;
  exec?(command: string, link: Link): void;
  netconf?(link: Link): Conversation;
}
