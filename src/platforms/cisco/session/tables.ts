import type { Row } from '../../survey.ts';
import { jsonIn, linesOf, meansAbsent } from './replies.ts';

/** A command, and how to read its output. */
export interface Table {
  readonly command: string;
  /** Undefined if the output is something else. */
  rows(output: string): Row[] | undefined;
}

/** Renames a row's fields, or leaves the row out. */
type Fields = (row: Row) => Row | undefined;

/** A table that says this, and gives no row, has columns that are not known. */
const SAYS_UP = /\b(?:FULL|UP|Up|Active|Standby|Master|MASTER|Backup|BACKUP)\b|\(P\)/;

/** Text that is known by `heading`. The groups of `patterns` name the fields: see `matchesIn`. */
export function text(
  command: string,
  heading: RegExp,
  patterns: readonly RegExp[],
  fields: Fields = (row) => row,
): Table {
  return {
    command,
    rows(output) {
      const answer = linesOf(output).join('\n');
      const rows = matchesIn(answer, patterns);
      const isUnread = (line: string): boolean => SAYS_UP.test(line) && !heading.test(line);
      const isMisread = rows.length === 0 && answer.split('\n').some(isUnread);
      if (!heading.test(answer) || isMisread) return undefined;
      return rows.flatMap<Row>((row) => fields(row) ?? []);
    },
  };
}

/** A row for each match. The next pattern looks for finer rows in the group named `rest`. */
export function matchesIn(output: string, [pattern, ...inner]: readonly RegExp[]): Row[] {
  if (!pattern) return [];
  return [...output.matchAll(pattern)].flatMap(({ groups: { rest = '', ...own } = {} }) => {
    const finer = matchesIn(rest, inner);
    return finer.length > 0 ? finer.map((row) => ({ ...own, ...row })) : own;
  });
}

/**
 * JSON, with a row for each object at the end of `path`. A row also has the plain members of the
 * objects above it. The steps of a path are:
 * - `a` or `a|b`: those members, and each element of those that are lists;
 * - `field=a|b` or `field=*`: the same, or every member, with its key kept as a field;
 * - `a?`: that member or, if it is missing or empty, the row as it is.
 *
 * The reply must have the first step's member, or one of `knownBy`.
 */
export function json(
  command: string,
  path: string,
  fields: Fields,
  knownBy: readonly string[] = [],
): Table {
  const steps = path.split(' ').filter(Boolean);
  const members = [...knownBy, steps[0]];
  return {
    command: `${command} | json`,
    rows(output) {
      const reply = jsonIn(output);
      if (!reply?.complaints.every(meansAbsent)) return undefined;
      if (!Object.keys(reply.data).some((key) => members.includes(key))) return undefined;
      return rowsAt(reply.data, steps, {}).flatMap<Row>((row) => fields(row) ?? []);
    },
  };
}

function rowsAt(value: unknown, steps: readonly string[], above: Row): Row[] {
  if (Array.isArray(value)) return value.flatMap((each) => rowsAt(each, steps, above));
  if (typeof value !== 'object' || value === null) return [];
  const members: [string, unknown][] = Object.entries(value);
  const plain = members.filter(([, member]) => typeof member !== 'object');
  const row = { ...above, ...Object.fromEntries(plain.map(([key, it]) => [key, String(it)])) };
  const [step, ...rest] = steps;
  if (step === undefined) return [row];

  const [, field, keys = '', isOptional] = /^(?:(\w+)=)?([^?]+)(\?)?$/.exec(step) ?? [];
  const rows = members
    .filter(([key]) => keys === '*' || keys.split('|').includes(key))
    .flatMap(([key, member]) => rowsAt(member, rest, field ? { ...row, [field]: key } : row));
  return rows.length === 0 && isOptional ? [row] : rows;
}
