import { NetkeelError } from '../../../shared/errors.ts';
import type { Chassis, Timer } from '../chassis.ts';
import type { Conversation, Link, Software } from '../device.ts';
import { type Agent, OK, openSession, RpcError, type Session } from '../netconf/session.ts';
import { child, type Element, escape, fields, tag, textOf } from '../netconf/xml.ts';
import type { Network } from '../network.ts';
import { asSet, asText, asXml, compare } from './formats.ts';
import { ping, routes } from './probes.ts';
import { networkOf } from './routing.ts';
import { load } from './statements.ts';
import { operationalReply, undefinedPolicy } from './status.ts';

const KEPT_COMMITS = 50;

interface Commit {
  /** As `set` lines. */
  readonly text: string;
  readonly user: string;
  readonly client: 'netconf' | 'cli' | 'other';
  readonly at: Date;
  readonly log?: string | undefined;
  readonly confirmMinutes?: number | undefined;
}

const seconds = (date: Date): number => Math.floor(date.getTime() / 1000);
const localTime = (date: Date): string =>
  `${date.toISOString().slice(0, 19).replace('T', ' ')} UTC`;

/** Junos over NETCONF: one shared candidate, and a history of commits. */
export class JunosDevice implements Software, Agent {
  readonly capabilities = [
    'urn:ietf:params:netconf:base:1.0',
    'urn:ietf:params:netconf:capability:candidate:1.0',
    'urn:ietf:params:netconf:capability:confirmed-commit:1.0',
    'urn:ietf:params:netconf:capability:validate:1.0',
    'http://xml.juniper.net/netconf/junos/1.0',
  ];
  readonly declarations = ' xmlns:junos="http://xml.juniper.net/junos/22.4R3/junos"';
  readonly #chassis: Chassis;
  /** Newest first. */
  #history: Commit[] = [];
  /** Only while it holds edits. */
  #candidate: string | undefined;
  #holder: Session | undefined;
  #timer: Timer | undefined;
  #sessions = 0;

  constructor(chassis: Chassis) {
    const { name, username, config } = chassis.options;
    const factory = `set version 22.4R3
      set system host-name ${name}
      set system login user ${username} class super-user
      set system services ssh
      set system services netconf ssh`;
    this.#chassis = chassis;
    this.#record({ text: this.#typed('', config ?? factory), user: 'root', client: 'other' });
    chassis.fabric.join(this);
  }

  network(): Network {
    return networkOf(load(this.running()).root, this.#chassis);
  }

  running(): string {
    return this.#commitAt(0).text;
  }

  startup(): string {
    return this.running();
  }

  /** Like any commit, this confirms one that is pending. */
  edit(lines: string, user: string): void {
    this.#record({ text: this.#typed(this.running(), lines), user, client: 'cli' });
  }

  netconf(link: Link): Conversation {
    return openSession(link, ++this.#sessions, this);
  }

  ended(session: Session): void {
    if (this.#holder !== session) return;
    this.#holder = undefined;
    this.#candidate = undefined;
  }

  answer(rpc: Element, session: Session): string {
    switch (rpc.name) {
      case 'get-configuration':
        return this.#show(rpc.attributes);
      case 'get-config': {
        const database = child(child(rpc, 'source'), 'running') ? 'committed' : 'candidate';
        return tag('data', this.#show({ database }));
      }
      case 'lock':
      case 'lock-configuration':
        return this.#lock(session);
      case 'unlock':
      case 'unlock-configuration':
        if (this.#holder !== session) {
          throw new RpcError('operation-failed', 'Configuration database is not locked');
        }
        this.ended(session);
        return OK;
      case 'discard-changes':
        this.#checkLock(session);
        this.#candidate = undefined;
        return OK;
      case 'load-configuration':
        return tag('load-configuration-results', this.#load(rpc, session));
      case 'commit':
      case 'validate':
        this.#commit(rpc, session);
        return OK;
      case 'commit-configuration':
        return tag('commit-results', this.#commitResults(rpc, session));
      case 'get-commit-information':
        return tag(
          'commit-information',
          this.#history.map((it, index) => this.#describe(it, index)).join('\n'),
        );
      case 'ping':
        return ping(rpc, this, this.#chassis);
      case 'get-route-information':
        return routes(rpc, this, this.#chassis);
      default: {
        const { root } = load(this.running());
        return operationalReply(rpc.name, root, networkOf(root, this.#chassis));
      }
    }
  }

  #typed(base: string, text: string): string {
    const { root, errors } = load(base, text);
    const [error] = errors;
    if (!error) return asSet(root);
    const message = `${this.#chassis.options.name}: ${error.message}: ${error.info['bad-element']}`;
    throw new NetkeelError('rejected', message);
  }

  #commitAt(index: number): Commit {
    const commit = this.#history[index];
    if (!commit) throw new RpcError('operation-failed', `rollback ${index} does not exist`);
    return commit;
  }

  #show({ database, format, ...rest }: Element['attributes']): string {
    const { text: committed, user, at } = this.#commitAt(0);
    const text = database === 'committed' ? committed : (this.#candidate ?? committed);
    if (rest['compare']) {
      const old = this.#commitAt(Number(rest['rollback'] ?? 0)).text;
      const output = `\n${compare(load(old).root, load(text).root)}`;
      return tag('configuration-information', fields({ 'configuration-output': output }));
    }
    if (format === 'set') return tag('configuration-set', `\n${escape(text)}`);
    if (format === 'text') {
      const header = `## Last commit: ${localTime(at)} by ${user}`;
      return fields({ 'configuration-text': `\n${header}\n${asText(load(text).root)}` });
    }
    const stamp = `junos:commit-seconds="${seconds(at)}" junos:commit-localtime="${localTime(at)}" junos:commit-user="${escape(user)}"`;
    return tag('configuration', asXml(load(text).root), stamp);
  }

  #checkLock(session: Session | undefined): void {
    const holder = this.#holder;
    if (!holder || holder === session) return;
    const message = `configuration database locked by:\n  ${holder.user} terminal (pid ${holder.id})`;
    throw new RpcError('lock-denied', message, { 'session-id': holder.id });
  }

  #lock(session: Session): string {
    this.#checkLock(undefined);
    if (this.#candidate !== undefined) {
      throw new RpcError('lock-denied', 'configuration database modified');
    }
    this.#holder = session;
    return OK;
  }

  #stage(text: string): void {
    this.#candidate = text === this.running() ? undefined : text;
  }

  #load(rpc: Element, session: Session): string {
    const { rollback, action } = rpc.attributes;
    this.#checkLock(session);
    if (rollback !== undefined) {
      this.#stage(this.#commitAt(Number(rollback)).text);
      return OK;
    }
    const text = textOf(rpc, 'configuration-set') ?? textOf(rpc, 'configuration-text');
    if (text === undefined) {
      throw new RpcError('operation-not-supported', 'only text can be loaded');
    }
    const chassis = this.#chassis;
    for (const line of text.split('\n')) chassis.log.push(line.trim());
    const whole = action === 'override' || action === 'update';
    const base = whole ? '' : (this.#candidate ?? this.running());
    const { root, errors, warnings } = load(base, text, (line) => chassis.rejects(line));
    this.#stage(asSet(root));
    return [
      ...warnings.map((warning) => warning.toXml('warning')),
      ...errors.map((error) => error.toXml()),
      errors.length > 0 ? fields({ 'load-error-count': errors.length }) : OK,
    ].join('\n');
  }

  #commitResults(rpc: Element, session: Session): string {
    try {
      this.#commit(rpc, session);
    } catch (error) {
      if (error instanceof RpcError) return error.toXml();
      throw error;
    }
    const success = child(rpc, 'check') ? '<commit-check-success/>' : '<commit-success/>';
    return tag('routing-engine', fields({ name: 're0' }) + success);
  }

  #commit(rpc: Element, session: Session): void {
    const before = this.running();
    const text = this.#candidate ?? before;
    this.#checkLock(session);
    const policy = undefinedPolicy(load(text).root);
    if (policy) {
      throw new RpcError(
        'operation-failed',
        `Policy error: Policy ${policy} referenced but not defined`,
      );
    }
    // A mere check confirms too.
    if (rpc.name === 'validate' || child(rpc, 'check')) return this.#confirm();

    const unit = rpc.name === 'commit' ? 60 : 1;
    const minutes = Math.ceil(Number(textOf(rpc, 'confirm-timeout') ?? 10 * unit) / unit);
    if (!(minutes >= 1)) throw new RpcError('invalid-value', 'invalid confirm-timeout');
    const confirmMinutes = child(rpc, 'confirmed') && minutes;
    this.#candidate = undefined;
    this.#record({
      text,
      user: session.user,
      client: 'netconf',
      log: textOf(rpc, 'log'),
      confirmMinutes,
    });
    if (confirmMinutes) {
      this.#timer = this.#chassis.after(confirmMinutes * 60, () => {
        this.#record({ text: before, user: 'root', client: 'other' });
        this.#chassis.restored();
      });
    }
    if (text !== before) this.#chassis.wrote(() => text);
  }

  #confirm(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  #record(commit: Omit<Commit, 'at'>): void {
    this.#confirm();
    this.#history = [{ ...commit, at: new Date() }, ...this.#history].slice(0, KEPT_COMMITS);
  }

  #describe({ user, client, at, log, confirmMinutes }: Commit, index: number): string {
    const who = fields({ 'sequence-number': index, user, client });
    const when = tag('date-time', localTime(at), `junos:seconds="${seconds(at)}"`);
    const notes = fields({
      comment: confirmMinutes && `commit confirmed, rollback in ${confirmMinutes}mins`,
      log,
      'commit-confirmed': index === 0 && this.#timer ? 'rollback pending' : undefined,
    });
    return tag('commit-history', who + when + notes);
  }
}
