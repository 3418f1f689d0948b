import { hasTooManyLines, TOO_MANY_LINES } from '../../shared/limits.ts';
import { NetkeelError } from '../../shared/errors.ts';
import type { Tree } from '../../tree/node.ts';
import { controlCharacterIn } from '../text/forbidden.ts';
import { adapt, type Hinted, hintIn } from './adapt.ts';
import { runsCommand, type Verb, verbOf, whyNoStatement } from './commands.ts';
import { Draft } from './draft.ts';
import { ROOT } from './rules/index.ts';
import { MAX_DEPTH, type Statement, statementsIn, type Word } from './scan.ts';
import { type Step, stepsOf, UNKNOWN } from './steps.ts';

/** `fatal` text cannot be read at all. The others are faults only in what a user wrote. */
export type Report = (
  line: number,
  message: string,
  severity: 'fatal' | 'error' | 'warning',
) => void;

export function parse(text: string, live?: Tree): Tree {
  const parser = new Parser();
  parser.read(text, (line, message, severity) => {
    if (severity === 'fatal') {
      throw new NetkeelError('invalid_config', `Line ${line}: ${message}`, { line });
    }
  });
  return parser.finish(live);
}

/** Carries out `set` lines and brace text, as the device's `load` would. */
export class Parser {
  readonly #root = new Draft('', ROOT);
  readonly #hints: Hinted[] = [];
  /** The paths that `edit` has entered. */
  #levels: (readonly string[])[] = [];
  #say: (message: string, severity: Parameters<Report>[2]) => void = () => undefined;

  #trace: (steps: readonly Step[]) => void = () => undefined;

  /** `trace` hears of each statement that is set. */
  read(text: string, report: Report, trace?: (line: number, steps: readonly Step[]) => void): void {
    if (hasTooManyLines(text)) return report(1, TOO_MANY_LINES, 'fatal');
    this.#levels = [];
    for (const statement of statementsIn(text, (line, message) => report(line, message, 'fatal'))) {
      this.#say = (message, severity) => report(statement.line, message, severity);
      this.#trace = (steps) => trace?.(statement.line, steps);
      const fault = faultIn(statement);
      if (fault) this.#say(fault, 'fatal');
      else this.#statement(statement);
    }
  }

  finish(live?: Tree): Tree {
    const tree = this.#root.finish(live);
    return live ? adapt(tree, live, this.#hints) : tree;
  }

  #statement(statement: Statement): void {
    const { parents, words, ending } = statement;
    const first = words[0]?.text ?? '';
    if (parents.length === 0 && ending !== '{') {
      const verb = verbOf(first);
      if (verb) return this.#command(verb, words.slice(1), statement);
      const fault = whyNoStatement(first, ending === ';');
      if (fault) return this.#say(fault, 'fatal');
    }
    this.#braced(statement);
  }

  #braced({ parents, tags, words, ending }: Statement): void {
    const above = [...this.#level, ...parents];
    const statements = this.#expand(above, words);
    const subject = (steps: Step[]): Step[] =>
      ending === '{' ? steps : upToSubject(steps, above.length);
    if (tags.includes('delete:')) return statements.forEach((steps) => this.#delete(steps));
    if (tags.includes('replace:')) this.#delete(subject(statements[0] ?? []));
    for (const steps of statements) {
      if (ending !== '{') this.#setWhole(steps);
      else if (!steps.at(-1)?.lacksName) this.#set(steps);
      if (tags.includes('inactive:')) this.#activate(subject(steps), false);
    }
  }

  #command(verb: Verb, words: readonly Word[], { remark }: Statement): void {
    const texts = words.map(({ text }) => text);
    if (verb === 'top' || verb === 'up' || verb === 'exit') return this.#leave(verb, words);
    if (words.length === 0) return this.#say(`"${verb}" needs a statement after it.`, 'fatal');
    if (verb === 'edit') return this.#enter([...this.#level, ...texts]);
    if (verb === 'insert') return this.#insert([...this.#level, ...texts]);
    if (verb === 'annotate' || verb === 'protect' || verb === 'unprotect') {
      return this.#say(`netkeel neither compares nor sends "${verb}".`, 'warning');
    }
    if (this.#level.length === 0 && /^(?:cli|date)$/.test(texts[0] ?? '')) {
      return this.#say(runsCommand(`${verb} ${texts[0]}`), 'fatal');
    }
    for (const steps of this.#expand(this.#level, words)) {
      if (verb === 'set') this.#setWhole(steps);
      else if (verb === 'delete') this.#delete(steps);
      else this.#activate(steps, verb === 'activate');

      const hint = hintIn(remark);
      if (hint) this.#hints.push({ hint, path: steps.map(({ key }) => key) });
    }
  }

  get #level(): readonly string[] {
    return this.#levels.at(-1) ?? [];
  }

  #enter(path: readonly string[]): void {
    if (path.length > MAX_DEPTH) this.#say(TOO_DEEP, 'fatal');
    else this.#levels.push(path);
  }

  #leave(verb: 'top' | 'up' | 'exit', [next, ...rest]: readonly Word[]): void {
    if (verb === 'exit' && (next || !this.#levels.pop())) {
      return this.#say(runsCommand(verb), 'fatal');
    }
    if (verb === 'exit') return;
    if (verb === 'top' && next?.text === 'edit') {
      this.#levels = [];
      return this.#enter(rest.map(({ text }) => text));
    }
    if (next && (verb === 'top' || rest.length > 0 || !/^\d+$/.test(next.text))) {
      return this.#say(`Put what follows "${verb}" on a line of its own.`, 'fatal');
    }
    // A list and the entry in it are one level.
    const levels = stepsOf(this.#level).filter(({ rule }) => !rule.ordered && !isList(rule));
    const end = verb === 'up' ? levels.at(-1 - Number(next?.text ?? 1))?.end : undefined;
    this.#levels = end === undefined ? [] : [this.#level.slice(0, end)];
  }

  /** A statement for each value of a list in brackets. */
  #expand(above: readonly string[], words: readonly Word[]): Step[][] {
    const statements: string[][] = [];
    const path = [...above];
    let listStart: number | undefined;
    for (const { text, isQuoted } of words) {
      if (!isQuoted && (text === '[' || text === ']')) {
        listStart = text === '[' ? path.length : undefined;
        continue;
      }
      if (listStart !== undefined && path.length > listStart) {
        statements.push([...path]);
        path.pop();
      }
      if (path.push(text) > MAX_DEPTH) {
        this.#say(TOO_DEEP, 'fatal');
        return [];
      }
    }
    // The device stamps the version on each commit.
    return path[0] === 'version' || path.length === 0 ? [] : [...statements, path].map(stepsOf);
  }

  #setWhole(steps: readonly Step[]): void {
    const last = steps.at(-1);
    if (last?.lacksName || (last?.rule.value && last.value === undefined)) {
      this.#say(`"${last.key}" needs a value after it.`, 'error');
    }
    const fault = steps.find((step) => step.fault)?.fault;
    if (fault) this.#say(fault, 'error');
    this.#set(steps).isExplicit = true;
  }

  #set(steps: readonly Step[]): Draft {
    this.#trace(steps);
    return this.#walk(steps, (parent, step) => {
      const old = parent.children?.get(step.key)?.value;
      if (old !== undefined && step.value !== undefined && old !== step.value) {
        this.#say(`This replaces the "${step.key}" that is declared before it.`, 'warning');
      }
      return parent.set(step);
    });
  }

  #delete(steps: readonly Step[]): void {
    const last = steps.at(-1);
    if (last?.lacksName) return this.#say(`Say which "${last.key}" to delete.`, 'fatal');
    this.#walk(steps, (parent, step) => {
      if (step === last && parent.children?.get(step.key)?.isSet) {
        this.#say(`This deletes the "${step.key}" that is declared before it.`, 'warning');
      }
      if (step === last) parent.delete(step);
      return parent.child(step.key, step.rule);
    });
  }

  #activate(steps: readonly Step[], isActive: boolean): void {
    if (steps.length === 0) return;
    if (!this.#find(steps)?.isSet) {
      this.#say('Nothing before this line sets the statement. Set it first.', 'error');
    }
    this.#set(steps).isInactive = !isActive;
  }

  #insert(words: readonly string[]): void {
    const split = words.findLastIndex(
      (word, at) => /^(?:before|after)$/.test(word) && at < words.length - 1,
    );
    const side = words[split];
    if ((side !== 'before' && side !== 'after') || words.length > MAX_DEPTH) {
      return this.#say('Write "insert STATEMENT before OTHER", or "after".', 'fatal');
    }
    const steps = stepsOf(words.slice(0, split));
    const above = steps.slice(0, -1);
    const parent = this.#find(above);
    const other = words.slice(split + 1);
    const name = other.length > 1 && other[0] === parent?.key ? other.slice(1) : other;
    const anchor = stepsOf([...words.slice(0, above.at(-1)?.end ?? 0), ...name]).at(-1);
    if (!parent?.rule.ordered) {
      this.#say(
        'netkeel does not know this list as ordered, and will not keep its order.',
        'warning',
      );
    } else if (!parent.move(steps.at(-1)?.key ?? '', side, anchor?.key ?? '')) {
      this.#say('Both entries must be set before this line.', 'fatal');
    }
  }

  #find(steps: readonly Step[]): Draft | undefined {
    const lineage: (Draft | undefined)[] = [this.#root];
    let found: Draft | undefined;
    for (const { depth, key } of steps) {
      lineage[depth + 1] = found = lineage[depth]?.children?.get(key);
    }
    return found;
  }

  #walk(steps: readonly Step[], enter: (parent: Draft, step: Step) => Draft): Draft {
    const lineage = [this.#root];
    let draft = this.#root;
    for (const step of steps) {
      lineage[step.depth + 1] = draft = enter(lineage[step.depth] ?? draft, step);
    }
    return draft;
  }
}

const TOO_DEEP = `This statement is more than ${MAX_DEPTH} words deep, which no Junos statement is.`;

function faultIn({ words }: Statement): string | undefined {
  for (const { text, isQuoted } of words) {
    if (!isQuoted && text.startsWith('|')) return runsCommand('|');
    const control = controlCharacterIn(text);
    if (control) return control;
  }
  return undefined;
}

function isList(rule: Step['rule']): boolean {
  return rule.kind === 'implied' && rule.whole === true;
}

/** What a tag is about: the route, in `inactive: route 0.0.0.0/0 next-hop 192.0.2.1;`. */
function upToSubject(steps: Step[], wordsAbove: number): Step[] {
  const subject = steps.findIndex(
    ({ end, rule }) => end > wordsAbove && rule !== UNKNOWN && !rule.inner?.['*']?.inner,
  );
  return subject < 0 ? steps : steps.slice(0, subject + 1);
}
