import { fingerprint, revise, sameValue } from '../intent/edit/data.ts';
import type { DeviceFiles } from '../intent/edit/device-files.ts';
import { branchesOf, dataOf, type Fact, factsOf, idOf, type Step } from '../intent/edit/facts.ts';
import type { Device } from '../intent/inventory.ts';
import { isNamedSecret } from '../intent/schema/scalars.ts';
import { topics as schema } from '../intent/schema/topics.ts';
import { isList } from '../intent/value.ts';
import { placeholdersIn } from '../shared/placeholder.ts';
import { apply } from '../tree/apply.ts';
import { type Change, pathOf } from '../tree/change.ts';
import { diff } from '../tree/diff.ts';
import { nodeAt, type Tree, treeOf } from '../tree/node.ts';
import { gapOf, type Goal, ifValid } from './goal.ts';
import { type Candidate, keepValid } from './keep-valid.ts';

const TOPICS = Object.keys(schema.shape).filter((key) => key !== 'yang');

/** How some topics are rendered depends on these, so they are judged first. */
const FIRST: readonly Step[] = [
  'vlans',
  'acls',
  'prefix_lists',
  'route_maps',
  'bgp',
  'ospf',
  'vrfs',
];

/** Takes away what the device's platform cannot express, as a group may hold for other platforms. */
export function expressibleTopics(files: DeviceFiles, goal: Goal): DeviceFiles {
  const declared = [...files.facts(TOPICS).values()];
  const renders = (facts: readonly Fact[]): boolean =>
    treeOfFacts(goal, files.member.device, facts) !== undefined;
  return files.saying(TOPICS, keepValid(declared, renders));
}

/**
 * Brings the topics as near to the goal as they can come. No value is kept, old or guessed, unless
 * what it renders is in the goal.
 */
export function mendTopics(files: DeviceFiles, goal: Goal): DeviceFiles {
  const { device } = files.member;
  const native = goal.wanted({ ...device, topics: { yang: device.topics.yang } });
  // Native text can add to a list and has the last word, but cannot place an entry.
  const isNoFault = (change: Change): boolean =>
    (change.action === 'remove' && !change.parents.at(-1)?.ordered) ||
    (change.action !== 'add' && nodeAt(native, pathOf(change)) !== undefined);
  const holds = (facts: readonly Fact[]): boolean => {
    const tree = treeOfFacts(goal, device, facts);
    if (!tree) return false;
    const live = treeOf([...tree.keys()].flatMap((key) => goal.tree.get(key) ?? []));
    return diff({ live, wanted: { tree } }).every(isNoFault);
  };
  return files.saying(TOPICS, keepValid(candidatesFor(files, goal, native), holds));
}

/** What is declared, revised wherever the gap makes a difference to the platform's guess. */
function candidatesFor(files: DeviceFiles, goal: Goal, native: Tree): Candidate[] {
  const { spell } = files;
  const declared = files.facts(TOPICS);
  const guessed = (tree: Tree): Map<string, Fact> => factsOf(goal.importer.guess(tree), spell);
  // A declared list to which native text adds can be guessed only without those lines.
  const understood = (tree: Tree): Map<string, Fact> => {
    const partial = native.size > 0 ? [...guessed(without(tree, native))] : [];
    const lists = partial.filter(([id, { value }]) => declared.has(id) && isList(value));
    return new Map([...guessed(tree), ...lists]);
  };
  const before = understood(apply(goal.tree, gapOf(goal, files)));
  const after = understood(goal.tree);

  // An entry that native text holds, and no topic, stays in one place.
  const inTopics = branchesOf(declared.values(), spell);
  const nativeFacts = guessed(native);
  const inNative = branchesOf(nativeFacts.values(), spell);
  const isNative = (id: string, { path }: Fact): boolean => {
    const entry = idOf(path.slice(0, 2), spell);
    return nativeFacts.has(id) || (inNative.has(entry) && !inTopics.has(entry));
  };

  const candidates = new Map<string, Candidate>(declared);
  for (const [id, { value }] of before) if (!after.has(id) && !isList(value)) candidates.delete(id);
  for (const [id, fact] of after) {
    const [was, typed] = [before.get(id)?.value, declared.get(id)];
    if (sameValue(was, fact.value) || !canBeTyped(fact) || (!typed && isNative(id, fact))) continue;
    const value = revise(typed?.value, was, fact.value);
    const otherwise = sameValue(value, fact.value) ? undefined : fact.value;
    candidates.set(id, { path: typed?.path ?? fact.path, value, otherwise });
  }
  const rank = ({ path: [topic = ''] }: Fact): number =>
    FIRST.includes(topic) ? FIRST.indexOf(topic) : FIRST.length;
  return [...candidates.values()].toSorted((one, other) => rank(one) - rank(other));
}

function without(tree: Tree, others: Tree): Tree {
  return treeOf(
    [...tree.values()].flatMap((node) => {
      const other = others.get(node.key);
      if (!other) return node;
      return node.children.size === 0
        ? []
        : { ...node, children: without(node.children, other.children) };
    }),
  );
}

/** A topic takes a secret only whole and in the clear, and draws a warning if it looks like Jinja. */
function canBeTyped({ value }: Fact): boolean {
  if (typeof value === 'string' && isNamedSecret(value)) return true;
  const text = fingerprint(value);
  return placeholdersIn(text).length === 0 && !/"[^"]*\{\{/.test(text.replaceAll('\\"', ''));
}

function treeOfFacts(goal: Goal, device: Device, facts: readonly Fact[]): Tree | undefined {
  const topics = schema.safeParse(dataOf(facts)).data;
  return topics && ifValid(() => goal.wanted({ ...device, topics, native: [] }));
}
