import { bannerIsWhole, valueOf } from './configuration.ts';
import { type Commands, Refusal } from './dialect.ts';
import { Editor } from './editor.ts';
import { help, match, type Phrases, phrases } from './keywords.ts';
import type { Router } from './router.ts';

const UNPRIVILEGED = /^(enable|exit|logout|terminal|show (?!run|start|archive|conf|session))/;

const COMMON: Commands = {
  enable: (_, shell) => shell.enable(),
  disable: (_, shell) => {
    shell.privileged = false;
  },
  'exit|logout|quit': (_, shell) => {
    shell.ended = true;
  },
  'terminal length': (rows, shell) => {
    shell.pageLength = Number(rows);
  },
  'terminal width|dont-ask|monitor|no': () => undefined,
  'configure, configure terminal': (args, shell) => {
    if (args !== '') throw new Refusal(shell.router.dialect.errors.invalid);
    shell.configure();
  },
  'show running-config': (_, { router }) => router.dialect.show(router.running(), router),
  'show startup-config': (_, { router }) => router.dialect.show(router.saved, router),
  'show privilege': (_, shell) => `Current privilege level is ${shell.privileged ? 15 : 1}`,
  'show clock': () => new Date().toUTCString(),
};

interface Question {
  readonly prompt: string;
  /** A password is not echoed; a confirmation takes one key. */
  readonly kind?: 'password' | 'confirm';
  answer(text: string): string | void;
}

/** One user's command line: a line in, a reply out. */
export class Shell {
  readonly router: Router;
  readonly user: string;
  privileged: boolean;
  pageLength = 24;
  ended = false;
  question: Question | undefined;
  editor: Editor | undefined;
  /** The name of the configuration session being edited, where the platform has them. */
  session: string | undefined;
  /** Whether the command being run ends in `| json`. */
  wantsJson = false;
  readonly #remote: boolean;
  readonly #commands: Map<string, Commands[string]>;
  readonly #phrases: Phrases;

  /** The device's faults and its log concern only `remote` users. */
  constructor(router: Router, user: string, origin: 'local' | 'remote') {
    this.router = router;
    this.user = user;
    this.#remote = origin === 'remote';
    this.privileged = !(this.#remote && router.dialect.hasEnable && router.chassis.options.enable);
    const commands = [COMMON, router.commands].flatMap((table) => Object.entries(table));
    this.#commands = new Map(
      commands.flatMap(([text, run]) => phrases(text).map((words) => [words.join(' '), run])),
    );
    this.#phrases = [...this.#commands.keys()].map((phrase) => phrase.split(' '));
  }

  get prompt(): string {
    const { hostname, dialect } = this.router;
    if (this.question) return this.question.prompt;
    if (!this.editor) return `${hostname}${this.privileged ? '#' : '>'}${dialect.promptSuffix}`;
    const session = this.session ? `-s-${this.session.slice(0, 6)}` : '';
    const mode = this.editor.prompt(`config${session}`);
    return `${hostname.slice(0, dialect.promptWidth)}${mode}#${dialect.promptSuffix}`;
  }

  help(typed: string): string {
    return help(typed, this.editor?.keywords ?? this.#phrases);
  }

  enable(): void {
    if (this.privileged) return;
    const answer = (password: string): string => {
      this.privileged = password === (this.router.chassis.options.enable ?? password);
      return this.privileged ? '' : '% Access denied';
    };
    this.question = { prompt: 'Password: ', kind: 'password', answer };
  }

  configure(configuration = this.router.configuration, session?: string): void {
    this.leaveConfiguration();
    this.editor = new Editor(configuration, this.router.dialect, this.router.chassis.options);
    this.session = session;
  }

  leaveConfiguration(): void {
    if (this.editor && !this.session) this.router.changedBy(this.user);
    this.editor = undefined;
    this.session = undefined;
  }

  run(line: string): { reply: string; refused: boolean } {
    const { question } = this;
    this.question = undefined;
    try {
      const reply = question ? question.answer(line) : this.#dispatch(line.trim());
      return { reply: reply ?? '', refused: false };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { reply: error.message.replace('{line}', () => line.trim()), refused: true };
    }
  }

  #dispatch(line: string): string | void {
    const { editor, router } = this;
    if (line === '' || line.startsWith('!')) return;
    if (this.#remote && router.chassis.rejects(line)) {
      if (editor) router.chassis.log.push(line);
      throw new Refusal(router.dialect.errors.invalid);
    }
    if (!editor) return this.#execute(line);
    if (line === 'end') return this.leaveConfiguration();
    if (/^(exit?|exit-[a-z-]+|end-job)$/.test(line)) {
      if (!editor.leave()) this.leaveConfiguration();
      return;
    }
    if (!router.dialect.scripts?.test(editor.place)) {
      if (line.startsWith('do ')) return this.#execute(line.slice(3).trim());
      if (router.dialect.execAnywhere?.test(line)) return this.#execute(line);
    }
    return this.#collect(line, editor);
  }

  #collect(text: string, editor: Editor): string | void {
    if (!/^banner \S/.test(text) || bannerIsWhole(text)) return this.#configure(text, editor);
    this.question = { prompt: '', answer: (row) => this.#collect(`${text}\n${row}`, editor) };
    return text.includes('\n') ? '' : this.router.dialect.bannerPrompt(text.split(' ')[2]?.[0]);
  }

  #configure(text: string, editor: Editor): string | void {
    const { router } = this;
    const { chassis, dialect } = router;
    if (this.#remote) chassis.log.push(text);
    const apply = (): string => {
      const { notices, wrote } = editor.enter(text);
      if (this.session) return notices.join('\n');
      router.hostname = valueOf(editor.configuration.read(), 'hostname') ?? 'localhost';
      if (dialect.timerLines?.test(editor.place || text)) router.emit('changed');
      else if (wrote && this.#remote) chassis.wrote(() => router.running());
      return notices.join('\n');
    };
    const prompt = this.#remote && dialect.confirmation?.(text);
    if (!prompt) return apply();
    const answer = (key: string): string => (/^y?$/i.test(key) ? apply() : '');
    this.question = { prompt, kind: 'confirm', answer };
  }

  #execute(line: string): string {
    const { errors } = this.router.dialect;
    const [command = '', ...filters] = line.split(/ \| ?/);
    const words = command.trim().split(/\s+/);
    const { phrase } = match(words, this.#phrases);
    if (typeof phrase === 'string') throw new Refusal(errors[phrase]);
    const name = phrase.join(' ');
    if (!this.privileged && !UNPRIVILEGED.test(name)) throw new Refusal(errors.invalid);
    this.wantsJson = filters.some((filter) => filter.startsWith('json'));
    const reply = this.#commands.get(name)?.(words.slice(phrase.length).join(' '), this);
    return filters.reduce((text, filter) => pipe(text, filter, errors.invalid), reply ?? '');
  }
}

/** Patterns are literal text, with `^` and `|`. */
function pipe(text: string, filter: string, invalid: string): string {
  const [word = '', ...rest] = filter.trim().split(' ');
  const patterns = rest.join(' ').replaceAll('"', '').split('|');
  const fits = (rows: string): boolean =>
    patterns.some((it) => (it.startsWith('^') ? rows.startsWith(it.slice(1)) : rows.includes(it)));
  const rows = text.split('\n');
  const sections = text.split(/\n(?=\S)/);
  if ('include'.startsWith(word) || word === 'grep') return rows.filter(fits).join('\n');
  if ('exclude'.startsWith(word)) return rows.filter((row) => !fits(row)).join('\n');
  if ('begin'.startsWith(word)) return rows.slice(rows.findIndex(fits)).join('\n');
  if ('section'.startsWith(word)) return sections.filter(fits).join('\n');
  if (/^(json|json-pretty|no-more)$/.test(word)) return text;
  throw new Refusal(invalid);
}
