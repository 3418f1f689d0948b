import { NetkeelError } from '../../shared/errors.ts';
import { MOST_LINES, sizeInWords } from '../../shared/limits.ts';
import { MAX_REPLY_BYTES } from '../channel.ts';
import type { Channel } from '../channel.ts';
import { isSameDevice, judge, matchesAny } from './dialect.ts';
import type { Accepted, TerminalDialect, Question, Rejected } from './dialect.ts';
import { Screen } from './screen.ts';
import { Transcript } from './transcript.ts';

export type { Accepted, TerminalDialect, Question, Rejected };

export interface SendOptions {
  /** Questions that this command is expected to ask, such as for the enable password. */
  readonly answers?: readonly Question[];
  /** The longest silence, in milliseconds, for a slow command. */
  readonly timeout?: number;
  /** What errors call the command, if it holds a secret. */
  readonly shownAs?: string;
  /** What the device says before it takes the rest of a block, which would else run as commands. */
  readonly invitation?: RegExp | undefined;
}

export interface TerminalOptions {
  /** Milliseconds of silence after which a doubtful last line counts as a prompt or a question. */
  readonly settle?: number;
  readonly maxReplyBytes?: number;
}

interface Exchange {
  readonly name: string;
  readonly transcript: Transcript;
  readonly answers: readonly Question[];
  readonly answered: Set<Question>;
  readonly silence: NodeJS.Timeout;
  readonly resolve: (lines: readonly string[]) => void;
  readonly reject: (error: NetkeelError) => void;
  size: number;
  lineCount: number;
  /** The rest of a block, until it is invited. */
  held: { readonly invitation: RegExp; readonly lines: readonly string[] } | undefined;
  /** The next line to end is a question's, with perhaps the echo of a hidden answer. */
  isAnswering: boolean;
}

const LOOKS_LIKE_QUESTION =
  /(?:\?|\[confirm\]|[\])]:|[[(]y(?:es)?\/no?[\])](?: *\[\w{1,3}\])?|\? ?\[.{0,80}\]|password:)$/i;

/** Keys that would end, edit or complete a line. Ctrl-V, which quotes a `?`, is allowed. */
const EDITING_KEY = /(?!\cV)\p{Cc}/u;
/** Inside a block, tabs are text, and Ctrl-C is a usual delimiter. */
const BLOCK_EDITING_KEY = /(?![\cV\cC\t])\p{Cc}/u;

/** How many lines at the start of a long reply can tell that it was refused. */
const REFUSAL_LINES = 4;

/**
 * A dialogue with a command line, one command at a time. After any failure but a rejected command
 * it is closed, since a late reply would be taken for the next command's.
 */
export class Terminal {
  readonly #channel: Channel;
  readonly #dialect: TerminalDialect;
  readonly #limits: Required<TerminalOptions>;
  readonly #screen = new Screen();
  #prompt = '';
  #exchange: Exchange | undefined;
  #settling: NodeJS.Timeout | undefined;
  #failure: NetkeelError | undefined;

  /** Waits for the first prompt. */
  static async open(
    channel: Channel,
    dialect: TerminalDialect,
    options: TerminalOptions = {},
  ): Promise<Terminal> {
    const terminal = new Terminal(channel, dialect, options);
    const greeting = terminal.#converse([], { shownAs: 'the login' });
    channel.listen({
      data: (bytes) => terminal.#receive(bytes),
      end: (reason) => terminal.#fail(reason),
    });
    await greeting;
    return terminal;
  }

  private constructor(channel: Channel, dialect: TerminalDialect, options: TerminalOptions) {
    this.#channel = channel;
    this.#dialect = dialect;
    this.#limits = { settle: 750, maxReplyBytes: MAX_REPLY_BYTES, ...options };
  }

  /** The latest prompt, without trailing blanks. */
  get prompt(): string {
    return this.#prompt;
  }

  get isOpen(): boolean {
    return this.#failure === undefined;
  }

  /** Sends a command that may well be refused. */
  async attempt(line: string, options: SendOptions = {}): Promise<Accepted | Rejected> {
    const lines = await this.#converse([line], options);
    return judge(this.#dialect, lines, lines);
  }

  /** Sends a command. Throws `rejected` if the device refuses it. */
  send(line: string, options: SendOptions = {}): Promise<Accepted> {
    return this.sendBlock([line], options);
  }

  /** Like `send`, for lines that have no prompt between them, such as a banner. */
  async sendBlock(block: readonly string[], options: SendOptions = {}): Promise<Accepted> {
    const lines = await this.#converse(block, options);
    return this.#demand(judge(this.#dialect, lines, lines), 'rejected', nameOf(block, options));
  }

  /**
   * The output of a command that shows users' text, where only the first lines can be an error.
   * Throws `bad_reply` if the device refuses it or shows nothing.
   */
  async read(line: string, options: SendOptions = {}): Promise<string> {
    const lines = await this.#converse([line], options);
    const start = lines.filter((text) => text.trim() !== '').slice(0, REFUSAL_LINES);
    const verdict: Accepted | Rejected =
      start.length > 0
        ? judge(this.#dialect, lines, start)
        : { kind: 'rejected', reason: 'the reply is empty' };
    return this.#demand(verdict, 'bad_reply', nameOf([line], options)).output;
  }

  close(): void {
    this.#fail(this.#error('bad_reply', 'the terminal is closed.'));
  }

  #demand(verdict: Accepted | Rejected, code: 'rejected' | 'bad_reply', name: string): Accepted {
    if (verdict.kind === 'accepted') return verdict;
    throw this.#error(code, `refused ${name}: ${verdict.reason}`);
  }

  #converse(typed: readonly string[], options: SendOptions): Promise<readonly string[]> {
    const name = nameOf(typed, options);
    const editingKey = typed.length > 1 ? BLOCK_EDITING_KEY : EDITING_KEY;
    const { answers = [], invitation, timeout = this.#channel.replyTimeout } = options;

    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#failure;
      if (this.#exchange) throw this.#error('internal', `${name} was sent during another command.`);
      if (
        typed.some((line) => editingKey.test(line)) ||
        answers.some(({ answer }) => EDITING_KEY.test(answer))
      ) {
        throw this.#error('rejected', `${name} was not sent: remove its control character.`);
      }
      // Nothing typed, nothing answered: only the login has a prompt to wait for.
      if (typed.length === 0 && this.#prompt !== '') return resolve([]);

      this.#screen.clearLine();
      this.#exchange = {
        name,
        transcript: new Transcript(typed, (text) => this.#dialect.prompt.test(text)),
        answers,
        answered: new Set(),
        silence: setTimeout(() => this.#timeOut(name, timeout), timeout),
        resolve,
        reject,
        size: 0,
        lineCount: 0,
        held: invitation && { invitation, lines: typed.slice(1) },
        isAnswering: false,
      };
      this.#type(invitation ? typed.slice(0, 1) : typed);
    });
  }

  #type(lines: readonly string[]): void {
    if (lines.length > 0) this.#channel.write(`${lines.join('\n')}\n`);
  }

  #receive(bytes: Buffer): void {
    const lines = this.#screen.push(bytes);
    const exchange = this.#exchange;
    if (exchange === undefined) return this.#screen.clearLine();

    clearTimeout(this.#settling);
    exchange.silence.refresh();
    exchange.size += bytes.length;
    exchange.lineCount += lines.length;
    if (exchange.size > this.#limits.maxReplyBytes || exchange.lineCount > MOST_LINES) {
      const message = `the reply to ${exchange.name} is over ${sizeInWords(this.#limits.maxReplyBytes)} or ${MOST_LINES} lines.`;
      return this.#fail(this.#error('bad_reply', message));
    }
    for (const line of lines) {
      if (!exchange.isAnswering) exchange.transcript.add(line);
      exchange.isAnswering = false;
      if (!exchange.held?.invitation.test(line)) continue;
      this.#type(exchange.held.lines);
      exchange.held = undefined;
    }
    if (exchange.transcript.hasBegun && !exchange.isAnswering) this.#react(exchange);
  }

  /** Acts at once on a last line that is certain, and on a doubtful one if silence follows. */
  #react(exchange: Exchange): void {
    const line = this.#screen.lastLine.trimEnd();
    const text = line.trimStart();
    const asks = ({ pattern }: Question): boolean => pattern.test(text);
    const act = (isCertain: boolean, action: () => void): void => {
      if (isCertain && exchange.transcript.isEchoed) action();
      else {
        this.#settling = setTimeout(
          action,
          Math.min(this.#limits.settle, this.#channel.replyTimeout / 2),
        );
      }
    };
    const question = exchange.answers.find(asks) ?? this.#dialect.questions.find(asks);

    if (matchesAny(this.#dialect.pagers, text)) {
      act(true, () => this.#turnPage());
    } else if (this.#dialect.prompt.test(line)) {
      const isFamiliar = this.#prompt === '' || isSameDevice(line, this.#prompt);
      act(isFamiliar, () => this.#finish(exchange, line));
    } else if (question) {
      act(exchange.answers.includes(question), () => this.#answer(exchange, question, text));
    } else if (LOOKS_LIKE_QUESTION.test(text)) {
      const message = `${exchange.name} asked "${text}", which netkeel has no safe answer to.`;
      const code = this.#prompt === '' ? 'bad_reply' : 'rejected';
      act(false, () => this.#fail(this.#error(code, `${message} Do this step by hand.`)));
    }
  }

  #turnPage(): void {
    this.#screen.dropPager();
    this.#channel.write(' ');
  }

  #answer(exchange: Exchange, question: Question, text: string): void {
    if (exchange.answered.has(question)) {
      const code = /password/i.test(text) ? 'auth' : 'rejected';
      const message = `${exchange.name} asked "${text}" again. Check the answer that it was given.`;
      return this.#fail(this.#error(code, message));
    }
    exchange.answered.add(question);
    question.onAsked?.();
    exchange.isAnswering = true;
    this.#channel.write(`${question.answer}\n`);
  }

  #finish(exchange: Exchange, prompt: string): void {
    clearTimeout(exchange.silence);
    this.#exchange = undefined;
    this.#prompt = prompt;
    exchange.resolve(exchange.transcript.output);
  }

  #timeOut(name: string, timeout: number): void {
    const exchange = this.#exchange;
    // An unfinished echo could hold part of a secret, which no redaction would find.
    const isQuotable = exchange?.transcript.isEchoed && !exchange.isAnswering;
    const line = isQuotable ? this.#screen.lastLine.trim() : '';
    const stop = /[:>#$%\])]$/.test(line) ? ` It stopped at "${line}".` : '';
    this.#fail(this.#error('timeout', `no prompt came in ${timeout} ms after ${name}.${stop}`));
  }

  #fail(error: NetkeelError): void {
    if (this.#failure) return;
    this.#failure = error;
    clearTimeout(this.#settling);
    clearTimeout(this.#exchange?.silence);
    this.#exchange?.reject(error);
    this.#exchange = undefined;
    this.#channel.close();
  }

  #error(code: NetkeelError['code'], message: string): NetkeelError {
    return new NetkeelError(code, `${this.#channel.peer}: ${message}`);
  }
}

function nameOf(typed: readonly string[], { shownAs }: SendOptions): string {
  return `"${shownAs ?? typed[0] ?? ''}"`;
}
