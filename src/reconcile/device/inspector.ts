import type { Language, Platform, Reading, Session } from '../../platforms/platform.ts';
import { platformNamed } from '../../platforms/registry.ts';
import { secretNetFor } from '../../platforms/secret-net/index.ts';
import { hasCode, messageOf, NetkeelError } from '../../shared/errors.ts';
import { withoutMaskNumbers } from '../../shared/placeholder.ts';
import type { Secrets } from '../../shared/secrets.ts';
import { oneLine, sentence } from '../../shared/wording.ts';
import { UNREACHABLE_REASONS } from '../report.ts';
import { compare, type CompareInput, subjectOf } from './compare.ts';
import { hasBareEnd } from './layout.ts';
import { type Draft, draft } from './plan.ts';
import { SecretMasker } from './masker.ts';
import type { Job, NotRead, Plan, DeviceRead } from './work.ts';

export type Inspection = Draft & { readonly check: DeviceRead };

/** One job's view of its device: turns what is read there into findings with no secret in them. */
export class DeviceInspector {
  readonly #job: Job;
  readonly #secrets: Secrets;
  readonly #platform: Platform;
  #schema: string | undefined;
  #subject: CompareInput | undefined;
  /** The language of a schema that was learned after the subject was made. */
  #latest: Language | undefined;
  /** The last reading that showed a write to have taken. */
  #proof: { text: string; drafted: Draft } | undefined;

  constructor(job: Job, secrets: Secrets) {
    this.#job = job;
    this.#secrets = secrets;
    this.#platform = platformNamed(job.device.platform);
    this.#schema = job.schema;
  }

  get subject(): CompareInput {
    if (this.#subject) return this.#subject;
    const first = this.#platform.language(this.#schema, this.#job.modules);
    // Trees of one job must stay comparable, so only the finding of secrets follows a newer schema.
    const language: Language = {
      ...first,
      conceal: (text, hide) => (this.#latest ?? first).conceal(text, hide),
    };
    const masker = new SecretMasker(language, this.#secrets, {
      net: secretNetFor(this.#job.device),
    });
    this.#subject = subjectOf(this.#job, language, masker);
    return this.#subject;
  }

  async inspect(
    session: Session,
    options: { reading?: Reading; justWritten?: boolean } = {},
  ): Promise<Inspection> {
    const reading = options.reading ?? (await session.read());
    // Any reading may hold data of a module that is new, and whose secrets are not known yet.
    await this.#learn(session);
    const { subject } = this;
    if (!this.#job.rollback) subject.masker.demand(subject.rendered);

    const { text } = reading;
    const { justWritten } = options;
    const drafted =
      justWritten && this.#proof?.text === text
        ? this.#proof.drafted
        : draft(
            subject,
            compare(subject, subject.masker.concealLive(text), justWritten),
            session.link,
          );
    if (justWritten && drafted.plan.changes.length === 0) this.#proof = { text, drafted };
    return {
      ...drafted,
      check: this.found(session, reading, { ...drafted.plan, schema: this.#schema }),
    };
  }

  async #learn(session: Session): Promise<void> {
    if (!session.learn) return;
    const { device, modules, rollback } = this.#job;
    const everything = rollback !== undefined && rollback.footprints === undefined;
    const known = this.#schema;
    this.#schema = await session.learn({ device, modules, known, everything });
    if (this.#subject && this.#schema !== known) {
      this.#latest = this.#platform.language(this.#schema, modules);
    }
  }

  found({ link }: Session, reading: Reading, plan: Plan & Pick<DeviceRead, 'schema'>): DeviceRead {
    const { hostKey, viaHostKey, clientAddress, deviceAddress, deviceInterface } = link;
    return {
      ...plan,
      status: 'reached',
      hostKey,
      viaHostKey,
      addresses: { clientAddress, deviceAddress, deviceInterface },
      changedBy: reading.changedBy && oneLine(reading.changedBy, 64),
    };
  }

  /** A finding with what stands in the way of its changes, if it has any. */
  async withReadiness(session: Session, check: DeviceRead): Promise<DeviceRead> {
    if (check.changes.length === 0) return check;
    const { noTimer, locked } = await session.readiness();
    const neighbors = hasBareEnd(check.planned) ? await session.witness?.neighbors() : undefined;
    return { ...check, neighbors, noTimer, locked: locked && this.safeMessage(locked) };
  }

  notRead(error: unknown): NotRead {
    const message = this.safeMessage(error);
    const code = error instanceof NetkeelError ? error.code : 'internal';
    const reason = UNREACHABLE_REASONS.find((known) => known === code);
    if (hasCode(error, 'bad_reply', 'rejected', 'locked')) {
      const hint = /platform/.test(message) ? '' : ' If it has never been read, check `platform`.';
      return { status: 'unreachable', reason: 'bad_reply', message: message + hint };
    }
    if (reason) return { status: 'unreachable', reason, message };
    if (code === 'usage') return { status: 'unknown', message };
    if (code === 'secret_missing') return { status: 'unknown', reason: code, message };
    return {
      status: 'unknown',
      reason: code === 'invalid_config' ? 'invalid_intent' : 'error',
      message,
    };
  }

  /** An error or a device's remark as a sentence that is safe to show. */
  safeMessage(trouble: unknown): string {
    const text = this.#secrets.redact(
      this.#subject?.masker.redact(messageOf(trouble)) ?? messageOf(trouble),
    );
    return sentence(oneLine(withoutMaskNumbers(text), 1000));
  }
}
