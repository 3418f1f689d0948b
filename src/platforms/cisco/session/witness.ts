import { type LookUp, witnessOf } from '../../look-up.ts';
import type { Row } from '../../survey.ts';
import type { PingRequest, Witness } from '../../witness.ts';
import type { Cli } from './cli.ts';
import { spelledOut } from './health.ts';
import type { Table } from './tables.ts';
import type { Vendor } from './vendor.ts';

export interface WitnessCommands {
  /** Sends one echo, and waits a second for it. */
  ping(request: PingRequest): string;
  routes(query: LookUp): Table;
  /** Whether only the look-up of one route tells that its next hop lies in another VRF. */
  readonly listsHideLabels?: true;
  /** Rows of `interface` and `hostname`. */
  readonly lldp: Table;
}

const ECHOES = /Success rate is \d+ percent \((\d+)\/|transmitted, (\d+) (?:packets )?received/;
const NOWHERE_TO_SEND = /Network is unreachable|No (?:valid )?route (?:to host|for destination)/i;
const NO_ROUTE = /^[%\s]*(?:(?:Network|Subnet) not in table|Route not found)\s*$/im;

/** The words of a command, without those that do not apply. */
export function words(...all: (string | false | undefined)[]): string {
  return all.filter(Boolean).join(' ');
}

export function witness(vendor: Vendor, { terminal }: Cli): Witness {
  const said = async (command: string): Promise<string> => {
    const reply = await terminal.attempt(command);
    return reply.kind === 'accepted' ? reply.output : reply.reason;
  };

  const rowsOf = async (table: Table): Promise<Row[] | undefined> => {
    const output = await said(table.command);
    if (NO_ROUTE.test(output)) return [];
    return table.rows(output)?.map((row) => spelledOut(vendor, row));
  };

  const lookUp = async (query: LookUp): Promise<Row[] | undefined> => {
    const listed = await rowsOf(vendor.witness.routes(query));
    const mayHideLabels = vendor.witness.listsHideLabels && query.match === 'inside' && query.vrf;
    if (!listed || !mayHideLabels) return listed;
    const doubtful = new Set(listed.filter((row) => !row['interface']).map((row) => row['prefix']));
    const rows = listed.filter((row) => !doubtful.has(row['prefix']));
    for (const prefix of doubtful) {
      const exact = prefix && (await lookUp({ ...query, match: 'exact', prefix }));
      if (!exact) return undefined;
      rows.push(...exact);
    }
    return rows;
  };

  return witnessOf({
    async echo(request) {
      const output = await said(vendor.witness.ping(request));
      const [, ...counts] = ECHOES.exec(output) ?? [];
      if (counts.length > 0) return counts.some((count) => Number(count) > 0);
      return NOWHERE_TO_SEND.test(output) ? false : undefined;
    },
    lookUp,
    async neighbors() {
      const rows = (await rowsOf(vendor.witness.lldp)) ?? [];
      for (const check of vendor.health.filter(({ kind }) => kind.startsWith('ospf'))) {
        const heard = (await rowsOf(check)) ?? [];
        rows.push(...heard.map((row) => ({ ...row, routerId: row['name'] })));
      }
      return rows;
    },
    async show(text) {
      const reply = await terminal.attempt(`show ${text}`);
      return reply.kind === 'accepted' ? reply.output : undefined;
    },
  });
}
