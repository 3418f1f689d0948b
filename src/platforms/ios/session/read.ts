import type { Cli } from '../../cisco/session/cli.ts';
import { showRunning, textOf } from '../../cisco/session/running.ts';
import type { Reading } from '../../platform.ts';

/** The clock's own tuning, and the notice that a timer prints a minute before it fires. */
const VOLATILE = /^(?:ntp clock-period |Rollback Confirmed Change: |Enter "configure confirm" )/;

export async function read(cli: Cli): Promise<Reading> {
  const { header, lines } = await showRunning(
    cli,
    (running) => /^Current configuration/m.test(running.header) && running.lines.at(-1) === 'end',
  );
  const statements = lines.slice(0, -1).filter((line) => !VOLATILE.test(line));
  return {
    text: textOf([...statements, ...(await vlansKeptApart(cli, statements)), 'end']),
    changedBy: /^! Last configuration change at .* by (\S+)/m.exec(header)?.[1],
  };
}

/** A VTP server or client keeps its VLANs in vlan.dat, and leaves them out of the configuration. */
async function vlansKeptApart(cli: Cli, statements: readonly string[]): Promise<string[]> {
  if (statements.some((line) => /^vtp mode (?:transparent|off)$/.test(line))) return [];
  const shown = new Set(statements);
  const table = await cli.showFeature('show vlan brief', /^VLAN +Name|^No Virtual LANs/m);
  const rows = table.matchAll(
    /^(\d+) +(\S.*?) +(?:active|suspended|(?:act|sus)\/[il]shut)(?: |$)/gm,
  );
  return [...rows].flatMap(([, id = '', name]) => {
    if (Number(id) < 2 || Number(id) > 1001 || shown.has(`vlan ${id}`)) return [];
    const isNamed = name !== `VLAN${id.padStart(4, '0')}`;
    return [`vlan ${id}`, ...(isNamed ? [` name ${name}`] : []), '!'];
  });
}
