import { type DeviceReport, remarksOf, type Status } from '../../reconcile/report.ts';
import { counted } from '../../shared/wording.ts';
import { type Colors, printable } from '../terminal.ts';
import { causesOf, fold, forAnyDevice, statusCounts, statusOf } from './devices.ts';

type Color = Exclude<keyof Colors, 'isColorSupported'>;

const STATUS_COLORS: Readonly<Record<Status, Color>> = {
  in_sync: 'green',
  out_of_sync: 'cyan',
  held: 'yellow',
  failed: 'red',
  unreachable: 'red',
  off: 'dim',
  unknown: 'magenta',
};

const MARK_COLORS: Readonly<Record<string, Color>> = { '+': 'green', '-': 'red', '~': 'yellow' };

export interface Shown {
  /** The native commands, after the differences. */
  readonly commands?: boolean | undefined;
  /** Whether Git or the device moved. */
  readonly causes?: boolean | undefined;
}

/** A block for each device with something to say. Those that say the same share one. */
export function deviceBlocks(
  reports: readonly DeviceReport[],
  colors: Colors,
  shown: Shown = {},
): string[] {
  const notable = reports.filter(
    (report) => !['in_sync', 'off'].includes(report.status) || remarksOf(report).length > 0,
  );
  const blocks = notable.map((report) => ({
    name: report.name,
    text: blockOf(report, colors, shown),
  }));
  return fold(blocks, ({ name, text }) => forAnyDevice(text, name)).map((group) => {
    const [{ name, text }] = group;
    const names = printable(group.map((member) => member.name).join(', '));
    return `${colors.bold(names)} ${group.length > 1 ? forAnyDevice(text, name) : text}`;
  });
}

export function summaryLine(reports: readonly DeviceReport[], colors: Colors): string {
  if (reports.length === 0) return 'No devices.';
  return colors.bold(`${counted(reports.length, 'device')}: ${statusCounts(reports)}.`);
}

/** A line for each device that a person's order was for. */
export function messageLines(
  devices: readonly { name: string; message: string }[],
  colors: Colors,
): string {
  return devices
    .map(({ name, message }) => `${colors.bold(name)}: ${printable(message)}`)
    .join('\n');
}

export function paintByStatus({ status }: DeviceReport, text: string, colors: Colors): string {
  return colors[STATUS_COLORS[status]](text);
}

/** Lines with their columns aligned. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map((cell) => printable(cell).replaceAll('\n', '\\n')));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, cell.length);
  }
  return cells.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

/** All of a block but the name that it starts with. */
function blockOf(report: DeviceReport, colors: Colors, { commands, causes = true }: Shown): string {
  const { platform, mode, message, holds, diff } = report;
  const verb = mode === 'enforce' ? '' : 'if enforced, ';
  const sections = [
    causes && report.changes.length > 0 ? colors.dim(printable(causesOf(report))) : [],
    message === undefined || holds.some((hold) => hold.message === message)
      ? []
      : printable(message),
    holds.map((hold) => `${colors.yellow(`! ${verb}${hold.reason}:`)} ${printable(hold.message)}`),
    remarksOf(report).map((note) => `${colors.magenta('note:')} ${printable(note)}`),
    diff === ''
      ? []
      : printable(diff)
          .trimEnd()
          .split('\n')
          .map((line) => paintMark(line, colors)),
    commands && report.commands.length > 0
      ? [colors.dim('commands:'), ...report.commands.map((line) => `  ${printable(line)}`)]
      : [],
  ];
  const kind = colors.dim(mode === 'observe' ? `(${platform}, observe)` : `(${platform})`);
  const heading = `${kind} ${paintByStatus(report, statusOf(report), colors)}`;
  return [heading, ...sections.flat()].join('\n').replaceAll('\n', '\n  ');
}

function paintMark(line: string, colors: Colors): string {
  const color = MARK_COLORS[line.charAt(0)];
  return color ? colors[color](line) : line;
}
