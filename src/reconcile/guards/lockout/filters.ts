import type { FilterRule, PacketFilter } from '../../../platforms/topology.ts';
import { covers, parseAddress } from '../../../shared/addresses.ts';
import type { Connection } from './connection.ts';

interface Verdict {
  readonly name: string;
  readonly outcome: 'permits' | 'denies' | 'may deny';
  /** The rules that lead to it, to tell whether a doubt is a new one. */
  readonly grounds: string;
}

export function newDenial(
  before: readonly PacketFilter[],
  after: readonly PacketFilter[],
  connection: Connection,
): string | undefined {
  const known = before.map((filter) => judge(filter, connection));
  // A filter that seems to deny a working connection is not in its way.
  const isHarmless = ({ name, outcome, grounds }: Verdict): boolean =>
    outcome === 'permits' ||
    known.some((old) =>
      old.outcome === 'denies'
        ? old.name === name
        : old.outcome === outcome && old.grounds === grounds,
    );

  const denial = after
    .map((filter) => judge(filter, connection))
    .find((verdict) => !isHarmless(verdict));
  if (denial === undefined) return undefined;
  const { client, port } = connection;
  return `the filter ${denial.name} then ${denial.outcome} netkeel's connection from ${client.toString()} to port ${port}`;
}

function judge({ name, rules }: PacketFilter, connection: Connection): Verdict {
  if (isForOtherFamily(rules, connection)) return { name, outcome: 'permits', grounds: '' };

  const matching = rules.filter((rule) => matches(rule, connection));
  const last = matching.findIndex(({ uncertain }) => !uncertain);
  const reached = last === -1 ? [...matching, { permit: false }] : matching.slice(0, last + 1);
  const permits = reached.map(({ permit }) => permit);

  const doubt = permits.includes(true) ? 'may deny' : 'denies';
  return { name, outcome: permits.includes(false) ? doubt : 'permits', grounds: permits.join() };
}

function matches(
  { source, destination, ports }: FilterRule,
  { client, device, port }: Connection,
): boolean {
  return (
    (source === undefined || covers(source, client)) &&
    (destination === undefined || covers(destination, device)) &&
    (ports?.some(([low, high]) => low <= port && port <= high) ?? true)
  );
}

/** An IPv6 filter never sees IPv4 packets, nor the other way round. */
function isForOtherFamily(rules: readonly FilterRule[], { client }: Connection): boolean {
  const families = rules
    .flatMap(({ source, destination }) => [source, destination])
    .flatMap((prefix) => parseAddress(prefix ?? '')?.kind() ?? []);
  return families.length > 0 && !families.includes(client.kind());
}
