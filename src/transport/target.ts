/** Where and how to log in. These hold real secrets, so they never leave the process. */
export interface Credentials {
  readonly username: string;
  readonly password?: string | undefined;
  readonly privateKey?: string | undefined;
  readonly passphrase?: string | undefined;
}

/** What a host said to a password. */
export type Verdict = 'accepted' | 'refused' | 'unanswered';

/** Waits until a password may be sent, or throws. What it gives must be told the verdict, once. */
export type Admission = () => Promise<(verdict: Verdict) => void>;

export interface SshHost {
  readonly host: string;
  readonly port: number;
  readonly credentials: Credentials;
  /** `SHA256:…`. Any other key gets no credentials. Without one, the key offered is accepted. */
  readonly hostKey?: string | undefined;
  readonly admitPassword?: Admission | undefined;
}

export interface SshTarget extends SshHost {
  readonly via?: SshHost | undefined;
  readonly admitEnable?: Admission | undefined;
  readonly legacy: boolean;
  /** Milliseconds allowed for connecting and logging in, and for a silence in any later step. */
  readonly timeouts: { readonly connect: number; readonly reply: number };
}

/** What is known of an open connection. */
export interface Link {
  readonly hostKey: string;
  readonly viaHostKey?: string | undefined;
  /** The IP addresses of both ends as the device sees them: the jump host's, where there is one. */
  readonly clientAddress: string;
  readonly deviceAddress: string;
  /** What holds `deviceAddress` (as `address/length`), where the configuration may not show it. */
  readonly deviceInterface?: { readonly name: string; readonly address: string } | undefined;
  readonly isOpen: boolean;
}
