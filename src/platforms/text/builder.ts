import { nodeAt, type Tree } from '../../tree/node.ts';
import type { Dialect } from './dialect.ts';
import { contextOf, Draft, fieldsOf, isOn, NEGATED, RESET, restates } from './draft.ts';
import type { Grammar, Match } from './grammar.ts';
import type { Context, Rewritten } from './rule.ts';
import { wordsOf } from './words.ts';

/** A section that lines can be put into. Without a grammar, it is one that no rule describes. */
export interface Scope {
  readonly draft: Draft;
  readonly grammar: Grammar | undefined;
}

/** Puts lines into a tree as a device would store them. */
export class Builder {
  readonly top: Scope;
  readonly #context: Context;
  /** Defaults that depend on other lines are judged once all lines are in. */
  readonly #pending: (() => void)[] = [];

  constructor(grammar: Grammar, live: Tree | undefined) {
    this.top = { draft: new Draft({ key: '' }), grammar };
    this.#context = contextOf(this.top.draft.node.children, live);
  }

  /** Returns the sections that the line opens: several for `vlan 10,20`. */
  put(scope: Scope, words: readonly string[], match: Match | undefined): Scope[] {
    if (!match && isReset(words)) {
      putReset(scope, words.slice(1));
      return [];
    }
    if (!match) return [{ draft: putText(scope.draft, words), grammar: undefined }];
    const { rule, negated } = match;
    if (rule.rewrite) {
      return rule.rewrite(match).flatMap((line) => this.#putRewritten(scope, line, negated));
    }
    if (rule.implies && !negated) {
      for (const line of rule.implies(match)) this.#putRewritten(scope, line);
    }

    const parent = groupOf(scope.draft, match);
    if (negated && (match.inner || match.numbered)) parent.delete(match.key);
    else if (match.numbered || rule.repeats) parent.append(match, this.#context.live);
    else if (match.inner || (rule.asText && match.group === undefined)) {
      const fields = fieldsOf(match);
      const draft = parent.open(fields);
      draft.arrange = rule.arrange;
      if (draft.node.value !== fields.value) {
        Object.assign(draft.node, { value: fields.value, text: fields.text });
      }
      return [{ draft, grammar: match.inner }];
    } else this.#putLeaf(parent, match);
    return [];
  }

  finish(unwritten: Dialect['unwritten']): Tree {
    const lines = [...(unwritten?.(this.#context.tree, this.#context.live) ?? [])];
    for (const line of lines) this.#putRewritten(this.top, line);
    for (const judge of this.#pending) judge();
    return this.top.draft.finish(this.#context.live);
  }

  #putLeaf(parent: Draft, found: Match): void {
    const match = withWholeValue(found, parent);
    const node = parent.set(fieldsOf(match));
    const { default: setting, alwaysInTree, generated, neverRemoved } = match.rule;
    if (typeof setting !== 'function' && !generated && !neverRemoved) return;
    this.#pending.push(() => {
      const { find, tree, live } = this.#context;
      const context = { path: parent.path, find, tree, live };
      if (
        typeof setting === 'function' &&
        !alwaysInTree &&
        restates(match, setting(match, context))
      ) {
        node.isDefault = true;
      }
      if (typeof generated === 'function' && generated(match, context)) node.generated = true;
      // What only agrees with the device gives netkeel no right to remove it.
      const present = live && nodeAt(live, [...context.path, node.key]);
      const stays = neverRemoved === true || present?.generated === true;
      if (stays && isOn(present) && present?.value === node.value) node.kind = 'implied';
    });
  }

  #putRewritten(start: Scope, line: Rewritten, negated = false): Scope[] {
    if (typeof line === 'string') return this.#putRewritten(start, [line], negated);
    if ('top' in line) return this.#putRewritten(this.top, line.top, negated);
    let scopes = [start];
    for (const [index, text] of line.entries()) {
      const words = wordsOf(negated && index === line.length - 1 ? `no ${text}` : text);
      scopes = scopes.flatMap((scope) => this.put(scope, words, scope.grammar?.match(words)));
    }
    // A line that was moved into another section does not take the lines after it along.
    return line.length === 1 ? scopes : [];
  }
}

function isReset(words: readonly string[]): boolean {
  return words.length > 1 && words[0]?.toLowerCase() === RESET;
}

/** `default X` says that X holds as it does when nothing is written. */
function putReset({ draft, grammar }: Scope, words: readonly string[]): void {
  const match = grammar?.match(['no', ...words]);
  const parent = match ? groupOf(draft, match) : draft;
  const key = match?.key ?? words.join(' ');
  if (match?.inner || match?.numbered) parent.delete(key);
  else parent.set({ key, value: RESET, text: `default ${words.join(' ')}`, isDefault: true });
}

function putText(parent: Draft, words: readonly string[]): Draft {
  const negated = words.length > 1 && words[0]?.toLowerCase() === 'no';
  const key = words.slice(negated ? 1 : 0).join(' ');
  if (negated || !isOn(parent.node.children.get(key))) parent.delete(key);
  return parent.open(negated ? { key, value: NEGATED, text: `no ${key}` } : { key });
}

/** The node that holds a line: its section, or its group. */
function groupOf(section: Draft, { group: key, rule, negated }: Match): Draft {
  if (key === undefined) return section;
  if (rule.ordered) return section.open({ key, kind: 'implied', whole: true, ordered: true });
  if (!rule.member) return section.open({ key, kind: 'implied', whole: true });
  if (rule.member === 'outer' && section.parent) {
    const group = section.parent.open({ key, kind: 'implied' });
    return group.open({ key: section.node.key, kind: 'implied' });
  }
  const group = section.open({ key, kind: 'implied' });
  if (rule.member === 'defines' && !negated) group.node.kind = 'entry';
  return group;
}

function withWholeValue(match: Match, parent: Draft): Match {
  const { rule, key } = match;
  if (!rule.merge || match.negated || match.value === undefined) return match;
  const earlier = parent.node.children.get(key);
  const value = rule.merge(isOn(earlier) ? earlier?.value : undefined, match.value);
  return { ...match, value, text: `${key} ${value}` };
}
