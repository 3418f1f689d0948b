import { type Fact, idOf, type Step } from '../intent/edit/facts.ts';
import { addTo } from '../intent/value.ts';

export interface Candidate extends Fact {
  /** To try if `value` does not hold. */
  readonly otherwise?: unknown;
}

/** Keys without which their neighbours cannot be rendered. */
const NEEDED = ['local_as', 'remote_as', 'area', 'server', 'community'];

/** The topics that are maps of entries by name. */
const NAMED = new Set<Step>(['interfaces', 'vrfs', 'acls', 'prefix_lists', 'route_maps']);

/** So few may be tried again beside all the others, at the cost of a whole configuration each. */
const MOST_RETRIES = 8;

type Holds = (facts: readonly Fact[]) => boolean;

/**
 * The candidates that hold together, in their order. Each is first judged beside only what bears on
 * it, so that a fault on every port costs no more than the ports themselves.
 */
export function keepValid(candidates: readonly Candidate[], holds: Holds): Fact[] {
  if (holds(candidates)) return [...candidates];
  const near = bisect(candidates, holds, bearingOn);
  const rejected = candidates.filter((candidate) => !near.has(candidate));
  const kept = bisect([...near.values()], holds);
  const retried = rejected.length > MOST_RETRIES ? [] : rejected;
  const rescued = bisect(retried, (facts) => holds([...kept.values(), ...facts]));
  return candidates.flatMap((it) => kept.get(near.get(it) ?? it) ?? rescued.get(it) ?? []);
}

/** Tries all at once, then ever smaller parts. An entry is split only when it is at fault. */
function bisect(
  candidates: readonly Candidate[],
  holds: Holds,
  context = (kept: readonly Fact[], _part: readonly Fact[]): readonly Fact[] => kept,
): Map<Candidate, Fact> {
  const kept = new Map<Candidate, Fact>();
  const fits = (part: readonly Fact[]): boolean =>
    holds([...context([...kept.values()], part), ...part]);
  const attempt = (part: readonly Candidate[], depth: number): void => {
    const [first] = part;
    if (!first) return;
    if (fits(part)) {
      for (const candidate of part) kept.set(candidate, candidate);
    } else if (part.length > 1) {
      for (const [half, level] of halves(part, depth)) attempt(half, level);
    } else if (first.otherwise !== undefined) {
      const fact = { path: first.path, value: first.otherwise };
      if (fits([fact])) kept.set(first, fact);
    }
  };
  attempt(candidates, 1);
  return kept;
}

/** The facts of the same entries, of those that they name, and of no entry at all. */
function bearingOn(facts: readonly Fact[], part: readonly Fact[]): Fact[] {
  const entries = new Set(part.map(entryOf));
  const words = new Set(JSON.stringify(part.map(({ value }) => value)).split('"'));
  return facts.filter((fact) => {
    const entry = entryOf(fact);
    return (
      entry === undefined || entries.has(entry) || (typeof entry === 'string' && words.has(entry))
    );
  });
}

/** The name of an entry, or its id in a keyed list. */
function entryOf({ path }: Fact): Step | undefined {
  const [topic = '', name] = path;
  const depth = path.findIndex((step) => typeof step !== 'string');
  if (depth >= 0) return idOf(path.slice(0, depth + 1));
  return NAMED.has(topic) ? name : undefined;
}

function halves(part: readonly Candidate[], depth: number): [Candidate[], number][] {
  const branches = new Map<string, Candidate[]>();
  for (const candidate of part) addTo(branches, idOf(candidate.path.slice(0, depth)), candidate);
  if (branches.size === 1 && part.some(({ path }) => path.length > depth)) {
    return halves(part, depth + 1);
  }

  const isNeeded = ([fact]: readonly Fact[]): number =>
    Number(fact?.path.length === depth && NEEDED.some((key) => key === fact.path.at(-1)));
  const groups = branches.size > 1 ? [...branches.values()] : part.map((one) => [one]);
  groups.sort((one, other) => isNeeded(other) - isNeeded(one));
  const middle = groups.length >> 1;
  return [groups.slice(0, middle), groups.slice(middle)].map((half) => [half.flat(), depth]);
}
