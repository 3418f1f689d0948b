import { z } from 'zod';
import { NetkeelError } from '../../../shared/errors.ts';
import type { Terminal } from '../../../transport/terminal/terminal.ts';
import { isConfigurationPrompt } from './prompt.ts';
import { linesOf, meansAbsent } from './replies.ts';

/** Milliseconds of silence allowed for saving, checkpoints and rollbacks. */
export const SLOW = { timeout: 180_000 };

const JSON_START = /^\s*\{/m;

/** EOS puts its messages inside the JSON. */
const Messages = z.looseObject({
  errors: z.array(z.string()).default([]),
  warnings: z.array(z.string()).default([]),
});

/** A privileged command line. */
export class Cli {
  readonly name: string;
  readonly user: string;
  readonly terminal: Terminal;
  readonly #promptAtLogin: string;

  constructor(name: string, user: string, terminal: Terminal) {
    this.name = name;
    this.user = user;
    this.terminal = terminal;
    this.#promptAtLogin = terminal.prompt;
  }

  get isConfiguring(): boolean {
    return isConfigurationPrompt(this.terminal.prompt, this.#promptAtLogin);
  }

  /** Only the prompt proves the mode. Outside it, the next lines would run as operational commands. */
  async enterConfiguration(command: string): Promise<void> {
    const { output } = await this.terminal.send(command);
    if (this.isConfiguring) return;
    const said = `"${command}" led to no configuration prompt (${output.trim() || this.terminal.prompt})`;
    throw this.error(
      'rejected',
      `${said}. Try it by hand, and see that the prompt shows the mode.`,
    );
  }

  async leaveConfiguration(): Promise<void> {
    if (this.isConfiguring) await this.terminal.send('end');
  }

  /** The output of a command that every device has. Throws unless it matches `expected`. */
  async show(command: string, expected: RegExp): Promise<string> {
    const reply = await this.terminal.attempt(command);
    if (reply.kind === 'rejected') throw this.#refused(command, reply.reason);
    if (expected.test(linesOf(reply.output).join('\n'))) return reply.output;
    throw this.notUnderstood(command, reply.output);
  }

  /** Like `show`, but empty if the device shows nothing, or says that it lacks the feature. */
  async showFeature(command: string, expected: RegExp): Promise<string> {
    const reply = await this.terminal.attempt(command);
    if (reply.kind === 'rejected') {
      if (meansAbsent(reply.reason)) return '';
      throw this.#refused(command, reply.reason);
    }
    if (expected.test(reply.output)) return reply.output;
    if (linesOf(reply.output).every(meansAbsent)) return '';
    throw this.notUnderstood(command, reply.output);
  }

  async showJson<T>(command: string, schema: z.ZodType<T>): Promise<T> {
    const output = await this.show(`${command} | json`, JSON_START);
    const data = this.#parse(command, output, schema);
    if (data === undefined) throw this.notUnderstood(`${command} | json`, output);
    return data;
  }

  /** Undefined if the device shows nothing, or says that it lacks the feature. */
  async showFeatureJson<T>(command: string, schema: z.ZodType<T>): Promise<T | undefined> {
    const output = await this.showFeature(`${command} | json`, JSON_START);
    return output === '' ? undefined : this.#parse(command, output, schema);
  }

  notUnderstood(command: string, reply: string): NetkeelError {
    const said = reply.trim().replaceAll(/\s+/g, ' ').slice(0, 200);
    return this.error(
      'bad_reply',
      `"${command}" answered "${said}", which netkeel does not understand. Try it by hand.`,
    );
  }

  error(code: NetkeelError['code'], message: string, deviceMayHaveChanged = false): NetkeelError {
    return new NetkeelError(code, `${this.name}: ${message}`, { deviceMayHaveChanged });
  }

  #refused(command: string, reason: string): NetkeelError {
    return this.error(
      'bad_reply',
      `refused "${command}" (${reason}). Allow the account to run it.`,
    );
  }

  #parse<T>(command: string, output: string, schema: z.ZodType<T>): T | undefined {
    try {
      const json: unknown = JSON.parse(output.slice(output.search(JSON_START)));
      const { errors, warnings, ...data } = Messages.parse(json);
      const hasData = Object.keys(data).length > 0;
      if ((hasData ? errors : [...errors, ...warnings]).every(meansAbsent)) {
        return hasData ? schema.parse(data) : undefined;
      }
    } catch {
      // The reply itself tells more than the parser's complaint.
    }
    throw this.notUnderstood(`${command} | json`, output);
  }
}
