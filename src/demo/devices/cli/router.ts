import { EventEmitter } from 'node:events';
import { NetkeelError } from '../../../shared/errors.ts';
import type { Chassis } from '../chassis.ts';
import type { Conversation, Link, Software } from '../device.ts';
import type { Network } from '../network.ts';
import { Configuration } from './configuration.ts';
import type { Commands, Dialect } from './dialect.ts';
import { networkOf } from './health.ts';
import { Shell } from './shell.ts';
import { Terminal } from './terminal.ts';

const LOG_LENGTH = 20;

/** A device with a command line in the style of IOS. Its dialect says what differs. */
export class Router extends EventEmitter<{ changed: [] }> implements Software {
  readonly chassis: Chassis;
  readonly dialect: Dialect;
  readonly configuration: Configuration;
  readonly commands: Commands;
  saved: string;
  lastChange = { count: 0, user: '', at: new Date() };
  hostname = '';
  /** Who left configuration mode or committed, for the platforms that log it. */
  readonly authors: string[] = [];

  constructor(chassis: Chassis, dialect: Dialect) {
    super();
    this.chassis = chassis;
    this.dialect = dialect;
    const { config = dialect.factory(chassis.options) } = chassis.options;
    this.configuration = new Configuration(config, dialect);
    this.configuration.open();
    this.#rest();
    this.saved = this.running();
    this.commands = dialect.commands(this);
    chassis.fabric.join(this);
  }

  running(): string {
    return this.configuration.text;
  }

  startup(): string {
    return this.saved;
  }

  network(): Network {
    return networkOf(this.configuration.read(), this.dialect, this.chassis);
  }

  /** Called on leaving configuration mode, and after replacing the configuration. */
  changedBy(user: string): void {
    this.lastChange = { count: this.lastChange.count + 1, user, at: new Date() };
    if (this.authors.push(user) > LOG_LENGTH) this.authors.shift();
    this.#rest();
    this.emit('changed');
  }

  restore(text: string, user: string): void {
    this.configuration.text = text;
    this.changedBy(user);
    this.chassis.restored();
  }

  edit(text: string, user: string): void {
    const shell = new Shell(this, user, 'local');
    shell.configure();
    try {
      for (const line of text.split('\n')) {
        const { reply, refused } = shell.run(line);
        if (!refused) continue;
        const message = `${this.hostname} refused "${line.trim()}": ${reply.trim()}`;
        throw new NetkeelError('rejected', message);
      }
    } finally {
      shell.leaveConfiguration();
    }
  }

  shell(link: Link): Conversation {
    return new Terminal(new Shell(this, link.user, 'remote'), link);
  }

  exec(command: string, link: Link): void {
    const shell = new Shell(this, link.user, 'remote');
    for (const line of command.split('\n')) link.write(`${shell.run(line).reply}\n`);
    shell.leaveConfiguration();
    link.close();
  }

  #rest(): void {
    this.configuration.rest();
    this.hostname = /^hostname (\S+)/m.exec(this.running())?.[1] ?? 'localhost';
  }
}
