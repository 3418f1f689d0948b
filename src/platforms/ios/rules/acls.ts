import { type Node, textOf } from '../../../tree/node.ts';
import { ACCESS_LIST, ACTION, byNumber } from '../../cisco/rules/policy.ts';
import {
  type Line,
  line,
  type Rewritten,
  type RuleOptions,
  type Rules,
  section,
} from '../../text/rule.ts';

/** A remark has no number of its own, though newer releases print that of the next entry. */
const REMARK = line('~[[sequence] <int>] remark <text>', { repeats: true });

function isRemark({ key }: Node): boolean {
  return key.startsWith('remark ');
}

/** A remark can be moved only by entering its entry again, so it stays where the device has it. */
function keepRemarks(wanted: readonly Node[], live: readonly Node[]): readonly Node[] {
  const byKey = new Map(wanted.map((node) => [node.key, node]));
  const remarksBefore = new Map<string, Node[]>();
  let waiting: Node[] = [];
  for (const node of live.flatMap(({ key }) => byKey.get(key) ?? [])) {
    if (isRemark(node)) waiting.push(node);
    else if (waiting.length > 0) {
      remarksBefore.set(node.key, waiting);
      waiting = [];
    }
  }
  const placed = new Set([...remarksBefore.values(), waiting].flat());
  const rest = wanted.filter((node) => !placed.has(node));
  return [...rest.flatMap((node) => [...(remarksBefore.get(node.key) ?? []), node]), ...waiting];
}

/** Without numbers, IOS prints a standard list's hosts in an order of its own. */
function keepHostOrder(wanted: readonly Node[], live: readonly Node[]): readonly Node[] {
  const hidesNumbers = live.every((node) => !/^\d/.test(textOf(node)));
  if (!hidesNumbers || runsIn(wanted) !== runsIn(live)) return keepRemarks(wanted, live);
  const places = new Map(live.map(({ key }, place) => [key, place]));
  const placeOf = ({ key }: Node): number => places.get(key) ?? -1;
  return wanted.toSorted((one, other) => placeOf(one) - placeOf(other));
}

/** Equal for two lists that differ only in the order of neighbours with the same effect. */
function runsIn(list: readonly Node[]): string {
  const effectOf = (key = ''): string => `${key.startsWith('permit')} ${key.endsWith(' log')}`;
  const keys = list.filter((node) => !isRemark(node)).map(({ key }) => key);
  let run = 0;
  const labelled = keys.map((key, index) => {
    if (index > 0 && effectOf(key) !== effectOf(keys[index - 1])) run++;
    return `${run} ${key}`;
  });
  return labelled.sort().join('\n');
}

const IPV4_LIST: RuleOptions = {
  ...ACCESS_LIST,
  no: 'line',
  change: 'remove-first',
  renumber: ({ args: [name] }) => `ip access-list resequence ${name} 10 10`,
};

/** `no access-list 15 permit …` would delete the whole list, so it is edited as a named one. */
function asNamed(type: string): (line: Line) => Rewritten[] {
  return ({ args: [number, entry = ''] }) => [[`ip access-list ${type} ${number}`, entry]];
}

export const ACCESS_LISTS: Rules = [
  section('ip access-list =standard <word>', { ...IPV4_LIST, arrange: keepHostOrder }, [
    line(`# ${ACTION} (<source>|<text>)`, byNumber()),
    REMARK,
  ]),
  section('ip access-list =extended <word>', { ...IPV4_LIST, arrange: keepRemarks }, [
    line(`# ${ACTION} (<entry>|<text>)`, byNumber()),
    line('# (evaluate|dynamic) <text>', byNumber()),
    REMARK,
  ]),
  line('access-list <standardNumber> <text>', { rewrite: asNamed('standard') }),
  line('access-list <extendedNumber> <text>', { rewrite: asNamed('extended') }),
  section('ipv6 access-list <word>', { ...ACCESS_LIST, arrange: keepRemarks }, [
    line(`${ACTION} <numberedLast>`, {
      rewrite: ({ text }) => [text.replace(/^(.*) (sequence \S+)$/, '$2 $1')],
    }),
    line(`#sequence ${ACTION} (<entry>|<text>)`, byNumber('sequence ')),
    REMARK,
  ]),
  line('ip access-list resequence <text>', { ignored: true }),
];
