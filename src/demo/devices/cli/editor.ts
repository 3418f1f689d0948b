import type { DeviceOptions } from '../device.ts';
import {
  type Configuration,
  find,
  type Line,
  newLine,
  remove,
  startsWithWords,
} from './configuration.ts';
import { type Dialect, type Edit, type Mode, Refusal } from './dialect.ts';
import { type Match, match, type Phrases } from './keywords.ts';
import { ensure, store } from './statements.ts';
import { faultOf, singleSpaces } from './syntax.ts';

interface Level {
  readonly text: string;
  readonly mode: Mode;
}

/** Configuration mode: where the user is, and what each command does there. */
export class Editor {
  readonly configuration: Configuration;
  readonly #dialect: Dialect;
  readonly #options: DeviceOptions;
  #levels: Level[] = [];

  constructor(configuration: Configuration, dialect: Dialect, options: DeviceOptions) {
    this.configuration = configuration;
    this.#dialect = dialect;
    this.#options = options;
  }

  /** The bracket of the prompt. `top` is what it holds outside any sub-mode. */
  prompt(top: string): string {
    const level = this.#levels.at(-1);
    if (!level) return `(${top})`;
    const { opens, prompt } = level.mode;
    const groups = opens.exec(level.text);
    const name = prompt.replaceAll(/\$(\d)/g, (_, at: string) => groups?.[Number(at)] ?? '');
    return name.startsWith('(') ? name : `(${top}-${name})`;
  }

  get keywords(): Phrases {
    return (this.#levels.at(-1)?.mode ?? this.#dialect.top).keywords;
  }

  get place(): string {
    return this.#levels.map(({ text }) => text).join('\n');
  }

  /** False at the top, where there is no sub-mode to leave. */
  leave(): boolean {
    return this.#levels.pop() !== undefined;
  }

  /** Throws a `Refusal`. `wrote` is false for a command that only enters a sub-mode. */
  enter(typed: string): { notices: string[]; wrote: boolean } {
    const dialect = this.#dialect;
    const root = this.configuration.open();
    if (dialect.scripts?.test(this.place)) {
      descend(root, this.#levels).children.push(newLine(typed));
      return { notices: [], wrote: true };
    }

    const [prefix = '', word = ''] = /^(no|default)\s+(?=\S)/i.exec(typed) ?? [];
    const verb = word === '' ? 'set' : word.length === 2 ? 'no' : 'default';
    const { levels, mode, text: spelled } = this.#understand(typed.slice(prefix.length));
    const parent = descend(root, levels);
    const text = [singleSpaces, ...dialect.rewrites].reduce(
      (result, rewrite) => rewrite(result, parent, root),
      spelled,
    );
    const fault = verb === 'set' && faultOf(text);
    if (fault) throw new Refusal(dialect.errors[fault]);

    const edit: Edit = { root, parent, text, verb, dialect, options: this.#options, notices: [] };
    const placeOf = (): string => [...levels.map((level) => level.text), edit.text].join('\n');
    const done = dialect.rules.some(([place, apply]) => place.test(placeOf()) && apply(edit));
    const section = mode.modes.find(({ opens }) => opens.test(edit.text));
    const inner = verb === 'set' && section;
    if (!done && inner) ensure(edit, edit.parent, edit.text);
    else if (!done && section) remove(edit.parent, (other) => startsWithWords(other, edit.text));
    else if (!done) store(edit, placeOf());
    dialect.afterEdit?.(edit);
    this.#levels = inner ? [...levels, { text: edit.text, mode: inner }] : levels;
    return { notices: edit.notices, wrote: !inner };
  }

  /** A command that an outer mode knows better than this one belongs to the outer mode. */
  #understand(typed: string): { levels: Level[]; mode: Mode; text: string } {
    const [sequence = ''] = /^\d+(?:\s+|$)/.exec(typed) ?? [];
    const command = typed.slice(sequence.length);
    const words = command.split(/\s+/);
    const modes = [this.#dialect.top, ...this.#levels.map(({ mode }) => mode)];
    const matches = modes.map((mode): Match => {
      const numbered = mode.keywords.some(([first]) => first === 'permit');
      if (sequence && !numbered) return { phrase: 'invalid', score: 0 };
      return command === '' ? { phrase: [], score: 1 } : match(words, mode.keywords);
    });
    const best = Math.max(...matches.map(({ score }) => score));
    const depth = matches.findLastIndex(({ score }) => score === best);
    const phrase = matches[depth]?.phrase ?? 'invalid';
    if (typeof phrase === 'string') throw new Refusal(this.#dialect.errors[phrase]);
    const rest = phrase.reduce((text) => text.replace(/^\S+\s*/, ''), command);
    return {
      levels: this.#levels.slice(0, depth),
      mode: modes[depth] ?? this.#dialect.top,
      text: [sequence.trim(), ...phrase, rest].join(' ').trim(),
    };
  }
}

/** A section that was removed under the user's feet takes commands and keeps none. */
function descend(root: Line, levels: readonly Level[]): Line {
  return levels.reduce((parent, { text }) => find(parent, text) ?? newLine(text), root);
}
