import { isVacant, type Node, textOf, type Tree } from '../../tree/node.ts';
import type { Edit } from '../platform.ts';
import type { Dialect } from './dialect.ts';
import { contextOf, restates } from './draft.ts';
import type { Grammar } from './grammar.ts';
import { beneath, type Level, outcomeOf, touchedBetween } from './level.ts';
import type { Context } from './rule.ts';
import { editList, hidesNumbers, outOfOrder } from './sequence.ts';
import { negationOf, type Statement, statementOf } from './statement.ts';
import { inOrder, type Step } from './steps.ts';

const USUAL_WEIGHT = 50;

/**
 * The commands that turn `live` into `target`, and back. Each is indented by its depth, and each
 * section is closed. A multi-line value is one command, with line breaks.
 */
export function spell(live: Tree, target: Tree, grammar: Grammar, dialect: Dialect): Edit {
  const differing = touchedBetween(live, target);
  const top = (from: Tree, to: Tree, touched = differing): Level => {
    return { from, to, touched, grammar, section: dialect, context: contextOf(to) };
  };
  const between = (from: Tree, to: Tree): string[] => {
    const waypoint = dialect.waypoint?.(from, to);
    if (!waypoint) return commandsFor(top(from, to));
    return [
      ...commandsFor(top(from, waypoint, touchedBetween(from, waypoint))),
      ...commandsFor(top(waypoint, to, touchedBetween(waypoint, to))),
    ];
  };
  const result = outcomeOf(top(live, target));
  return { commands: between(live, result), undo: between(result, live) };
}

function commandsFor(level: Level): string[] {
  const { from, to, touched, grammar, section, context } = level;
  const oneSided = from.size === 0 || to.size === 0;
  const rebuilds = section?.ordered ? outOfOrder : section?.rebuilds;
  const rebuilt = new Set(oneSided ? [] : rebuilds?.(from, to));
  const inherited = new Set(section?.inherits?.(from, to, context));
  const cleared = from.size === 0 ? [] : clearedBy(level);
  const steps: Step[] = [];

  for (const key of new Set([
    ...(section?.ordered ? to : from).keys(),
    ...from.keys(),
    ...to.keys(),
  ])) {
    if (inherited.has(key)) continue;
    const isCleared = cleared.some(({ by, keys }) => by !== key && keys.test(key));
    if (!oneSided && !touched.has(key) && !rebuilt.has(key) && !isCleared) continue;
    const before = present(from.get(key), grammar);
    const after = present(to.get(key), grammar) ?? noLongerDefault(to.get(key), level);
    if (before && (rebuilt.has(key) || isCleared)) {
      // Not every release clears the same lines, so those that must go are removed beforehand.
      const going = rebuilt.has(key) ? before : leftOver(before, after);
      if (going) steps.push({ ...removal(level, going), phase: 'make-way' });
      if (after) steps.push(...building(level, undefined, after));
    } else if (after) steps.push(...building(level, before, after));
    else if (before) steps.push(removal(level, before));
  }
  return inOrder(steps);
}

/** What of a statement would remain if it were only sent again as it is wanted. */
function leftOver(before: Statement, after: Statement | undefined): Statement | undefined {
  if (!after) return before;
  const { node } = before;
  const gone = [...node.children].filter(([key]) => isVacant(after.node.children.get(key)));
  return { ...before, node: { ...node, kind: 'implied', children: new Map(gone) } };
}

function present(node: Node | undefined, grammar: Grammar | undefined): Statement | undefined {
  return node && !isVacant(node) ? statementOf(node, grammar) : undefined;
}

/** A line that repeated a default of the device, which this very change moves. */
function noLongerDefault(
  node: Node | undefined,
  { grammar, context }: Level,
): Statement | undefined {
  if (!node?.isDefault) return undefined;
  const statement = statementOf(node, grammar);
  const { match } = statement;
  const setting = match?.rule.no === 'default' ? match.rule.default : undefined;
  if (!match || typeof setting !== 'function') return undefined;
  return restates(match, setting(match, context)) ? undefined : statement;
}

function clearedBy({ from, to, touched, grammar }: Level): { by: string; keys: RegExp }[] {
  return [...touched.keys()].flatMap((by) => {
    const node = to.get(by) ?? from.get(by);
    const keys = node && statementOf(node, grammar).rule?.clears;
    return keys ? [{ by, keys }] : [];
  });
}

function building(level: Level, before: Statement | undefined, after: Statement): Step[] {
  const { node, rule, match } = after;
  if (!before && holdsAnyway(after, level.context)) return [];
  const weight = weightOf(after);
  const changed = before !== undefined && before.node.value !== node.value;
  const bothSet = before?.match?.negated === false && match?.negated === false;
  if (changed && bothSet && rule?.change === 'remove-first') {
    const { commands } = removal(level, before);
    const phase = rule.removeFirst ? 'make-way' : 'build';
    return [{ phase, weight, commands }, ...building(level, undefined, after)];
  }
  if (changed && bothSet && before.match && typeof rule?.change === 'function') {
    return [{ phase: 'build', weight, commands: rule.change(before.match, match) }];
  }
  if (!bothSet && rule?.add && match?.negated === false) {
    return [{ phase: 'build', weight, commands: rule.add(match) }];
  }
  const inside = commandsWithin(
    beneath(level, after, before?.node, node),
    before?.node.ordered ?? node.ordered,
  );
  if (!changed && inside.length === 0 && (before || node.kind === 'implied')) return [];
  const commands = wrapped(after, inside);
  if (match && rule?.renumber && before && hidesNumbers(before)) {
    commands.unshift(rule.renumber(match));
  }
  return [{ phase: 'build', weight, commands, runs: rule?.runs }];
}

function holdsAnyway({ match }: Statement, context: Context): boolean {
  const setting = match?.rule.alwaysInTree ? match.rule.default : undefined;
  return (
    match !== undefined && typeof setting === 'function' && restates(match, setting(match, context))
  );
}

function removal(level: Level, statement: Statement): Step {
  const { node, rule, isGroup } = statement;
  const early = !rule || (!isGroup && rule.asText) || rule.removeFirst || rule.clears;
  const step = { phase: early ? 'make-way' : 'remove', weight: weightOf(statement) } as const;
  if (node.kind !== 'implied') {
    return {
      ...step,
      commands: isGroup ? [`no ${node.key}`] : negationOf(statement, level.context),
    };
  }
  const inside = commandsWithin(beneath(level, statement, node, undefined), node.ordered);
  return {
    ...step,
    runs: rule?.runs,
    commands: inside.length > 0 ? wrapped(statement, inside) : [],
  };
}

function commandsWithin(level: Level, ordered: boolean | undefined): string[] {
  if (ordered && !level.section?.ordered) return editList(level.from, level.to, level.grammar);
  return level.from.size + level.to.size > 0 ? commandsFor(level) : [];
}

function wrapped({ node, rule, inner, isGroup }: Statement, inside: string[]): string[] {
  if (isGroup) return inside;
  if (!inner && inside.length === 0) return [textOf(node)];
  return [textOf(node), ...inside.map((command) => ` ${command}`), rule?.exit ?? 'exit'];
}

/** An entry weighs as much as its lightest defining line, so a peer group precedes its members. */
function weightOf({ node, rule, inner, isGroup }: Statement): number {
  if (!isGroup || !rule?.member) return rule?.weight ?? USUAL_WEIGHT;
  const defining = [...node.children.values()]
    .map((child) => statementOf(child, inner).rule)
    .filter((one) => one?.member === 'defines');
  return Math.min(USUAL_WEIGHT, ...defining.map((one) => one?.weight ?? USUAL_WEIGHT));
}
