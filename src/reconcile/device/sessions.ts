import type { Device, Login } from '../../intent/inventory.ts';
import type { Session } from '../../platforms/platform.ts';
import { platformNamed } from '../../platforms/registry.ts';
import { digest } from '../../shared/digest.ts';
import { hasCode, NetkeelError } from '../../shared/errors.ts';
import { secretNamesIn } from '../../shared/placeholder.ts';
import type { Secrets } from '../../shared/secrets.ts';
import type { Admission, SshHost, SshTarget } from '../../transport/target.ts';
import { type Caps, ConnectionCaps, type Slot } from './connection-caps.ts';
import { LoginRate } from './login-rate.ts';
import { PasswordGate } from './password-gate.ts';
import { RefusedLogins } from './refused-logins.ts';
import type { Hint, Job } from './work.ts';

export interface SessionSettings extends Caps {
  readonly secrets: Secrets;
  readonly timeouts: SshTarget['timeouts'];
  /** New logins a second. Without it there is no limit. */
  readonly loginRate?: number | undefined;
}

/** Keeps one login open to each device, while the way to log in stays the same and there is room. */
export class Sessions {
  /** While this is set, each new login subscribes to the changes that its device announces. */
  onHint: ((hint: Hint) => void) | undefined;
  readonly #settings: SessionSettings;
  readonly #open = new Map<string, { session: Session; way: string }>();
  readonly #rate: LoginRate | undefined;
  readonly #caps: ConnectionCaps;
  readonly #refused: RefusedLogins;
  /** The devices whose logins wait for nothing, once for each change that needs them. */
  readonly #admitted: string[] = [];
  /** By account and password, so that a corrected secret is tried at once. */
  readonly #gates = new Map<string, PasswordGate>();
  #closed = false;

  constructor(settings: SessionSettings) {
    this.#settings = settings;
    this.#rate = settings.loginRate === undefined ? undefined : new LoginRate(settings.loginRate);
    this.#caps = new ConnectionCaps(settings);
    this.#refused = new RefusedLogins(settings.secrets, (device) =>
      this.onHint?.({ device, hasNewSecret: true }),
    );
  }

  /**
   * Waits for room under the caps for all the logins of a change: name a device once for each that
   * is open at the same time. Never nest it, and never call it while a timer runs.
   */
  withRoom<Result>(devices: readonly Device[], change: () => Promise<Result>): Promise<Result> {
    return this.#caps.reserve(devices, change);
  }

  /** A change waits for its login before it begins, and never while the device's timer runs. */
  async changing<Result>(name: string, change: () => Promise<Result>): Promise<Result> {
    await this.#rate?.turn('change');
    return this.urgently(name, change);
  }

  /** For what happens while a timer runs: its logins wait for nothing. */
  urgently<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    this.#admitted.push(name);
    return this.#caps
      .using(name, work)
      .finally(() => this.#admitted.splice(this.#admitted.indexOf(name), 1));
  }

  /** Runs something that only reads. A kept login may have died unseen, so it gets a second try. */
  reading<Result>(job: Job, read: (session: Session) => Promise<Result>): Promise<Result> {
    return this.#caps.using(job.device.name, async () => {
      const kept = this.#open.get(job.device.name)?.session;
      const session = await this.kept(job);
      try {
        return await read(session);
      } catch (error) {
        if (!hasCode(error, 'timeout', 'refused', 'bad_reply')) throw error;
        await this.drop(job.device.name);
        if (session !== kept || this.#closed) throw error;
        return this.reading(job, read);
      }
    });
  }

  async kept(job: Job): Promise<Session> {
    const { name, platform } = job.device;
    const { target, enable } = this.#wayIn(job);
    const via = target.via && { ...target.via, hostKey: undefined };
    const way = digest(JSON.stringify([platform, { ...target, via, hostKey: undefined }, enable]));
    const open = this.#open.get(name);
    if (open?.way === way && isUsable(open.session, target)) return open.session;

    await this.drop(name);
    const { session, slot } = await this.#connect(job);
    this.#open.set(name, { session, way });
    slot.evict = () => this.drop(name);
    if (this.#closed) await this.drop(name);
    const { onHint } = this;
    // Announcements only hasten a check, so a device that will not make them is no trouble.
    if (onHint) {
      await session.watch?.((changedBy) => onHint({ device: name, changedBy })).catch(() => false);
    }
    return session;
  }

  /** A new login, which the caller closes. */
  async fresh(job: Job): Promise<Session> {
    return (await this.#connect(job)).session;
  }

  async drop(name: string): Promise<void> {
    const open = this.#open.get(name);
    this.#open.delete(name);
    await open?.session.close();
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#rate?.close();
    this.#caps.close();
    this.#refused.close();
    await Promise.all(this.names().map((name) => this.drop(name)));
  }

  names(): string[] {
    return [...this.#open.keys()];
  }

  async #connect(job: Job): Promise<{ session: Session; slot: Slot }> {
    const { device } = job;
    const noteRefusal = this.onHint && this.#refused.attempt(device);
    const { target, enable } = this.#wayIn(job);
    const isAdmitted = this.#admitted.includes(device.name);
    const slot = await this.#caps.take(device, isAdmitted);
    try {
      if (!this.#closed && !isAdmitted) await this.#rate?.turn('check');
      if (this.#closed) throw new NetkeelError('usage', 'netkeel is stopping.');
      const session = await platformNamed(device.platform).connect(target, { enable });
      const close = session.close.bind(session);
      session.close = () => close().finally(slot.release);
      return { session, slot };
    } catch (error) {
      slot.release();
      if (hasCode(error, 'auth')) noteRefusal?.();
      throw error;
    }
  }

  #wayIn({ device, hostKey, viaHostKey }: Job): { target: SshTarget; enable: string | undefined } {
    const { host, port, login, via } = device;
    if (host === undefined || login === undefined) {
      throw new NetkeelError(
        'usage',
        "It has no `host` and `login`. Add them to the device's file.",
      );
    }
    const enable = this.#secret(login.enable);
    const target: SshTarget = {
      host,
      port,
      ...this.#logIn(device.name, login, `the password of ${login.username}`),
      admitEnable: this.#admission(
        device.name,
        `the enable password of ${login.username}`,
        enable ?? '',
      ),
      hostKey: device.host_key ?? hostKey,
      via: via && {
        host: via.host,
        port: via.port,
        ...this.#logIn(device.name, via.login, `the jump host's password of ${via.login.username}`),
        hostKey: via.host_key ?? viaHostKey,
      },
      legacy: device.legacy_ssh,
      timeouts: this.#settings.timeouts,
    };
    return { target, enable };
  }

  #logIn(
    device: string,
    login: Login,
    subject: string,
  ): Pick<SshHost, 'credentials' | 'admitPassword'> {
    const password = this.#secret(login.password);
    return {
      credentials: {
        username: login.username,
        password,
        privateKey: this.#secret(login.key),
        passphrase: this.#secret(login.passphrase),
      },
      admitPassword: this.#admission(device, subject, password ?? ''),
    };
  }

  #admission(device: string, subject: string, password: string): Admission {
    return () => {
      const id = digest(subject, password);
      const gate = this.#gates.get(id) ?? new PasswordGate(subject);
      this.#gates.set(id, gate);
      return gate.enter(device, this.#admitted.includes(device));
    };
  }

  #secret(placeholder: string | undefined): string | undefined {
    const [name] = secretNamesIn(placeholder ?? '');
    return name && this.#settings.secrets.get(name);
  }
}

function isUsable({ link }: Session, target: SshTarget): boolean {
  const trusted = (target.hostKey ?? link.hostKey) === link.hostKey;
  return link.isOpen && trusted && (target.via?.hostKey ?? link.viaHostKey) === link.viaHostKey;
}
