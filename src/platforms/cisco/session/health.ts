import { type HealthCheck, isServiceRow, type Row } from '../../survey.ts';
import type { Cli } from './cli.ts';
import { complaintsIn, meansAbsent, meansDenied } from './replies.ts';
import type { Table } from './tables.ts';
import type { Vendor } from './vendor.ts';

export interface Check extends HealthCheck, Table {}

/** Empty if the feature is off, or need not be shown. Any other failure throws: it is no "none". */
export async function ask(vendor: Vendor, cli: Cli, check: Check): Promise<Row[]> {
  const { command, kind, when } = check;
  const reply = await cli.terminal.attempt(command);
  const rows = reply.kind === 'accepted' ? check.rows(reply.output) : undefined;
  if (rows?.every(isServiceRow)) return rows.map((row) => asInTopology(vendor, kind, row));

  const complaints = reply.kind === 'accepted' ? complaintsIn(reply.output) : [reply.reason];
  if (kind !== 'link' && complaints.every(meansAbsent)) return [];
  if (when && complaints.some(meansDenied)) return [];
  throw reply.kind === 'accepted'
    ? cli.notUnderstood(command, reply.output)
    : cli.refused(command, reply.reason);
}

function asInTopology(vendor: Vendor, kind: Check['kind'], row: Row): Row {
  // An unnumbered session is listed as `fe80::1%Et1`, and is named for that port.
  const port = kind === 'bgp' ? row['name']?.split('%')[1] : undefined;
  const named = port === undefined ? row : { ...row, name: port, interface: port };
  return spelledOut(vendor, port || kind === 'member' ? spelledOut(vendor, named, 'name') : named);
}

/** Tables cut interface names short, and the topology does not. */
export function spelledOut({ interfaceName }: Vendor, row: Row, field = 'interface'): Row {
  const name = row[field];
  return { ...row, [field]: name && (interfaceName?.([name], 0)?.[0] ?? name) };
}
