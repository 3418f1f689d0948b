import type { NativePiece } from '../layer.ts';
import { LIMITS } from '../limits.ts';
import { keySpot } from '../node.ts';
import type { MapNode, Node, ScalarNode } from '../node.ts';
import { errorAt, warningAt } from '../source.ts';
import type { Finding, Spot } from '../source.ts';
import { didYouMean } from '../suggest.ts';
import { WrittenOrders } from './order.ts';
import type { Failure, Sandbox } from './sandbox.ts';
import { isTemplate, tagsIn } from './tags.ts';
import { Watch } from './watch.ts';
import type { Site } from './watch.ts';

/** What a device's templates see. A variable hides a fact of its name. */
export interface Scope {
  readonly facts: Readonly<Record<string, unknown>>;
  readonly variables: ReadonlyMap<string, Node>;
}

/** Where to read the inventory as Ansible does, and not as netkeel's first release did. */
export interface Reading {
  /** Whether a map is walked in its written order at this site. */
  readonly isWritten: (site: Site) => boolean;
  /** Whether this `on` or `off` is a truth value, or this map's keys are numbers. */
  readonly isRetyped: (node: Node) => boolean;
}

/** A variable's value, which is undefined if it could not be had, and what failed in it. */
interface Expansion {
  readonly value: unknown;
  readonly failures: readonly Failure[];
}

type Outcome = { readonly text: string; readonly watch: Watch } | { readonly failures: Failure[] };

/** Stands in a list or map for an item that failed, so that the other items can still be used. */
const FAILED_ITEM = '\uFFFD';

/** One rendering of a piece. It expands the variables that the piece names, and no others. */
export class Rendering {
  readonly findings: Finding[] = [];
  /** Where a map was walked that is not written in sorted order. */
  readonly unsortedAt = new Set<Site>();
  /** The values met that Ansible's YAML reads as another type. */
  readonly retypable = new Set<Node>();
  readonly text: string | undefined;

  readonly #sandbox: Sandbox;
  readonly #scope: Scope;
  readonly #reading: Reading;
  readonly #expansions = new Map<string, Expansion>();
  readonly #underWay: string[] = [];
  #expandedBytes = 0;
  /** Once a variable has passed a limit, no other is given the time to. */
  #overLimit: Failure | undefined;

  constructor(sandbox: Sandbox, piece: NativePiece, scope: Scope, reading: Reading) {
    this.#sandbox = sandbox;
    this.#scope = scope;
    this.#reading = reading;
    const outcome = this.#run(piece);
    if ('text' in outcome) this.text = outcome.text;
    else {
      this.findings = outcome.failures.map((failure) =>
        errorAt(failure.at, this.#explain(failure)),
      );
    }
  }

  #run(piece: NativePiece): Outcome {
    const isVariable = this.#underWay.length > 0;
    const script = this.#sandbox.prepare(piece, isVariable);
    const context = new Map<string, unknown>();
    const failures = new Set<Failure>();
    const doubts: Failure[] = [];
    for (const name of script.names) {
      const expansion = this.#lookUp(name, piece);
      if (expansion.value !== undefined) context.set(name, expansion.value);
      if (script.assigned.has(name) && this.#underWay.includes(name)) continue;
      for (const failure of expansion.failures) {
        failures.add(failure);
        // As in Ansible, a variable that needs an undefined one is undefined, and may be tested for.
        if (failure.missing === undefined || context.has(name)) doubts.push(failure);
      }
    }

    let orders: WrittenOrders | undefined;
    const watch = new Watch(
      () => (orders ??= new WrittenOrders([...context.values()], script.keyOrders)),
      this.#reading.isWritten,
    );
    const text = this.#sandbox.run(script, context, watch);
    if (typeof text !== 'string') {
      const isConsequence = text.missing !== undefined && failures.size > 0;
      return { failures: isConsequence ? [...failures] : [...failures, text] };
    }
    const undefineds = Array.from(watch.undefinedAt, undefinedAt);
    if (failures.size > 0 && (undefineds.length > 0 || text.includes(FAILED_ITEM))) {
      return { failures: [...failures] };
    }
    // No inventory relies on an undefined value in a variable, since none was expanded before.
    if (isVariable && undefineds.length > 0) return { failures: undefineds };

    for (const site of watch.unsortedAt) this.unsortedAt.add(site);
    for (const [site, message] of watch.warnings) this.#warn(site.at(), `template: ${message}`);
    for (const failure of doubts) this.#warn(failure.at, this.#explain(failure));
    for (const failure of undefineds) {
      this.#warn(failure.at, this.#explain(failure, ' and counts as empty, which Ansible refuses'));
    }
    return { text, watch };
  }

  #warn(at: Spot, message: string): void {
    this.findings.push(warningAt(at, message));
  }

  #explain({ message, missing }: Failure, consequence = ''): string {
    if (!missing) return message;
    const known = [...Object.keys(this.#scope.facts), ...this.#scope.variables.keys()];
    const others = known.filter((name) => name !== missing);
    const hint = didYouMean(missing, others) || '; set it under vars, or add | default(…)';
    return `template: "${missing}" is undefined${consequence}${hint}`;
  }

  #lookUp(name: string, from: Spot): Expansion {
    const { facts, variables } = this.#scope;
    const node = variables.get(name);
    if (node === undefined) {
      return { value: Object.hasOwn(facts, name) ? facts[name] : undefined, failures: [] };
    }
    const known = this.#expansions.get(name);
    if (known) return known;
    if (this.#underWay.includes(name)) {
      const circle = [...this.#underWay.slice(this.#underWay.indexOf(name)), name].join(' -> ');
      return failed({
        at: from,
        message: `variables need each other in a circle (${circle}); give one a value`,
      });
    }
    if (this.#underWay.length >= LIMITS.nesting) {
      return failed({
        at: from,
        message: `a chain of more than ${LIMITS.nesting} variables; shorten it`,
      });
    }

    this.#underWay.push(name);
    const failures: Failure[] = [];
    const expansion = { value: this.#expand(node, failures), failures };
    this.#underWay.pop();
    this.#expansions.set(name, expansion);
    return expansion;
  }

  #expand(node: Node, failures: Failure[]): unknown {
    if (node.kind === 'scalar') return this.#expandScalar(node, failures);
    const item = (child: Node): unknown => {
      const value = this.#expand(child, failures);
      return value === undefined ? FAILED_ITEM : value;
    };
    if (node.kind === 'list') return node.items.map(item);
    const isNumbered = hasNumbersForKeys(node) && this.#isRetyped(node);
    const map = new Map<unknown, unknown>();
    for (const [key, child] of node.entries) {
      if (isTemplate(key)) {
        failures.push({
          at: keySpot(child),
          message: 'a key is never expanded, as in Ansible; use a list of maps',
        });
        map.set(FAILED_ITEM + key, item(child));
      } else map.set(isNumbered && isNumberKey(key, child) ? Number(key) : key, item(child));
    }
    return map;
  }

  #expandScalar(node: ScalarNode, failures: Failure[]): unknown {
    const { source, offset, value: text, style } = node;
    if (typeof text !== 'string') return text;
    if (style === 'plain' && /^(?:on|On|ON|off|Off|OFF)$/.test(text) && this.#isRetyped(node)) {
      return text.toLowerCase() === 'on';
    }
    if (!isTemplate(text)) return text;

    const piece = { source, offset, text, isTemplate: true, keepsLines: style === 'block' };
    const outcome = this.#overLimit ? { failures: [this.#overLimit] } : this.#run(piece);
    if ('failures' in outcome) {
      this.#overLimit ??= outcome.failures.find(({ isOverLimit }) => isOverLimit);
      failures.push(...outcome.failures);
      return undefined;
    }
    this.#expandedBytes += outcome.text.length;
    if (this.#expandedBytes > LIMITS.textBytes) {
      const message = `the variables make more than ${LIMITS.textBytes / 2 ** 20} MiB of text`;
      this.#overLimit = { at: node, message: `${message}; look for a runaway loop` };
      failures.push(this.#overLimit);
      return undefined;
    }
    return this.#typed(outcome.text, outcome.watch);
  }

  /** Ansible gives text, but for a truth value, a list, a map, and a number that is only passed on. */
  #typed(text: string, { whole }: Watch): unknown {
    if (
      whole &&
      typeof whole.value !== 'string' &&
      (typeof whole.value !== 'number' || whole.isLookup)
    ) {
      return whole.value;
    }
    if (text === 'True' || text === 'False') return text === 'True';
    return isLiteral(text) ? (this.#sandbox.evaluate(text) ?? text) : text;
  }

  #isRetyped(node: Node): boolean {
    this.retypable.add(node);
    return this.#reading.isRetyped(node);
  }
}

function failed(failure: Failure): Expansion {
  return { value: undefined, failures: [failure] };
}

function undefinedAt({ at, subject = '' }: Site): Failure {
  // A key in quotes could be anything, a secret too.
  return { at: at(), message: '', missing: subject.replace(/\[.*/s, '[…]') };
}

/** A list or a map written out, as `[{% for … %}"a", {% endfor %}]` makes one. */
function isLiteral(text: string): boolean {
  const [tag] = /^[[{]/.test(text) ? tagsIn(`{{ ${text} }}`) : [];
  const isData = /^(?:[[\]{},:-]|True|False|None)$/;
  return tag?.tokens.every((token) => token.kind === 'literal' || isData.test(token.text)) ?? false;
}

function hasNumbersForKeys({ entries }: MapNode): boolean {
  return [...entries].some(([key, child]) => isNumberKey(key, child));
}

function isNumberKey(key: string, child: Node): boolean {
  const { source, offset } = keySpot(child);
  return /^(?:0|[1-9]\d{0,14})$/.test(key) && !/["']/.test(source.text.charAt(offset - 1));
}
