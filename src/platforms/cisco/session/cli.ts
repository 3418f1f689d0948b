import type { z } from 'zod';
import { NetkeelError } from '../../../shared/errors.ts';
import type { Terminal } from '../../../transport/terminal/terminal.ts';
import { isConfigurationPrompt } from './prompt.ts';
import { JSON_START, jsonIn, linesOf, meansAbsent } from './replies.ts';

/** Milliseconds of silence allowed for saving, checkpoints and rollbacks. */
export const SLOW = { timeout: 180_000 };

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
    if (reply.kind === 'rejected') throw this.refused(command, reply.reason);
    if (expected.test(linesOf(reply.output).join('\n'))) return reply.output;
    throw this.notUnderstood(command, reply.output);
  }

  /** Like `show`, but empty if the device shows nothing, or says that it lacks the feature. */
  async showFeature(command: string, expected: RegExp): Promise<string> {
    const reply = await this.terminal.attempt(command);
    if (reply.kind === 'rejected') {
      if (meansAbsent(reply.reason)) return '';
      throw this.refused(command, reply.reason);
    }
    if (expected.test(reply.output)) return reply.output;
    if (linesOf(reply.output).every(meansAbsent)) return '';
    throw this.notUnderstood(command, reply.output);
  }

  async showJson<T>(command: string, schema: z.ZodType<T>): Promise<T> {
    const output = await this.show(`${command} | json`, JSON_START);
    const reply = jsonIn(output);
    const parsed = schema.safeParse(reply?.data);
    if (parsed.success && reply?.complaints.every(meansAbsent)) return parsed.data;
    throw this.notUnderstood(`${command} | json`, output);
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

  refused(command: string, reason: string): NetkeelError {
    return this.error(
      'bad_reply',
      `refused "${command}" (${reason}). Allow the account to run it.`,
    );
  }
}
